//! Polynomials, complex products, exponentials and a sine on lanes.

use std::f64::consts::LOG2_E;

use num_complex::Complex;

use super::lanes::Lanes;
use crate::real::Float;
use crate::scheme::{LN_2_HIGH, LN_2_LOW};

/// Horner's rule; the constant term comes first.
#[inline(always)]
pub(crate) fn polynomial<L: Lanes>(x: L, coefficients: &[f64]) -> L {
    let last = coefficients.len() - 1;
    let mut sum = x.splat(coefficients[last]);
    for &coefficient in coefficients[..last].iter().rev() {
        sum = sum.mul_add(x, coefficient);
    }
    sum
}

/// The even and the odd terms apart, each by Horner's rule: two short chains for one long one.
///
/// The constant term is added last, so that for small x only one rounding is of the sum's size.
#[inline(always)]
pub(crate) fn split_polynomial<L: Lanes>(x: L, coefficients: &[f64]) -> L {
    let (last, square) = (coefficients.len() - 1, x * x);
    let (mut this, mut other) = (x.splat(coefficients[last]), x.splat(coefficients[last - 1]));
    for &coefficient in coefficients[1..last - 1].iter().rev() {
        (this, other) = (other, this.mul_add(square, coefficient));
    }
    this.mul_add(x, other).mul_add(x, coefficients[0])
}

/// A real polynomial at a complex point, by division by (s − z)(s − z̄): two multiply-adds a term.
#[inline(always)]
pub(crate) fn complex_polynomial<L: Lanes>(z: Complex<L>, coefficients: &[f64]) -> Complex<L> {
    let (trace, norm) = (z.re + z.re, norm(z));
    let last = coefficients.len() - 1;
    let (mut slope, mut offset) =
        (z.re.splat(coefficients[last]), z.re.splat(coefficients[last - 1]));
    for &coefficient in coefficients[..last - 1].iter().rev() {
        (slope, offset) = (slope.mul_add(trace, offset), (-slope).mul_add(norm, coefficient));
    }
    Complex { re: slope.mul_add(z.re, offset), im: slope * z.im }
}

/// |z|².
#[inline(always)]
pub(crate) fn norm<L: Lanes>(z: Complex<L>) -> L {
    z.im.mul_add(z.im, z.re * z.re)
}

#[inline(always)]
pub(crate) fn product<L: Lanes>(a: Complex<L>, b: Complex<L>) -> Complex<L> {
    Complex { re: (-a.im).mul_add(b.im, a.re * b.re), im: a.re.mul_add(b.im, a.im * b.re) }
}

/// a·b + c.
#[inline(always)]
pub(crate) fn product_plus<L: Lanes>(a: Complex<L>, b: Complex<L>, c: Complex<L>) -> Complex<L> {
    Complex {
        re: (-a.im).mul_add(b.im, a.re * b.re) + c.re,
        im: a.re.mul_add(b.im, a.im * b.re) + c.im,
    }
}

#[inline(always)]
pub(crate) fn scaled<L: Lanes>(z: Complex<L>, factor: L) -> Complex<L> {
    Complex { re: z.re * factor, im: z.im * factor }
}

/// A number so large that adding it rounds to an integer, which lands in the low bits.
#[inline(always)]
fn rounder<L: Lanes>() -> f64 {
    (3_u64 << (L::Real::FRACTION_BITS - 1)) as f64
}

/// The integer n nearest to `x`/ln 2, and 2ⁿ⁺ˡⁱᶠᵗ.
#[inline(always)]
fn nearest_power_of_two<L: Lanes>(x: L, lift: i32) -> (L, L) {
    let shift = rounder::<L>() + f64::from(L::Real::EXPONENT_BIAS + lift);
    let shifted = x.mul_add(LOG2_E, shift);
    (shifted - shift, shifted.low_bits_as_exponent())
}

/// exp(x), where that is a normal number.
#[inline(always)]
pub(crate) fn exp<L: Lanes>(x: L) -> L {
    let (n, power) = nearest_power_of_two(x, 0);
    polynomial(n.mul_add(-LN_2_LOW, n.mul_add(-LN_2_HIGH, x)), L::Real::SCHEME.exp) * power
}

/// exp(−x²) times 2 to `lift_bits`, for 0 ≤ x ≤ `series_edge`.
///
/// exp(−x²) itself may be subnormal, which some processors take a hundred cycles over; inside a fused
/// multiply-add it costs nothing. x² is never rounded, since that would lose a factor x².
#[inline(always)]
pub(crate) fn lifted_gaussian<L: Lanes>(x: L) -> L {
    let lift = L::Real::SCHEME.lift_bits;
    let (n, power) = nearest_power_of_two(-(x * x), lift);
    let reduced = if x.is_fused() {
        (-x).mul_add(x, n * -LN_2_HIGH)
    } else {
        let to_eight_places = rounder::<L>() / 256.0;
        let head = (x + to_eight_places) - to_eight_places;
        (n * -LN_2_HIGH - head * head) - (x - head) * (x + head)
    };
    polynomial(n.mul_add(-LN_2_LOW, reduced), L::Real::SCHEME.exp) * power
}

/// exp(2πi·`turns`), to a small absolute error, for |turns| < 2²².
#[inline(always)]
pub(crate) fn rotation<L: Lanes>(turns: L) -> Complex<L> {
    let part = turns - ((turns + rounder::<L>()) - rounder::<L>());
    let sin = part * polynomial(part * part, L::Real::SCHEME.sin_pi);
    let cos = polynomial(part * part, L::Real::SCHEME.cos_pi);
    Complex { re: (cos - sin) * (cos + sin), im: (sin + sin) * cos }
}
