//! Instrument functions.

use std::f64::consts::{LN_2, PI};
use std::fmt;
use std::str::FromStr;

use super::response::{Axis, Response};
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
/// is then converted to cm⁻¹. It may also be a wavelength, as in `gaussian:0.2nm`, or a resolving
/// power, as in `gaussian:R=50000`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slit {
    shape: SlitShape,
    width: f64,
    axis: Axis,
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
    /// A rectangle, as of a pixel.
    Box,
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
        Ok(Self { shape, width, axis: Axis::Wavenumber })
    }

    /// A slit that has this shape in wavelength, and this full width in nm.
    ///
    /// # Errors
    ///
    /// Those of [`new`](Self::new).
    pub fn in_nanometres(shape: SlitShape, width: f64) -> Result<Self> {
        Ok(Self { axis: Axis::Wavelength, ..Self::new(shape, width)? })
    }

    /// A slit that has this shape in the logarithm of the wavenumber, and the full width ν/`power`.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] unless the power is positive and finite.
    pub fn with_resolving_power(shape: SlitShape, power: f64) -> Result<Self> {
        let rule = "a resolving power must be positive and finite";
        let slit = Self::new(shape, 1.0 / power)
            .map_err(|_| Error::invalid(format!("{rule}, not {power}")))?;
        Ok(Self { axis: Axis::Logarithm, ..slit })
    }
}

impl Response for Slit {
    fn axis(&self) -> Axis {
        self.axis
    }

    fn width(&self) -> f64 {
        self.width
    }

    fn can_be_negative(&self) -> bool {
        self.shape == SlitShape::Sinc
    }

    fn corners(&self) -> Vec<f64> {
        let reach = match self.shape {
            SlitShape::Gaussian => GAUSSIAN_REACH * self.width,
            SlitShape::Triangular => return vec![-self.width, 0.0, self.width],
            SlitShape::Sinc => SINC_ZEROS * SINC_ZERO * self.width,
            SlitShape::Box => self.width / 2.0,
        };
        vec![-reach, reach]
    }

    fn cell(&self) -> f64 {
        match self.shape {
            SlitShape::Gaussian => self.width / 2.0,
            // Any length would do, and short cells leave less to do at the corners.
            SlitShape::Triangular | SlitShape::Box => self.width / 8.0,
            SlitShape::Sinc => SINC_ZERO * self.width,
        }
    }

    fn at(&self, offset: f64) -> f64 {
        let x = offset / self.width;
        let height = match self.shape {
            SlitShape::Gaussian => (4.0 * LN_2 / PI).sqrt() * (-4.0 * LN_2 * x * x).exp(),
            SlitShape::Triangular => 1.0 - x.abs(),
            SlitShape::Box => 1.0,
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
                "a slit is gaussian, triangular, box or sinc, and its full width at half maximum, \
                 as in gaussian:0.5, gaussian:15GHz, gaussian:0.2nm or gaussian:R=50000, \
                 not {text:?}"
            ))
        };
        let (name, width) = text.split_once([':', '=']).ok_or_else(refusal)?;
        let shape = match &*name.trim().to_ascii_lowercase() {
            "gaussian" => SlitShape::Gaussian,
            "triangular" => SlitShape::Triangular,
            "sinc" => SlitShape::Sinc,
            "box" => SlitShape::Box,
            _ => return Err(refusal()),
        };
        if let Some(("R" | "r", power)) = width.split_once('=').map(|(a, b)| (a.trim(), b.trim())) {
            return Self::with_resolving_power(shape, power.parse().map_err(|_| refusal())?);
        }
        let position: Position = width.parse().map_err(|_| refusal())?;
        match units::step(position) {
            Ok(width) => Self::new(shape, width),
            Err(_) => Self::in_nanometres(shape, 1e7 * units::centimetres(width)?),
        }
    }
}

impl fmt::Display for Slit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self.shape {
            SlitShape::Gaussian => "gaussian",
            SlitShape::Triangular => "triangular",
            SlitShape::Sinc => "sinc",
            SlitShape::Box => "box",
        };
        // A conversion leaves seventeen digits.
        let short = |value: f64| format!("{value:.14e}").parse().unwrap_or(value);
        match self.axis {
            Axis::Wavenumber => write!(f, "{name}:{}", self.width),
            Axis::Wavelength => write!(f, "{name}:{}nm", short(self.width)),
            Axis::Logarithm => write!(f, "{name}:R={}", short(1.0 / self.width)),
        }
    }
}
