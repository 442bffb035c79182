//! What a convolution needs to know of any slit.

use crate::linelist::{Error, Result};

/// The coordinate in which a slit has one shape and one width everywhere. It rises with wavenumber.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::absorption) enum Axis {
    Wavenumber,
    /// Minus the wavelength in nm.
    Wavelength,
    /// The logarithm of the wavenumber, for a constant resolving power.
    Logarithm,
}

const NM_A_CM: f64 = 1e7;

impl Axis {
    pub(super) fn place(self, wavenumber: f64) -> f64 {
        match self {
            Self::Wavenumber => wavenumber,
            Self::Wavelength => -NM_A_CM / wavenumber,
            Self::Logarithm => wavenumber.ln(),
        }
    }

    pub(super) fn wavenumber(self, place: f64) -> f64 {
        match self {
            Self::Wavenumber => place,
            Self::Wavelength => -NM_A_CM / place,
            Self::Logarithm => place.exp(),
        }
    }

    /// The derivative of [`place`](Self::place).
    pub(super) fn density(self, wavenumber: f64) -> f64 {
        match self {
            Self::Wavenumber => 1.0,
            Self::Wavelength => NM_A_CM / (wavenumber * wavenumber),
            Self::Logarithm => 1.0 / wavenumber,
        }
    }
}

/// A slit of unit area. Its lengths are along its axis, and its offsets are from a pixel to the light.
pub(in crate::absorption) trait Response: Sync {
    fn axis(&self) -> Axis;

    /// The full width at half maximum, or nearly.
    fn width(&self) -> f64;

    /// The increasing offsets between which it is smooth. Outside them all it is zero.
    fn corners(&self) -> Vec<f64>;

    /// The length of a cell: between corners, a polynomial of degree 8 fits so much of it to 1e-6.
    fn cell(&self) -> f64;

    /// Its value at an offset within its corners.
    fn at(&self, offset: f64) -> f64;

    fn can_be_negative(&self) -> bool;

    /// The first corner and the last.
    fn ends(&self) -> (f64, f64) {
        let corners = self.corners();
        (corners[0], corners[corners.len() - 1])
    }

    /// The width in cm⁻¹.
    fn width_at(&self, wavenumber: f64) -> f64 {
        self.width() / self.axis().density(wavenumber)
    }

    /// The wavenumbers of all the cells that it meets when it is set within this range.
    fn reached(&self, (low, high): (f64, f64)) -> (f64, f64) {
        let (axis, (first, last)) = (self.axis(), self.ends());
        let beside = |point, offset: f64| axis.wavenumber(axis.place(point) + offset);
        (beside(low, first - self.cell()), beside(high, last + self.cell()))
    }

    /// About how many cells it meets at these increasing points.
    fn cells_met(&self, points: &[f64]) -> usize {
        let (axis, (first, last)) = (self.axis(), self.ends());
        let seen = |ends: &[f64]| (axis.place(ends[1]) - axis.place(ends[0])).min(last - first);
        (points.windows(2).map(seen).sum::<f64>() / self.cell()) as usize
    }

    /// Refuses a slit that f64 cannot resolve at these increasing points, or that has no meaning there.
    fn check(&self, points: &[f64]) -> Result<()> {
        for &point in points.first().into_iter().chain(points.last()) {
            let (width, (low, high)) = (self.width_at(point), self.reached((point, point)));
            let is_near = |end: f64| point / 3.0 < end && end < 3.0 * point;
            if self.axis() != Axis::Wavenumber && !(is_near(low) && is_near(high)) {
                return Err(Error::invalid(format!(
                    "a slit in wavelength or of a resolving power must end within a factor of 3 of \
                     each point, which must be above 0: it is too wide for the point {point}"
                )));
            } else if !(1e-9 * point.abs().max(1e-50)..1e90).contains(&width) {
                let rule = "must be at least 1e-9 of the position, and below 1e90";
                return Err(Error::invalid(format!("the slit's full width, {width:?}, {rule}")));
            }
        }
        Ok(())
    }
}
