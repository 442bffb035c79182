//! What the mathematics demands, on seeded points.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use fastrand::Rng;
use libtest_mimic::Trial;
use voigt_gpu::{Complex, Real, cpu, voigt_profile};

use crate::support::contract::{Precision, assert_worst, voigt_error};
use crate::support::points::{Family, log_uniform};
use crate::support::test;

pub fn tests() -> Vec<Trial> {
    vec![
        test("symmetric_and_positive::f32", symmetric_and_positive::<f32>),
        test("symmetric_and_positive::f64", symmetric_and_positive::<f64>),
        test("wings_fall_monotonically::f32", monotone_wings::<f32>),
        test("wings_fall_monotonically::f64", monotone_wings::<f64>),
        test("profiles_have_unit_area", unit_area),
        test("profiles_reach_the_gaussian_and_the_lorentzian", limits),
    ]
}

fn symmetric_and_positive<T: Real + Precision>() {
    for family in Family::ALL.into_iter().filter(|&family| family != Family::Below) {
        let (x, y) = family.draw::<T>(100_000);
        let mirrored: Vec<T> = x.iter().map(|&x| T::nearest(-x.into())).collect();
        let [right, left] = [&x, &mirrored].map(|x| {
            let mut out = vec![Complex::default(); x.len()];
            cpu::w_points(x, &y, &mut out).unwrap();
            out
        });
        for (i, (right, left)) in right.into_iter().zip(left).enumerate() {
            let (re, im): (f64, f64) = (right.re.into(), right.im.into());
            let conjugate = [left.re, left.im].map(|part| part.into().to_bits());
            assert_eq!(conjugate, [re, -im].map(f64::to_bits), "at {:?}", (x[i], y[i]));
            assert!(re >= 0.0 && re.is_sign_positive(), "Re w = {re} at {:?}", (x[i], y[i]));
        }
    }
}

fn monotone_wings<T: Real + Precision>() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..200 {
        let gamma = log_uniform(&mut rng, 1e-20, 100.0);
        let start = 0.2 * (1.0 + gamma);
        let x: Vec<T> = (0..8000).map(|i| T::nearest(start * 1.001_f64.powi(i))).collect();
        let mut out = vec![T::default(); x.len()];
        cpu::voigt_grid(&x, &[T::nearest(1.0)], &[T::nearest(gamma)], &mut out).unwrap();
        let rise = out.windows(2).position(|pair| pair[0] <= pair[1]);
        assert_eq!(rise.map(|i| x[i]), None, "γ = {gamma}");
    }
}

/// Under x = width·tan θ the integrand is smooth and periodic, so the midpoint rule converges fast.
fn unit_area() {
    const NODES: u32 = 2000;
    let mut rng = Rng::with_seed(3);
    let errors = (0..200).map(|_| {
        let sigma = log_uniform(&mut rng, 1e-50, 1e50);
        let gamma = sigma * log_uniform(&mut rng, 1e-12, 1e6);
        let (width, step) = (sigma + gamma, FRAC_PI_2 / f64::from(NODES));
        let nodes = (0..NODES).map(|i| ((f64::from(i) + 0.5) * step).tan());
        let sum: f64 = nodes.map(|t| voigt_profile(width * t, sigma, gamma) * (1.0 + t * t)).sum();
        ((2.0 * sum * width * step - 1.0).abs(), (sigma, gamma))
    });
    assert_worst("area", 1e-13, errors);
}

fn limits() {
    let mut rng = Rng::with_seed(4);
    let errors = (0..20_000).flat_map(|_| {
        // A power of two and a short x leave the closed forms almost free of rounding.
        let (width, distance) =
            (2_f64.powi(rng.i32(-300..300)), f64::from(rng.u32(..8192)) / 1024.0);
        let x = width * distance;
        let gaussian = (-distance * distance / 2.0).exp() / (width * TAU.sqrt());
        let lorentzian = 1.0 / (PI * width * (1.0 + distance * distance));
        let cases = [
            ([x, width, 0.0], gaussian),
            ([x, width, width * 1e-35], gaussian),
            ([x, 0.0, width], lorentzian),
            ([x, width * 1e-9, width], lorentzian),
        ];
        cases.map(|(at @ [x, sigma, gamma], limit)| {
            (voigt_error::<f64>(at, voigt_profile(x, sigma, gamma), limit), at)
        })
    });
    assert_worst("limits", f64::TOLERANCE, errors);
}
