//! What is known about a line or a cluster before it is evaluated: where it counts, and where it is
//! smooth.

use std::f64::consts::SQRT_2;

use super::blocks::Positions;
use crate::spectrum::extremes::Extremes;
use crate::spectrum::tuning::Tails;
use crate::spectrum::{Line, Options};

/// Within this part of the reach from a cut, a line less its pedestal is taken by itself.
const CUT_MARGIN: f64 = 1e-4;

#[inline(always)]
pub(super) fn middle([low, high]: [f64; 2]) -> f64 {
    0.5 * (low + high)
}

/// Quicker than `f64::min`, since no NaN is looked for.
#[inline(always)]
pub(super) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
pub(super) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// Bounds on some lines.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::spectrum) struct Outline {
    /// Their middle is the sum of these two: a centre, and a short way from there.
    pub anchor: f64,
    pub offset: f64,
    /// How far from the middle their poles lie, along the grid.
    pub extent: f64,
    /// How near to the grid the poles may be.
    pub width: f64,
    /// How far from a peak a Gaussian shows.
    pub tail: f64,
    /// They are smooth on any block of at most this half-width.
    pub gentle: f64,
    /// Each counts only where after < x ≤ until. All count within the inner two of these.
    pub after: [f64; 2],
    pub until: [f64; 2],
}

impl Outline {
    #[inline(always)]
    pub(super) fn new(extremes: &Extremes, tails: &Tails, options: &Options) -> Self {
        let &Extremes { centre, sigma, gamma, shift } = extremes;
        let half_span = 0.5 * (centre[1] - centre[0]);
        let reach =
            [0, 1].map(|end| options.wing.reach(&Line::new(0.0, 0.0, sigma[end], gamma[end])));
        let mut after = [centre[0] - reach[1], centre[1] - reach[0]];
        let mut until = [centre[0] + reach[0], centre[1] + reach[1]];
        if options.remove_pedestal {
            after[1] += greater(shift[1], 0.0) + CUT_MARGIN * reach[1];
            until[0] += lesser(shift[0], 0.0) - CUT_MARGIN * reach[1];
        }
        Self {
            anchor: centre[0],
            offset: half_span + middle(shift),
            extent: half_span + 0.5 * (shift[1] - shift[0]),
            width: gamma[0],
            tail: tails.reach * SQRT_2 * sigma[1],
            gentle: tails.gentle * SQRT_2 * sigma[0],
            after,
            until,
        }
    }

    #[inline(always)]
    pub(super) fn of_line(line: &Line, tails: &Tails, options: &Options) -> Self {
        let [centre, sigma, gamma, shift] =
            [line.centre, line.sigma, line.gamma, line.shift].map(|own| [own; 2]);
        Self::new(&Extremes { centre, sigma, gamma, shift }, tails, options)
    }

    /// How far above this one's middle `other`'s lies.
    #[inline(always)]
    pub(super) fn to(&self, other: &Self) -> f64 {
        (other.anchor - self.anchor) + (other.offset - self.offset)
    }

    /// The bounds on both.
    #[inline(always)]
    pub(super) fn with(&self, other: &Self) -> Self {
        let apart = self.to(other);
        let (low, high) = (
            lesser(-self.extent, apart - other.extent),
            greater(self.extent, apart + other.extent),
        );
        let hull = |a: [f64; 2], b: [f64; 2]| [lesser(a[0], b[0]), greater(a[1], b[1])];
        Self {
            anchor: self.anchor,
            offset: self.offset + 0.5 * (low + high),
            extent: 0.5 * (high - low),
            width: lesser(self.width, other.width),
            tail: greater(self.tail, other.tail),
            gentle: lesser(self.gentle, other.gentle),
            after: hull(self.after, other.after),
            until: hull(self.until, other.until),
        }
    }

    /// From the middle to the nearer end of a block; negative if it is within.
    #[inline(always)]
    pub(super) fn distance(&self, at: &Positions) -> f64 {
        greater((at.low - self.anchor) - self.offset, self.offset - (at.high - self.anchor))
    }

    #[inline(always)]
    pub(super) fn misses(&self, at: &Positions) -> bool {
        at.high <= self.after[0] || self.until[1] < at.low
    }

    /// Whether every line counts on all of a block.
    #[inline(always)]
    pub(super) fn covers(&self, at: &Positions) -> bool {
        self.after[1] < at.low && at.high <= self.until[0]
    }

    /// Whether the nodes of a block that the lines cover stand for them.
    #[inline(always)]
    pub(super) fn is_smooth(&self, at: &Positions, ellipse: f64, has_pedestal: bool) -> bool {
        let (half_width, gap) = (0.5 * (at.high - at.low), self.distance(at) - self.extent);
        if has_pedestal {
            // Little is left of a line near its cut, so there the error must be smaller still.
            let reach = 0.5 * (self.until[0] - self.after[1]);
            let is_near_cut = lesser(at.low - self.after[1], self.until[0] - at.high) < half_width;
            if is_near_cut && (6.0 * half_width > reach || 2.0 * self.tail > reach) {
                return false;
            }
        }
        let (along, across) = (ellipse * ellipse, ellipse * ellipse - 1.0);
        let (clear, square) = (greater(gap + half_width, 0.0), half_width * half_width);
        let height = along * (self.width * self.width);
        // A Gaussian grows off the axis faster than a pole does, unless it is damped.
        let is_pole = gap >= self.tail || self.width >= self.tail;
        half_width <= self.gentle
            || square * (along * across)
                <= if is_pole { across * (clear * clear) + height } else { height }
    }
}
