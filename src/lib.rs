//! The Faddeeva function w(z) and the Voigt line profile, on GPUs and SIMD CPUs.

#[cfg(feature = "linelist")]
pub mod absorption;
pub mod cpu;
#[cfg(feature = "multiprecision")]
mod digits;
mod error;
mod family;
#[cfg(feature = "gpu")]
pub mod gpu;
mod gradient;
#[cfg(feature = "linelist")]
pub mod linelist;
pub mod paper;
mod real;
mod scheme;
pub mod spectrum;

pub use cpu::scalar::{voigt_gradient, voigt_profile, w, w_derivative};
#[cfg(feature = "multiprecision")]
pub use digits::w_digits;
pub use error::{Error, Result};
pub use family::{Argument, dawson, erf, erfc, erfcx, erfi, plasma_dispersion, points, voigt_hwhm};
#[cfg(feature = "gpu")]
pub use gpu::Gpu;
pub use gradient::VoigtGradient;
pub use num_complex::{Complex, Complex32, Complex64};
pub use real::Real;
