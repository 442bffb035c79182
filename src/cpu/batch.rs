//! Each batched function as a kernel that runs over points, or over the rows of a grid.

use bytemuck::{Pod, cast_slice, cast_slice_mut};
use fearless_simd::Level;

use super::columns::Columns;
use super::kernel::{Gradient, GradientRow, Kernel, Voigt, VoigtRow, W, WDerivative, WRow};
use super::pieces::{in_pieces, in_tiles};
use super::sorter::BLOCK;
use super::sweep::sweep;
use crate::real::Real;
use crate::scheme::meets_series;

/// The rows of w that share one evaluation of Dawson's integral and the Gaussian.
const BAND: usize = 32;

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
            Self::WGrid => w_grid(level, x, second, out),
            Self::VoigtGrid => profile_grid(level, VoigtRow::new, x, [second, third], out),
            Self::GradientGrid => profile_grid(level, GradientRow, x, [second, third], out),
        }
    }
}

fn points<T: Real, const IN: usize, const OUT: usize>(
    level: Level,
    kernel: impl Kernel<T, IN, OUT> + Sync,
    arguments: [&[T]; IN],
    out: &mut [T],
) {
    in_pieces(out, OUT, &|points, out| {
        sweep(level, &kernel, arguments.map(|argument| &argument[points.clone()]), out);
    });
}

fn w_grid<T: Real>(level: Level, x: &[T], y: &[T], out: &mut [T]) {
    in_tiles(out, 2, x.len(), BAND, &|tile| {
        let y = &y[tile.rows.clone()];
        let needs_axis = y.iter().copied().any(meets_series);
        let mut columns = Columns::new();
        for (block, x) in x[tile.columns.clone()].chunks(BLOCK).enumerate() {
            if needs_axis {
                columns.fill(level, x);
            }
            for (&y, out) in y.iter().zip(&mut tile.out) {
                let out = &mut out[2 * block * BLOCK..][..2 * x.len()];
                sweep(level, &WRow::new(y), columns.beside(x), out);
            }
        }
    });
}

/// Each profile divides x by its own σ, so these rows share nothing.
fn profile_grid<T: Real, K: Kernel<T, 1, OUT>, const OUT: usize>(
    level: Level,
    row_kernel: impl Fn([T; 2]) -> K + Sync,
    x: &[T],
    widths: [&[T]; 2],
    out: &mut [T],
) {
    in_tiles(out, OUT, x.len(), 1, &|tile| {
        for (row, out) in tile.rows.clone().zip(&mut tile.out) {
            let kernel = row_kernel(widths.map(|values| values[row]));
            sweep(level, &kernel, [&x[tile.columns.clone()]], out);
        }
    });
}
