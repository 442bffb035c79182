//! The Voigt profile and its gradient.
//!
//! Method: V = Re w(z)/(σ√(2π)) at z = (x + iγ)/(σ√2). Far from the centre the fraction works on x,
//! γ and σ themselves, so a tiny or zero σ needs no case of its own.
//!
//! Special cases: negative widths, non-finite arguments and x = σ = γ = 0 are only marked here;
//! `special.rs` gives their values.

use std::f64::consts::{FRAC_1_PI, FRAC_1_SQRT_2, SQRT_2};

use super::faddeeva::{Evaluated, are_finite};
use super::fraction::{Fraction, Need};
use super::lanes::Lanes;
use super::regions::by_region;
use super::series::{Recurrence, Summation};
use crate::scheme::{FRAC_1_SQRT_2PI, FRAC_1_SQRT_PI};

/// z, in the first quadrant. Dividing first keeps the tiniest and the largest σ in range.
#[inline(always)]
pub(crate) fn position<L: Lanes>(x: L, sigma: L, gamma: L) -> [L; 2] {
    [(x / sigma).abs() * FRAC_1_SQRT_2, (gamma / sigma).abs() * FRAC_1_SQRT_2]
}

#[inline(always)]
pub(crate) fn voigt<L: Lanes>(
    x: L,
    sigma: L,
    gamma: L,
    summation: impl Summation<L>,
) -> Evaluated<L, 1> {
    let [z_re, z_im] = position(x, sigma, gamma);
    let value = by_region(
        z_re,
        z_im,
        summation,
        #[inline(always)]
        |local| [local.w.re * FRAC_1_SQRT_2PI / sigma],
        #[inline(always)]
        || [fraction(x, sigma, gamma, Need::Value).value().re],
    );
    (value, are_ordinary(x, sigma, gamma))
}

/// V, ∂V/∂x, ∂V/∂σ and ∂V/∂γ.
#[inline(always)]
pub(crate) fn voigt_gradient<L: Lanes>(x: L, sigma: L, gamma: L) -> Evaluated<L, 4> {
    let [z_re, z_im] = position(x, sigma, gamma);
    let [value, dx, dsigma, dgamma] = by_region(
        z_re,
        z_im,
        Recurrence,
        #[inline(always)]
        |local| {
            let stretch = z_re.mul_add(local.slope.re, (-z_im).mul_add(local.slope.im, local.w.re));
            [
                local.w.re * FRAC_1_SQRT_2PI / sigma,
                local.slope.re * (0.5 * FRAC_1_SQRT_PI) / sigma / sigma,
                stretch * -FRAC_1_SQRT_2PI / sigma / sigma,
                local.slope.im * (-0.5 * FRAC_1_SQRT_PI) / sigma / sigma,
            ]
        },
        #[inline(always)]
        || {
            let fraction = fraction(x, sigma, gamma, Need::Derivatives);
            let slope = fraction.slope();
            [fraction.value().re, slope.re, fraction.width_slope() * SQRT_2, -slope.im]
        },
    );
    ([value, dx.times_sign_of(x), dsigma, dgamma], are_ordinary(x, sigma, gamma))
}

#[inline(always)]
fn fraction<L: Lanes>(x: L, sigma: L, gamma: L, need: Need) -> Fraction<L> {
    Fraction::new(x.abs(), gamma.abs(), sigma, SQRT_2, FRAC_1_PI, need)
}

#[inline(always)]
fn are_ordinary<L: Lanes>(x: L, sigma: L, gamma: L) -> L::Mask {
    let (zero, size) = (x.splat(0.0), x.abs().max(sigma).max(gamma));
    are_finite(x, size) & zero.le(sigma) & zero.le(gamma) & zero.lt(size)
}
