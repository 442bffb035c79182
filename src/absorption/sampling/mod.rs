//! How a spectrum becomes the values that are asked for.

mod convolution;
mod features;
mod measured;
mod moving;
mod panel;
mod pixels;
mod quantiles;
mod reduce;
mod refine;
mod response;
mod slit;

use std::f64::consts::PI;
use std::fmt;
use std::str::FromStr;

pub use measured::MeasuredSlit;
pub use pixels::{Pixels, convolve};
pub(super) use reduce::reduce;
use response::Response;
pub use slit::{Slit, SlitShape};

use crate::linelist::{Error, Result};
use crate::spectrum::Grid;

/// What the values are, at the points of a grid.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Sampling {
    /// The spectrum's value at each point. A line that is narrower than the step may be missed.
    #[default]
    Points,
    /// The mean over each bin between two points, however narrow the lines.
    Mean,
    /// Correlated-k coefficients: for each bin between two points and each g, the value that the
    /// spectrum stays below over the fraction g of the bin.
    K(Quadrature),
    /// The spectrum at each point as an instrument sees it.
    Slit(Slit),
    /// The same for an instrument whose function is a table.
    Measured(MeasuredSlit),
}

impl Sampling {
    /// The bins that `text` names: `mean`, `k` for [`Quadrature::default`], or `k:20` for
    /// [`Quadrature::gauss_legendre`].
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] for any other text.
    pub fn bins(text: &str) -> Result<Self> {
        match &*text.trim().to_ascii_lowercase() {
            "mean" => Ok(Self::Mean),
            "k" => Ok(Self::K(Quadrature::default())),
            other => match other.strip_prefix("k:").map(usize::from_str) {
                Some(Ok(count)) => Quadrature::gauss_legendre(count).map(Self::K),
                _ => Err(Error::invalid(format!(
                    "bins are `mean`, `k`, or `k:20` for 20 Gauss-Legendre points, not {text:?}"
                ))),
            },
        }
    }

    /// The number of values for each point or bin.
    pub fn depth(&self) -> usize {
        if let Self::K(quadrature) = self { quadrature.samples.len() } else { 1 }
    }

    pub(crate) fn has_bins(&self) -> bool {
        matches!(self, Self::Mean | Self::K(_))
    }

    pub(super) fn slit(&self) -> Option<&dyn Response> {
        match self {
            Self::Slit(slit) => Some(slit),
            Self::Measured(slit) => Some(slit),
            _ => None,
        }
    }

    /// The range of the spectrum that the values on `grid` depend on.
    pub(super) fn reached(&self, grid: &Grid) -> (f64, f64) {
        grid.ends().map_or((0.0, 0.0), |ends| self.slit().map_or(ends, |slit| slit.reached(ends)))
    }
}

impl fmt::Display for Sampling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Points => f.write_str("point samples"),
            Self::Mean => f.write_str("means over bins"),
            Self::K(_) => write!(f, "correlated-k at {} points of g", self.depth()),
            Self::Slit(slit) => write!(f, "slit {slit}"),
            Self::Measured(slit) => write!(f, "slit {slit}"),
        }
    }
}

/// A rule for integrals over g, from 0 to 1.
///
/// The default is petitRADTRANS's: 8 Gauss-Legendre points below 0.9, and 8 above.
#[derive(Clone, Debug, PartialEq)]
pub struct Quadrature {
    samples: Vec<f64>,
    weights: Vec<f64>,
}

impl Quadrature {
    const MOST_POINTS: usize = 256;

    /// Gauss and Legendre's rule of `count` points.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] unless `count` is from 1 to 256.
    pub fn gauss_legendre(count: usize) -> Result<Self> {
        if !(1..=Self::MOST_POINTS).contains(&count) {
            let most = Self::MOST_POINTS;
            return Err(Error::invalid(format!("g may have 1 to {most} points, not {count}")));
        }
        Ok(Self::composite(count, &[0.0, 1.0]))
    }

    /// The points of g, in increasing order.
    pub fn samples(&self) -> &[f64] {
        &self.samples
    }

    /// Their weights, which add up to 1.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    fn composite(count: usize, edges: &[f64]) -> Self {
        let rule = |ends: &[f64]| {
            let (low, half) = (ends[0], (ends[1] - ends[0]) / 2.0);
            let roots = (0..count).map(move |index| legendre_root(count, index));
            roots.map(move |(x, weight)| (low + half * (1.0 + x), half * weight))
        };
        let (samples, weights) = edges.windows(2).flat_map(rule).unzip();
        Self { samples, weights }
    }
}

impl Default for Quadrature {
    fn default() -> Self {
        Self::composite(8, &[0.0, 0.9, 1.0])
    }
}

/// A root of Legendre's polynomial, by Newton's method, and its weight on [−1, 1].
fn legendre_root(degree: usize, index: usize) -> (f64, f64) {
    let n = degree as f64;
    let (mut x, mut slope) = (-(PI * (index as f64 + 0.75) / (n + 0.5)).cos(), 1.0);
    for _ in 0..8 {
        let step = |(before, last): (f64, f64), k: usize| {
            let k = k as f64;
            (last, ((2.0 * k + 1.0) * x * last - k * before) / (k + 1.0))
        };
        let (before, value) = (1..degree).fold((1.0, x), step);
        slope = n * (before - x * value) / (1.0 - x * x);
        x -= value / slope;
    }
    (x, 2.0 / ((1.0 - x * x) * slope * slope))
}
