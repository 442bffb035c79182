//! Isotopologues, and their transitions in the one form that every database is reduced to.

use std::sync::LazyLock;

use bytemuck::{Pod, Zeroable};

use super::ReadOptions;
use super::broadeners::{Broadener, row_count};
use super::constants::{ATMOSPHERE, BAR};
use super::partition::PartitionSum;
use super::shapes::ShapeTable;

/// A transition, before any temperature or pressure is chosen. Lengths are in cm.
///
/// Its intensity is exp(`log_strength` − c₂E″/T) · (1 − exp(−c₂ν/T)), times its species' factor.
/// Any abundance is part of `log_strength`.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Transition {
    pub wavenumber: f64,
    pub log_strength: f64,
    pub lower_energy: f64,
    /// The half-widths at 1 atm and 296 K, and their temperature exponent. If the species has
    /// [`Lifetimes`], `gamma_self` is instead the half-width that they give, at any pressure.
    pub gamma_air: f64,
    pub gamma_self: f64,
    pub exponent: f64,
    /// The shift at 1 atm of air.
    pub shift: f64,
    /// A place in HITRAN's list of isotopologues, or, after those, among the ExoMol datasets.
    pub species: u32,
    /// The row of the species' broadeners and shapes, if it has any; otherwise 0.
    pub width_row: u32,
}

impl Transition {
    /// The same line, with its width and shift left wholly to a row of the species' broadeners.
    pub(super) fn broadened_by(self, width_row: u32) -> Self {
        Self { gamma_air: 1.0, gamma_self: 1.0, exponent: 0.0, shift: 0.0, width_row, ..self }
    }
}

/// HITRAN's mark for a lower-state energy that is not known.
pub(super) const UNKNOWN_ENERGY: f64 = -1.0;

/// An isotopologue.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Species {
    /// What a mole fraction refers to: HITRAN's formula, or ExoMol's name of the isotopologue.
    pub molecule: String,
    pub database: Database,
    /// In daltons.
    pub mass: f64,
    /// The share of the molecule that the intensities are for.
    pub abundance: f64,
    pub partition: PartitionSum,
    pub lifetimes: Lifetimes,
    /// The chosen mix. With none, the transitions' own air and self widths apply.
    pub broadeners: Vec<Broadener>,
    pub shapes: ShapeTable,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Database {
    Hitran {
        molecule: u32,
        isotopologue: u32,
    },
    /// `hottest` is the highest temperature for which the definition calls the list complete.
    Exomol {
        hottest: Option<f64>,
        doi: Option<String>,
    },
    /// Known only by its mass, from columns that have HITRAN's units.
    Unlisted,
}

/// What becomes of the widths that come from the levels' lifetimes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Lifetimes {
    Unknown,
    LeftOut,
    Included,
}

impl Species {
    /// With its database's abundance, and nothing yet to say what broadens it.
    pub(super) fn new(
        molecule: String,
        database: Database,
        mass: f64,
        partition: PartitionSum,
    ) -> Self {
        Self {
            abundance: database.usual_abundance(),
            molecule,
            database,
            mass,
            partition,
            lifetimes: Lifetimes::Unknown,
            broadeners: Vec::new(),
            shapes: ShapeTable::default(),
        }
    }

    /// Makes the choices of `options` that a stored list leaves open.
    pub(super) fn choose(&mut self, options: &ReadOptions) {
        self.shapes.choose(options);
        if options.lifetime_widths && self.lifetimes == Lifetimes::LeftOut {
            self.lifetimes = Lifetimes::Included;
        }
    }

    /// One atm, in the unit of pressure that its widths are for.
    pub(super) fn per_atm(&self) -> f64 {
        if matches!(self.database, Database::Exomol { .. }) { ATMOSPHERE / BAR } else { 1.0 }
    }

    pub(super) fn has_usual_abundance(&self) -> bool {
        self.abundance == self.database.usual_abundance()
    }

    /// The number of values that `width_row` may take.
    pub(super) fn row_count(&self) -> usize {
        row_count(&self.broadeners).max(self.shapes.rows.len())
    }

    /// The names of the gases that broaden its lines.
    pub(super) fn gases(&self) -> Vec<&str> {
        match &self.broadeners[..] {
            [] => vec!["air", "self"],
            mix => mix.iter().map(|broadener| &*broadener.gas).collect(),
        }
    }

    /// Whether any of its lines may differ from Voigt's.
    pub(super) fn is_shaped(&self) -> bool {
        !self.shapes.choice.is_plain() && self.shapes.has_shapes()
    }

    /// `CO:2` or `12C-16O`.
    pub(super) fn name(&self) -> String {
        match self.database {
            Database::Hitran { isotopologue, .. } => format!("{}:{isotopologue}", self.molecule),
            _ => self.molecule.clone(),
        }
    }

