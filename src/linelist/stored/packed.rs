//! A stored list in a file, of which a pass reads only the blocks that it needs.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::block::Block;
use super::format2::{Decoder, NAME, Room, in_order};
use super::index::Index;
use crate::linelist::broadeners::{Broadener, row_count};
use crate::linelist::census::{Census, Sink};
use crate::linelist::list::SpeciesMap;
use crate::linelist::shapes::{Choice, offer};
use crate::linelist::species::{Database, Species, Transition};
use crate::linelist::store::{Handle, Store};
use crate::linelist::{Error, LineList, Note, ReadOptions, Result};
use crate::spectrum::ShapedLine;

/// An open file, and the positions that matter.
#[derive(Clone)]
pub(in crate::linelist) struct Packed {
    pub path: PathBuf,
    decoder: Arc<Decoder<Handle>>,
    /// The blocks to read.
    blocks: Vec<usize>,
    /// Whether a gas with no share was chosen, and is not merely there to be.
    has_chosen_gases: bool,
}

impl Packed {
    /// Whether the name or the first bytes of `path` say that it is a packed list.
    pub(in crate::linelist) fn seems_to_be(store: &Store, path: &Path) -> Result<bool> {
        if !store.is_file(path) {
            return Ok(false);
        }
        let (mut start, failure) = (Vec::new(), |error| Error::io(path, error));
        store.open(path)?.take(NAME.len() as u64).read_to_end(&mut start).map_err(failure)?;
        Ok(start == NAME || path.extension().is_some_and(|name| name.eq_ignore_ascii_case("voigt")))
    }

    pub(in crate::linelist) fn open(file: Handle, path: &Path) -> Result<Self> {
        let decoder = Arc::new(Decoder::new(file).map_err(|error| failure(path, error))?);
        let blocks = (0..decoder.index.blocks.len()).collect();
        Ok(Self { path: path.into(), decoder, blocks, has_chosen_gases: false })
    }

    /// For a list that was packed just as it was read, so that conditions can give any gas a share.
    pub(in crate::linelist) fn with_chosen_gases(self) -> Self {
        Self { has_chosen_gases: true, ..self }
    }

    /// The same list without the blocks that lie wholly outside `low` to `high`. If that is all of
    /// them the nearest stays, so that the user is told where the lines are.
    pub(in crate::linelist) fn within(&self, low: f64, high: f64) -> Self {
        let distance = |&number: &usize| {
            let [first, last] = self.decoder.index.blocks[number].span();
            (first - high).max(low - last)
        };
        let all = || self.blocks.iter().copied();
        let mut blocks: Vec<_> = all().filter(|number| distance(number) <= 0.0).collect();
        if blocks.is_empty() {
            blocks.extend(all().min_by(|a, b| distance(a).total_cmp(&distance(b))));
        }
        Self { path: self.path.clone(), decoder: Arc::clone(&self.decoder), blocks, ..*self }
    }

    fn each_block(&self) -> impl Iterator<Item = &Block> {
        self.blocks.iter().map(|&number| &self.decoder.index.blocks[number])
    }

    /// The number of lines that a pass reads.
    pub(in crate::linelist) fn len(&self) -> u64 {
        self.each_block().map(|block| block.lines as u64).sum()
    }

    /// The number of wanted lines in the whole file.
    pub(in crate::linelist) fn count(&self, options: &ReadOptions) -> Result<u64> {
        let Index { description, blocks, lines_by_place, .. } = &self.decoder.index;
        let wanted = description.species.iter().filter(|(_, species)| is_wanted(species, options));
        let wanted = BTreeSet::from_iter(wanted.map(|(&place, _)| place));
        if wanted.len() == description.species.len() {
            return Ok(blocks.iter().map(|block| block.lines as u64).sum());
        }
        if let Some(lines) = lines_by_place {
            let counts = wanted.iter().filter_map(|&place| lines.get(place as usize));
            return Ok(counts.fold(0, |sum, &count| count.saturating_add(sum)));
        }
        let (mut count, mut room) = (0, Room::new());
        for number in 0..blocks.len() {
            let lines = self.decoder.transitions(number, &mut room, |_| {});
            let lines = lines.map_err(|error| failure(&self.path, error))?;
            count += lines.iter().filter(|line| wanted.contains(&line.species)).count() as u64;
        }
        Ok(count)
    }

