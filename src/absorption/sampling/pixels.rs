//! An instrument's pixels, and a spectrum of the user's own as they see it.

use super::panel::{Bin, Panel};
use super::{Sampling, convolution};
use crate::absorption::curve::Curve;
use crate::linelist::{Error, Note, Result, counted};
use crate::spectrum::Grid;

/// Points in any order and with any repeats, such as those of a spectrograph's overlapping orders.
///
/// A spectrum is computed on their [`grid`](Self::grid), and then [arranged](Self::arrange).
#[derive(Clone, Debug, PartialEq)]
pub struct Pixels {
    grid: Grid,
    /// Where each pixel is in the grid.
    places: Vec<usize>,
}

impl Pixels {
    /// Pixels at these wavenumbers.
    ///
    /// # Errors
    ///
    /// If one is not finite, or there are more than a grid may have.
    pub fn new(wavenumbers: &[f64]) -> Result<Self> {
        if let Some(i) = wavenumbers.iter().position(|point| !point.is_finite()) {
            return Err(Error::invalid(format!("pixel {i} is at {}", wavenumbers[i])));
        }
        let mut points = wavenumbers.to_vec();
        points.sort_unstable_by(f64::total_cmp);
        points.dedup();
        let place = |pixel: &f64| points.partition_point(|point| point < pixel);
        let places = wavenumbers.iter().map(place).collect();
        Ok(Self { grid: Grid::from_points(points)?, places })
    }

    /// The distinct points, in increasing order.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// Takes any number of spectra on the grid, end to end, and gives their values at the pixels.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if `values` are not whole spectra.
    pub fn arrange(&self, values: &[f64]) -> Result<Vec<f64>> {
        let (count, len) = (values.len(), self.grid.len());
        if !count.is_multiple_of(len) {
            return Err(Error::invalid(format!("{count} values are no spectra of {len} points")));
        }
        let spectra = values.chunks(len.max(1));
        Ok(spectra.flat_map(|own| self.places.iter().map(|&place| own[place])).collect())
    }
}

/// The `values` of a `spectrum` at these `pixels`, through the slit of `sampling`, and any warnings.
///
/// The spectrum's points are joined by straight lines. Where the slit reaches past their ends, the
/// first or the last value stands for what is missing, and a warning says so.
///
/// ```
/// use voigt_gpu::absorption::{Curve, Pixels, Sampling, convolve};
///
/// let points = Vec::from_iter((0..=100).map(f64::from));
/// let (ramp, slit) = (Curve::new(&points, &points)?, Sampling::Slit("box:10".parse()?));
/// let (values, notes) = convolve(&ramp, &slit, &Pixels::new(&[60.5, 20.0])?)?;
/// assert!((values[0] - 60.5).abs() < 1e-9 && notes.is_empty());
/// # Ok::<(), voigt_gpu::linelist::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Invalid`] if `sampling` is no slit, the slit does not suit the pixels, or a pixel lies
/// outside the spectrum.
pub fn convolve(
    spectrum: &Curve,
    sampling: &Sampling,
    pixels: &Pixels,
) -> Result<(Vec<f64>, Vec<Note>)> {
    const CELLS_AT_ONCE: usize = 1 << 12;
    /// A slit that has so little of its area beyond the spectrum's ends gets no warning.
    const NEGLIGIBLE: f64 = 1e-6;
    let slit = sampling.slit().ok_or_else(|| Error::invalid("a convolution needs a slit"))?;
    let (points, (first, last)) = (pixels.grid.points(), spectrum.ends());
    slit.check(points)?;
    if let Some(point) = points.iter().find(|point| !(first..=last).contains(point)) {
        return Err(Error::invalid(format!(
            "the pixel at {point} lies outside the spectrum, which runs from {first} to {last}"
        )));
    }
    let (mut values, mut missing) = (vec![0.0; points.len()], vec![0.0; points.len()]);
    let mut widest: f64 = 0.0;
    for cells in convolution::cells(slit, points).chunks(CELLS_AT_ONCE) {
        let filled = |corners: &[f64], value: &dyn Fn(&Panel, f64) -> f64| {
            let fill =
                |panel: Panel| Panel { values: panel.nodes().map(|x| value(&panel, x)), ..panel };
            let bin = |&(low, high): &(f64, f64)| {
                let panels = convolution::cut(Panel::new(low, high), corners).map(fill).collect();
                Bin { low, high, panels }
            };
            Vec::from_iter(cells.iter().map(bin))
        };
        let bins = filled(spectrum.points(), &|_, x| spectrum.at(x));
        convolution::add(slit, &bins, points, &mut values);
        if cells[0].0 < first || last < cells[cells.len() - 1].1 {
            let outside = |panel: &Panel, _| f64::from(panel.high <= first || last <= panel.low);
            convolution::add(slit, &filled(&[first, last], &outside), points, &mut missing);
        }
    }
    for &point in points {
        let next = spectrum.points().partition_point(|&x| x < point).max(1);
        if let Some(&[low, high]) = spectrum.points().get(next - 1..=next) {
            widest = widest.max((high - low) / slit.width_at(point));
        }
    }

    let mut notes = Vec::new();
    if widest > 0.5 {
        notes.push(Note::warning(format!(
            "the spectrum is sampled too coarsely for this slit: its points are up to {widest:.2} \
             of the slit's width apart, and should be less than half of it"
        )));
    } else if let Some(point) = spike(spectrum) {
        notes.push(Note::warning(format!(
            "the spectrum is sampled too coarsely for its lines: one point, at {point}, makes a peak"
        )));
    }
    if let count @ 1.. = missing.iter().filter(|share| share.abs() > NEGLIGIBLE).count() {
        notes.push(Note::warning(format!(
            "at {} the slit reaches past the spectrum, whose first or last value was used there",
            counted(count as u64, "pixel")
        )));
    }
    Ok((pixels.arrange(&values)?, notes))
}

/// A point that stands out from both its neighbours by a quarter of the spectrum's whole span.
fn spike(spectrum: &Curve) -> Option<f64> {
    let values = spectrum.values();
    let extreme = |pick: fn(f64, f64) -> f64| values.iter().copied().fold(values[0], pick);
    let least = (extreme(f64::max) - extreme(f64::min)) / 4.0;
    let stands_out = |y: &[f64]| y[1] - y[0].max(y[2]) > least || y[0].min(y[2]) - y[1] > least;
    values.windows(3).position(stands_out).map(|before| spectrum.points()[before + 1])
}
