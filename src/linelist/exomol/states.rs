//! The energy levels of a dataset, and the partition sum that they make.

use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use super::broad::{doubled, twice_j};
use super::definition::{Definition, LIFETIME};
use super::labels::{MOST_LABELS, label_columns};
use crate::linelist::constants::{C2, LIGHT_SPEED};
use crate::linelist::number::{Words, number};
use crate::linelist::store::Store;
use crate::linelist::text::{Text, check_expansion};
use crate::linelist::{Error, Result};
use crate::tasks::share_items;

/// A label that no row of a `.broad` file has.
const UNASSIGNED: i16 = i16::MIN;

/// Twice those of [`label_columns`].
type Labels = [i16; MOST_LABELS];

/// What every line needs of its levels. They are met at random, so it is kept to half a cache line.
#[derive(Clone, Copy)]
pub(super) struct State {
    pub energy: f64,
    pub degeneracy: f64,
    /// 1/(4πcτ), in cm⁻¹; or 0 if the level is stable or its lifetime is not known.
    pub half_width: f64,
    /// ExoAtom has none for a whole shell.
    pub twice_j: Option<u16>,
}

#[derive(Clone, Copy)]
pub(super) struct Level<'a> {
    pub state: &'a State,
    pub labels: &'a Labels,
}

pub(super) struct States {
    /// Sorted by id.
    levels: Vec<State>,
    /// Empty if they count from 1 without gaps, as they do unless the user has filtered the file.
    ids: Vec<u64>,
    /// Empty if none is needed.
    labels: Vec<Labels>,
    /// The column of the lifetimes, counted from 1.
    pub lifetimes: Option<usize>,
    /// Whether the columns that the definition has for labels hold such numbers.
    pub has_sound_labels: bool,
}

/// The columns to read, counted from the one after J.
struct Columns<'a> {
    definition: &'a Definition,
    lifetime: Option<usize>,
    /// If the fourth column is F.
    j: Option<usize>,
    labels: Vec<usize>,
    are_labels_sound: AtomicBool,
}

