//! The account kept while files are read: which isotopologues occur, and what is odd or left out.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::list::SpeciesMap;
use super::oddities::Oddities;
use super::partition::PartitionSum;
use super::species::{HITRAN, Species, Transition};
use super::{Error, LineList, Note, Result, counted};
use crate::spectrum::Line;

/// A table of the user's, with the isotopologue that it is for, if one was named.
pub(super) type OwnPartition = (Option<String>, PartitionSum);

pub(super) struct Census<'a> {
    pub molecule: Option<&'a str>,
    partitions: &'a [OwnPartition],
    /// For each place that has been met, whether its lines are wanted.
    wanted: Vec<Option<bool>>,
    species: SpeciesMap,
    other_molecules: BTreeSet<String>,
    has_own_lines: bool,
    unwanted_lines: u64,
    without_wavenumber: u64,
    oddities: Oddities,
    pub notes: Vec<Note>,
}

impl<'a> Census<'a> {
    pub(super) fn new(molecule: Option<&'a str>, partitions: &'a [OwnPartition]) -> Self {
        Self {
            molecule,
            partitions,
            wanted: vec![None; HITRAN.len() as usize],
            species: SpeciesMap::new(),
            other_molecules: BTreeSet::new(),
            has_own_lines: false,
            unwanted_lines: 0,
            without_wavenumber: 0,
            oddities: Oddities::default(),
            notes: Vec::new(),
        }
    }

    /// Gives a place to a species that is not HITRAN's.
    pub(super) fn add_species(&mut self, species: Species) -> Result<u32> {
        let place = self.wanted.len() as u32;
        self.wanted.push(None);
        if self.species.values().any(|other| other.molecule == species.molecule) {
            let fault = "has two datasets here: a line that is in both counts twice";
            self.notes.push(Note::warning(format!("{} {fault}", species.molecule)));
        }
        self.meet(place, species)?;
        Ok(place)
    }

    fn meet(&mut self, place: u32, mut species: Species) -> Result<bool> {
        let wanted = self.molecule.is_none_or(|name| species.is_molecule(name));
        self.wanted[place as usize] = Some(wanted);
        if !wanted {
            self.other_molecules.insert(species.molecule);
            return Ok(false);
        }
        let applies = |(name, _): &&OwnPartition| name.iter().all(|n| species.is_isotopologue(n));
        let mut tables = self.partitions.iter().filter(applies);
        if let Some((name, table)) = tables.next() {
            if let Some((_, second)) = tables.next() {
                let (first, second, name) = (&table.source, &second.source, species.name());
                let fault = format!("both {first} and {second} are partition tables for {name}");
                return Err(Error::invalid(fault));
            }
            if let (None, Some(other)) = (name, self.species.values().next()) {
                let (first, second, path) = (other.name(), species.name(), &table.source);
                return Err(Error::invalid(format!(
                    "the lines belong to several isotopologues ({first}, {second}): \
                     say which the partition table is for, as in {first}={path}"
                )));
            }
            self.notes.push(Note::remark(format!(
                "{}: Q(T) from {}",
                species.name(),
                table.source
            )));
            species.partition = table.clone();
        }
        self.species.insert(place, Arc::new(species));
        Ok(true)
    }

    /// The wanted transitions, as a list that knows every species met so far.
    pub(super) fn admit(&mut self, mut transitions: Vec<Transition>) -> Result<LineList> {
        let mut all_kept = true;
        for transition in &transitions {
            let place = transition.species;
            let wanted = match self.wanted[place as usize] {
                Some(wanted) => wanted,
                None => self.meet(place, HITRAN.species(place))?,
            };
            if !wanted {
                self.unwanted_lines += 1;
            } else if transition.wavenumber <= 0.0 {
                self.without_wavenumber += 1;
            } else {
                continue;
            }
            all_kept = false;
        }
        if !all_kept {
            transitions.retain(|t| self.species.contains_key(&t.species) && t.wavenumber > 0.0);
        }
        self.refuse_both_kinds()?;
        let part = LineList::new(self.species.clone(), transitions, Vec::new(), Vec::new());
        self.oddities.add(&part.oddities);
        Ok(part)
    }

    pub(super) fn admit_own(&mut self, own: Vec<Line>) -> Result<LineList> {
        self.has_own_lines = true;
        self.refuse_both_kinds()?;
        Ok(LineList { own, ..LineList::default() })
    }

    fn refuse_both_kinds(&self) -> Result<()> {
        if self.has_own_lines && (self.molecule.is_some() || !self.species.is_empty()) {
            return Err(Error::invalid(
                "a CSV of your own lines has no molecule and its own units, \
                 so it cannot be combined with a molecular list or a choice of molecule",
            ));
        }
        Ok(())
    }

    /// A list with no lines, but with every species and note.
    pub(super) fn close(mut self) -> Result<LineList> {
        let others = Vec::from_iter(self.other_molecules).join(", ");
        if let (Some(name), true) = (self.molecule, self.species.is_empty()) {
            return Err(Error::invalid(format!(
                "no line belongs to {name}; the files hold {others}"
            )));
        }
        for (name, table) in self.partitions {
            if !self.species.values().any(|species| species.partition == *table) {
                let names: Vec<_> = self.species.values().map(|species| species.name()).collect();
                return Err(Error::invalid(format!(
                    "the partition table {} is for {}, but the lines' isotopologues are [{}]",
                    table.source,
                    name.as_deref().unwrap_or("a molecule"),
                    names.join(", ")
                )));
            }
        }
        if self.unwanted_lines > 0 {
            let lines = counted(self.unwanted_lines, "line");
            self.notes.push(Note::remark(format!("left out {lines} of {others}")));
        }
        if self.without_wavenumber > 0 {
            let lines = counted(self.without_wavenumber, "line");
            self.notes.push(Note::warning(format!("left out {lines} with no positive wavenumber")));
        }
        if let lines @ 1.. = self.oddities.total(|counts| counts.unknown_energies) {
            self.notes.push(Note::warning(format!(
                "{} with an unknown lower-state energy: right at 296 K, \
                 and scaled to other temperatures as if from the ground state",
                counted(lines, "line")
            )));
        }
        if let lines @ 1.. = self.oddities.total(|counts| counts.without_air_width) {
            let lines = counted(lines, "line");
            self.notes.push(Note::warning(format!("{lines} with gamma_air 0: no width from air")));
        }
        // A remark, since it matters only with a self fraction.
        if let lines @ 1.. = self.oddities.total(|counts| counts.without_self_width) {
            let lines = counted(lines, "line");
            self.notes.push(Note::remark(format!("{lines} with gamma_self 0: no self-broadening")));
        }
        let Self { species, notes, oddities, .. } = self;
        Ok(LineList { species, notes, oddities, ..LineList::default() })
    }
}
