//! The error functions of a complex argument.
//!
//! # Method
//!
//! For Re z ≥ 0, erfcx z = w(iz), erfc z = exp(−z²) w(iz) and erf z = 1 − erfc z; for Im z ≥ 0,
//! D(z) = (i√π/2) (exp(−z²) − w(z)). Reflection gives the other half-planes.
//!
//! The two differences cancel at the origin, and in one component along an axis. There the
//! function is instead integrated from the axis, by [`from_imaginary_axis`].
//!
//! # Special cases
//!
//! On either axis the functions are those of a real argument, and the other component is exact,
//! even beside an infinity or a NaN.

use std::f64::consts::FRAC_2_SQRT_PI;

use num_complex::Complex64;

use super::gaussian::{times_complex_gaussian, times_exp_square};
use super::{SQRT_PI, real};
use crate::w;

/// Half the width, at the origin, of the region that is integrated from the axis.
const NEAR_AXIS: f64 = 0.5;
/// The terms that the integral needs at that distance: the first one left out is below 1e-17 of it.
const TERMS: u32 = 24;

pub(super) fn erf(z: Complex64) -> Complex64 {
    if z.im == 0.0 {
        Complex64::new(real::erf(z.re), z.im)
    } else if z.re == 0.0 {
        Complex64::new(z.re, real::erfi(z.im))
    } else if is_near_imaginary_axis(z) {
        let scaled = FRAC_2_SQRT_PI * from_imaginary_axis(z);
        Complex64::new(times_exp_square(scaled.re, z.im), times_exp_square(scaled.im, z.im))
    } else if z.re < 0.0 {
        erfc(-z) - 1.0
    } else {
        1.0 - erfc(z)
    }
}

pub(super) fn erfc(z: Complex64) -> Complex64 {
    if z.re == 0.0 {
        Complex64::new(1.0, -real::erfi(z.im))
    } else if z.im == 0.0 {
        Complex64::new(real::erfc(z.re), -z.im)
    } else if z.re < 0.0 {
        2.0 - erfc(-z)
    } else {
        times_complex_gaussian(erfcx(z), z)
    }
}

pub(super) fn erfcx(z: Complex64) -> Complex64 {
    let iz = Complex64::new(-z.im, z.re);
    if z.im == 0.0 {
        Complex64::new(real::erfcx(z.re), -z.im)
    } else if z.re < 0.0 {
        times_complex_gaussian(2.0.into(), iz) - w(-iz)
    } else {
        w(iz)
    }
}

pub(super) fn erfi(z: Complex64) -> Complex64 {
    mirror(erf(mirror(z)))
}

pub(super) fn dawson(z: Complex64) -> Complex64 {
    const HALF_SQRT_PI: f64 = 0.5 * SQRT_PI;
    let (x, y) = (z.re, z.im);
    if y == 0.0 {
        Complex64::new(real::dawson(x), -y)
    } else if x == 0.0 {
        Complex64::new(x, times_exp_square(HALF_SQRT_PI * real::erf(y), y))
    } else if x.is_finite() && y.is_infinite() {
        // An infinity of unknown phase, as scipy writes it.
        Complex64::new(f64::NAN, y)
    } else if is_near_imaginary_axis(mirror(z)) {
        mirror(from_imaginary_axis(mirror(z))) * Complex64::new(y * y, -2.0 * x * y).exp()
    } else if y < 0.0 {
        -dawson(-z)
    } else {
        let difference = times_complex_gaussian(HALF_SQRT_PI.into(), z) - HALF_SQRT_PI * w(z);
        Complex64::new(-difference.im, difference.re)
    }
}

/// The reflection in the diagonal, which turns erf into erfi.
fn mirror(z: Complex64) -> Complex64 {
    Complex64::new(z.im, z.re)
}

/// Whether Re erf z, which is about x exp(y²), is small enough to cancel in 1 − erfc z.
fn is_near_imaginary_axis(z: Complex64) -> bool {
    z.re.abs() < NEAR_AXIS && z.re.abs() < NEAR_AXIS * (-z.im * z.im).exp()
}

/// (√π/2) exp(−y²) erf(x + iy) = i D(y) + ∫₀ˣ exp(−t² − 2iyt) dt, for small x and xy.
///
/// The integrand satisfies f′ = −2(t + iy) f, which gives the recurrence of its Taylor terms.
fn from_imaginary_axis(z: Complex64) -> Complex64 {
    let (x, y) = (z.re, z.im);
    let (linear, quadratic) = (Complex64::new(0.0, -2.0 * x * y), -2.0 * x * x);
    let (mut previous, mut term) = (Complex64::ZERO, Complex64::ONE);
    let mut mean = Complex64::ZERO;
    for n in 1..=TERMS {
        let reciprocal = f64::from(n).recip();
        mean += term * reciprocal;
        (previous, term) = (term, (linear * term + quadratic * previous) * reciprocal);
    }
    x * mean + Complex64::new(0.0, real::dawson(y))
}
