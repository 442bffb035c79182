//! The layers, slits and curves that users keep in small files.

use std::path::Path;

use crate::absorption::{Curve, Layers, MeasuredSlit};
use crate::linelist::{Axis, Error, Note, Result, read_layers, read_pairs};

impl Layers {
    /// The layers in a text file, a row for each with the farthest first, and what the user should
    /// be told.
    ///
    /// Its headings name the columns and their units, as in `T (K)`, `p (hPa)`, `length (km)` and
    /// `CO (ppm)`. It may also have `mole fraction`, `self fraction`, `extra depth`, and shares such
    /// as `broadener H2`.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, lacks one of the first three columns, or has a bad value or unit.
    pub fn read(path: impl AsRef<Path>) -> Result<(Self, Vec<Note>)> {
        let (rows, notes) = read_layers(path.as_ref())?;
        let extra_depths = rows.iter().map(|row| row.2.into()).collect();
        let mut layers = Self::new(rows.into_iter().map(|(gas, length, _)| (gas, length)));
        layers.extra_depths = extra_depths;
        Ok((layers, notes))
    }
}

impl MeasuredSlit {
    /// The slit in a text file of two columns: the position, and the signal. The positions are in
    /// the grid's unit, unless their heading names a wavelength's or a frequency's.
    ///
    /// # Errors
    ///
    /// Those of [`new`](Self::new), or if the file cannot be read.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let (axis, positions, signal) = read_pairs(path)?;
        let times = |size: f64| Vec::from_iter(positions.iter().map(|position| position * size));
        let slit = match axis {
            Axis::Unstated | Axis::Wavenumber => Self::new(&positions, &signal),
            Axis::Scaled(_, size) => Self::new(&times(size), &signal),
            Axis::Wavelength(_, size) => Self::in_nanometres(&times(1e7 * size), &signal),
            Axis::Unconvertible(what) => Err(Error::invalid(format!(
                "its heading speaks of {what}: head the column as in `offset (cm-1)` or `offset (nm)`"
            ))),
        };
        slit.map_err(|error| Error::in_file(path, error.to_string()))
    }
}

impl Curve {
    /// The table in a text file of two columns: the wavenumber in cm⁻¹, and the value.
    ///
    /// # Errors
    ///
    /// Those of [`new`](Self::new); or if the file cannot be read, or its heading names another unit.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let (axis, points, values) = read_pairs(path)?;
        if axis.is_foreign() {
            return Err(Error::in_file(path, "its first column must hold wavenumbers, in cm-1"));
        }
        Self::new(&points, &values).map_err(|error| Error::in_file(path, error.to_string()))
    }
}
