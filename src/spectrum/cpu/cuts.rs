//! The lines whose cut may fall within a leaf, where that is far out in their wings: the twin of
//! `shaders/spectrum/cuts.wgsl`.

use std::f64::consts::FRAC_1_PI;

use fearless_simd::Level;

use super::pedestal::{fall, far_wing};
use super::samples::{Positions, add, each, in_lanes};
use crate::cpu::lanes::{Lanes, Vector, dispatch};
use crate::real::Real;
use crate::spectrum::Line;
use crate::spectrum::blocks::Samples;
use crate::spectrum::zones::Zones;

/// Adds `lines` to the `sum` of a leaf.
#[inline(never)]
pub(super) fn add_at_cuts<T: Real>(
    level: Level,
    lines: &[Line],
    zones: &Zones,
    at: &Positions,
    sum: &mut Samples,
) {
    let (unit, points) = (1.0 / zones.reach.low.max(zones.gamma.high), &at.coarse);
    dispatch!(level, simd => {
        let (zero, mut total) = (Vector::<T, _>::zero(simd), *sum);
        for line in lines {
            let &Line { centre, strength, sigma, gamma, shift } = line;
            let reach = zones.wing.reach(line);
            let (after, until) = (centre - reach, centre + reach);
            if at.span.high <= after || until < at.span.low {
                continue;
            }
            let distance = each(|i| ((points[i] - centre) - shift).abs());
            let counts = |i: usize| (after < points[i]) & (points[i] <= until);
            let (s, g) = (zero.splat((sigma * unit).powi(2)), zero.splat((gamma * unit).powi(2)));
            let shape = if zones.has_pedestal {
                let gap = each(|i| if counts(i) { (reach - distance[i]) * unit } else { 0.0 });
                let reach = zero.splat(reach * unit);
                in_lanes(zero, [gap], #[inline(always)] |[gap]| fall(reach - gap, gap.max(0.0), s, g))
            } else {
                let distance = each(|i| distance[i] * unit);
                let shape = in_lanes(zero, [distance], #[inline(always)] |[d]| far_wing(d, s, g));
                each(|i| if counts(i) { shape[i] } else { 0.0 })
            };
            let height = strength * unit * (FRAC_1_PI * gamma * unit);
            add(&mut total, |i| height * shape[i]);
        }
        *sum = total;
    });
}
