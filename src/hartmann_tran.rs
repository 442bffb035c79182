//! The Hartmann-Tran profile: its parameters, and its value at one point.

use num_complex::{Complex, Complex64};

use crate::real::Real;

/// A line's widths, shifts and rates, all in the unit of x.
///
/// A molecule that moves at u times the most probable speed has the half-width
/// `gamma + gamma2·(u² − 3/2)`, and likewise the shift.
///
/// | profile | zero |
/// |---|---|
/// | Voigt | all but `sigma`, `gamma` and `shift` |
/// | speed-dependent Voigt | `nu_vc`, `eta` |
/// | Rautian | `gamma2`, `shift2`, `eta` |
/// | modified Hartmann-Tran | `eta`; `nu_vc` is complex, and takes [`beta_correction`] |
///
/// The domain is that of finite numbers with σ ≥ 0 and 0 ≤ γ₂ ≤ 2γ/3, so that no molecule has a
/// negative width. With C₀ = γ + i·`shift` and C₂ = γ₂ + i·`shift2`, neither (1 − η)·C₂ nor
/// (1 − η)·(C₀ − 3C₂/2) + ν_vc may have a negative real part, which holds if 0 ≤ η ≤ 1 and Re ν_vc ≥ 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct HartmannTran<T = f64> {
    /// The standard deviation of the Doppler profile.
    pub sigma: T,
    /// The collisional half-width, averaged over the speeds: Γ₀.
    pub gamma: T,
    /// Its dependence on speed: Γ₂.
    pub gamma2: T,
    /// How far collisions move the line up: Δ₀.
    pub shift: T,
    /// Its dependence on speed: Δ₂.
    pub shift2: T,
    /// The rate of the collisions that change a molecule's velocity, and so narrow the line.
    pub nu_vc: Complex<T>,
    /// How far those are the collisions that broaden it. It is complex only in a mixture of gases.
    pub eta: Complex<T>,
}

/// The real numbers in a [`HartmannTran`].
pub(crate) const PARAMETERS: usize = 9;

impl<T: Real> HartmannTran<T> {
    /// The Voigt profile, as in `HartmannTran { gamma2: 0.01, ..HartmannTran::voigt(0.005, 0.07) }`.
    pub fn voigt(sigma: T, gamma: T) -> Self {
        Self { sigma, gamma, ..Self::default() }
    }

    #[inline]
    pub(crate) fn numbers(&self) -> [T; PARAMETERS] {
        let &Self { sigma, gamma, gamma2, shift, shift2, nu_vc, eta } = self;
        [sigma, gamma, gamma2, shift, shift2, nu_vc.re, nu_vc.im, eta.re, eta.im]
    }
}

/// The complex Hartmann-Tran profile I, at a distance `x` from the unshifted centre.
///
/// Re I is the absorption, of unit area, within 10⁻¹² of its own value. Im I is the dispersion, which
/// tends to 1/(πx); with first-order line mixing the absorption is Re I + Y·Im I. Outside the
/// [domain](HartmannTran) both are NaN.
///
/// ```
/// use voigt_gpu::{HartmannTran, hartmann_tran, voigt_profile};
///
/// let voigt = HartmannTran::voigt(0.005, 0.07);
/// let peak = hartmann_tran(0.0, &voigt).re;
/// assert!((peak / voigt_profile(0.0, 0.005, 0.07) - 1.0).abs() < 1e-12);
/// // Speed dependence narrows a line.
/// assert!(hartmann_tran(0.0, &HartmannTran { gamma2: 0.008, ..voigt }).re > 1.01 * peak);
/// ```
pub fn hartmann_tran(x: f64, profile: &HartmannTran) -> Complex64 {
    crate::cpu::hartmann_tran::at_point(x, profile)
}

/// The factor β by which the modified Hartmann-Tran profile multiplies the real part of `nu_vc`, so
/// that hard collisions imitate real ones (P. Wcisło and others, 2025).
///
/// `mass_ratio` is the perturber's mass over the absorber's; from 5 up, β is 1. A negative argument
/// gives NaN.
pub fn beta_correction(sigma: f64, nu_vc: f64, mass_ratio: f64) -> f64 {
    if !(sigma >= 0.0 && nu_vc >= 0.0 && mass_ratio >= 0.0) {
        return f64::NAN;
    } else if mass_ratio >= 5.0 || nu_vc == 0.0 {
        return 1.0;
    }
    let cubic = |terms: [f64; 4]| terms.iter().rev().fold(0.0, |sum, term| sum * mass_ratio + term);
    let slope = cubic([1.9595, -0.1258, 0.0056, 0.0050]);
    let offset = cubic([-0.0546, 0.0672, -0.0125, 0.0003]);
    let swing = 0.0534 + 0.1585 * (-0.4510 * mass_ratio).exp();
    let rate = nu_vc / (sigma.abs() * 4.0_f64.ln().sqrt());
    1.0 - swing * (1.0 - (slope * rate.log10() + offset).tanh())
}
