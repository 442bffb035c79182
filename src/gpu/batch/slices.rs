//! The batched functions on slices.

use bytemuck::cast_slice_mut;
use num_complex::Complex;

use super::kernels::Function;
use crate::error::{Result, check_length, check_points, check_profiles};
use crate::gpu::device::Gpu;
use crate::waiting::block_on;
use crate::{Real, VoigtGradient};

/// # Batches
///
/// Each has the signature and the accuracy of its namesake in [`cpu`](crate::cpu), takes slices of
/// any length, and blocks until `out` is filled. A pipeline is compiled when it is first needed.
///
/// All can fail with [`LengthMismatch`](crate::Error::LengthMismatch) or
/// [`F64Unsupported`](crate::Error::F64Unsupported), and then write nothing; or with
/// [`OutOfMemory`](crate::Error::OutOfMemory), [`DeviceLost`](crate::Error::DeviceLost) or
/// [`Driver`](crate::Error::Driver), and then `out` may be partly written.
impl Gpu {
    /// `out[i]` = w(`x[i]` + i·`y[i]`); see [`w`](crate::w).
    pub fn w_points<T: Real>(&self, x: &[T], y: &[T], out: &mut [Complex<T>]) -> Result<()> {
        block_on(self.w_points_async(x, y, out))
    }

    /// `out[j * x.len() + i]` = w(`x[i]` + i·`y[j]`); see [`w`](crate::w).
    pub fn w_grid<T: Real>(&self, x: &[T], y: &[T], out: &mut [Complex<T>]) -> Result<()> {
        block_on(self.w_grid_async(x, y, out))
    }

    /// `out[i]` = w′(`x[i]` + i·`y[i]`); see [`w_derivative`](crate::w_derivative).
    pub fn w_derivative_points<T: Real>(
        &self,
        x: &[T],
        y: &[T],
        out: &mut [Complex<T>],
    ) -> Result<()> {
        block_on(self.w_derivative_points_async(x, y, out))
    }

    /// `out[i]` = V(`x[i]`, `sigma[i]`, `gamma[i]`); see [`voigt_profile`](crate::voigt_profile).
    pub fn voigt_points<T: Real>(
        &self,
        x: &[T],
        sigma: &[T],
        gamma: &[T],
        out: &mut [T],
    ) -> Result<()> {
        block_on(self.voigt_points_async(x, sigma, gamma, out))
    }

    /// `out[j * x.len() + i]` = V(`x[i]`, `sigma[j]`, `gamma[j]`); see
    /// [`voigt_profile`](crate::voigt_profile).
    pub fn voigt_grid<T: Real>(
        &self,
        x: &[T],
        sigma: &[T],
        gamma: &[T],
        out: &mut [T],
    ) -> Result<()> {
        block_on(self.voigt_grid_async(x, sigma, gamma, out))
    }

    /// [`Self::voigt_points`] with the partial derivatives; see
    /// [`voigt_gradient`](crate::voigt_gradient).
    pub fn voigt_gradient_points<T: Real>(
        &self,
        x: &[T],
        sigma: &[T],
        gamma: &[T],
        out: &mut [VoigtGradient<T>],
    ) -> Result<()> {
        block_on(self.voigt_gradient_points_async(x, sigma, gamma, out))
    }

    /// [`Self::voigt_grid`] with the partial derivatives; see
    /// [`voigt_gradient`](crate::voigt_gradient).
    pub fn voigt_gradient_grid<T: Real>(
        &self,
        x: &[T],
        sigma: &[T],
        gamma: &[T],
        out: &mut [VoigtGradient<T>],
    ) -> Result<()> {
        block_on(self.voigt_gradient_grid_async(x, sigma, gamma, out))
    }
}

/// # Batches [in a browser](crate::gpu#in-a-browser)
impl Gpu {
    /// [`Self::w_points`], awaited.
    pub async fn w_points_async<T: Real>(
        &self,
        x: &[T],
        y: &[T],
        out: &mut [Complex<T>],
    ) -> Result<()> {
        check_points(x, &[("y", y)], out.len())?;
        self.points(Function::W, &[x, y], cast_slice_mut(out)).await
    }

    /// [`Self::w_grid`], awaited.
    pub async fn w_grid_async<T: Real>(
        &self,
        x: &[T],
        y: &[T],
        out: &mut [Complex<T>],
    ) -> Result<()> {
        check_length("out", out.len(), x.len().saturating_mul(y.len()))?;
        self.grid(Function::W, x, &[y], cast_slice_mut(out)).await
    }

    /// [`Self::w_derivative_points`], awaited.
    pub async fn w_derivative_points_async<T: Real>(
        &self,
        x: &[T],
        y: &[T],
        out: &mut [Complex<T>],
    ) -> Result<()> {
        check_points(x, &[("y", y)], out.len())?;
        self.points(Function::WDerivative, &[x, y], cast_slice_mut(out)).await
    }

    /// [`Self::voigt_points`], awaited.
    pub async fn voigt_points_async<T: Real>(
        &self,
        x: &[T],
        sigma: &[T],
        gamma: &[T],
        out: &mut [T],
    ) -> Result<()> {
        check_points(x, &[("sigma", sigma), ("gamma", gamma)], out.len())?;
        self.points(Function::Profile, &[x, sigma, gamma], out).await
    }

    /// [`Self::voigt_grid`], awaited.
    pub async fn voigt_grid_async<T: Real>(
        &self,
        x: &[T],
        sigma: &[T],
        gamma: &[T],
        out: &mut [T],
    ) -> Result<()> {
        check_profiles(x.len(), sigma, gamma, out.len())?;
        self.grid(Function::Profile, x, &[sigma, gamma], out).await
    }

    /// [`Self::voigt_gradient_points`], awaited.
    pub async fn voigt_gradient_points_async<T: Real>(
        &self,
        x: &[T],
        sigma: &[T],
        gamma: &[T],
        out: &mut [VoigtGradient<T>],
    ) -> Result<()> {
        check_points(x, &[("sigma", sigma), ("gamma", gamma)], out.len())?;
        self.points(Function::Gradient, &[x, sigma, gamma], cast_slice_mut(out)).await
    }

    /// [`Self::voigt_gradient_grid`], awaited.
    pub async fn voigt_gradient_grid_async<T: Real>(
        &self,
        x: &[T],
        sigma: &[T],
        gamma: &[T],
        out: &mut [VoigtGradient<T>],
    ) -> Result<()> {
        check_profiles(x.len(), sigma, gamma, out.len())?;
        self.grid(Function::Gradient, x, &[sigma, gamma], cast_slice_mut(out)).await
    }
}
