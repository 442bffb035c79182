//! Where the spectrum has peaks and steps, and the first panels, which miss none of them.

use std::f64::consts::{FRAC_1_PI, TAU};

use super::panel::{Bin, FINEST, Panel};
use crate::linelist::{Conditions, Prepared, Result};
use crate::spectrum::{Engine, Line, Part, Scaling, Wing};

/// A panel at a line's peak spans at most this many of σ + γ/2, so its nodes are 1.2 of them apart.
const PANEL_PER_WIDTH: f64 = 6.0;
const RECENT_PEAKS: usize = 1 << 10;
/// The range is cut into this many cells, each with a bound below the spectrum in it.
const CELLS: usize = 1 << 14;

/// A place that needs panels no longer than `size`, a power of two. Its position is rounded to half
/// of that, so a crowd of lines makes few peaks.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Peak {
    position: f64,
    size: f64,
}

/// Where a wing is cut. Each step that is not small beside the spectrum gets an edge: refinement
/// would not see the window between two steps that lie between one pair of nodes.
#[derive(Clone, Copy, Debug, Default)]
struct Step {
    position: f64,
    height: f64,
}

/// The features of some increasing intervals, in memory that does not grow with the lines.
pub(super) struct Features<'a> {
    intervals: &'a [(f64, f64)],
    longest: f64,
    /// The part of the spectrum below which a step is left to refinement.
    least_step: f64,
    peaks: Vec<Peak>,
    /// How many peaks and steps there were when they were last put in order.
    ordered: usize,
    /// A cache that stops most repeats before they reach `peaks`.
    recent: Vec<Peak>,
    steps: Vec<Step>,
    /// How much higher the bound is in each cell than in the one before.
    rises: Vec<f64>,
}

impl<'a> Features<'a> {
    /// `intervals` is not empty.
    pub(super) fn new(intervals: &'a [(f64, f64)], least_step: f64) -> Self {
        Self {
            intervals,
            longest: intervals.iter().map(|(low, high)| high - low).fold(0.0, f64::max),
            least_step,
            peaks: Vec::new(),
            ordered: 0,
            recent: vec![Peak::default(); RECENT_PEAKS],
            steps: Vec::new(),
            rises: vec![0.0; CELLS + 1],
        }
    }

    fn range(&self) -> (f64, f64) {
        (self.intervals[0].0, self.intervals[self.intervals.len() - 1].1)
    }

    pub(super) fn add(
        &mut self,
        prepared: &Prepared,
        engine: &Engine,
        conditions: &Conditions,
    ) -> Result<()> {
        let (scaling, wing) = (prepared.gas(conditions)?.scaling, engine.options().wing);
        prepared
            .parts()
            .iter()
            .try_for_each(|loaded| self.add_part(&loaded.part, &scaling, wing))?;
        prepared
            .each_shaped(engine, conditions, |part| self.add_part(&part, &Scaling::fixed(), wing))
    }

    fn add_part(&mut self, part: &Part, scaling: &Scaling, wing: Wing) -> Result<()> {
        let (low, high) = self.range();
        let near = low - self.longest..=high + self.longest;
        let within = part.within_reach(scaling, wing, (*near.start(), *near.end()))?;
        if let Some(lines) = part.as_a_crowd(scaling, within.clone()) {
            // Its cuts are so many that they need the same short panels as its peaks.
            for line in lines {
                let reach = wing.reach(&line);
                let places = [line.centre + line.shift, line.centre - reach, line.centre + reach];
                for place in places.into_iter().filter(|place| near.contains(place)) {
                    self.add_peak(
                        place,
                        PANEL_PER_WIDTH * (line.sigma + 0.5 * line.gamma).min(reach),
                    );
                }
            }
            return Ok(());
        }
        part.each_run(scaling, within, |lines| {
            for line in lines.iter().filter(|line| line.strength != 0.0) {
                let (peak, reach) = (line.centre + line.shift, wing.reach(line));
                let width = line.sigma + 0.5 * line.gamma;
                if near.contains(&peak) {
                    self.add_peak(peak, PANEL_PER_WIDTH * width);
                }
                if reach.is_finite() {
                    self.add_steps(line, reach);
                }
                if reach < width && near.contains(&line.centre) {
                    self.add_peak(line.centre, PANEL_PER_WIDTH * reach);
                }
            }
            if self.peaks.len() + self.steps.len() > 2 * self.ordered + (1 << 20) {
                self.put_in_order();
            }
        });
        Ok(())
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

    /// Where `position` lies, in cells.
    fn in_cells(&self, position: f64) -> f64 {
        let (low, high) = self.range();
        ((position - low) / (high - low) * CELLS as f64).clamp(0.0, CELLS as f64)
    }

    fn add_steps(&mut self, line: &Line, reach: f64) {
        // Roughly: the greater of its Lorentzian and its Gaussian, each no higher than its peak.
        let (sigma, square) =
            (line.sigma + line.gamma, reach * reach + (line.sigma + line.gamma).powi(2));
        let mut height = FRAC_1_PI * line.gamma / square;
        if reach < 40.0 * line.sigma {
            height = height.max((-0.5 * (reach / line.sigma).powi(2)).exp() / (TAU.sqrt() * sigma));
        }
        let (height, (low, high)) = (line.strength.abs() * height, self.range());
        let cuts = [line.centre - reach, line.centre + reach];
        let (first, end) =
            (self.in_cells(cuts[0]).ceil() as usize, self.in_cells(cuts[1]) as usize);
        if first < end {
            self.rises[first] += height;
            self.rises[end] -= height;
        }
        let within = cuts.into_iter().filter(|&cut| low < cut && cut < high && height > 0.0);
        self.steps.extend(within.map(|position| Step { position, height }));
    }

    /// To be called after the last [`add`](Self::add).
    pub(super) fn put_in_order(&mut self) {
        self.peaks.sort_unstable_by(|a, b| {
            a.position.total_cmp(&b.position).then(a.size.total_cmp(&b.size))
        });
        self.peaks.dedup();
        let rise = |bound: &mut f64, rise: &f64| {
            *bound += rise;
            Some(*bound)
        };
        let (bounds, mut steps) =
            (Vec::from_iter(self.rises.iter().scan(0.0, rise)), std::mem::take(&mut self.steps));
        steps.retain(|step| {
            step.height > self.least_step * bounds[self.in_cells(step.position) as usize]
        });
        steps.sort_unstable_by(|a, b| a.position.total_cmp(&b.position));
        (self.ordered, self.steps) = (self.peaks.len() + steps.len(), steps);
    }

    /// The peaks and the steps in a range.
    pub(super) fn count(&self, low: f64, high: f64) -> usize {
        between(&self.peaks, low, high).len() + self.steps_between(low, high).len()
    }

    fn steps_between(&self, low: f64, high: f64) -> &[Step] {
        let rest = &self.steps[self.steps.partition_point(|step| step.position < low)..];
        &rest[..rest.partition_point(|step| step.position <= high)]
    }

    /// The interval at `index`, with blank panels that shrink towards each peak.
    pub(super) fn bin(&self, index: usize) -> Bin {
        let (low, high) = self.intervals[index];
        // A step gets a sliver of a panel, so that its neighbours are smooth to their ends.
        let sliver = FINEST / 4.0 * low.abs().max(high.abs());
        let steps = self.steps_between(low, high).iter();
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
