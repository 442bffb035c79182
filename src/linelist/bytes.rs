//! A list as bytes, to keep or to send to another process.

use std::sync::Arc;

use bytemuck::Pod;

use super::broadeners::{Broadener, Collision, row_count};
use super::partition::PartitionSum;
use super::species::{Database, Species, Transition};
use super::{Error, LineList, Note, Result};
use crate::spectrum::Line;

/// Users keep these bytes, in pickles for one. A new layout needs a new number, and a reader for
/// each old one.
const MARK: &str = "voigt-gpu line list, format 2";
const FIRST_MARK: &str = "voigt-gpu line list, format 1";

/// Far more isotopologues than a list has; it bounds the tables that damaged bytes could call for.
const MOST_SPECIES: u32 = 1 << 16;

impl LineList {
    /// The list as bytes that [`from_bytes`](Self::from_bytes) reads, in this and every later
    /// version of the crate, on a machine of the same byte order.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = Writer(Vec::new());
        out.slice(MARK.as_bytes());
        out.value(self.species.len() as u64);
        for (&place, species) in &self.species {
            out.value(place);
            out.species(species);
        }
        out.value(self.notes.len() as u64);
        for note in &self.notes {
            out.value(u8::from(note.is_warning));
            out.slice(note.message.as_bytes());
        }
        let numbers = |line: &Line| [line.centre, line.strength, line.sigma, line.gamma];
        out.slice(&self.own.iter().map(numbers).collect::<Vec<_>>());
        out.slice(&self.transitions);
        out.0
    }

    /// The list that [`to_bytes`](Self::to_bytes) wrote.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if the bytes are anything else.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let list = Reader(bytes).list().filter(is_consistent);
        list.ok_or_else(|| Error::invalid(format!("these bytes are not a whole {MARK}")))
    }
}

/// Whether every index in the list points at something.
fn is_consistent(list: &LineList) -> bool {
    let rows = |species: &Arc<Species>| row_count(&species.broadeners);
    let fits = |t: &Transition| list.species.get(&t.species).map(rows) > Some(t.width_row as usize);
    list.species.keys().all(|&place| place < MOST_SPECIES) && list.transitions.iter().all(fits)
}

struct Writer(Vec<u8>);

impl Writer {
    fn value(&mut self, value: impl Pod) {
        self.0.extend_from_slice(bytemuck::bytes_of(&value));
    }

    fn slice(&mut self, items: &[impl Pod]) {
        self.value(items.len() as u64);
        self.0.extend_from_slice(bytemuck::cast_slice(items));
    }

    fn species(&mut self, species: &Species) {
        self.slice(species.molecule.as_bytes());
        self.value(species.mass);
        self.slice(species.partition.source.as_bytes());
        self.slice(&species.partition.table);
        match species.database {
            Database::Hitran { molecule, isotopologue } => self.value([molecule, isotopologue]),
            Database::Exomol { hottest } => {
                self.value([0_u32; 2]);
                self.slice(hottest.as_slice());
            }
        }
        self.value(species.broadeners.len() as u64);
        for broadener in &species.broadeners {
            self.slice(broadener.gas.as_bytes());
            self.value(broadener.fraction);
            self.slice(&broadener.rows);
        }
    }
}

struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn value<T: Pod>(&mut self) -> Option<T> {
        self.0.split_off(..size_of::<T>()).map(bytemuck::pod_read_unaligned)
    }

    fn slice<T: Pod>(&mut self) -> Option<Vec<T>> {
        let count = usize::try_from(self.value::<u64>()?).ok()?;
        let bytes = self.0.split_off(..count.checked_mul(size_of::<T>())?)?;
        Some(bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect())
    }

    fn text(&mut self) -> Option<String> {
        String::from_utf8(self.slice()?).ok()
    }

    fn each<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.value::<u64>()?).map(|_| item(self)).collect()
    }

    fn list(mut self) -> Option<LineList> {
        let is_first = self.text().filter(|mark| mark == MARK || mark == FIRST_MARK)? == FIRST_MARK;
        let species = self.each(|r| Some((r.value()?, Arc::new(r.species(is_first)?))))?;
        let notes =
            self.each(|r| Some(Note { is_warning: r.value::<u8>()? != 0, message: r.text()? }))?;
        let line =
            |[centre, strength, sigma, gamma]: [f64; 4]| Line::new(centre, strength, sigma, gamma);
        let own = self.slice()?.into_iter().map(line).collect();
        let list = LineList::new(species.into_iter().collect(), self.slice()?, own, notes);
        self.0.is_empty().then_some(list)
    }

    fn species(&mut self, is_first_format: bool) -> Option<Species> {
        let (molecule, mass) = (self.text()?, self.value()?);
        let partition = PartitionSum { source: self.text()?, table: self.slice()? };
        let (database, broadeners) =
            if is_first_format { self.first_origin()? } else { self.origin()? };
        let is_whole = broadeners.iter().all(|broadener| !broadener.rows.is_empty());
        is_whole.then_some(Species { molecule, database, mass, partition, broadeners })
    }

    fn origin(&mut self) -> Option<(Database, Vec<Broadener>)> {
        let database = match self.value::<[u32; 2]>()? {
            [0, 0] => Database::Exomol { hottest: self.slice()?.pop() },
            [molecule, isotopologue] => Database::Hitran { molecule, isotopologue },
        };
        let broadener = |r: &mut Self| {
            Some(Broadener { gas: r.text()?, fraction: r.value()?, rows: r.slice()? })
        };
        Some((database, self.each(broadener)?))
    }

    fn first_origin(&mut self) -> Option<(Database, Vec<Broadener>)> {
        let broadeners = self.each(|r| {
            let fraction = r.value()?;
            let rows = r.slice()?.into_iter().map(Collision::unshifted).collect();
            Some(Broadener { gas: String::new(), fraction, rows })
        })?;
        let database = if broadeners.is_empty() {
            Database::Hitran { molecule: self.value()?, isotopologue: self.value()? }
        } else {
            Database::Exomol { hottest: None }
        };
        Some((database, broadeners))
    }
}
