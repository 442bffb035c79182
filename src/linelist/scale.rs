//! From transitions to lines at a temperature and pressure.
//!
//! Lines that share an isotopologue, a row of its broadeners and a temperature exponent share every
//! factor but Boltzmann's. So the conditions come down to one small table, which either device applies.

use super::broadeners;
use super::constants::{ATMOSPHERE, BAR, BOLTZMANN, C2, DALTON, LIGHT_SPEED, REFERENCE_KELVIN};
use super::list::{SpeciesMap, molecules};
use super::species::{Database, Species, Transition};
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

/// Scales some transitions of one list.
#[derive(Clone, Debug)]
pub(crate) struct Scaler {
    species: SpeciesMap,
    /// σ over ν at 1 K, by a transition's `species`.
    doppler: Vec<f64>,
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
        let mut doppler = Vec::new();
        for (&place, species) in species {
            doppler.resize(place as usize, 0.0);
            doppler.push((BOLTZMANN / (species.mass * DALTON)).sqrt() / LIGHT_SPEED);
        }
        Self { species: species.clone(), doppler, kinds }
    }

    /// `transition` is among those that this was made for.
    #[inline]
    pub(super) fn entry(&self, transition: &Transition) -> Entry {
        let kind = kind(transition);
        Entry {
            centre: transition.wavenumber,
            strength: transition.log_strength,
            energy: transition.lower_energy,
            sigma: self.doppler[transition.species as usize] * transition.wavenumber,
            gamma: [transition.gamma_air, transition.gamma_self],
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
        let factors = |species: &Species| {
            let shares = Vec::from_iter(species.broadeners.iter().map(|gas| gas.fraction));
            Factors { strength: 1.0, air: 1.0, own: 0.0, rows: rows(species, &shares, kelvin) }
        };
        self.table(kelvin, &Vec::from_iter(self.species.values().map(|species| factors(species))))
    }

    /// `factors` are in the order of the species.
    fn table(&self, kelvin: f64, factors: &[Factors]) -> Scaling {
        let (places, log_cooling) =
            (Vec::from_iter(self.species.keys().copied()), (REFERENCE_KELVIN / kelvin).ln());
        let row = |&kind: &Kind| {
            let (species, width_row, exponent) =
                ((kind >> 96) as u32, (kind >> 64) as u32, f64::from_bits(kind as u64));
            let &Factors { strength, air, own, ref rows } =
                &factors[places.partition_point(|&place| place < species)];
            let [width, shift] = rows[(width_row as usize).min(rows.len() - 1)];
            let width = width * (log_cooling * exponent).exp();
            Row { strength, gamma: [width * air, width * own], shift: [air, air * shift] }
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
struct Factors {
    /// What multiplies exp(`log_strength` − c₂E″/T) · (1 − exp(−c₂ν/T)).
    strength: f64,
    /// The pressures of the other gases and of the absorber itself, in the database's unit.
    air: f64,
    own: f64,
    /// By `width_row`: what multiplies a line's width, and what is added to its shift. The last
    /// serves every row after it too.
    rows: Vec<[f64; 2]>,
}

impl Factors {
    fn new(species: &Species, conditions: &Conditions) -> Result<Self> {
        let &Conditions { temperature, pressure, .. } = conditions;
        let (weight, _) = conditions.share_of(species)?;
        // A molecule that is absent need not have a partition sum at this temperature.
        let partition = |kelvin| match weight {
            0.0 => Ok(1.0),
            _ => species.partition.at(kelvin, &species.name()),
        };
        let strength = weight / partition(temperature)?;
        let (strength, pressure) = match species.database {
            Database::Hitran { .. } => (strength * partition(REFERENCE_KELVIN)?, pressure),
            Database::Exomol { .. } => (strength, pressure * (ATMOSPHERE / BAR)),
        };
        let shares = conditions.gas_shares(species)?;
        let [air, own] =
            if species.broadeners.is_empty() { [shares[0], shares[1]] } else { [1.0, 0.0] };
        Ok(Self {
            strength,
            air: pressure * air,
            own: pressure * own,
            rows: rows(species, &shares, temperature),
        })
    }
}

fn rows(species: &Species, shares: &[f64], kelvin: f64) -> Vec<[f64; 2]> {
    match &species.broadeners[..] {
        [] => vec![[1.0, 0.0]],
        mix => broadeners::mixed(mix, shares, kelvin),
    }
}
