//! The rows of a grid as uniforms, laid out as `Tile` in `shaders/grid.wgsl`.

use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::Range;

use bytemuck::cast_slice;

use crate::gpu::shader::Float;
use crate::real::Real;
use crate::scheme::{Row, SERIES_PHASE, meets_series};

/// The bytes in a tile: the most uniforms that every device can bind.
pub(super) const TILE_SIZE: usize = 1 << 14;
/// The rows that one invocation walks down, if they have x in common.
pub(super) const FULL_BAND: usize = 8;
/// The bytes in front of the rows.
const TILE_HEAD: usize = 32;
/// The numbers in a row's head, and in each of its terms with their padding.
const HEAD: usize = 4;
const TERM: usize = 8;

fn row_numbers(float: Float) -> usize {
    HEAD + TERM * (float.scheme().highest_order() + 1)
}

/// The rows in a full tile: whole bands.
pub(super) fn capacity(float: Float) -> usize {
    let number = if float == Float::F64 { size_of::<f64>() } else { size_of::<f32>() };
    (TILE_SIZE - TILE_HEAD) / (row_numbers(float) * number * FULL_BAND) * FULL_BAND
}

/// The `[y]` or `[σ, γ]` of some of the rows.
pub(super) fn part<'a, T>(parameters: &[&'a [T]], rows: &Range<usize>) -> Vec<&'a [T]> {
    parameters.iter().map(|values| &values[rows.clone()]).collect()
}

/// The y of row `j`: given, or from its σ and γ.
fn height<T: Real>(parameters: &[&[T]], j: usize) -> T {
    match parameters {
        [sigma, gamma] => T::narrow(gamma[j].widen() / sigma[j].widen() * FRAC_1_SQRT_2),
        _ => parameters[0][j],
    }
}

/// The work of one dispatch.
pub(super) struct Tile<'a, T> {
    /// The `[y]` or `[σ, γ]` of its rows.
    pub parameters: &'a [&'a [T]],
    pub rows_per_band: usize,
    pub quads_per_row: usize,
    /// Where row 0 starts in the binding for the results, which must start at an aligned offset.
    pub first_quad: usize,
}

impl<T: Real> Tile<'_, T> {
    fn rows(&self) -> usize {
        self.parameters[0].len()
    }

    pub(super) fn invocations(&self) -> usize {
        self.rows().div_ceil(self.rows_per_band) * self.quads_per_row
    }

    pub(super) fn uniforms(&self) -> Vec<u8> {
        let row_numbers = row_numbers(Float::of::<T>());
        let mut numbers = vec![T::default(); self.rows() * row_numbers];
        for (j, row) in numbers.chunks_exact_mut(row_numbers).enumerate() {
            self.fill_row(j, row);
        }
        let head: [usize; TILE_HEAD / 4] =
            [self.rows(), self.quads_per_row, self.first_quad, 0, 0, 0, 0, 0];
        [cast_slice(&head.map(|size| size as u32)), cast_slice(&numbers)].concat()
    }

    fn fill_row(&self, j: usize, row: &mut [T]) {
        let y = height(self.parameters, j);
        let boundary = if meets_series(y) {
            T::SCHEME.series_edge.min(SERIES_PHASE / y.widen().abs())
        } else {
            0.0
        };
        let series = Row::new(y);
        let (head, terms) = row.split_at_mut(HEAD);
        head[..2].copy_from_slice(&[0, self.parameters.len() - 1].map(|i| self.parameters[i][j]));
        head[2] = T::narrow(boundary);
        for (place, term) in terms.chunks_exact_mut(TERM).zip(series.terms()) {
            place[..3].copy_from_slice(&[term.alpha, term.beta, term.gamma]);
            place[4..7].copy_from_slice(&[term.alpha_prime, term.beta_prime, term.gamma_prime]);
        }
    }
}
