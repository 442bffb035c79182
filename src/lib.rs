//! The Faddeeva function w(z) and the Voigt line profile, on GPUs and SIMD CPUs.

mod error;
pub mod spectrum;

pub use error::{Error, Result};
pub use num_complex::{Complex, Complex32, Complex64};
