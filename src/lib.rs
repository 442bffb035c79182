//! The Faddeeva function w(z) and the Voigt line profile, on GPUs and SIMD CPUs.

#[cfg(feature = "multiprecision")]
mod digits;
mod error;
#[cfg(feature = "gpu")]
pub mod gpu;
pub mod paper;
pub mod spectrum;

#[cfg(feature = "multiprecision")]
pub use digits::w_digits;
pub use error::{Error, Result};
#[cfg(feature = "gpu")]
pub use gpu::Gpu;
pub use num_complex::{Complex, Complex32, Complex64};
