//! The paper's tables, `w_digits` and `voigt w`, against values from Arb.
//!
//! `tools/paper_reference.py` writes the files in `data/`.
//! With `--nocapture`, the tests of the tables print the errors that they measure.

#[cfg(feature = "multiprecision")]
mod big_float;
#[cfg(feature = "cli")]
mod command;
#[cfg(feature = "multiprecision")]
mod digits;
mod double;
#[cfg(feature = "multiprecision")]
mod kernel;
#[cfg(feature = "multiprecision")]
mod tables;

/// An argument and its w, as exact decimals.
#[derive(Clone, Copy, Debug)]
struct Point {
    x: &'static str,
    y: &'static str,
    re: &'static str,
    im: &'static str,
}

const TABLE_1: &str = include_str!("data/table_1.csv");
const TABLE_3: &str = include_str!("data/table_3.csv");

fn points(file: &'static str) -> Vec<Point> {
    let point = |line: &'static str| match line.split(',').collect::<Vec<_>>()[..] {
        [x, y, re, im] => Point { x, y, re, im },
        _ => panic!("not four fields: {line}"),
    };
    file.lines().skip(1).map(point).collect()
}

fn number(text: &str) -> f64 {
    text.parse().unwrap()
}

/// Asserts that `result` is a refusal whose message contains `cause`.
#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: voigt_gpu::Result<T>, cause: &str) {
    let error = result.unwrap_err();
    assert!(matches!(error, voigt_gpu::Error::OutOfDomain { .. }), "{error:?}");
    assert!(error.to_string().contains(cause), "{error}");
}
