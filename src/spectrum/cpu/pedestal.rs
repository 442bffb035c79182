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

/// π·V(`reach`)/γ.
#[inline(always)]
pub(super) fn pedestal(reach: f64, sigma: f64, gamma: f64) -> f64 {
    let l = 1.0 / (reach * reach + gamma * gamma);
    let (s, g) = (sigma * sigma * l, gamma * gamma * l);
    l * (1.0 + s * (3.0 - 4.0 * g + s * (15.0 + g * (48.0 * g - 60.0))))
}
