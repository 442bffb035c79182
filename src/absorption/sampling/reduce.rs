//! Means, k-coefficients and convolutions, from a fine spectrum that is never shown.
//!
//! No one step would serve lines of every width. So each bin is filled with *panels*, on each of
//! which the spectrum is a polynomial: short ones at the lines' peaks, and shorter wherever the
//! values show that a polynomial does not yet fit.

use super::panel::{Bin, of_each};
use super::refine::{Goal, resolve};
use super::{Sampling, convolution, quantiles};
use crate::absorption::work::{Work, by_temperature};
use crate::linelist::Result;
use crate::spectrum::Grid;
use crate::tasks::share_items;

/// Gives `put` each of the spectra of `work`, with its index, as `sampling` takes it on `grid`.
pub(in crate::absorption) async fn reduce(
    work: &mut Work<'_>,
    grid: &Grid,
    sampling: &Sampling,
    mut put: impl FnMut(usize, Vec<f64>),
) -> Result<()> {
    let (points, mut done) = (grid.points(), 0);
    // Through a slit, the spectrum is computed as far past the ends as the slit reaches.
    let intervals = match sampling {
        Sampling::Slit(slit) => convolution::cells(slit, points),
        _ => points.windows(2).map(|pair| (pair[0], pair[1])).collect(),
    };
    let goal = if matches!(sampling, Sampling::K(_)) { Goal::Logarithms } else { Goal::Integrals };
    for group in by_temperature(work.conditions) {
        let fractions =
            [done, done + group.len()].map(|done| done as f64 / work.conditions.len() as f64);
        let mut spectra = vec![vec![Reduced::default(); work.channels()]; group.len()];
        let visit = |[member, channel]: [usize; 2], bins: &[Bin]| {
            spectra[member][channel].add(sampling, points, bins)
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
        match sampling {
            Sampling::K(quadrature) => {
                let mut found = vec![Vec::new(); bins.len()];
                share_items(&mut found, |index, found| {
                    *found = quantiles::quantiles(&bins[index], quadrature.samples())
                });
                self.values.extend(found.concat());
            }
            Sampling::Slit(slit) => {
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
        if matches!(sampling, Sampling::Slit(slit) if !slit.can_be_negative())
            && !self.is_anywhere_negative
        {
            self.values.iter_mut().for_each(|value| *value = value.max(0.0));
        }
        self.values
    }
}
