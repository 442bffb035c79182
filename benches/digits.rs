//! `w_digits` beside mpmath, from decimal text to decimal text, on one thread.
//!
//! mpmath is taken from the interpreter in `VOIGT_TEST_PYTHON`, or else from `python3`.

mod support;

use std::hint::black_box;
use std::process::Command;

use voigt_gpu::w_digits;

/// The most that 100 digits may take.
const TARGET_MS: f64 = 10.0;

const CASES: [(&str, &str, usize); 9] = [
    ("1", "0.1", 100),
    ("15", "0.1", 100),
    ("3", "1e-4", 100),
    ("12", "1e-20", 100),
    ("21", "1e-100", 100),
    ("108", "1e-5000", 100),
    ("1000", "0.01", 100),
    ("48", "0.1", 1000),
    ("30", "1e-20", 1000),
];

fn main() {
    println!(
        "| x | y | digits | w_digits, ms | mpmath, ms | ratio | mpmath's right digits in Re w |"
    );
    println!("|---|---|---|---|---|---|---|");
    let mut slowest_hundred = 0f64;
    for (x, y, digits) in CASES {
        let evaluate = || w_digits(black_box(x), y, digits).expect("a request in the domain");
        let rounds = if digits > 100 { 3 } else { 20 };
        let [seconds] = support::best_times(rounds, [&mut || drop(black_box(evaluate()))]);
        let ours = seconds * 1e3;
        if digits == 100 {
            slowest_hundred = slowest_hundred.max(ours);
        }
        let peer = mpmath(x, y, digits).map_or("not installed | |".into(), |(theirs, re)| {
            format!("{theirs:.2} | {:.1} | {}", theirs / ours, shared_digits(&re, &evaluate().re))
        });
        println!("| {x} | {y} | {digits} | {ours:.2} | {peer} |");
    }
    let room = support::verdict(TARGET_MS / slowest_hundred, 1.0);
    println!("\n{TARGET_MS} ms over the slowest time for 100 digits: {room}");
}

/// mpmath's time in milliseconds, and its Re w.
fn mpmath(x: &str, y: &str, digits: usize) -> Option<(f64, String)> {
    let python = std::env::var_os("VOIGT_TEST_PYTHON").unwrap_or("python3".into());
    let arguments = ["-c", include_str!("digits.py"), x, y, &digits.to_string()];
    let output =
        String::from_utf8(Command::new(python).args(arguments).output().ok()?.stdout).ok()?;
    let (seconds, re) = output.trim().split_once(' ')?;
    Some((seconds.parse::<f64>().ok()? * 1e3, re.into()))
}

/// How many leading significant digits two numbers have in common.
fn shared_digits(a: &str, b: &str) -> usize {
    let digits = |text: &str| {
        let significand = text.bytes().take_while(|&byte| byte != b'e');
        significand
            .filter(u8::is_ascii_digit)
            .skip_while(|&digit| digit == b'0')
            .collect::<Vec<_>>()
    };
    digits(a).into_iter().zip(digits(b)).take_while(|(a, b)| a == b).count()
}
