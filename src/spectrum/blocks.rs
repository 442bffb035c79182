//! The grid as a binary tree of blocks.
//!
//! A leaf is 16 consecutive points. Every other block joins two of the level below, and is sampled
//! at 16 Chebyshev nodes. So work on any block is work on the same 16 lanes.

use std::sync::LazyLock;

/// The points of a leaf, and the nodes of any other block.
pub(super) const SAMPLES: usize = 16;

/// A number for each sample of a block.
pub(super) type Samples<T = f64> = [T; SAMPLES];

/// The Chebyshev nodes of the first kind on [−1, 1].
pub(super) static NODES: LazyLock<Samples> = LazyLock::new(|| {
    std::array::from_fn(|i| (std::f64::consts::PI * (i as f64 + 0.5) / SAMPLES as f64).cos())
});

/// The first and the last point of a block.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub low: f64,
    pub high: f64,
}

impl Span {
    /// `points` is not empty.
    pub(super) fn of(points: &[f64]) -> Self {
        Self { low: points[0], high: points[points.len() - 1] }
    }

    pub(super) fn half_width(self) -> f64 {
        0.5 * (self.high - self.low)
    }
}

/// The width of the widest leaf.
pub(super) fn widest_leaf(points: &[f64]) -> f64 {
    points.chunks(SAMPLES).map(|leaf| leaf[leaf.len() - 1] - leaf[0]).fold(0.0, f64::max)
}
