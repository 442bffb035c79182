//! Means, k-coefficients and convolutions, from a fine spectrum that is never shown.
//!
//! No one step would serve lines of every width. So each bin is filled with *panels*, on each of
//! which the spectrum is a polynomial: short ones at the lines' peaks, and shorter wherever the
//! values show that a polynomial does not yet fit.

mod convolution;
mod features;
mod panel;
mod quantiles;
mod refine;
mod spectrum;

use super::slit::Slit;
use crate::linelist::Result;
use crate::tasks::share_items;
use refine::{Goal, resolve};
pub(super) use spectrum::Spectrum;

/// The mean between each two `edges`.
pub(super) fn means(spectrum: &mut Spectrum, edges: &[f64]) -> Result<Vec<f64>> {
    let mut means = Vec::new();
    resolve(spectrum, &intervals(edges), Goal::Integrals, |bins| {
        means.extend(panel::of_each(bins, panel::Bin::mean));
    })?;
    Ok(means)
}

/// Between each two `edges`, the quantile for each of `fractions`.
pub(super) fn quantiles(
    spectrum: &mut Spectrum,
    edges: &[f64],
    fractions: &[f64],
) -> Result<Vec<f64>> {
    let mut values = Vec::new();
    resolve(spectrum, &intervals(edges), Goal::Logarithms, |bins| {
        let mut found = vec![Vec::new(); bins.len()];
        share_items(&mut found, |index, found| {
            *found = quantiles::quantiles(&bins[index], fractions)
        });
        values.extend(found.concat());
    })?;
    Ok(values)
}

/// What `slit` sees at each of `points`. The spectrum is computed as far past the ends as it reaches.
pub(super) fn convolved(spectrum: &mut Spectrum, points: &[f64], slit: &Slit) -> Result<Vec<f64>> {
    let (mut values, mut may_be_negative) = (vec![0.0; points.len()], slit.can_be_negative());
    resolve(spectrum, &convolution::cells(slit, points), Goal::Integrals, |cells| {
        convolution::add(slit, cells, points, &mut values);
        let mut fine = cells.iter().flat_map(|cell| &cell.panels).flat_map(|panel| panel.values);
        may_be_negative = may_be_negative || fine.any(|value| value < 0.0);
    })?;
    // A panel's polynomial may dip below zero where the spectrum does not.
    if !may_be_negative {
        values.iter_mut().for_each(|value| *value = value.max(0.0));
    }
    Ok(values)
}

fn intervals(edges: &[f64]) -> Vec<(f64, f64)> {
    edges.windows(2).map(|pair| (pair[0], pair[1])).collect()
}
