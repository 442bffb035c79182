//! Zeros, infinities and NaN, with the values that scipy 1.17 gives, and exact symmetries.

use voigt_gpu::{Complex64, dawson, erf, erfi, plasma_dispersion, voigt_hwhm};

use crate::{complex_function, real_function};

const INF: f64 = f64::INFINITY;
const NAN: f64 = f64::NAN;
const NAMES: [&str; 5] = ["erf", "erfc", "erfcx", "erfi", "dawson"];

fn same(a: f64, b: f64) -> bool {
    a == b || (a.is_nan() && b.is_nan())
}

#[test]
fn real_special_values() {
    let table = [
        (0.0, [0.0, 1.0, 1.0, 0.0, 0.0]),
        (-0.0, [-0.0, 1.0, 1.0, -0.0, -0.0]),
        (INF, [1.0, 0.0, 0.0, INF, 0.0]),
        (-INF, [-1.0, 2.0, INF, -INF, -0.0]),
        (NAN, [NAN; 5]),
    ];
    for (x, values) in table {
        for (name, expected) in NAMES.into_iter().zip(values) {
            // As text, −0 differs from 0 and NaN equals NaN.
            assert_eq!(real_function(name)(x).to_string(), expected.to_string(), "{name}({x})");
        }
    }
}

#[test]
fn complex_special_values() {
    const LOST: (f64, f64) = (NAN, NAN);
    const ZERO: (f64, f64) = (0.0, 0.0);
    let table = [
        (ZERO, [ZERO, (1.0, 0.0), (1.0, 0.0), ZERO, ZERO]),
        ((INF, 0.0), [(1.0, 0.0), ZERO, ZERO, (INF, 0.0), ZERO]),
        ((-INF, 0.0), [(-1.0, 0.0), (2.0, 0.0), (INF, 0.0), (-INF, 0.0), ZERO]),
        ((0.0, INF), [(0.0, INF), (1.0, -INF), ZERO, (0.0, 1.0), (0.0, INF)]),
        ((INF, 1.0), [(1.0, 0.0), ZERO, ZERO, LOST, ZERO]),
        ((-INF, 1.0), [(-1.0, 0.0), (2.0, 0.0), LOST, LOST, ZERO]),
        ((1.0, INF), [LOST, LOST, ZERO, (0.0, 1.0), (NAN, INF)]),
        ((-30.0, -INF), [LOST, LOST, ZERO, (0.0, -1.0), (NAN, -INF)]),
        ((INF, INF), [LOST, LOST, ZERO, LOST, LOST]),
        ((-INF, INF), [LOST; 5]),
        ((NAN, 0.0), [(NAN, 0.0); 5]),
        ((0.0, NAN), [(0.0, NAN), (1.0, NAN), LOST, (0.0, NAN), (0.0, NAN)]),
        ((NAN, 1.0), [LOST; 5]),
        ((1.0, NAN), [LOST; 5]),
        ((INF, NAN), [LOST; 5]),
    ];
    for ((x, y), values) in table {
        for (name, (re, im)) in NAMES.into_iter().zip(values) {
            let found = complex_function(name)(Complex64::new(x, y));
            assert!(same(found.re, re) && same(found.im, im), "{name}({x}, {y}) = {found}");
        }
    }
}

#[test]
fn plasma_dispersion_overflows_in_one_component_on_the_imaginary_axis() {
    assert_eq!(plasma_dispersion(Complex64::new(0.0, -30.0)), Complex64::new(0.0, INF));
}

#[test]
fn symmetries_are_exact() {
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..20_000 {
        let z = Complex64::from_polar(30.0 * random.f64().powi(3), 7.0 * random.f64());
        for name in NAMES {
            let function = complex_function(name);
            assert_eq!(function(z.conj()), function(z).conj(), "{name}({z})");
        }
        for odd in [erf, erfi, dawson::<Complex64>] {
            assert_eq!(odd(-z), -odd(z), "{z}");
        }
    }
}

#[test]
fn half_width_limits() {
    let gaussian = (2.0 * std::f64::consts::LN_2).sqrt();
    for width in [1e-300, 1.0, 1e308] {
        assert_eq!(voigt_hwhm(0.0, width), width);
        assert!((voigt_hwhm(width, 0.0) / width - gaussian).abs() < 1e-15);
    }
    assert_eq!(voigt_hwhm(0.0, 0.0), 0.0);
    for (sigma, gamma) in [(INF, 1.0), (1.0, INF), (INF, INF)] {
        assert_eq!(voigt_hwhm(sigma, gamma), INF);
    }
    for (sigma, gamma) in [(-1.0, 1.0), (1.0, -1.0), (NAN, 1.0), (0.0, NAN)] {
        assert!(voigt_hwhm(sigma, gamma).is_nan());
    }
}
