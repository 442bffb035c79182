//! The equations of Y. Wang, *On the very accurate evaluation of the Voigt/complex error function
//! with small imaginary argument*, as printed and at any precision.
//!
//! This module is for reading beside the paper and for reproducing its tables, on its domain
//! 1e-100 ≤ y ≤ 0.1. For results, the functions at the crate's root are faster and more accurate.
//!
//! ```
//! use voigt_gpu::paper::{Scheme, table_3};
//!
//! let y = 1e-4;
//! let w = Scheme::equation_27(y, table_3(y)?)?.w(&3.0);
//! assert!((w.re / 1.312662566e-4 - 1.0).abs() < 1e-9);
//! # Ok::<(), voigt_gpu::Error>(())
//! ```

#[cfg(feature = "multiprecision")]
mod big_float;
#[cfg(feature = "multiprecision")]
pub(crate) mod decimal;
pub(crate) mod float;
pub(crate) mod fractions;
mod polynomials;
mod schemes;
pub(crate) mod series;
mod tables;

#[cfg(feature = "multiprecision")]
pub use big_float::BigFloat;
pub use float::Float;
pub use schemes::{Scheme, w};
pub use tables::{Parameters, table_1, table_2, table_3};
