//! The 16 samples of a block, and arithmetic on them.
//!
//! Distances and sums are f64 in either precision. Only a profile's shape is taken in the sum's own.

use crate::cpu::lanes::Lanes;
use crate::real::Float;
use crate::spectrum::blocks::{NODES, SAMPLES, Samples, Span};

/// Moments are this much greater while they are summed, since some processors are slow on the
/// subnormal numbers that the high ones would reach.
pub(super) const LIFT: f64 = (1_u128 << 90) as f64;

/// Where a block is sampled, as unevaluated sums, so that a short distance keeps all its digits.
pub(in crate::spectrum) struct Positions {
    pub span: Span,
    pub coarse: Samples,
    fine: Samples,
}

impl Positions {
    /// For the block that holds `points`. A short last leaf repeats its last point.
    #[inline(always)]
    pub(in crate::spectrum) fn new(points: &[f64]) -> Self {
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
    pub(in crate::spectrum) fn above(&self, anchor: f64, offset: f64) -> Samples {
        each(|i| ((self.coarse[i] - anchor) - offset) + self.fine[i])
    }
}

/// Like `array::from_fn`, but sure to be inlined and so vectorised.
#[inline(always)]
pub(in crate::spectrum) fn each<T: Copy + Default>(value: impl Fn(usize) -> T) -> Samples<T> {
    let mut samples = [T::default(); SAMPLES];
    for (i, sample) in samples.iter_mut().enumerate() {
        *sample = value(i);
    }
    samples
}

#[inline(always)]
pub(in crate::spectrum) fn add(sum: &mut Samples, term: impl Fn(usize) -> f64) {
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

/// Lanes that hold `value` of each of `items`, and then of the last.
#[inline(always)]
pub(super) fn gather<L: Lanes, I>(zero: L, items: &[I], value: impl Fn(&I) -> f64) -> L {
    let mut values = [L::Real::default(); SAMPLES];
    for (lane, slot) in values[..L::LEN].iter_mut().enumerate() {
        *slot = Float::narrow(value(&items[lane.min(items.len() - 1)]));
    }
    zero.load(&values)
}

/// The numbers in `lanes`, and then zeros.
#[inline(always)]
pub(super) fn scatter<L: Lanes>(lanes: L) -> Samples {
    let mut values = [L::Real::default(); SAMPLES];
    lanes.store(&mut values);
    each(|i| values[i].widen())
}

/// Writes lane i of `columns` to the `row` of item i. There are at least as many columns as lanes.
#[inline(always)]
pub(super) fn to_rows<L: Lanes, I, const N: usize>(
    columns: &[L],
    items: &mut [I],
    row: impl Fn(&mut I) -> &mut [L::Real; N],
) {
    for start in (0..columns.len()).step_by(L::LEN) {
        let (start, mut square) = (start.min(columns.len() - L::LEN), [columns[0]; SAMPLES]);
        square[..L::LEN].copy_from_slice(&columns[start..start + L::LEN]);
        let square = transposed(square);
        for (lane, lanes) in square[..L::LEN].iter().enumerate() {
            if let Some(item) = items.get_mut(lane) {
                lanes.store(&mut row(item)[start..]);
            }
        }
    }
}

/// The reverse of [`to_rows`].
#[inline(always)]
pub(super) fn from_rows<L: Lanes, I, const N: usize>(
    columns: &mut [L],
    items: &[I],
    row: impl Fn(&I) -> &[L::Real; N],
) {
    for start in (0..columns.len()).step_by(L::LEN) {
        let (start, mut square) = (start.min(columns.len() - L::LEN), [columns[0]; SAMPLES]);
        for (lane, lanes) in square[..L::LEN].iter_mut().enumerate() {
            *lanes = lanes.load(&row(&items[lane.min(items.len() - 1)])[start..]);
        }
        columns[start..start + L::LEN].copy_from_slice(&transposed(square)[..L::LEN]);
    }
}

/// Of the first vectors, as many as they have lanes.
#[inline(always)]
fn transposed<L: Lanes>(mut square: [L; SAMPLES]) -> [L; SAMPLES] {
    for _ in 0..L::LEN.ilog2() {
        let before = square;
        for i in 0..L::LEN / 2 {
            (square[2 * i], square[2 * i + 1]) = before[i].interleave(before[i + L::LEN / 2]);
        }
    }
    square
}

/// Asks for `items` to be fetched from memory. Other processors are left to guess.
#[inline(always)]
pub(super) fn prefetch<I>(items: &[I]) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        fearless_simd::kernel!(
            #[inline(always)]
            fn fetch(_sse2: Sse2, address: *const i8) {
                _mm_prefetch::<_MM_HINT_T1>(address);
            }
        );
        if let Some(sse2) = fearless_simd::Level::baseline().as_sse2() {
            for offset in (0..size_of_val(items)).step_by(64) {
                fetch(sse2, items.as_ptr().cast::<i8>().wrapping_add(offset));
            }
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = items;
}
