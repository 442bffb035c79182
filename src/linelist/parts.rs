//! Lists from parts, and what a table records about one.

use std::ops::Range;

use super::LineList;
#[cfg(feature = "table")]
use super::{Conditions, Mixture, species::Database};

impl LineList {
    /// The same list with only the lines at `indices`.
    pub(crate) fn part(&self, indices: Range<usize>) -> Self {
        Self {
            transitions: self.transitions.get(indices.clone()).unwrap_or_default().to_vec(),
            own: self.own.get(indices).unwrap_or_default().to_vec(),
            species: self.species.clone(),
            ..Self::default()
        }
    }

    pub(crate) fn has_molecule(&self, name: &str) -> bool {
        self.species.values().any(|species| species.is_molecule(name))
    }

    pub(crate) fn drop_first(&mut self, count: usize) {
        self.transitions.drain(..count.min(self.transitions.len()));
        self.own.drain(..count.min(self.own.len()));
    }

    /// Adds the next part of a stream, which knows every species so far.
    pub(crate) fn take_in(&mut self, mut part: Self) {
        self.transitions.append(&mut part.transitions);
        self.own.append(&mut part.own);
        self.species = part.species;
    }
}

#[cfg(feature = "table")]
impl LineList {
    /// The molecule and the mass of the first isotopologue, which in HITRAN is the most abundant.
    pub(crate) fn main_species(&self) -> Option<(&str, f64)> {
        self.species.values().next().map(|species| (&*species.molecule, species.mass))
    }

    pub(crate) fn isotopologue_names(&self) -> Vec<String> {
        self.species.values().map(|species| species.name()).collect()
    }

    /// The shape of the first isotopologue's lines, in words.
    pub(crate) fn profile(&self) -> String {
        let first = self.species.values().next();
        first.map_or_else(|| "as given".into(), |species| species.shapes.choice.to_string())
    }

    /// What broadens the first isotopologue, in words.
    pub(crate) fn broadening(&self, conditions: &Conditions) -> String {
        let Some(species) = self.species.values().next() else { return String::new() };
        let gases = species.broadeners.iter().filter(|gas| gas.fraction > 0.0);
        let named = gases.filter(|gas| !gas.gas.is_empty());
        let shares: Vec<_> = named.map(|gas| format!("{}={:?}", gas.gas, gas.fraction)).collect();
        match (&species.database, &conditions.mixture) {
            _ if !shares.is_empty() => shares.join(","),
            (Database::Exomol { .. }, _) => "the default width".into(),
            (_, mixture) => {
                let fraction =
                    if let Mixture::Fraction(fraction) = mixture { *fraction } else { 0.0 };
                let own = conditions.self_fraction.unwrap_or(fraction);
                format!("air={:?},self={own:?}", 1.0 - own)
            }
        }
    }
}
