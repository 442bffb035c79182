//! The state and the make-up of the gas.

use std::fmt;
use std::str::FromStr;

use super::constants::REFERENCE_KELVIN;
use super::species::Species;
use super::{Error, Result};

/// The gas that absorbs. The default is a trace in air at 296 K and 1 atm.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Conditions {
    /// In K.
    pub temperature: f64,
    /// The total pressure, in atm.
    pub pressure: f64,
    /// The share of collisions that are with the absorber itself, for HITRAN's self-broadening.
    /// If it is not given it is the mole fraction, or else 0.
    pub self_fraction: Option<f64>,
    /// How much of the gas the absorbers are.
    pub mixture: Mixture,
    /// Other shares of the gases that broaden the lines, adding up to 1. They may be any of the
    /// [`broadeners`](super::ReadOptions::broadeners) that the list was read with, even with a share
    /// of 0; or, for HITRAN's lines that were read with none, `air` and `self`.
    pub broadeners: Option<Shares>,
}

impl Conditions {
    /// A trace in air, at a temperature in K and a pressure in atm.
    pub const fn new(temperature: f64, pressure: f64) -> Self {
        let mixture = Mixture::Unstated;
        Self { temperature, pressure, self_fraction: None, mixture, broadeners: None }
    }

    pub(crate) fn check(&self) -> Result<()> {
        let Self { temperature, pressure, .. } = self;
        if !(temperature.is_finite() && *temperature > 0.0) {
            let rule = "the temperature must be finite and above 0 K";
            return Err(Error::invalid(format!("{rule}, not {temperature}")));
        }
        if !(pressure.is_finite() && *pressure >= 0.0) {
            let rule = "the pressure must be finite and at least 0 atm";
            return Err(Error::invalid(format!("{rule}, not {pressure}")));
        }
        check_fraction("the self fraction", self.self_fraction.unwrap_or(0.0))?;
        if let Some(mix) = &self.broadeners {
            mix.check_as_broadeners()?;
        }
        match &self.mixture {
            Mixture::Fraction(fraction) => check_fraction("the mole fraction", *fraction),
            Mixture::Named(shares) if shares.0.len() > 1 && self.self_fraction.is_some() => {
                Err(Error::invalid(
                    "one self fraction cannot serve several molecules: leave it out, \
                     and each is self-broadened by its own mole fraction",
                ))
            }
            _ => Ok(()),
        }
    }

    /// What multiplies the species' intensities, and its mole fraction.
    pub(super) fn share_of(&self, species: &Species) -> Result<(f64, f64)> {
        let shares = match &self.mixture {
            Mixture::Unstated => return Ok((1.0, 0.0)),
            Mixture::Fraction(fraction) => return Ok((1.0, *fraction)),
            Mixture::Named(shares) => shares,
        };
        let molecule = &species.molecule;
        let mut named = shares.iter().filter(|(name, _)| species.is_molecule(name));
        match (named.next(), named.next()) {
            (Some((_, fraction)), None) => Ok((fraction, fraction)),
            (Some(_), Some(_)) => Err(Error::invalid(format!("{shares} names {molecule} twice"))),
            (None, _) => Err(Error::invalid(format!(
                "the lines include {molecule}, which {shares} gives no mole fraction"
            ))),
        }
    }

    /// The share of each of the species' broadeners or, if it has none, of air and of itself.
    pub(super) fn gas_shares(&self, species: &Species) -> Result<Vec<f64>> {
        let has_mix = !species.broadeners.is_empty();
        if (has_mix || self.broadeners.is_some()) && self.self_fraction.is_some_and(|x| x > 0.0) {
            return Err(Error::invalid(
                "an ExoMol list, or one with chosen broadeners, takes no self fraction: \
                 name `self` among its broadeners",
            ));
        }
        let Some(mix) = &self.broadeners else {
            if has_mix {
                return Ok(species.broadeners.iter().map(|gas| gas.fraction).collect());
            }
            let own = self.self_fraction.unwrap_or(self.share_of(species)?.1);
            return Ok(vec![1.0 - own, own]);
        };
        let gases = species.gases();
        let mut shares = vec![0.0; gases.len()];
        for (gas, share) in mix.iter() {
            match gases.iter().position(|held| held.eq_ignore_ascii_case(gas)) {
                Some(index) => shares[index] = share,
                None if share == 0.0 => {}
                None => {
                    let held = match &gases[..] {
                        ["", ..] => "one width for any gas".into(),
                        gases => format!("widths for {} only", gases.join(", ")),
                    };
                    return Err(Error::invalid(format!(
                        "{} was read with {held}: name {gas} among the broadeners when the list \
                         is read, with a share of 0 if need be",
                        species.name()
                    )));
                }
            }
        }
        Ok(shares)
    }
}

