//! Format 2: a mark, blocks of lines, an index, and an ending that vouches for the index.
//!
//! Users keep these bytes. A new layout needs a new number, and a reader for each old one.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::block::{BLOCK_LINES, Block, Record};
use super::fields::{Reader, Writer};
use super::index::{Description, Index, Rows};
use crate::linelist::species::Transition;

/// What every format's mark begins with.
pub(super) const NAME: &[u8] = b"voigt-gpu line list, format ";
const MARK: &[u8; 32] = b"voigt-gpu line list, format 2\n\0\0";
/// It follows the index's length and its checksum.
const LAST_MARK: &[u8; 8] = b"the end\n";
const ENDING_BYTES: u64 = 24;

/// Writes a list as its lines come.
pub(super) struct Encoder<W> {
    out: W,
    blocks: Vec<Block>,
}

impl<W: Write> Encoder<W> {
    pub(super) fn new(mut out: W) -> io::Result<Self> {
        out.write_all(MARK)?;
        Ok(Self { out, blocks: Vec::new() })
    }

    pub(super) fn add<R: Record>(&mut self, records: &[R]) -> io::Result<()> {
        for records in records.chunks(BLOCK_LINES) {
            let (block, bytes) = Block::encode(records);
            self.out.write_all(&bytes)?;
            self.blocks.push(block);
        }
        Ok(())
    }

    pub(super) fn finish<R: Record>(mut self, description: Description) -> io::Result<()> {
        let index = Index { columns: R::COLUMNS, description, blocks: self.blocks }.to_bytes();
        let mut ending = Writer::default();
        ending.whole(index.len() as u64);
        ending.whole(crc32fast::hash(&index).into());
        [&index[..], &ending.0, LAST_MARK]
            .iter()
            .try_for_each(|bytes| self.out.write_all(bytes))?;
        self.out.flush()
    }
}

/// A list whose index has been read. An error of the kind `InvalidData` says what is wrong with it.
pub(super) struct Decoder<S> {
    source: Mutex<S>,
    pub index: Index,
    /// Of the index, which holds those of all the blocks.
    pub checksum: u32,
    rows: Rows,
    /// Where each block starts, and where the last one ends.
    pub offsets: Vec<u64>,
}

impl<S: Read + Seek + Send> Decoder<S> {
    pub(super) fn new(mut source: S) -> io::Result<Self> {
        let size = source.seek(SeekFrom::End(0))?;
        let mark = read_at(&mut source, 0, size.min(MARK.len() as u64))?;
        let is_cut = size < MARK.len() as u64 + ENDING_BYTES && MARK.starts_with(&mark);
        match mark.strip_prefix(NAME) {
            _ if is_cut => return Err(fault("it is cut short")),
            _ if mark == MARK => {}
            Some([b'3'..=b'9', b'\n', ..] | [b'1'..=b'9', b'0'..=b'9', b'\n', ..]) => {
                return Err(fault("its format needs a later version of voigt-gpu"));
            }
            _ => return Err(fault("it does not begin as one")),
        }
        let ending = read_at(&mut source, size - ENDING_BYTES, ENDING_BYTES)?;
        let mut ending = Reader(&ending);
        let (length, stated) = (ending.whole().unwrap_or(u64::MAX), ending.whole());
        if ending.0 != LAST_MARK {
            return Err(fault("it is cut short, or its end is damaged"));
        }
        let damaged = || fault("its index is damaged");
        let start = (size - ENDING_BYTES).checked_sub(length).ok_or_else(damaged)?;
        let bytes = read_at(&mut source, start, length)?;
        let checksum = crc32fast::hash(&bytes);
        if stated != Some(checksum.into()) {
            return Err(damaged());
        }
        let index = Index::from_bytes(&bytes).map_err(fault)?;
        let rows = Rows::of(&index.description.species).ok_or_else(damaged)?;
        let mut offsets = vec![MARK.len() as u64];
        for block in &index.blocks {
            offsets.push(offsets[offsets.len() - 1] + block.size(index.columns) as u64);
        }
        if offsets.last() != Some(&start) {
            return Err(fault("bytes have been added to its lines, or taken from them"));
        }
        Ok(Self { source: Mutex::new(source), index, checksum, rows, offsets })
    }

    /// The records of the block at `number`.
    pub(super) fn block<R: Record>(&self, number: usize) -> io::Result<Vec<R>> {
        let (start, end) = (self.offsets[number], self.offsets[number + 1]);
        let mut source = self.source.lock().unwrap_or_else(PoisonError::into_inner);
        let bytes = read_at(&mut *source, start, end - start)?;
        drop(source);
        let records = self.index.blocks[number].decode(&bytes);
        records.ok_or_else(|| fault(format!("its bytes from {start} to {end} are damaged")))
    }

    /// The same, with their indices checked.
    pub(super) fn transitions(&self, number: usize) -> io::Result<Vec<Transition>> {
        let transitions = Some(self.block(number)?).filter(|all| self.rows.serve(all));
        transitions.ok_or_else(|| fault("a line of it belongs to no isotopologue"))
    }
}

/// Hands `visit` what `decode` makes of each of these blocks, in order, while threads decode the next.
pub(super) fn in_order<T: Send, E: Send>(
    blocks: &[usize],
    decode: impl Fn(usize) -> Result<T, E> + Sync,
    mut visit: impl FnMut(usize, T) -> Result<(), E>,
) -> Result<(), E> {
    let mut decoded: Vec<(usize, Result<T, E>)> = Vec::new();
    // One block a thread: freeing more at once makes the allocator hand the memory back to the
    // system, and getting it again costs more than the decoding.
    for numbers in blocks.chunks(rayon::current_num_threads().min(16)).chain([&[][..]]) {
        let earlier = std::mem::take(&mut decoded);
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| decoded = numbers.par_iter().map(|&n| (n, decode(n))).collect());
            earlier.into_iter().try_for_each(|(number, part)| visit(number, part?))
        })?;
    }
    Ok(())
}

pub(super) fn read_at(
    source: &mut (impl Read + Seek),
    start: u64,
    count: u64,
) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(usize::try_from(count).unwrap_or(usize::MAX))?;
    source.seek(SeekFrom::Start(start))?;
    if source.take(count).read_to_end(&mut bytes)? as u64 != count {
        return Err(fault("it is cut short"));
    }
    Ok(bytes)
}

pub(super) fn fault(reason: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, reason.into())
}
