//! The record of which pieces of a table are safely on disk, with checksums to prove it.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use crate::linelist::open_locked;

const MARK: &[u8; 16] = b"voigt journal 2\n";
/// The mark, the table's fingerprint, and where its values start. There follow a byte for each
/// piece, a checksum for each, and that of the frame.
const HEAD_BYTES: usize = 32;

/// It is locked while it is open, so two runs cannot write one table.
#[derive(Debug)]
pub(super) struct Journal {
    file: File,
    pieces: usize,
}

/// What an earlier run of the same table left.
pub(super) struct Entries {
    pub values_start: u64,
    /// That of all in the partial file but its values.
    pub frame_checksum: u32,
    /// That of each piece that is done.
    pub checksums: Vec<Option<u32>>,
}

impl Journal {
    pub(super) fn open(path: &Path, pieces: usize) -> io::Result<Self> {
        Ok(Self { file: open_locked(path)?, pieces })
    }

    pub(super) fn is_empty(&self) -> io::Result<bool> {
        Ok(self.file.metadata()?.len() == 0)
    }

    /// Its entries, if they are those of this table.
    pub(super) fn read(&mut self, fingerprint: u64) -> io::Result<Option<Entries>> {
        let (mut bytes, size) = (Vec::new(), HEAD_BYTES + 5 * self.pieces + 4);
        (&self.file).take(size as u64 + 1).read_to_end(&mut bytes)?;
        let entries = || {
            let rest = bytes.strip_prefix(MARK)?.strip_prefix(&fingerprint.to_le_bytes())?;
            let (start, rest) = rest.split_first_chunk()?;
            let (flags, checksums) = rest.split_at_checked(self.pieces)?;
            let (checksums, frame) = checksums.split_last_chunk()?;
            let entry =
                |(&flag, sum): (&u8, &[u8; 4])| (flag == 1).then(|| u32::from_le_bytes(*sum));
            Some(Entries {
                values_start: u64::from_le_bytes(*start),
                frame_checksum: u32::from_le_bytes(*frame),
                checksums: flags.iter().zip(checksums.as_chunks().0).map(entry).collect(),
            })
        };
        Ok(entries().filter(|_| bytes.len() == size))
    }

    pub(super) fn clear(&mut self) -> io::Result<()> {
        self.file.set_len(0)?;
        self.file.sync_data()
    }

    pub(super) fn begin(
        &mut self,
        fingerprint: u64,
        values_start: u64,
        frame_checksum: u32,
    ) -> io::Result<()> {
        let (fingerprint, start) = (fingerprint.to_le_bytes(), values_start.to_le_bytes());
        let (pieces, frame) = (vec![0; 5 * self.pieces], frame_checksum.to_le_bytes());
        self.file.rewind()?;
        self.file.write_all(&[&MARK[..], &fingerprint, &start, &pieces, &frame].concat())
    }

    pub(super) fn mark_done(&mut self, piece: usize, checksum: u32) -> io::Result<()> {
        self.file.seek(SeekFrom::Start((HEAD_BYTES + self.pieces + 4 * piece) as u64))?;
        self.file.write_all(&checksum.to_le_bytes())?;
        self.file.seek(SeekFrom::Start((HEAD_BYTES + piece) as u64))?;
        self.file.write_all(&[1])
    }
}
