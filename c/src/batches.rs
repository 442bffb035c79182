//! Batches, in double precision or, with _f32, in single. A large one uses every core, or as many
//! as RAYON_NUM_THREADS says. The output must not overlap an input.

use std::ffi::c_int;

use voigt_gpu::{Complex32, Complex64, VoigtGradient, cpu, spectrum};

use crate::device::Device;
use crate::pointers::{input, object, output};
use crate::status::report;

/// Calls the library's function of this name on a device. Each array is given with its length.
macro_rules! batch {
    ($device:ident.$function:ident($($input:ident[$len:expr]),*) -> $out:ident[$count:expr]) => {
        // SAFETY: the caller's promise.
        report(|| unsafe {
            let device = object("device", $device)?;
            $(let $input = input(stringify!($input), $input, $len)?;)*
            let out = output("out", $out, $count, &[$($input),*])?;
            Ok(match &device.inner {
                spectrum::Device::Gpu(gpu) => gpu.$function($($input,)* out),
                _ => cpu::$function($($input,)* out),
            }?)
        })
    };
}

/// out[k] = w(x[k] + i y[k]).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn voigt_gpu_w_points(
    device: *const Device,
    n: usize,
    x: *const f64,
    y: *const f64,
    out: *mut Complex64,
) -> c_int {
    batch!(device.w_points(x[n], y[n]) -> out[n])
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn voigt_gpu_w_points_f32(
    device: *const Device,
    n: usize,
    x: *const f32,
    y: *const f32,
    out: *mut Complex32,
) -> c_int {
    batch!(device.w_points(x[n], y[n]) -> out[n])
}

/// out[j * n + k] = w(x[k] + i y[j]), for j below rows.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn voigt_gpu_w_grid(
    device: *const Device,
    n: usize,
    x: *const f64,
    rows: usize,
    y: *const f64,
    out: *mut Complex64,
) -> c_int {
    batch!(device.w_grid(x[n], y[rows]) -> out[n.saturating_mul(rows)])
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn voigt_gpu_w_grid_f32(
    device: *const Device,
    n: usize,
    x: *const f32,
    rows: usize,
    y: *const f32,
    out: *mut Complex32,
) -> c_int {
    batch!(device.w_grid(x[n], y[rows]) -> out[n.saturating_mul(rows)])
}

/// out[k] = w'(x[k] + i y[k]).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn voigt_gpu_w_derivative_points(
    device: *const Device,
    n: usize,
    x: *const f64,
    y: *const f64,
    out: *mut Complex64,
) -> c_int {
    batch!(device.w_derivative_points(x[n], y[n]) -> out[n])
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn voigt_gpu_w_derivative_points_f32(
    device: *const Device,
    n: usize,
    x: *const f32,
    y: *const f32,
    out: *mut Complex32,
) -> c_int {
    batch!(device.w_derivative_points(x[n], y[n]) -> out[n])
}

/// out[k] is the profile at x[k], for sigma[k] and gamma[k].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn voigt_gpu_profile_points(
    device: *const Device,
    n: usize,
    x: *const f64,
    sigma: *const f64,
    gamma: *const f64,
    out: *mut f64,
) -> c_int {
    batch!(device.voigt_points(x[n], sigma[n], gamma[n]) -> out[n])
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn voigt_gpu_profile_points_f32(
    device: *const Device,
    n: usize,
    x: *const f32,
    sigma: *const f32,
    gamma: *const f32,
    out: *mut f32,
) -> c_int {
    batch!(device.voigt_points(x[n], sigma[n], gamma[n]) -> out[n])
}

/// out[j * n + k] is the profile at x[k], for sigma[j] and gamma[j].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn voigt_gpu_profile_grid(
    device: *const Device,
    n: usize,
    x: *const f64,
    rows: usize,
    sigma: *const f64,
    gamma: *const f64,
    out: *mut f64,
) -> c_int {
    batch!(device.voigt_grid(x[n], sigma[rows], gamma[rows]) -> out[n.saturating_mul(rows)])
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn voigt_gpu_profile_grid_f32(
    device: *const Device,
    n: usize,
    x: *const f32,
    rows: usize,
    sigma: *const f32,
    gamma: *const f32,
    out: *mut f32,
) -> c_int {
    batch!(device.voigt_grid(x[n], sigma[rows], gamma[rows]) -> out[n.saturating_mul(rows)])
}

/// As voigt_gpu_profile_points, with the derivatives.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn voigt_gpu_gradient_points(
    device: *const Device,
    n: usize,
    x: *const f64,
    sigma: *const f64,
    gamma: *const f64,
    out: *mut VoigtGradient<f64>,
) -> c_int {
    batch!(device.voigt_gradient_points(x[n], sigma[n], gamma[n]) -> out[n])
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn voigt_gpu_gradient_points_f32(
    device: *const Device,
    n: usize,
    x: *const f32,
    sigma: *const f32,
    gamma: *const f32,
    out: *mut VoigtGradient<f32>,
) -> c_int {
    batch!(device.voigt_gradient_points(x[n], sigma[n], gamma[n]) -> out[n])
}

/// As voigt_gpu_profile_grid, with the derivatives.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn voigt_gpu_gradient_grid(
    device: *const Device,
    n: usize,
    x: *const f64,
    rows: usize,
    sigma: *const f64,
    gamma: *const f64,
    out: *mut VoigtGradient<f64>,
) -> c_int {
    batch!(device.voigt_gradient_grid(x[n], sigma[rows], gamma[rows]) -> out[n.saturating_mul(rows)])
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn voigt_gpu_gradient_grid_f32(
    device: *const Device,
    n: usize,
    x: *const f32,
    rows: usize,
    sigma: *const f32,
    gamma: *const f32,
    out: *mut VoigtGradient<f32>,
) -> c_int {
    batch!(device.voigt_gradient_grid(x[n], sigma[rows], gamma[rows]) -> out[n.saturating_mul(rows)])
}
