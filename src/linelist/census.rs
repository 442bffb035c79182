//! The account kept while files are read: which isotopologues occur, and what is odd or left out.

mod closing;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::Path;
use std::sync::Arc;

use super::broadeners::{Broadener, Collision};
use super::constants::REFERENCE_KELVIN;
use super::list::SpeciesMap;
use super::oddities::Oddities;
use super::options::{Abundance, OwnPartition, ReadOptions};
use super::partition::PartitionSum;
use super::repeats::Repeats;
use super::shapes::{ShapeTable, offer};
use super::species::{Database, HITRAN, Lifetimes, Species, Transition};
use super::{Error, LineList, Note, Result, Shares};
use crate::spectrum::ShapedLine;

/// Takes each part of a list, with the number of bytes of its input that have been read.
pub(super) type Sink<'a> = &'a mut dyn FnMut(LineList, u64) -> Result<()>;

/// Far more isotopologues than a table has, unless its masses are something else.
const MOST_UNLISTED: usize = 1000;

/// The gases that could have been chosen, which a packed list keeps.
#[derive(Default)]
pub(super) struct Offers {
    /// Those that HITRAN's files have columns for.
    pub gases: BTreeSet<String>,
    /// What to tell if the gas of this name is chosen.
    pub notes: Vec<(String, Note)>,
}

pub(super) struct Census<'a> {
    pub molecule: Option<&'a str>,
    pub options: &'a ReadOptions,
    partitions: &'a [OwnPartition],
    has_exomol: bool,
    /// Whether the broadeners apply to HITRAN's lines, once a file of them has been met.
    hitran_takes_mix: Option<bool>,
    /// For each place that has been met, whether its lines are wanted.
    wanted: Vec<Option<bool>>,
    species: SpeciesMap,
    /// The row of each set of collisions and shape cells, by its place and its bits.
    rows: HashMap<(u32, Vec<u64>), u32>,
    /// The columns of shapes in all the files so far.
    shape_names: Vec<String>,
    /// By place: the abundance that the files' intensities include.
    included: BTreeMap<u32, f64>,
    /// By place: the logarithm of the ratio of the user's abundance to that one.
    gains: BTreeMap<u32, f64>,
    /// The place of each species that is known only by the bits of its mass.
    unlisted: HashMap<u64, u32>,
    /// Only if there are several files.
    repeats: Option<Repeats>,
    /// The molecule and the name of each isotopologue that is left out.
    others: BTreeSet<(String, String)>,
    has_own_lines: bool,
    unwanted_lines: u64,
    without_wavenumber: u64,
    oddities: Oddities,
    pub notes: Vec<Note>,
    pub offers: Offers,
}

impl<'a> Census<'a> {
    pub(super) fn new(
        options: &'a ReadOptions,
        partitions: &'a [OwnPartition],
        has_exomol: bool,
    ) -> Self {
        Self {
            molecule: options.molecule.as_deref(),
            options,
            partitions,
            has_exomol,
            hitran_takes_mix: None,
            wanted: vec![None; HITRAN.len() as usize],
            species: SpeciesMap::new(),
            rows: HashMap::new(),
            shape_names: Vec::new(),
            included: BTreeMap::new(),
            gains: BTreeMap::new(),
            unlisted: HashMap::new(),
            repeats: None,
            others: BTreeSet::new(),
            has_own_lines: false,
            unwanted_lines: 0,
            without_wavenumber: 0,
            oddities: Oddities::default(),
            notes: Vec::new(),
            offers: Offers::default(),
        }
    }

    /// Looks out for lines that come twice, if there is more than one file.
    pub(super) fn expect_files(&mut self, count: usize) {
        if count > 1 {
            self.repeats.get_or_insert_default();
        }
    }

    pub(super) fn begin_file(&mut self, path: &Path) {
        self.repeats.iter_mut().for_each(|repeats| repeats.begin(path));
    }

