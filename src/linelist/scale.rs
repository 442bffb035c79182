//! From transitions to lines at a temperature and pressure.
//!
//! All that depends only on the isotopologue is worked out once. A line then costs three
//! exponentials, which are taken in SIMD lanes.

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use super::broadeners;
use super::constants::{ATMOSPHERE, BAR, BOLTZMANN, C2, DALTON, LIGHT_SPEED, REFERENCE_KELVIN};
use super::list::SpeciesMap;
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
pub(super) struct Factors {
    /// What multiplies exp(`log_strength` − c₂E″/T) · (1 − exp(−c₂ν/T)).
    pub strength: f64,
    /// σ over ν.
    pub doppler: f64,
    /// The pressures of the other gases and of the absorber itself, in the database's unit.
    air: f64,
    own: f64,
    /// By `width_row`: what multiplies a line's width, and what is added to its shift.
    rows: Vec<[f64; 2]>,
}

/// How the conditions act on the lines that share a species, a `width_row` and an exponent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct PressureTerms {
    /// The half-width is `per_gamma_air`·`gamma_air` + `per_gamma_self`·`gamma_self`.
    pub per_gamma_air: f64,
    pub per_gamma_self: f64,
    /// The shift is `per_shift`·`shift` + `added_shift`.
    pub per_shift: f64,
    pub added_shift: f64,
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

    #[allow(dead_code, reason = "for scaling in shaders")]
    pub(super) fn factors(&self, species: u32) -> &Factors {
        &self.factors[species as usize]
    }

    #[allow(dead_code, reason = "for scaling in shaders")]
    pub(super) fn pressure_terms(
        &self,
        species: u32,
        width_row: u32,
        exponent: f64,
    ) -> PressureTerms {
        let factors = self.factors(species);
        let [width, shift] = factors.rows[width_row as usize];
        let width = width * (self.log_cooling * exponent).exp();
        PressureTerms {
            per_gamma_air: width * factors.air,
            per_gamma_self: width * factors.own,
            per_shift: factors.air,
            added_shift: factors.air * shift,
        }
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
            let [width, row_shift] = factors.rows[transition.width_row as usize];
            *line = Line::new(
                wavenumber,
                factors.strength * population[i] * net,
                factors.doppler * wavenumber,
                width * cooling[i] * (factors.air * gamma_air + factors.own * gamma_self),
            )
            .with_shift(factors.air * (shift + row_shift));
        }
    }
}

impl Factors {
    fn new(species: &Species, conditions: &Conditions) -> Result<Self> {
        let &Conditions { temperature, pressure, self_fraction, .. } = conditions;
        let (weight, mole_fraction) = conditions.share_of(species)?;
        // A molecule that is absent need not have a partition sum at this temperature.
        let partition = |kelvin| match weight {
            0.0 => Ok(1.0),
            _ => species.partition.at(kelvin, &species.name()),
        };
        let strength = weight / partition(temperature)?;
        let doppler = (BOLTZMANN * temperature / (species.mass * DALTON)).sqrt() / LIGHT_SPEED;
        let (strength, pressure) = match species.database {
            Database::Hitran { .. } => (strength * partition(REFERENCE_KELVIN)?, pressure),
            Database::Exomol { .. } => (strength, pressure * (ATMOSPHERE / BAR)),
        };
        let (own, rows) = match &species.broadeners[..] {
            [] => (self_fraction.unwrap_or(mole_fraction), vec![[1.0, 0.0]]),
            _ if self_fraction.is_some_and(|own| own > 0.0) => {
                return Err(Error::invalid(
                    "an ExoMol list, or one with chosen broadeners, takes no self fraction: \
                     name `self` among its broadeners",
                ));
            }
            mix => (0.0, broadeners::mixed(mix, temperature)),
        };
        Ok(Self { strength, doppler, air: pressure * (1.0 - own), own: pressure * own, rows })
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
