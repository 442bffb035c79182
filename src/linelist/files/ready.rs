//! Files made ready for the many passes of a table.

use std::path::Path;

use super::packing::LINES_IN_MEMORY;
use super::{Files, Input};
use crate::linelist::store::Store;
use crate::linelist::stored::{Description, Packed};
use crate::linelist::{Error, LineList, Note, Observer, ReadOptions, Result};

/// Lines that can be read again and again at little cost.
pub(crate) enum Ready {
    Loaded(LineList),
    Packed(Files),
}

impl Files {
    /// Loads the lines if they are few. Otherwise they are packed, if they are not yet, into a file
    /// in `folder` that goes when it is closed.
    pub(crate) fn make_ready(&self, folder: &Path, observer: Observer) -> Result<Ready> {
        if let Some(files) = self.within((f64::NEG_INFINITY, f64::INFINITY), 0.0) {
            return Ok(Ready::Packed(files));
        }
        let (sorter, account, _) = self.sort(folder, observer)?;
        if sorter.len() <= LINES_IN_MEMORY as u64 {
            return Ok(Ready::Loaded(sorter.into_list(&account)));
        }
        let LineList { species, mut notes, .. } = account;
        notes.push(Note::remark(
            "the list was packed for this run: `voigt pack` does so once for all",
        ));
        let file = tempfile::tempfile_in(folder).map_err(|error| Error::io(folder, error))?;
        let description = Description { species, notes, ..Description::default() };
        sorter.write(description, (&file, folder), observer)?;
        let inputs = vec![Input::Packed(Packed::open(Box::new(file), folder)?.with_chosen_gases())];
        Ok(Ready::Packed(Self {
            store: Store::Disk,
            inputs,
            options: ReadOptions::default(),
            partitions: Vec::new(),
        }))
    }

    /// The number of packed lines that a pass reads, wanted or not.
    pub(crate) fn packed_lines(&self) -> u64 {
        self.packed().map(Packed::len).sum()
    }

    /// Text that differs if the lines of packed lists do.
    pub(crate) fn packed_identity(&self) -> String {
        let checksums: Vec<_> = self.packed().map(Packed::checksum).collect();
        format!("{checksums:?} {:?} {:?}", self.options, self.partitions)
    }
}
