//! A table's file, written as its pieces come, and taken up again after any interruption.
//!
//! The values go to `NAME.partial`, and `NAME.journal` says which pieces are there. `NAME` itself
//! appears only when all are.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::journal::{Entries, Journal};
use super::partial::Partial;
use super::{hdf5, room};
use crate::absorption::{Columns, Notation};
use crate::linelist::{
    Error, LineList, Note, Observer, Progress, Result, Stage, Summary, check_output, counted, tell,
};
use crate::table::whole::Table;

/// It is left out of a partial file, so that no program takes that for a table.
const HDF5_SIGNATURE: &[u8; 8] = b"\x89HDF\r\n\x1a\n";
/// Waiting for the disk is slow, so short pieces are recorded together.
const RECORD_INTERVAL: Duration = Duration::from_millis(250);
/// How many values are turned into rows at once.
const VALUES_A_TURN: usize = 1 << 23;

/// The file of a [`Table`], while it is being filled. If it is dropped unfinished, opening it again
/// for the same table goes on from there.
#[derive(Debug)]
pub struct Output {
    /// With any link followed.
    path: PathBuf,
    partial: Partial,
    journal: Journal,
    layout: Layout,
    is_done: Vec<bool>,
    /// The pieces that are written, but not yet in the journal, with their checksums.
    unrecorded: Vec<(usize, u32)>,
    last_record: Instant,
    shape: [usize; 3],
    summary: Summary,
}

#[derive(Debug)]
enum Layout {
    /// The values are kept in the table's order, and turned into rows at the end.
    Rows(Notation),
    Hdf5(hdf5::Axes),
}

impl Layout {
    fn of(path: &Path, table: &Table) -> Result<Self> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("csv") => Ok(Self::Rows(Notation::Csv)),
            Some("npy") => Ok(Self::Rows(Notation::Npy)),
            Some("h5" | "hdf5") => hdf5::Axes::of(table).map(Self::Hdf5),
            _ => Err(Error::invalid(format!(
                "cannot write {}: its name must end in .csv or .npy or .h5",
                path.display()
            ))),
        }
    }

    /// Makes the partial file, and returns where its values go.
    fn create(&self, path: &Path, table: &Table, about: (&Summary, &LineList)) -> Result<u64> {
        match self {
            Self::Rows(_) => File::create(path).map(|_| 0).map_err(|error| Error::io(path, error)),
            Self::Hdf5(axes) => {
                let start = hdf5::create(path, table, axes, about);
                let unsigned = OpenOptions::new()
                    .write(true)
                    .open(path)
                    .and_then(|mut file| file.write_all(&[0; 8]));
                start.and_then(|start| {
                    unsigned.map(|()| start).map_err(|error| Error::io(path, error))
                })
            }
        }
    }

    /// The number of values before each row of a piece, and the length of those rows.
    fn places(&self, table: &Table, index: usize) -> Result<(Vec<u64>, usize)> {
        let (piece, [_, points, depth]) = (table.piece(index)?, table.shape());
        let row = |spectrum| match self {
            Self::Rows(_) => spectrum as u64,
            Self::Hdf5(axes) => axes.row(&table.conditions()[spectrum]) as u64,
        };
        let before =
            |spectrum| (row(spectrum) * points as u64 + piece.points.start as u64) * depth as u64;
        Ok((piece.conditions.clone().map(before).collect(), piece.points.len() * depth))
    }

    /// The least and the likely number of bytes on disk for each value, before the end.
    fn bytes_a_value(&self) -> [f64; 2] {
        match self {
            Self::Rows(Notation::Csv) => [8.0 + "0.0,".len() as f64, 8.0 + 24.0],
            Self::Rows(_) => [16.0; 2],
            Self::Hdf5(_) => [8.0; 2],
        }
    }
}

