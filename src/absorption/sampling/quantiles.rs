//! The distribution of a spectrum's values over a bin.
//!
//! The logarithm is followed by chords, each of which spreads its length evenly over the levels that
//! it crosses. A histogram of those lengths needs no sorting, and errs by less than one of its cells.

use super::panel::{Bin, Panel};
use super::refine::{LEAST_VALUE, LOG_TOLERANCE};

const FEWEST_CELLS: f64 = 1024.0;
const MOST_CHORDS: f64 = 512.0;

/// For each of the increasing `fractions`, the value that the spectrum stays below over that much of
/// the bin, whose panels hold logarithms.
pub(super) fn quantiles(bin: &Bin, fractions: &[f64]) -> Vec<f64> {
    let levels = bin.panels.iter().flat_map(|panel| panel.values);
    let widen = |(low, high): (f64, f64), level: f64| (low.min(level), high.max(level));
    let (lowest, highest) = levels.fold((f64::INFINITY, f64::NEG_INFINITY), widen);
    // The extremes may lie between nodes.
    let margin = ((highest - lowest) / 4.0).clamp(1e-12, 1.0);
    let mut histogram = Histogram::new(lowest - margin, highest + margin);
    bin.panels.iter().for_each(|panel| histogram.add_panel(panel));

    let zero = LEAST_VALUE.ln() + 1.0;
    let levels = histogram.levels(fractions.iter().map(|g| g * bin.len()));
    levels.map(|level| if level < zero { 0.0 } else { level.exp() }).collect()
}

struct Histogram {
    lowest: f64,
    cells_a_unit: f64,
    cells: Vec<Cell>,
}

#[derive(Clone, Copy, Default)]
struct Cell {
    /// The length of the chords' ends that lie in this cell.
    ends: f64,
    /// How much more length this cell has than the one below, from chords that cross them whole.
    rise: f64,
}

impl Histogram {
    fn new(lowest: f64, highest: f64) -> Self {
        let count = ((highest - lowest) / LOG_TOLERANCE).ceil().max(FEWEST_CELLS);
        let cells = vec![Cell::default(); count as usize + 1];
        Self { lowest, cells_a_unit: count / (highest - lowest), cells }
    }

    fn add_panel(&mut self, panel: &Panel) {
        if panel.roughness() > LOG_TOLERANCE {
            // The polynomial would overshoot at a step.
            for (nodes, levels) in panel.nodes().windows(2).zip(panel.values.windows(2)) {
                self.add_chord(nodes[1] - nodes[0], levels[0], levels[1]);
            }
            return;
        }
        // A chord over 2/n strays by the curvature over 2n².
        let series = panel.series();
        let count = (series.curvature() / LOG_TOLERANCE).sqrt().ceil().clamp(2.0, MOST_CHORDS);
        let (mut start, step) = (panel.values[0], 1.0 / count);
        for i in 1..=count as usize {
            let end = series.at(2.0 * step * i as f64 - 1.0);
            self.add_chord(panel.len() * step, std::mem::replace(&mut start, end), end);
        }
    }

    #[inline]
    fn add_chord(&mut self, length: f64, start: f64, end: f64) {
        let top = (self.cells.len() - 1) as f64;
        let place = |level: f64| ((level - self.lowest) * self.cells_a_unit).clamp(0.0, top);
        let (low, high) = (place(start.min(end)), place(start.max(end)));
        let (first, last) = (low as usize, high as usize);
        if first == last {
            self.cells[first].ends += length;
            return;
        }
        let density = length / (high - low);
        self.cells[first].ends += density * ((first + 1) as f64 - low);
        self.cells[last].ends += density * (high - last as f64);
        if first + 1 < last {
            self.cells[first + 1].rise += density;
            self.cells[last].rise -= density;
        }
    }

    /// The levels below which the chords have these increasing lengths.
    fn levels(&self, lengths: impl Iterator<Item = f64>) -> impl Iterator<Item = f64> {
        let (mut index, mut below, mut crossing) = (0, 0.0, self.cells[0].rise);
        lengths.map(move |length| {
            while below + crossing + self.cells[index].ends < length && index + 1 < self.cells.len()
            {
                below += crossing + self.cells[index].ends;
                index += 1;
                crossing += self.cells[index].rise;
            }
            let part = ((length - below) / (crossing + self.cells[index].ends)).clamp(0.0, 1.0);
            self.lowest + (index as f64 + part) / self.cells_a_unit
        })
    }
}