    /// It differs if anything in the file does.
    pub(in crate::linelist) fn checksum(&self) -> u32 {
        self.decoder.checksum
    }

    pub(in crate::linelist) fn has_usual_abundances(&self) -> bool {
        self.decoder.index.description.has_usual_abundances
    }

    #[cfg(feature = "table")]
    pub(in crate::linelist) fn has_own_lines(&self) -> bool {
        self.decoder.index.has_own_lines()
    }

    pub(in crate::linelist) fn has_exomol(&self) -> bool {
        self.decoder.index.description.species.values().any(|species| !is_hitran(species))
    }

    /// A few made-up lines, of which one is as wide as any in the list under any conditions.
    pub(in crate::linelist) fn widest(&self, options: &ReadOptions) -> Result<LineList> {
        if self.decoder.index.has_own_lines() {
            let own: Vec<ShapedLine> = self.each_block().map(|block| block.bound(1)).collect();
            return Ok(LineList::new(SpeciesMap::new(), Vec::new(), own, Vec::new()));
        }
        let bounds = |side| self.each_block().map(move |block| block.bound::<Transition>(side));
        let greatest = |of: fn(Transition) -> f64| bounds(1).map(of).fold(0.0, f64::max);
        let widest = bounds(1).next().map(|any| Transition {
            wavenumber: greatest(|line| line.wavenumber),
            gamma_air: greatest(|line| line.gamma_air),
            gamma_self: greatest(|line| line.gamma_self),
            ..any
        });
        let least_exponent = bounds(0).map(|line| line.exponent).fold(0.0, f64::min);
        let exponents = [least_exponent, greatest(|line| line.exponent)];

        let mut species = self.species(options)?;
        species.retain(|_, species| is_wanted(species, options));
        let mut lines = Vec::new();
        for (&place, species) in &species {
            for width_row in 0..species.row_count() as u32 {
                let line =
                    |exponent| Some(Transition { exponent, species: place, width_row, ..widest? });
                let lines_of_row = exponents.into_iter().filter_map(line);
                lines.extend(lines_of_row.map(|line| Widths::of(species).applied(line)));
            }
        }
        Ok(LineList::new(species, lines, Vec::new(), Vec::new()))
    }

    /// The species, with the user's mix of broadeners or else the one that they were packed with.
    fn species(&self, options: &ReadOptions) -> Result<SpeciesMap> {
        let mut all = self.decoder.index.description.species.clone();
        for species in all.values_mut() {
            Arc::make_mut(species).choose(options);
            if options.has_broadeners() && is_wanted(species, options) {
                let mix =
                    options.broadeners.iter().map(|(gas, share)| self.gas(species, gas, share));
                let mut mix = mix.collect::<Result<Vec<_>>>()?;
                // The lines' rows were numbered for the gas that has the most.
                let rows = row_count(&species.broadeners);
                mix.iter_mut().for_each(|gas| gas.rows.resize(rows, gas.rows[gas.rows.len() - 1]));
                if options.keeps_everything {
                    let is_spare =
                        |gas: &&Broadener| mix.iter().all(|chosen| chosen.gas != gas.gas);
                    let spare: Vec<_> = species.broadeners.iter().filter(is_spare).collect();
                    mix.extend(
                        spare.into_iter().map(|gas| Broadener { fraction: 0.0, ..gas.clone() }),
                    );
                }
                Arc::make_mut(species).broadeners = mix;
            } else if !options.keeps_everything && !self.has_chosen_gases {
                drop_spare_gases(species);
            }
        }
        Ok(all)
    }

