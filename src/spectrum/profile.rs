//! A line prepared for one grid: where it counts, where it is smooth, and its term on a block.

use std::f64::consts::{FRAC_1_PI, LN_2, SQRT_2};
use std::ops::Range;

use super::blocks::{Sampling, Span};
use super::tuning::{
    CLEAR_OF_THE_CUT, GAUSSIAN_DEPTH, NEARLY_GAUSSIAN, PEDESTAL_CORE_RADIUS, TAIL_AT_NODES,
    TAIL_AT_POINTS, Tuning,
};
use super::work::{Region, Term};
use super::{Line, Options, Wing};
use crate::real::{Float, Real};
use crate::scheme::FRAC_1_SQRT_PI;
use crate::voigt_profile;

/// A line, with what planning needs to know of it.
pub(super) struct Profile {
    pub line: Line,
    /// σ√2, the length that z = x + iy is measured in.
    pub doppler: f64,
    /// The |distance + iγ| at which the core ends.
    pub core_radius: f64,
    /// The distance of the cut.
    pub reach: f64,
    /// The indices of the points at which it counts.
    pub window: Range<usize>,
    /// What is taken off its values, the strength included.
    pub pedestal: f64,
}

impl Profile {
    /// `None` if the line adds nothing to the grid.
    #[inline]
    pub(super) fn new<T: Real>(line: &Line, points: &[f64], options: &Options) -> Option<Self> {
        let reach = options.wing.reach(line);
        let window = window(line, reach, points, options);
        if line.strength == 0.0 || window.is_empty() {
            return None;
        }
        let doppler = SQRT_2 * line.sigma;
        let mut radius = Tuning::of::<T>().core_radius;
        let mut pedestal = 0.0;
        if options.remove_pedestal {
            radius = PEDESTAL_CORE_RADIUS;
            pedestal = line.strength * voigt_profile(reach, line.sigma, line.gamma);
        }
        if line.gamma < NEARLY_GAUSSIAN * doppler {
            radius = radius.max(gaussian_radius::<T>(line, doppler, &points[window.clone()]));
        }
        Some(Self { line: *line, doppler, core_radius: radius * doppler, reach, window, pedestal })
    }

    /// The least and the greatest distance from the peak to `span`.
    #[inline]
    fn distances(&self, span: Span) -> (f64, f64) {
        let (low, high) = (offset(&self.line, span.low), offset(&self.line, span.high));
        (greater(greater(low, -high), 0.0), greater(-low, high))
    }

    #[inline]
    fn region_at(&self, distance: f64) -> Region {
        let is_inside = distance.powi(2) + self.line.gamma.powi(2) < self.core_radius.powi(2);
        if is_inside { Region::Core } else { Region::Wing }
    }

    /// The unit of x and y on a block at `distance`. A wing's own keeps its formula near 1 there,
    /// even for σ = 0.
    #[inline]
    fn length(&self, region: Region, distance: f64) -> f64 {
        match region {
            Region::Core => self.doppler,
            Region::Wing => greater(distance, self.line.gamma),
        }
    }

    /// Whether the nodes of a block stand for the line at every point of it, in relative terms.
    #[inline]
    pub(super) fn is_smooth_on<T: Real>(&self, span: Span) -> bool {
        let (nearest, farthest) = self.distances(span);
        let (gamma, half_width) = (self.line.gamma, span.half_width());
        let (to_middle, clearance) =
            (farthest - half_width, Tuning::of::<T>().separation * half_width);
        // Without its pedestal the line vanishes at the cut, and so magnifies errors near it.
        if self.pedestal > 0.0 && self.reach - to_middle < clearance {
            return false;
        }
        match self.region_at(nearest) {
            Region::Wing => to_middle.powi(2) + gamma.powi(2) >= clearance.powi(2),
            // A Voigt profile is a mixture of Lorentzians, and also one of Gaussians.
            Region::Core => gamma >= clearance || self.is_gentle(half_width, farthest),
        }
    }

    /// Whether the Gaussian part changes slowly enough: its logarithm has the slope 2x until, at
    /// about x² = ln(1/y), it sinks into the Lorentzian.
    fn is_gentle(&self, half_width: f64, farthest: f64) -> bool {
        if half_width > self.doppler {
            return false;
        }
        let steepest = self.doppler / half_width;
        let depth = || LN_2 * f64::from(ceil_log2(self.doppler / self.line.gamma).max(0));
        farthest <= steepest * self.doppler || depth() + 1.0 <= steepest.powi(2)
    }

