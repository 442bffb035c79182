//! How a table is divided into pieces, each of which is computed by itself.
//!
//! The division depends only on the table, so the values do not depend on who computes them.

use std::ops::Range;

use super::layout::Layout;
use super::sampling::Sampling;
use super::supply::MOST_KEPT;

/// The values that a piece holds at most: 256 MB.
const VALUES_A_PIECE: usize = 1 << 25;
/// A piece of a short list has so many spectra, which share a GPU's dispatches.
const SPECTRA_A_PIECE: usize = 32;
const POINTS_A_PIECE: usize = 1 << 22;
/// A bin, or a point through a slit, takes hundreds of points of a fine spectrum.
const BINS_A_PIECE: usize = 1 << 16;
/// A slit that is narrower than the step has cells of its own at every point.
const CELLS_A_PIECE: usize = 1 << 18;
/// If wings are cut, a piece needs only the lines near it, and is given about this many.
const LINES_A_PIECE: u64 = 1 << 25;
/// But it spans this many wings at least, so that few lines are read twice.
const WINGS_A_PIECE: f64 = 4.0;
/// From so many lines on, the pressures of a temperature share a pass over them. A piece then has
/// all the conditions, since those of one temperature need not be consecutive.
const LINES_TO_SHARE: u64 = 1 << 20;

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
pub(crate) struct Division {
    conditions: usize,
    points: usize,
    conditions_a_piece: usize,
    points_a_piece: usize,
}

/// The work that is to be divided.
pub(super) struct Load {
    pub conditions: usize,
    pub temperatures: usize,
    pub lines: u64,
    /// How far they reach, if they are on disk.
    pub reach: Option<f64>,
    /// Whether the pieces are kept apart. Otherwise one spectrum at points need not be divided.
    pub is_in_pieces: bool,
}

impl Division {
    pub(super) fn new(load: &Load, Layout { points, sampling, .. }: &Layout) -> Self {
        let (&Load { conditions, lines, .. }, points) = (load, points.points());
        let is_fine = *sampling != Sampling::Points;
        let is_shared = lines >= LINES_TO_SHARE && conditions >= 2 * load.temperatures;
        let mut spans = match (is_fine, load.is_in_pieces) {
            (true, _) => points.len().div_ceil(BINS_A_PIECE),
            (false, true) => points.len().div_ceil(POINTS_A_PIECE),
            (false, false) => 1,
        };
        if let Some(slit) = sampling.slit() {
            spans = spans.max(slit.cells_met(points) / CELLS_A_PIECE);
        }
        if let (Some(reach), [first, .., last]) = (load.reach, points) {
            // A fine spectrum takes several passes, so its lines should stay in memory.
            let most = if is_fine { MOST_KEPT * 2 / 3 } else { LINES_A_PIECE };
            spans = spans.max(
                (lines.div_ceil(most) as usize)
                    .min(((last - first) / (WINGS_A_PIECE * reach)) as usize),
            );
        }
        if is_shared {
            spans = spans
                .max((conditions * points.len() * sampling.depth()).div_ceil(VALUES_A_PIECE / 2));
        }
        let points_a_piece = points.len().div_ceil(spans.max(1)).max(1);
        let most = match (is_shared, is_fine) {
            (true, _) => conditions,
            (false, true) => 1,
            (false, false) => (VALUES_A_PIECE / points_a_piece).clamp(1, SPECTRA_A_PIECE),
        };
        let conditions_a_piece = conditions.div_ceil(conditions.div_ceil(most));
        Self { conditions, points: points.len(), conditions_a_piece, points_a_piece }
    }

    pub(crate) fn len(&self) -> usize {
        self.conditions.div_ceil(self.conditions_a_piece) * self.spans()
    }

    fn spans(&self) -> usize {
        self.points.div_ceil(self.points_a_piece).max(1)
    }

    pub(crate) fn piece(&self, index: usize) -> Option<Piece> {
        let part = |number: usize, size: usize, total: usize| {
            number * size..total.min((number + 1) * size)
        };
        (index < self.len()).then(|| Piece {
            conditions: part(index / self.spans(), self.conditions_a_piece, self.conditions),
            points: part(index % self.spans(), self.points_a_piece, self.points),
        })
    }
}