    /// Whether `name` is this molecule's formula, in any case, or its number in HITRAN.
    pub(super) fn is_molecule(&self, name: &str) -> bool {
        name.eq_ignore_ascii_case(&self.molecule)
            || matches!(self.database, Database::Hitran { molecule, .. } if name.parse() == Ok(molecule))
    }

    /// Whether a list such as `CO:1,CO2` names this isotopologue or its molecule.
    pub(super) fn is_among(&self, names: &str) -> bool {
        names
            .split(',')
            .map(str::trim)
            .any(|name| self.is_molecule(name) || self.is_isotopologue(name) || self.is_of(name))
    }

    /// Whether this is an ExoMol isotopologue of the molecule with this formula or HITRAN number.
    fn is_of(&self, name: &str) -> bool {
        let place = name.parse().ok().and_then(|number| HITRAN.find(number, 1).ok());
        let numbered = place.map(|place| HITRAN.identity(place).molecule);
        matches!(self.database, Database::Exomol { .. })
            && super::exomol::has_formula(&self.molecule, numbered.as_deref().unwrap_or(name))
    }

    pub(super) fn is_isotopologue(&self, name: &str) -> bool {
        match self.database {
            Database::Hitran { isotopologue, .. } => name
                .split_once(':')
                .is_some_and(|(m, i)| self.is_molecule(m) && i.parse() == Ok(isotopologue)),
            _ => self.is_molecule(name),
        }
    }
}

impl Database {
    /// The abundance that its intensities include: natural for HITRAN, and otherwise 1.
    pub(super) fn usual_abundance(&self) -> f64 {
        let &Self::Hitran { molecule, isotopologue } = self else { return 1.0 };
        HITRAN
            .find(molecule.into(), isotopologue.into())
            .map_or(1.0, |place| HITRAN.abundance(place))
    }
}

/// HITRAN's isotopologues, by molecule and then by number, with no gaps in either.
pub(super) struct Catalogue {
    /// The lines of the embedded table, parsed only when a list needs them.
    rows: Vec<&'static str>,
    /// Where each molecule's rows start, and where the last one's end.
    starts: Vec<u32>,
}

pub(super) static HITRAN: LazyLock<Catalogue> = LazyLock::new(|| {
    let rows: Vec<_> =
        include_str!("tips2025.txt").lines().filter(|row| !row.starts_with('#')).collect();
    let is_first = |&i: &usize| rows.get(i).is_none_or(|row| row.split(' ').nth(1) == Some("1"));
    let starts = (0..=rows.len()).filter(is_first).map(|i| i as u32).collect();
    Catalogue { rows, starts }
});

impl Catalogue {
    pub(super) fn len(&self) -> u32 {
        self.rows.len() as u32
    }

    /// An isotopologue's place in the catalogue.
    #[inline]
    pub(super) fn find(&self, molecule: u64, isotopologue: u64) -> Result<u32, String> {
        let molecules = self.starts.len() as u64 - 1;
        if !(1..=molecules).contains(&molecule) {
            return Err(format!("molecule {molecule} is unknown: HITRAN's are 1 to {molecules}"));
        }
        let first = self.starts[molecule as usize - 1];
        let count = self.starts[molecule as usize] - first;
        if !(1..=u64::from(count)).contains(&isotopologue) {
            return Err(format!(
                "isotopologue {isotopologue} of {} (molecule {molecule}) is unknown: \
                 there are masses and partition sums for 1 to {count}",
                self.identity(first).molecule
            ));
        }
        Ok(first + isotopologue as u32 - 1)
    }

    /// The share of the natural molecule that is this isotopologue.
    fn abundance(&self, place: u32) -> f64 {
        self.rows[place as usize].split(' ').nth(4).map_or(f64::NAN, number)
    }

    /// The species without its partition sum, which takes long to parse.
    pub(super) fn identity(&self, place: u32) -> Species {
        let fields: Vec<&str> = self.rows[place as usize].split(' ').take(4).collect();
        let [molecule, isotopologue] = [fields[0], fields[1]].map(|field| number(field) as u32);
        let partition = PartitionSum { source: "TIPS-2025".into(), table: Vec::new() };
        let database = Database::Hitran { molecule, isotopologue };
        Species::new(fields[2].into(), database, number(fields[3]), partition)
    }

    pub(super) fn species(&self, place: u32) -> Species {
        let sums = self.rows[place as usize].split(' ').skip(5).map(number);
        let table = sums.enumerate().map(|(i, sum)| [(10 * i).max(1) as f64, sum]);
        let mut species = self.identity(place);
        // A few of the published sums begin at or below zero.
        species.partition.table.extend(table.skip_while(|row| row[1] <= 0.0));
        species
    }
}

fn number(field: &str) -> f64 {
    field.parse().expect("the embedded table is well formed")
}
