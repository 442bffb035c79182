//! Spectra as a table: the points in the first column, then one column for each of the conditions.

use std::io::{self, Write};

use voigt_gpu::absorption::{Request, Spectra};

/// Every number has the fewest digits that read back as the same f64.
pub fn write_csv(out: &mut dyn Write, spectra: &Spectra, request: &Request) -> io::Result<()> {
    write!(out, "wavenumber")?;
    match &request.conditions[..] {
        [] | [_] => write!(out, ",{}", request.quantity)?,
        several => several.iter().try_for_each(|conditions| {
            let (kelvin, atm) = (conditions.temperature, conditions.pressure);
            write!(out, ",{}_{kelvin}K_{atm}atm", request.quantity)
        })?,
    }
    for (point, values) in rows(spectra) {
        write!(out, "\n{point:?}")?;
        values.into_iter().try_for_each(|value| write!(out, ",{value:e}"))?;
    }
    writeln!(out)
}

/// Version 1.0 of NumPy's format: a header padded to a multiple of 64 bytes, then the rows.
pub fn write_npy(out: &mut dyn Write, spectra: &Spectra) -> io::Result<()> {
    /// Holds any two lengths, and ends at byte 128.
    const HEADER_BYTES: u16 = 118;
    let points = spectra.grid.len();
    let shape = (points, 1 + spectra.values.len() / points);
    let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': {shape:?}, }}");
    out.write_all(b"\x93NUMPY\x01\x00")?;
    out.write_all(&HEADER_BYTES.to_le_bytes())?;
    writeln!(out, "{header:0$}", usize::from(HEADER_BYTES) - 1)?;
    rows(spectra)
        .flat_map(|(point, values)| std::iter::once(point).chain(values))
        .try_for_each(|number| out.write_all(&number.to_le_bytes()))
}

fn rows(spectra: &Spectra) -> impl Iterator<Item = (f64, impl Iterator<Item = f64>)> {
    let points = spectra.grid.points();
    let values = move |i: usize| spectra.values[i..].iter().step_by(points.len()).copied();
    points.iter().enumerate().map(move |(i, &point)| (point, values(i)))
}
