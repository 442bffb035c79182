//! What lists in formats 1 and 2 hold only by implication.

use std::sync::Arc;

use crate::linelist::Note;
use crate::linelist::list::SpeciesMap;
use crate::linelist::refinements::REFINEMENTS;
use crate::linelist::species::Species;

pub(super) fn upgrade(species: &mut SpeciesMap, notes: &[Note]) {
    for species in species.values_mut().map(Arc::make_mut) {
        species.abundance = noted_abundance(species, notes).unwrap_or(species.abundance);
        refine(species);
    }
}

/// An abundance that was set has left only its note.
fn noted_abundance(species: &Species, notes: &[Note]) -> Option<f64> {
    let start = format!("{}: the abundance is ", species.name());
    let rest = notes.iter().find_map(|note| note.message.strip_prefix(&start))?;
    rest.split_once(',')?.0.parse().ok()
}

/// A packed list that kept every gas has the refinements in its rows for air and self.
fn refine(species: &mut Species) {
    let rows = species.row_count();
    let Species { broadeners, shapes, .. } = species;
    let gas = |name| broadeners.iter().find(|gas| gas.gas == name && !gas.rows.is_empty());
    let is_in_air = broadeners.iter().all(|gas| gas.fraction == 0.0);
    let (Some(air), Some(own), true) = (gas("air"), gas("self"), is_in_air) else { return };
    shapes.rows.resize(rows, Vec::new());
    for (index, row) in shapes.rows.iter_mut().enumerate() {
        let (air, own) = (air.row(index), own.row(index));
        row.resize(shapes.names.len(), None);
        row.extend([air.shift_slope, own.exponent, own.shift, own.shift_slope].map(Some));
    }
    shapes.names.extend(REFINEMENTS.map(String::from));
}
