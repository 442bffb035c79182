//! What is asked for.

use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;

use super::layers::{Layers, Motion};
use crate::linelist::constants::{ATMOSPHERE, BOLTZMANN};
use crate::linelist::{Conditions, Error, Mixture, Parameter, Result};
use crate::spectrum::{Grid, Options};

/// The spectra to compute. The default is a cross-section at 296 K and 1 atm, on a grid that
/// covers and resolves the lines.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Request {
    /// One spectrum is computed for each. None means one, under the default conditions.
    pub conditions: Vec<Conditions>,
    /// The first and the last point, in cm⁻¹ or in the unit of one's own lines.
    pub range: Option<(f64, f64)>,
    /// The distance between points.
    pub step: Option<f64>,
    /// Any increasing points, in place of a range and a step.
    pub grid: Option<Grid>,
    /// The wings, the precision and the method of the sum.
    pub options: Options,
    /// What the values are.
    pub quantity: Quantity,
    /// In cm. [`Quantity::Transmittance`] needs it, and no other takes it.
    pub path_length: Option<f64>,
    /// A path, in place of the conditions and the path length. It gives one spectrum.
    pub layers: Option<Layers>,
}

impl Request {
    /// The most values, conditions times points, that one request may ask for: 4 GB.
    pub const MAX_VALUES: usize = 500_000_000;

    /// Refuses what can be refused before any line is read.
    pub(crate) fn check(&self) -> Result<()> {
        let conditions = self.each_conditions();
        let refuse = |reason: &str| Err(Error::invalid(reason));
        self.options.check()?;
        self.layers.as_ref().map_or(Ok(()), Layers::check)?;
        conditions.iter().try_for_each(Conditions::check)?;
        if self.grid.is_some() && (self.range.is_some() || self.step.is_some()) {
            return refuse("give either a grid, or a range and a step");
        }
        if let Some((low, high)) = self.range {
            Grid::uniform(low, high, f64::MAX)?;
        }
        if let Some(step) = self.step {
            Grid::uniform(0.0, 0.0, step)?;
        }
        let is_unstated = |conditions: &Conditions| conditions.mixture == Mixture::Unstated;
        if self.quantity != Quantity::CrossSection && conditions.iter().any(is_unstated) {
            return refuse(&format!("the {} needs a mole fraction", self.quantity.description()));
        }
        if let Some(layers) = &self.layers {
            return if !self.conditions.is_empty() || self.path_length.is_some() {
                refuse("layers have their own conditions and lengths: give no others beside them")
            } else if !self.quantity.needs_a_length() {
                refuse("a path gives an optical depth, a transmittance or a radiance")
            } else if layers.background.is_some() && self.quantity != Quantity::Radiance {
                refuse("a background is only for the quantity `radiance`")
            } else {
                Ok(())
            };
        }
        match (self.quantity, self.path_length) {
            (Quantity::OpticalDepth | Quantity::Radiance, _) => {
                refuse(&format!("the {} needs a path of layers", self.quantity.description()))
            }
            (Quantity::Transmittance, None) => refuse("the transmittance needs a path length"),
            (Quantity::Transmittance, Some(length)) if !(length.is_finite() && length >= 0.0) => {
                refuse(&format!("the path length must be finite and at least 0 cm, not {length}"))
            }
            (Quantity::Transmittance, _) | (_, None) => Ok(()),
            _ => refuse("a path length is only for the quantity `transmittance`"),
        }
    }

    /// Refuses what only a molecule's lines can give, if these are not.
    pub(super) fn check_lines(&self, is_molecular: bool) -> Result<()> {
        if is_molecular || (self.conditions.len() <= 1 && self.quantity == Quantity::CrossSection) {
            return Ok(());
        }
        Err(Error::invalid(
            "your own lines have no temperature, pressure or density: \
             they give one spectrum, their plain sum",
        ))
    }

    /// The conditions of each spectrum, or of each layer.
    pub(crate) fn each_conditions(&self) -> &[Conditions] {
        static USUAL: LazyLock<[Conditions; 1]> = LazyLock::new(Default::default);
        match &self.layers {
            Some(layers) => &layers.conditions,
            None if self.conditions.is_empty() => &*USUAL,
            None => &self.conditions,
        }
    }

    /// The number of spectra.
    pub(crate) fn spectra(&self) -> usize {
        self.conditions.len().max(1)
    }