impl Default for Conditions {
    fn default() -> Self {
        Self::new(REFERENCE_KELVIN, 1.0)
    }
}

/// The absorbers' mole fractions. Parsed from `0.01` or `CO=1e-4,H2O=0.01`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Mixture {
    /// The list has one molecule. Intensities are per molecule of it.
    #[default]
    Unstated,
    /// The list has one molecule, at this mole fraction. Intensities are per molecule of it.
    Fraction(f64),
    /// The mole fraction of each molecule in the list, by HITRAN's formula or number or by
    /// ExoMol's name (`12C-16O`). Intensities are weighted by them: per molecule of the whole gas.
    Named(Shares),
}

impl FromStr for Mixture {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().parse() {
            Ok(fraction) => Ok(Self::Fraction(fraction)),
            Err(_) if text.contains('=') => text.parse().map(Self::Named),
            Err(_) => Err(Error::invalid(format!(
                "a mole fraction is a number, or a list such as CO=1e-4,H2O=0.01, not {text:?}"
            ))),
        }
    }
}

/// Named fractions of a gas, which add up to 1 at most.
///
/// Parsed from, and displayed as, `H2=0.85,He=0.15`. A name alone has the fraction 1.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Shares(Vec<(String, f64)>);

impl Shares {
    /// Fractions that are rounded to three places may miss 1 by this much.
    pub(super) const ROUNDING: f64 = 2e-3;

    /// # Errors
    ///
    /// [`Error::Invalid`] if a name is empty or repeated, a fraction is outside 0 to 1, or they add
    /// up to more than 1.
    pub fn new<S: Into<String>>(shares: impl IntoIterator<Item = (S, f64)>) -> Result<Self> {
        let mut checked = Self::default();
        for (name, fraction) in shares {
            let name: String = name.into();
            check_fraction(&format!("the fraction of {name}"), fraction)?;
            if name.is_empty() || checked.iter().any(|(other, _)| other.eq_ignore_ascii_case(&name))
            {
                return Err(Error::invalid(format!(
                    "each gas needs its own name, unlike {name:?}"
                )));
            }
            checked.0.push((name, fraction));
        }
        if checked.total() > 1.0 + Self::ROUNDING {
            return Err(Error::invalid(format!("the fractions {checked} add up to more than 1")));
        }
        Ok(checked)
    }

    /// Each name with its fraction, in the order given.
    pub fn iter(&self) -> impl Iterator<Item = (&str, f64)> {
        self.0.iter().map(|(name, fraction)| (name.as_str(), *fraction))
    }

    fn total(&self) -> f64 {
        self.iter().map(|(_, fraction)| fraction).sum()
    }

    pub(super) fn check_as_broadeners(&self) -> Result<()> {
        if self.total() < 1.0 - Self::ROUNDING {
            return Err(Error::invalid(format!("the broadeners {self} must add up to 1")));
        }
        Ok(())
    }
}

impl FromStr for Shares {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let share = |item: &str| {
            let (name, fraction) = item.split_once('=').unwrap_or((item, "1"));
            let fraction = fraction.trim().parse().map_err(|_| {
                Error::invalid(format!("a share is written as in H2=0.85, not {item:?}"))
            })?;
            Ok((name.trim().to_owned(), fraction))
        };
        Self::new(text.split(',').map(share).collect::<Result<Vec<_>>>()?)
    }
}

impl fmt::Display for Shares {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let items: Vec<_> = self.iter().map(|(name, x)| format!("{name}={x:?}")).collect();
        f.write_str(&items.join(","))
    }
}

fn check_fraction(name: &str, value: f64) -> Result<()> {
    if (0.0..=1.0).contains(&value) {
        return Ok(());
    }
    Err(Error::invalid(format!("{name} must lie between 0 and 1, not {value}")))
}
