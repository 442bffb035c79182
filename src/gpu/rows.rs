//! The uniforms of a grid, laid out as `Tile` in `shaders/grid.wgsl`.

use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::Range;

use bytemuck::cast_slice;

use crate::real::Real;
use crate::scheme::{Row, SERIES_HEIGHT, SERIES_PHASE};

/// The bytes in front of the rows.
const TILE_HEAD: usize = 32;
/// The numbers in a row's head, and in each of its terms with their padding.
const HEAD: usize = 4;
const TERM: usize = 8;

fn row_numbers<T: Real>() -> usize {
    HEAD + TERM * (T::SCHEME.highest_order() + 1)
}

/// The most rows that fit in a uniform buffer, and at least one.
pub(super) fn capacity<T: Real>(limits: &wgpu::Limits) -> usize {
    // Beyond 64 KiB, GPUs do not serve uniforms from their constant caches.
    let bytes = limits.max_uniform_buffer_binding_size.min(1 << 16) as usize;
    (bytes.saturating_sub(TILE_HEAD) / (row_numbers::<T>() * size_of::<T>())).max(1)
}

/// The size in bytes of a tile of `rows` rows.
pub(super) fn tile_size<T: Real>(rows: usize) -> u64 {
    (TILE_HEAD + rows * row_numbers::<T>() * size_of::<T>()).next_multiple_of(TILE_HEAD) as u64
}

/// The `[y]` or `[σ, γ]` of some of the rows.
pub(super) fn part<'a, T>(parameters: &[&'a [T]], rows: &Range<usize>) -> Vec<&'a [T]> {
    parameters.iter().map(|values| &values[rows.clone()]).collect()
}

/// The work of one dispatch.
pub(super) struct Tile<'a, T> {
    /// The rows' `[y]` or `[σ, γ]`.
    pub parameters: &'a [&'a [T]],
    /// How many rows one invocation walks down.
    pub rows_per_band: usize,
    pub quads_per_row: usize,
    pub first_quad: usize,
}

impl<T: Real> Tile<'_, T> {
    fn row_count(&self) -> usize {
        self.parameters[0].len()
    }

    pub(super) fn invocations(&self) -> usize {
        self.row_count().div_ceil(self.rows_per_band) * self.quads_per_row.div_ceil(2)
    }

    pub(super) fn uniforms(&self) -> Vec<u8> {
        let mut numbers = vec![T::default(); self.row_count() * row_numbers::<T>()];
        for (j, row) in numbers.chunks_exact_mut(row_numbers::<T>()).enumerate() {
            let first = self.parameters[0][j];
            match self.parameters.get(1).map(|gamma| gamma[j]) {
                None => fill_row(row, [first; 2], first),
                Some(gamma) => {
                    let y = gamma.widen() / first.widen() * FRAC_1_SQRT_2;
                    fill_row(row, [first, gamma], T::narrow(y));
                }
            }
        }
        let sizes = [self.row_count(), self.rows_per_band, self.quads_per_row, self.first_quad];
        let head: [[u32; 4]; TILE_HEAD / 16] = [sizes.map(|size| size as u32), [0; 4]];
        [cast_slice(&head), cast_slice(&numbers)].concat()
    }
}

fn fill_row<T: Real>(row: &mut [T], [first, second]: [T; 2], y: T) {
    let height = y.widen().abs();
    let boundary = if height <= T::narrow(SERIES_HEIGHT).widen() {
        T::SCHEME.series_edge.min(SERIES_PHASE / height)
    } else {
        0.0
    };
    let series = Row::new(y);
    let order = series.terms().len() - 1;
    let (head, terms) = row.split_at_mut(HEAD);
    head.copy_from_slice(&[first, second, T::narrow(boundary), T::narrow(order as f64)]);
    for (place, term) in terms.chunks_exact_mut(TERM).zip(series.terms()) {
        place[..3].copy_from_slice(&[term.alpha, term.beta, term.gamma]);
        place[4..7].copy_from_slice(&[term.alpha_prime, term.beta_prime, term.gamma_prime]);
    }
}
