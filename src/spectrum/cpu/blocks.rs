//! The grid as a binary tree of blocks, and the running sum as samples on it.
//!
//! A leaf is 16 consecutive points. Every other block joins two of the level below, and is sampled
//! at 16 Chebyshev nodes. The spectrum at a point is its leaf's sample plus the interpolant of every
//! block above it.

use std::f64::consts::PI;
use std::sync::LazyLock;

use fearless_simd::Level;

use super::eights::{EIGHT, Eights, eights};
use crate::cpu::lanes::{Lanes, Pair};
use crate::tasks::join;

/// The points of a leaf, and the nodes of any other block.
pub(super) const SAMPLES: usize = 16;

/// A number for each sample of a block.
pub(super) type Samples = [f64; SAMPLES];

/// The Chebyshev nodes of the first kind on [−1, 1].
static NODES: LazyLock<Samples> =
    LazyLock::new(|| std::array::from_fn(|i| (PI * (i as f64 + 0.5) / SAMPLES as f64).cos()));

/// Row i is the Chebyshev series that is 1 at node i and 0 at the others.
static CARDINAL: LazyLock<[Samples; SAMPLES]> = LazyLock::new(|| {
    NODES.map(|node| {
        let weight = |k| if k == 0 { 1.0 } else { 2.0 } / SAMPLES as f64;
        std::array::from_fn(|k| weight(k) * (k as f64 * node.acos()).cos())
    })
});

/// Where a block is sampled, as unevaluated sums, so that a short distance keeps all its digits.
pub(super) struct Positions {
    pub low: f64,
    pub high: f64,
    /// In a leaf, the points themselves.
    pub coarse: Samples,
    pub fine: Samples,
}

impl Positions {
    /// For the block that holds `points`. A short last leaf repeats its last point.
    #[inline(always)]
    pub(super) fn new(points: &[f64]) -> Self {
        let (low, high) = (points[0], points[points.len() - 1]);
        let (mut coarse, mut fine) = ([high; SAMPLES], [0.0; SAMPLES]);
        if points.len() > SAMPLES {
            let half_width = 0.5 * (high - low);
            for (fine, node) in fine.iter_mut().zip(&*NODES) {
                *fine = half_width + half_width * node;
            }
            coarse = [low; SAMPLES];
        } else if let Ok(&whole) = points.try_into() {
            coarse = whole;
        } else {
            coarse[..points.len()].copy_from_slice(points);
        }
        Self { low, high, coarse, fine }
    }

    /// How far the eight samples from `start` lie above `anchor + offset`.
    #[inline(always)]
    pub(super) fn above<L: Eights>(&self, zero: L, start: usize, anchor: f64, offset: f64) -> L {
        ((zero.load(&self.coarse[start..]) - anchor) - offset) + zero.load(&self.fine[start..])
    }
}

/// The samples of every block, with one set for each channel.
pub(super) struct Blocks {
    leaves: Vec<Samples>,
    branches: Vec<Samples>,
    channels: usize,
}

impl Blocks {
    /// `None` if there is no memory for them.
    pub(super) fn new(points: usize, channels: usize) -> Option<Self> {
        let zeros = || bytemuck::try_zeroed_vec(points.div_ceil(SAMPLES) * channels).ok();
        Some(Self { leaves: zeros()?, branches: zeros()?, channels })
    }

    /// `points` is not empty.
    pub(super) fn root<'a>(&'a mut self, points: &'a [f64]) -> Block<'a> {
        let Self { leaves, branches, channels } = self;
        Block { points, leaves, branches, channels: *channels }
    }

    /// The sum at each of `points`, one channel after another.
    pub(super) fn finish(mut self, level: Level, points: &[f64]) -> Vec<f64> {
        if !points.is_empty() {
            interpolate(level, self.root(points));
        }
        let Self { leaves, channels, .. } = self;
        if channels == 1 {
            let mut values = leaves.into_flattened();
            values.truncate(points.len());
            return values;
        }
        let mut values = Vec::with_capacity(channels * leaves.len() * SAMPLES);
        for channel in 0..channels {
            leaves.iter().skip(channel).step_by(channels).for_each(|leaf| values.extend(leaf));
            values.truncate((channel + 1) * points.len());
        }
        values
    }
}

/// A block, and all the blocks within it.
pub(super) struct Block<'a> {
    pub points: &'a [f64],
    leaves: &'a mut [Samples],
    /// Branch i is the block whose halves meet between leaves i and i + 1.
    branches: &'a mut [Samples],
    channels: usize,
}

impl<'a> Block<'a> {
    /// The leaves in its first half.
    #[inline]
    fn half(&self) -> usize {
        self.points.len().div_ceil(SAMPLES).next_power_of_two() / 2
    }

    #[inline]
    fn own(&mut self, channel: usize) -> &mut Samples {
        match self.half() {
            0 => &mut self.leaves[channel],
            half => &mut self.branches[(half - 1) * self.channels + channel],
        }
    }

    /// The block's own samples for each channel, and its halves unless it is a leaf.
    #[inline]
    pub(super) fn open(self) -> (&'a mut [Samples], Option<[Self; 2]>) {
        let (half, channels) = (self.half(), self.channels);
        if half == 0 {
            return (self.leaves, None);
        }
        let (points, leaves) =
            (self.points.split_at(half * SAMPLES), self.leaves.split_at_mut(half * channels));
        let (first, rest) = self.branches.split_at_mut((half - 1) * channels);
        let (own, second) = rest.split_at_mut(channels);
        let halves = [
            Self { points: points.0, leaves: leaves.0, branches: first, channels },
            Self { points: points.1, leaves: leaves.1, branches: second, channels },
        ];
        (own, Some(halves))
    }
}

/// Adds the polynomial through each block's samples to the blocks within it.
fn interpolate(level: Level, block: Block) {
    const POINTS_A_TASK: usize = 1 << 13;
    let points = block.points;
    let (own, Some(mut halves)) = block.open() else { return };
    for (channel, samples) in own.iter().enumerate() {
        if samples.iter().any(|&sample| sample != 0.0) {
            eights!(level, zero => hand_down(zero, points, samples, &mut halves, channel));
        }
    }
    let [first, second] = halves;
    if points.len() > POINTS_A_TASK {
        join(|| interpolate(level, first), || interpolate(level, second));
    } else {
        interpolate(level, first);
        interpolate(level, second);
    }
}

#[inline(always)]
fn hand_down<L: Eights>(
    zero: L,
    points: &[f64],
    samples: &Samples,
    halves: &mut [Block; 2],
    channel: usize,
) {
    let (both, mut series) = (Pair(zero, zero), [0.0; SAMPLES]);
    let mut sums = [both; 2];
    for (i, row) in CARDINAL.iter().enumerate() {
        sums[i % 2] = both.load(row).mul_add(samples[i], sums[i % 2]);
    }
    (sums[0] + sums[1]).store(&mut series);
    let half_width = 0.5 * (points[points.len() - 1] - points[0]);
    for half in halves {
        let at = Positions::new(half.points);
        // Clenshaw's recurrence.
        let twice = Pair(
            at.above(zero, 0, points[0], half_width),
            at.above(zero, EIGHT, points[0], half_width),
        ) * (2.0 / half_width);
        let (mut newer, mut older) = (both, both);
        for &coefficient in series[1..].iter().rev() {
            (newer, older) = (twice.mul_add(newer, both.splat(coefficient) - older), newer);
        }
        let own = half.own(channel);
        (both.load(own) + (twice * 0.5).mul_add(newer, -older + series[0])).store(own);
    }
}
