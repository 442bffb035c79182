//! A list as columns of numbers, under HITRAN's names, and a choice among its lines.

use std::collections::{BTreeMap, BTreeSet};

use super::broadeners::Collision;
use super::census::Census;
use super::constants::{C2, REFERENCE_KELVIN};
use super::named::{ADDED, Places, Reader};
use super::species::{Database, Lifetimes, Species, Transition};
use super::store::Store;
use super::{Error, LineList, ReadOptions, Result, Shares};
use crate::spectrum::ShapedLine;
use crate::tasks::share_items;

/// A column's name, and how to take it from a `T`.
type Field<T> = (&'static str, fn(&T) -> f64);

/// All but the first four are there only if some line has a shape.
const OWN: [Field<ShapedLine>; 9] = [
    ("centre", |own| own.line.centre),
    ("strength", |own| own.line.strength),
    ("sigma", |own| own.line.sigma),
    ("gamma", |own| own.line.gamma),
    ("gamma2", |own| own.shape.gamma2),
    ("shift2", |own| own.shape.shift2),
    ("nu_vc", |own| own.shape.nu_vc.re),
    ("eta", |own| own.shape.eta.re),
    ("mixing", |own| own.shape.mixing),
];
const IN_AIR: [Field<Transition>; 4] = [
    ("gamma_air", |line| line.gamma_air),
    ("gamma_self", |line| line.gamma_self),
    ("n_air", |line| line.exponent),
    ("delta_air", |line| line.shift),
];
const OF_A_GAS: [Field<Collision>; 4] = [
    ("gamma", |gas| gas.half_width),
    ("n", |gas| gas.exponent),
    ("delta", |gas| gas.shift),
    ("deltap", |gas| gas.shift_slope),
];

/// What comes before a gas's name, for its share of the broadeners.
const SHARE: &str = "share_";

/// One column, for the lines of one isotopologue.
type Getter<'a> = Box<dyn Fn(&Transition) -> f64 + Sync + 'a>;

impl LineList {
    /// The lines in columns with HITRAN's names, as a table's headings would give them. NaN is a
    /// missing value, and columns with other names are ignored.
    ///
    /// A list's own [`column`](Self::column)s give the same lines again. Their shares of the gases
    /// apply unless `options` has broadeners. An ExoMol list's hold no partition sum, so away from
    /// 296 K they need one in `options`.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if a column is absent, of another length or out of range, or the options
    /// do not suit the lines.
    pub fn from_columns(columns: &[(&str, &[f64])], options: &ReadOptions) -> Result<Self> {
        let mut options = options.clone();
        if !options.has_broadeners() {
            options.broadeners = shares(columns)?;
        }
        let options = &options;
        options.check(0)?;
        let names: Vec<_> = columns.iter().map(|&(name, _)| name.to_owned()).collect();
        let partitions = options.read_partitions(&Store::Disk)?;
        let mut census = Census::new(options, &partitions, false);
        let shapes = Places::further_names(&names, &options.broadeners, "the columns", &mut census);
        let places = Places::find(&names, &options.broadeners, &shapes).map_err(Error::invalid)?;
        let (first, count) = (columns[0].0, columns[0].1.len());
        if let Some((name, values)) = columns.iter().find(|(_, values)| values.len() != count) {
            let fault = format!("{name} has {} values, and {first} has {count}", values.len());
            return Err(Error::invalid(fault));
        }
        if count == 0 {
            return Err(Error::invalid("the columns hold no lines"));
        }
        let row = |index: usize| {
            let row =
                places.row(|column| Ok(columns[column].1[index]), options.molecule.as_deref());
            row.map_err(|reason| {
                Error::invalid(format!("at index {index} of the columns, {reason}"))
            })
        };
        let mut reader = Reader::new("the columns".into(), &places, &options.broadeners);
        let lines = reader.admit((0..count).map(row).collect::<Result<_>>()?, &mut census)?;
        reader.close(&mut census)?;
        Ok(Self { transitions: lines.transitions, ..census.close()? })
    }

    fn own_fields(&self) -> &'static [Field<ShapedLine>] {
        if self.own.iter().any(ShapedLine::has_shape) { &OWN } else { &OWN[..4] }
    }

    /// The names that [`column`](Self::column) takes.
    pub fn column_names(&self) -> Vec<String> {
        if self.species.is_empty() {
            return self.own_fields().iter().map(|&(name, _)| name.into()).collect();
        }
        let names =
            self.species.values().flat_map(|species| getters(species)).map(|(name, _)| name);
        let mut seen = BTreeSet::new();
        names.filter(|name| seen.insert(name.clone())).collect()
    }

    /// One parameter of every line, by HITRAN's name in any case and in HITRAN's units. `sw` is at
    /// 296 K, with the abundance in force. A line that has no such parameter gets NaN.
    ///
    /// Where they apply, there are also `sw_abundance`, if that is not the database's; `share_G`
    /// for each chosen gas G; and for ExoMol, `mass` and `lifetime_width`.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if the name is not among the [`column_names`](Self::column_names).
    pub fn column(&self, name: &str) -> Result<Vec<f64>> {
        let own = self.own_fields().iter().find(|(own, _)| own.eq_ignore_ascii_case(name));
        if let Some((_, get)) = own.filter(|_| self.species.is_empty()) {
            return Ok(self.own.iter().map(get).collect());
        }
        let of = |species| getters(species).into_iter().find(|(n, _)| n.eq_ignore_ascii_case(name));
        let by_place: BTreeMap<_, _> = self
            .species
            .iter()
            .filter_map(|(place, species)| Some((place, of(species)?.1)))
            .collect();
        if by_place.is_empty() {
            let names = self.column_names().join(", ");
            return Err(Error::invalid(format!("there is no column {name:?}, only {names}")));
        }
        let mut values = vec![0.0; self.transitions.len()];
        share_items(&mut values, |index, value| {
            let line = &self.transitions[index];
            *value = by_place.get(&line.species).map_or(f64::NAN, |get| get(line));
        });
        Ok(values)
    }

    /// The lines for which `keep` is true. Molecules that lose all their lines are forgotten.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] unless `keep` has one element for each line.
    pub fn select(&self, keep: &[bool]) -> Result<Self> {
        fn kept<T: Copy>(items: &[T], keep: &[bool]) -> Vec<T> {
            items.iter().zip(keep).filter(|&(_, &keep)| keep).map(|(&item, _)| item).collect()
        }
        if keep.len() != self.len() {
            let fault = format!("the mask has {} elements, for {} lines", keep.len(), self.len());
            return Err(Error::invalid(fault));
        }
        let (transitions, mut species) = (kept(&self.transitions, keep), self.species.clone());
        // With no species at all, the list would pass for one's own lines.
        if !transitions.is_empty() {
            let mut present = BTreeSet::new();
            present.extend(transitions.iter().map(|line| line.species));
            species.retain(|place, _| present.contains(place));
        }
        Ok(Self::new(species, transitions, kept(&self.own, keep), self.notes.clone()))
    }
}

