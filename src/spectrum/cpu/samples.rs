//! The 16 samples of a block, and arithmetic on them.
//!
//! Distances and sums are f64 in either precision. Only a profile's shape is taken in the sum's own.

use crate::cpu::lanes::Lanes;
use crate::real::Float;
use crate::spectrum::blocks::{NODES, SAMPLES, Samples, Span};

/// Where a block is sampled, as unevaluated sums, so that a short distance keeps all its digits.
pub(super) struct Positions {
    pub span: Span,
    pub coarse: Samples,
    fine: Samples,
}

impl Positions {
    /// For the block that holds `points`. A short last leaf repeats its last point.
    #[inline(always)]
    pub(super) fn new(points: &[f64]) -> Self {
        let span = Span::of(points);
        if points.len() > SAMPLES {
            let (nodes, half_width) = (&*NODES, span.half_width());
            let fine = each(|i| half_width + half_width * nodes[i]);
            return Self { span, coarse: [span.low; SAMPLES], fine };
        }
        let coarse =
            points.try_into().unwrap_or_else(|_| each(|i| points[i.min(points.len() - 1)]));
        Self { span, coarse, fine: [0.0; SAMPLES] }
    }

    /// Their distances above `anchor + offset`.
    #[inline(always)]
    pub(super) fn above(&self, anchor: f64, offset: f64) -> Samples {
        each(|i| ((self.coarse[i] - anchor) - offset) + self.fine[i])
    }
}

/// Like `array::from_fn`, but sure to be inlined and so vectorised.
#[inline(always)]
pub(super) fn each<T: Copy + Default>(value: impl Fn(usize) -> T) -> Samples<T> {
    let mut samples = [T::default(); SAMPLES];
    for (i, sample) in samples.iter_mut().enumerate() {
        *sample = value(i);
    }
    samples
}

#[inline(always)]
pub(super) fn add(sum: &mut Samples, term: impl Fn(usize) -> f64) {
    *sum = each(|i| sum[i] + term(i));
}

/// The least of them, none being NaN.
#[inline(always)]
pub(super) fn least(values: &Samples) -> f64 {
    let mut values = *values;
    for half in [8, 4, 2, 1] {
        for i in 0..half {
            values[i] = if values[i] < values[i + half] { values[i] } else { values[i + half] };
        }
    }
    values[0]
}

/// `formula` of each sample's `arguments`, in lanes like `zero`.
#[inline(always)]
pub(super) fn in_lanes<L: Lanes, const N: usize>(
    zero: L,
    arguments: [Samples; N],
    formula: impl Fn([L; N]) -> L,
) -> Samples {
    let mut narrow = [[L::Real::default(); SAMPLES]; N];
    for (narrow, wide) in narrow.iter_mut().zip(&arguments) {
        *narrow = each(|i| Float::narrow(wide[i]));
    }
    let mut results = [L::Real::default(); SAMPLES];
    for vector in 0..SAMPLES / L::LEN {
        let mut lanes = [zero; N];
        for (lanes, narrow) in lanes.iter_mut().zip(&narrow) {
            *lanes = zero.load(&narrow[vector * L::LEN..]);
        }
        formula(lanes).store(&mut results[vector * L::LEN..]);
    }
    each(|i| results[i].widen())
}

/// Lanes that hold `value(0)`, `value(1)` and so on.
#[inline(always)]
pub(super) fn gather<L: Lanes<Real = f64>>(zero: L, value: impl Fn(usize) -> f64) -> L {
    let mut values = [0.0; SAMPLES];
    for (lane, slot) in values[..L::LEN].iter_mut().enumerate() {
        *slot = value(lane);
    }
    zero.load(&values)
}

/// The numbers in `lanes`, and then zeros.
#[inline(always)]
pub(super) fn scatter<L: Lanes<Real = f64>>(lanes: L) -> Samples {
    let mut values = [0.0; SAMPLES];
    lanes.store(&mut values);
    values
}
