//! ExoMol datasets: energy levels, and Einstein coefficients between them.

mod broad;
mod broadening;
mod definition;
mod mass;
mod members;
mod naming;
mod selection;
mod states;

use std::f64::consts::PI;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use broadening::Mix;
use definition::Definition;
use members::Members;
pub(super) use selection::Selection;
use states::States;

use super::broadeners::{Broadener, row_count};
use super::census::{Census, Sink};
use super::constants::LIGHT_SPEED;
use super::number::Words;
use super::partition::PartitionSum;
use super::species::{Database, Species, Transition};
use super::text::Text;
use super::{Error, Note, ReadOptions, Result, counted};

/// How far rounding alone may part a listed wavenumber from its levels' difference, in cm⁻¹.
/// Levels have as few as four decimals.
const ROUNDING: f64 = 1.5e-4;

/// A dataset whose small files have been read.
#[derive(Debug)]
pub(super) struct Dataset {
    members: Members,
    definition: Definition,
    /// Without a `.pf` file, its partition sum is still empty.
    species: Species,
    mass_source: &'static str,
    mix: Mix,
    /// Each gas by itself, if they are all kept.
    gases: Vec<(String, Mix)>,
    width_rows: u32,
    notes: Vec<Note>,
}

impl Dataset {
    pub(super) fn open(members: Members, options: &ReadOptions) -> Result<Self> {
        let store = &members.store;
        let definition =
            members.definition.as_deref().map(|path| Definition::read(store, path)).transpose()?;
        let definition = definition.unwrap_or_default();
        let molecule = members.isotopologue.clone().or(definition.isotopologue.clone());
        let molecule = molecule.unwrap_or_else(|| match &members.definition {
            Some(path) => path.display().to_string(),
            None => members.states.file_prefix().unwrap_or_default().display().to_string(),
        });
        let Some((mass, mass_source, doubt)) =
            mass::choose(options.mass, definition.mass, &molecule)
        else {
            let lack = if members.definition.is_some() {
                "the .def has no mass"
            } else {
                "there is no .def file"
            };
            return Err(Error::invalid(format!(
                "{molecule}: {lack}, and the name is not an isotopologue's, as 12C-16O is: \
                 give the mass in daltons with --mass (`mass`)"
            )));
        };
        let mut notes = Vec::from_iter(doubt);
        if let Some(whole) = members.whole_beside_parts() {
            let fault = "is read beside files for parts of its range: a line in both counts twice";
            notes.push(Note::warning(format!("{} {fault}", whole.display())));
        }
        let partition = match &members.partition {
            Some(path) => PartitionSum::read(store, path)?,
            None => PartitionSum {
                source: format!("summed over {}", members.states.display()),
                table: vec![],
            },
        };
        let mix = Mix::choose(&members, &definition, options, &molecule)?;
        let gases = Mix::of_each_gas(&members, &definition, options, &molecule);
        let (mut broadeners, database) =
            (mix.broadeners(), Database::Exomol { hottest: definition.hottest });
        for spare in gases.iter().flat_map(|(_, alone)| alone.broadeners()) {
            if !broadeners.iter().any(|chosen| chosen.gas.eq_ignore_ascii_case(&spare.gas)) {
                broadeners.push(Broadener { fraction: 0.0, ..spare });
            }
        }
        let width_rows = row_count(&broadeners) as u32;
        let species =
            Species { molecule, database, mass, partition, broadeners, shapes: Default::default() };
        Ok(Self { members, definition, species, mass_source, mix, gases, width_rows, notes })
    }

    pub(super) fn bulk(&self) -> Vec<&Path> {
        [&self.members.states].into_iter().chain(&self.members.transitions).map(|p| &**p).collect()
    }

    pub(super) fn small_files(&self) -> impl Iterator<Item = &Path> {
        let Members { definition, partition, .. } = &self.members;
        definition.iter().chain(partition).chain(self.members.broad_files()).map(|path| &**path)
    }

