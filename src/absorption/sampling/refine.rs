//! Panels that fit the spectrum: they are evaluated, and the rough ones divided, until none is left.

use super::convolution::cut;
use super::features::Features;
use super::panel::{Bin, NODES, Panel, of_each};
use crate::absorption::Layers;
use crate::absorption::work::Work;
use crate::linelist::{Error, Result};
use crate::spectrum::Grid;
use crate::tasks::{share, share_items};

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
const FEATURES_A_STRETCH: usize = 1 << 17;
const MOST_FEATURES: usize = 1 << 20;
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

/// Hands `visit` a bin for each of the increasing `intervals`, a stretch of them at a time, for each
/// member of a `group` of spectra and each of its channels. They are refined in step, so that they share each pass over the
/// lines. The work on them lies between these `fractions` of the whole.
pub(super) async fn resolve(
    work: &mut Work<'_>,
    (group, fractions): (&[usize], [f64; 2]),
    intervals: &[(f64, f64)],
    goal: Goal,
    mut visit: impl FnMut([usize; 2], &[Bin]),
) -> Result<()> {
    let (Some(first), Some(last)) = (intervals.first(), intervals.last()) else { return Ok(()) };
    work.step = [fractions[0]; 2];
    let least_step = if goal == Goal::Logarithms { LOG_TOLERANCE } else { MEAN_TOLERANCE };
    let mut features = Vec::from_iter(group.iter().map(|_| Features::new(intervals, least_step)));
    let (near, gases) = (work.near, Vec::from_iter(group.iter().map(|&index| work.gases(index))));
    let corners = work.request.layers.as_ref().map(Layers::corners).unwrap_or_default();
    near.each((first.0, last.1), &mut |prepared, _| {
        let spectra = features.iter_mut().zip(&gases).filter_map(|own| Some((own, prepared?)));
        let add = |((features, gases), prepared): ((&mut Features, &&[_]), _)| {
            gases.iter().try_for_each(|gas| features.add(prepared, &near.supply.engine, gas))
        };
        share(spectra, add).into_iter().collect::<Result<()>>()?;
        work.report(0.0)
    })?;
    share(&mut features, Features::put_in_order);

    let (mut start, most) =
        (0, (FEATURES_A_STRETCH * group.len()).min(MOST_FEATURES / work.channels()));
    while let Some(&(low, _)) = intervals.get(start) {
        let rest = &intervals[start..intervals.len().min(start + BINS_A_STRETCH)];
        let fits = |&(_, high): &(f64, f64)| {
            features.iter().map(|own| own.count(low, high)).sum::<usize>() <= most
        };
        let end = start + rest.partition_point(fits).max(1);
        let mut spectra = share(&features, |features| {
            let mut bins = Vec::from_iter((start..end).map(|_| Bin::default()));
            share_items(&mut bins, |index, bin| {
                *bin = features.bin(start + index);
                if !corners.is_empty() {
                    bin.panels = bin.panels.iter().flat_map(|&own| cut(own, &corners)).collect();
                }
            });
            bins
        });
        for round in 0.. {
            if !evaluate(work, group, &mut spectra, goal).await? {
                break;
            }
            let scale = work.scale();
            share(&mut spectra, |bins| divide(bins, goal, round, scale));
        }
        spectra.iter().enumerate().for_each(|(member, bins)| visit([member, 0], bins));
        if work.channels() > 1 {
            differentiate(work, group, &mut spectra, &mut visit).await?;
        }
        start = end;
        let left = (intervals.len() - end) as f64 / intervals.len() as f64;
        work.step = [fractions[1] - (fractions[1] - fractions[0]) * left; 2];
        work.report(0.0)?;
    }
    Ok(())
}

