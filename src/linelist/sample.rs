//! A small list that needs no download: the fundamental band of ¹²C¹⁶O, from its constants.

use std::f64::consts::PI;
use std::ops::ControlFlow;

use super::{Files, LineList, ReadOptions, Result};

// The ground state's constants in cm⁻¹, from Huber and Herzberg, Constants of Diatomic Molecules.
const OMEGA_E: f64 = 2_169.813_58;
const OMEGA_E_X_E: f64 = 13.288_31;
const OMEGA_E_Y_E: f64 = 0.010_511;
const B_E: f64 = 1.931_280_87;
const ALPHA_E: f64 = 0.017_504_41;
const D_E: f64 = 6.121_47e-6;

/// A round figure from HITRAN for the band's intensity, in cm/molecule.
const BAND_STRENGTH: f64 = 1.0e-17;
/// Every line's half-widths in air and in CO, 0.06 cm⁻¹/atm, and then its exponent and its shift.
const WIDTHS: &str = ".06000.060";
const EXPONENT_AND_SHIFT: &str = "0.700.000000";
/// The share of ¹²C¹⁶O in natural CO, which HITRAN's intensities include.
const ABUNDANCE: f64 = 0.986_544;

/// kT/hc at 296 K in cm⁻¹, and c in cm/s.
const THERMAL_ENERGY: f64 = 205.73;
const LIGHT_SPEED: f64 = 29_979_245_800.0;

const HIGHEST_J: i32 = 60;

impl LineList {
    /// The 120 lines of CO's fundamental band, from 1855 to 2305 cm⁻¹, to try things on.
    ///
    /// It is an illustration, not data: the positions come from the molecule's constants, the
    /// intensities from a rigid rotor's line strengths, and every line has the same width.
    ///
    /// ```
    /// let list = voigt_gpu::linelist::LineList::illustration()?;
    /// assert_eq!((list.len(), list.molecules()), (120, vec!["CO".into()]));
    /// # Ok::<(), voigt_gpu::linelist::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there is no memory for it.
    pub fn illustration() -> Result<Self> {
        let contents = vec![("sample.par".into(), Self::illustration_records().into_bytes())];
        Files::open_in_memory(contents, &["sample.par".into()], &ReadOptions::default())?
            .load(|_| ControlFlow::Continue(()))
    }

    /// [`illustration`](Self::illustration) as the text of a HITRAN `.par` file. Each record has the word
    /// `ILLUSTRATION` in a field of quantum numbers that a diatomic molecule leaves blank.
    pub fn illustration_records() -> String {
        let lines = Vec::from_iter((-HIGHEST_J..=HIGHEST_J).filter(|&m| m != 0).map(Line::new));
        let scale = BAND_STRENGTH / lines.iter().map(Line::relative_strength).sum::<f64>();
        let partition = (0..=HIGHEST_J).map(|j| weight(j) * boltzmann(j)).sum();
        lines.iter().map(|line| line.record(scale * line.relative_strength(), partition)).collect()
    }
}

/// A line of v = 1 ← 0, by its two values of J.
struct Line {
    lower: i32,
    upper: i32,
}

impl Line {
    /// m is −J in the P branch, and J + 1 in the R branch.
    fn new(m: i32) -> Self {
        if m < 0 { Self { lower: -m, upper: -m - 1 } } else { Self { lower: m - 1, upper: m } }
    }

    fn centre(&self) -> f64 {
        energy(1, self.upper) - energy(0, self.lower)
    }

    /// The larger J is the Hönl–London factor.
    fn relative_strength(&self) -> f64 {
        self.centre() * f64::from(self.lower.max(self.upper)) * boltzmann(self.lower)
    }

    fn record(&self, strength: f64, partition: f64) -> String {
        let (centre, j, g_upper) = (self.centre(), self.lower, weight(self.upper));
        let net_share = ABUNDANCE * boltzmann(j) / partition * -(-centre / THERMAL_ENERGY).exp_m1();
        let einstein = strength * 8.0 * PI * LIGHT_SPEED * centre * centre / (g_upper * net_share);
        let branch = if self.upper < j { 'P' } else { 'R' };
        format!(
            " 51{centre:12.6}{}{}{WIDTHS}{:10.4}{EXPONENT_AND_SHIFT}{:>15}{:>15}{:>15}     \
             {branch}{j:3}      000000 0 0 0 0 0 0 {g_upper:7.1}{:7.1}\n",
            fortran_e(strength),
            fortran_e(einstein),
            energy(0, j) - energy(0, 0),
            1,
            0,
            "ILLUSTRATION",
            weight(j),
        )
    }
}

fn energy(v: i32, j: i32) -> f64 {
    let (v, rotation) = (f64::from(v) + 0.5, f64::from(j * (j + 1)));
    let vibration = v * (OMEGA_E - v * (OMEGA_E_X_E - v * OMEGA_E_Y_E));
    vibration + rotation * (B_E - ALPHA_E * v - D_E * rotation)
}

fn weight(j: i32) -> f64 {
    f64::from(2 * j + 1)
}

fn boltzmann(j: i32) -> f64 {
    ((energy(0, 0) - energy(0, j)) / THERMAL_ENERGY).exp()
}

/// Ten columns, with the signed exponent of two digits that other readers expect.
fn fortran_e(value: f64) -> String {
    let text = format!("{value:.3e}");
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let (sign, size) = exponent.strip_prefix('-').map_or(('+', exponent), |size| ('-', size));
    format!(" {digits}E{sign}{size:0>2}")
}
