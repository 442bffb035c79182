//! Runs of consecutive lines whose cores may be merged into one series.
//!
//! How wide a run may be depends on the conditions, so a family can be cut at several widths.

use super::anchors::Anchors;
use super::outline::Interval;
use crate::spectrum::scaling::Entry;

/// The widths on offer, each √2 times the last.
pub(in crate::spectrum) const LEVELS: usize = 13;
/// The most lines in a piece. It bounds the rounding of their sum.
pub(in crate::spectrum) const MOST_LINES: usize = 128;

/// A family cut at one width.
#[derive(Debug)]
pub(in crate::spectrum) struct Pieces {
    /// The first line of each piece, and then the number of lines.
    pub starts: Vec<u32>,
    /// The stored σ about which each piece is expanded.
    pub sigmas: Vec<f64>,
    pub anchors: Anchors,
    pub summary: Summary,
}

/// What it takes to choose among the widths.
#[derive(Clone, Copy, Debug)]
pub(in crate::spectrum) struct Summary {
    pub count: usize,
    /// The greatest |σ² − σ₀²|/2σ₀² in any piece.
    pub spread: f64,
}

impl Pieces {
    pub(super) fn new(entries: &[Entry], width: f64) -> Self {
        let (mut starts, mut sigmas, mut spread) = (vec![0], Vec::new(), 0.0_f64);
        let (mut rest, mut anchors) = (entries, Vec::new());
        while let Some(first) = rest.first() {
            let (mut len, mut sigma) = (0, Interval::EMPTY);
            for entry in rest.iter().take(MOST_LINES) {
                if entry.centre - first.centre > width {
                    break;
                }
                sigma.include(entry.sigma);
                len += 1;
            }
            let (least, greatest) = (sigma.low * sigma.low, sigma.high * sigma.high);
            if greatest > least {
                spread = spread.max(0.5 * (greatest - least) / (greatest + least));
            }
            sigmas.push((0.5 * (least + greatest)).sqrt());
            anchors.push(first.centre);
            rest = &rest[len..];
            starts.push((entries.len() - rest.len()) as u32);
        }
        Self {
            summary: Summary { count: sigmas.len(), spread },
            starts,
            sigmas,
            anchors: Anchors::new(anchors),
        }
    }
}
