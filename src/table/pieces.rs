//! How a table is divided into pieces, each of which is computed by itself.
//!
//! The division depends only on the table, so the values do not depend on who computes them.

use std::ops::Range;

use super::sampling::Sampling;

/// The values that a piece holds at most: 256 MB.
const VALUES_A_PIECE: usize = 1 << 25;
/// Preparing a line costs as much as several spectra, so that is shared among this many.
const SPECTRA_A_PIECE: usize = 32;
const POINTS_A_PIECE: usize = 1 << 22;
/// A bin, or a point through a slit, takes hundreds of points of a fine spectrum.
const BINS_A_PIECE: usize = 1 << 16;
/// A slit that is narrower than the step has cells of its own at every point.
const CELLS_A_PIECE: usize = 1 << 18;
/// If wings are cut, a piece needs only the lines near it, and is given about this many.
const LINES_A_PIECE: u64 = 1 << 25;
/// But it spans this many wings at least, so that few lines are read twice.
const WINGS_A_PIECE: f64 = 16.0;

/// A part of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Piece {
    /// The indices of its conditions.
    pub conditions: Range<usize>,
    /// The indices of its points or bins.
    pub points: Range<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Division {
    conditions: usize,
    points: usize,
    conditions_a_piece: usize,
    points_a_piece: usize,
}

impl Division {
    /// `on_disk` is the number of lines that are not in memory, and their reach.
    pub(super) fn new(
        conditions: usize,
        points: &[f64],
        sampling: &Sampling,
        on_disk: Option<(u64, f64)>,
    ) -> Self {
        let is_fine = *sampling != Sampling::Points;
        let mut spans = points.len().div_ceil(if is_fine { BINS_A_PIECE } else { POINTS_A_PIECE });
        if let Sampling::Slit(slit) = sampling {
            let seen = points.windows(2).map(|ends| (ends[1] - ends[0]).min(2.0 * slit.reach()));
            spans = spans.max((seen.sum::<f64>() / slit.cell()) as usize / CELLS_A_PIECE);
        }
        if let Some((lines, reach)) = on_disk {
            let room = (points[points.len() - 1] - points[0]) / (WINGS_A_PIECE * reach);
            spans = spans.max((lines.div_ceil(LINES_A_PIECE) as usize).min(room as usize));
        }
        let points_a_piece = points.len().div_ceil(spans);
        let most = if is_fine { 1 } else { SPECTRA_A_PIECE.min(VALUES_A_PIECE / points_a_piece) };
        let conditions_a_piece = conditions.div_ceil(conditions.div_ceil(most));
        Self { conditions, points: points.len(), conditions_a_piece, points_a_piece }
    }

    pub(super) fn len(&self) -> usize {
        self.conditions.div_ceil(self.conditions_a_piece) * self.spans()
    }

    fn spans(&self) -> usize {
        self.points.div_ceil(self.points_a_piece)
    }

    pub(super) fn piece(&self, index: usize) -> Option<Piece> {
        let part = |number: usize, size: usize, total: usize| {
            number * size..total.min((number + 1) * size)
        };
        (index < self.len()).then(|| Piece {
            conditions: part(index / self.spans(), self.conditions_a_piece, self.conditions),
            points: part(index % self.spans(), self.points_a_piece, self.points),
        })
    }
}
