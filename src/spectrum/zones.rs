//! The few numbers that say how a family is summed under one set of conditions: how far its cores
//! and cuts reach, and how many of its lines can be merged. Both devices work from these.
//!
//! A *source* is a line or, if the family is merged, a piece. Its *anchor* is its first centre.

use std::f64::consts::SQRT_2;

use super::blocks::widest_leaf;
use super::scaling::Scaling;
use super::sort::{Family, Interval, LEVELS, Outline, Summary};
use super::tuning::{CUT_CLEARANCE, FRACTION_RANGE, LORENTZIAN_RADIUS, RADIUS_PER_REACH, Tuning};
use super::{Grid, LARGEST, Line, Method, Options, Precision, SMALLEST, Wing};
use crate::real::Float;
use crate::{Error, Result};

/// Covers the rounding of a distance to f32 on its way to a comparison.
const SLACK: f64 = 1e-6;

/// Bounds on one family's lines, in the grid's unit.
#[derive(Clone, Debug)]
pub(super) struct Zones {
    pub precision: Precision,
    pub tuning: &'static Tuning,
    pub wing: Wing,
    pub has_pedestal: bool,
    /// σ√2.
    pub doppler: Interval,
    pub gamma: Interval,
    /// No shift is greater in size.
    pub shift: f64,
    /// The distance of the cuts.
    pub reach: Interval,
    /// The x beyond which every Gaussian is negligible.
    pub core_radius: f64,
    /// Every line is smooth on any block of at most this half-width.
    pub smooth: f64,
    /// On a wider one, a line is not smooth within this distance of its peak.
    pub rough: f64,
    /// Sources at least this far from a block act through the moments of clusters. It is infinite
    /// if none does.
    pub near: f64,
    /// A source counts at every point within `inside` of all its centres, and at none beyond `outside`.
    pub inside: f64,
    pub outside: f64,
    /// Whether a line is far out in its wing, and nearly level, on any leaf that holds its cut.
    pub are_cuts_far: bool,
    pub merging: Option<Merging>,
}

/// How a family's pieces are expanded.
#[derive(Clone, Copy, Debug)]
pub(super) struct Merging {
    pub level: usize,
    pub count: usize,
    pub width: f64,
    pub form: Form,
    /// The γ₀ of a piece is the greater of `gamma` and `height` times its Doppler width.
    pub gamma: f64,
    pub height: f64,
    /// A piece's own series serves within this distance, and within its cluster's radius.
    pub range: f64,
}

/// How the Taylor coefficients of w are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// Upwards from w and w′, as in Wang's series. It is stable for narrow pieces, at any y.
    Series,
    /// Downwards, as in the Laplace fraction. It is stable for wide ones, away from the real axis.
    Fraction,
}

/// What a sum is asked for, whatever the lines and the conditions.
#[derive(Clone, Copy, Debug)]
pub(super) struct Setting {
    pub options: Options,
    /// The first and the last point.
    pub ends: Interval,
    pub widest_leaf: f64,
}

impl Setting {
    pub(super) fn new(grid: &Grid, options: &Options) -> Result<Self> {
        options.check()?;
        let points = grid.points();
        let ends = Interval::over(points.first().into_iter().chain(points.last()).copied());
        Ok(Self { options: *options, ends, widest_leaf: widest_leaf(points) })
    }
}

impl Family {
    pub(super) fn zones(&self, scaling: &Scaling, setting: &Setting) -> Result<Zones> {
        Zones::new(&self.outline, scaling, setting, |level| self.pieces(level).summary)
    }
}