impl Output {
    /// Inspects `table`, and opens a file for it: `.h5` or `.hdf5` in ExoMolOP's layout, `.npy` or
    /// `.csv`. What an earlier run of the same table wrote is checked, and kept if it is sound.
    ///
    /// # Errors
    ///
    /// Those of [`Table::inspect`], or if the format cannot hold the table, `path` cannot be
    /// written or is an input, its disk is too small, or another run is writing it.
    pub fn open(
        table: &Table,
        path: impl AsRef<Path>,
        mut progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Self> {
        Self::open_observed(table, path.as_ref(), &mut progress)
    }

    fn open_observed(table: &Table, name: &Path, observer: Observer) -> Result<Self> {
        let layout = Layout::of(name, table)?;
        let path = fs::canonicalize(name).unwrap_or_else(|_| name.into());
        let (partial_path, journal_path) =
            (path.with_added_extension("partial"), path.with_added_extension("journal"));
        [name, &partial_path, &journal_path]
            .iter()
            .try_for_each(|path| check_output(path, &table.inputs))?;
        let values: f64 = table.shape().iter().map(|&len| len as f64).product();
        let doubt =
            room::check(name, &partial_path, layout.bytes_a_value().map(|bytes| bytes * values))?;
        let (mut summary, account) = table.inspect_observed(observer)?;

        let failure = |error| Error::io(name, error);
        let (fingerprint, pieces) = (table.fingerprint(), table.pieces().count());
        let mut journal = Journal::open(&journal_path, pieces).map_err(failure)?;
        let size = 8 * table.shape().iter().map(|&len| len as u64).product::<u64>();
        let signature = HDF5_SIGNATURE.len() as u64;
        let earlier = journal.read(fingerprint).map_err(failure)?.and_then(|entries| {
            let Entries { values_start, frame_checksum, checksums } = entries;
            let mut partial = Partial::open(&partial_path, values_start, size).ok()?;
            (partial.frame_checksum(signature).ok()? == frame_checksum)
                .then_some((partial, checksums))
        });
        let is_resumed = earlier.is_some();
        let (partial, checksums) = if let Some(earlier) = earlier {
            earlier
        } else {
            let is_first_run = journal.is_empty().map_err(failure)?;
            journal.clear().map_err(failure)?;
            let created = layout.create(&partial_path, table, (&summary, &account));
            let start = created.inspect_err(|_| remove(&[&partial_path, &journal_path]))?;
            let mut partial = Partial::open(&partial_path, start, size).map_err(failure)?;
            let frame = partial.extend().and_then(|()| partial.frame_checksum(signature));
            frame.and_then(|frame| journal.begin(fingerprint, start, frame)).map_err(failure)?;
            summary.notes.extend((!is_first_run).then(|| {
                Note::warning(format!(
                    "starting afresh: the unfinished {} had other inputs, is from another version, \
                     or is damaged",
                    name.display()
                ))
            }));
            (partial, Vec::new())
        };
        summary.notes.extend(doubt);
        let (unrecorded, last_record, shape) = (Vec::new(), Instant::now(), table.shape());
        let is_done = vec![false; pieces];
        let mut output = Self {
            path,
            partial,
            journal,
            layout,
            is_done,
            unrecorded,
            last_record,
            shape,
            summary,
        };
        if is_resumed {
            output.resume(table, &checksums, observer)?;
        }
        Ok(output)
    }

    /// Takes as done the pieces that have the `checksums` of the journal.
    fn resume(
        &mut self,
        table: &Table,
        checksums: &[Option<u32>],
        observer: Observer,
    ) -> Result<()> {
        let (mut damaged, pieces) = (0, checksums.len());
        for (index, stated) in checksums.iter().enumerate().filter(|(_, stated)| stated.is_some()) {
            tell(observer, Stage::Loading, index as f64 / pieces as f64)?;
            let (places, len) = self.layout.places(table, index)?;
            self.is_done[index] = self.partial.checksum(&places, len).ok() == *stated;
            damaged += u64::from(!self.is_done[index]);
        }
        let (done, notes) = (pieces - self.missing().len(), &mut self.summary.notes);
        notes.extend((damaged > 0).then(|| {
            let (name, pieces) = (self.path.display(), counted(damaged, "damaged piece"));
            Note::warning(format!("the unfinished {name} has {pieces}, to be computed again"))
        }));
        notes.push(Note::remark(format!("going on from {done} of {pieces} pieces")));
        Ok(())
    }

    /// What [`Table::inspect`] found, and whether an earlier run is taken up.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// The indices of the pieces that the file still lacks.
    pub fn missing(&self) -> Vec<usize> {
        (0..self.is_done.len()).filter(|&index| !self.is_done[index]).collect()
    }

    /// Writes what [`Table::compute_piece`] gave for the piece at `index`, here or elsewhere.
    ///
    /// # Errors
    ///
    /// If the disk fails, or `table` or `values` do not have the shape that they should.
    pub fn put(&mut self, table: &Table, index: usize, values: &[f64]) -> Result<()> {
        let refusal =
            || Error::invalid(format!("these values are not piece {index} of this file's table"));
        if table.shape() != self.shape {
            return Err(refusal());
        }
        let (places, len) = self.layout.places(table, index)?;
        if index >= self.is_done.len() || values.len() != places.len() * len {
            return Err(refusal());
        }
        let mut write = || {
            let checksum = self.partial.write(places.iter().copied().zip(values.chunks(len)))?;
            self.is_done[index] = true;
            self.unrecorded.push((index, checksum));
            if self.last_record.elapsed() < RECORD_INTERVAL { Ok(()) } else { self.record() }
        };
        write().map_err(|error| Error::io(&self.path, error))
    }

    /// The values reach the disk before the journal says that they have.
    fn record(&mut self) -> io::Result<()> {
        let pieces = std::mem::take(&mut self.unrecorded);
        self.partial.file.sync_data()?;
        self.last_record = Instant::now();
        pieces.into_iter().try_for_each(|(piece, checksum)| self.journal.mark_done(piece, checksum))
    }

    /// Computes the pieces that are missing, and gives the file its name. `progress` runs from 0 to
    /// 1 over those pieces.
    ///
    /// # Errors
    ///
    /// Those of [`Table::compute_piece`] and [`put`](Self::put). The work that was done is kept.
    pub fn finish(
        self,
        table: &Table,
        mut progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<()> {
        self.finish_observed(table, &mut progress)
    }

    fn finish_observed(mut self, table: &Table, observer: Observer) -> Result<()> {
        table.each_piece(&self.missing(), observer, |index, values| {
            self.put(table, index, &values)
        })?;
        let (path, partial_path) = (self.path.clone(), self.path.with_added_extension("partial"));
        let failure = |error| Error::io(&path, error);
        self.record().map_err(failure)?;
        let whole = match self.layout {
            Layout::Rows(notation) => {
                let rows_path = path.with_added_extension("rows.partial");
                let written = self.write_rows(table, notation, &rows_path, observer);
                written.inspect_err(|_| remove(&[&rows_path]))?;
                rows_path
            }
            Layout::Hdf5(_) => {
                let file = &mut self.partial.file;
                file.rewind().and_then(|()| file.write_all(HDF5_SIGNATURE)).map_err(failure)?;
                file.sync_data().map_err(failure)?;
                partial_path.clone()
            }
        };
        if let Ok(existing) = fs::metadata(&path) {
            fs::set_permissions(&whole, existing.permissions()).map_err(failure)?;
        }
        fs::rename(whole, &path).map_err(failure)?;
        remove(&[&partial_path, &path.with_added_extension("journal")]);
        Ok(())
    }

    fn write_rows(
        &mut self,
        table: &Table,
        notation: Notation,
        path: &Path,
        observer: Observer,
    ) -> Result<()> {
        let (failure, [spectra, count, depth]) = (|error| Error::io(path, error), self.shape);
        let columns = Columns::new(table.request(), table.sampling());
        let mut out = BufWriter::with_capacity(1 << 20, File::create(path).map_err(failure)?);
        columns.begin(&mut out, notation, count).map_err(failure)?;
        let turn = (VALUES_A_TURN / (spectra * depth)).max(1);
        for (start, points) in (0..).step_by(turn).zip(table.points().points().chunks(turn)) {
            tell(observer, Stage::Writing, start as f64 / count as f64)?;
            let mut bytes = vec![[0; 8]; spectra * points.len() * depth];
            for (spectrum, row) in bytes.chunks_mut(points.len() * depth).enumerate() {
                let at = SeekFrom::Start(8 * ((spectrum * count + start) * depth) as u64);
                let file = &mut self.partial.file;
                file.seek(at)
                    .and_then(|_| file.read_exact(row.as_flattened_mut()))
                    .map_err(failure)?;
            }
            let values: Vec<f64> = bytes.into_iter().map(f64::from_le_bytes).collect();
            columns.rows(&mut out, notation, points, &values).map_err(failure)?;
        }
        out.flush().and_then(|()| out.get_ref().sync_data()).map_err(failure)
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        // If this fails, those pieces are only computed again.
        let _ = self.record();
    }
}

/// Files that are of no more use, and do no harm if they stay.
fn remove(paths: &[&Path]) {
    paths.iter().for_each(|path| drop(fs::remove_file(path)));
}
