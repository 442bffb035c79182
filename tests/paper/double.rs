//! The equations in f64, which need no feature.

use voigt_gpu::Complex64;
use voigt_gpu::paper::{self, Scheme, table_1, table_2, table_3};

use crate::{Point, TABLE_1, TABLE_3, assert_refused, number, points};

/// The paper's worst errors in Re w and Im w in double precision, which it gives for scheme 26.
const PAPERS_WORST: [f64; 2] = [2.93e-13, 1e-15];

#[track_caller]
fn assert_close(w: Complex64, point: Point, [re_tolerance, im_tolerance]: [f64; 2]) {
    let (re, im) = (number(point.re), number(point.im));
    assert!((w.re - re).abs() <= re_tolerance * re, "{w:e} at {point:?}");
    assert!((w.im - im).abs() <= im_tolerance * im, "{w:e} at {point:?}");
}

#[test]
fn the_double_precision_algorithm_has_the_papers_accuracy() {
    for point in points(TABLE_3) {
        let (x, y) = (number(point.x), number(point.y));
        assert_close(paper::w(Complex64::new(x, y)).unwrap(), point, PAPERS_WORST);
    }
}

#[test]
fn scheme_27_loses_only_what_the_series_cancels() {
    for point in points(TABLE_3) {
        let (x, y) = (number(point.x), number(point.y));
        let w = Scheme::equation_27(y, table_3(y).unwrap()).unwrap().w(&x);
        // The polynomials alternate like the series of cos 2xy, and Eq. 21 cancels 2x² more.
        let signs = (2.0 * x * y).exp();
        let loss = if x < 22.0 { [signs * (1.0 + 2.0 * x * x), signs] } else { [1.0; 2] };
        assert_close(w, point, loss.map(|loss| 1e-15 * loss));
    }
}

#[test]
fn the_derived_depth_suffices_on_the_boundary() {
    let all = points(TABLE_1);
    // The first sixth lie on the boundary for 1e-16.
    for &point in &all[..all.len() / 6] {
        let z = Complex64::new(number(point.x), number(point.y));
        assert_close(paper::w(z).unwrap(), point, [1e-15; 2]);
    }
}

#[test]
fn negative_x_gives_the_conjugate() {
    for x in [0.5, 6.0, 30.0, 1e150] {
        let w = |x| paper::w(Complex64::new(x, 0.01)).unwrap();
        assert_eq!(w(-x), w(x).conj());
    }
}

#[test]
fn arguments_outside_the_paper_are_refused() {
    for y in [0.0, -0.01, 9e-101, 0.100001, f64::NAN, f64::INFINITY] {
        assert_refused(table_1(16, y), "from 1e-100 to 0.1");
        assert_refused(table_2(y), "from 1e-100 to 0.1");
        assert_refused(paper::w(Complex64::new(1.0, y)), "from 1e-100 to 0.1");
        assert_refused(Scheme::equation_27(y, table_3(0.1).unwrap()), "from 1e-100 to 0.1");
    }
    for x in [f64::NAN, -1e200] {
        assert_refused(paper::w(Complex64::new(x, 0.1)), "x must be");
    }
    assert_refused(table_1(17, 0.1), "the rows of Table 1");

    let mut parameters = table_2(0.1).unwrap();
    assert!(Scheme::equation_27(0.1, parameters).is_ok());
    parameters.order += 1;
    assert_refused(Scheme::equation_27(0.1, parameters), "order must be at most 16");
}
