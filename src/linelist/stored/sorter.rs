//! Lines in any order and number, written in order of position.
//!
//! Runs that fit in memory are sorted and put in a scratch file, and at the end they are merged.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::block::{BLOCK_LINES, Block, Record};
use super::fields::{Reader, Writer};
use super::format2::{Encoder, fault, read_at};
use super::index::Description;
use crate::linelist::species::Transition;
use crate::linelist::{Error, LineList, Observer, Result, Stage, tell};
use crate::spectrum::ShapedLine;
use crate::tasks::{rank, ranked};

/// What a merge holds of each run.
const SCRATCH_BLOCK_LINES: usize = 2048;

pub(in crate::linelist) struct Sorter {
    transitions: Runs<Transition>,
    own: Runs<ShapedLine>,
}

impl Sorter {
    /// Holds `run_lines` at a time, and the rest in `folder`.
    pub(in crate::linelist) fn new(folder: &Path, run_lines: usize) -> Self {
        Self { transitions: Runs::new(folder, run_lines), own: Runs::new(folder, run_lines) }
    }

    pub(in crate::linelist) fn add(&mut self, part: &LineList) -> Result<()> {
        self.transitions.add(&part.transitions).and_then(|()| self.own.add(&part.own))
    }

    pub(in crate::linelist) fn len(&self) -> u64 {
        self.transitions.count + self.own.count
    }

    /// `account` with the lines in the order in which they came, of which there is only one run.
    pub(in crate::linelist) fn into_list(self, account: &LineList) -> LineList {
        LineList { transitions: self.transitions.held, own: self.own.held, ..account.clone() }
    }

    /// Writes the list to `out`, whose errors name `path`. Lines at one position keep their order.
    pub(in crate::linelist) fn write(
        self,
        description: Description,
        (out, path): (&File, &Path),
        observer: Observer,
    ) -> Result<()> {
        match self.own.count {
            0 => self.transitions.write(description, (out, path), observer),
            _ => self.own.write(description, (out, path), observer),
        }
    }
}

struct Runs<R> {
    folder: PathBuf,
    run_lines: usize,
    held: Vec<R>,
    count: u64,
    /// It has no name, so it goes with the process.
    scratch: Option<File>,
    /// The bytes of each run in it.
    extents: Vec<Range<u64>>,
}

impl<R: Record> Runs<R> {
    fn new(folder: &Path, run_lines: usize) -> Self {
        let (held, extents) = (Vec::new(), Vec::new());
        Self { folder: folder.into(), run_lines, held, count: 0, scratch: None, extents }
    }

    fn add(&mut self, mut records: &[R]) -> Result<()> {
        self.count += records.len() as u64;
        while !records.is_empty() {
            if self.held.len() == self.run_lines {
                self.spill().map_err(|error| Error::io(&self.folder, error))?;
            }
            let next;
            (next, records) = records.split_at(records.len().min(self.run_lines - self.held.len()));
            self.held.extend_from_slice(next);
        }
        Ok(())
    }

    fn spill(&mut self) -> io::Result<()> {
        let scratch = match &mut self.scratch {
            Some(scratch) => scratch,
            none => none.insert(tempfile::tempfile_in(&self.folder)?),
        };
        let start = self.extents.last().map_or(0, |extent| extent.end);
        let mut end = start;
        for records in sorted(&self.held, SCRATCH_BLOCK_LINES) {
            let ((block, bytes), mut out) = (Block::encode(&records), Writer::default());
            block.write(&mut out);
            out.0.extend(bytes);
            scratch.write_all(&out.0)?;
            end += out.0.len() as u64;
        }
        self.extents.push(start..end);
        self.held.clear();
        Ok(())
    }

