//! w on the two axes, in f64, to the last digit.
//!
//! There w is a real function of one variable, and has forms with fewer roundings than the general
//! methods: a polynomial near the origin, and beyond it one division by x plus a fading correction.
//! Both forms are always computed, so that a loop over points needs no branch.

use super::elementary::polynomial;
use super::lanes::{Lanes, One};
use crate::scheme::{
    ERFCX_CORE, ERFCX_DENOMINATOR, ERFCX_NUMERATOR, F64, FRAC_1_SQRT_PI, IMAGINARY_CORE, REAL_CORE,
    REAL_CORE_INVERSE,
};

/// Larger arguments are cut to this inside the corrections, which no longer show but would overflow.
const FADED: f64 = 1e12;

/// Im w(x) = (2/√π)·D(x), for x ≥ 0.
#[inline(always)]
pub(super) fn im_w<L: Lanes>(x: L) -> L {
    let t = (x * x).min(FADED);
    let curvature = polynomial(t, F64.dawson_numerator) / polynomial(t, F64.dawson_denominator);
    let in_core = x.lt(REAL_CORE);
    let beyond = x + (curvature - 1.0) * 0.5 / x;
    L::select(in_core, x, x.splat(FRAC_1_SQRT_PI))
        / L::select(in_core, polynomial(t, REAL_CORE_INVERSE), beyond)
}

/// erfcx x = w(ix), for x ≥ −[`IMAGINARY_CORE`]. Its bits are the same on every machine.
#[inline(always)]
pub(crate) fn erfcx(x: f64) -> f64 {
    let x = One::<false>(x);
    let bounded = x.min(FADED);
    let offset = bounded - IMAGINARY_CORE;
    let correction = polynomial(offset, ERFCX_NUMERATOR) / polynomial(offset, ERFCX_DENOMINATOR);
    let beyond = x.splat(FRAC_1_SQRT_PI) / (x + correction);
    One::select(x.lt(IMAGINARY_CORE), polynomial(bounded, ERFCX_CORE), beyond).0
}