    fn gas(&self, species: &Species, name: &str, fraction: f64) -> Result<Broadener> {
        let named = || species.broadeners.iter().filter(|gas| !gas.gas.is_empty());
        let found = named().find(|gas| gas.gas.eq_ignore_ascii_case(name));
        found.map(|gas| Broadener { fraction, ..gas.clone() }).ok_or_else(|| {
            let held = match &named().map(|gas| gas.gas.as_str()).collect::<Vec<_>>()[..] {
                [] => "it has only the widths that it was packed with".to_owned(),
                gases => format!("it has them for {}", gases.join(", ")),
            };
            let fault = format!("{} has no widths for {name} here; {held}", species.name());
            let is_in_record = ["air", "self"].iter().any(|gas| gas.eq_ignore_ascii_case(name));
            let other_way = match is_in_record && is_hitran(species) {
                true => {
                    ", or mix air and self with --self-fraction (`self_fraction`) in their place"
                }
                false => "",
            };
            let advice = format!("Pack it again with these broadeners{other_way}");
            Error::in_file(&self.path, format!("{fault}. {advice}"))
        })
    }

    pub(in crate::linelist) fn read(
        &self,
        options: &ReadOptions,
        is_alone: bool,
        census: &mut Census,
        sink: Sink,
    ) -> Result<()> {
        let (decoder, failure) = (&*self.decoder, |error| failure(&self.path, error));
        let description = &decoder.index.description;
        if !options.abundances.is_empty() && !description.has_usual_abundances {
            let fault = "its abundances were set when it was stored, and cannot be set again";
            return Err(Error::in_file(&self.path, fault));
        }
        census.begin_file(&self.path);
        census.notes.extend(self.notes(options));
        census.offers.notes.extend(description.gas_notes.iter().cloned());
        let (size, mut done) = (decoder.offsets[decoder.offsets.len() - 1], 0);
        let mut bytes_done = || {
            done += 1;
            (size as f64 * (done as f64 / self.blocks.len() as f64)) as u64
        };
        if decoder.index.has_own_lines() {
            let choice = self.own_choice(options).filter(|_| !options.keeps_everything);
            let lines = |number, room: &mut Room<_>| {
                decoder.block(number, room, |own| apply_choice(choice, own)).map_err(failure)
            };
            return in_order(&self.blocks, lines, |own| sink(census.admit_own(own)?, bytes_done()));
        }

        // By the stored place: the place and the rows in this pass, and where the widths are.
        let mut places = Vec::new();
        for (place, species) in self.species(options)? {
            places.resize(place as usize, ((0, Vec::new()), Widths::Own));
            let widths = Widths::of(&species);
            let adopted = census.adopt(Arc::unwrap_or_clone(species), is_alone);
            places.push((adopted.map_err(|error| blamed(&self.path, error))?, widths));
        }
        let adopt = |transitions: &mut [Transition]| {
            for transition in transitions {
                let ((species, rows), widths) = &places[transition.species as usize];
                *transition = Transition { species: *species, ..widths.applied(*transition) };
                if !rows.is_empty() {
                    transition.width_row = *rows.get(transition.width_row as usize).unwrap_or(&0);
                }
            }
        };
        let transitions =
            |number, room: &mut Room<_>| decoder.transitions(number, room, adopt).map_err(failure);
        in_order(&self.blocks, transitions, |lines| sink(census.admit(lines)?, bytes_done()))
    }

    /// How much of the shapes of one's own lines counts, unless all does.
    fn own_choice(&self, options: &ReadOptions) -> Option<Choice> {
        let stored = self.decoder.index.description.own_choice;
        stored
            .or(options.profile.map(|_| Choice::default()))
            .map(|choice| choice.overruled_by(options))
    }

    /// Whether it has parameters beyond Voigt of which `options` make no use.
    fn has_more_to_offer(&self, options: &ReadOptions) -> bool {
        if self.decoder.index.has_own_lines() {
            let has_shapes = |block: &Block| {
                [0, 1].iter().any(|&side| block.bound::<ShapedLine>(side).has_shape())
            };
            return self.own_choice(options).is_some_and(Choice::is_plain)
                && self.each_block().any(has_shapes);
        }
        let mut tables = self.decoder.index.description.species.values().map(|one| &one.shapes);
        tables.any(|table| table.has_shapes() && table.choice.overruled_by(options).is_plain())
    }

