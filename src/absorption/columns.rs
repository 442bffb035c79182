//! Spectra as CSV or `.npy`: the points in the first column, then the values of each spectrum.

use std::io::{self, Write};

use super::notes::Spectra;
use super::request::Request;

/// The names of the columns that spectra are written in.
#[derive(Clone, Debug)]
pub struct Columns {
    headings: Vec<String>,
    depth: usize,
}

impl Columns {
    /// One column for each of the conditions.
    pub fn of(request: &Request) -> Self {
        let headings = match &request.conditions[..] {
            [] | [_] => vec![request.quantity.to_string()],
            several => Vec::from_iter(several.iter().map(|conditions| {
                format!(
                    "{}_{}K_{}atm",
                    request.quantity, conditions.temperature, conditions.pressure
                )
            })),
        };
        Self { headings, depth: 1 }
    }

    /// Splits each column into one for each of `suffixes`.
    #[cfg(feature = "table")]
    pub(crate) fn split(self, suffixes: &[String]) -> Self {
        let parts = |heading| suffixes.iter().map(move |suffix| format!("{heading}{suffix}"));
        Self { headings: self.headings.iter().flat_map(parts).collect(), depth: suffixes.len() }
    }

    /// Writes CSV. Every number has the fewest digits that read back as the same f64.
    ///
    /// # Errors
    ///
    /// Those of `out`, or if `spectra` have other columns than these.
    pub fn write_csv(&self, out: &mut dyn Write, spectra: &Spectra) -> io::Result<()> {
        self.begin(out, Notation::Csv, spectra.grid.len())?;
        self.rows(out, Notation::Csv, spectra.grid.points(), &spectra.values)
    }

    /// Writes an array of f64 in NumPy's format.
    ///
    /// # Errors
    ///
    /// Those of [`write_csv`](Self::write_csv).
    pub fn write_npy(&self, out: &mut dyn Write, spectra: &Spectra) -> io::Result<()> {
        self.begin(out, Notation::Npy, spectra.grid.len())?;
        self.rows(out, Notation::Npy, spectra.grid.points(), &spectra.values)
    }

    pub(crate) fn begin(
        &self,
        out: &mut dyn Write,
        notation: Notation,
        points: usize,
    ) -> io::Result<()> {
        /// Version 1.0 pads its header to a multiple of 64 bytes. This holds any two lengths.
        const HEADER_BYTES: u16 = 118;
        if notation == Notation::Csv {
            return writeln!(out, "wavenumber,{}", self.headings.join(","));
        }
        let shape = (points, 1 + self.headings.len());
        let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': {shape:?}, }}");
        out.write_all(b"\x93NUMPY\x01\x00")?;
        out.write_all(&HEADER_BYTES.to_le_bytes())?;
        writeln!(out, "{header:0$}", usize::from(HEADER_BYTES) - 1)
    }

    /// The rows of `points`, whose `values` are in a table's order.
    pub(crate) fn rows(
        &self,
        out: &mut dyn Write,
        notation: Notation,
        points: &[f64],
        values: &[f64],
    ) -> io::Result<()> {
        if values.len() != points.len() * self.headings.len() {
            return Err(io::Error::other("the spectra are not those that the columns are for"));
        }
        let mut row = Vec::new();
        for (index, point) in points.iter().enumerate() {
            let spectra = values.chunks(points.len() * self.depth);
            let mut values = spectra.flat_map(|all| &all[index * self.depth..][..self.depth]);
            row.clear();
            if notation == Notation::Csv {
                write!(row, "{point:?}")?;
                values.try_for_each(|value| write!(row, ",{value:e}"))?;
                row.push(b'\n');
            } else {
                [point]
                    .into_iter()
                    .chain(values)
                    .for_each(|number| row.extend(number.to_le_bytes()));
            }
            out.write_all(&row)?;
        }
        Ok(())
    }
}

/// The formats that have a row for each point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Notation {
    Csv,
    Npy,
}
