//! From the blocks' samples down to the points: the twin of `shaders/spectrum/interpolate.wgsl`.

use std::sync::LazyLock;

use fearless_simd::Level;

use super::samples::{Positions, add, each};
use super::tree::Subtree;
use crate::cpu::lanes::{Lanes, Pair, Vector, dispatch};
use crate::spectrum::blocks::{NODES, SAMPLES, Samples, Span};

/// Row i is the Chebyshev series that is 1 at node i and 0 at the others.
static CARDINAL: LazyLock<[Samples; SAMPLES]> = LazyLock::new(|| {
    NODES.map(|node| {
        let weight = |k| if k == 0 { 1.0 } else { 2.0 } / SAMPLES as f64;
        std::array::from_fn(|k| weight(k) * (k as f64 * node.acos()).cos())
    })
});

/// Adds the polynomial through each block's samples to the blocks within it, and clears the block.
pub(super) fn interpolate(level: Level, floor: f64, tree: Subtree) {
    let (span, is_shared) = (Span::of(tree.points), tree.is_worth_sharing());
    let (own, halves) = tree.open();
    let Some(mut halves) = halves else {
        *own = each(|i| if own[i] < floor { floor } else { own[i] });
        return;
    };
    let samples = std::mem::take(own);
    if samples.iter().any(|&sample| sample != 0.0) {
        dispatch!(level, simd => hand_down(Vector::zero(simd), span, &samples, &mut halves));
    }
    Subtree::visit_both(halves, is_shared, |half| interpolate(level, floor, half));
}

#[inline(always)]
fn hand_down<L: Lanes<Real = f64>>(
    zero: L,
    span: Span,
    samples: &Samples,
    halves: &mut [Subtree; 2],
) {
    // Several vectors at once, since each is one chain of dependent operations.
    let (two, four) = (Pair(zero, zero), Pair(Pair(zero, zero), Pair(zero, zero)));
    let (cardinal, mut series) = (&*CARDINAL, [0.0; SAMPLES]);
    for start in (0..SAMPLES).step_by(2 * L::LEN) {
        let mut sums = [two; 2];
        for (i, row) in cardinal.iter().enumerate() {
            sums[i % 2] = two.load(&row[start..]).mul_add(samples[i], sums[i % 2]);
        }
        (sums[0] + sums[1]).store(&mut series[start..]);
    }
    let (half_width, scale) = (span.half_width(), 2.0 / span.half_width());
    let mut values = [[0.0; SAMPLES]; 2];
    for (distances, half) in values.iter_mut().zip(&*halves) {
        *distances = Positions::new(half.points).above(span.low, half_width);
    }
    // Clenshaw's recurrence.
    for values in values.as_flattened_mut().chunks_exact_mut(4 * L::LEN) {
        let twice = four.load(values) * scale;
        let (mut newer, mut older) = (four, four);
        for &coefficient in series[1..].iter().rev() {
            (newer, older) = (twice.mul_add(newer, -older + coefficient), newer);
        }
        (twice * 0.5).mul_add(newer, -older + series[0]).store(values);
    }
    for (values, half) in values.iter().zip(halves) {
        add(half.root(), |i| values[i]);
    }
}
