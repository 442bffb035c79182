//! The grids that tables are asked for on.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use crate::linelist::{Error, Result, read_points};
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

    /// The increasing points in a file: the first column of a text or of a `.npy` array of f64, or
    /// the `bin_edges` of a table in HDF5.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is none of these, or its points do not increase.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_as(path.as_ref(), false)
    }

    /// [`read`](Self::read), for the edges of bins. Of a table of means it gives the edges, where
    /// `read` gives the centres.
    ///
    /// # Errors
    ///
    /// The same.
    pub fn read_edges(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_as(path.as_ref(), true)
    }

    fn read_as(path: &Path, are_edges: bool) -> Result<Self> {
        let mut start = Vec::new();
        let failure = |error| Error::io(path, error);
        // A pipe can be opened only once, and is taken for text.
        if path.is_file() {
            File::open(path)
                .and_then(|file| file.take(6).read_to_end(&mut start))
                .map_err(failure)?;
        }
        let points = match &start[..] {
            b"\x93NUMPY" => first_column(&fs::read(path).map_err(failure)?).ok_or_else(|| {
                Error::in_file(path, "this is not a whole array of float64, of 1 or 2 dimensions")
            })?,
            b"\x89HDF\r\n" => super::output::read_grid(path, are_edges)?,
            _ => read_points(path, Self::MAX_POINTS)?,
        };
        Self::from_points(points).map_err(|error| Error::in_file(path, error.to_string()))
    }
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
