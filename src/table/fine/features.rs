//! Where the spectrum has peaks and steps, and the first panels, which miss none of them.

use super::panel::{Bin, FINEST, Panel};
use crate::spectrum::{Line, Wing};

/// A panel at a line's peak spans at most this many of σ + γ/2, so its nodes are 1.2 of them apart.
const PANEL_PER_WIDTH: f64 = 6.0;
/// The largest steps of a bin get an edge each. Refinement finds the others, but would not see two
/// equal and opposite steps between one pair of nodes.
const STEPS_A_BIN: usize = 8;
const RECENT_PEAKS: usize = 1 << 10;

/// A place that needs panels no longer than `size`, a power of two. Its position is rounded to half
/// of that, so a crowd of lines makes few peaks.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Peak {
    position: f64,
    size: f64,
}

/// Where a wing is cut.
#[derive(Clone, Copy, Debug, Default)]
struct Step {
    position: f64,
    height: f64,
}

/// The features of some increasing intervals, in memory that does not grow with the lines.
pub(super) struct Features<'a> {
    intervals: &'a [(f64, f64)],
    longest: f64,
    wing: Wing,
    peaks: Vec<Peak>,
    /// How many peaks there were when they were last put in order.
    ordered: usize,
    /// A cache that stops most repeats before they reach `peaks`.
    recent: Vec<Peak>,
    /// For each interval, the highest first. Empty if nothing is cut.
    steps: Vec<[Step; STEPS_A_BIN]>,
}

impl<'a> Features<'a> {
    pub(super) fn new(intervals: &'a [(f64, f64)], wing: Wing) -> Self {
        Self {
            intervals,
            longest: intervals.iter().map(|(low, high)| high - low).fold(0.0, f64::max),
            wing,
            peaks: Vec::new(),
            ordered: 0,
            recent: vec![Peak::default(); RECENT_PEAKS],
            steps: vec![Default::default(); if wing == Wing::None { 0 } else { intervals.len() }],
        }
    }

    pub(super) fn add(&mut self, lines: &[Line]) {
        let (Some(first), Some(last)) = (self.intervals.first(), self.intervals.last()) else {
            return;
        };
        let near = first.0 - self.longest..=last.1 + self.longest;
        for line in lines.iter().filter(|line| line.strength != 0.0) {
            let (peak, reach) = (line.centre + line.shift, self.wing.reach(line));
            let width = line.sigma + 0.5 * line.gamma;
            if near.contains(&peak) {
                self.add_peak(peak, PANEL_PER_WIDTH * width);
            }
            if reach.is_finite() {
                // Roughly: a Lorentzian of the whole width.
                let height = line.strength.abs() * width / (reach * reach + width * width);
                let cuts = [line.centre - reach, line.centre + reach];
                for position in cuts.into_iter().filter(|cut| near.contains(cut)) {
                    self.add_step(Step { position, height });
                }
                if reach < width && near.contains(&line.centre) {
                    self.add_peak(line.centre, PANEL_PER_WIDTH * reach);
                }
            }
        }
        if self.peaks.len() > 2 * self.ordered + (1 << 20) {
            self.put_in_order();
        }
    }

    #[inline]
    fn add_peak(&mut self, position: f64, longest_panel: f64) {
        const MANTISSA_BITS: u32 = f64::MANTISSA_DIGITS - 1;
        let exponent = longest_panel.to_bits() >> MANTISSA_BITS;
        let size = f64::from_bits(exponent << MANTISSA_BITS);
        if size >= self.longest {
            return;
        }
        let place = (2.0 * position / size + 0.5f64.copysign(position)) as i64;
        let peak = Peak { position: place as f64 * 0.5 * size, size };
        let slot = (place as usize).wrapping_add(97 * exponent as usize) % RECENT_PEAKS;
        if std::mem::replace(&mut self.recent[slot], peak) != peak {
            self.peaks.push(peak);
        }
    }

    fn add_step(&mut self, step: Step) {
        let index = self.intervals.partition_point(|interval| interval.1 < step.position);
        if let Some(steps) = self.steps.get_mut(index)
            && step.position >= self.intervals[index].0
            && let Some(rank) = steps.iter().position(|other| other.height < step.height)
        {
            steps[rank..].rotate_right(1);
            steps[rank] = step;
        }
    }

    /// To be called after the last [`add`](Self::add).
    pub(super) fn put_in_order(&mut self) {
        self.peaks.sort_unstable_by(|a, b| {
            a.position.total_cmp(&b.position).then(a.size.total_cmp(&b.size))
        });
        self.peaks.dedup();
        self.ordered = self.peaks.len();
    }

    pub(super) fn count_peaks(&self, low: f64, high: f64) -> usize {
        between(&self.peaks, low, high).len()
    }

    /// The interval at `index`, with blank panels that shrink towards each peak.
    pub(super) fn bin(&self, index: usize) -> Bin {
        let (low, high) = self.intervals[index];
        // A step gets a sliver of a panel, so that its neighbours are smooth to their ends.
        let sliver = FINEST / 4.0 * low.abs().max(high.abs());
        let steps = self.steps.get(index).into_iter().flatten().filter(|step| step.height > 0.0);
        let mut edges: Vec<f64> =
            steps.flat_map(|step| [step.position - sliver, step.position + sliver]).collect();
        edges.retain(|edge| (low + sliver..high - sliver).contains(edge));
        edges.sort_unstable_by(f64::total_cmp);
        edges.dedup_by(|edge, before| *edge - *before < sliver);

        let (mut panels, mut start) = (Vec::new(), low);
        for end in edges.into_iter().chain([high]) {
            halve(Panel::new(std::mem::replace(&mut start, end), end), &self.peaks, &mut panels);
        }
        Bin { low, high, panels }
    }
}

/// Halves `panel` until no part is within half its length of a peak that needs a shorter one.
fn halve(panel: Panel, peaks: &[Peak], parts: &mut Vec<Panel>) {
    let near = between(peaks, panel.low - panel.len() / 2.0, panel.high + panel.len() / 2.0);
    if near.iter().any(|peak| peak.size < panel.len()) && panel.is_divisible() {
        panel.parts(2).for_each(|half| halve(half, near, parts));
    } else {
        parts.push(panel);
    }
}

fn between(peaks: &[Peak], low: f64, high: f64) -> &[Peak] {
    let rest = &peaks[peaks.partition_point(|peak| peak.position < low)..];
    &rest[..rest.partition_point(|peak| peak.position <= high)]
}
