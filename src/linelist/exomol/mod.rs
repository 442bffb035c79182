//! ExoMol datasets: energy levels, and Einstein coefficients between them.

mod broad;
mod broadening;
mod definition;
mod formula;
mod labels;
mod mass;
mod members;
mod naming;
mod selection;
mod states;

use std::collections::HashMap;
use std::f64::consts::PI;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use broad::Width;
use broadening::{Gas, Mix, Tally};
use definition::Definition;
pub(super) use formula::has_formula;
use members::Members;
pub(super) use selection::Selection;
use states::States;

use super::broadeners::{Broadener, Collision, row_count};
use super::census::{Census, Sink};
use super::constants::LIGHT_SPEED;
use super::number::Words;
use super::partition::PartitionSum;
use super::species::{Database, Lifetimes, Species, Transition};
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
    pub(super) fn open(mut members: Members, options: &ReadOptions) -> Result<Self> {
        let store = &members.store.clone();
        let definition =
            members.definition.as_deref().map(|path| Definition::read(store, path)).transpose()?;
        let definition = definition.unwrap_or_default();
        for gas in &definition.gases {
            gas.file.iter().for_each(|file| members.define_broad_file(&gas.name, file));
        }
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
        if definition.has_continuum {
            let fault = "the dataset also has a continuum, in other files, which is not included";
            notes.push(Note::remark(format!("{molecule}: {fault}")));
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
        let database =
            Database::Exomol { hottest: definition.hottest, doi: definition.doi.clone() };
        let mut species = Species::new(molecule, database, mass, partition);
        for (index, gas) in every_gas(&mix, &gases).into_iter().enumerate() {
            let broadener = gas.broadener();
            let fraction = if index < mix.gases.len() { broadener.fraction } else { 0.0 };
            species.broadeners.push(Broadener { fraction, ..broadener });
        }
        let width_rows = row_count(&species.broadeners) as u32;
        if every_gas(&mix, &gases).into_iter().any(Gas::has_labelled_rows) {
            // Such rows are added to every gas as lines need them, after those that J chooses.
            let pad =
                |gas: &mut Broadener| gas.rows.resize(width_rows as usize, gas.row(usize::MAX));
            species.broadeners.iter_mut().for_each(pad);
        }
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
        let (store, mut gases) = (&self.members.store, every_gas(&self.mix, &self.gases));
        let needs_labels = gases.iter().any(|gas| gas.has_labelled_rows());
        let definition = self.members.definition.as_ref().map(|_| &self.definition);
        // Empty parts show the progress.
        let states =
            States::read(store, &self.members.states, definition, needs_labels, |bytes| {
                sink(census.admit(Vec::new())?, bytes)
            })?;
        gases.retain(|_| needs_labels && states.has_sound_labels);
        let place = self.introduce(&states, census)?;
        let (mut done, mut total, revised) =
            (store.size(&self.members.states), 0, AtomicU64::new(0));
        let mut tally = Tally { all: vec![0; self.width_rows as usize], labelled: HashMap::new() };
        census.expect_files(self.members.transitions.len());
        for path in &self.members.transitions {
            let parse = |record: &[u8]| self.transition(record, &states, &gases, place, &revised);
            let (text, before) = (Text::open(store, path)?.aligned_to(usize::MAX), total);
            census.begin_file(path);
            if gases.is_empty() {
                text.parse(
                    |record| Ok(parse(record)?.0),
                    |transitions, bytes| {
                        total += transitions.len() as u64;
                        let part = census.admit(transitions)?;
                        part.transitions
                            .iter()
                            .for_each(|line| tally.all[line.width_row as usize] += 1);
                        sink(part, done + bytes)
                    },
                )?;
            } else {
                text.parse(parse, |lines, bytes| {
                    total += lines.len() as u64;
                    let with_row = |(line, widths): (_, Vec<_>)| {
                        self.with_row(line, &widths, &mut tally, census)
                    };
                    let transitions = lines.into_iter().map(with_row).collect::<Result<_>>()?;
                    sink(census.admit(transitions)?, done + bytes)
                })?;
            }
            if total == before {
                return Err(Error::in_file(path, "the file holds no lines"));
            }
            done += store.size(path);
        }

        let name = &self.species.molecule;
        if tally.all.iter().any(|&lines| lines > 0) {
            census.notes.extend(self.mix.notes(&tally));
            for (gas, alone) in &self.gases {
                let of_gas = |note: Note| {
                    (gas.clone(), Note { message: note.message.replace(" (1) ", " "), ..note })
                };
                census.offers.notes.extend(alone.notes(&tally).into_iter().map(of_gas));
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
        if states.lifetimes.is_some() {
            species.lifetimes = Lifetimes::LeftOut;
        }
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
        if let (Some(column), None) = (states.lifetimes, &members.definition) {
            note += &format!("; column {column} of the levels was taken for their lifetimes");
        }
        census.notes.push(Note::remark(note));
        let mut warn = |fault| census.notes.push(Note::warning(format!("{name}: {fault}")));
        if self.definition.has_predissociation && states.lifetimes.is_none() {
            warn(
                "some lines are too narrow, since levels predissociate and have no lifetimes here",
            );
        }
        if !states.has_sound_labels {
            warn(
                "left out the .broad rows that need more quantum numbers than J, since the levels \
                 do not have the columns that the .def lists",
            );
        }
        census.notes.extend(self.notes.iter().cloned());
        census.add_species(species)
    }

    /// Counts `line`, and gives it a row that has its `labelled` widths, if it has any.
    fn with_row(
        &self,
        mut line: Transition,
        labelled: &[Option<Width>],
        tally: &mut Tally,
        census: &mut Census,
    ) -> Result<Transition> {
        if !census.wants(&line)? {
            return Ok(line);
        }
        let row = line.width_row as usize;
        tally.all[row] += 1;
        if labelled.iter().any(Option::is_some) {
            let mut collisions = Vec::new();
            for (gas, width) in self.species.broadeners.iter().zip(labelled) {
                collisions.push(width.map_or(gas.row(row), Collision::unshifted));
                if width.is_some() {
                    let rows = tally.labelled.entry(gas.gas.to_lowercase());
                    rows.or_insert_with(|| vec![0; tally.all.len()])[row] += 1;
                }
            }
            line.width_row = census.row_of(line.species, &collisions, &[]);
        }
        Ok(line)
    }

    /// A record's line, with the row that J chooses; and any labelled width in each of `gases`.
    #[inline]
    fn transition(
        &self,
        record: &[u8],
        states: &States,
        gases: &[&Gas],
        species: u32,
        revised: &AtomicU64,
    ) -> Result<(Transition, Vec<Option<Width>>), String> {
        let mut words = Words::of(record);
        let mut state = |name| {
            let id = words.whole_number(name)?;
            let missing = || format!("{name}, {id}, is not in {}", self.members.states.display());
            states.find(id).ok_or_else(missing)
        };
        let levels = [state("the upper state")?, state("the lower state")?];
        let [upper, lower] = levels.map(|level| level.state);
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
        let row = lower.twice_j.zip(upper.twice_j).map(|(lower, upper)| broad::row(lower, upper));
        let width_row = row.unwrap_or(u32::MAX).min(self.width_rows - 1);
        let labelled =
            Vec::from_iter(gases.iter().map(|gas| gas.labelled_width(levels[1], levels[0])));
        if wavenumber > 0.0 {
            self.mix.check(width_row, &labelled, lower)?;
        }
        let per_einstein_a =
            upper.degeneracy / (8.0 * PI * 100.0 * LIGHT_SPEED * wavenumber.powi(2));
        let line = Transition {
            wavenumber,
            log_strength: (einstein_a * per_einstein_a).ln(),
            lower_energy: lower.energy,
            gamma_air: 1.0,
            gamma_self: upper.half_width + lower.half_width,
            exponent: 0.0,
            shift: 0.0,
            species,
            width_row,
        };
        Ok((line, labelled))
    }
}

/// The gases of the mix, and then the others that are kept.
fn every_gas<'a>(mix: &'a Mix, alone: &'a [(String, Mix)]) -> Vec<&'a Gas> {
    let is_spare =
        |gas: &&Gas| !mix.gases.iter().any(|one| one.name.eq_ignore_ascii_case(&gas.name));
    mix.gases.iter().chain(alone.iter().flat_map(|(_, mix)| &mix.gases).filter(is_spare)).collect()
}
