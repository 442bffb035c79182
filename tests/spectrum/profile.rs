//! The Hartmann-Tran profile, on which the sums of shaped lines are then judged.

use voigt_gpu::spectrum::{Device, Precision};
use voigt_gpu::{
    Complex, Complex64, HartmannTran, Real, beta_correction, cpu, hartmann_tran, voigt_profile,
};

use crate::Setup;
use crate::support::contract::{self, assert_worst, component_error, widen};
use crate::support::tables::held_by;

/// x, and then the numbers of a profile.
type Arguments = [f64; 10];

fn profile<T: contract::Precision>(arguments: &Arguments) -> HartmannTran<T> {
    let [_, sigma, gamma, gamma2, shift, shift2, nu_re, nu_im, eta_re, eta_im] =
        arguments.map(T::nearest);
    let (nu_vc, eta) = (Complex::new(nu_re, nu_im), Complex::new(eta_re, eta_im));
    HartmannTran { sigma, gamma, gamma2, shift, shift2, nu_vc, eta }
}

fn scalar(arguments: &Arguments) -> Complex64 {
    hartmann_tran(arguments[0], &profile(arguments))
}

/// Every x with every profile if `is_grid`, or else each with its own.
fn batch<T: Real + contract::Precision>(
    device: &Device,
    x: &[f64],
    rows: &[Arguments],
    is_grid: bool,
) -> Vec<Complex64> {
    let x: Vec<T> = x.iter().map(|&x| T::nearest(x)).collect();
    let profiles: Vec<_> = rows.iter().map(profile).collect();
    let mut out = vec![Complex::default(); x.len() * if is_grid { rows.len() } else { 1 }];
    match device {
        #[cfg(feature = "gpu")]
        Device::Gpu(gpu) if is_grid => gpu.hartmann_tran_grid(&x, &profiles, &mut out),
        #[cfg(feature = "gpu")]
        Device::Gpu(gpu) => gpu.hartmann_tran_points(&x, &profiles, &mut out),
        _ if is_grid => cpu::hartmann_tran_grid(&x, &profiles, &mut out),
        _ => cpu::hartmann_tran_points(&x, &profiles, &mut out),
    }
    .unwrap();
    out.into_iter().map(widen).collect()
}

impl Setup {
    fn batch(&self, x: &[f64], rows: &[Arguments], is_grid: bool) -> Vec<Complex64> {
        let batch = if self.is_single() { batch::<f32> } else { batch::<f64> };
        batch(&self.device, x, rows, is_grid)
    }

    fn points(&self, rows: &[Arguments]) -> Vec<Complex64> {
        self.batch(&Vec::from_iter(rows.iter().map(|row| row[0])), rows, false)
    }

    fn is_single(&self) -> bool {
        self.options.precision == Precision::F32
    }

    fn assert_profiles(&self, what: &str, rows: &[Arguments], expected: &[Complex64]) {
        let found = self.points(rows);
        let pairs = || found.iter().zip(expected).zip(rows);
        let tolerance = if self.is_single() { 5e-5 } else { 1e-12 };
        let real = pairs().map(|((f, e), row)| (component_error::<f64>(f.re, e.re), row));
        assert_worst(&format!("{} {what}, real part", self.name), tolerance, real);
        let whole = pairs().map(|((f, e), row)| ((f - e).norm() / e.norm(), row));
        assert_worst(&format!("{} {what}, modulus", self.name), tolerance, whole);
    }
}

/// `VOIGT_TEST_PROFILES` may name a longer table from the same generator.
fn table() -> (Vec<Arguments>, Vec<Complex64>) {
    let longer = std::env::var_os("VOIGT_TEST_PROFILES").map(std::fs::read_to_string);
    let text = longer.transpose().unwrap();
    let text = text.as_deref().unwrap_or(include_str!("../data/hartmann_tran.csv"));
    let split = |[arguments @ .., re, im]: [f64; 12]| (arguments, Complex64::new(re, im));
    held_by::<f32, 12>(text, 10).into_iter().map(split).unzip()
}

pub fn matches_arb(setup: &Setup) {
    let (rows, expected) = table();
    setup.assert_profiles("against Arb", &rows, &expected);
}

