//! A table's grid: choosing it, and judging one that was given.

use super::sampling::Sampling;
use super::supply::Supply;
use crate::absorption::{self, Quantity, Request, Spectra};
use crate::linelist::{Conditions, Error, Note, Observer, Progress, Result, Stage};
use crate::spectrum::{Device, Grid};

pub(super) fn check(sampling: &Sampling, request: &Request) -> Result<()> {
    let points = request.grid.as_ref().map(Grid::points);
    let reason = match (sampling, points) {
        (Sampling::K(_), _) if request.quantity == Quantity::Transmittance => {
            "k-coefficients are of a cross-section or an absorption coefficient, not a transmittance"
        }
        (_, None) if sampling.has_bins() => {
            "bins need their edges: give a range with a step or a resolution, or a grid"
        }
        (_, Some([] | [_])) if sampling.has_bins() => "bins need a grid of two points at least",
        (_, Some([])) => "a table needs a grid of one point at least",
        (Sampling::Slit(slit), Some(points)) => return slit.check(points),
        _ => return Ok(()),
    };
    Err(Error::invalid(reason))
}

/// The range of the spectrum that the values at `points` depend on.
pub(super) fn reached(points: &[f64], sampling: &Sampling) -> (f64, f64) {
    let margin = if let Sampling::Slit(slit) = sampling { slit.reach() + slit.cell() } else { 0.0 };
    (points[0] - margin, points[points.len() - 1] + margin)
}

/// A grid that covers every spectrum, and resolves its lines or else the slit.
pub(super) fn choose_grid(
    supply: &Supply,
    request: &Request,
    sampling: &Sampling,
    observer: Observer,
) -> Result<(Grid, Option<Note>)> {
    const POINTS_A_SLIT: f64 = 10.0;
    let mut request = request.clone();
    if let Sampling::Slit(slit) = sampling {
        request.step.get_or_insert(slit.width() / POINTS_A_SLIT);
    }
    let (grid, _) = absorption::grid_observed(supply.source(), &request, observer)?;
    check(sampling, &Request { grid: Some(grid.clone()), ..request })?;
    let (count, (low, high)) = (grid.len(), reached(grid.points(), &Sampling::Points));
    Ok((grid, Some(Note::remark(format!("chose {count} even points from {low:?} to {high:?}")))))
}

/// Of the two spectra that may have the narrowest lines, the one with more warnings. Doppler's
/// width is least where it is cold, and that of collisions where the gas is thin and hot.
pub(super) fn narrowest_spectrum(
    supply: &Supply,
    request: &Request,
    device: &Device,
    observer: Observer,
) -> Result<Spectra> {
    let least = |key: fn(&Conditions) -> [f64; 2]| {
        request.conditions.iter().reduce(|a, b| if key(b) < key(a) { b } else { a })
    };
    let coldest = least(|one| [one.temperature, one.pressure]);
    let thinnest = least(|one| [one.pressure, -one.temperature]);
    let mut spectrum = |conditions: Option<&Conditions>| {
        let request =
            Request { conditions: Vec::from_iter(conditions.cloned()), ..request.clone() };
        let surveying = |progress| observer(Progress { stage: Stage::Surveying, ..progress });
        absorption::compute(supply.source(), &request, device, surveying)
    };
    let cold = spectrum(coldest)?;
    if thinnest == coldest {
        return Ok(cold);
    }
    let thin = spectrum(thinnest)?;
    let warnings = |spectra: &Spectra| spectra.notes.iter().filter(|note| note.is_warning).count();
    Ok(if warnings(&thin) > warnings(&cold) { thin } else { cold })
}
