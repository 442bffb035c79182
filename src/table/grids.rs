//! The grids that tables are asked for on.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use crate::absorption::Source;
use crate::linelist::{Axis, Error, Note, Points, Result, counted, read_points};
use crate::spectrum::Grid;

impl Grid {
    /// The points `low * exp(i / resolution)`, up to and including `high`: a constant resolving
    /// power.
    ///
    /// # Errors
    ///
    /// [`InvalidGrid`](crate::Error::InvalidGrid) unless 0 < `low` ≤ `high` and the resolution is
    /// positive, or if there would be more than [`MAX_POINTS`](Self::MAX_POINTS).
    pub fn with_resolution(low: f64, high: f64, resolution: f64) -> crate::Result<Self> {
        let refuse = |reason| Err(crate::Error::InvalidGrid { reason });
        if !(0.0 < low && low <= high && high.is_finite()) {
            return refuse(format!(
                "a resolution needs a finite range above 0, low end first, not {low} to {high}"
            ));
        }
        if !(resolution.is_finite() && resolution > 0.0) {
            return refuse(format!("the resolution must be positive and finite, not {resolution}"));
        }
        // A last point that only rounding puts above `high` is kept.
        let count = (resolution * ((high / low).ln() + 8.0 * f64::EPSILON)).floor() + 1.0;
        if count > Self::MAX_POINTS as f64 {
            return refuse(format!(
                "{low} to {high} at a resolution of {resolution:e} is {count:.3e} points, \
                 and the limit is {}",
                Self::MAX_POINTS
            ));
        }
        Self::from_points(
            (0..count as usize).map(|i| low * (i as f64 / resolution).exp()).collect(),
        )
    }

    /// The points in a file: the first column of a text or of a `.npy` array of f64, a text's only
    /// row, or the `bin_edges` of a table in HDF5. They may rise or fall, and one that is repeated
    /// counts once. [`read_for`](Self::read_for) also tells of that, and converts units.
    ///
    /// # Errors
    ///
    /// If the file cannot be read or is none of these, its points are out of order, or their
    /// heading names another unit than cm⁻¹.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_as(path.as_ref(), false, None).map(|(grid, _)| grid)
    }

    /// [`read`](Self::read), for the edges of bins. Of a table of means it gives the edges, where
    /// `read` gives the centres.
    ///
    /// # Errors
    ///
    /// The same.
    pub fn read_edges(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_as(path.as_ref(), true, None).map(|(grid, _)| grid)
    }

    /// [`read`](Self::read), or [`read_edges`](Self::read_edges) if `are_edges`, with what the user
    /// should be told. For a molecule's lines, a column that is headed as wavelengths in vacuum,
    /// frequencies or energies is converted to cm⁻¹. For one's own lines nothing is.
    ///
    /// # Errors
    ///
    /// Those of [`read`](Self::read), but only for a unit that cannot be converted.
    pub fn read_for(
        source: Source,
        path: impl AsRef<Path>,
        are_edges: bool,
    ) -> Result<(Self, Vec<Note>)> {
        Self::read_as(path.as_ref(), are_edges, Some(source))
    }

    fn read_as(path: &Path, are_edges: bool, source: Option<Source>) -> Result<(Self, Vec<Note>)> {
        let mut points = read_as_written(path, are_edges)?;
        if points.axis.is_foreign() {
            let are_own_lines = match source {
                Some(Source::Files(files)) => files.are_own_lines()?,
                Some(Source::List(list)) => Some(list.molecules().is_empty()),
                other => other.map(|_| true),
            };
            match are_own_lines {
                Some(true) => {}
                Some(false) => convert(&mut points, path)?,
                None => {
                    return Err(Error::in_file(
                        path,
                        "its heading names another unit than cm-1, which is converted only for a \
                         molecule's lines that are known beforehand, as those in a pipe are not \
                         (in Rust, by Grid::read_for): convert the points, or drop the heading",
                    ));
                }
            }
        }
        let Points { mut values, mut notes, .. } = points;
        let (written, name) = (values.len(), path.display());
        if values.first() > values.last() {
            values.reverse();
            notes.push(Note::remark(format!(
                "{name}: the points were turned round, so that they rise"
            )));
        }
        values.dedup();
        if let repeats @ 1.. = (written - values.len()) as u64 {
            notes.push(Note::warning(format!(
                "{name}: left out {}",
                counted(repeats, "repeated point")
            )));
        }
        let grid =
            Self::from_points(values).map_err(|error| Error::in_file(path, error.to_string()))?;
        Ok((grid, notes))
    }
}

fn read_as_written(path: &Path, are_edges: bool) -> Result<Points> {
    let (mut start, failure) = (Vec::new(), |error| Error::io(path, error));
    // A pipe can be opened only once, and is taken for text.
    if path.is_file() {
        File::open(path).and_then(|file| file.take(6).read_to_end(&mut start)).map_err(failure)?;
    }
    let values = match &start[..] {
        b"\x93NUMPY" => first_column(&fs::read(path).map_err(failure)?).ok_or_else(|| {
            Error::in_file(path, "this is not a whole array of float64, of 1 or 2 dimensions")
        })?,
        b"\x89HDF\r\n" => super::output::read_grid(path, are_edges)?,
        _ => return read_points(path, Grid::MAX_POINTS),
    };
    Ok(Points { values, axis: Axis::Unstated, notes: Vec::new() })
}

fn convert(Points { values, axis, notes }: &mut Points, path: &Path) -> Result<()> {
    let from = match *axis {
        Axis::Scaled(unit, size) => {
            values.iter_mut().for_each(|value| *value *= size);
            unit.to_owned()
        }
        Axis::Wavelength(_, _) if values.iter().any(|&value| value <= 0.0) => {
            return Err(Error::in_file(path, "its wavelengths must be above 0"));
        }
        Axis::Wavelength(unit, size) => {
            values.iter_mut().for_each(|value| *value = 1.0 / (*value * size));
            format!("wavelengths in vacuum, in {unit},")
        }
        Axis::Unconvertible(what) => {
            let advice = "head the column as in `wavenumber (cm-1)` or `vacuum wavelength (nm)`";
            return Err(Error::in_file(path, format!("its heading speaks of {what}: {advice}")));
        }
        Axis::Unstated | Axis::Wavenumber => return Ok(()),
    };
    notes.push(Note::remark(format!("{}: converted from {from} to cm-1", path.display())));
    Ok(())
}

fn first_column(npy: &[u8]) -> Option<Vec<f64>> {
    let (header, data) = match npy.get(6..)? {
        &[1, _, a, b, ref rest @ ..] => rest.split_at_checked(u16::from_le_bytes([a, b]).into())?,
        _ => return None,
    };
    let header = str::from_utf8(header).ok()?.replace(' ', "");
    let shape = header.split_once("'shape':(")?.1.split_once(')')?.0.trim_end_matches(',');
    let (rows, columns) = shape.split_once(',').unwrap_or((shape, "1"));
    let (rows, columns): (usize, usize) = (rows.parse().ok()?, columns.parse().ok()?);
    let size = rows.checked_mul(columns)?.checked_mul(8)?;
    let stride = if header.contains("'fortran_order':True") { 1 } else { columns };
    (header.contains("'descr':'<f8'") && size > 0 && data.len() == size).then(|| {
        let numbers = data.as_chunks().0.iter().step_by(stride).take(rows);
        numbers.map(|bytes| f64::from_le_bytes(*bytes)).collect()
    })
}
