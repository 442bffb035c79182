//! Line lists that need no download: the fundamental band of ¹²C¹⁶O, and a crowd of its copies.

use voigt_gpu::spectrum::Line;

// The ground state's constants in cm⁻¹, from Huber and Herzberg, Constants of Diatomic Molecules.
const OMEGA_E: f64 = 2_169.813_58;
const OMEGA_E_X_E: f64 = 13.288_31;
const OMEGA_E_Y_E: f64 = 0.010_511;
const B_E: f64 = 1.931_280_87;
const ALPHA_E: f64 = 0.017_504_41;
const D_E: f64 = 6.121_47e-6;

/// Round figures from HITRAN: the band's intensity in cm/molecule, and a half-width in cm⁻¹/atm.
const BAND_STRENGTH: f64 = 1.0e-17;
const AIR_WIDTH: f64 = 0.06;

/// kT/hc in cm⁻¹, and √(kT/m)/c, at 296 K.
const THERMAL_ENERGY: f64 = 205.73;
const DOPPLER: f64 = 9.890e-7;

const HIGHEST_J: i32 = 40;

fn energy(v: i32, j: i32) -> f64 {
    let (v, rotation) = (f64::from(v) + 0.5, f64::from(j * (j + 1)));
    let vibration = v * (OMEGA_E - v * (OMEGA_E_X_E - v * OMEGA_E_Y_E));
    vibration + rotation * (B_E - ALPHA_E * v - D_E * rotation)
}

/// The P and R branches of v = 1 ← 0, at 296 K and `atm`.
pub fn fundamental(atm: f64) -> Vec<Line> {
    // m is −J in the P branch and J + 1 in the R branch, and |m| is the Hönl–London factor.
    let line = |m: i32| {
        let (lower, upper) = if m < 0 { (-m, -m - 1) } else { (m - 1, m) };
        let centre = energy(1, upper) - energy(0, lower);
        let population = ((energy(0, 0) - energy(0, lower)) / THERMAL_ENERGY).exp();
        Line::new(
            centre,
            centre * f64::from(m.abs()) * population,
            DOPPLER * centre,
            AIR_WIDTH * atm,
        )
    };
    let mut lines: Vec<_> = (-HIGHEST_J..=HIGHEST_J).filter(|&m| m != 0).map(line).collect();
    let total: f64 = lines.iter().map(|line| line.strength).sum();
    lines.iter_mut().for_each(|line| line.strength *= BAND_STRENGTH / total);
    lines
}

/// `count` made-up lines: the fundamental, then copies of it, each weaker than the last and moved
/// down as hot bands are.
pub fn crowd(count: usize, atm: f64) -> impl Iterator<Item = Line> {
    let (band, mut rng) = (fundamental(atm), fastrand::Rng::with_seed(1));
    let copy = move |number: u32| {
        let (drop, weakening) =
            (100.0 * rng.f64() * f64::from(number.min(1)), f64::from(number + 1));
        band.clone().into_iter().map(move |line| {
            Line::new(line.centre - drop, line.strength / weakening.powi(2), line.sigma, line.gamma)
        })
    };
    (0..).flat_map(copy).take(count)
}
