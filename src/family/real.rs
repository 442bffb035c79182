//! The error functions of a real argument.
//!
//! # Method
//!
//! erfcx is w on the imaginary axis, and Dawson's integral is Im w on the real axis; the others
//! are these times exp(±x²). Near zero, where 1 − erfc x would cancel, erf and erfi share one
//! Maclaurin series.

use std::f64::consts::FRAC_2_SQRT_PI;

use num_complex::Complex64;

use super::SQRT_PI;
use super::gaussian::{times_exp_square, times_gaussian, twice_exp_square_less};
use crate::cpu::axes;
use crate::scheme::IMAGINARY_CORE;
use crate::w;

/// The series serves for |x| below this.
const SERIES_EDGE: f64 = 1.0;
/// Above this, erfc x is smaller than erf x, so that 1 − erf x would lose digits.
const ERF_IS_HALF: f64 = 0.477;
/// Above this, erf x rounds to 1.
const ERF_IS_ONE: f64 = 6.0;
/// Above this, erfi x overflows.
const ERFI_IS_INFINITE: f64 = 27.0;
/// Below this, D(x) rounds to x.
const DAWSON_IS_LINEAR: f64 = 1e-9;

/// 2 / (√π n! (2n + 1)). The first one left out is 5e-18.
const SERIES: [f64; 18] = {
    let mut coefficients = [0.0; 18];
    let (mut n, mut factorial) = (0, 1.0);
    while n < coefficients.len() {
        coefficients[n] = FRAC_2_SQRT_PI / (factorial * (2 * n + 1) as f64);
        n += 1;
        factorial *= n as f64;
    }
    coefficients
};

/// erfi(x) / x at t = x², and erf(x) / x at t = −x².
fn series(t: f64) -> f64 {
    SERIES.iter().rfold(0.0, |sum, coefficient| sum * t + coefficient)
}

pub(super) fn erf(x: f64) -> f64 {
    erf_from(x, || on_imaginary_axis(x))
}

pub(super) fn erfc(x: f64) -> f64 {
    erfc_from(x, || on_imaginary_axis(x))
}

pub(super) fn erfcx(x: f64) -> f64 {
    erfcx_from(x, || on_imaginary_axis(x))
}

pub(super) fn erfi(x: f64) -> f64 {
    erfi_from(x, || on_real_axis(x))
}

pub(super) fn dawson(x: f64) -> f64 {
    dawson_from(x, || on_real_axis(x))
}

/// erfcx |x|, or erfcx x itself where a small negative x needs no reflection.
#[inline]
pub(super) fn on_imaginary_axis(x: f64) -> f64 {
    axes::erfcx(if x < -IMAGINARY_CORE { -x } else { x })
}

fn on_real_axis(x: f64) -> f64 {
    w(Complex64::new(x.abs(), 0.0)).im
}

// A batch evaluates w beforehand, in SIMD lanes, so the rest take it from their caller: the first
// three from the imaginary axis, the last two from the real one.

pub(super) fn erf_from(x: f64, w: impl FnOnce() -> f64) -> f64 {
    match x.abs() {
        ..SERIES_EDGE => x * series(-x * x),
        ERF_IS_ONE.. => x.signum(),
        _ => (1.0 - times_gaussian(w(), x)).copysign(x),
    }
}

pub(super) fn erfc_from(x: f64, w: impl FnOnce() -> f64) -> f64 {
    if x < ERF_IS_HALF { 1.0 - erf_from(x, w) } else { times_gaussian(w(), x) }
}

pub(super) fn erfcx_from(x: f64, w: impl FnOnce() -> f64) -> f64 {
    if x < -IMAGINARY_CORE { twice_exp_square_less(w(), x) } else { w() }
}

pub(super) fn erfi_from(x: f64, w: impl FnOnce() -> f64) -> f64 {
    match x.abs() {
        ..SERIES_EDGE => x * series(x * x),
        ERFI_IS_INFINITE.. => f64::INFINITY.copysign(x),
        _ => times_exp_square(w(), x).copysign(x),
    }
}

pub(super) fn dawson_from(x: f64, w: impl FnOnce() -> f64) -> f64 {
    if x.abs() < DAWSON_IS_LINEAR { x } else { (0.5 * SQRT_PI * w()).copysign(x) }
}