impl States {
    /// `progress` gets the bytes that have been read.
    pub(super) fn read(
        store: &Store,
        path: &Path,
        definition: Option<&Definition>,
        needs_labels: bool,
        mut progress: impl FnMut(u64) -> Result<()>,
    ) -> Result<Self> {
        let (text, blank) =
            (Text::open(store, path)?.aligned_to(usize::MAX), Definition::default());
        let lifetime =
            definition.map_or_else(|| likely_lifetimes(&text.head()), |def| def.column(LIFETIME));
        let definition = definition.unwrap_or(&blank);
        let columns = Columns {
            definition,
            lifetime,
            j: definition.column("J").filter(|_| definition.is_hyperfine),
            labels: if needs_labels { label_columns(definition) } else { Vec::new() },
            are_labels_sound: true.into(),
        };
        let mut levels = Vec::new();
        text.parse(
            |record| columns.parse(record),
            |mut parsed, bytes| {
                levels.append(&mut parsed);
                check_expansion(size_of_val(&levels[..]), bytes)?;
                progress(bytes)
            },
        )?;
        levels.sort_unstable_by_key(|&(id, ..)| id);
        if let Some(pair) = levels.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(Error::in_file(path, format!("state {} is listed twice", pair[0].0)));
        }
        let has_gaps = levels.iter().zip(1..).any(|(level, count)| level.0 != count);
        let has_lifetimes = levels.iter().any(|level| level.1.half_width > 0.0);
        Ok(Self {
            ids: levels.iter().filter(|_| has_gaps).map(|level| level.0).collect(),
            labels: levels.iter().filter(|_| needs_labels).map(|level| level.2).collect(),
            levels: levels.into_iter().map(|level| level.1).collect(),
            lifetimes: lifetime.filter(|_| has_lifetimes).map(|column| column + 5),
            has_sound_labels: columns.are_labels_sound.into_inner(),
        })
    }

    pub(super) fn len(&self) -> u64 {
        self.levels.len() as u64
    }

    #[inline]
    pub(super) fn find(&self, id: u64) -> Option<Level<'_>> {
        let in_place = usize::try_from(id).ok()?.wrapping_sub(1);
        let is_in_place = self.ids.is_empty() || self.ids.get(in_place) == Some(&id);
        let index = if is_in_place { in_place } else { self.ids.binary_search(&id).ok()? };
        let labels = self.labels.get(index).unwrap_or(&[UNASSIGNED; MOST_LABELS]);
        Some(Level { state: self.levels.get(index)?, labels })
    }

    /// Q = Σ g·exp(−c₂E/T) from 1 to 20,000 K, in steps of 0.5%.
    ///
    /// Levels within 2⁻¹³ of each other are merged at their mean energy, which bounds the work and
    /// changes a term by 2e-9·(c₂E/T)² of itself at most.
    pub(super) fn partition_table(&self) -> Vec<[f64; 2]> {
        const STEPS: usize = 2000;
        const HOTTEST: f64 = 20_000.0;
        let mut groups = BTreeMap::new();
        for state in self.levels.iter().filter(|state| state.degeneracy > 0.0) {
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

impl Columns<'_> {
    fn parse(&self, record: &[u8]) -> Result<(u64, State, Labels), String> {
        let mut words = Words::of(record);
        let id = words.whole_number("the state's id")?;
        let mut state = State {
            energy: words.number("the energy")?,
            degeneracy: words.non_negative("the degeneracy")?,
            half_width: 0.0,
            twice_j: match words.word("J")? {
                gap if gap.eq_ignore_ascii_case(b"nan") => None,
                word => Some(twice_j(&mut Words::of(word), "J")?),
            },
        };
        let mut labels = [UNASSIGNED; MOST_LABELS];
        let cells = || words.clone().rest();
        let cell = |column: usize| number(cells().nth(column)?);
        // Inf, NaN, 0 and −1 all stand for a level that does not decay, or is not known to.
        if let Some(seconds) = self.lifetime.and_then(cell).filter(|&seconds| seconds > 0.0) {
            state.half_width = 1.0 / (4.0 * PI * 100.0 * LIGHT_SPEED * seconds);
        }
        if let Some(column) = self.j {
            let twice = cell(column).and_then(|j| doubled(j, "J").ok());
            state.twice_j = twice.and_then(|twice| twice.try_into().ok());
        }
        if !self.labels.is_empty() {
            let mut is_sound = cells().count() >= self.definition.columns.len();
            for (label, &column) in labels.iter_mut().zip(&self.labels) {
                let Some(value) = cell(column) else { continue };
                let is_projection = self.definition.columns[column].starts_with(['K', 'k']);
                let exceeds_j = state.twice_j.is_some_and(|j| 2.0 * value > f64::from(j));
                is_sound &= (2.0 * value).fract() == 0.0 && !(is_projection && exceeds_j);
                *label = doubled(value, "").unwrap_or(UNASSIGNED);
            }
            if !is_sound {
                self.are_labels_sound.store(false, Ordering::Relaxed);
            }
        }
        Ok((id, state, labels))
    }
}

/// Lifetimes are the fifth or the sixth column, and the only one there that has exponents.
fn likely_lifetimes(head: &[&[u8]]) -> Option<usize> {
    let has_exponent =
        |cell: &[u8]| cell.iter().any(|b| b"eE".contains(b)) && number(cell).is_some();
    let is_gap =
        |cell: &[u8]| cell.iter().all(|byte| b"infaty".contains(&byte.to_ascii_lowercase()));
    [1, 0].into_iter().find(|column| {
        let cells = || head.iter().map(move |record| Words::of(record).rest().nth(4 + column));
        cells().flatten().any(has_exponent)
            && cells().all(|cell| cell.is_some_and(|cell| has_exponent(cell) || is_gap(cell)))
    })
}