/// The mix that the columns of shares state, if there are any.
fn shares(columns: &[(&str, &[f64])]) -> Result<Shares> {
    let has_widths = |gas: &str| {
        columns.iter().any(|(name, _)| name.eq_ignore_ascii_case(&format!("gamma_{gas}")))
    };
    let mut shares = Vec::new();
    for (name, values) in columns {
        match (name.strip_prefix(SHARE).filter(|gas| has_widths(gas)), values.first()) {
            (Some(gas), Some(&share)) if values.iter().all(|&other| other == share) => {
                shares.push((gas, share));
            }
            (Some(_), Some(_)) => {
                let fault = "must be one number for all the lines, unless broadeners are chosen";
                return Err(Error::invalid(format!("{name} {fault}")));
            }
            _ => {}
        }
    }
    Shares::new(shares)
}

fn getters(species: &Species) -> Vec<(String, Getter<'_>)> {
    let [abundance, mass, lifetime_width] = ADDED;
    let constant =
        |name: &str, value: f64| (name.to_owned(), Box::new(move |_: &_| value) as Getter);
    let mut getters = match species.database {
        Database::Hitran { molecule, isotopologue } => {
            vec![
                constant("molec_id", molecule.into()),
                constant("local_iso_id", isotopologue.into()),
            ]
        }
        _ => Vec::new(),
    };
    let per_intensity = match species.database {
        Database::Exomol { .. } => {
            1.0 / species.partition.at(REFERENCE_KELVIN, "").unwrap_or(f64::NAN)
        }
        _ => 1.0,
    };
    getters.push(("nu".into(), Box::new(|line| line.wavenumber)));
    getters.push(("sw".into(), Box::new(move |line| intensity(line, per_intensity))));
    getters.push(("elower".into(), Box::new(|line| line.lower_energy)));
    if species.broadeners.is_empty() {
        getters.extend(IN_AIR.map(|(name, get)| (name.into(), Box::new(get) as Getter)));
    }
    for (index, broadener) in species.broadeners.iter().enumerate() {
        let gas = match (&*broadener.gas, species.broadeners.len()) {
            ("", 1) => "default".into(),
            ("", _) => format!("gas{}", index + 1),
            (gas, _) => gas.to_owned(),
        };
        for (name, get) in OF_A_GAS {
            let unit = if name == "n" { 1.0 } else { species.per_atm() };
            let get = move |line: &Transition| unit * get(&broadener.row(line.width_row as usize));
            getters.push((format!("{name}_{gas}"), Box::new(get)));
        }
        getters.push(constant(&format!("{SHARE}{gas}"), broadener.fraction));
    }
    if !species.has_usual_abundance() {
        getters.push(constant(abundance, species.abundance));
    }
    if !matches!(species.database, Database::Hitran { .. }) {
        getters.push(constant(mass, species.mass));
    }
    if species.lifetimes == Lifetimes::Included {
        getters.push((lifetime_width.into(), Box::new(|line| line.gamma_self)));
    }
    for (column, name) in species.shapes.names.iter().enumerate() {
        let get = move |line: &Transition| {
            species.shapes.cell(line.width_row, column).unwrap_or(f64::NAN)
        };
        getters.push((name.clone(), Box::new(get)));
    }
    getters
}

/// At 296 K. Twelve digits undo the rounding of the logarithm, so that a file's 1e-20 is 1e-20.
fn intensity(line: &Transition, factor: f64) -> f64 {
    let per_energy = -C2 / REFERENCE_KELVIN;
    let population = (line.log_strength + per_energy * line.lower_energy).exp();
    let intensity = factor * population * -(per_energy * line.wavenumber).exp_m1();
    format!("{intensity:.11e}").parse().unwrap_or(intensity)
}
