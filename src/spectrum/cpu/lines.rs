//! Single lines on a block: the twin of `shaders/spectrum/lines.wgsl` and `wing.wgsl`.
//!
//! Where f32 would lose a Gaussian tail or a pedestal, the shaders carry a second word. Here those
//! terms are simply taken in f64.

use std::f64::consts::{FRAC_1_PI, SQRT_2};

use fearless_simd::Level;

use super::pedestal::{fall, far_wing};
use super::samples::{Positions, add, each, in_lanes, least};
use crate::cpu::faddeeva::w_in_quadrant;
use crate::cpu::lanes::{Lanes, One, Vector, dispatch};
use crate::cpu::series::Recurrence;
use crate::real::{Float, Real};
use crate::scheme::FRAC_1_SQRT_PI;
use crate::spectrum::Line;
use crate::spectrum::blocks::Samples;
use crate::spectrum::tuning::{LORENTZIAN_RADIUS, NEARLY_GAUSSIAN, Tuning, WING_SERIES};
use crate::spectrum::zones::Zones;
use crate::voigt_profile;

/// Adds `lines` to `sum`. Unless `is_at_cut`, they count on all of the block.
#[inline(never)]
pub(super) fn add_lines<T: Real>(
    level: Level,
    lines: &[Line],
    zones: &Zones,
    at: &Positions,
    is_at_cut: bool,
    sum: &mut Samples,
) {
    dispatch!(level, simd => {
        let mut total = *sum;
        for line in lines {
            let reach = zones.wing.reach(line);
            let (after, until) = (line.centre - reach, line.centre + reach);
            if is_at_cut && (at.span.high <= after || until < at.span.low) {
                continue;
            }
            match values(Vector::<T, _>::zero(simd), line, reach, zones, at) {
                Some(values) if is_at_cut => {
                    let counts = |i: usize| (after < at.coarse[i]) & (at.coarse[i] <= until);
                    add(&mut total, |i| if counts(i) { values[i] } else { 0.0 });
                }
                Some(values) => add(&mut total, |i| values[i]),
                None => {
                    let mut delicate = total;
                    add_lines::<f64>(level, &[*line], zones, at, is_at_cut, &mut delicate);
                    total = delicate;
                }
            }
        }
        *sum = total;
    });
}

/// The line at the samples, or `None` if that takes f64.
#[inline(always)]
fn values<L: Lanes>(
    zero: L,
    line: &Line,
    reach: f64,
    zones: &Zones,
    at: &Positions,
) -> Option<Samples> {
    /// Below this y, rounding x to f32 would show in the Gaussian's tail.
    const DELICATE_TAIL: f64 = 1e-4;
    /// From this x on, the wing's series has the last digits that a difference would keep.
    const EXACT_WING: f64 = 12.0;
    /// The ratio of lengths whose square f32 can hold with room to spare.
    const RANGE: f64 = 1e9;

    let &Line { centre, strength, sigma, gamma, shift } = line;
    let signed = at.above(centre, shift);
    let distance = each(|i| signed[i].abs());
    let (first, last) = (signed[0].abs(), signed[signed.len() - 1].abs());
    let (lesser, farthest) = if first < last { (first, last) } else { (last, first) };
    let nearest =
        if signed[0] * signed[signed.len() - 1] > 0.0 { lesser } else { least(&distance) };
    let (doppler, clearance) = (SQRT_2 * sigma, nearest * nearest + gamma * gamma);
    let is_beyond = |radius: f64| clearance >= (radius * doppler) * (radius * doppler);
    let length = if nearest > gamma { nearest } else { gamma };
    let is_double = L::Real::DOUBLE;

    let mut radius = Tuning::of::<L::Real>().wing_radius;
    let mut lowering = 0.0;
    if zones.has_pedestal {
        if is_beyond(LORENTZIAN_RADIUS) && reach < RANGE * length && gamma < RANGE * reach {
            let unit = 1.0 / length;
            let gap =
                each(|i| if distance[i] < reach { (reach - distance[i]) * unit } else { 0.0 });
            let within = each(|i| if distance[i] < reach { distance[i] } else { reach } * unit);
            let (s, g) = (zero.splat((sigma * unit).powi(2)), zero.splat((gamma * unit).powi(2)));
            let shape = in_lanes(
                zero,
                [within, gap],
                #[inline(always)]
                |[d, gap]| fall(d, gap, s, g),
            );
            let height = strength * unit * (FRAC_1_PI * gamma * unit);
            return Some(each(|i| if nearest < reach { height * shape[i] } else { 0.0 }));
        }
        if reach >= 2.0 * (LORENTZIAN_RADIUS * doppler + gamma) && farthest <= 0.75 * reach {
            let pedestal = far_wing(One::<false>(reach), One(sigma * sigma), One(gamma * gamma));
            lowering = strength * (FRAC_1_PI * gamma * pedestal.0);
        } else if is_double {
            (lowering, radius) = (strength * voigt_profile(reach, sigma, gamma), EXACT_WING);
        } else {
            return None;
        }
    }
    if gamma < NEARLY_GAUSSIAN * doppler && zones.core_radius > radius {
        radius = zones.core_radius;
    }

    let is_wing = is_beyond(radius);
    let length = if is_wing { length } else { doppler };
    if !is_double && (farthest > RANGE * length || (!is_wing && gamma < DELICATE_TAIL * doppler)) {
        return None;
    }
    let unit = 1.0 / length;
    let (x, y) = (each(|i| distance[i] * unit), zero.splat(gamma * unit));
    let (shape, height) = if is_wing {
        let spread = zero.splat((doppler * unit).powi(2));
        (
            in_lanes(
                zero,
                [x],
                #[inline(always)]
                |[x]| wing(x, y, spread),
            ),
            FRAC_1_PI * gamma * unit,
        )
    } else {
        (
            in_lanes(
                zero,
                [x],
                #[inline(always)]
                |[x]| w_in_quadrant(x, y, Recurrence)[0],
            ),
            FRAC_1_SQRT_PI,
        )
    };
    let height = strength * unit * height;
    let value = each(|i| height * shape[i] - lowering);
    if !zones.has_pedestal {
        return Some(value);
    }
    Some(each(|i| if (value[i] > 0.0) & (distance[i] < reach) { value[i] } else { 0.0 }))
}

/// −Im(Σ cⱼqʲ/z)/y for z = x + iy and q = `spread`/z².
///
/// The coefficients are real, so Clenshaw's recurrence in Re q and |q|² needs no complex product,
/// and y divides out exactly.
#[inline(always)]
fn wing<L: Lanes>(x: L, y: L, spread: L) -> L {
    let lorentzian = x.splat(1.0) / x.mul_add(x, y * y);
    let modulus = spread * lorentzian;
    let twice_real = modulus * (y * y * -4.0).mul_add(lorentzian, 2.0);
    let minus_norm = -(modulus * modulus);
    let last = Tuning::of::<L::Real>().wing_terms - 1;
    let (mut newer, mut older) = (x.splat(WING_SERIES[last]), x.splat(0.0));
    for j in (0..last).rev() {
        (newer, older) =
            (twice_real.mul_add(newer, minus_norm.mul_add(older, WING_SERIES[j])), newer);
    }
    modulus.mul_add(older, newer) * lorentzian
}
