//! Cuts a batch into pieces for threads, and a grid into its rows.

use bytemuck::{Pod, cast_slice, cast_slice_mut};
use fearless_simd::Level;
use rayon::prelude::*;

use super::kernel::{Gradient, GradientRow, Kernel, Voigt, VoigtRow, W, WDerivative, WRow};
use super::sweep::sweep;
use crate::real::Real;

/// The points in one thread's piece: some ten microseconds of work.
const PIECE: usize = 1 << 13;
/// Smaller batches finish sooner than a sleeping pool wakes. The Python binding counts on its small
/// blocks never touching the global pool, which does not survive a fork.
const SMALLEST_SHARED: usize = 1 << 15;

/// The batched functions.
#[derive(Clone, Copy)]
pub(crate) enum Batch {
    WPoints,
    WGrid,
    WDerivativePoints,
    VoigtPoints,
    VoigtGrid,
    GradientPoints,
    GradientGrid,
}

impl Batch {
    /// Evaluates the function. The lengths must have been checked.
    pub(crate) fn run<T: Real>(self, level: Level, arguments: [&[T]; 3], out: &mut [impl Pod]) {
        // Going through functions that are not generic compiles the kernels once, in this crate.
        if T::DOUBLE {
            self.run_f64(level, arguments.map(cast_slice), cast_slice_mut(out));
        } else {
            self.run_f32(level, arguments.map(cast_slice), cast_slice_mut(out));
        }
    }

    #[inline(never)]
    fn run_f32(self, level: Level, arguments: [&[f32]; 3], out: &mut [f32]) {
        self.run_as(level, arguments, out);
    }

    #[inline(never)]
    fn run_f64(self, level: Level, arguments: [&[f64]; 3], out: &mut [f64]) {
        self.run_as(level, arguments, out);
    }

    fn run_as<T: Real>(self, level: Level, [x, second, third]: [&[T]; 3], out: &mut [T]) {
        match self {
            Self::WPoints => points(level, W, [x, second], out),
            Self::WDerivativePoints => points(level, WDerivative, [x, second], out),
            Self::VoigtPoints => points(level, Voigt, [x, second, third], out),
            Self::GradientPoints => points(level, Gradient, [x, second, third], out),
            Self::WGrid => grid(level, WRow::new, x, [second], out),
            Self::VoigtGrid => grid(level, VoigtRow::new, x, [second, third], out),
            Self::GradientGrid => grid(level, GradientRow, x, [second, third], out),
        }
    }
}

fn points<T: Real, const IN: usize, const OUT: usize>(
    level: Level,
    kernel: impl Kernel<T, IN, OUT> + Sync,
    arguments: [&[T]; IN],
    out: &mut [T],
) {
    in_pieces(out, OUT, &|start, out| {
        let end = start + out.len() / OUT;
        sweep(level, &kernel, arguments.map(|argument| &argument[start..end]), out);
    });
}

fn grid<T: Real, K: Kernel<T, 1, OUT>, const PER_ROW: usize, const OUT: usize>(
    level: Level,
    row_kernel: impl Fn([T; PER_ROW]) -> K + Sync,
    x: &[T],
    rows: [&[T]; PER_ROW],
    out: &mut [T],
) {
    if x.is_empty() {
        return;
    }
    in_pieces(out, OUT, &|start, mut out| {
        let (mut row, mut column) = (start / x.len(), start % x.len());
        while !out.is_empty() {
            let count = (x.len() - column).min(out.len() / OUT);
            let (stretch, rest) = out.split_at_mut(count * OUT);
            let kernel = row_kernel(rows.map(|values| values[row]));
            sweep(level, &kernel, [&x[column..column + count]], stretch);
            (row, column, out) = (row + 1, 0, rest);
        }
    });
}

/// Calls `work` with the first point and the output of each piece.
fn in_pieces<T: Real>(out: &mut [T], per_point: usize, work: &(dyn Fn(usize, &mut [T]) + Sync)) {
    if out.len() < SMALLEST_SHARED * per_point || rayon::current_num_threads() == 1 {
        work(0, out);
    } else {
        // Any piece may be stolen, so a slow core does not hold the others up at the end.
        let pieces = out.par_chunks_mut(PIECE * per_point).with_max_len(1).enumerate();
        pieces.for_each(|(index, piece)| work(index * PIECE, piece));
    }
}
