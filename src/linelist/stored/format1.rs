//! Format 1, which is no longer written. It is in the byte order of the machine that wrote it.

use std::sync::Arc;

use bytemuck::Pod;

use super::fields::Reader;
use super::index::Rows;
use super::upgrade::upgrade;
use crate::linelist::broadeners::{Broadener, Collision};
use crate::linelist::list::SpeciesMap;
use crate::linelist::partition::PartitionSum;
use crate::linelist::species::{Database, Species, Transition};
use crate::linelist::{LineList, Note};
use crate::spectrum::Line;

const MARK: &str = "voigt-gpu line list, format 1";

pub(super) fn is_marked(bytes: &[u8]) -> bool {
    bytes.get(size_of::<u64>()..).is_some_and(|rest| rest.starts_with(MARK.as_bytes()))
}

pub(super) fn read(bytes: &[u8]) -> Option<LineList> {
    let from = &mut Reader(bytes);
    text(from).filter(|mark| mark == MARK)?;
    let species = each(from, |from| Some((from.native()?, Arc::new(species(from)?))))?;
    let mut species: SpeciesMap = species.into_iter().collect();
    let notes = each(from, |from| {
        Some(Note { is_warning: from.native::<u8>()? != 0, message: text(from)? })
    })?;
    upgrade(&mut species, &notes);
    let own = each(from, |from| {
        let [centre, strength, sigma, gamma] = from.native::<[f64; 4]>()?;
        Some(Line::new(centre, strength, sigma, gamma).into())
    })?;
    let transitions = each(from, transition)?;
    let is_whole = from.0.is_empty() && Rows::of(&species)?.serve(&transitions);
    is_whole.then(|| LineList::new(species, transitions, own, notes))
}

fn transition(from: &mut Reader) -> Option<Transition> {
    let [wavenumber, log_strength, lower_energy, gamma_air, gamma_self, exponent, shift] =
        from.native::<[f64; 7]>()?;
    let [species, width_row] = from.native::<[u32; 2]>()?;
    Some(Transition {
        wavenumber,
        log_strength,
        lower_energy,
        gamma_air,
        gamma_self,
        exponent,
        shift,
        species,
        width_row,
    })
}

fn species(from: &mut Reader) -> Option<Species> {
    let (molecule, mass) = (text(from)?, from.native()?);
    let partition = PartitionSum { source: text(from)?, table: values(from)? };
    let broadeners = each(from, |from| {
        let fraction = from.native()?;
        let rows = values(from)?.into_iter().map(Collision::unshifted).collect();
        Some(Broadener { gas: String::new(), fraction, rows })
    })?;
    let database = if broadeners.is_empty() {
        Database::Hitran { molecule: from.native()?, isotopologue: from.native()? }
    } else {
        Database::Exomol { hottest: None, doi: None }
    };
    Some(Species { broadeners, ..Species::new(molecule, database, mass, partition) })
}

fn each<T>(from: &mut Reader, item: impl Fn(&mut Reader) -> Option<T>) -> Option<Vec<T>> {
    (0..from.native::<u64>()?).map(|_| item(from)).collect()
}

fn values<T: Pod>(from: &mut Reader) -> Option<Vec<T>> {
    each(from, |from| from.native())
}

fn text(from: &mut Reader) -> Option<String> {
    String::from_utf8(values(from)?).ok()
}
