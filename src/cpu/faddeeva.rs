//! w and w′ on the whole plane.
//!
//! Method: the quadrant x, y ≥ 0 is computed, and the rest follows from
//!
//! ```text
//! w(−x + iy) = conj w(x + iy),    w(z) = 2·exp(−z²) − w(−z).
//! ```
//!
//! Special cases: lanes that are not finite, or where exp(−z²) nears overflow, are only marked
//! here; `special.rs` gives their values.
//!
//! Accuracy: `docs/accuracy.md` has the worst errors found and where they occur.

use std::f64::consts::{FRAC_1_PI, LN_2};

use num_complex::Complex;

use super::axes::im_w;
use super::elementary::{exp, product_plus, rotation, scaled};
use super::fraction::{Fraction, Need};
use super::lanes::{Lanes, Mask};
use super::regions::{blend, by_region};
use super::series::{Recurrence, Summation};
use crate::real::Float;
use crate::scheme::FRAC_1_SQRT_PI;

/// Results, and the lanes in which they hold.
pub(crate) type Evaluated<L, const N: usize> = ([L; N], <L as Lanes>::Mask);

/// Re w and Im w for finite x, y ≥ 0.
#[inline(always)]
pub(crate) fn w_in_quadrant<L: Lanes>(x: L, y: L, summation: impl Summation<L>) -> [L; 2] {
    by_region(
        x,
        y,
        summation,
        #[inline(always)]
        |local| parts(local.w),
        #[inline(always)]
        || parts(fraction(x, y, Need::Value).value()),
    )
}

/// The real and imaginary parts of w and then of w′, for finite x, y ≥ 0.
#[inline(always)]
pub(crate) fn w_and_slope_in_quadrant<L: Lanes>(x: L, y: L) -> [L; 4] {
    by_region(
        x,
        y,
        Recurrence,
        #[inline(always)]
        |local| [local.w.re, local.w.im, local.slope.re, local.slope.im],
        #[inline(always)]
        || {
            let fraction = fraction(x, y, Need::Derivatives);
            let (w, slope) = (fraction.value(), fraction.slope());
            [w.re, w.im, slope.re, slope.im]
        },
    )
}

/// Re w and Im w.
#[inline(always)]
pub(crate) fn w<L: Lanes>(x: L, y: L, summation: impl Summation<L>) -> Evaluated<L, 2> {
    // A lone point far along a wing is so cheap that the tests below would be a third of its cost.
    if L::LEN == 1 {
        let is_distant = x.splat(L::Real::SCHEME.distant_edge).le(x.abs());
        if is_distant.all() && x.abs().lt(1e30).all() && (x.splat(1e-100).le(y) & y.lt(1e30)).all()
        {
            return (parts(Fraction::unscaled(x, y, is_distant).value()), is_distant);
        }
    }
    let [mut re, mut im] = w_in_quadrant(x.abs(), y.abs(), summation);
    let (below, mut ordinary) = (y.lt(0.0), are_finite(x, y));
    if y.le(0.0).any() {
        let on_axis = y.abs().le(0.0);
        if L::Real::DOUBLE && on_axis.any() {
            im = L::select(on_axis, im_w(x.abs()), im);
        }
        if below.any() {
            let (term, in_range) = reflection(x.abs(), y.abs());
            // If Re w underflows, the sign of its zero takes more care.
            ordinary = ordinary & (in_range & x.splat(0.0).lt(re) | !below);
            [re, im] = blend(below, [term.re - re, term.im + im], [re, im]);
        }
    }
    ([re, im.times_sign_of(x)], ordinary)
}

/// Re w′ and Im w′.
#[inline(always)]
pub(crate) fn w_derivative<L: Lanes>(x: L, y: L) -> Evaluated<L, 2> {
    let [mut re, mut im] = by_region(
        x.abs(),
        y.abs(),
        Recurrence,
        #[inline(always)]
        |local| parts(local.slope),
        #[inline(always)]
        || parts(fraction(x.abs(), y.abs(), Need::Derivatives).slope()),
    );
    let (below, mut ordinary) = (y.lt(0.0), are_finite(x, y));
    if below.any() {
        let (term, in_range) = reflection(x.abs(), y.abs());
        let z = Complex { re: x.abs(), im: y };
        let reflected = product_plus(z, scaled(term, x.splat(-2.0)), Complex { re: -re, im });
        [re, im] = blend(below, parts(reflected), [re, im]);
        ordinary = ordinary & (in_range | !below);
    }
    ([re.times_sign_of(x), im], ordinary)
}

/// 2·exp(−z²) at z = x − i·depth, and the lanes where its size and phase are within reach.
#[inline(always)]
fn reflection<L: Lanes>(x: L, depth: L) -> (Complex<L>, L::Mask) {
    const LONGEST_PHASE: f64 = (1 << 20) as f64;
    /// Room below overflow for the factor 4z of the derivative.
    const SPARE_BITS: i32 = 14;
    let lowest = f64::from(1 - L::Real::EXPONENT_BIAS) * LN_2;
    let highest = f64::from(L::Real::EXPONENT_BIAS - SPARE_BITS) * LN_2;

    let (exponent, phase) = ((depth - x) * (depth + x), x * depth);
    let term = scaled(rotation(phase * FRAC_1_PI), exp(exponent.max(lowest)) * 2.0);
    let vanishes = exponent.lt(lowest);
    let [re, im] = blend(vanishes, [x.splat(0.0); 2], parts(term));
    (Complex { re, im }, vanishes | (exponent.lt(highest) & phase.lt(LONGEST_PHASE)))
}

#[inline(always)]
fn fraction<L: Lanes>(x: L, y: L, need: Need) -> Fraction<L> {
    Fraction::new(x, y, x.splat(1.0), 1.0, FRAC_1_SQRT_PI, need)
}

#[inline(always)]
pub(crate) fn are_finite<L: Lanes>(x: L, y: L) -> L::Mask {
    x.abs().lt(f64::INFINITY) & y.abs().lt(f64::INFINITY)
}

#[inline(always)]
fn parts<L>(z: Complex<L>) -> [L; 2] {
    [z.re, z.im]
}
