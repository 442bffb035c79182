//! The contract on hardware whose divisions are off by up to 2.5 ULP.
//!
//! `scripts/test --all-drivers` also runs the other tests of accuracy, and of spectra, on such a device.

use libtest_mimic::Trial;
use voigt_gpu::{Gpu, check};

use crate::harness::*;
use crate::support::division::Division;

pub fn tests() -> Vec<Trial> {
    let mut tests = in_both_precisions![the_gaussian_tail_holds, quotients_move_by_two_ulp];
    tests.push(on_gpu("check_passes_with_perturbed_divisions", |gpu| {
        let report = check::run(&Division::Scattered.on(&gpu)).unwrap();
        assert_eq!(report.failures(), 0, "{report}");
    }));
    tests.push(on_gpu("check_sees_a_tail_that_trusts_the_division", uncorrected_tail));
    tests
}

fn the_gaussian_tail_holds<T: Number>(gpu: &Gpu) {
    let mut rng = fastrand::Rng::with_seed(10);
    let mut sigma = numbers::<T>((0..1 << 16).map(|_| 1.0 + rng.f64()));
    let reach = (-2.0 * T::UNDERFLOW.ln()).sqrt();
    let mut x = numbers::<T>(sigma.iter().map(|&sigma| sigma.into() * reach * rng.f64()));
    let mut gamma = vec![T::default(); x.len()];
    [x[0], sigma[0], gamma[0]] = [23.363_113_4, 1.966_892_36, 4e-30].map(T::nearest);
    for way in Division::ALL {
        let found = voigt_points(&way.on(gpu), &x, &sigma, &gamma);
        assert_is_profile(&format!("the tail, {way:?}"), [&x, &sigma, &gamma], &found);
    }
}

/// The imitation itself, on a kernel that has been changed to divide σ by γ and then by 1.
fn quotients_move_by_two_ulp<T: Number>(gpu: &Gpu) {
    const PROFILE: &str = "voigt_profile4(xs[id.x], seconds[id.x], thirds[id.x])";
    let [one, three, two] = [1.0, 3.0, 2.0].map(|value| [T::nearest(value)]);
    for (way, ulps) in [(Division::High, 4.0), (Division::Low, -4.0)] {
        let dividing = gpu.rewriting_shaders(move |source| {
            way.perturb(&source.replace(PROFILE, "(seconds[id.x]) / thirds[id.x] / (xs[id.x])"))
        });
        assert_eq!(voigt_points(&dividing, &one, &three, &two), [1.5 + ulps * 2.0 * T::ROUNDOFF]);
    }
}

fn uncorrected_tail(gpu: Gpu) {
    const HEAD: &str = "fn voigt_quotient(a: voigt_lanes, b: voigt_lanes) -> voigt_lanes {";
    let trusting = gpu.rewriting_shaders(|source| {
        let plain =
            format!("{HEAD} return a / b; }}\n{}", HEAD.replace("voigt_quotient", "unused"));
        Division::High.perturb(&source.replace(HEAD, &plain))
    });
    let report = check::run(&trusting).unwrap();
    let text = report.to_string();
    let fails =
        text.lines().any(|line| line.contains("Gaussian tail") && line.contains("FAILED at"));
    assert!(fails && report.failures() > 0 && text.ends_with("does not hold."), "{text}");
}
