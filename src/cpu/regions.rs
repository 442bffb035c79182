//! The choice among the three methods, lane by lane.

use num_complex::Complex;

use super::lanes::{Lanes, Mask};
use super::remainder::fitted_fraction;
use super::series::{Summation, series};
use crate::real::Float;
use crate::scheme::{FRACTION_EDGE, SERIES_HEIGHT, SERIES_PHASE};

/// w and w′ at a point. Whatever a caller does not read is optimised away.
pub(crate) struct Local<L> {
    pub w: Complex<L>,
    pub slope: Complex<L>,
}

/// The lanes that the series serves, and those that the fitted remainder does. NaN is in neither.
#[inline(always)]
pub(crate) fn classify<L: Lanes>(x: L, y: L) -> (L::Mask, L::Mask) {
    let low = y.le(SERIES_HEIGHT);
    let series = low & x.lt(L::Real::SCHEME.series_edge) & (x * y).lt(SERIES_PHASE);
    (series, !low & x.lt(FRACTION_EDGE) & y.lt(FRACTION_EDGE))
}

/// Some function of w at x, y ≥ 0: by `far` in the Laplace fraction's region, and elsewhere by
/// `near`, from w and w′.
///
/// A method runs if any lane needs it, and each lane keeps its own method's result, so no point
/// depends on its neighbours.
#[inline(always)]
pub(crate) fn by_region<L: Lanes, const N: usize>(
    x: L,
    y: L,
    summation: impl Summation<L>,
    near: impl Fn(Local<L>) -> [L; N],
    far: impl FnOnce() -> [L; N],
) -> [L; N] {
    let any_near = x.max(y).lt(L::Real::SCHEME.series_edge);
    let (in_series, in_remainder) =
        if any_near.any() { classify(x, y) } else { (any_near, any_near) };
    let zero = x.splat(0.0);
    let mut result = if (in_series | in_remainder).all() { [zero; N] } else { far() };
    if in_series.any() {
        // Foreign lanes are zeroed lest they wander into slow subnormal arithmetic.
        let x = L::select(in_series, x, zero);
        result = blend(in_series, near(series(x, y, summation)), result);
    }
    if in_remainder.any() {
        result = blend(in_remainder, near(fitted_fraction(x, y)), result);
    }
    result
}

#[inline(always)]
pub(crate) fn blend<L: Lanes, const N: usize>(
    mask: L::Mask,
    if_true: [L; N],
    mut if_false: [L; N],
) -> [L; N] {
    for k in 0..N {
        if_false[k] = L::select(mask, if_true[k], if_false[k]);
    }
    if_false
}