    pub(super) fn read(&self, census: &mut Census, sink: Sink) -> Result<()> {
        let store = &self.members.store;
        // Empty parts show the progress.
        let states = States::read(store, &self.members.states, |bytes| {
            sink(census.admit(Vec::new())?, bytes)
        })?;
        let place = self.introduce(&states, census)?;
        let (mut done, mut total) = (store.size(&self.members.states), 0);
        let (revised, mut lines_by_row) = (AtomicU64::new(0), vec![0; self.width_rows as usize]);
        for path in &self.members.transitions {
            let parse = |record: &[u8]| self.transition(record, &states, place, &revised);
            let before = total;
            Text::open(store, path)?.aligned_to(usize::MAX).parse(
                parse,
                |transitions, bytes| {
                    total += transitions.len() as u64;
                    let part = census.admit(transitions)?;
                    part.transitions
                        .iter()
                        .for_each(|line| lines_by_row[line.width_row as usize] += 1);
                    sink(part, done + bytes)
                },
            )?;
            if total == before {
                return Err(Error::in_file(path, "the file holds no lines"));
            }
            done += store.size(path);
        }

        let name = &self.species.molecule;
        if lines_by_row.iter().any(|&lines| lines > 0) {
            census.notes.extend(self.mix.notes(&lines_by_row));
            for (gas, alone) in &self.gases {
                let of_gas = |note: Note| {
                    (gas.clone(), Note { message: note.message.replace(" (1) ", " "), ..note })
                };
                census.offers.notes.extend(alone.notes(&lines_by_row).into_iter().map(of_gas));
            }
        }
        if let Some(promised) = self.definition.transitions.filter(|&promised| total < promised) {
            let fault = format!("read {total} of the {promised} transitions that the .def lists");
            census.notes.push(Note::warning(format!("{name}: {fault}")));
        }
        if let revised @ 1.. = revised.into_inner() {
            census.notes.push(Note::remark(format!(
                "{name}: for {} the wavenumber column disagrees with the levels, which were used",
                counted(revised, "line")
            )));
        }
        Ok(())
    }

    /// Gives the species its place, and notes which files and numbers it was made from.
    fn introduce(&self, states: &States, census: &mut Census) -> Result<u32> {
        let (members, mut species) = (&self.members, self.species.clone());
        let (name, has_own_partition) =
            (&self.species.molecule, census.has_own_partition(&species));
        let mut files = vec![members.states.display().to_string()];
        match &members.transitions[..] {
            [first, between @ .., last] if between.len() > 2 => files.push(format!(
                "{} .trans files from {} to {}",
                members.transitions.len(),
                members.shown(first),
                members.shown(last)
            )),
            few => files.extend(few.iter().map(|path| members.shown(path))),
        }
        let partition = members.partition.iter().filter(|_| !has_own_partition);
        files.extend(members.definition.iter().chain(partition).map(|path| members.shown(path)));
        let mut note = format!(
            "{name}: read {}; mass {:.4} {}",
            files.join(", "),
            species.mass,
            self.mass_source
        );

        if members.partition.is_none() && !has_own_partition {
            species.partition.table = states.partition_table();
            let summed = counted(states.len(), "state");
            note += &format!("; Q(T) summed over the {summed}, since there is no .pf file");
            if let Some(promised) =
                self.definition.states.filter(|&promised| states.len() < promised)
            {
                let fault = format!(
                    "Q(T) is too small: it has {summed} of the {promised} that the .def lists"
                );
                census.notes.push(Note::warning(format!("{name}: {fault}")));
            }
        }
        census.notes.push(Note::remark(note));
        census.notes.extend(self.notes.iter().cloned());
        census.add_species(species)
    }

    fn transition(
        &self,
        record: &[u8],
        states: &States,
        species: u32,
        revised: &AtomicU64,
    ) -> Result<Transition, String> {
        let mut words = Words::of(record);
        let mut state = |name| {
            let id = words.whole_number(name)?;
            let missing = || format!("{name}, {id}, is not in {}", self.members.states.display());
            states.find(id).ok_or_else(missing)
        };
        let (upper, lower) = (state("the upper state")?, state("the lower state")?);
        let einstein_a = words.non_negative("the Einstein coefficient")?;
        let mut wavenumber = upper.energy - lower.energy;
        if !words.at_end() {
            // The column may have more digits than the levels, or predate their last revision.
            let listed = words.number("the wavenumber")?;
            if (listed - wavenumber).abs() <= ROUNDING {
                wavenumber = listed;
            } else {
                revised.fetch_add(1, Ordering::Relaxed);
            }
        }
        if !words.at_end() {
            return Err("the record has more than four fields".into());
        }
        let width_row = broad::row(lower.twice_j, upper.twice_j).min(self.width_rows - 1);
        if wavenumber > 0.0 {
            self.mix.check(width_row, lower.twice_j)?;
        }
        let per_einstein_a =
            upper.degeneracy / (8.0 * PI * 100.0 * LIGHT_SPEED * wavenumber.powi(2));
        Ok(Transition {
            wavenumber,
            log_strength: (einstein_a * per_einstein_a).ln(),
            lower_energy: lower.energy,
            gamma_air: 1.0,
            gamma_self: 0.0,
            exponent: 0.0,
            shift: 0.0,
            species,
            width_row,
        })
    }
}
