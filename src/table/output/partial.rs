//! The file that a table's values are written into, and the checksums of its parts.

use std::fs::{File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;

use crc32fast::Hasher;

#[derive(Debug)]
pub(super) struct Partial {
    pub file: File,
    /// Where the values are. The rest is their frame.
    pub values: Range<u64>,
}

impl Partial {
    pub(super) fn open(path: &Path, start: u64, size: u64) -> io::Result<Self> {
        let file = OpenOptions::new().read(true).write(true).open(path)?;
        Ok(Self { file, values: start..start.saturating_add(size) })
    }

    /// Makes room for all the values.
    pub(super) fn extend(&self) -> io::Result<()> {
        self.file.set_len(self.file.metadata()?.len().max(self.values.end))?;
        self.file.sync_data()
    }

    /// It leaves out the first bytes, where the signature is put just before the file gets its name.
    pub(super) fn frame_checksum(&mut self, signature: u64) -> io::Result<u32> {
        let (Range { start, end }, size) = (self.values.clone(), self.file.metadata()?.len());
        let mut hasher = Hasher::new();
        hasher.update([start, size].map(u64::to_le_bytes).as_flattened());
        self.feed(&mut hasher, signature.min(start)..start)?;
        self.feed(&mut hasher, end..size)?;
        Ok(hasher.finalize())
    }

    /// Writes each row of a piece after so many other values, and returns the piece's checksum.
    pub(super) fn write<'a>(
        &mut self,
        rows: impl Iterator<Item = (u64, &'a [f64])>,
    ) -> io::Result<u32> {
        let mut hasher = Hasher::new();
        for (before, row) in rows {
            let bytes = Vec::from_iter(row.iter().map(|value| value.to_le_bytes()));
            self.file.seek(SeekFrom::Start(self.values.start + 8 * before))?;
            self.file.write_all(bytes.as_flattened())?;
            hasher.update(&before.to_le_bytes());
            hasher.update(bytes.as_flattened());
        }
        Ok(hasher.finalize())
    }

    /// The checksum of what now stands in rows of `len` values at these places.
    pub(super) fn checksum(&mut self, places: &[u64], len: usize) -> io::Result<u32> {
        let mut hasher = Hasher::new();
        for before in places {
            let start = self.values.start + 8 * before;
            hasher.update(&before.to_le_bytes());
            self.feed(&mut hasher, start..start + 8 * len as u64)?;
        }
        Ok(hasher.finalize())
    }

    fn feed(&mut self, hasher: &mut Hasher, bytes: Range<u64>) -> io::Result<()> {
        let (mut buffer, step) = (Vec::new(), 1 << 20);
        for start in bytes.clone().step_by(step) {
            buffer.resize((bytes.end - start).min(step as u64) as usize, 0);
            self.file.seek(SeekFrom::Start(start))?;
            self.file.read_exact(&mut buffer)?;
            hasher.update(&buffer);
        }
        Ok(())
    }
}