/// Computes the blank panels of each spectrum, and says whether there were any.
async fn evaluate(
    work: &mut Work<'_>,
    group: &[usize],
    spectra: &mut [Vec<Bin>],
    goal: Goal,
) -> Result<bool> {
    if spectra.iter().flatten().map(|bin| bin.panels.len()).sum::<usize>() > MOST_PANELS {
        let (low, high) = (spectra[0][0].low, spectra[0][spectra[0].len() - 1].high);
        return Err(Error::invalid(format!(
            "from {low} to {high} the spectrum has too much detail for so few bins: \
             use narrower bins, or a narrower slit"
        )));
    }
    for turn in 0.. {
        let found = share(spectra.iter_mut().zip(group), |(bins, &index)| {
            Nodes::of(panels(bins).filter(|panel| panel.is_blank()).take(PANELS_A_SUM))
                .map(|own| (index, own))
        });
        let found = found.into_iter().collect::<Result<Vec<_>>>()?;
        let blanks = Vec::from_iter(found.into_iter().filter(|own| !own.1.panels.is_empty()));
        if blanks.is_empty() {
            return Ok(turn > 0);
        }
        let values = work
            .on(
                &Vec::from_iter(blanks.iter().map(|(index, own)| (*index, own.grid.clone()))),
                false,
            )
            .await?;
        let filled =
            share(blanks.into_iter().zip(values), |((_, mut own), values)| own.fill(&values, goal));
        filled.into_iter().collect::<Result<()>>()?;
    }
    Ok(true)
}

/// The panels that fit a spectrum serve for its derivatives too, which take its place in them in turn.
async fn differentiate(
    work: &mut Work<'_>,
    group: &[usize],
    spectra: &mut [Vec<Bin>],
    visit: &mut impl FnMut([usize; 2], &[Bin]),
) -> Result<()> {
    let grids = spectra
        .iter_mut()
        .zip(group)
        .map(|(bins, &index)| Ok((index, Nodes::of(panels(bins))?.grid)));
    let values = work.on(&grids.collect::<Result<Vec<_>>>()?, true).await?;
    for (member, (bins, values)) in spectra.iter_mut().zip(values).enumerate() {
        for (channel, values) in values.chunks(values.len() / work.channels()).enumerate().skip(1) {
            Nodes::of(panels(bins))?.fill(values, Goal::Integrals)?;
            visit([member, channel], bins);
        }
    }
    Ok(())
}

fn panels(bins: &mut [Bin]) -> impl Iterator<Item = &mut Panel> {
    bins.iter_mut().flat_map(|bin| &mut bin.panels)
}

/// Some panels, each with the end of its nodes among those of them all.
struct Nodes<'a> {
    panels: Vec<(&'a mut Panel, usize)>,
    grid: Grid,
}

impl<'a> Nodes<'a> {
    fn of(chosen: impl Iterator<Item = &'a mut Panel>) -> Result<Self> {
        let (mut panels, mut points) = (Vec::new(), Vec::new());
        for panel in chosen {
            let is_joined = points.last() == Some(&panel.low);
            points.extend(&panel.nodes()[usize::from(is_joined)..]);
            panels.push((panel, points.len()));
        }
        Ok(Self { panels, grid: Grid::from_points(points)? })
    }

    fn fill(&mut self, values: &[f64], goal: Goal) -> Result<()> {
        if let Some(i) =
            values.iter().position(|&value| goal == Goal::Logarithms && value < -LEAST_VALUE)
        {
            return Err(Error::invalid(format!(
                "the spectrum is negative near {:.3}, and so has no k-coefficients: line mixing and \
                 negative strengths make terms of either sign",
                self.grid.points()[i]
            )));
        } else if let Some(i) = values.iter().position(|value| value.is_nan()) {
            return Err(Error::invalid(format!(
                "the spectrum is not a number near {:.3}",
                self.grid.points()[i]
            )));
        }
        share_items(&mut self.panels, |_, (panel, end)| {
            panel.values.copy_from_slice(&values[*end - NODES..*end]);
            if goal == Goal::Logarithms {
                panel.values = panel.values.map(|value| value.max(LEAST_VALUE).ln());
            }
        });
        Ok(())
    }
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
