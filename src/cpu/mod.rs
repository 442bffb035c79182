//! Batches on the CPU, in `f32` or `f64`.
//!
//! The widest SIMD instructions of the machine are chosen at run time, and large batches are spread
//! over rayon's current pool. A point's result does not depend on its place in the batch, its
//! neighbours or the number of threads.
//!
//! The `_points` functions take every argument afresh for each point. The `_grid` functions pair
//! every `x` with every row: `out[j * x.len() + i]` belongs to `x[i]` and row `j`. All of them fail
//! only with [`Error::LengthMismatch`](crate::Error::LengthMismatch), and then write nothing.
//!
//! ```
//! use voigt_gpu::{Complex32, cpu};
//!
//! let (x, y) = ([0.0, 1.0, 2.0], [1e-4, 0.5]);
//! let mut out = [Complex32::ZERO; 6];
//! cpu::w_grid(&x, &y, &mut out)?;
//! assert!((out[3].re - 0.615_690_3).abs() < 1e-6);
//! # Ok::<(), voigt_gpu::Error>(())
//! ```

pub(crate) mod axes;
mod batch;
mod columns;
pub(crate) mod complex;
pub(crate) mod elementary;
pub(crate) mod faddeeva;
mod fraction;
pub(crate) mod hartmann_tran;
mod kernel;
pub(crate) mod lanes;
#[cfg(test)]
mod level_tests;
mod pieces;
mod regions;
mod remainder;
pub(crate) mod scalar;
pub(crate) mod series;
mod sorter;
mod special;
mod strip;
mod sweep;
pub(crate) mod voigt;

use fearless_simd::Level;
use num_complex::Complex;

use crate::error::{Result, check_length, check_points, check_profiles};
use crate::gradient::VoigtGradient;
use crate::hartmann_tran::HartmannTran;
use crate::real::Real;
use batch::Batch;

/// `out[i]` = w(`x[i]` + i·`y[i]`); see [`w`](crate::w).
pub fn w_points<T: Real>(x: &[T], y: &[T], out: &mut [Complex<T>]) -> Result<()> {
    check_points(x, &[("y", y)], out.len())?;
    Batch::WPoints.run(Level::new(), [x, y, &[]], out);
    Ok(())
}

/// `out[j * x.len() + i]` = w(`x[i]` + i·`y[j]`); see [`w`](crate::w).
pub fn w_grid<T: Real>(x: &[T], y: &[T], out: &mut [Complex<T>]) -> Result<()> {
    check_length("out", out.len(), x.len().saturating_mul(y.len()))?;
    Batch::WGrid.run(Level::new(), [x, y, &[]], out);
    Ok(())
}

/// `out[i]` = w′(`x[i]` + i·`y[i]`); see [`w_derivative`](crate::w_derivative).
pub fn w_derivative_points<T: Real>(x: &[T], y: &[T], out: &mut [Complex<T>]) -> Result<()> {
    check_points(x, &[("y", y)], out.len())?;
    Batch::WDerivativePoints.run(Level::new(), [x, y, &[]], out);
    Ok(())
}

/// `out[i]` = V(`x[i]`, `sigma[i]`, `gamma[i]`); see [`voigt_profile`](crate::voigt_profile).
pub fn voigt_points<T: Real>(x: &[T], sigma: &[T], gamma: &[T], out: &mut [T]) -> Result<()> {
    check_points(x, &[("sigma", sigma), ("gamma", gamma)], out.len())?;
    Batch::VoigtPoints.run(Level::new(), [x, sigma, gamma], out);
    Ok(())
}

/// `out[j * x.len() + i]` = V(`x[i]`, `sigma[j]`, `gamma[j]`); see
/// [`voigt_profile`](crate::voigt_profile).
pub fn voigt_grid<T: Real>(x: &[T], sigma: &[T], gamma: &[T], out: &mut [T]) -> Result<()> {
    check_profiles(x.len(), sigma, gamma, out.len())?;
    Batch::VoigtGrid.run(Level::new(), [x, sigma, gamma], out);
    Ok(())
}

/// [`voigt_points`] with the partial derivatives; see [`voigt_gradient`](crate::voigt_gradient).
pub fn voigt_gradient_points<T: Real>(
    x: &[T],
    sigma: &[T],
    gamma: &[T],
    out: &mut [VoigtGradient<T>],
) -> Result<()> {
    check_points(x, &[("sigma", sigma), ("gamma", gamma)], out.len())?;
    Batch::GradientPoints.run(Level::new(), [x, sigma, gamma], out);
    Ok(())
}

/// [`voigt_grid`] with the partial derivatives; see [`voigt_gradient`](crate::voigt_gradient).
pub fn voigt_gradient_grid<T: Real>(
    x: &[T],
    sigma: &[T],
    gamma: &[T],
    out: &mut [VoigtGradient<T>],
) -> Result<()> {
    check_profiles(x.len(), sigma, gamma, out.len())?;
    Batch::GradientGrid.run(Level::new(), [x, sigma, gamma], out);
    Ok(())
}

/// `out[i]` is `profiles[i]` at `x[i]`; see [`hartmann_tran`](crate::hartmann_tran()). The arithmetic
/// is `f64` for either type.
pub fn hartmann_tran_points<T: Real>(
    x: &[T],
    profiles: &[HartmannTran<T>],
    out: &mut [Complex<T>],
) -> Result<()> {
    check_length("profiles", profiles.len(), x.len())?;
    check_length("out", out.len(), x.len())?;
    hartmann_tran::in_runs(x, profiles, 1, out);
    Ok(())
}

/// `out[j * x.len() + i]` is `profiles[j]` at `x[i]`; see [`hartmann_tran_points`].
pub fn hartmann_tran_grid<T: Real>(
    x: &[T],
    profiles: &[HartmannTran<T>],
    out: &mut [Complex<T>],
) -> Result<()> {
    check_length("out", out.len(), x.len().saturating_mul(profiles.len()))?;
    hartmann_tran::in_runs(x, profiles, x.len(), out);
    Ok(())
}
