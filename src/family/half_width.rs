//! The half-width of the Voigt profile.
//!
//! # Method
//!
//! Newton's iteration on Re w(x + iy) = ½ Re w(iy), from the estimate of Olivero and Longbothum
//! (1977). The profile's logarithmic slope at half height lies between 1 and 2 ln 2, so the root
//! is as accurate as w.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, SQRT_2};

use num_complex::Complex64;

use crate::{w, w_derivative};

/// The half-width is γ (1 + 3σ²/2γ² + …), which rounds to γ when γ/σ is larger than this.
const LORENTZIAN: f64 = 1e9;
/// The estimate is within 3e-4, and each step squares the error.
const NEWTON_STEPS: usize = 3;

/// The half-width at half maximum of [`voigt_profile`](crate::voigt_profile), within 1e-14.
///
/// `sigma` is the Gaussian's standard deviation and `gamma` the Lorentzian's half-width. A negative
/// width gives NaN.
///
/// ```
/// use voigt_gpu::{voigt_hwhm, voigt_profile};
///
/// let ratio = voigt_profile(voigt_hwhm(1.0, 0.5), 1.0, 0.5) / voigt_profile(0.0, 1.0, 0.5);
/// assert!((ratio - 0.5).abs() < 1e-14);
/// ```
#[must_use]
pub fn voigt_hwhm(sigma: f64, gamma: f64) -> f64 {
    if !(sigma >= 0.0 && gamma >= 0.0) {
        return f64::NAN;
    }
    if gamma >= LORENTZIAN * sigma {
        return gamma;
    }
    let y = gamma / sigma * FRAC_1_SQRT_2;
    let half_height = 0.5 * w(Complex64::new(0.0, y)).re;
    let mut x = 0.5346 * y + (0.2166 * y * y + LN_2).sqrt();
    for _ in 0..NEWTON_STEPS {
        let z = Complex64::new(x, y);
        x -= (w(z).re - half_height) / w_derivative(z).re;
    }
    sigma * (SQRT_2 * x)
}