impl Zones {
    /// `pieces` describes the family cut at a level.
    pub(super) fn new(
        outline: &Outline,
        scaling: &Scaling,
        setting: &Setting,
        pieces: impl Fn(usize) -> Summary,
    ) -> Result<Self> {
        let Options { wing, remove_pedestal, precision, method } = setting.options;
        let tuning = Tuning::at(precision);
        let (sigma, gamma) = (outline.sigma.times(scaling.sigma), outline.gamma(scaling));
        let (doppler, shift) = (sigma.times(SQRT_2), outline.shift(scaling).size());
        if scaling.per_energy.is_some() {
            check(outline.greatest_strength(scaling), sigma, gamma, shift)?;
        }
        let reach = |sigma, gamma| wing.reach(&Line::new(0.0, 0.0, sigma, gamma));
        let reach =
            Interval { low: reach(sigma.low, gamma.low), high: reach(sigma.high, gamma.high) };

        // ln(1/y) at its greatest.
        let depth = (doppler.high / gamma.low).ln().max(0.0);
        let within_range = |x_squared: f64| x_squared.sqrt().min(f64::SCHEME.series_edge);
        let core_radius = within_range(tuning.gaussian_depth + depth).max(tuning.core_radius);
        let gentle = tuning.gentleness * doppler.low / within_range(1.0 + depth);
        let rough =
            (core_radius.max(tuning.wing_radius) * doppler.high).powi(2) - gamma.low.powi(2);
        let rounding = f64::EPSILON * (outline.centres.size() + setting.ends.size());
        let mut zones = Self {
            precision,
            tuning,
            wing,
            has_pedestal: remove_pedestal,
            doppler,
            gamma,
            shift,
            reach,
            core_radius,
            smooth: gentle.max(gamma.low / tuning.separation),
            rough: rough.max(0.0).sqrt(),
            near: f64::INFINITY,
            inside: reach.low * (1.0 - SLACK) - rounding,
            outside: reach.high * (1.0 + SLACK) + rounding,
            are_cuts_far: false,
            merging: None,
        };
        if remove_pedestal {
            zones.inside -= (1.0 + CUT_CLEARANCE) * shift;
        }
        if method == Method::Direct {
            (zones.smooth, zones.rough) = (-1.0, f64::INFINITY);
        } else if zones.allows_clusters(0.0) {
            zones.merging = zones.merging(outline, setting, depth, pieces);
            zones.near = zones.near_for(zones.source_width());
            if remove_pedestal {
                zones.inside -= 0.5 * CUT_CLEARANCE * zones.source_width();
            }
        }
        let nearest = zones.inside - setting.widest_leaf - zones.source_width() - 2.0 * shift;
        zones.are_cuts_far = method == Method::Fast
            && nearest >= LORENTZIAN_RADIUS * doppler.high
            && setting.widest_leaf <= tuning.leaf_per_reach * nearest;
        Ok(zones)
    }

    pub(super) fn is_cut(&self) -> bool {
        self.wing != Wing::None
    }

    /// No sample of a block is farther from a line that it takes as near.
    #[cfg(feature = "gpu")]
    pub(super) fn farthest_near(&self, setting: &Setting) -> f64 {
        // A block above the leaves takes a line only where that is smooth, which bounds its width.
        let widest = (1.6 * self.near).max(2.0 * self.smooth).max(setting.widest_leaf);
        widest + self.near + self.source_width() + self.shift
    }

    /// Whether a near line's pedestal can simply be subtracted.
    #[cfg(feature = "gpu")]
    pub(super) fn are_cores_far_from_cuts(&self, setting: &Setting) -> bool {
        self.farthest_near(setting) <= 0.75 * self.reach.low
    }

    /// By what part the cuts of `line` lie beyond the least reach.
    #[inline]
    pub(super) fn spare(&self, line: &Line) -> f64 {
        self.wing.reach(line) / self.reach.low - 1.0
    }

    /// Whether anything is left for clusters to carry.
    pub(super) fn has_clusters(&self) -> bool {
        self.near.is_finite() && self.gamma.high > 0.0
    }

    /// The most that a source's centres span.
    #[inline]
    pub(super) fn source_width(&self) -> f64 {
        self.merging.map_or(0.0, |merging| merging.width)
    }

    /// The distance from their middle at which the moments hold of centres within `half_width`.
    #[inline]
    pub(super) fn radius(&self, half_width: f64) -> f64 {
        let extent = half_width + self.shift;
        let poles = self.tuning.convergence.powi(2) * (extent.powi(2) + self.gamma.high.powi(2));
        ((extent + self.core_radius * self.doppler.high).powi(2) + poles).sqrt()
    }

    /// How far from a block of this half-width a centre must be for its line to be smooth there.
    /// `None` if it may be anywhere.
    #[inline]
    pub(super) fn rough_for(&self, half_width: f64) -> Option<f64> {
        (half_width > self.smooth).then(|| {
            let to_middle = (self.tuning.separation * half_width).powi(2) - self.gamma.low.powi(2);
            (to_middle.max(0.0).sqrt() - half_width).max(self.rough) + self.shift
        })
    }

    /// The margin lets clusters of some size serve right up to it, so that few are needed.
    fn near_for(&self, width: f64) -> f64 {
        const MARGIN: f64 = 1.1;
        let for_a_source = |half_width| MARGIN * self.radius(half_width) - half_width;
        for_a_source(0.0).max(for_a_source(0.5 * width))
    }

