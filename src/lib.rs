//! The Faddeeva function w(z) and the Voigt line profile, on GPUs and SIMD CPUs.
//!
//! For Im z ≥ 0 each component of w is within 2·10⁻¹⁵ of its own value in `f64`, and 10⁻⁶ in `f32`.
//! That includes the real part near the real axis, which is the line profile and is tiny beside |w|.
//!
//! ```
//! use voigt_gpu::{Complex64, cpu, voigt_profile, w};
//!
//! let value = w(Complex64::new(3.0, 1e-4));
//! assert!((value.re - 1.312_662_566_033_25e-4).abs() < 1e-18);
//!
//! // σ is the Gaussian's standard deviation, γ the Lorentzian's half-width.
//! let (x, sigma, gamma) = ([-1.0, 0.0, 1.0], [1.0], [0.5]);
//! let mut profile = [0.0; 3];
//! cpu::voigt_grid(&x, &sigma, &gamma, &mut profile)?;
//! assert!((profile[1] - voigt_profile(0.0, 1.0, 0.5)).abs() < 1e-15);
//! # Ok::<(), voigt_gpu::Error>(())
//! ```
//!
//! | for | use | feature |
//! |---|---|---|
//! | one point | [`w`], [`voigt_profile`], [`voigt_gradient`], [`erf`] and its kin | |
//! | speed dependence and Dicke narrowing | [`hartmann_tran()`] | |
//! | fits that may step to a negative width | [`continued`] | |
//! | batches | [`cpu`], or the same methods of `Gpu` | `gpu` |
//! | sums of lines | [`spectrum`] | |
//! | HITRAN, HITEMP and ExoMol files | `linelist`, `absorption` | `linelist` |
//! | numbers with a unit, such as `25C` | [`units`] | |
//! | up to 1,000 digits | `w_digits` | `multiprecision` |
//! | Y. Wang's equations as printed | [`paper`] | |
//!
//! The default features are `gpu`, `linelist` and `cli`, which builds the `voigt` command and turns
//! on the rest. The kernels are thousands of times slower unoptimised, so for debug builds add:
//!
//! ```toml
//! [profile.dev.package.voigt-gpu]
//! opt-level = 2
//! debug-assertions = false
//! ```

#[cfg(feature = "linelist")]
pub mod absorption;
#[cfg(feature = "gpu")]
pub mod check;
pub mod continued;
pub mod cpu;
#[cfg(feature = "multiprecision")]
mod digits;
mod error;
mod family;
#[cfg(feature = "gpu")]
pub mod gpu;
mod gradient;
mod hartmann_tran;
#[cfg(feature = "linelist")]
pub mod linelist;
pub mod paper;
mod real;
mod scheme;
#[cfg(feature = "gpu")]
pub mod shaders;
pub mod spectrum;
#[cfg(feature = "table")]
pub mod table;
mod tasks;
pub mod units;
mod waiting;

pub use cpu::scalar::{voigt_gradient, voigt_profile, w, w_derivative};
#[cfg(feature = "multiprecision")]
pub use digits::w_digits;
pub use error::{Error, Result};
pub use family::{Argument, dawson, erf, erfc, erfcx, erfi, plasma_dispersion, points, voigt_hwhm};
#[cfg(feature = "gpu")]
pub use gpu::Gpu;
pub use gradient::VoigtGradient;
pub use hartmann_tran::{HartmannTran, beta_correction, hartmann_tran};
pub use num_complex::{Complex, Complex32, Complex64};
pub use real::Real;
