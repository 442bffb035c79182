//! The Faddeeva function w(z) and the Voigt line profile, on GPUs and SIMD CPUs.

mod error;
#[cfg(feature = "gpu")]
pub mod gpu;
pub mod spectrum;

pub use error::{Error, Result};
#[cfg(feature = "gpu")]
pub use gpu::Gpu;
pub use num_complex::{Complex, Complex32, Complex64};
