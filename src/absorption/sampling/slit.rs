//! Instrument functions.

use std::f64::consts::{LN_2, PI};
use std::fmt;
use std::str::FromStr;

use crate::linelist::{Error, Result};
use crate::units::{self, Position};

/// The distance between a sinc's zeros, over its full width: π/2u, where sin(u)/u = ½.
const SINC_ZERO: f64 = 0.828_700_120_129_003_1;
/// A sinc falls only as 1/x, so it has to end somewhere: at this zero.
const SINC_ZEROS: f64 = 64.0;
/// The area of sin(πx)/πx out to there: (2/π)·Si(64π).
const SINC_AREA: f64 = 0.996_833_869_611_170_3;
/// Where a Gaussian ends, in full widths. It is at 5e-20 of its peak there.
const GAUSSIAN_REACH: f64 = 4.0;

/// An instrument function of unit area. Parsed from, and displayed as, `gaussian:0.5`.
///
/// In text the width may have the unit of a wavenumber or a frequency, as in `gaussian:15GHz`, and
/// is then converted to cm⁻¹.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slit {
    shape: SlitShape,
    width: f64,
}

/// The shape of a [`Slit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SlitShape {
    /// A Gaussian.
    Gaussian,
    /// A triangle, as of a grating spectrometer with equal slits.
    Triangular,
    /// sin(u)/u, as of an unapodised Fourier spectrometer, out to its 64th zero on each side. A
    /// greatest path difference of L cm gives the full width 0.6034/L cm⁻¹.
    Sinc,
}

impl Slit {
    /// A slit of this full width at half maximum, in the grid's unit.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] unless the width is positive and finite.
    pub fn new(shape: SlitShape, width: f64) -> Result<Self> {
        if !(width.is_finite() && width > 0.0) {
            let rule = "a slit's full width must be positive and finite";
            return Err(Error::invalid(format!("{rule}, not {width}")));
        }
        Ok(Self { shape, width })
    }

    /// Refuses a slit that f64 cannot resolve at these increasing points.
    pub(in crate::absorption) fn check(&self, points: &[f64]) -> Result<()> {
        let farthest = points.iter().fold(1e-50, |far: f64, point| far.max(point.abs()));
        if (1e-9 * farthest..1e90).contains(&self.width) {
            return Ok(());
        }
        let rule = "must be at least 1e-9 of the position, and below 1e90";
        Err(Error::invalid(format!("the slit's full width, {:?}, {rule}", self.width)))
    }

    pub(in crate::absorption) fn width(&self) -> f64 {
        self.width
    }

    pub(in crate::absorption) fn can_be_negative(&self) -> bool {
        self.shape == SlitShape::Sinc
    }

    /// The distance from the centre past which it is zero.
    pub(in crate::absorption) fn reach(&self) -> f64 {
        match self.shape {
            SlitShape::Gaussian => GAUSSIAN_REACH * self.width,
            SlitShape::Triangular => self.width,
            SlitShape::Sinc => SINC_ZEROS * SINC_ZERO * self.width,
        }
    }

    /// The length of a cell: on so much of either side, a polynomial of degree 8 fits it to 1e-6.
    pub(in crate::absorption) fn cell(&self) -> f64 {
        match self.shape {
            SlitShape::Gaussian => self.width / 2.0,
            // Any length would do, and short cells leave less to do at the three corners.
            SlitShape::Triangular => self.width / 8.0,
            SlitShape::Sinc => SINC_ZERO * self.width,
        }
    }

    /// Its value at a distance from its centre, within its reach.
    pub(in crate::absorption) fn at(&self, distance: f64) -> f64 {
        let x = distance / self.width;
        let height = match self.shape {
            SlitShape::Gaussian => (4.0 * LN_2 / PI).sqrt() * (-4.0 * LN_2 * x * x).exp(),
            SlitShape::Triangular => 1.0 - x.abs(),
            SlitShape::Sinc => {
                let u = PI / SINC_ZERO * x;
                (if u == 0.0 { 1.0 } else { u.sin() / u }) / (SINC_ZERO * SINC_AREA)
            }
        };
        height / self.width
    }
}

impl FromStr for Slit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let refusal = || {
            Error::invalid(format!(
                "a slit is gaussian, triangular or sinc, and its full width at half maximum, \
                 as in gaussian:0.5, gaussian:0.5cm-1 or gaussian:15GHz, not {text:?}"
            ))
        };
        let (name, width) = text.split_once([':', '=']).ok_or_else(refusal)?;
        let shape = match &*name.trim().to_ascii_lowercase() {
            "gaussian" => SlitShape::Gaussian,
            "triangular" => SlitShape::Triangular,
            "sinc" => SlitShape::Sinc,
            _ => return Err(refusal()),
        };
        let position: Position = width.parse().map_err(|_| refusal())?;
        let width = units::step(position).map_err(|_| {
            Error::invalid(format!(
                "a slit has one width in wavenumber, so give that in cm-1 or as a frequency, not as \
                 {:?}: at a wavelength of λ nm, a width of 1 nm is 1e7/λ² cm-1",
                width.trim()
            ))
        })?;
        Self::new(shape, width)
    }
}

impl fmt::Display for Slit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self.shape {
            SlitShape::Gaussian => "gaussian",
            SlitShape::Triangular => "triangular",
            SlitShape::Sinc => "sinc",
        };
        write!(f, "{name}:{}", self.width)
    }
}
