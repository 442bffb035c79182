//! The axis as a binary tree of cells, in which lines are merged.
//!
//! Cells divide the axis evenly, beyond the grid too. A cell's zone is itself and a neighbour on
//! either side. Its moments hold outside that zone, and are used on the rest of its parent's.

use std::collections::BTreeMap;
use std::ops::Range;

use rayon::prelude::*;

use super::blocks::{SAMPLES, Span, cover};
use super::field::{Contributions, Field};
use super::moments::{Extent, Moments};
use super::profile::{Profile, ceil_log2, greater};
use super::tuning::{CLEAR_OF_THE_CUT, Tuning};
use super::{Grid, LARGEST};
use crate::real::Real;

/// The `index`th interval of width 2^`level`, for lines whose moments may go up to the level `top`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cell {
    level: u16,
    top: u16,
    index: i64,
}

/// The `top` of lines that count on the whole grid.
const UNCUT: u16 = u16::MAX;

impl Cell {
    fn ancestor(self, level: u16) -> Self {
        Self { level, index: self.index >> (level - self.level).min(63), ..self }
    }
}

/// Where the cells of a grid lie. On an even grid those of level 0 are its leaves.
pub(super) struct Cells {
    grid: Grid,
    origin: f64,
    unit: f64,
}

impl Cells {
    pub(super) fn new(grid: &Grid) -> Self {
        let step = typical_step(grid.points());
        let origin = grid.points().first().map_or(0.0, |first| first - 0.5 * step);
        Self { grid: grid.clone(), origin, unit: step * SAMPLES as f64 }
    }

    pub(super) fn points(&self) -> &[f64] {
        self.grid.points()
    }

    #[inline]
    fn width(&self, level: u16) -> f64 {
        self.unit * f64::from_bits((1023 + u64::from(level)) << 52)
    }

    /// The narrowest cell around a line's peak whose moments hold for that line.
    #[inline]
    pub(super) fn home(&self, profile: &Profile) -> Cell {
        /// A cell is wide beside the rounding of its edges.
        const RESOLUTION: f64 = 1e-12;
        let (line, points) = (&profile.line, self.points());
        let peak = line.centre + line.shift;
        let for_the_line = (profile.core_radius.powi(2) + (2.0 * line.gamma).powi(2)).sqrt();
        // Narrow cells far from the grid would only be merged again.
        let for_the_grid = 0.25 * greater(points[0] - peak, peak - points[points.len() - 1]);
        let for_rounding = RESOLUTION * (line.centre.abs() + line.shift.abs() + self.origin.abs());
        let width = greater(greater(for_the_line, for_the_grid), greater(for_rounding, self.unit));
        let level = ceil_log2(width / self.unit) as u16;

        let top = if profile.window.len() == points.len() && profile.pedestal == 0.0 {
            UNCUT
        } else {
            // A zone ends at most two cell widths from the peak.
            let widest = 0.5 * CLEAR_OF_THE_CUT * (profile.reach.min(LARGEST) - line.shift.abs());
            level.max((ceil_log2(greater(widest / self.unit, 2.0)) - 1) as u16)
        };
        let place = (peak - self.origin) / self.width(level);
        Cell { level, top, index: place as i64 - i64::from(place < 0.0) }
    }

    pub(super) fn extent(&self, cell: Cell) -> Extent {
        let width = self.width(cell.level);
        Extent { middle: self.origin + (cell.index as f64 + 0.5) * width, width }
    }

    /// The indices of the points in a cell's zone, widened to whole leaves.
    pub(super) fn zone(&self, cell: Cell) -> Range<usize> {
        let points = self.points();
        let points_below = |index: i64| {
            let edge = self.origin + index as f64 * self.width(cell.level);
            points.partition_point(|&x| x < edge)
        };
        let (start, end) = (points_below(cell.index - 1), points_below(cell.index + 2));
        start - start % SAMPLES..end.next_multiple_of(SAMPLES).min(points.len())
    }

    /// The cell's zone, together with the points that its moments and its ancestors' serve.
    pub(super) fn served(&self, cell: Cell) -> Range<usize> {
        match cell.top {
            UNCUT => 0..self.points().len(),
            top => self.zone(cell.ancestor(top)),
        }
    }
}

/// The median step of some stretches of the grid.
fn typical_step(points: &[f64]) -> f64 {
    let stride = points.len().div_ceil(32).max(2);
    let mut steps: Vec<_> = points
        .chunks_exact(stride)
        .map(|stretch| (stretch[stride - 1] - stretch[0]) / (stride - 1) as f64)
        .collect();
    steps.sort_by(f64::total_cmp);
    steps.get(steps.len() / 2).copied().unwrap_or(LARGEST)
}

/// The moments of the cells that hold lines.
#[derive(Default)]
pub(super) struct FarField(BTreeMap<Cell, Box<Moments>>);

impl FarField {
    pub(super) fn add(&mut self, cell: Cell, moments: &Moments) {
        **self.0.entry(cell).or_default() += moments;
    }

    /// Whether it has so many cells that it should be drained, to bound memory.
    pub(super) fn is_full(&self) -> bool {
        self.0.len() >= 1 << 16
    }

    /// Moves every cell's wings to `field`, from the narrowest cells to the widest.
    pub(super) fn drain_into<T: Real>(&mut self, field: &mut Field, cells: &Cells) {
        const CELLS_AT_ONCE: usize = 4096;
        const SMALLEST_SHARED: usize = 32;
        while let Some((&Cell { level, .. }, _)) = self.0.first_key_value() {
            let same_level = || {
                let entry = self.0.first_entry()?;
                (entry.key().level == level).then(|| entry.remove_entry())
            };
            let row: Vec<_> = std::iter::from_fn(same_level).take(CELLS_AT_ONCE).collect();
            let row = row.par_iter().with_min_len(SMALLEST_SHARED);
            let steps: Vec<_> =
                row.map(|(cell, moments)| ascend::<T>(*cell, moments, cells)).collect();
            for (contributions, parent) in &steps {
                field.add_all(contributions);
                if let Some((parent, moments)) = parent {
                    self.add(*parent, moments);
                }
            }
        }
    }
}

/// A cell's wings on the rest of its parent's zone, and what it hands to a parent that has more of
/// the grid to serve.
fn ascend<T: Real>(
    cell: Cell,
    moments: &Moments,
    cells: &Cells,
) -> (Contributions, Option<(Cell, Moments)>) {
    let (points, parent) = (cells.points(), cell.ancestor(cell.level + 1));
    let (inner, outer, extent) = (cells.zone(cell), cells.zone(parent), cells.extent(cell));
    let is_smooth = |span: Span| {
        let to_the_edge = (span.middle() - extent.middle).abs() - 0.5 * extent.width;
        to_the_edge >= Tuning::of::<T>().separation * span.half_width()
    };
    let mut contributions = Vec::with_capacity(4);
    for indices in [outer.start..inner.start, inner.end..outer.end] {
        cover(points, indices, is_smooth, |block| {
            contributions.push((block, moments.at::<T>(block.positions(points), extent)));
        });
    }
    let has_more = parent.level < cell.top && outer.len() < points.len();
    (contributions, has_more.then(|| (parent, moments.lifted::<T>(extent, cells.extent(parent)))))
}
