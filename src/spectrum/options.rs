//! The choices that a sum offers.

use std::fmt;
use std::str::FromStr;

use super::Line;
use crate::{Error, Result};

/// How a sum is computed. The default is the fast method in f64, with nothing cut.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Where each line is cut.
    pub wing: Wing,
    /// Lowers each line by its value at the cut's distance from its peak, and not below zero, as
    /// the MT_CKD continuum expects. Needs a cut.
    pub remove_pedestal: bool,
    /// The arithmetic, and with it the accuracy.
    pub precision: Precision,
    /// The algorithm.
    pub method: Method,
}

impl Options {
    pub(crate) fn check(&self) -> Result<()> {
        self.wing.check()?;
        if self.remove_pedestal && self.wing == Wing::None {
            let reason = "an uncut line has no pedestal to remove; choose a wing, such as 25";
            return Err(Error::InvalidOption { reason: reason.into() });
        }
        Ok(())
    }
}

/// Where a line is cut. With a reach W it counts at the points `centre - W < x <= centre + W`.
///
/// Parsed from, and displayed as, `none`, `25` or `50hw`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Wing {
    /// Nothing is cut.
    #[default]
    None,
    /// W is this distance, in the grid's unit.
    Distance(f64),
    /// W is this multiple of the larger of the line's Lorentzian and Gaussian half-widths.
    HalfWidths(f64),
}

impl Wing {
    /// √(2 ln 2), a Gaussian's half-width at half maximum over its standard deviation.
    pub(crate) const HALF_WIDTH_PER_SIGMA: f64 = 1.177_410_022_515_474_7;

    /// The reach W of `line`: infinite if nothing is cut.
    #[inline]
    pub fn reach(self, line: &Line) -> f64 {
        match self {
            Self::None => f64::INFINITY,
            Self::Distance(distance) => distance,
            Self::HalfWidths(count) => {
                count * line.gamma.max(Self::HALF_WIDTH_PER_SIGMA * line.sigma)
            }
        }
    }

    fn check(self) -> Result<Self> {
        match self {
            Self::Distance(size) | Self::HalfWidths(size) if !(size.is_finite() && size > 0.0) => {
                let reason = format!("a wing must be positive and finite, not {self}");
                Err(Error::InvalidOption { reason })
            }
            _ => Ok(self),
        }
    }
}

impl FromStr for Wing {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let lower = text.trim().to_ascii_lowercase();
        let wing = match lower.strip_suffix("hw") {
            _ if lower == "none" => Ok(Self::None),
            Some(count) => count.trim_end().parse().map(Self::HalfWidths),
            None => lower.parse().map(Self::Distance),
        };
        let forms = "`none`, a distance such as `25`, or half-widths such as `50hw`";
        wing.map_err(|_| Error::InvalidOption {
            reason: format!("a wing is {forms}, not {text:?}"),
        })?
        .check()
    }
}

impl fmt::Display for Wing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None => f.write_str("none"),
            Self::Distance(distance) => write!(f, "{distance}"),
            Self::HalfWidths(count) => write!(f, "{count}hw"),
        }
    }
}

/// The arithmetic of a sum. The result is f64 either way. Written `f32` or `f64`.
///
/// Errors are relative to the larger of the value and 1e-12 of the spectrum's peak.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Precision {
    /// Within 1e-5 at every point. Runs on every GPU.
    F32,
    /// Within 1e-8 at every point.
    #[default]
    F64,
}

/// The algorithm of a sum. Both hold the accuracy that [`Precision`] states. Written `fast` or
/// `direct`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Neighbouring lines are taken together, by series: time grows with lines plus points.
    #[default]
    Fast,
    /// Every line at every point: time grows with lines times points.
    Direct,
}

/// Displays a choice as its name, and parses it from that name in any case.
macro_rules! named {
    ($type:ident, $noun:literal, $($choice:ident = $name:literal),+) => {
        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self { $(Self::$choice => $name),+ })
            }
        }

        impl FromStr for $type {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self> {
                match text.trim().to_ascii_lowercase().as_str() {
                    $($name => Ok(Self::$choice),)+
                    _ => {
                        let names = [$($name),+].join("` or `");
                        let reason = format!("a {} is `{names}`, not {text:?}", $noun);
                        Err(Error::InvalidOption { reason })
                    }
                }
            }
        }
    };
}

named!(Precision, "precision", F32 = "f32", F64 = "f64");
named!(Method, "method", Fast = "fast", Direct = "direct");

/// Where a sum runs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Device {
    /// SIMD lanes, on rayon's current pool.
    #[default]
    Cpu,
    /// Shaders do all the work but sorting the lines.
    #[cfg(feature = "gpu")]
    Gpu(crate::Gpu),
}
