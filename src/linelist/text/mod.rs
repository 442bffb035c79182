//! The one place that reads files: in blocks of whole lines, which threads parse.

mod bunzip;
mod decode;
pub(super) mod zip;

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use memchr::{memchr, memchr_iter, memrchr};

use super::store::Store;
use super::{Error, Result};
use crate::tasks::{join, share};

/// The longest record, in bytes, that any file may have.
pub const MAX_RECORD_BYTES: usize = 65_536;

/// What is read at a time, and what one thread parses at a time.
const BLOCK_BYTES: usize = 4 << 20;
const PIECE_BYTES: usize = 128 << 10;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
const CTRL_Z: u8 = 0x1a;

/// Whole lines of a file.
#[derive(Default)]
struct Block {
    bytes: Vec<u8>,
    lines_before: u64,
}

/// A source of blocks.
struct Blocks {
    path: PathBuf,
    stream: decode::Stream,
    /// The start of a line whose end has not been read.
    partial: Vec<u8>,
    lines_read: u64,
}

impl Blocks {
    /// Refills `block`, which is left empty at the end of the file. A last line that lacks its
    /// newline comes in a block of its own.
    fn refill(&mut self, block: &mut Block) -> Result<()> {
        let bytes = &mut block.bytes;
        bytes.clear();
        bytes.append(&mut self.partial);
        let outcome = self.stream.by_ref().take(BLOCK_BYTES as u64).read_to_end(bytes);
        replace_lone_returns(bytes, matches!(outcome, Ok(count) if count < BLOCK_BYTES));
        block.lines_before = self.lines_read;
        self.lines_read += count_lines(bytes);
        outcome.map_err(|error| read_failure(&self.path, self.lines_read + 1, error))?;

        let whole = memrchr(b'\n', bytes).map_or(0, |i| i + 1);
        if bytes.len() - whole > MAX_RECORD_BYTES {
            return Err(Error::at_line(&self.path, self.lines_read + 1, too_long()));
        }
        if whole > 0 {
            self.partial.extend(bytes.drain(whole..));
        }
        Ok(())
    }
}

/// An open text file.
pub(super) struct Text {
    path: PathBuf,
    blocks: Blocks,
    block: Block,
    bytes_read: Arc<AtomicU64>,
    /// See [`Self::aligned_to`], and what that asks of the next record.
    full_width: usize,
    usual_width: usize,
}

impl Text {
    pub(super) fn open(store: &Store, path: &Path) -> Result<Self> {
        let file = store.open(path)?;
        let bytes_read = Arc::default();
        Self::of_stream(path, Box::new(decode::Metered(file, Arc::clone(&bytes_read))), bytes_read)
    }

