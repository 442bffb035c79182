//! All that a stored list holds besides its lines.

use std::sync::Arc;

use super::block::{Block, Record, VOIGT_COLUMNS};
use super::fields::{Reader, Writer};
use super::upgrade::upgrade;
use crate::linelist::Note;
use crate::linelist::broadeners::{Broadener, Collision};
use crate::linelist::list::SpeciesMap;
use crate::linelist::partition::PartitionSum;
use crate::linelist::shapes::{Choice, ShapeTable};
use crate::linelist::species::{Database, Lifetimes, Species, Transition};
use crate::spectrum::ShapedLine;

/// Far more isotopologues than a list has; it bounds the tables that damaged bytes could call for.
const MOST_SPECIES: u32 = 1 << 16;

/// The numbers in a broadener's row. They are named, like a line's, so that more can be added.
const ROW_COLUMNS: [&str; 4] = ["half_width", "exponent", "shift", "shift_slope"];

/// By the number that stands for each.
const LIFETIMES: [Lifetimes; 3] = [Lifetimes::Unknown, Lifetimes::LeftOut, Lifetimes::Included];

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
    /// How much of the shapes of one's own lines counts, until another choice is made; or else all.
    pub own_choice: Option<Choice>,
}

#[derive(Debug)]
pub(super) struct Index {
    pub columns: &'static [(&'static str, usize)],
    pub description: Description,
    pub blocks: Vec<Block>,
    /// Format 2 does not have them.
    pub lines_by_place: Option<Vec<u64>>,
}

impl Index {
    pub(super) fn has_own_lines(&self) -> bool {
        self.columns != Transition::COLUMNS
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
        write_shapes(&mut out, description);
        description.species.values().for_each(|species| write_additions(&mut out, species));
        out.each(self.lines_by_place.as_deref().unwrap_or_default(), |out, &lines| {
            out.whole(lines)
        });
        out.0
    }

    /// An error says what is wrong.
    pub(super) fn from_bytes(bytes: &[u8], is_format_2: bool) -> Result<Self, String> {
        let (mut from, senseless) = (Reader(bytes), || "its index makes no sense".to_owned());
        let listed = from.each(|from| Some((from.text()?, from.small()? as usize)));
        let listed = listed.ok_or_else(senseless)?;
        let listed: Vec<_> = listed.iter().map(|(name, width)| (name.as_str(), *width)).collect();
        let known =
            [Transition::COLUMNS, ShapedLine::COLUMNS, &ShapedLine::COLUMNS[..VOIGT_COLUMNS]]
                .into_iter()
                .find(|&known| known == listed);
        let of_rows = from.each(Reader::text).ok_or_else(senseless)?;
        let columns = known.filter(|_| of_rows == ROW_COLUMNS).ok_or_else(|| {
            let names: Vec<_> = listed.iter().map(|column| column.0).collect();
            format!("its columns need a later version of voigt-gpu: {names:?} and {of_rows:?}")
        })?;
        let mut description = read_description(&mut from).ok_or_else(senseless)?;
        let blocks = from.each(|from| Block::read(from, columns.len())).ok_or_else(senseless)?;
        // Format 2 has shapes only if there are any, and ends with them.
        if !(is_format_2 && from.0.is_empty()) {
            read_shapes(&mut from, &mut description).ok_or_else(senseless)?;
        }
        let lines_by_place = if is_format_2 {
            upgrade(&mut description.species, &description.notes);
            None
        } else {
            let mut species = description.species.values_mut().map(Arc::make_mut);
            species.try_for_each(|one| read_additions(&mut from, one)).ok_or_else(senseless)?;
            Some(from.each(Reader::whole).ok_or_else(senseless)?)
        };
        let index = Self { columns, description, blocks, lines_by_place };
        from.0.is_empty().then_some(index).ok_or_else(senseless)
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
            rows.push(species.row_count());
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
        own_choice: None,
    })
}

fn write_shapes(out: &mut Writer, Description { species, own_choice, .. }: &Description) {
    let write_choice = |out: &mut Writer, choice: Choice| {
        out.text(&choice.profile.to_string());
        out.whole(choice.line_mixing.into());
    };
    out.each(*own_choice, write_choice);
    for ShapeTable { choice, names, rows } in species.values().map(|one| &one.shapes) {
        write_choice(out, *choice);
        out.each(names, |out, name| out.text(name));
        out.each(rows, |out, row| out.each(row, |out, cell| out.real(cell.unwrap_or(f64::NAN))));
    }
}

fn read_shapes(from: &mut Reader, description: &mut Description) -> Option<()> {
    let choice = |from: &mut Reader| {
        Some(Choice { profile: from.text()?.parse().ok()?, line_mixing: from.whole()? != 0 })
    };
    let cell = |from: &mut Reader| from.real().map(|value| (!value.is_nan()).then_some(value));
    description.own_choice = from.each(choice)?.pop();
    for species in description.species.values_mut() {
        let (choice, names) = (choice(from)?, from.each(Reader::text)?);
        Arc::make_mut(species).shapes =
            ShapeTable { choice, names, rows: from.each(|from| from.each(cell))? };
    }
    Some(())
}

/// What format 3 adds to a species.
fn write_additions(out: &mut Writer, species: &Species) {
    out.real(species.abundance);
    out.whole(LIFETIMES.iter().take_while(|&&other| other != species.lifetimes).count() as u64);
    let doi =
        if let Database::Exomol { doi, .. } = &species.database { doi.as_deref() } else { None };
    out.each(doi, Writer::text);
}

fn read_additions(from: &mut Reader, species: &mut Species) -> Option<()> {
    species.abundance = from.real()?;
    species.lifetimes = *LIFETIMES.get(from.small()? as usize)?;
    let stored = from.each(Reader::text)?.pop();
    if let Database::Exomol { doi, .. } = &mut species.database {
        *doi = stored;
    }
    Some(())
}

fn write_note(out: &mut Writer, note: &Note) {
    out.whole(note.is_warning.into());
    out.text(&note.message);
}

fn read_note(from: &mut Reader) -> Option<Note> {
    Some(Note { is_warning: from.whole()? != 0, message: from.text()? })
}

fn write_species(out: &mut Writer, species: &Species) {
    let Species { molecule, database, mass, partition, broadeners, .. } = species;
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
        Database::Exomol { hottest, .. } => {
            out.text("ExoMol");
            out.each(hottest, Writer::real);
        }
        Database::Unlisted => out.text("unlisted"),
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
        "ExoMol" => Database::Exomol { hottest: from.each(Reader::real)?.pop(), doi: None },
        "unlisted" => Database::Unlisted,
        _ => return None,
    };
    let collision = |from: &mut Reader| {
        let (half_width, exponent) = (from.real()?, from.real()?);
        Some(Collision { half_width, exponent, shift: from.real()?, shift_slope: from.real()? })
    };
    let broadeners = from.each(|from| {
        Some(Broadener { gas: from.text()?, fraction: from.real()?, rows: from.each(collision)? })
    })?;
    Some(Species { broadeners, ..Species::new(molecule, database, mass, partition) })
}
