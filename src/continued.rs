//! The Voigt profile continued to negative widths, as in scipy.
//!
//! Such a width means nothing, but an unbounded fit may step through one. NaN would end the fit
//! there, while Re w((x + iγ)/(σ√2)) / (σ√(2π)) goes on smoothly and leads it back.
//!
//! Where neither width is negative, these are the functions of the crate's root. Where σ and γ
//! differ in sign, the accuracy is that of [`w`] below the real axis.
//!
//! ```
//! let value = voigt_gpu::continued::voigt_profile(0.0, 1.0, -0.01);
//! assert!((value - 0.402_145_432_981_394_3).abs() < 1e-15);
//! ```

use std::f64::consts::FRAC_1_SQRT_2;

use num_complex::Complex64;

use crate::cpu::scalar::{self, w, w_derivative};
use crate::gradient::VoigtGradient;
use crate::scheme::{FRAC_1_SQRT_2PI, FRAC_1_SQRT_PI};

/// [`voigt_profile`](crate::voigt_profile) for widths of either sign.
#[must_use]
pub fn voigt_profile(x: f64, sigma: f64, gamma: f64) -> f64 {
    if is_mirrored(sigma, gamma) {
        -scalar::voigt_profile(x, sigma.abs(), gamma.abs())
    } else if sigma < 0.0 || gamma < 0.0 {
        w(position(x, sigma, gamma)).re * FRAC_1_SQRT_2PI / sigma
    } else {
        scalar::voigt_profile(x, sigma, gamma)
    }
}

/// [`voigt_gradient`](crate::voigt_gradient) for widths of either sign.
#[must_use]
pub fn voigt_gradient(x: f64, sigma: f64, gamma: f64) -> VoigtGradient<f64> {
    if is_mirrored(sigma, gamma) {
        let [value, dx, dsigma, dgamma] = scalar::voigt_gradient(x, sigma.abs(), gamma.abs()).0;
        VoigtGradient([-value, -dx, dsigma, dgamma])
    } else if sigma < 0.0 || gamma < 0.0 {
        let z = position(x, sigma, gamma);
        let (w, slope) = (w(z), w_derivative(z));
        VoigtGradient([
            w.re * FRAC_1_SQRT_2PI / sigma,
            slope.re * (0.5 * FRAC_1_SQRT_PI) / sigma / sigma,
            (w + z * slope).re * -FRAC_1_SQRT_2PI / sigma / sigma,
            slope.im * (-0.5 * FRAC_1_SQRT_PI) / sigma / sigma,
        ])
    } else {
        scalar::voigt_gradient(x, sigma, gamma)
    }
}

/// Whether V(x, σ, γ) = −V(x, −σ, −γ) leads to an ordinary profile.
fn is_mirrored(sigma: f64, gamma: f64) -> bool {
    sigma <= 0.0 && gamma <= 0.0 && sigma + gamma < 0.0
}

fn position(x: f64, sigma: f64, gamma: f64) -> Complex64 {
    Complex64::new(x / sigma, gamma / sigma) * FRAC_1_SQRT_2
}
