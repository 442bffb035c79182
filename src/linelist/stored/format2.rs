//! Formats 2 and 3: a mark, blocks of lines, an index, and an ending that vouches for the index.
//! They differ only in the index, and only format 3 is written.
//!
//! Users keep these bytes. A new layout needs a new number, and a reader for each old one.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::Mutex;

use super::block::{BLOCK_LINES, Block, Record};
use super::fields::{Reader, Writer};
use super::index::{Description, Index, Rows};
use crate::linelist::species::Transition;
use crate::tasks::{lock, share};

/// What every format's mark begins with.
pub(super) const NAME: &[u8] = b"voigt-gpu line list, format ";
const MARK: &[u8; 32] = b"voigt-gpu line list, format 3\n\0\0";
const OLD_MARK: &[u8; 32] = b"voigt-gpu line list, format 2\n\0\0";
/// It follows the index's length and its checksum.
const LAST_MARK: &[u8; 8] = b"the end\n";
const ENDING_BYTES: u64 = 24;

/// Writes a list as its lines come.
pub(super) struct Encoder<W> {
    out: W,
    blocks: Vec<Block>,
    lines_by_place: Vec<u64>,
}

impl<W: Write> Encoder<W> {
    pub(super) fn new(mut out: W) -> io::Result<Self> {
        out.write_all(MARK)?;
        Ok(Self { out, blocks: Vec::new(), lines_by_place: Vec::new() })
    }

    pub(super) fn add<R: Record>(&mut self, records: &[R]) -> io::Result<()> {
        for place in records.iter().map(R::place) {
            self.lines_by_place.resize(self.lines_by_place.len().max(place + 1), 0);
            self.lines_by_place[place] += 1;
        }
        for records in records.chunks(BLOCK_LINES) {
            let (block, bytes) = Block::encode(records);
            self.out.write_all(&bytes)?;
            self.blocks.push(block);
        }
        Ok(())
    }

    pub(super) fn finish<R: Record>(mut self, description: Description) -> io::Result<()> {
        let (blocks, lines_by_place) = (self.blocks, Some(self.lines_by_place));
        let index = Index { columns: R::COLUMNS, description, blocks, lines_by_place }.to_bytes();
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
        let is_marked = MARK.starts_with(&mark) || OLD_MARK.starts_with(&mark);
        let is_cut = size < MARK.len() as u64 + ENDING_BYTES && is_marked;
        match mark.strip_prefix(NAME) {
            _ if is_cut => return Err(fault("it is cut short")),
            _ if is_marked => {}
            Some([b'4'..=b'9', b'\n', ..] | [b'1'..=b'9', b'0'..=b'9', b'\n', ..]) => {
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
        let index = Index::from_bytes(&bytes, mark == OLD_MARK).map_err(fault)?;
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

    /// The records of the block at `number`, as `finish` leaves each few of them.
    pub(super) fn block<R: Record>(
        &self,
        number: usize,
        room: &mut Room<R>,
        finish: impl FnMut(&mut [R]),
    ) -> io::Result<Vec<R>> {
        let (start, end) = (self.offsets[number], self.offsets[number + 1]);
        read_into(&mut *lock(&self.source), start, end - start, &mut room.bytes)?;
        let records = std::mem::take(&mut room.records);
        let records = self.index.blocks[number].decode(&room.bytes, records, finish);
        records.ok_or_else(|| fault(format!("its bytes from {start} to {end} are damaged")))
    }

    /// The same, with their indices checked before `finish` sees them.
    pub(super) fn transitions(
        &self,
        number: usize,
        room: &mut Room<Transition>,
        mut finish: impl FnMut(&mut [Transition]),
    ) -> io::Result<Vec<Transition>> {
        let mut are_sound = true;
        let transitions = self.block(number, room, |some| {
            are_sound &= self.rows.serve(some);
            if are_sound {
                finish(some);
            }
        })?;
        let stray = || fault("a line of it belongs to no isotopologue");
        are_sound.then_some(transitions).ok_or_else(stray)
    }
}

/// Memory for decoding a block. Fresh pages from the system cost more than the decoding does.
pub(super) struct Room<R> {
    bytes: Vec<u8>,
    records: Vec<R>,
}

impl<R> Room<R> {
    pub(super) fn new() -> Self {
        Self { bytes: Vec::new(), records: Vec::new() }
    }
}

/// Hands `visit` what `decode` makes of each of these blocks, in order, while threads decode the next.
pub(super) fn in_order<R: Record, E: Send>(
    blocks: &[usize],
    decode: impl Fn(usize, &mut Room<R>) -> Result<Vec<R>, E> + Sync,
    mut visit: impl FnMut(Vec<R>) -> Result<(), E>,
) -> Result<(), E> {
    let at_once = rayon::current_num_threads().min(16);
    let mut rooms = Vec::from_iter((0..at_once).map(|_| Room::new()));
    let (mut decoded, mut spare) = (Vec::new(), Vec::new());
    for numbers in blocks.chunks(at_once).chain([&[][..]]) {
        rooms.iter_mut().for_each(|room| room.records = spare.pop().unwrap_or_default());
        let tasks = numbers.iter().zip(&mut rooms);
        let earlier: Vec<Result<Vec<R>, E>> = std::mem::take(&mut decoded);
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| decoded = share(tasks, |(&number, room)| decode(number, room)));
            earlier.into_iter().try_for_each(|records| {
                let records = records?;
                let size = records.len();
                visit(records)?;
                // Asked at once, the allocator gives back the memory that `visit` has just freed.
                spare.push(Vec::with_capacity(size));
                Ok(())
            })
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
    read_into(source, start, count, &mut bytes).map(|()| bytes)
}

fn read_into(
    source: &mut (impl Read + Seek),
    start: u64,
    count: u64,
    bytes: &mut Vec<u8>,
) -> io::Result<()> {
    let count = usize::try_from(count).unwrap_or(usize::MAX);
    bytes.try_reserve_exact(count.saturating_sub(bytes.len()))?;
    bytes.resize(count, 0);
    source.seek(SeekFrom::Start(start))?;
    source.read_exact(bytes).map_err(|error| match error.kind() {
        io::ErrorKind::UnexpectedEof => fault("it is cut short"),
        _ => error,
    })
}

pub(super) fn fault(reason: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, reason.into())
}
