//! The grid as a binary tree of blocks.
//!
//! A leaf is 16 consecutive points. Every other block joins two of the level below, and is sampled
//! at 16 Chebyshev nodes. So work on any block is work on the same 16 lanes.

use std::ops::Range;
use std::sync::LazyLock;

/// The points of a leaf, and the nodes of any other block.
pub(super) const SAMPLES: usize = 16;

/// A number for each sample of a block.
pub(super) type Samples<T = f64> = [T; SAMPLES];

/// The Chebyshev nodes of the first kind on [−1, 1].
pub(super) static NODES: LazyLock<Samples> = LazyLock::new(|| {
    std::array::from_fn(|i| (std::f64::consts::PI * (i as f64 + 0.5) / SAMPLES as f64).cos())
});

/// A block's place in an in-order walk of the tree, in which the leaves are the even numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Block(pub u32);

impl Block {
    /// The 2^`level` leaves from `first_leaf`, which is a multiple of that number.
    pub(super) fn new(first_leaf: usize, level: u32) -> Self {
        Self((2 * first_leaf + (1 << level) - 1) as u32)
    }

    pub(super) fn level(self) -> u32 {
        self.0.trailing_ones()
    }

    /// The indices of its points. They may run past the end of the grid.
    pub(super) fn indices(self) -> Range<usize> {
        let leaves = 1 << self.level();
        let first_leaf = (self.0 as usize + 1 - leaves) / 2;
        first_leaf * SAMPLES..(first_leaf + leaves) * SAMPLES
    }

    pub(super) fn span(self, points: &[f64]) -> Span {
        let indices = self.indices();
        Span { low: points[indices.start], high: points[indices.end.min(points.len()) - 1] }
    }

    /// Where it is sampled. A short last leaf repeats its last point.
    pub(super) fn positions(self, points: &[f64]) -> Positions {
        if self.level() == 0 {
            let (first, last) = (self.indices().start, points.len() - 1);
            let coarse = std::array::from_fn(|i| points[last.min(first + i)]);
            return Positions { coarse, fine: [0.0; SAMPLES] };
        }
        let span = self.span(points);
        Positions { coarse: [span.middle(); SAMPLES], fine: NODES.map(|t| t * span.half_width()) }
    }
}

/// Where a block is evaluated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sampling {
    Nodes,
    EveryPoint,
}

/// The first and the last point of a block.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub low: f64,
    pub high: f64,
}

impl Span {
    pub(super) fn middle(self) -> f64 {
        0.5 * (self.low + self.high)
    }

    pub(super) fn half_width(self) -> f64 {
        0.5 * (self.high - self.low)
    }
}

/// Positions as unevaluated sums, so that the distance between near ones keeps all its digits.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, packed)]
pub(super) struct Positions<T = f64> {
    pub coarse: Samples<T>,
    pub fine: Samples<T>,
}

impl Positions {
    /// Their distances above `origin`.
    pub(super) fn above(self, origin: f64) -> Samples {
        let Self { coarse, fine } = self;
        std::array::from_fn(|i| (coarse[i] - origin) + fine[i])
    }
}

/// Visits blocks that hold each of `indices` once: the widest on which a function `is_smooth`, and
/// leaves where it is smooth on none. Only a leaf at either end can hold other points as well.
#[inline]
pub(super) fn cover(
    points: &[f64],
    indices: Range<usize>,
    is_smooth: impl Fn(Span) -> bool,
    mut visit: impl FnMut(Block),
) {
    if indices.is_empty() {
        return;
    }
    let end = indices.end.div_ceil(SAMPLES);
    let whole_end = if indices.end == points.len() { end } else { indices.end / SAMPLES };
    let mut leaf = indices.start / SAMPLES;
    while leaf < end {
        let is_whole = leaf * SAMPLES >= indices.start && leaf < whole_end;
        let mut level =
            if is_whole { leaf.trailing_zeros().min((whole_end - leaf).ilog2()) } else { 0 };
        while level > 0 && !is_smooth(Block::new(leaf, level).span(points)) {
            level -= 1;
        }
        visit(Block::new(leaf, level));
        leaf += 1 << level;
    }
}
