//! `voigt w`.

use std::process::Command;

use crate::{TABLE_3, number, points};

/// The line printed, or the error message.
fn voigt_w(arguments: &str) -> Result<String, String> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_voigt"));
    let output = command.arg("w").args(arguments.split(' ')).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap().trim_end().to_owned();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

fn components(arguments: &str) -> [f64; 2] {
    let line = voigt_w(arguments).unwrap();
    let (re, im) = line.split_once(' ').unwrap();
    [number(re), number(im)]
}

#[test]
fn f64_results_meet_the_contract_for_either_sign_of_x() {
    for point in points(TABLE_3).iter().filter(|point| point.x == "4") {
        for (x, sign) in [("4", 1.0), ("-4", -1.0), ("-.4e+1", -1.0), ("-40e-1", -1.0)] {
            let [re, im] = components(&format!("{x} {}", point.y));
            assert!((re / number(point.re) - 1.0).abs() < 2e-15, "{re} at {point:?}");
            assert!((im / number(point.im) - sign).abs() < 2e-15, "{im} at {point:?}");
        }
    }
}

#[test]
fn f64_results_cover_the_whole_plane() {
    // w(−i) = e (1 + erf 1).
    let [re, im] = components("0 -1e0");
    assert!((re / 5.008_980_080_762_283 - 1.0).abs() < 2e-15 && im == 0.0);
    assert_eq!(components("0 1e-5000"), [1.0, 0.0]);
    assert_eq!(components("-inf 1"), [0.0, 0.0]);
    assert_eq!(components("1e99999999999999999999 5"), [0.0, 0.0]);
    assert!(components("1 -30").iter().all(|part| part.is_infinite()));
    assert!(components("nan 1").iter().all(|part| part.is_nan()));
}

#[test]
fn digits_may_come_before_or_after_the_arguments() {
    // The wing: w = (y + ix)/(√π x²).
    for arguments in
        ["-1e20 1e-5000 --digits 8", "--digits 8 -1e20 1e-5000", "-1e20 --digits=8 1e-5000"]
    {
        assert_eq!(voigt_w(arguments).unwrap(), "5.6418958e-5041 -5.6418958e-21");
    }
}

#[test]
fn refusals_name_their_cause() {
    for (arguments, cause) in [
        ("1 0.2 --digits 20", "y must be from 0 to 0.1"),
        ("1 -1e-3 --digits 20", "y must be from 0 to 0.1"),
        ("1 0.1 --digits 1001", "from 1 to 1000"),
        ("-inf 0.1 --digits 20", "x must be a finite decimal number"),
        ("1e999999999999 0.1 --digits 20", "power of ten"),
        ("1 0,5", "y must be a number"),
    ] {
        let message = voigt_w(arguments).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}
