//! Line lists that need no download: the fundamental band of ¹²C¹⁶O, and a crowd of its copies.

use voigt_gpu::linelist::{LineList, ReadOptions, Result};

// The ground state's constants in cm⁻¹, from Huber and Herzberg, Constants of Diatomic Molecules.
const OMEGA_E: f64 = 2_169.813_58;
const OMEGA_E_X_E: f64 = 13.288_31;
const OMEGA_E_Y_E: f64 = 0.010_511;
const B_E: f64 = 1.931_280_87;
const ALPHA_E: f64 = 0.017_504_41;
const D_E: f64 = 6.121_47e-6;

/// Round figures from HITRAN: the band's intensity in cm/molecule, a half-width in cm⁻¹/atm,
/// and its temperature exponent.
const BAND_STRENGTH: f64 = 1.0e-17;
const AIR_WIDTH: f64 = 0.06;
const WIDTH_EXPONENT: f64 = 0.7;

/// kT/hc in cm⁻¹, at 296 K.
const THERMAL_ENERGY: f64 = 205.73;

const HIGHEST_J: i32 = 60;
/// The lines of the fundamental.
pub const BAND_LEN: usize = 2 * HIGHEST_J as usize;

fn energy(v: i32, j: i32) -> f64 {
    let (v, rotation) = (f64::from(v) + 0.5, f64::from(j * (j + 1)));
    let vibration = v * (OMEGA_E - v * (OMEGA_E_X_E - v * OMEGA_E_Y_E));
    vibration + rotation * (B_E - ALPHA_E * v - D_E * rotation)
}

/// The P and R branches of v = 1 ← 0: each line's position, intensity and lower-state energy.
fn fundamental() -> Vec<[f64; 3]> {
    // m is −J in the P branch and J + 1 in the R branch, and |m| is the Hönl–London factor.
    let line = |m: i32| {
        let (lower, upper) = if m < 0 { (-m, -m - 1) } else { (m - 1, m) };
        let (centre, above_ground) =
            (energy(1, upper) - energy(0, lower), energy(0, lower) - energy(0, 0));
        [centre, centre * f64::from(m.abs()) * (-above_ground / THERMAL_ENERGY).exp(), above_ground]
    };
    let mut lines: Vec<_> = (-HIGHEST_J..=HIGHEST_J).filter(|&m| m != 0).map(line).collect();
    let total: f64 = lines.iter().map(|line| line[1]).sum();
    lines.iter_mut().for_each(|line| line[1] *= BAND_STRENGTH / total);
    lines
}

/// `count` lines: the fundamental, then made-up copies of it, each weaker than the last and moved
/// down as hot bands are.
pub fn list(count: usize) -> Result<LineList> {
    let (band, mut rng) = (fundamental(), fastrand::Rng::with_seed(1));
    let copy = |number: u32| {
        let (drop, weakening) =
            (100.0 * rng.f64() * f64::from(number.min(1)), f64::from(number + 1));
        band.iter().map(move |&[centre, strength, energy]| {
            [centre - drop, strength / weakening.powi(2), energy]
        })
    };
    let lines: Vec<_> = (0..).flat_map(copy).take(count).collect();
    let [nu, sw, elower] = [0, 1, 2].map(|k| Vec::from_iter(lines.iter().map(|line| line[k])));
    let columns = [
        ("molec_id", vec![5.0; count]),
        ("local_iso_id", vec![1.0; count]),
        ("nu", nu),
        ("sw", sw),
        ("elower", elower),
        ("gamma_air", vec![AIR_WIDTH; count]),
        ("gamma_self", vec![AIR_WIDTH; count]),
        ("n_air", vec![WIDTH_EXPONENT; count]),
        ("delta_air", vec![0.0; count]),
    ];
    LineList::from_columns(
        &columns.each_ref().map(|(name, values)| (*name, &values[..])),
        &ReadOptions::default(),
    )
}
