//! Accuracy against the table from `tools/family_table.py`. `--nocapture` shows the worst errors.

use std::collections::BTreeMap;

use voigt_gpu::{Complex64, voigt_hwhm};

use crate::{complex_function, real_function};

const TOLERANCE: f64 = 1e-14;
/// For the smaller component beside an axis, which for Dawson's integral holds 1 − 2x D(x).
const COMPONENT_TOLERANCE: f64 = 1e-13;
/// Within this distance of a complex zero, over |z|, the error is measured as if at that distance.
const NEAR_ZERO: f64 = 0.05;

struct Row {
    function: &'static str,
    x: f64,
    y: Option<f64>,
    re: f64,
    im: Option<f64>,
    slope: Option<f64>,
}

fn rows() -> impl Iterator<Item = Row> {
    include_str!("../data/family.csv").lines().skip(2).map(|line| {
        let fields: Vec<_> = line.split(',').collect();
        let number = |k: usize| (!fields[k].is_empty()).then(|| fields[k].parse().unwrap());
        let (x, re) = (number(1).unwrap(), number(3).unwrap());
        Row { function: fields[0], x, y: number(2), re, im: number(4), slope: number(5) }
    })
}

/// Each complex row, with its argument, our value and the true one.
fn complex_rows() -> impl Iterator<Item = (Row, Complex64, Complex64, Complex64)> {
    rows().filter_map(|row| {
        let (z, expected) = (Complex64::new(row.x, row.y?), Complex64::new(row.re, row.im?));
        let found = complex_function(row.function)(z);
        Some((row, z, found, expected))
    })
}

/// The error over `size`, which is taken no smaller than the normal range, nor larger.
fn error(found: f64, expected: f64, size: f64) -> f64 {
    if found == expected {
        return 0.0;
    }
    (found - expected).abs() / size.abs().clamp(f64::MIN_POSITIVE, f64::MAX)
}

fn check(kind: &str, tolerance: f64, errors: impl Iterator<Item = (Row, f64)>) {
    let mut worst = BTreeMap::new();
    for (Row { function, x, y, .. }, error) in errors {
        assert!(error <= tolerance, "{kind} {function} is off by {error:e} at {x:e}, {y:?}");
        let so_far = worst.entry(function).or_insert(0.0);
        *so_far = error.max(*so_far);
    }
    assert!(!worst.is_empty());
    for (function, error) in worst {
        println!("{kind} {function}: {error:.1e}");
    }
}

#[test]
fn real_arguments() {
    let errors = rows().filter(|row| row.y.is_none()).map(|row| {
        let error = error(real_function(row.function)(row.x), row.re, row.re);
        (row, error)
    });
    check("real", TOLERANCE, errors);
}

#[test]
fn complex_arguments() {
    let errors = complex_rows().map(|(row, z, found, expected)| {
        let closeness = NEAR_ZERO * row.slope.unwrap() / z.norm();
        let size = expected.norm() * if z.norm() > 1.0 { closeness.max(1.0) } else { 1.0 };
        (row, error(found.re, expected.re, size).hypot(error(found.im, expected.im, size)))
    });
    check("complex", TOLERANCE, errors);
}

#[test]
fn each_component_beside_an_axis() {
    let errors = complex_rows().filter(|(_, z, ..)| z.re.abs().min(z.im.abs()) < 1e-3).map(
        |(row, _, found, expected)| {
            let re = error(found.re, expected.re, expected.re);
            (row, re.hypot(error(found.im, expected.im, expected.im)))
        },
    );
    check("componentwise", COMPONENT_TOLERANCE, errors);
}

#[test]
fn half_widths() {
    let errors = rows().filter(|row| row.function == "voigt_hwhm").map(|row| {
        let error = error(voigt_hwhm(row.x, row.y.unwrap()), row.re, row.re);
        (row, error)
    });
    check("real", TOLERANCE, errors);
}
