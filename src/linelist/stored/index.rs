//! All that a stored list holds besides its lines.

use std::sync::Arc;

use super::block::{Block, Record};
use super::fields::{Reader, Writer};
use crate::linelist::Note;
use crate::linelist::broadeners::{Broadener, Collision, row_count};
use crate::linelist::list::SpeciesMap;
use crate::linelist::partition::PartitionSum;
use crate::linelist::species::{Database, Species, Transition};
use crate::spectrum::Line;

/// Far more isotopologues than a list has; it bounds the tables that damaged bytes could call for.
const MOST_SPECIES: u32 = 1 << 16;

/// The numbers in a broadener's row. They are named, like a line's, so that more can be added.
const ROW_COLUMNS: [&str; 4] = ["half_width", "exponent", "shift", "shift_slope"];

/// What describes a list's lines.
#[derive(Clone, Debug, Default)]
pub(in crate::linelist) struct Description {
    /// In a packed list, a broadener with no share of the gas is there to be chosen later. If none
    /// has a share, the lines' own widths apply until then.
    pub species: SpeciesMap,
    pub notes: Vec<Note>,
    /// What to tell if the gas of this name is chosen.
    pub gas_notes: Vec<(String, Note)>,
    /// Whether the intensities are known to include their database's abundances, and no others.
    pub has_usual_abundances: bool,
}

#[derive(Debug)]
pub(super) struct Index {
    pub columns: &'static [(&'static str, usize)],
    pub description: Description,
    pub blocks: Vec<Block>,
}

impl Index {
    pub(super) fn has_own_lines(&self) -> bool {
        self.columns == Line::COLUMNS
    }

    pub(super) fn to_bytes(&self) -> Vec<u8> {
        let (mut out, description) = (Writer::default(), &self.description);
        out.each(self.columns, |out, &(name, width)| {
            out.text(name);
            out.whole(width as u64);
        });
        out.each(ROW_COLUMNS, Writer::text);
        out.each(&description.species, |out, (&place, species)| {
            out.whole(place.into());
            write_species(out, species);
        });
        out.each(&description.notes, write_note);
        out.each(&description.gas_notes, |out, (gas, note)| {
            out.text(gas);
            write_note(out, note);
        });
        out.whole(description.has_usual_abundances.into());
        out.each(&self.blocks, |out, block| block.write(out));
        out.0
    }

    /// An error says what is wrong.
    pub(super) fn from_bytes(bytes: &[u8]) -> Result<Self, String> {
        let (mut from, senseless) = (Reader(bytes), || "its index makes no sense".to_owned());
        let listed = from.each(|from| Some((from.text()?, from.small()? as usize)));
        let listed = listed.ok_or_else(senseless)?;
        let listed: Vec<_> = listed.iter().map(|(name, width)| (name.as_str(), *width)).collect();
        let known = [Transition::COLUMNS, Line::COLUMNS].into_iter().find(|&known| known == listed);
        let of_rows = from.each(Reader::text).ok_or_else(senseless)?;
        let columns = known.filter(|_| of_rows == ROW_COLUMNS).ok_or_else(|| {
            let names: Vec<_> = listed.iter().map(|column| column.0).collect();
            format!("its columns need a later version of voigt-gpu: {names:?} and {of_rows:?}")
        })?;
        let description = read_description(&mut from).ok_or_else(senseless)?;
        let blocks = from.each(|from| Block::read(from, columns.len()));
        let blocks = blocks.filter(|_| from.0.is_empty()).ok_or_else(senseless)?;
        Ok(Self { columns, description, blocks })
    }
}

/// Tells whether a transition's indices point at something.
pub(super) struct Rows(Vec<usize>);

impl Rows {
    pub(super) fn of(species: &SpeciesMap) -> Option<Self> {
        let mut rows = Vec::new();
        for (&place, species) in species {
            if place >= MOST_SPECIES || species.broadeners.iter().any(|gas| gas.rows.is_empty()) {
                return None;
            }
            rows.resize(place as usize, 0);
            rows.push(row_count(&species.broadeners));
        }
        Some(Self(rows))
    }

    pub(super) fn serve(&self, transitions: &[Transition]) -> bool {
        let rows = |transition: &Transition| self.0.get(transition.species as usize).copied();
        transitions.iter().all(|transition| rows(transition) > Some(transition.width_row as usize))
    }
}

fn read_description(from: &mut Reader) -> Option<Description> {
    let species = from.each(|from| Some((from.small()?, Arc::new(read_species(from)?))))?;
    Some(Description {
        species: species.into_iter().collect(),
        notes: from.each(read_note)?,
        gas_notes: from.each(|from| Some((from.text()?, read_note(from)?)))?,
        has_usual_abundances: from.whole()? != 0,
    })
}

fn write_note(out: &mut Writer, note: &Note) {
    out.whole(note.is_warning.into());
    out.text(&note.message);
}

fn read_note(from: &mut Reader) -> Option<Note> {
    Some(Note { is_warning: from.whole()? != 0, message: from.text()? })
}

fn write_species(out: &mut Writer, species: &Species) {
    let Species { molecule, database, mass, partition, broadeners } = species;
    out.text(molecule);
    out.real(*mass);
    out.text(&partition.source);
    out.each(&partition.table, |out, row| row.iter().for_each(|&number| out.real(number)));
    match *database {
        Database::Hitran { molecule, isotopologue } => {
            out.text("HITRAN");
            out.whole(molecule.into());
            out.whole(isotopologue.into());
        }
        Database::Exomol { hottest } => {
            out.text("ExoMol");
            out.each(hottest, Writer::real);
        }
    }
    out.each(broadeners, |out, Broadener { gas, fraction, rows }| {
        out.text(gas);
        out.real(*fraction);
        out.each(rows, |out, &Collision { half_width, exponent, shift, shift_slope }| {
            [half_width, exponent, shift, shift_slope].into_iter().for_each(|x| out.real(x));
        });
    });
}

fn read_species(from: &mut Reader) -> Option<Species> {
    let (molecule, mass, source) = (from.text()?, from.real()?, from.text()?);
    let partition = PartitionSum { source, table: from.each(|f| Some([f.real()?, f.real()?]))? };
    let database = match &*from.text()? {
        "HITRAN" => Database::Hitran { molecule: from.small()?, isotopologue: from.small()? },
        "ExoMol" => Database::Exomol { hottest: from.each(Reader::real)?.pop() },
        _ => return None,
    };
    let collision = |from: &mut Reader| {
        let (half_width, exponent) = (from.real()?, from.real()?);
        Some(Collision { half_width, exponent, shift: from.real()?, shift_slope: from.real()? })
    };
    let broadeners = from.each(|from| {
        Some(Broadener { gas: from.text()?, fraction: from.real()?, rows: from.each(collision)? })
    })?;
    Some(Species { molecule, database, mass, partition, broadeners })
}