    /// The broadeners for a file of HITRAN's lines that has widths for these gases; none for air.
    ///
    /// Beside an ExoMol dataset the mix may be meant for that alone, so a file that has no use for
    /// it keeps its air and self widths, which [`LineList::cautions`] tells.
    pub(super) fn mix_for(&mut self, gases: &[String]) -> Result<Shares> {
        self.offers.gases.extend(gases.iter().cloned());
        let mix = &self.options.broadeners;
        let names = || mix.iter().map(|(gas, _)| gas);
        let is_foreign = |gas: &str| !["air", "self"].iter().any(|g| g.eq_ignore_ascii_case(gas));
        let has_all = names().all(|gas| gases.iter().any(|g| g.eq_ignore_ascii_case(gas)));
        let takes_mix = !self.has_exomol || (has_all && names().any(is_foreign));
        if *self.hitran_takes_mix.get_or_insert(takes_mix) != takes_mix {
            return Err(Error::invalid(format!(
                "only some of the HITRAN files have widths for {mix}"
            )));
        }
        Ok(if takes_mix { mix.clone() } else { Shares::default() })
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

    /// Gives a place to a species of a packed list, and new numbers to its rows if they need them.
    /// Other files can share one of HITRAN's only if it is as they would make it.
    pub(super) fn adopt(
        &mut self,
        mut species: Species,
        is_alone: bool,
    ) -> Result<(u32, Vec<u32>)> {
        let Database::Hitran { molecule, isotopologue } = species.database else {
            return Ok((self.add_species(species)?, Vec::new()));
        };
        let place = HITRAN.find(molecule.into(), isotopologue.into()).map_err(Error::invalid)?;
        let mut table = ShapeTable::default();
        if !is_alone {
            table = std::mem::take(&mut species.shapes);
            if table.has_shapes()
                || species != (Species { abundance: species.abundance, ..HITRAN.species(place) })
            {
                return Err(Error::invalid(format!(
                    "{} has its own broadeners, shapes or partition sum here, so this list must be read alone",
                    species.name()
                )));
            }
            species.shapes.choice = table.choice;
        }
        if self.wanted[place as usize].is_none() {
            self.meet(place, species)?;
        }
        let columns = Vec::from_iter(table.names.iter().map(|name| self.shape_column(name)));
        let rows = table.rows.iter().filter(|_| self.species.contains_key(&place));
        let rows = Vec::from_iter(
            rows.map(|row| placed(columns.iter().copied().zip(row.iter().copied()))),
        );
        let renumbered =
            |cells: &Vec<_>| if cells.is_empty() { 0 } else { self.row_of(place, &[], cells) };
        Ok((place, rows.iter().map(renumbered).collect()))
    }

    /// Whether the user gave a partition table for this isotopologue.
    pub(super) fn has_own_partition(&self, species: &Species) -> bool {
        self.partitions.iter().any(|(name, _)| applies(name, species))
    }

    fn meet(&mut self, place: u32, mut species: Species) -> Result<bool> {
        let wanted = self.molecule.is_none_or(|chosen| species.is_among(chosen));
        self.wanted[place as usize] = Some(wanted);
        if !wanted {
            self.others.insert((species.molecule.clone(), species.name()));
            return Ok(false);
        }
        species.choose(self.options);
        self.set_partition(&mut species)?;
        self.set_abundance(place, &mut species)?;
        self.species.insert(place, Arc::new(species));
        Ok(true)
    }

    fn set_partition(&mut self, species: &mut Species) -> Result<()> {
        let mut tables = self.partitions.iter().filter(|(name, _)| applies(name, species));
        let Some((name, table)) = tables.next() else { return Ok(()) };
        if let Some((_, second)) = tables.next() {
            let (first, second, name) = (&table.source, &second.source, species.name());
            let fault = format!("both {first} and {second} are partition tables for {name}");
            return Err(Error::invalid(fault));
        }
        self.refuse_unnamed(name, species, "partition table", &table.source)?;
        self.notes.push(Note::remark(format!("{}: Q(T) from {}", species.name(), table.source)));
        species.partition = table.clone();
        Ok(())
    }

    fn set_abundance(&mut self, place: u32, species: &mut Species) -> Result<()> {
        let (name, included) = (species.name(), species.abundance);
        self.included.insert(place, included);
        let mut given =
            self.options.abundances.iter().filter(|a| applies(&a.isotopologue, species));
        match (given.next(), given.next()) {
            (Some(_), Some(_)) => {
                return Err(Error::invalid(format!("{name} is given two abundances")));
            }
            (Some(Abundance { share, .. }), None) if included == 0.0 && *share > 0.0 => {
                let fault = "the intensities include an abundance of 0, which cannot be undone";
                return Err(Error::invalid(format!("{name}: {fault}")));
            }
            (Some(Abundance { isotopologue, share }), None) => {
                self.refuse_unnamed(isotopologue, species, "abundance", &share.to_string())?;
                species.abundance = *share;
                self.gains
                    .insert(place, if included > 0.0 { (share / included).ln() } else { 0.0 });
                let note = format!("{name}: the abundance is {share:?}, in place of {included:?}");
                self.notes.push(Note::remark(note));
            }
            (None, _) if self.molecule.is_some_and(|chosen| chosen.contains(':')) => {
                let note = format!("{name}: the intensities include an abundance of {included:?}");
                self.notes.push(Note::remark(note));
            }
            (None, _) => {}
        }
        Ok(())
    }

    /// An option that names no isotopologue serves only a list that has one.
    fn refuse_unnamed(
        &self,
        name: &Option<String>,
        species: &Species,
        option: &str,
        value: &str,
    ) -> Result<()> {
        let (None, Some(other)) = (name, self.species.values().next()) else { return Ok(()) };
        let (first, second) = (other.name(), species.name());
        Err(Error::invalid(format!(
            "the lines belong to several isotopologues ({first}, {second}): \
             say which the {option} is for, as in {first}={value}"
        )))
    }

    #[inline]
    fn is_wanted(&mut self, place: u32) -> Result<bool> {
        match self.wanted[place as usize] {
            Some(wanted) => Ok(wanted),
            None => self.meet(place, HITRAN.species(place)),
        }
    }

    /// Whether [`admit`](Self::admit) will keep this transition.
    pub(super) fn wants(&mut self, transition: &Transition) -> Result<bool> {
        Ok(self.is_wanted(transition.species)? && transition.wavenumber > 0.0)
    }

    /// The place of the species that is known only by this mass, in daltons.
    pub(super) fn unlisted(
        &mut self,
        mass: f64,
        abundance: Option<f64>,
        lifetimes: Lifetimes,
    ) -> Result<u32> {
        if let Some(&place) = self.unlisted.get(&mass.to_bits()) {
            return Ok(place);
        }
        if self.unlisted.len() == MOST_UNLISTED {
            return Err(Error::invalid(format!(
                "the lines may have {MOST_UNLISTED} masses at most"
            )));
        }
        let partition = PartitionSum {
            source: "columns hold no Q(T): give a table with --partition (`partition`)".into(),
            table: vec![[REFERENCE_KELVIN, 1.0]],
        };
        let name = self.molecule.map_or_else(|| format!("{mass:.4}Da"), str::to_owned);
        let species = Species::new(name, Database::Unlisted, mass, partition);
        let abundance = abundance.unwrap_or(species.abundance);
        let place = self.add_species(Species { abundance, lifetimes, ..species })?;
        self.unlisted.insert(mass.to_bits(), place);
        Ok(place)
    }

    /// Learns which abundance a line's intensity includes, if it is not the usual one.
    pub(super) fn state_abundance(&mut self, place: u32, stated: Option<f64>) -> Result<()> {
        if self.wanted[place as usize].is_none() {
            let species = HITRAN.species(place);
            self.meet(
                place,
                Species { abundance: stated.unwrap_or(species.abundance), ..species },
            )?;
        }
        let Some(species) = self.species.get(&place) else { return Ok(()) };
        let stated = stated.unwrap_or_else(|| species.database.usual_abundance());
        match self.included[&place] {
            included if included == stated => Ok(()),
            included => Err(Error::invalid(format!(
                "the intensities of {} include two abundances, {included:?} and {stated:?}: \
                 make sw and sw_abundance those of one",
                species.name()
            ))),
        }
    }

    /// Whether to read the columns of shapes that `source` has. If not, the user is told of them.
    pub(super) fn takes_shapes(&mut self, source: impl std::fmt::Display) -> bool {
        let takes = self.options.reads_shapes();
        self.notes.extend((!takes).then(|| offer(source)));
        takes
    }

    /// The place of this column in every row of shapes.
    pub(super) fn shape_column(&mut self, name: &str) -> usize {
        self.shape_names.iter().position(|known| known == name).unwrap_or_else(|| {
            self.shape_names.push(name.into());
            self.shape_names.len() - 1
        })
    }

    /// The row of a wanted species that holds these collisions, one for each gas, and this shape.
    pub(super) fn row_of(
        &mut self,
        place: u32,
        collisions: &[Collision],
        shape: &[Option<f64>],
    ) -> u32 {
        let mut bits: Vec<u64> = bytemuck::cast_slice(collisions).into();
        bits.extend(shape.iter().map(|cell| cell.unwrap_or(f64::NAN).to_bits()));
        *self.rows.entry((place, bits)).or_insert_with(|| {
            let species = self.species.get_mut(&place).expect("the species is wanted");
            let Species { broadeners, shapes, .. } = Arc::make_mut(species);
            if broadeners.is_empty() && !collisions.is_empty() {
                let empty = |(gas, fraction): (&str, _)| Broadener {
                    gas: gas.into(),
                    fraction,
                    rows: vec![],
                };
                broadeners.extend(self.options.broadeners.iter().map(empty));
            }
            // Without broadeners, row 0 is that of every line that has no shape.
            let row = broadeners.first().map_or(shapes.rows.len().max(1), |gas| gas.rows.len());
            broadeners.iter_mut().zip(collisions).for_each(|(gas, &row)| gas.rows.push(row));
            if !shape.is_empty() {
                shapes.names.extend_from_slice(&self.shape_names[shapes.names.len()..]);
                shapes.rows.resize(row, Vec::new());
                shapes.rows.push(shape.into());
            }
            row as u32
        })
    }

    /// The wanted transitions, as a list that knows every species met so far.
    pub(super) fn admit(&mut self, mut transitions: Vec<Transition>) -> Result<LineList> {
        let mut all_kept = true;
        for transition in &transitions {
            if !self.is_wanted(transition.species)? {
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
        if let Some(repeats) = &mut self.repeats {
            let numbers =
                |t: &Transition| [t.wavenumber, t.log_strength, t.lower_energy, t.species.into()];
            repeats.add(transitions.iter().map(numbers));
        }
        for (&place, gain) in &self.gains {
            transitions
                .iter_mut()
                .filter(|t| t.species == place)
                .for_each(|t| t.log_strength += gain);
        }
        self.refuse_both_kinds()?;
        let part = LineList::new(self.species.clone(), transitions, Vec::new(), Vec::new());
        self.oddities.add(&part.oddities);
        Ok(part)
    }

    pub(super) fn admit_own(&mut self, own: Vec<ShapedLine>) -> Result<LineList> {
        self.has_own_lines = true;
        self.refuse_both_kinds()?;
        if let Some(repeats) = &mut self.repeats {
            let lines = own.iter().map(|own| own.line);
            repeats.add(lines.map(|line| [line.centre, line.strength, line.sigma, line.gamma]));
        }
        Ok(LineList { own, ..LineList::default() })
    }

    fn refuse_both_kinds(&self) -> Result<()> {
        let is_molecular =
            self.molecule.is_some() || self.options.has_broadeners() || !self.species.is_empty();
        if self.has_own_lines && is_molecular {
            return Err(Error::invalid(
                "a CSV of your own lines has no molecule and its own units, so it cannot be \
                 combined with a molecular list or a choice of molecule or broadeners",
            ));
        }
        Ok(())
    }
}

/// Whether an option for the isotopologue of this name, or for any, is for `species`.
fn applies(name: &Option<String>, species: &Species) -> bool {
    name.iter().all(|name| species.is_isotopologue(name))
}

/// A row of shapes, from each cell with its column. It ends at the last that is not missing.
pub(super) fn placed(cells: impl Iterator<Item = (usize, Option<f64>)>) -> Vec<Option<f64>> {
    let mut row = Vec::new();
    for (column, cell) in cells.filter(|(_, cell)| cell.is_some()) {
        row.resize(row.len().max(column + 1), None);
        row[column] = cell;
    }
    row
}
