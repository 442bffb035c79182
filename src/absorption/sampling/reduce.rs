//! Means, k-coefficients and convolutions, from a fine spectrum that is never shown.
//!
//! No one step would serve lines of every width. So each bin is filled with *panels*, on each of
//! which the spectrum is a polynomial: short ones at the lines' peaks, and shorter wherever the
//! values show that a polynomial does not yet fit.

use super::panel::{Bin, of_each};
use super::refine::{Goal, resolve};
use super::{Sampling, convolution, moving, quantiles};
use crate::absorption::layers::Motion;
use crate::absorption::work::Work;
use crate::linelist::{Parameter, Result};
use crate::spectrum::Grid;
use crate::tasks::share_items;

/// Gives `put` each of the spectra of `work`, with its index, as `sampling` takes it on `grid`.
/// Its derivatives by `moves`, which are a shift or a velocity, follow its other channels.
pub(in crate::absorption) async fn reduce(
    work: &mut Work<'_>,
    grid: &Grid,
    (sampling, moves): (&Sampling, &[Parameter]),
    mut put: impl FnMut(usize, Vec<f64>),
) -> Result<()> {
    let (points, mut done) = (grid.points(), 0);
    // Through a slit, the spectrum is computed as far past the ends as the slit reaches.
    let mut intervals = match sampling.slit() {
        Some(slit) => convolution::cells(slit, points),
        None => points.windows(2).map(|pair| (pair[0], pair[1])).collect(),
    };
    let (motion, channels) = (work.request.motion(), work.channels());
    intervals.iter_mut().for_each(|interval| *interval = motion.source_of(*interval));
    let goal = if matches!(sampling, Sampling::K(_)) { Goal::Logarithms } else { Goal::Integrals };
    let groups = work.groups();
    let total = groups.iter().map(Vec::len).sum::<usize>() as f64;
    for group in groups {
        let fractions = [done, done + group.len()].map(|done| done as f64 / total);
        let mut spectra = vec![vec![Reduced::default(); channels + moves.len()]; group.len()];
        let visit = |[member, channel]: [usize; 2], bins: &[Bin]| {
            let moved = (motion != Motion::default()).then(|| moving::moved(bins, motion));
            let bins = moved.as_deref().unwrap_or(bins);
            spectra[member][channel].add(sampling, points, bins);
            for (index, parameter) in moves.iter().enumerate().filter(|_| channel == 0) {
                let slopes = moving::slopes(bins, motion, parameter);
                spectra[member][channels + index].add(sampling, points, &slopes);
            }
        };
        resolve(work, (&group, fractions), &intervals, goal, visit).await?;
        done += group.len();
        for (index, channels) in group.into_iter().zip(spectra) {
            put(index, channels.into_iter().flat_map(|reduced| reduced.finish(sampling)).collect());
        }
    }
    Ok(())
}

/// One spectrum's values, from the bins so far.
#[derive(Clone, Default)]
struct Reduced {
    values: Vec<f64>,
    is_anywhere_negative: bool,
}

impl Reduced {
    fn add(&mut self, sampling: &Sampling, points: &[f64], bins: &[Bin]) {
        match (sampling, sampling.slit()) {
            (Sampling::K(quadrature), _) => {
                let mut found = vec![Vec::new(); bins.len()];
                share_items(&mut found, |index, found| {
                    *found = quantiles::quantiles(&bins[index], quadrature.samples())
                });
                self.values.extend(found.concat());
            }
            (_, Some(slit)) => {
                self.values.resize(points.len(), 0.0);
                convolution::add(slit, bins, points, &mut self.values);
                let mut fine =
                    bins.iter().flat_map(|cell| &cell.panels).flat_map(|panel| panel.values);
                self.is_anywhere_negative =
                    self.is_anywhere_negative || fine.any(|value| value < 0.0);
            }
            _ => self.values.extend(of_each(bins, Bin::mean)),
        }
    }

    fn finish(mut self, sampling: &Sampling) -> Vec<f64> {
        // A panel's polynomial may dip below zero where the spectrum does not.
        if sampling.slit().is_some_and(|slit| !slit.can_be_negative()) && !self.is_anywhere_negative
        {
            self.values.iter_mut().for_each(|value| *value = value.max(0.0));
        }
        self.values
    }
}