    pub(super) fn motion(&self) -> Motion {
        self.layers.as_ref().map(Layers::motion).unwrap_or_default()
    }

    pub(super) fn check_size(&self, points: usize) -> Result<()> {
        let (spectra, limit) = (self.spectra(), Self::MAX_VALUES);
        if spectra.saturating_mul(points) <= limit {
            return Ok(());
        }
        Err(Error::invalid(format!(
            "{spectra} spectra of {points} points exceed the limit of {limit} values"
        )))
    }

    /// Turns a sum of lines into the quantity asked for or, for the layer at `index`, into its optical
    /// depth. Its derivatives by `parameters` follow it.
    pub(super) fn convert(
        &self,
        (index, conditions): (usize, &Conditions),
        parameters: &[Parameter],
        channels: &mut [f64],
    ) {
        let (values, slopes) = channels.split_at_mut(channels.len() / (1 + parameters.len()));
        if self.quantity == Quantity::CrossSection || values.is_empty() {
            return;
        }
        // Named fractions are in the lines' strengths already.
        let share =
            if let Mixture::Fraction(fraction) = conditions.mixture { fraction } else { 1.0 };
        let length = self.layers.as_ref().map(|layers| layers.lengths[index]);
        let (kelvin, pressure, length) = (
            conditions.temperature,
            conditions.pressure,
            length.or(self.path_length).unwrap_or(1.0),
        );
        let per_atm = 1e-6 * ATMOSPHERE / (BOLTZMANN * kelvin);
        let column = share * pressure * per_atm * length;
        for (parameter, slopes) in parameters.iter().zip(slopes.chunks_mut(values.len())) {
            let rate = match parameter {
                Parameter::Temperature => -column / kelvin,
                Parameter::Pressure => share * per_atm * length,
                Parameter::MoleFraction => pressure * per_atm * length,
                Parameter::PathLength => share * pressure * per_atm,
                _ => 0.0,
            };
            slopes
                .iter_mut()
                .zip(&*values)
                .for_each(|(slope, value)| *slope = *slope * column + value * rate);
        }
        values.iter_mut().for_each(|value| *value *= column);
        if self.quantity == Quantity::Transmittance && self.layers.is_none() {
            values.iter_mut().for_each(|value| *value = (-*value).exp());
            slopes
                .iter_mut()
                .zip(values.iter().cycle())
                .for_each(|(slope, value)| *slope *= -value);
        }
    }
}

/// What a spectrum's values are.
///
/// Displayed as `cross_section`, `absorption_coefficient`, `transmittance`, `optical_depth` or
/// `radiance`, and parsed from those with either `_` or `-`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// σ, in cm²/molecule. For one's own lines, their plain sum.
    #[default]
    CrossSection,
    /// k = σ·x·p/(k_B·T), in cm⁻¹, for a mole fraction x.
    AbsorptionCoefficient,
    /// exp(−k·L), for a path length L.
    Transmittance,
    /// The sum of k·L over some [`Layers`].
    OpticalDepth,
    /// What leaves some [`Layers`], in W/(m² sr cm⁻¹).
    Radiance,
}

impl Quantity {
    pub(super) fn needs_a_length(self) -> bool {
        !matches!(self, Self::CrossSection | Self::AbsorptionCoefficient)
    }

    pub(super) fn description(self) -> String {
        self.to_string().replace('_', " ")
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::CrossSection => "cross_section",
            Self::AbsorptionCoefficient => "absorption_coefficient",
            Self::Transmittance => "transmittance",
            Self::OpticalDepth => "optical_depth",
            Self::Radiance => "radiance",
        })
    }
}

impl FromStr for Quantity {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match &*text.trim().to_ascii_lowercase().replace(['-', ' '], "_") {
            "cross_section" => Ok(Self::CrossSection),
            "absorption_coefficient" | "absorption" => Ok(Self::AbsorptionCoefficient),
            "transmittance" => Ok(Self::Transmittance),
            "optical_depth" => Ok(Self::OpticalDepth),
            "radiance" => Ok(Self::Radiance),
            _ => Err(Error::invalid(format!(
                "a quantity is cross-section, absorption-coefficient or transmittance, or for a \
                 path optical-depth or radiance, not {text:?}"
            ))),
        }
    }
}