    fn notes(&self, options: &ReadOptions) -> Vec<Note> {
        let description = &self.decoder.index.description;
        let mut notes = description.notes.clone();
        if !options.keeps_everything && self.has_more_to_offer(options) {
            notes.push(offer(self.path.display()));
        }
        if options.has_broadeners() {
            let (path, mix) = (self.path.display(), &options.broadeners);
            let change = "in place of what it was packed with";
            notes.push(Note::remark(format!("{path}: broadened by {mix}, {change}")));
            let is_chosen = |gas: &str| mix.iter().any(|(name, _)| name.eq_ignore_ascii_case(gas));
            let told = description.gas_notes.iter().filter(|(gas, _)| is_chosen(gas));
            notes.extend(told.map(|(_, note)| note.clone()));
        }
        notes
    }
}

impl fmt::Debug for Packed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Packed").field("path", &self.path).finish_non_exhaustive()
    }
}

/// Where the widths of a species' lines come from.
#[derive(Clone, Copy)]
enum Widths {
    Own,
    /// From a row of the mix, though HITRAN's lines were stored with widths of their own too.
    Mix,
    AsStored,
}

impl Widths {
    fn of(species: &Species) -> Self {
        match &species.broadeners[..] {
            [] if species.shapes.rows.is_empty() => Self::Own,
            gases if is_hitran(species) && gases.iter().any(|gas| gas.fraction > 0.0) => Self::Mix,
            _ => Self::AsStored,
        }
    }

    #[inline]
    fn applied(self, transition: Transition) -> Transition {
        match self {
            Self::Own => Transition { width_row: 0, ..transition },
            Self::Mix => transition.broadened_by(transition.width_row),
            Self::AsStored => transition,
        }
    }
}

pub(super) fn apply_choice(choice: Option<Choice>, own: &mut [ShapedLine]) {
    if let Some(choice) = choice {
        own.iter_mut().for_each(|line| line.shape = choice.part_of(line.shape));
    }
}

/// Gives a list that was read whole the widths and the shapes that it was stored with.
pub(super) fn apply_stored_mix(species: &mut SpeciesMap, transitions: &mut [Transition]) {
    // A gas that the user chose with no share is kept, so that a list reads back as it was written.
    let has_no_mix = |species: &Species| species.broadeners.iter().all(|gas| gas.fraction == 0.0);
    species.values_mut().filter(|species| has_no_mix(species)).for_each(drop_spare_gases);
    species.values_mut().for_each(|one| Arc::make_mut(one).shapes.choose(&ReadOptions::default()));
    let widths: BTreeMap<_, _> =
        species.iter().map(|(&at, species)| (at, Widths::of(species))).collect();
    transitions.iter_mut().for_each(|line| *line = widths[&line.species].applied(*line));
}

fn drop_spare_gases(species: &mut Arc<Species>) {
    let rows = row_count(&species.broadeners);
    let gases = &mut Arc::make_mut(species).broadeners;
    gases.retain(|gas| gas.fraction > 0.0);
    gases.iter_mut().for_each(|gas| gas.rows.resize(rows, gas.rows[gas.rows.len() - 1]));
}

fn is_hitran(species: &Species) -> bool {
    matches!(species.database, Database::Hitran { .. })
}

fn is_wanted(species: &Species, options: &ReadOptions) -> bool {
    options.molecule.as_deref().is_none_or(|chosen| species.is_among(chosen))
}

fn blamed(path: &Path, error: Error) -> Error {
    match error {
        Error::Invalid { reason } => Error::invalid(format!("{}: {reason}", path.display())),
        other => other,
    }
}

fn failure(path: &Path, error: io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::InvalidData => {
            Error::in_file(path, format!("not a whole packed list: {error}"))
        }
        _ => Error::io(path, error),
    }
}