/// These come from integrating over the speeds numerically, with no error function.
pub fn matches_its_definition() {
    #[rustfmt::skip]
    let cases = [
        ([0.01, 0.006, 0.07, 0.008, -0.006, 0.0, 0.0, 0.0, 0.0, 0.0], [4.363566142926422, 1.0200747188370705]),
        ([0.02, 0.014, 0.005, 0.0, -0.001, 0.0, 0.002, 0.0, 0.0, 0.0], [8.26983821708234, 14.170069708258397]),
        ([0.02, 0.01, 0.02, 0.003, -0.002, 5e-4, 0.004, 0.0, 0.2, 0.0], [7.511635965486752, 7.402323152716197]),
        ([0.1, 1e-6, 0.1, 0.015, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0], [1.5700415868722757, 1.6167572808583688]),
        ([0.03, 0.0351, 0.0117, 0.0054, 0.0305, 0.0124, 0.038, -0.0175, 0.0, 0.0], [12.961478483480546, 1.416224847040596]),
        ([0.01, 0.01, 0.02, 0.0, 0.0, 0.003, 0.0, 0.0, 0.0, 0.0], [11.672878157186393, 4.890346419278229]),
    ];
    for (mut arguments, [re, im]) in cases {
        arguments[1] /= 4_f64.ln().sqrt();
        let found = scalar(&arguments);
        assert!((found.re / re - 1.0).abs().max((found.im / im - 1.0).abs()) < 1e-12, "{found}");
    }
}

pub fn passes_into_voigt(setup: &Setup) {
    let mut rows = Vec::new();
    for [sigma, gamma] in
        [[1.0, 0.0], [1.0, 1e-12], [1.0, 1e-3], [1.0, 1.0], [0.0, 1.0], [1e-9, 2.0]]
    {
        for small in [0.0, 1e-30, 1e-15].map(|part| part * gamma) {
            for (x, scale) in
                (0..44).map(|i| f64::from(i) / 4.0).zip([1.0, 1e-12, 1e20].iter().cycle())
            {
                let row = [x, sigma, gamma, small, 0.0, small, small, 0.0, 0.0, 0.0];
                rows.push(row.map(|number| f64::from((number * scale) as f32)));
            }
        }
    }
    // f32 could not hold these.
    rows.retain(|&[x, sigma, gamma, ..]| voigt_profile(x, sigma, gamma) > 1e-36);
    let errors = setup.points(&rows).into_iter().zip(&rows).map(|(found, row)| {
        (component_error::<f64>(found.re, voigt_profile(row[0], row[1], row[2])), row)
    });
    assert_worst(&setup.name, if setup.is_single() { 5e-5 } else { 1e-12 }, errors);
}

pub fn is_nan_outside_its_domain(setup: &Setup) {
    let valid = [0.5, 1.0, 0.75, 0.25, 0.1, 0.1, 0.5, 0.1, 0.25, 0.0];
    let with = |(place, number): (usize, f64)| {
        let mut row = valid;
        row[place] = number;
        row
    };
    let beyond = [(1, -1.0), (2, -0.1), (3, -0.01), (3, 0.51), (6, -2.0), (8, 1.5)];
    let undefined = (0..10).map(|place| (place, f64::NAN));
    let infinite = (1..10).map(|place| (place, f64::INFINITY));
    let rows: Vec<_> = beyond.into_iter().chain(undefined).chain(infinite).map(with).collect();
    for (found, row) in setup.points(&rows).iter().zip(&rows) {
        assert!(found.re.is_nan() && found.im.is_nan(), "{found} at {row:?}");
    }
    let [edge, far, spike] =
        setup.points(&[with((3, 0.5)), with((0, f64::NEG_INFINITY)), [0.0; 10]])[..]
            .try_into()
            .unwrap();
    assert!(edge.re > 0.0 && far == Complex64::ZERO && spike.re == f64::INFINITY);
}

/// The grids are cut into batches by rows, and within a row.
pub fn grids_are_their_points(setup: &Setup) {
    let (rows, _) = table();
    for (width, height) in [(0, 2), (3, 0), (1, 40), (7, 33), (900, 80), (70_001, 2)] {
        let x: Vec<_> = (0..width).map(|i| f64::from(i) / 64.0 - 2.0).collect();
        let profiles: Vec<_> = rows.iter().step_by(7).take(height).copied().collect();
        let each: Vec<_> = profiles.iter().flat_map(|&row| x.iter().map(move |_| row)).collect();
        assert!(setup.batch(&x, &profiles, true) == setup.batch(&x.repeat(height), &each, false));
    }
}

pub fn scalars_have_the_bits_of_batches() {
    let (rows, _) = table();
    let x: Vec<_> = rows.iter().map(|row| row[0]).collect();
    assert!(
        batch::<f64>(&Device::Cpu, &x, &rows, false) == Vec::from_iter(rows.iter().map(scalar))
    );
    assert!(cpu::hartmann_tran_points(&x, &[], &mut vec![Complex64::ZERO; x.len()]).is_err());
}

/// The first two values are mpmath's.
pub fn beta_follows_the_published_fit() {
    let sigma = 1.0 / 4_f64.ln().sqrt();
    assert!((beta_correction(sigma, 0.3, 0.5) - 0.6818305078977194).abs() < 1e-14);
    assert!((beta_correction(sigma, 2.0, 4.0) - 0.9629192538842333).abs() < 1e-14);
    assert_eq!([beta_correction(sigma, 1.0, 5.0), beta_correction(sigma, 0.0, 1.0)], [1.0; 2]);
    assert!(beta_correction(sigma, -1.0, 1.0).is_nan());
}
