//! An instrument function that is given as a table.

use std::fmt;

use super::response::{Axis, Response};
use crate::absorption::curve::Curve;
use crate::linelist::{Error, Result};

/// What an instrument records around a very narrow line, such as a laser's. It may be asymmetric.
///
/// Its points are joined by straight lines, it is zero beyond them, and it is scaled to unit area.
/// If its positions include or surround 0, they are distances from the line. Otherwise the line is
/// at their centre of gravity.
#[derive(Clone, Debug, PartialEq)]
pub struct MeasuredSlit {
    curve: Curve,
    axis: Axis,
    /// Where the line was, in the unit of the positions.
    centre: f64,
    width: f64,
}

impl MeasuredSlit {
    /// The slit with this `signal` at these `positions`, which are in the grid's unit and in any order.
    ///
    /// # Errors
    ///
    /// Those of [`Curve::new`], or if the area is not positive.
    pub fn new(positions: &[f64], signal: &[f64]) -> Result<Self> {
        Self::along(Axis::Wavenumber, positions, signal)
    }

    /// The same for positions in nm. The slit then keeps its shape in wavelength.
    ///
    /// # Errors
    ///
    /// The same.
    pub fn in_nanometres(positions: &[f64], signal: &[f64]) -> Result<Self> {
        Self::along(Axis::Wavelength, positions, signal)
    }

    /// The distances from the line, and the signal of unit area. They make the same slit again.
    pub fn table(&self) -> (Vec<f64>, Vec<f64>) {
        let distances = self.curve.points().iter().map(|offset| sign(self.axis) * offset);
        (distances.collect(), self.curve.values().into())
    }

    /// Whether those distances are in nm.
    pub fn is_in_nanometres(&self) -> bool {
        self.axis == Axis::Wavelength
    }

    fn along(axis: Axis, positions: &[f64], signal: &[f64]) -> Result<Self> {
        let given = Curve::new(positions, signal)
            .map_err(|error| Error::invalid(format!("in the slit, {error}")))?;
        let (first, last) = given.ends();
        let (mut area, mut moment) = (0.0, 0.0);
        for (x, y) in given.points().windows(2).zip(given.values().windows(2)) {
            let (len, own) = (x[1] - x[0], (x[1] - x[0]) * (y[0] + y[1]) / 2.0);
            area += own;
            moment += own * (x[0] - first) + len * len * (y[0] + 2.0 * y[1]) / 6.0;
        }
        if !(area.is_finite() && area > 0.0) {
            return Err(Error::invalid(format!("a slit's area must be positive, not {area}")));
        }
        let centre = if first <= 0.0 && 0.0 <= last { 0.0 } else { first + moment / area };
        let curve = Curve::new(
            &Vec::from_iter(positions.iter().map(|position| sign(axis) * (position - centre))),
            &Vec::from_iter(signal.iter().map(|value| value / area)),
        )?;
        let width = area / signal.iter().copied().fold(0.0, f64::max);
        Ok(Self { curve, axis, centre, width })
    }
}

/// Turns a pixel's distance from the line into the light's offset from the pixel. That reverses it,
/// and so does the axis of a wavelength.
fn sign(axis: Axis) -> f64 {
    if axis == Axis::Wavelength { 1.0 } else { -1.0 }
}

impl Response for MeasuredSlit {
    fn axis(&self) -> Axis {
        self.axis
    }

    fn width(&self) -> f64 {
        self.width
    }

    fn corners(&self) -> Vec<f64> {
        self.curve.points().into()
    }

    fn cell(&self) -> f64 {
        // Any length would do. Long tails with little in them should not make for many cells.
        let (first, last) = self.curve.ends();
        (self.width / 8.0).max((last - first) / 1024.0)
    }

    fn at(&self, offset: f64) -> f64 {
        self.curve.at(offset)
    }

    fn can_be_negative(&self) -> bool {
        self.curve.values().iter().any(|&value| value < 0.0)
    }
}

impl fmt::Display for MeasuredSlit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unit = if self.axis == Axis::Wavelength { " nm" } else { "" };
        write!(
            f,
            "measured at {} points around {:.4}{unit}",
            self.curve.points().len(),
            self.centre
        )
    }
}
