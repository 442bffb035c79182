//! A far wing less its pedestal, with no cancellation: the twin of `shaders/spectrum/pedestal.wgsl`.
//!
//! With l = 1/(d² + γ²), far from the centre
//!
//! ```text
//! π·V/γ = l + σ²·(3l² − 4γ²l³) + σ⁴·(15l³ − 60γ²l⁴ + 48γ⁴l⁵),
//! ```
//!
//! so its fall from d to the cut is the fall of l times a divided difference.

use crate::cpu::lanes::Lanes;

/// π·(V(`distance`) − V(`distance` + `gap`))/γ, for widths that are given squared.
#[inline(always)]
pub(super) fn fall<L: Lanes>(distance: L, gap: L, sigma_squared: L, gamma_squared: L) -> L {
    let (one, reach) = (gap.splat(1.0), distance + gap);
    let norm = distance.mul_add(distance, gamma_squared);
    let here = one / norm;
    let there = one / reach.mul_add(reach, gamma_squared);
    // In units of `here`, so that no power of it can overflow.
    let (ratio, s, g) = (there * norm, sigma_squared * here, gamma_squared * here);
    let second = ratio + 1.0;
    let third = second.mul_add(ratio, 1.0);
    let fourth = third.mul_add(ratio, 1.0);
    let fifth = fourth.mul_add(ratio, 1.0);
    let last = (fifth * 48.0).mul_add(g, fourth * -60.0).mul_add(g, third * 15.0);
    let slope = last.mul_add(s, (third * -4.0).mul_add(g, second * 3.0)).mul_add(s, 1.0);
    (gap * (distance + reach) * there) * here * slope
}

/// π·V(`distance`)/γ, for widths that are given squared.
#[inline(always)]
pub(super) fn far_wing<L: Lanes>(distance: L, sigma_squared: L, gamma_squared: L) -> L {
    let l = distance.splat(1.0) / distance.mul_add(distance, gamma_squared);
    let (s, g) = (sigma_squared * l, gamma_squared * l);
    let last = g.mul_add(48.0, -60.0).mul_add(g, 15.0);
    l * last.mul_add(s, g.mul_add(-4.0, 3.0)).mul_add(s, 1.0)
}

/// What a line leaves at its cluster's brinks, below and above, with lengths in the least reach.
///
/// It lies `offset` above the middle, where no line lies farther than `extent`, and its cuts are
/// `spare` beyond that reach.
#[inline(always)]
pub(super) fn remainders<L: Lanes>(offset: L, extent: L, spare: L, [s, g]: [L; 2]) -> [L; 2] {
    let (below, above) = (extent - offset, extent + offset);
    [fall(-below + 1.0, below + spare, s, g), fall(-above + 1.0, above + spare, s, g)]
}
