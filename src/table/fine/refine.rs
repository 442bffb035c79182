//! Panels that fit the spectrum: they are evaluated, and the rough ones divided, until none is left.

use super::features::Features;
use super::panel::{Bin, NODES, Panel, of_each};
use super::spectrum::Spectrum;
use crate::linelist::{Error, Result};
use crate::spectrum::Grid;
use crate::tasks::share_items;

/// The bound on a mean's roughness, against the largest mean of the bin and its neighbours.
const MEAN_TOLERANCE: f64 = 3e-5;
/// The bound on the roughness of a logarithm, and the part of a bin that may exceed it.
pub(super) const LOG_TOLERANCE: f64 = 2e-3;
const ROUGH_SHARE: f64 = 1e-5;
/// What stands for zero where logarithms are taken.
pub(super) const LEAST_VALUE: f64 = 1e-300;
/// The sum promises nothing this far below its peak, so only the first rounds refine there.
const NOISE: f64 = 1e-12;
const ROUNDS_IN_NOISE: usize = 2;

/// A stretch of bins is refined together. These bound its memory.
const PEAKS_A_STRETCH: usize = 1 << 17;
const BINS_A_STRETCH: usize = 1 << 15;
const PANELS_A_SUM: usize = 1 << 19;
const MOST_PANELS: usize = 1 << 24;

/// What the panels are to be good for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    /// The integral over each bin.
    Integrals,
    /// The value at nearly every point, relative to itself. The panels hold logarithms.
    Logarithms,
}

/// Hands `visit` a bin for each of the increasing `intervals`, a stretch of them at a time.
pub(super) fn resolve(
    spectrum: &mut Spectrum,
    intervals: &[(f64, f64)],
    goal: Goal,
    mut visit: impl FnMut(&[Bin]),
) -> Result<()> {
    let (Some(first), Some(last)) = (intervals.first(), intervals.last()) else { return Ok(()) };
    let mut features = Features::new(intervals, spectrum.wing());
    spectrum.each_batch((first.0, last.1), |lines, _| {
        features.add(lines);
        Ok(())
    })?;
    features.put_in_order();

    let mut start = 0;
    while let Some(&(low, _)) = intervals.get(start) {
        let rest = &intervals[start..intervals.len().min(start + BINS_A_STRETCH)];
        let fits = |&(_, high): &(f64, f64)| features.count_peaks(low, high) <= PEAKS_A_STRETCH;
        let end = start + rest.partition_point(fits).max(1);
        let mut bins = Vec::new();
        bins.resize_with(end - start, Bin::default);
        share_items(&mut bins, |index, bin| *bin = features.bin(start + index));
        for round in 0.. {
            if !evaluate(spectrum, &mut bins, goal)? {
                break;
            }
            divide(&mut bins, goal, round, spectrum.scale());
        }
        visit(&bins);
        start = end;
        spectrum.report(end as f64 / intervals.len() as f64)?;
    }
    Ok(())
}

/// Computes the blank panels, and says whether there were any.
fn evaluate(spectrum: &mut Spectrum, bins: &mut [Bin], goal: Goal) -> Result<bool> {
    if bins.iter().map(|bin| bin.panels.len()).sum::<usize>() > MOST_PANELS {
        let (low, high) = (bins[0].low, bins[bins.len() - 1].high);
        return Err(Error::invalid(format!(
            "from {low} to {high} the spectrum has too much detail for so few bins: \
             use narrower bins, or a narrower slit"
        )));
    }
    let panels = bins.iter_mut().flat_map(|bin| &mut bin.panels);
    let mut blank: Vec<&mut Panel> = panels.filter(|panel| panel.is_blank()).collect();
    for panels in blank.chunks_mut(PANELS_A_SUM) {
        let (mut points, mut ends) = (Vec::with_capacity(NODES * panels.len()), Vec::new());
        for panel in panels.iter() {
            let is_joined = points.last() == Some(&panel.low);
            points.extend(&panel.nodes()[usize::from(is_joined)..]);
            ends.push(points.len());
        }
        let grid = Grid::from_points(points)?;
        let values = spectrum.on(&grid)?;
        if let Some(i) =
            values.iter().position(|&value| goal == Goal::Logarithms && value < -LEAST_VALUE)
        {
            return Err(Error::invalid(format!(
                "the spectrum is negative near {:.3}, and so has no k-coefficients: line mixing and \
                 negative strengths make terms of either sign",
                grid.points()[i]
            )));
        }
        share_items(panels, |index, panel| {
            panel.values.copy_from_slice(&values[ends[index] - NODES..ends[index]]);
            if goal == Goal::Logarithms {
                panel.values = panel.values.map(|value| value.max(LEAST_VALUE).ln());
            }
        });
    }
    Ok(!blank.is_empty())
}

/// Replaces the panels that are too rough with blank parts. `scale` is a peak that is known.
fn divide(bins: &mut [Bin], goal: Goal, round: usize, scale: f64) {
    // A smooth panel is mended by a few parts. One that is still rough has a step.
    let parts = 4 << round.min(2);
    let highest_in =
        |bin: &Bin| bin.panels.iter().map(Panel::highest).fold(f64::NEG_INFINITY, f64::max);
    let highest = of_each(bins, highest_in).into_iter().fold(f64::NEG_INFINITY, f64::max);
    let peak = if goal == Goal::Logarithms { highest.exp() } else { highest };
    let floor = NOISE * if round < ROUNDS_IN_NOISE { scale } else { peak.max(scale) };
    let floor = floor.max(LEAST_VALUE);
    match goal {
        Goal::Integrals => {
            let means = of_each(bins, |bin| bin.mean().abs());
            share_items(bins, |i, bin| {
                let around = &means[i.saturating_sub(1)..means.len().min(i + 2)];
                let allowed = MEAN_TOLERANCE * around.iter().copied().fold(floor, f64::max);
                // The errors at steps have either sign, so their squares add.
                let (len, count) = (bin.len(), bin.panels.len() as f64);
                let share = |p: &Panel| (p.roughness() / allowed * (p.len() / len)).powi(2);
                if bin.panels.iter().map(share).sum::<f64>() > 1.0 {
                    divide_where(bin, parts, |panel| share(panel) > 1.0 / count);
                }
            });
        }
        Goal::Logarithms => share_items(bins, |_, bin| {
            let floor = floor.ln();
            let is_rough = |p: &Panel| p.roughness() > LOG_TOLERANCE && p.highest() > floor;
            let rough: f64 = bin.panels.iter().filter(|p| is_rough(p)).map(Panel::len).sum();
            if rough > ROUGH_SHARE * bin.len() {
                divide_where(bin, parts, is_rough);
            }
        }),
    }
}

fn divide_where(bin: &mut Bin, parts: usize, is_rough: impl Fn(&Panel) -> bool) {
    for panel in std::mem::take(&mut bin.panels) {
        if is_rough(&panel) && panel.is_divisible() {
            bin.panels.extend(panel.parts(parts));
        } else {
            bin.panels.push(panel);
        }
    }
}
