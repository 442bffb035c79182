//! From transitions to lines at a temperature and pressure.
//!
//! Lines that share an isotopologue, a row of its broadeners and a temperature exponent share every
//! factor but Boltzmann's. So the conditions come down to one small table, which either device applies.

mod slopes;

pub use slopes::Parameter;

use super::broadeners;
use super::constants::{BOLTZMANN, C2, DALTON, LIGHT_SPEED, REFERENCE_KELVIN};
use super::list::{SpeciesMap, molecules};
use super::refinements::Refinements;
use super::species::{Database, Lifetimes, Species, Transition};
use super::{Conditions, Error, Mixture, Result};
use crate::spectrum::{self, Entry, Line, Row, Scaling};
use crate::tasks::{LINES_A_TASK, share};

/// A transition's `species`, `width_row` and `exponent`, from the high bits down.
type Kind = u128;

#[inline]
fn kind(transition: &Transition) -> Kind {
    let place = u64::from(transition.species) << 32 | u64::from(transition.width_row);
    u128::from(place) << 64 | u128::from(transition.exponent.to_bits())
}

fn parts_of(kind: Kind) -> (u32, u32, f64) {
    ((kind >> 96) as u32, (kind >> 64) as u32, f64::from_bits(kind as u64))
}

/// Scales some transitions of one list.
#[derive(Clone, Debug)]
pub(crate) struct Scaler {
    species: SpeciesMap,
    /// By a transition's `species`: σ over ν at 1 K, and whether `gamma_self` counts.
    constants: Vec<(f64, bool)>,
    /// Sorted. Each has a row of the table.
    kinds: Vec<Kind>,
}

impl Scaler {
    pub(super) fn new(species: &SpeciesMap, transitions: &[Transition]) -> Self {
        let distinct = |transitions: &[Transition]| {
            let mut kinds = Vec::new();
            for kind in transitions.iter().map(kind) {
                if let Err(place) = kinds.binary_search(&kind) {
                    kinds.insert(place, kind);
                }
            }
            kinds
        };
        let mut kinds = share(transitions.chunks(LINES_A_TASK), distinct).concat();
        kinds.sort_unstable();
        kinds.dedup();
        let mut constants = Vec::new();
        for (&place, species) in species {
            let doppler = (BOLTZMANN / (species.mass * DALTON)).sqrt() / LIGHT_SPEED;
            let counts = species.broadeners.is_empty() || species.lifetimes == Lifetimes::Included;
            constants.resize(place as usize, (0.0, false));
            constants.push((doppler, counts));
        }
        Self { species: species.clone(), constants, kinds }
    }

    /// `transition` is among those that this was made for.
    #[inline]
    pub(super) fn entry(&self, transition: &Transition) -> Entry {
        let (kind, (doppler, counts)) =
            (kind(transition), self.constants[transition.species as usize]);
        Entry {
            centre: transition.wavenumber,
            strength: transition.log_strength,
            energy: transition.lower_energy,
            sigma: doppler * transition.wavenumber,
            gamma: [transition.gamma_air, if counts { transition.gamma_self } else { 0.0 }],
            shift: transition.shift,
            row: self.kinds.partition_point(|&other| other < kind) as u32,
        }
    }

    /// The table for `conditions`.
    pub(crate) fn under(&self, conditions: &Conditions) -> Result<Scaling> {
        conditions.check()?;
        let molecules = molecules(&self.species);
        if molecules.len() > 1 && !matches!(conditions.mixture, Mixture::Named(_)) {
            return Err(Error::MixedMolecules { molecules });
        }
        let factors = self.species.values().map(|species| Factors::new(species, conditions));
        Ok(self.table(conditions.temperature, &factors.collect::<Result<Vec<_>>>()?))
    }

    /// The widths of a trace at 1 atm, whether or not there are partition sums at `kelvin`.
    pub(super) fn widths_at(&self, kelvin: f64) -> Scaling {
        let factors = self.species.values().map(|species| {
            let shares = match &species.broadeners[..] {
                [] => vec![1.0, 0.0],
                mix => mix.iter().map(|gas| gas.fraction).collect(),
            };
            Factors { strength: 1.0, gas: Gas::new(species, &shares, 1.0, kelvin) }
        });
        self.table(kelvin, &Vec::from_iter(factors))
    }

