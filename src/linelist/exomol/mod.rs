//! ExoMol datasets: energy levels, and Einstein coefficients between them.

mod broadening;
mod definition;
mod folder;

use std::f64::consts::PI;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use definition::Definition;
use folder::Members;
pub(super) use folder::Selection;

use super::broadeners::row_count;
use super::census::Census;
use super::constants::LIGHT_SPEED;
use super::files::{Sink, file_size};
use super::number::Words;
use super::partition::PartitionSum;
use super::species::{Database, Species, Transition};
use super::text::Text;
use super::{Error, Note, Result, Shares, counted};

/// How far rounding alone may part a listed wavenumber from its levels' difference, in cm⁻¹.
/// Levels have as few as four decimals.
const ROUNDING: f64 = 1.5e-4;

/// A dataset whose small files have been read.
#[derive(Debug)]
pub(super) struct Dataset {
    members: Members,
    species: Species,
    width_rows: u32,
    promised_transitions: Option<u64>,
    notes: Vec<Note>,
}

#[derive(Clone, Copy)]
struct State {
    id: u64,
    energy: f64,
    degeneracy: f64,
    twice_j: u32,
}

impl Dataset {
    fn open(members: Members, shares: &Shares) -> Result<Self> {
        let definition = Definition::read(&members.definition)?;
        let molecule = members.isotopologue.clone().or(definition.isotopologue.clone());
        let molecule = molecule.unwrap_or_else(|| members.definition.display().to_string());
        let (broadeners, mut notes) = broadening::choose(&members, &definition, shares, &molecule)?;
        if let Some(whole) = members.whole_beside_parts() {
            let fault = "is read beside files for parts of its range: a line in both counts twice";
            notes.push(Note::warning(format!("{} {fault}", whole.display())));
        }
        // The user may yet supply the table that a missing file would have held.
        let partition = match &members.partition {
            Some(path) => PartitionSum::read(path)?,
            None => PartitionSum { source: "a dataset without its .pf file".into(), table: vec![] },
        };
        let width_rows = row_count(&broadeners) as u32;
        let database = Database::Exomol { hottest: definition.hottest };
        let species = Species { molecule, database, mass: definition.mass, partition, broadeners };
        Ok(Self {
            members,
            species,
            width_rows,
            promised_transitions: definition.transitions,
            notes,
        })
    }

    pub(super) fn bulk(&self) -> Vec<&Path> {
        [&self.members.states].into_iter().chain(&self.members.transitions).map(|p| &**p).collect()
    }

    pub(super) fn small_files(&self) -> impl Iterator<Item = &Path> {
        let Members { definition, partition, broadening, .. } = &self.members;
        let broadening = broadening.iter().map(|(_, path)| path);
        [definition].into_iter().chain(partition).chain(broadening).map(|path| &**path)
    }

    pub(super) fn read(&self, census: &mut Census, sink: Sink) -> Result<()> {
        let species = census.add_species(self.species.clone())?;
        census.notes.extend(self.notes.iter().cloned());
        let states = self.read_states(census, sink)?;
        let (mut done, mut total) = (file_size(&self.members.states), 0);
        let revised = AtomicU64::new(0);
        for path in &self.members.transitions {
            let parse = |record: &[u8]| self.transition(record, &states, species, &revised);
            let before = total;
            Text::open(path)?.aligned_to(usize::MAX).parse(parse, |transitions, bytes| {
                total += transitions.len() as u64;
                sink(census.admit(transitions)?, done + bytes)
            })?;
            if total == before {
                return Err(Error::in_file(path, "the file holds no lines"));
            }
            done += file_size(path);
        }

        let name = &self.species.molecule;
        if let Some(promised) = self.promised_transitions.filter(|&promised| total < promised) {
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

    /// The states, sorted by id. `sink` gets empty parts meanwhile, to show progress.
    fn read_states(&self, census: &mut Census, sink: Sink) -> Result<Vec<State>> {
        let path = &self.members.states;
        let mut states = Vec::new();
        Text::open(path)?.aligned_to(usize::MAX).parse(parse_state, |mut parsed, bytes| {
            states.append(&mut parsed);
            sink(census.admit(Vec::new())?, bytes)
        })?;
        states.sort_unstable_by_key(|state: &State| state.id);
        match states.windows(2).find(|pair| pair[0].id == pair[1].id) {
            Some(pair) => {
                Err(Error::in_file(path, format!("state {} is listed twice", pair[0].id)))
            }
            None => Ok(states),
        }
    }

    fn transition(
        &self,
        record: &[u8],
        states: &[State],
        species: u32,
        revised: &AtomicU64,
    ) -> Result<Transition, String> {
        let mut words = Words::of(record);
        let mut state = |name| {
            let id = words.whole_number(name)?;
            let missing = || format!("{name}, {id}, is not in {}", self.members.states.display());
            find_state(states, id).ok_or_else(missing)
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
            width_row: broadening::row(lower.twice_j, upper.twice_j).min(self.width_rows - 1),
        })
    }
}

fn parse_state(record: &[u8]) -> Result<State, String> {
    let mut words = Words::of(record);
    Ok(State {
        id: words.whole_number("the state's id")?,
        energy: words.number("the energy")?,
        degeneracy: words.non_negative("the degeneracy")?,
        twice_j: broadening::twice_j(&mut words, "J")?,
    })
}

/// Ids count from 1 without gaps, unless the user has filtered the file.
fn find_state(states: &[State], id: u64) -> Option<State> {
    let in_place = states.get((id as usize).wrapping_sub(1)).filter(|state| state.id == id);
    let searched = || states.get(states.binary_search_by_key(&id, |state| state.id).ok()?);
    in_place.or_else(searched).copied()
}