    fn write(
        mut self,
        description: Description,
        (out, path): (&File, &Path),
        observer: Observer,
    ) -> Result<()> {
        let failure = |error| Error::io(path, error);
        let mut encoder = Encoder::new(out).map_err(failure)?;
        if self.scratch.is_some() {
            self.spill().map_err(|error| Error::io(&self.folder, error))?;
        }
        if let Some(scratch) = self.scratch.take() {
            self.held = Vec::new();
            let mut merge = Merge::<R>::new(scratch, self.extents).map_err(failure)?;
            for done in (0..self.count).step_by(BLOCK_LINES) {
                tell(observer, Stage::Sorting, done as f64 / self.count as f64)?;
                merge.next_block().and_then(|block| encoder.add(&block)).map_err(failure)?;
            }
        } else {
            sorted(&self.held, BLOCK_LINES)
                .try_for_each(|block| encoder.add(&block))
                .map_err(failure)?;
        }
        encoder.finish::<R>(description).map_err(failure)
    }
}

/// The records in order of position, `size` at a time.
fn sorted<R: Record>(records: &[R], size: usize) -> impl Iterator<Item = Vec<R>> {
    let order = ranked(records.len(), &|index| records[index].position());
    (0..order.len()).step_by(size).map(move |start| {
        order[start..].iter().take(size).map(|&(_, index)| records[index]).collect()
    })
}

struct Merge<R> {
    scratch: File,
    /// Of each run: the records that have been read, the next one last, and the bytes that have not.
    runs: Vec<(Vec<R>, Range<u64>)>,
    /// The rank of each run's next record, and the run.
    queue: BinaryHeap<Reverse<(i64, usize)>>,
}

impl<R: Record> Merge<R> {
    fn new(mut scratch: File, extents: Vec<Range<u64>>) -> io::Result<Self> {
        let (mut runs, mut queue) = (Vec::new(), BinaryHeap::new());
        for mut extent in extents {
            let records: Vec<R> = read_reversed(&mut scratch, &mut extent)?;
            queue.extend(records.last().map(|next| Reverse((rank(next.position()), runs.len()))));
            runs.push((records, extent));
        }
        Ok(Self { scratch, runs, queue })
    }

    fn next_block(&mut self) -> io::Result<Vec<R>> {
        let mut block = Vec::with_capacity(BLOCK_LINES);
        while block.len() < BLOCK_LINES
            && let Some(mut first) = self.queue.peek_mut()
        {
            let (records, extent) = &mut self.runs[first.0.1];
            block.extend(records.pop());
            if records.is_empty() {
                *records = read_reversed(&mut self.scratch, extent)?;
            }
            match records.last() {
                Some(next) => first.0.0 = rank(next.position()),
                None => drop(PeekMut::pop(first)),
            }
        }
        Ok(block)
    }
}

/// Takes the first block from `extent`, if there is one.
fn read_reversed<R: Record>(scratch: &mut File, extent: &mut Range<u64>) -> io::Result<Vec<R>> {
    if extent.is_empty() {
        return Ok(Vec::new());
    }
    let mut take = |count: usize| {
        extent.start += count as u64;
        read_at(scratch, extent.start - count as u64, count as u64)
    };
    let damaged = || fault("the scratch file beside it is damaged");
    let entry = take(Block::entry_size(R::COLUMNS.len()))?;
    let block = Block::read(&mut Reader(&entry), R::COLUMNS.len()).ok_or_else(damaged)?;
    let bytes = take(block.size(R::COLUMNS))?;
    let mut records: Vec<R> = block.decode(&bytes, Vec::new(), |_| {}).ok_or_else(damaged)?;
    records.reverse();
    Ok(records)
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::ops::ControlFlow;

    use super::*;
    use crate::spectrum::Line;

    #[test]
    fn merged_runs_are_a_stable_sort() {
        let mut random = fastrand::Rng::with_seed(1);
        let line = |i| Line::new(f64::from(random.i32(-900..900)) / 7.0, f64::from(i), 1.0, 0.0);
        let mut list = LineList::from(Vec::from_iter((0..70_001).map(line)));
        let folder = tempfile::tempdir().unwrap();
        let (path, mut sorter) = (folder.path().join("list"), Sorter::new(folder.path(), 5000));
        sorter.add(&list).unwrap();
        let (file, go_on) = (File::create(&path).unwrap(), &mut |_| ControlFlow::Continue(()));
        sorter.write(Description::default(), (&file, &path), go_on).unwrap();
        list.own.sort_by(|a, b| a.line.centre.total_cmp(&b.line.centre));
        assert!(LineList::from_bytes(&fs::read(path).unwrap()).unwrap() == list);
    }
}
