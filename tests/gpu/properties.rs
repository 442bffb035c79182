//! What the mathematics demands, on seeded points.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use fastrand::Rng;
use libtest_mimic::Trial;
use voigt_gpu::{Complex64, Gpu};

use crate::harness::*;
use crate::support::contract::{assert_worst, voigt_error};
use crate::support::points::{Family, log_uniform};

pub fn tests() -> Vec<Trial> {
    in_both_precisions![
        symmetric_and_positive,
        wings_fall_monotonically,
        profiles_have_unit_area,
        profiles_reach_the_gaussian_and_the_lorentzian,
    ]
}

fn symmetric_and_positive<T: Number>(gpu: &Gpu) {
    let bits = |w: Complex64| [w.re, w.im].map(f64::to_bits);
    for family in Family::ALL.into_iter().filter(|&family| family != Family::Below) {
        let (x, y) = family.draw::<T>(1 << 16);
        let mirrored = numbers::<T>(x.iter().map(|&x| -x.into()));
        let [right, left] = [&x, &mirrored]
            .map(|x| [w_points(gpu, x, &y), w_grid(gpu, &x[..256], &y[..256])].concat());
        for (right, left) in right.into_iter().zip(left) {
            assert_eq!(bits(left), bits(right.conj()), "{left} and {right} in {family:?}");
            assert!(right.re >= 0.0 && right.re.is_sign_positive(), "{right} in {family:?}");
        }
    }
}

fn wings_fall_monotonically<T: Number>(gpu: &Gpu) {
    let mut rng = Rng::with_seed(2);
    for _ in 0..100 {
        let gamma = log_uniform(&mut rng, 1e-20, 100.0);
        let x = numbers::<T>((0..8000).map(|i| 0.2 * (1.0 + gamma) * 1.001_f64.powi(i)));
        let profile = voigt_grid(gpu, &x, &[T::nearest(1.0)], &[T::nearest(gamma)]);
        let rise = profile.windows(2).position(|pair| pair[0] <= pair[1]);
        assert_eq!(rise.map(|i| x[i]), None, "γ = {gamma}");
    }
}

/// Under x = width·tan θ the integrand is smooth and periodic, so the midpoint rule converges fast.
fn profiles_have_unit_area<T: Number>(gpu: &Gpu) {
    const NODES: u32 = 2000;
    let mut rng = Rng::with_seed(3);
    let step = FRAC_PI_2 / f64::from(NODES);
    let tangents: Vec<_> = (0..NODES).map(|i| ((f64::from(i) + 0.5) * step).tan()).collect();
    let errors = (0..100).map(|_| {
        let sigma = log_uniform(&mut rng, 1e-10, 1e10);
        let gamma = sigma * log_uniform(&mut rng, 1e-12, 1e6);
        let x = numbers::<T>(tangents.iter().map(|t| (sigma + gamma) * t));
        let profile = voigt_grid(gpu, &x, &[T::nearest(sigma)], &[T::nearest(gamma)]);
        let sum: f64 = profile.iter().zip(&tangents).map(|(v, t)| v * (1.0 + t * t)).sum();
        ((2.0 * sum * (sigma + gamma) * step - 1.0).abs(), (sigma, gamma))
    });
    // Adding 2000 terms costs more than the f64 contract.
    assert_worst("area", T::TOLERANCE.max(1e-13), errors);
}

fn profiles_reach_the_gaussian_and_the_lorentzian<T: Number>(gpu: &Gpu) {
    let mut rng = Rng::with_seed(4);
    let draw = |_| {
        // A power of two and a short x leave the closed forms almost free of rounding.
        let (width, distance) = (2_f64.powi(rng.i32(-30..30)), f64::from(rng.u32(..8192)) / 1024.0);
        let x = width * distance;
        let gaussian = (-distance * distance / 2.0).exp() / (width * TAU.sqrt());
        let lorentzian = 1.0 / (PI * width * (1.0 + distance * distance));
        [
            [x, width, 0.0, gaussian],
            [x, width, width * 1e-35, gaussian],
            [x, 0.0, width, lorentzian],
            [x, width * 1e-9, width, lorentzian],
        ]
    };
    let cases: Vec<_> = (0..20_000).flat_map(draw).collect();
    let [x, sigma, gamma] = [0, 1, 2].map(|k| numbers::<T>(cases.iter().map(|case| case[k])));
    let found = voigt_points(gpu, &x, &sigma, &gamma);
    let errors = cases.iter().zip(found).map(|(&[x, sigma, gamma, limit], found)| {
        (voigt_error::<T>([x, sigma, gamma], found, limit), [x, sigma, gamma])
    });
    assert_worst("limits", T::TOLERANCE, errors);
}
