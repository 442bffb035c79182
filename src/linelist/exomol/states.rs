//! The energy levels of a dataset, and the partition sum that they make.

use std::collections::BTreeMap;
use std::path::Path;

use super::broad::twice_j;
use crate::linelist::constants::C2;
use crate::linelist::number::Words;
use crate::linelist::store::Store;
use crate::linelist::text::{Text, check_expansion};
use crate::linelist::{Error, Result};
use crate::tasks::share_items;

#[derive(Clone, Copy)]
pub(super) struct State {
    id: u64,
    pub energy: f64,
    pub degeneracy: f64,
    pub twice_j: u32,
}

/// Sorted by id.
pub(super) struct States(Vec<State>);

impl States {
    /// `progress` gets the bytes that have been read.
    pub(super) fn read(
        store: &Store,
        path: &Path,
        mut progress: impl FnMut(u64) -> Result<()>,
    ) -> Result<Self> {
        let mut states = Vec::new();
        Text::open(store, path)?.aligned_to(usize::MAX).parse(parse, |mut parsed, bytes| {
            states.append(&mut parsed);
            check_expansion(size_of_val(&states[..]), bytes)?;
            progress(bytes)
        })?;
        states.sort_unstable_by_key(|state: &State| state.id);
        match states.windows(2).find(|pair| pair[0].id == pair[1].id) {
            Some(pair) => {
                Err(Error::in_file(path, format!("state {} is listed twice", pair[0].id)))
            }
            None => Ok(Self(states)),
        }
    }

    pub(super) fn len(&self) -> u64 {
        self.0.len() as u64
    }

    /// Ids count from 1 without gaps, unless the user has filtered the file.
    pub(super) fn find(&self, id: u64) -> Option<State> {
        let in_place = self.0.get((id as usize).wrapping_sub(1)).filter(|state| state.id == id);
        let searched = || self.0.get(self.0.binary_search_by_key(&id, |state| state.id).ok()?);
        in_place.or_else(searched).copied()
    }

    /// Q = Σ g·exp(−c₂E/T) from 1 to 20,000 K, in steps of 0.5%.
    ///
    /// Levels within 2⁻¹³ of each other are merged at their mean energy, which bounds the work and
    /// changes a term by 2e-9·(c₂E/T)² of itself at most.
    pub(super) fn partition_table(&self) -> Vec<[f64; 2]> {
        const STEPS: usize = 2000;
        const HOTTEST: f64 = 20_000.0;
        let mut groups = BTreeMap::new();
        for state in self.0.iter().filter(|state| state.degeneracy > 0.0) {
            let [weight, moment] =
                groups.entry(state.energy.to_bits() >> (52 - 13)).or_insert([0.0; 2]);
            *weight += state.degeneracy;
            *moment += state.degeneracy * state.energy;
        }
        let levels = Vec::from_iter(groups.into_values().map(|[g, moment]| (g, -C2 * moment / g)));
        let mut table = vec![[0.0; 2]; STEPS + 1];
        share_items(&mut table, |step, row| {
            let kelvin = HOTTEST.powf(step as f64 / STEPS as f64);
            *row = [kelvin, levels.iter().map(|(g, exponent)| g * (exponent / kelvin).exp()).sum()];
        });
        table
    }
}

fn parse(record: &[u8]) -> Result<State, String> {
    let mut words = Words::of(record);
    Ok(State {
        id: words.whole_number("the state's id")?,
        energy: words.number("the energy")?,
        degeneracy: words.non_negative("the degeneracy")?,
        twice_j: twice_j(&mut words, "J")?,
    })
}
