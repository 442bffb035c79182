//! Functions of one point. They cannot fail, and any thread may call them.
//!
//! sigma is the Gaussian's standard deviation, and gamma the Lorentzian's half-width at half
//! maximum. A negative width gives NaN.

use voigt_gpu::{self as library, Complex64};

/// The Voigt profile and its partial derivatives.
#[repr(C)]
pub struct Gradient<T> {
    value: T,
    dx: T,
    dsigma: T,
    dgamma: T,
}

/// The Faddeeva function, w(z) = exp(-z^2) erfc(-iz).
#[unsafe(no_mangle)]
pub extern "C" fn voigt_gpu_w(z: Complex64) -> Complex64 {
    library::w(z)
}

/// The derivative of w.
#[unsafe(no_mangle)]
pub extern "C" fn voigt_gpu_w_derivative(z: Complex64) -> Complex64 {
    library::w_derivative(z)
}

/// The plasma dispersion function, i sqrt(pi) w(z).
#[unsafe(no_mangle)]
pub extern "C" fn voigt_gpu_plasma_dispersion(z: Complex64) -> Complex64 {
    library::plasma_dispersion(z)
}

/// The Voigt profile of unit area, at a distance x from its centre.
#[unsafe(no_mangle)]
pub extern "C" fn voigt_gpu_profile(x: f64, sigma: f64, gamma: f64) -> f64 {
    library::voigt_profile(x, sigma, gamma)
}

/// The profile with its derivatives in x, sigma and gamma.
#[unsafe(no_mangle)]
pub extern "C" fn voigt_gpu_profile_gradient(x: f64, sigma: f64, gamma: f64) -> Gradient<f64> {
    let [value, dx, dsigma, dgamma] = library::voigt_gradient(x, sigma, gamma).into();
    Gradient { value, dx, dsigma, dgamma }
}

/// The profile's half-width at half maximum.
#[unsafe(no_mangle)]
pub extern "C" fn voigt_gpu_hwhm(sigma: f64, gamma: f64) -> f64 {
    library::voigt_hwhm(sigma, gamma)
}

/// The error function.
#[unsafe(no_mangle)]
pub extern "C" fn voigt_gpu_erf(x: f64) -> f64 {
    library::erf(x)
}

/// The same of a complex argument.
#[unsafe(no_mangle)]
pub extern "C" fn voigt_gpu_cerf(z: Complex64) -> Complex64 {
    library::erf(z)
}

/// 1 - erf(x).
#[unsafe(no_mangle)]
pub extern "C" fn voigt_gpu_erfc(x: f64) -> f64 {
    library::erfc(x)
}

/// The same of a complex argument.
#[unsafe(no_mangle)]
pub extern "C" fn voigt_gpu_cerfc(z: Complex64) -> Complex64 {
    library::erfc(z)
}

/// exp(x^2) erfc(x).
#[unsafe(no_mangle)]
pub extern "C" fn voigt_gpu_erfcx(x: f64) -> f64 {
    library::erfcx(x)
}

/// The same of a complex argument.
#[unsafe(no_mangle)]
pub extern "C" fn voigt_gpu_cerfcx(z: Complex64) -> Complex64 {
    library::erfcx(z)
}

/// -i erf(ix).
#[unsafe(no_mangle)]
pub extern "C" fn voigt_gpu_erfi(x: f64) -> f64 {
    library::erfi(x)
}

/// The same of a complex argument.
#[unsafe(no_mangle)]
pub extern "C" fn voigt_gpu_cerfi(z: Complex64) -> Complex64 {
    library::erfi(z)
}

/// Dawson's integral, sqrt(pi)/2 exp(-x^2) erfi(x).
#[unsafe(no_mangle)]
pub extern "C" fn voigt_gpu_dawson(x: f64) -> f64 {
    library::dawson(x)
}

/// The same of a complex argument.
#[unsafe(no_mangle)]
pub extern "C" fn voigt_gpu_cdawson(z: Complex64) -> Complex64 {
    library::dawson(z)
}
