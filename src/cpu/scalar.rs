//! The functions of one point, in f64.

use num_complex::Complex64;

use super::kernel::{Gradient, Kernel, Voigt, W, WDerivative};
use super::lanes::One;
use crate::gradient::VoigtGradient;

/// The Faddeeva function, w(z) = exp(−z²)·erfc(−iz).
///
/// For Im z ≥ 0 each component has a relative error below 2·10⁻¹⁵, however small it is beside the
/// other. NaN, infinities, signed zeros and overflow give what scipy's `wofz` gives.
///
/// ```
/// use voigt_gpu::{Complex64, w};
///
/// let on_the_axis = w(Complex64::new(6.0, 0.0));
/// assert!((on_the_axis.re / (-36.0_f64).exp() - 1.0).abs() < 2e-15);
/// ```
pub fn w(z: Complex64) -> Complex64 {
    at_point(W, move || [z.re, z.im], |[re, im]| Complex64 { re, im })
}

/// The derivative w′(z) = 2i/√π − 2z·w(z), without that formula's cancellation at large z.
pub fn w_derivative(z: Complex64) -> Complex64 {
    at_point(WDerivative, move || [z.re, z.im], |[re, im]| Complex64 { re, im })
}

/// The Voigt profile of unit area, at a distance `x` from its centre.
///
/// As in scipy, `sigma` is the Gaussian's standard deviation and `gamma` the Lorentzian's half-width
/// at half maximum. Either may be zero; if both are, the result is infinite at `x` = 0 and zero
/// elsewhere. A negative width gives NaN.
///
/// ```
/// let lorentzian = voigt_gpu::voigt_profile(1.0, 0.0, 1.0);
/// assert!((lorentzian * std::f64::consts::TAU - 1.0).abs() < 2e-15);
/// ```
pub fn voigt_profile(x: f64, sigma: f64, gamma: f64) -> f64 {
    at_point(Voigt, || [x, sigma, gamma], |[value]| value)
}

/// [`voigt_profile`] with its partial derivatives in `x`, `sigma` and `gamma`.
pub fn voigt_gradient(x: f64, sigma: f64, gamma: f64) -> VoigtGradient<f64> {
    at_point(Gradient, || [x, sigma, gamma], VoigtGradient)
}

/// A kernel at one point, with the bits that it has in a batch.
///
/// The closures let two numbers travel in registers and three by reference. An array would be stored
/// as numbers and loaded as a vector, a stall that costs more than the function.
#[inline(always)]
fn at_point<R, const IN: usize, const OUT: usize>(
    kernel: impl Kernel<f64, IN, OUT>,
    arguments: impl FnOnce() -> [f64; IN],
    result: impl FnOnce([f64; OUT]) -> R,
) -> R {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if let Some(avx2) = fearless_simd::Level::new().as_avx2() {
        return fearless_simd::Simd::vectorize(
            avx2,
            #[inline(always)]
            move || result(in_one_lane::<true, IN, OUT>(kernel, arguments())),
        );
    }
    result(in_one_lane::<{ cfg!(target_arch = "aarch64") }, IN, OUT>(kernel, arguments()))
}

#[inline(always)]
fn in_one_lane<const FUSED: bool, const IN: usize, const OUT: usize>(
    kernel: impl Kernel<f64, IN, OUT>,
    arguments: [f64; IN],
) -> [f64; OUT] {
    let (results, ordinary) = kernel.ordinary(arguments.map(One::<FUSED>));
    if ordinary { results.map(|lane| lane.0) } else { kernel.special(arguments) }
}
