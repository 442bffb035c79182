//! The far wings of many lines as one series: the twin of `shaders/spectrum/cluster.wgsl`.
//!
//! For a line δ from a cluster's middle, at a distance X from that middle,
//!
//! ```text
//! π·V = Σ Im mₖ/Xᵏ⁺¹,    m₀ = 1,    mₖ = (δ + iγ)·mₖ₋₁ + (k − 1)·σ²·mₖ₋₂,
//! ```
//!
//! and the moments mₖ of many lines add.

use super::samples::{Positions, each, in_lanes};
use crate::cpu::lanes::Lanes;
use crate::real::Real;
use crate::spectrum::blocks::{Samples, Span};
use crate::spectrum::tuning::{CUT_CLEARANCE, MOST_MOMENTS, RADIUS_PER_REACH, Tuning};
use crate::spectrum::zones::Zones;

/// Consecutive lines of a family. With q = `radius`/X, their sum is `height`·q²·Σ `moments[k]`·qᵏ.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(super) struct Cluster<T> {
    /// The first centre, and the distance from there to the middle.
    pub anchor: f64,
    pub half_width: f64,
    pub radius: f64,
    pub height: f64,
    /// With pedestals removed: what is left of the lines at the [`Self::brink`] below and above,
    /// over `height`·(`radius`/W)², W being the family's least reach.
    pub remainders: [f64; 2],
    pub moments: [T; MOST_MOMENTS],
}

impl<T: Real> Cluster<T> {
    /// For centres from `anchor` to `width` above it.
    #[inline(always)]
    pub(super) fn place(&mut self, anchor: f64, width: f64, zones: &Zones) {
        (self.anchor, self.half_width) = (anchor, 0.5 * width);
        self.radius = zones.radius(self.half_width);
    }

    /// The distance from the middle up to which no line has met its cut.
    #[inline(always)]
    pub(super) fn brink(&self, zones: &Zones) -> f64 {
        zones.reach.low - (self.half_width + zones.shift)
    }

    /// Whether the series holds on all of `span`, which lies on one side, within the cuts.
    #[inline(always)]
    pub(super) fn serves(&self, span: Span, zones: &Zones) -> bool {
        let low = (span.low - self.anchor) - self.half_width;
        let high = (span.high - self.anchor) - self.half_width;
        let (nearest, farthest) = if low > 0.0 { (low, high) } else { (-high, -low) };
        let clearance = CUT_CLEARANCE * (self.half_width + zones.shift);
        nearest >= self.radius
            && (!zones.has_pedestal
                || (self.radius <= RADIUS_PER_REACH * zones.reach.low
                    && farthest + clearance <= self.brink(zones)))
    }

    /// The lines' sum at the samples. It is meaningless within the radius.
    #[inline(always)]
    pub(super) fn values<L: Lanes<Real = T>>(
        &self,
        zero: L,
        at: &Positions,
        zones: &Zones,
    ) -> Samples {
        let distance = at.above(self.anchor, self.half_width);
        let q = each(|i| self.radius / distance[i]);
        let shape = if zones.has_pedestal {
            let brink = self.brink(zones);
            let per_brink = 1.0 / brink;
            let gap = each(|i| (brink - distance[i].abs()) * per_brink);
            let [below, above] =
                self.remainders.map(|left| zero.splat(left * (brink / zones.reach.low).powi(2)));
            let edge = zero.splat(self.radius * per_brink);
            in_lanes(
                zero,
                [q, gap],
                #[inline(always)]
                |[q, gap]| {
                    let remainder = L::select(q.lt(0.0), below, above);
                    lowered(
                        Tuning::of::<T>().moments,
                        #[inline(always)]
                        |k| zero.broadcast(self.moments[k]),
                        q,
                        edge.times_sign_of(q),
                        gap,
                        remainder,
                    )
                },
            )
        } else {
            in_lanes(
                zero,
                [q],
                #[inline(always)]
                |[q]| self.series(q),
            )
        };
        each(|i| (self.height * q[i]) * (q[i] * shape[i]))
    }

    /// Odd and even terms apart, which halves the chain of dependent operations.
    #[inline(always)]
    fn series<L: Lanes<Real = T>>(&self, q: L) -> L {
        let (square, mut even, mut odd) = (q * q, q.splat(0.0), q.splat(0.0));
        for pair in (0..Tuning::of::<T>().moments / 2).rev() {
            even = even.mul_add(square, q.broadcast(self.moments[2 * pair]));
            odd = odd.mul_add(square, q.broadcast(self.moments[2 * pair + 1]));
        }
        odd.mul_add(q, even)
    }

    /// The sum of the lines' pedestals.
    #[inline(always)]
    pub(super) fn pedestal(&self, zones: &Zones) -> f64 {
        let q = self.radius / self.brink(zones);
        let moments = self.moments[..Tuning::of::<T>().moments].iter().rev();
        let series = moments.fold(0.0, |sum, moment| sum * q + moment.widen());
        self.height
            * (q * q * series - self.remainders[1] * (self.radius / zones.reach.low).powi(2))
    }
}

/// The series at `q` less the pedestals, as its fall to the brink plus what is left there.
///
/// `edge` is q at the brink, and `gap` the part of the way to it that is still to go.
#[inline(always)]
pub(super) fn lowered<L: Lanes>(
    terms: usize,
    moment: impl Fn(usize) -> L,
    q: L,
    edge: L,
    gap: L,
    remainder: L,
) -> L {
    let (mut at_edge, mut divided) = (q.splat(0.0), q.splat(0.0));
    for k in (0..terms).rev() {
        divided = divided.mul_add(q, at_edge);
        at_edge = at_edge.mul_add(edge, moment(k));
    }
    let gone = -gap + 1.0;
    gap.mul_add(divided.mul_add(q, (gone + 1.0) * at_edge), remainder * gone * gone)
}
