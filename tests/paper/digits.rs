//! `w_digits`.

use voigt_gpu::w_digits;

use crate::{Point, assert_refused, points};

const REFERENCE: &str = include_str!("data/digits.csv");

/// `exact` rounded to `digits` digits, by hand so as to share nothing with the code under test.
fn rounded(exact: &str, digits: usize) -> String {
    let Some((significand, exponent)) = exact.split_once('e') else { return exact.into() };
    let mut exponent: i128 = exponent.parse().unwrap();
    let all: Vec<u8> = significand.bytes().filter(u8::is_ascii_digit).collect();
    let mut kept = all[..digits].to_vec();
    if all[digits] >= b'5' {
        let nines = kept.iter().rev().take_while(|&&digit| digit == b'9').count();
        kept[digits - nines..].fill(b'0');
        if nines == digits {
            (kept[0], exponent) = (b'1', exponent + 1);
        } else {
            kept[digits - nines - 1] += 1;
        }
    }
    if digits > 1 {
        kept.insert(1, b'.');
    }
    let sign = if exact.starts_with('-') { "-" } else { "" };
    format!("{sign}{}e{exponent}", String::from_utf8(kept).unwrap())
}

/// One unit off is allowed, but ten guard digits leave it to near ties, and these points have none.
fn assert_correctly_rounded(point: &Point, digits: usize) {
    let w = w_digits(point.x, point.y, digits).unwrap();
    let expected = (rounded(point.re, digits), rounded(point.im, digits));
    assert_eq!((w.re, w.im), expected, "x = {}, y = {}", point.x, point.y);
}

#[test]
fn up_to_a_hundred_digits_are_right() {
    // The boundary moves out with the digits, so most points are taken by both methods.
    for point in points(REFERENCE) {
        for digits in [1, 2, 7, 16, 30, 45, 64, 81, 100] {
            assert_correctly_rounded(&point, digits);
        }
    }
}

#[test]
fn a_thousand_digits_are_right() {
    let long: Vec<_> = points(REFERENCE).into_iter().filter(|p| p.re.len() > 1000).collect();
    assert_eq!(long.len(), 8);
    for point in long {
        assert_correctly_rounded(&point, 333);
        assert_correctly_rounded(&point, 1000);
    }
}

#[test]
fn the_largest_exponents_give_the_limits() {
    let w = |x, y| w_digits(x, y, 20).map(|w| format!("{} {}", w.re, w.im)).unwrap();
    // Far out, w = (y + ix)/(√π x²). Near zero, w = 1 + 2ix/√π.
    let (one_over_sqrt_pi, two_over_sqrt_pi) = ("5.6418958354775628695", "1.1283791670955125739");
    assert_eq!(
        w("1e100000000", "1e-100000000"),
        format!("{one_over_sqrt_pi}e-300000001 {one_over_sqrt_pi}e-100000001")
    );
    for y in ["0", "1e-100000000"] {
        let expected = format!("1.0000000000000000000e0 -{two_over_sqrt_pi}e-100000000");
        assert_eq!(w("-1e-100000000", y), expected);
    }
    // Still in the Gaussian core.
    assert_eq!(w("15000", "1e-100000000"), w("15000", "0"));

    // The exponent of exp(−1e1998) is −1e1998 log₁₀ e.
    let far = w_digits("1e999", "0", 5).unwrap();
    let (_, exponent) = far.re.split_once("e-").unwrap();
    assert!(exponent.starts_with("43429448190325182765") && exponent.len() == 1998);
    assert_eq!(far.im, "5.6419e-1000");
}

#[test]
fn every_spelling_of_a_number_gives_the_same_result() {
    let expected = w_digits("2.5", "0.1", 40).unwrap();
    for (x, y) in
        [("+2.50", ".1"), ("25e-1", "1E-1"), (" 0.0025e+3 ", "000.1000"), ("25.e-1", "100e-3")]
    {
        assert_eq!(w_digits(x, y, 40).unwrap(), expected);
    }
    for zero in ["0", "-0", "0.000", "0e999999999999999999999999"] {
        let w = w_digits(zero, zero, 3).unwrap();
        assert_eq!((w.re.as_str(), w.im.as_str()), ("1.00e0", "0"));
    }
}

#[test]
fn requests_outside_the_domain_are_refused() {
    for digits in [0, 1001, usize::MAX] {
        assert_refused(w_digits("1", "0.1", digits), "digits must be from 1 to 1000");
    }
    for y in ["-1e-5000", "0.2", "1", "0.1000000000000000000000000000000000000001"] {
        assert_refused(w_digits("1", y, 10), "y must be from 0 to 0.1");
    }
    for text in ["", ".", "-", "e5", "1e", "1e1.5", "--1", "1,5", "1_0", "0x10", "inf", "NaN", "١"]
    {
        assert_refused(w_digits(text, "0", 10), "x must be a finite decimal number");
        assert_refused(w_digits("0", text, 10), "y must be a finite decimal number");
    }
    for x in ["10e100000000", "0.1e-100000000", "1e9223372036854775807", "1e-99999999999999999999"]
    {
        assert_refused(w_digits(x, "0.1", 10), "within ±100000000");
    }
    assert_refused(w_digits("-1e1000", "0", 10), "below 1e1000");
}