    /// A cluster can take off its pedestals only if the cuts lie far out in the wings.
    fn allows_clusters(&self, width: f64) -> bool {
        !self.has_pedestal
            || (self.reach.low >= 2.0 * LORENTZIAN_RADIUS * self.doppler.high
                && RADIUS_PER_REACH * self.reach.low >= self.near_for(width) + width)
    }

    /// The widest pieces that keep the accuracy, if they hold enough lines to pay.
    fn merging(
        &self,
        outline: &Outline,
        setting: &Setting,
        depth: f64,
        pieces: impl Fn(usize) -> Summary,
    ) -> Option<Merging> {
        /// Below this y, Re w is too small a part of what the fraction rounds.
        const LOWEST_FOR_FRACTION: f64 = 0.3;
        /// ln(1/y) for y = 1e-15, below which f32 could not hold a piece's imaginary parts.
        const DEEPEST: f64 = 34.5;
        if depth > DEEPEST {
            return None;
        }
        let is_high = self.gamma.low >= LOWEST_FOR_FRACTION * self.doppler.high;
        let (form, height) = if is_high {
            (Form::Fraction, self.tuning.fraction_height)
        } else {
            (Form::Series, 0.0)
        };
        let gamma = 0.5 * (self.gamma.low + self.gamma.high);
        let range = FRACTION_RANGE * gamma.max(height * self.doppler.low);
        let range = if is_high { range.min(0.5 * self.reach.low) } else { 0.0 };
        // At a cut, a piece's lines are taken one by one on every leaf that it spans.
        let widest = if self.is_cut() { 2.0 * setting.widest_leaf } else { f64::INFINITY };
        for level in (0..LEVELS).rev() {
            let width = outline.piece_width(level);
            let merging = Merging { level, count: 0, width, form, gamma, height, range };
            if width <= widest && self.allows_clusters(width) && self.holds(&merging, depth, 0.0) {
                let Summary { count, spread } = pieces(level);
                if 3 * count > outline.len {
                    return None;
                } else if self.holds(&merging, depth, spread) {
                    return Some(Merging { count, ..merging });
                }
            }
        }
        None
    }

    /// Whether the series of every piece keeps the accuracy. `spread` is that of a [`Summary`].
    fn holds(&self, merging: &Merging, depth: f64, spread: f64) -> bool {
        let (tuning, extent) = (self.tuning, 0.5 * merging.width + self.shift);
        // The square of the greatest |t|, a line's complex distance from the piece's reference.
        let farthest = |gamma: f64| {
            extent.powi(2) + (gamma - self.gamma.low).max(self.gamma.high - gamma).powi(2)
        };
        match merging.form {
            Form::Fraction => {
                let Interval { low, high } = self.doppler;
                let kink = (merging.gamma / merging.height).clamp(low, high);
                [low, kink, high].into_iter().all(|doppler| {
                    let gamma = merging.gamma.max(merging.height * doppler);
                    // Fitted to a scan of the truncation error.
                    let room = (1.2 - 0.5 * tuning.moments as f64 * spread) * doppler.powi(2);
                    farthest(gamma) <= room + 0.22 * gamma.powi(2)
                })
            }
            Form::Series => {
                // exp(−z²) changes by these many e-folds over a piece. A spread in σ is of second
                // order in t, so it uses up the terms faster.
                let t = farthest(merging.gamma).sqrt() / self.doppler.low;
                let growth = |x: f64| 2.0 * x * t + tuning.wing_growth * spread * x * x;
                growth(self.radius(0.5 * merging.width) / self.doppler.low) <= tuning.wing_growth
                    && growth((3.0 + depth).sqrt()) <= tuning.gaussian_growth
            }
        }
    }
}

/// What [`Line::fault`] asks of each line, for lines that are never seen one by one.
fn check(strength: f64, sigma: Interval, gamma: Interval, shift: f64) -> Result<()> {
    let are_small = [strength, sigma.high, gamma.high, shift].iter().all(|&size| size <= LARGEST);
    if are_small && gamma.low >= 0.0 && sigma.low >= 0.0 && sigma.low.max(gamma.low) >= SMALLEST {
        return Ok(());
    }
    let found = format!(
        "strengths up to {strength:e}, σ from {:e} to {:e}, γ from {:e} to {:e} and shifts up to {shift:e}",
        sigma.low, sigma.high, gamma.low, gamma.high
    );
    let valid = "at most 1e100 in strength, width and shift, and at least 1e-100 wide";
    Err(Error::out_of_domain("every line under these conditions", format!("among {found}"), valid))
}
