//! The rows of a grid: their groups, and their uniforms, laid out as `Tile` in `shaders/grid.wgsl`.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::Range;

use bytemuck::cast_slice;

use super::function::{Function, Needs};
use crate::real::Real;
use crate::scheme::{Row, SERIES_PHASE, meets_series};

/// The bytes in front of the rows.
const TILE_HEAD: usize = 32;
/// The numbers in a row's head, and in each of its terms with their padding.
const HEAD: usize = 8;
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

/// The y of row `j`: given, or from its σ and γ.
fn height<T: Real>(parameters: &[&[T]], j: usize) -> T {
    match parameters {
        [sigma, gamma] => T::narrow(gamma[j].widen() / sigma[j].widen() * FRAC_1_SQRT_2),
        _ => parameters[0][j],
    }
}

/// The rows in groups that need the same of a pipeline, down to the order of their series.
pub(super) fn by_needs<T: Real>(
    function: Function,
    parameters: &[&[T]],
) -> BTreeMap<Needs, Vec<usize>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for j in 0..parameters[0].len() {
        let row = [0, parameters.len() - 1].map(|index| &parameters[index][j..=j]);
        let mut needs = Needs::of(&row[..parameters.len()]);
        if function.sums_by_row() {
            let y = height(parameters, j).widen().abs();
            needs.order = Some(if needs.series { T::SCHEME.order_at(y) } else { 0 });
        }
        groups.entry(needs).or_default().push(j);
    }
    groups
}

/// How much of a grid one invocation takes.
pub(super) struct Walk {
    pub quads: usize,
    rows: usize,
}

impl Walk {
    /// A GPU needs tens of thousands of small invocations. Only a software driver gets a pipeline
    /// for one order, and it gains from sharing more of the work.
    pub(super) fn of(needs: Needs) -> Self {
        match needs.order {
            None => Self { quads: 1, rows: 4 },
            Some(_) => Self { quads: 4, rows: 16 },
        }
    }
}

/// The work of one dispatch.
pub(super) struct Tile<'a, T> {
    /// The `[y]` or `[σ, γ]` of all the rows in the binding for the results.
    pub parameters: &'a [&'a [T]],
    /// Those of them that this dispatch computes.
    pub rows: &'a [usize],
    pub walk: Walk,
    pub quads_per_row: usize,
    /// Where row 0 starts in the binding, which can only start at an aligned offset.
    pub first_quad: usize,
}

impl<T: Real> Tile<'_, T> {
    /// Eight quads fill a cache line of a GPU.
    fn run(&self) -> usize {
        self.quads_per_row.div_ceil(self.walk.quads).min(8)
    }

    fn invocations_per_band(&self) -> usize {
        self.quads_per_row.div_ceil(self.walk.quads * self.run()) * self.run()
    }

    pub(super) fn invocations(&self) -> usize {
        self.rows.len().div_ceil(self.walk.rows) * self.invocations_per_band()
    }

    pub(super) fn uniforms(&self) -> Vec<u8> {
        let mut numbers = vec![T::default(); self.rows.len() * row_numbers::<T>()];
        for (&j, row) in self.rows.iter().zip(numbers.chunks_exact_mut(row_numbers::<T>())) {
            self.fill_row(j, row);
        }
        let (rows, quads) = (self.rows.len(), self.quads_per_row);
        let head: [usize; TILE_HEAD / 4] =
            [rows, self.walk.rows, quads, self.invocations_per_band(), self.run(), 0, 0, 0];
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
        // Both are whole numbers that even an f32 holds exactly.
        let (order, start) = (series.terms().len() - 1, self.first_quad + j * self.quads_per_row);
        let (head, terms) = row.split_at_mut(HEAD);
        head[..2].copy_from_slice(&[0, self.parameters.len() - 1].map(|i| self.parameters[i][j]));
        head[2..5].copy_from_slice(&[boundary, order as f64, start as f64].map(T::narrow));
        for (place, term) in terms.chunks_exact_mut(TERM).zip(series.terms()) {
            place[..3].copy_from_slice(&[term.alpha, term.beta, term.gamma]);
            place[4..7].copy_from_slice(&[term.alpha_prime, term.beta_prime, term.gamma_prime]);
        }
    }
}
