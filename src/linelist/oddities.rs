//! Counts of the lines whose parameters are stand-ins, are left out, or are to give a shape.

use std::collections::BTreeMap;

use super::list::SpeciesMap;
use super::species::{HITRAN, Lifetimes, Transition, UNKNOWN_ENERGY};

/// Of one isotopologue's lines, how many have each fault.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Counts {
    pub unknown_energies: u64,
    pub placeholder_energies: u64,
    pub without_air_width: u64,
    pub without_self_width: u64,
}

/// By a transition's `species`, for those that have any. They follow from the transitions, so they
/// are never stored.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Oddities {
    faults: BTreeMap<u32, Counts>,
    /// The lines with each `width_row`, if a shape is chosen.
    rows: BTreeMap<u32, Vec<u64>>,
    /// For each `width_row`, the greatest width from lifetimes that is left out and could be seen.
    lifetime_widths: BTreeMap<u32, Vec<f64>>,
}

/// A Lorentzian half-width of this part of the position is about 1e-4 of Doppler's.
const LEAST_VISIBLE_WIDTH: f64 = 1e-10;

impl Oddities {
    pub(super) fn of(transitions: &[Transition], species: &SpeciesMap) -> Self {
        let (mut oddities, hitran_places) = (Self::default(), HITRAN.len());
        for transition in transitions.iter().filter(|t| t.species < hitran_places) {
            let counts = Counts {
                unknown_energies: (transition.lower_energy == UNKNOWN_ENERGY).into(),
                placeholder_energies: is_placeholder(transition.lower_energy).into(),
                without_air_width: (transition.gamma_air == 0.0).into(),
                without_self_width: (transition.gamma_self == 0.0).into(),
            };
            if counts != Counts::default() {
                oddities.count(transition.species, counts);
            }
        }
        if species.values().any(|species| !species.shapes.choice.is_plain()) {
            transitions
                .iter()
                .for_each(|line| oddities.count_row(line.species, line.width_row as usize, 1));
        }
        for (&place, _) in species.iter().filter(|(_, one)| one.lifetimes == Lifetimes::LeftOut) {
            let mut widest = Vec::new();
            for line in transitions.iter().filter(|line| line.species == place) {
                if line.gamma_self > LEAST_VISIBLE_WIDTH * line.wavenumber {
                    raise(&mut widest, line.width_row as usize, line.gamma_self);
                }
            }
            oddities.lifetime_widths.extend((!widest.is_empty()).then_some((place, widest)));
        }
        oddities
    }

    pub(super) fn add(&mut self, other: &Self) {
        for (&place, widths) in &other.lifetime_widths {
            let widest = self.lifetime_widths.entry(place).or_default();
            widths.iter().enumerate().for_each(|(row, &width)| raise(widest, row, width));
        }
        other.faults.iter().for_each(|(&place, &counts)| self.count(place, counts));
        for (&place, rows) in &other.rows {
            rows.iter().enumerate().for_each(|(row, &lines)| self.count_row(place, row, lines));
        }
    }

    fn count_row(&mut self, place: u32, row: usize, lines: u64) {
        let rows = self.rows.entry(place).or_default();
        rows.resize(rows.len().max(row + 1), 0);
        rows[row] += lines;
    }

    pub(super) fn lines_by_row(&self, place: u32) -> &[u64] {
        self.rows.get(&place).map_or(&[], Vec::as_slice)
    }

    pub(super) fn lifetime_widths(&self, place: u32) -> &[f64] {
        self.lifetime_widths.get(&place).map_or(&[], Vec::as_slice)
    }

    fn count(&mut self, place: u32, more: Counts) {
        let counts = self.faults.entry(place).or_default();
        counts.unknown_energies += more.unknown_energies;
        counts.placeholder_energies += more.placeholder_energies;
        counts.without_air_width += more.without_air_width;
        counts.without_self_width += more.without_self_width;
    }

    pub(super) fn at(&self, place: u32) -> Counts {
        self.faults.get(&place).copied().unwrap_or_default()
    }

    pub(super) fn total(&self, count: impl Fn(&Counts) -> u64) -> u64 {
        self.faults.values().map(count).sum()
    }
}

#[inline]
fn raise(widest: &mut Vec<f64>, row: usize, width: f64) {
    widest.resize(widest.len().max(row + 1), 0.0);
    widest[row] = widest[row].max(width);
}

/// HITRAN gives unassigned lines an energy of one repeated digit, such as 555.5555.
#[inline]
fn is_placeholder(energy: f64) -> bool {
    let digit = energy * (1.0 / 111.1111);
    (0.5..9.5).contains(&digit) && (digit - f64::from((digit + 0.5) as u32)).abs() < 1e-9
}
