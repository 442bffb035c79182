//! The relatives of w(z): the error functions, Dawson's integral, the plasma dispersion function
//! and the Voigt half-width.
//!
//! Each is w in the upper half-plane, where it is bounded and known in each component, combined
//! with an exp(±z²) whose exponent is formed without rounding.

mod complex;
mod gaussian;
mod half_width;
pub mod points;
mod real;

use num_complex::Complex64;

pub use half_width::voigt_hwhm;

/// √π.
const SQRT_PI: f64 = 1.772_453_850_905_516;

/// An argument of the error functions: `f64` or [`Complex64`]. The result has the same type.
///
/// This trait is sealed.
#[expect(private_bounds, reason = "the private supertrait is the seal")]
pub trait Argument: Copy + Family {}

/// The methods take no `self`, so that they never compete with the inherent ones of `f64`.
trait Family: Sized {
    fn erf(z: Self) -> Self;
    fn erfc(z: Self) -> Self;
    fn erfcx(z: Self) -> Self;
    fn erfi(z: Self) -> Self;
    fn dawson(z: Self) -> Self;
}

macro_rules! argument {
    ($type:ty, $module:ident: $($function:ident),*) => {
        impl Argument for $type {}

        impl Family for $type {
            $(fn $function(z: Self) -> Self {
                $module::$function(z)
            })*
        }
    };
}

argument!(f64, real: erf, erfc, erfcx, erfi, dawson);
argument!(Complex64, complex: erf, erfc, erfcx, erfi, dawson);

/// The error function, erf z = (2/√π) ∫₀ᶻ exp(−t²) dt.
///
/// Like all of this family, it is within 1e-14 of the modulus of the true value, except beside a
/// complex zero other than the origin, and gives scipy's values at infinities and NaN.
///
/// ```
/// use voigt_gpu::{Complex64, erf};
///
/// assert!((erf(0.5_f64) - 0.520_499_877_813_046_5).abs() < 1e-15);
/// let expected = Complex64::new(1.316_151_281_697_947_7, 0.190_453_469_237_834_7);
/// assert!((erf(Complex64::new(1.0, 1.0)) - expected).norm() < 1e-14);
/// ```
#[must_use]
pub fn erf<A: Argument>(z: A) -> A {
    A::erf(z)
}

/// The complementary error function, erfc z = 1 − erf z, accurate where erf z is close to 1.
#[must_use]
pub fn erfc<A: Argument>(z: A) -> A {
    A::erfc(z)
}

/// The scaled complementary error function, erfcx z = exp(z²) erfc z = w(iz).
#[must_use]
pub fn erfcx<A: Argument>(z: A) -> A {
    A::erfcx(z)
}

/// The imaginary error function, erfi z = −i erf(iz).
#[must_use]
pub fn erfi<A: Argument>(z: A) -> A {
    A::erfi(z)
}

/// Dawson's integral, D(z) = exp(−z²) ∫₀ᶻ exp(t²) dt.
#[must_use]
pub fn dawson<A: Argument>(z: A) -> A {
    A::dawson(z)
}

/// The plasma dispersion function of Fried and Conte, Z(ζ) = i√π w(ζ), in the whole plane.
#[must_use]
pub fn plasma_dispersion(zeta: Complex64) -> Complex64 {
    // Written by components, since a product with i would turn an infinity into NaN.
    let w = complex::erfcx(Complex64::new(zeta.im, -zeta.re));
    Complex64::new(-SQRT_PI * w.im, SQRT_PI * w.re)
}