    /// The formula that holds on all of `span`, and whether the type `T` keeps the contract there.
    /// `None` if the line is zero there.
    #[inline]
    pub(super) fn classify<T: Real>(
        &self,
        span: Span,
        sampling: Sampling,
    ) -> Option<(Region, bool)> {
        let (nearest, farthest) = self.distances(span);
        let (gamma, region) = (self.line.gamma, self.region_at(nearest));
        if region == Region::Wing && gamma == 0.0 {
            return None;
        }
        let length = self.length(region, nearest);
        let (ratios, half_width) = (&Tuning::of::<T>().length_ratios, span.half_width());
        let is_in_range =
            (ratios.start() * half_width..=ratios.end() * half_width).contains(&length);
        let tail = if sampling == Sampling::Nodes { TAIL_AT_NODES } else { TAIL_AT_POINTS };
        let is_gaussian_tail = gamma < tail.below_y * self.doppler
            && region == Region::Core
            && farthest > tail.beyond_x * self.doppler;
        let cancels = self.pedestal > 0.0
            && (farthest > CLEAR_OF_THE_CUT * self.reach
                || self.reach < 2.0 * (gamma + self.doppler));
        Some((region, is_in_range && (T::DOUBLE || !(is_gaussian_tail || cancels))))
    }

    /// Its term on the block that has this `span` and these `indices`.
    #[inline]
    pub(super) fn term(&self, region: Region, span: Span, indices: &Range<usize>) -> Term<f64> {
        let Line { centre, shift, strength, gamma, .. } = self.line;
        let scale = 1.0 / self.length(region, self.distances(span).0);
        let y = gamma * scale;
        let shape = if region == Region::Core { FRAC_1_SQRT_PI } else { FRAC_1_PI * y };
        Term {
            coarse: centre,
            fine: shift,
            scale,
            y,
            spread: (self.doppler * scale).powi(2),
            weight: strength * scale * shape,
            pedestal: self.pedestal,
            first: f64::from(self.window.start as i32 - indices.start as i32),
            end: f64::from(self.window.end as i32 - indices.start as i32),
        }
    }
}

/// How far `point` lies above the peak. The centre goes first, since that difference is exact.
#[inline]
pub(super) fn offset(line: &Line, point: f64) -> f64 {
    (point - line.centre) - line.shift
}

#[inline]
fn window(line: &Line, reach: f64, points: &[f64], options: &Options) -> Range<usize> {
    if options.wing == Wing::None {
        return 0..points.len();
    }
    let is_raised = |distance: f64| !options.remove_pedestal || distance < reach;
    let start =
        points.partition_point(|&x| x <= line.centre - reach || !is_raised(-offset(line, x)));
    let end = points.partition_point(|&x| x <= line.centre + reach && is_raised(offset(line, x)));
    start..end
}

/// The x beyond which exp(−x²) is negligible: beside the Lorentzian wing, beside its own greatest
/// value on `points`, or because it has underflowed.
#[cold]
fn gaussian_radius<T: Real>(line: &Line, doppler: f64, points: &[f64]) -> f64 {
    let above = points.partition_point(|&x| offset(line, x) < 0.0);
    let neighbours = &points[above.saturating_sub(1)..points.len().min(above + 1)];
    let nearest = neighbours.iter().map(|&x| offset(line, x).abs()).fold(f64::INFINITY, f64::min);

    let usual = Tuning::of::<T>().core_radius;
    let under_the_wing = usual.powi(2) + (NEARLY_GAUSSIAN * doppler / line.gamma).ln();
    let under_itself = (nearest / doppler).powi(2) + GAUSSIAN_DEPTH;
    under_the_wing.min(under_itself).sqrt().min(f64::SCHEME.series_edge)
}

/// `f64::max` for numbers that are not NaN: one instruction in place of four.
#[inline]
pub(super) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// ⌈log₂ `value`⌉ of a positive number, from its bits.
#[inline]
pub(super) fn ceil_log2(value: f64) -> i32 {
    (value.next_down().to_bits() >> 52) as i32 - 1022
}