    /// The text in `raw`, under the name `path`. `bytes_read` counts what `raw` takes from disk.
    fn of_stream(path: &Path, raw: decode::Stream, bytes_read: Arc<AtomicU64>) -> Result<Self> {
        let stream = decode::decoded(raw).map_err(|error| read_failure(path, 1, error))?;
        let mut blocks = Blocks { path: path.into(), stream, partial: Vec::new(), lines_read: 0 };
        let mut block = Block::default();
        blocks.refill(&mut block)?;
        Ok(Self { path: path.into(), blocks, block, bytes_read, full_width: 0, usual_width: 0 })
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// Declares that records are alike in width, up to `full_width`. A number that is cut short is
    /// still a number, so a last record that is narrower and has no newline is then refused.
    pub(super) fn aligned_to(self, full_width: usize) -> Self {
        Self { full_width, ..self }
    }

    fn check_ending(&mut self) -> Result<()> {
        let text = &self.block.bytes;
        let last = text.rsplit(|&b| b == b'\n').map(trimmed).find(|line| !line.is_empty());
        let Some(width) = last.map(<[u8]>::len) else { return Ok(()) };
        if !text.ends_with(b"\n") && width < self.usual_width {
            let line = self.block.lines_before + 1;
            return Err(Error::at_line(&self.path, line, cut_short(width, self.usual_width)));
        }
        self.usual_width = width.min(self.full_width);
        Ok(())
    }

    /// The whole of a file that describes a list, and so fits a block.
    pub(super) fn read_small(self) -> Result<String> {
        let mut text = String::new();
        self.each_record(|record, _| {
            text.extend([&String::from_utf8_lossy(record), "\n"]);
            if text.len() > BLOCK_BYTES {
                return Err(format!("such a file may have {BLOCK_BYTES} bytes at most"));
            }
            Ok(())
        })?;
        Ok(text)
    }

    /// The first records, to recognise the format by.
    pub(super) fn head(&self) -> Vec<&[u8]> {
        let lines = lines(&self.block.bytes).chain([&self.blocks.partial[..]]);
        lines.map(trimmed).filter(|record| !record.is_empty()).take(200).collect()
    }

    /// Hands `visit` each record that is not blank, in order, with its line number.
    pub(super) fn each_record(
        mut self,
        mut visit: impl FnMut(&[u8], u64) -> Result<(), String>,
    ) -> Result<()> {
        while self.visit_block(&mut visit)?.is_some() {}
        Ok(())
    }

    /// [`each_record`](Self::each_record) for one block. Returns the bytes read from the file so
    /// far, or nothing at its end.
    pub(super) fn visit_block(
        &mut self,
        mut visit: impl FnMut(&[u8], u64) -> Result<(), String>,
    ) -> Result<Option<u64>> {
        if self.block.bytes.is_empty() {
            return Ok(None);
        }
        let first = self.block.lines_before + 1;
        visit_records(&self.block.bytes, |record, index| visit(record, first + index))
            .map_err(|(index, reason)| Error::at_line(&self.path, first + index, reason))?;
        self.check_ending()?;
        self.blocks.refill(&mut self.block)?;
        Ok(Some(self.bytes_read.load(Ordering::Relaxed)))
    }

    /// Parses every record, on all threads, while the next block is read. `sink` gets each block's
    /// results, in order, and the bytes read from the file so far.
    pub(super) fn parse<T: Send>(
        self,
        parse: impl Fn(&[u8]) -> Result<T, String> + Sync,
        sink: impl FnMut(Vec<T>, u64) -> Result<()>,
    ) -> Result<()> {
        self.parse_some(|record| parse(record).map(Some), sink)
    }

    /// [`parse`](Self::parse), for a file in which some records give nothing.
    pub(super) fn parse_some<T: Send>(
        mut self,
        parse: impl Fn(&[u8]) -> Result<Option<T>, String> + Sync,
        mut sink: impl FnMut(Vec<T>, u64) -> Result<()>,
    ) -> Result<()> {
        let mut next = Block::default();
        while !self.block.bytes.is_empty() {
            let (mut refilled, mut parsed) = (Ok(()), Ok(Vec::new()));
            join(
                || refilled = self.blocks.refill(&mut next),
                || parsed = parse_block(&self.block, &self.path, &parse),
            );
            let records = parsed?;
            self.check_ending()?;
            refilled?;
            sink(records, self.bytes_read.load(Ordering::Relaxed))?;
            std::mem::swap(&mut self.block, &mut next);
        }
        Ok(())
    }
}

/// Refuses to hold more in memory than real lists need for the bytes that were read. They are
/// packed some ten times, while a small archive of one repeated record could fill any memory.
pub(super) fn check_expansion(bytes_held: usize, bytes_read: u64) -> Result<()> {
    const ALLOWANCE: u64 = 64 << 20;
    const RATIO: u64 = 100;
    if bytes_held as u64 <= ALLOWANCE + RATIO * bytes_read {
        return Ok(());
    }
    Err(Error::invalid(format!(
        "{bytes_read} packed bytes expand to {bytes_held} in memory, and the limit is \
         {ALLOWANCE} plus {RATIO} times the packed size: if the list is sound, unpack it"
    )))
}

fn parse_block<T: Send>(
    block: &Block,
    path: &Path,
    parse: &(impl Fn(&[u8]) -> Result<Option<T>, String> + Sync),
) -> Result<Vec<T>> {
    let text = &block.bytes[..];
    let line_start = |at: usize| match text.get(at..).and_then(|rest| memchr(b'\n', rest)) {
        _ if at == 0 => 0,
        Some(newline) => at + newline + 1,
        None => text.len(),
    };
    let parse_piece = |piece: usize| {
        let (start, end) = (line_start(piece * PIECE_BYTES), line_start((piece + 1) * PIECE_BYTES));
        let mut records = Vec::with_capacity(count_lines(&text[start..end]) as usize);
        visit_records(&text[start..end], |record, _| parse(record).map(|r| records.extend(r)))
            .map_err(|(index, reason)| {
                let before = block.lines_before + count_lines(&text[..start]);
                Error::at_line(path, before + index + 1, reason)
            })?;
        Ok(records)
    };
    // Every piece is parsed, so that the first fault is the one reported whatever the timing.
    let pieces: Vec<Result<Vec<T>>> = share(0..text.len().div_ceil(PIECE_BYTES), parse_piece);
    let mut records = Vec::with_capacity(pieces.iter().flatten().map(Vec::len).sum());
    for piece in pieces {
        records.append(&mut piece?);
    }
    Ok(records)
}

/// Visits the records that are not blank. An error comes with the index of its line.
fn visit_records(
    text: &[u8],
    mut visit: impl FnMut(&[u8], u64) -> Result<(), String>,
) -> Result<(), (u64, String)> {
    lines(text).zip(0..).try_for_each(|(line, index)| match trimmed(line) {
        _ if line.len() > MAX_RECORD_BYTES => Err((index, too_long())),
        [] => Ok(()),
        record => visit(record, index).map_err(|reason| (index, reason)),
    })
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut start = 0;
    let ends = memchr_iter(b'\n', text).chain([text.len()]);
    ends.map(move |end| &text[std::mem::replace(&mut start, end + 1)..end])
}

fn count_lines(text: &[u8]) -> u64 {
    memchr_iter(b'\n', text).count() as u64
}

/// A line without what editors add. Files that were joined have such marks in the middle.
fn trimmed(line: &[u8]) -> &[u8] {
    let mut line = line.strip_prefix(&[CTRL_Z]).unwrap_or(line);
    while let Some(rest) = line.strip_prefix(BYTE_ORDER_MARK) {
        line = rest;
    }
    let last = line.iter().rposition(|&byte| !byte.is_ascii_whitespace() && byte != CTRL_Z);
    &line[..last.map_or(0, |i| i + 1)]
}

/// Turns classic Mac OS line ends into newlines.
fn replace_lone_returns(text: &mut [u8], at_end: bool) {
    let mut from = 0;
    while let Some(offset) = memchr(b'\r', &text[from..]) {
        from += offset + 1;
        if text.get(from).map_or(at_end, |next| !b"\r\n".contains(next)) {
            text[from - 1] = b'\n';
        }
    }
}

fn too_long() -> String {
    format!("the record is longer than the limit of {MAX_RECORD_BYTES} bytes")
}

fn cut_short(width: usize, usual: usize) -> String {
    format!(
        "the file seems cut short: it stops in column {width} of a record that should reach \
         column {usual}; if the record is whole, end it with a newline"
    )
}

/// Tells the system's errors from those of the file's content.
fn read_failure(path: &Path, line: u64, error: io::Error) -> Error {
    match error.kind() {
        _ if error.raw_os_error().is_some() => Error::io(path, error),
        io::ErrorKind::Unsupported => Error::in_file(path, error.to_string()),
        io::ErrorKind::UnexpectedEof => Error::at_line(path, line, "the archive is cut short"),
        _ => Error::at_line(path, line, format!("the archive is damaged ({error})")),
    }
}
