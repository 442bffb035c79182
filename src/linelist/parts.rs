//! Lists from parts, and what a table records about one.

use super::species::Database;
use super::{Conditions, LineList, Mixture};

impl LineList {
    /// Removes the lines, and keeps their room.
    pub(crate) fn clear(&mut self) {
        self.transitions.clear();
        self.own.clear();
    }

    /// Adds the next part of a stream, which knows every species so far.
    pub(crate) fn take_in(&mut self, mut part: Self) {
        self.transitions.append(&mut part.transitions);
        self.own.append(&mut part.own);
        self.species = part.species;
    }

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
