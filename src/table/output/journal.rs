//! The record of which pieces of a table are safely on disk.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use crate::linelist::open_locked;

const MARK: &[u8; 16] = b"voigt journal 1\n";
/// The mark, the table's fingerprint, and where its values start. A byte for each piece follows.
const HEAD_BYTES: usize = 32;

/// It is locked while it is open, so two runs cannot write one table.
#[derive(Debug)]
pub(super) struct Journal(File);

/// What an earlier run of the same table left.
pub(super) struct Entries {
    pub values_start: u64,
    pub is_done: Vec<bool>,
}

impl Journal {
    pub(super) fn open(path: &Path) -> io::Result<Self> {
        open_locked(path).map(Self)
    }

    pub(super) fn is_empty(&self) -> io::Result<bool> {
        Ok(self.0.metadata()?.len() == 0)
    }

    /// Its entries, if they are those of this table.
    pub(super) fn read(&mut self, fingerprint: u64, pieces: usize) -> io::Result<Option<Entries>> {
        let mut bytes = Vec::new();
        (&self.0).take((HEAD_BYTES + pieces + 1) as u64).read_to_end(&mut bytes)?;
        let rest =
            bytes.strip_prefix(MARK).and_then(|rest| rest.strip_prefix(&fingerprint.to_le_bytes()));
        let entries =
            rest.and_then(<[u8]>::split_first_chunk).filter(|(_, flags)| flags.len() == pieces);
        Ok(entries.map(|(start, flags)| Entries {
            values_start: u64::from_le_bytes(*start),
            is_done: flags.iter().map(|&flag| flag == 1).collect(),
        }))
    }

    pub(super) fn clear(&mut self) -> io::Result<()> {
        self.0.set_len(0)?;
        self.0.sync_data()
    }

    pub(super) fn begin(&mut self, fingerprint: u64, entries: &Entries) -> io::Result<()> {
        let (fingerprint, start) = (fingerprint.to_le_bytes(), entries.values_start.to_le_bytes());
        self.0.rewind()?;
        self.0
            .write_all(&[&MARK[..], &fingerprint, &start, &vec![0; entries.is_done.len()]].concat())
    }

    pub(super) fn mark_done(&mut self, piece: usize) -> io::Result<()> {
        self.0.seek(SeekFrom::Start((HEAD_BYTES + piece) as u64))?;
        self.0.write_all(&[1])
    }
}
