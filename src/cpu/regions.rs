//! The choice among the three methods, lane by lane.

use super::lanes::{Lanes, Mask};
use super::remainder::fitted_fraction;
use super::series::{Local, Summation, series};
use crate::scheme::{FRACTION_EDGE, SERIES_HEIGHT, STRIP_EDGE};

/// The lanes that the series serves, and those that the fitted remainder does. NaN is in neither.
#[inline(always)]
pub(crate) fn classify<L: Lanes, S: Summation<L>>([x, y]: [L; 2], _: S) -> (L::Mask, L::Mask) {
    let low = y.le(SERIES_HEIGHT);
    (low & S::reaches(x, y), !low & x.lt(FRACTION_EDGE) & y.lt(FRACTION_EDGE))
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
    let any_near = x.max(y).lt(STRIP_EDGE);
    let (in_series, in_remainder) =
        if any_near.any() { classify([x, y], summation) } else { (any_near, any_near) };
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