    /// `factors` are in the order of the species.
    fn table(&self, kelvin: f64, factors: &[Factors]) -> Scaling {
        let (places, log_cooling) =
            (Vec::from_iter(self.species.keys().copied()), (REFERENCE_KELVIN / kelvin).ln());
        let row = |&kind: &Kind| {
            let (species, width_row, exponent) = parts_of(kind);
            let &Factors { strength, ref gas } =
                &factors[places.partition_point(|&place| place < species)];
            let cooled = |exponent: f64| (log_cooling * exponent).exp();
            let (gamma, shift) = match *gas {
                Gas::Mix { pressure, lifetimes, ref rows } => {
                    let [width, shift] = rows[(width_row as usize).min(rows.len() - 1)];
                    ([width * cooled(exponent) * pressure, lifetimes], [pressure, pressure * shift])
                }
                Gas::AirAndSelf { pressures: [air, own], refinements } => {
                    let [in_air, in_own] = refinements.collisions(width_row, exponent);
                    let shift = air * in_air.shift_at(kelvin) + own * in_own.shift_at(kelvin);
                    ([cooled(exponent) * air, cooled(in_own.exponent) * own], [air, shift])
                }
            };
            Row { strength, gamma, shift }
        };
        Scaling {
            per_energy: Some(-C2 / kelvin),
            sigma: kelvin.sqrt(),
            rows: self.kinds.iter().map(row).collect(),
        }
    }

    /// Replaces `lines` with those of `transitions`.
    pub(super) fn scale(
        &self,
        transitions: &[Transition],
        scaling: &Scaling,
        lines: &mut Vec<Line>,
    ) {
        lines.resize(transitions.len(), Line::new(0.0, 0.0, 0.0, 0.0));
        let tasks = transitions.chunks(LINES_A_TASK).zip(lines.chunks_mut(LINES_A_TASK));
        share(tasks, |(transitions, lines)| {
            let entries: Vec<_> =
                transitions.iter().map(|transition| self.entry(transition)).collect();
            spectrum::scale(fearless_simd::Level::new(), &entries, scaling, lines);
        });
    }
}

/// One isotopologue under the conditions.
struct Factors<'a> {
    /// What multiplies exp(`log_strength` − c₂E″/T) · (1 − exp(−c₂ν/T)).
    strength: f64,
    gas: Gas<'a>,
}

/// What broadens one isotopologue. Pressures are in its database's unit.
enum Gas<'a> {
    AirAndSelf {
        pressures: [f64; 2],
        refinements: Refinements<'a>,
    },
    Mix {
        pressure: f64,
        /// What multiplies the width from lifetimes.
        lifetimes: f64,
        /// By `width_row`: the width and the shift at unit pressure. The last serves every row
        /// after it too.
        rows: Vec<[f64; 2]>,
    },
}

impl<'a> Factors<'a> {
    fn new(species: &'a Species, conditions: &Conditions) -> Result<Self> {
        let &Conditions { temperature, pressure, .. } = conditions;
        let strength = Self::strength(species, conditions.share_of(species)?.0, temperature)?;
        let (shares, pressure) = (conditions.gas_shares(species)?, pressure * species.per_atm());
        Ok(Self { strength, gas: Gas::new(species, &shares, pressure, temperature) })
    }

    fn strength(species: &Species, weight: f64, kelvin: f64) -> Result<f64> {
        // A molecule that is absent need not have a partition sum at this temperature.
        let partition = |kelvin| match weight {
            0.0 => Ok(1.0),
            _ => species.partition.at(kelvin, &species.name()),
        };
        let is_exomol = matches!(species.database, Database::Exomol { .. });
        Ok(weight / partition(kelvin)? * if is_exomol { 1.0 } else { partition(REFERENCE_KELVIN)? })
    }
}

impl<'a> Gas<'a> {
    fn new(species: &'a Species, shares: &[f64], pressure: f64, kelvin: f64) -> Self {
        match &species.broadeners[..] {
            [] => Self::AirAndSelf {
                pressures: [pressure * shares[0], pressure * shares[1]],
                refinements: Refinements::of(&species.shapes),
            },
            mix => Self::Mix {
                pressure,
                lifetimes: f64::from(species.lifetimes == Lifetimes::Included),
                rows: broadeners::mixed(mix, shares, kelvin),
            },
        }
    }
}
