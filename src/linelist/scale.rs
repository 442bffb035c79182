//! From transitions to lines at a temperature and pressure.
//!
//! All that depends only on the isotopologue is worked out once. A line then costs three
//! exponentials, which are taken in SIMD lanes.

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use super::list::SpeciesMap;
use super::species::constants::{
    ATMOSPHERE, BAR, BOLTZMANN, C2, DALTON, LIGHT_SPEED, REFERENCE_KELVIN,
};
use super::species::{Database, Species, Transition};
use super::{Conditions, Error, Mixture, Result};
use crate::cpu::elementary::exp;
use crate::cpu::lanes::{Lanes, Vector};
use crate::spectrum::Line;

/// Lines whose exponentials are taken together, and lines that are worth a thread.
const GROUP: usize = 128;
const TASK: usize = 32 * GROUP;

/// One isotopologue under the conditions.
#[derive(Clone, Debug, Default)]
struct Factors {
    strength: f64,
    /// σ over ν.
    doppler: f64,
    /// The pressures of air and of the absorber itself, in atm.
    air: f64,
    own: f64,
    /// What multiplies a line's width, by its `width_row`.
    widths: Vec<f64>,
}

/// Scales the transitions of one list to one set of conditions.
#[derive(Debug)]
pub(super) struct Scaler {
    /// By a transition's `species`.
    factors: Vec<Factors>,
    /// −c₂/T.
    per_energy: f64,
    /// ln(296/T).
    log_cooling: f64,
}

impl Scaler {
    pub(super) fn new(species: &SpeciesMap, conditions: &Conditions) -> Result<Self> {
        conditions.check()?;
        let molecules = super::list::molecules(species);
        if molecules.len() > 1 && !matches!(conditions.mixture, Mixture::Named(_)) {
            return Err(Error::MixedMolecules { molecules });
        }
        let mut factors = Vec::new();
        for (&place, species) in species {
            factors.resize(place as usize, Factors::default());
            factors.push(Factors::new(species, conditions)?);
        }
        let kelvin = conditions.temperature;
        Ok(Self {
            factors,
            per_energy: -C2 / kelvin,
            log_cooling: (REFERENCE_KELVIN / kelvin).ln(),
        })
    }

    /// Replaces `lines` with the lines of `transitions`.
    pub(super) fn scale(&self, transitions: &[Transition], lines: &mut Vec<Line>) {
        lines.resize(transitions.len(), Line::new(0.0, 0.0, 0.0, 0.0));
        let tasks = transitions.par_chunks(TASK).zip(lines.par_chunks_mut(TASK));
        tasks.for_each(|(transitions, lines)| {
            let groups = transitions.chunks(GROUP).zip(lines.chunks_mut(GROUP));
            groups.for_each(|(transitions, lines)| self.scale_group(transitions, lines));
        });
    }

    fn scale_group(&self, transitions: &[Transition], lines: &mut [Line]) {
        let mut powers = [[0.0; GROUP]; 3];
        for (i, transition) in transitions.iter().enumerate() {
            powers[0][i] = transition.log_strength + self.per_energy * transition.lower_energy;
            powers[1][i] = self.per_energy * transition.wavenumber;
            powers[2][i] = self.log_cooling * transition.exponent;
        }
        exponentiate(powers.as_flattened_mut());
        let [population, stimulated, cooling] = &powers;

        for (i, (transition, line)) in transitions.iter().zip(lines).enumerate() {
            let &Transition { wavenumber, gamma_air, gamma_self, shift, .. } = transition;
            let factors = &self.factors[transition.species as usize];
            let net = one_minus_exp(self.per_energy * wavenumber, stimulated[i]);
            let width = factors.widths[transition.width_row as usize] * cooling[i];
            *line = Line::new(
                wavenumber,
                factors.strength * population[i] * net,
                factors.doppler * wavenumber,
                width * (factors.air * gamma_air + factors.own * gamma_self),
            )
            .with_shift(factors.air * shift);
        }
    }
}

impl Factors {
    fn new(species: &Species, conditions: &Conditions) -> Result<Self> {
        let &Conditions { temperature, pressure, self_fraction, .. } = conditions;
        let (weight, mole_fraction) = match &conditions.mixture {
            Mixture::Unstated => (1.0, 0.0),
            Mixture::Fraction(fraction) => (1.0, *fraction),
            Mixture::Named(shares) => {
                let mut named = shares.iter().filter(|(name, _)| species.is_molecule(name));
                let (_, fraction) = named.next().ok_or_else(|| {
                    let fault = format!("the lines include {}", species.molecule);
                    Error::invalid(format!("{fault}, which {shares} gives no mole fraction"))
                })?;
                if named.next().is_some() {
                    return Err(Error::invalid(format!(
                        "{shares} names {} twice",
                        species.molecule
                    )));
                }
                (fraction, fraction)
            }
        };
        // A molecule that is absent need not have a partition sum at this temperature.
        let partition = |kelvin| match weight {
            0.0 => Ok(1.0),
            _ => species.partition.at(kelvin, &species.name()),
        };
        let strength = weight / partition(temperature)?;
        let doppler = (BOLTZMANN * temperature / (species.mass * DALTON)).sqrt() / LIGHT_SPEED;
        match &species.database {
            Database::Hitran { .. } => {
                let own = self_fraction.unwrap_or(mole_fraction);
                Ok(Self {
                    strength: strength * partition(REFERENCE_KELVIN)?,
                    doppler,
                    air: pressure * (1.0 - own),
                    own: pressure * own,
                    widths: vec![1.0],
                })
            }
            Database::Exomol { .. } if self_fraction.is_some_and(|own| own > 0.0) => {
                Err(Error::invalid(
                    "an ExoMol list takes no self fraction: name `self` among its broadeners",
                ))
            }
            Database::Exomol { broadeners } => Ok(Self {
                strength,
                doppler,
                air: pressure * (ATMOSPHERE / BAR),
                own: 0.0,
                widths: super::exomol::mixed_widths(broadeners, temperature),
            }),
        }
    }
}

/// 1 − `exp_x`, by its series where the difference would cancel. The error is below 2e-13.
#[inline]
fn one_minus_exp(x: f64, exp_x: f64) -> f64 {
    if x > -1e-3 {
        -x * (1.0 + x * (0.5 + x * (1.0 / 6.0 + x * (1.0 / 24.0))))
    } else {
        1.0 - exp_x
    }
}

/// Replaces each value with its exponential: zero below 1e-304, and infinite above 1e304.
fn exponentiate(values: &mut [f64]) {
    dispatch!(Level::new(), simd => exponentiate_in_lanes(Vector::zero(simd), values));
}

#[inline(always)]
fn exponentiate_in_lanes<L: Lanes<Real = f64>>(like: L, values: &mut [f64]) {
    const LIMIT: f64 = 700.0;
    for chunk in values.chunks_exact_mut(L::LEN) {
        let x = like.load(chunk);
        let beyond = L::select(x.lt(0.0), x.splat(0.0), x.splat(f64::INFINITY));
        let ordinary = x.abs().le(LIMIT);
        L::select(ordinary, exp(L::select(ordinary, x, x.splat(0.0))), beyond).store(chunk);
    }
}
