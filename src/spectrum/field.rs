//! The running sum, as samples on the tree of blocks, and its interpolation down to the points.

use std::sync::LazyLock;

use super::blocks::{Block, NODES, SAMPLES, Samples, Span};

/// A subtree with fewer leaves is interpolated on one thread.
const SMALLEST_SHARED: usize = 512;

/// Samples to be added to the field, in order.
pub(super) type Contributions = Vec<(Block, Samples)>;

/// The spectrum at a point is its leaf's sample plus the interpolant of every block above it.
pub(super) struct Field {
    leaves: Vec<Samples>,
    /// `branches[i]` is the block whose halves meet between leaves `i` and `i + 1`.
    branches: Vec<Samples>,
}

impl Field {
    pub(super) fn new(points: usize) -> Self {
        let leaves = points.div_ceil(SAMPLES);
        Self {
            leaves: vec![[0.0; SAMPLES]; leaves],
            branches: vec![[0.0; SAMPLES]; leaves.saturating_sub(1)],
        }
    }

    pub(super) fn add(&mut self, block: Block, samples: &Samples) {
        let store = if block.level() == 0 { &mut self.leaves } else { &mut self.branches };
        add(&mut store[block.0 as usize / 2], samples);
    }

    pub(super) fn add_all(&mut self, contributions: &Contributions) {
        contributions.iter().for_each(|(block, samples)| self.add(*block, samples));
    }

    pub(super) fn into_values(mut self, points: &[f64]) -> Vec<f64> {
        if !points.is_empty() {
            descend(points, 0, &mut self.leaves, &self.branches, None);
        }
        let mut values = self.leaves.into_flattened();
        values.truncate(points.len());
        values
    }
}

pub(super) fn add(sum: &mut Samples, term: &Samples) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += term);
}

/// Brings `inherited`, and the subtree's own `branches`, down to its `leaves`.
fn descend(
    points: &[f64],
    first_leaf: usize,
    leaves: &mut [Samples],
    branches: &[Samples],
    inherited: Option<&Interpolant>,
) {
    let level = leaves.len().next_power_of_two().ilog2();
    let block = Block::new(first_leaf, level);
    let half = (1 << level) / 2;
    let mut samples = if level == 0 { leaves[0] } else { branches[half - 1] };
    if let Some(interpolant) = inherited {
        add(&mut samples, &interpolant.on(block, points));
    }
    if level == 0 {
        // Rounding can leave a value that has all but underflowed below zero.
        leaves[0] = samples.map(|value| if value < 0.0 { 0.0 } else { value });
        return;
    }

    let own = (samples != [0.0; SAMPLES]).then(|| Interpolant::new(block.span(points), &samples));
    let is_shared = leaves.len() >= SMALLEST_SHARED;
    let (left, right) = leaves.split_at_mut(half);
    let mut left = || descend(points, first_leaf, left, &branches[..half - 1], own.as_ref());
    let mut right = || descend(points, first_leaf + half, right, &branches[half..], own.as_ref());
    if is_shared {
        rayon::join(left, right);
    } else {
        left();
        right();
    }
}

/// The polynomial through a block's samples, as a Chebyshev series.
struct Interpolant {
    span: Span,
    coefficients: Samples,
}

impl Interpolant {
    fn new(span: Span, samples: &Samples) -> Self {
        /// Row i is the series that is 1 at node i and 0 at the others.
        static CARDINAL: LazyLock<[Samples; SAMPLES]> = LazyLock::new(|| {
            NODES.map(|node| {
                let weight = |k| if k == 0 { 1.0 } else { 2.0 } / SAMPLES as f64;
                std::array::from_fn(|k| weight(k) * (k as f64 * node.acos()).cos())
            })
        });
        let mut coefficients = [0.0; SAMPLES];
        for (sample, row) in samples.iter().zip(&*CARDINAL) {
            add(&mut coefficients, &row.map(|entry| entry * sample));
        }
        Self { span, coefficients }
    }

    /// Its values where `block` is sampled, by Clenshaw's recurrence.
    fn on(&self, block: Block, points: &[f64]) -> Samples {
        let scale = 2.0 / self.span.half_width();
        let twice = block.positions(points).above(self.span.middle()).map(|x| x * scale);
        let (mut newer, mut older) = ([0.0; SAMPLES], [0.0; SAMPLES]);
        for coefficient in self.coefficients[1..].iter().rev() {
            let next = std::array::from_fn(|i| twice[i] * newer[i] + (coefficient - older[i]));
            (older, newer) = (newer, next);
        }
        std::array::from_fn(|i| 0.5 * twice[i] * newer[i] + (self.coefficients[0] - older[i]))
    }
}
