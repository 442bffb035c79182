//! How the table of a set of conditions changes with one of them.

use std::fmt;
use std::str::FromStr;

use super::{Factors, Gas, Scaler};
use crate::linelist::constants::{C2, REFERENCE_KELVIN};
use crate::linelist::species::Species;
use crate::linelist::{Conditions, Error, Mixture, Result};
use crate::spectrum::{Row, Scaling};

/// A number with respect to which a spectrum is differentiated. All the others stay fixed.
///
/// Parsed from, and displayed as, `temperature`, `pressure`, `self_fraction`, `mole_fraction`,
/// `mole_fraction:CO`, `path_length`, `shift` or `velocity`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Parameter {
    /// Per K.
    Temperature,
    /// Per atm.
    Pressure,
    /// The share of self-broadening.
    SelfFraction,
    /// The mole fraction of a list's one molecule. Unless the conditions give a self fraction or
    /// broadeners, the self-broadening follows it.
    MoleFraction,
    /// The same for one molecule of a [`Mixture::Named`].
    MoleFractionOf(String),
    /// Per cm.
    PathLength,
    /// The shift of a path's spectrum against a slit, per cm⁻¹.
    Shift,
    /// The velocity of a path, per km/s.
    Velocity,
}

impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Temperature => "temperature",
            Self::Pressure => "pressure",
            Self::SelfFraction => "self_fraction",
            Self::MoleFraction => "mole_fraction",
            Self::MoleFractionOf(molecule) => return write!(f, "mole_fraction:{molecule}"),
            Self::PathLength => "path_length",
            Self::Shift => "shift",
            Self::Velocity => "velocity",
        })
    }
}

impl FromStr for Parameter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if let Some(molecule) = text.trim().strip_prefix("mole_fraction:") {
            return Ok(Self::MoleFractionOf(molecule.into()));
        }
        let all = [
            Self::Temperature,
            Self::Pressure,
            Self::SelfFraction,
            Self::MoleFraction,
            Self::PathLength,
            Self::Shift,
            Self::Velocity,
        ];
        all.into_iter().find(|known| known.to_string() == text.trim()).ok_or_else(|| {
            Error::invalid(format!(
                "a derivative is with respect to temperature, pressure, self_fraction, \
                 mole_fraction or path_length, or for a path shift or velocity, not {text:?}"
            ))
        })
    }
}

impl Scaler {
    /// The derivative of each number in [`under`](Self::under) these `conditions`.
    pub(crate) fn slope(&self, conditions: &Conditions, parameter: &Parameter) -> Result<Scaling> {
        let kelvin = conditions.temperature;
        if *parameter == Parameter::Temperature {
            return self.warming(conditions);
        }
        // The rows are linear in the strength and in each gas's pressure.
        let factors = self.species.values().map(|species| rates(species, conditions, parameter));
        let rows = self.table(kelvin, &factors.collect::<Result<Vec<_>>>()?).rows;
        Ok(Scaling { per_energy: None, sigma: 0.0, rows })
    }

    fn warming(&self, conditions: &Conditions) -> Result<Scaling> {
        let (kelvin, scaling) = (conditions.temperature, self.under(conditions)?);
        let mut by_species = std::collections::BTreeMap::new();
        for (place, species) in &self.species {
            let growth = match conditions.share_of(species)?.0 {
                0.0 => 0.0,
                _ => species.partition.growth(kelvin, &species.name())?,
            };
            by_species.insert(
                *place,
                (
                    species,
                    growth,
                    Factors::new(species, conditions)?.gas,
                    conditions.gas_shares(species)?,
                ),
            );
        }
        let row = |(&kind, row): (&super::Kind, &Row)| {
            let (place, width_row, exponent) = super::parts_of(kind);
            let (species, growth, gas, shares) = &by_species[&place];
            let (gamma, shift) = match gas {
                Gas::AirAndSelf { pressures: [air, own], refinements } => {
                    let [in_air, in_own] = refinements.collisions(width_row, exponent);
                    let gamma = [-exponent * row.gamma[0], -in_own.exponent * row.gamma[1]];
                    (
                        gamma.map(|part| part / kelvin),
                        air * in_air.shift_slope + own * in_own.shift_slope,
                    )
                }
                Gas::Mix { pressure, .. } => {
                    let gases = species
                        .broadeners
                        .iter()
                        .map(|gas| gas.row(width_row as usize))
                        .zip(shares);
                    let [width, shift] = gases.fold([0.0; 2], |[width, shift], (gas, share)| {
                        let power = gas.exponent + exponent;
                        let own = share * gas.half_width * (REFERENCE_KELVIN / kelvin).powf(power);
                        [width - power * own / kelvin, shift + share * gas.shift_slope]
                    });
                    ([pressure * width, 0.0], pressure * shift)
                }
            };
            Row { strength: -growth * row.strength, gamma, shift: [0.0, shift] }
        };
        let rows = self.kinds.iter().zip(&scaling.rows).map(row).collect();
        Ok(Scaling { per_energy: Some(C2 / (kelvin * kelvin)), sigma: 0.5 / kelvin.sqrt(), rows })
    }
}

/// The derivatives of the factors of `species`, for any `parameter` but the temperature.
fn rates<'a>(
    species: &'a Species,
    conditions: &Conditions,
    parameter: &Parameter,
) -> Result<Factors<'a>> {
    let (kelvin, shares) = (conditions.temperature, conditions.gas_shares(species)?);
    let has_own_widths = species.broadeners.is_empty() && conditions.broadeners.is_none();
    let is_named = matches!(conditions.mixture, Mixture::Named(_));
    let is_absorber = match parameter {
        Parameter::MoleFraction if is_named => {
            return Err(Error::invalid(
                "the gas is a mixture: name the molecule whose mole fraction is meant",
            ));
        }
        Parameter::MoleFractionOf(name) if !is_named => {
            return Err(Error::invalid(format!(
                "the conditions give no mole fraction for {name} by its name"
            )));
        }
        Parameter::SelfFraction if !has_own_widths => {
            return Err(Error::invalid(
                "an ExoMol list, or one with chosen broadeners, has no self fraction to differentiate by",
            ));
        }
        Parameter::MoleFractionOf(name) => species.is_molecule(name),
        other => *other == Parameter::MoleFraction,
    };
    let follows = is_absorber && has_own_widths && conditions.self_fraction.is_none();
    let (shares, pressure) = match parameter {
        Parameter::Pressure => (shares, 1.0),
        _ if follows || *parameter == Parameter::SelfFraction => {
            (vec![-1.0, 1.0], conditions.pressure)
        }
        _ => (shares, 0.0),
    };
    let mut gas = Gas::new(species, &shares, pressure * species.per_atm(), kelvin);
    if let Gas::Mix { lifetimes, .. } = &mut gas {
        *lifetimes = 0.0;
    }
    let strength =
        if is_absorber && is_named { Factors::strength(species, 1.0, kelvin)? } else { 0.0 };
    Ok(Factors { strength, gas })
}
