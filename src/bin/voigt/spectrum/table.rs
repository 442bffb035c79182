//! Spectra as a table: the points in the first column, then one column for each of the conditions.

use std::io::{self, Write};

use npyz::WriterBuilder;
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

pub fn write_npy(out: &mut dyn Write, spectra: &Spectra) -> io::Result<()> {
    let points = spectra.grid.len();
    let shape = [points as u64, 1 + (spectra.values.len() / points) as u64];
    let mut npy = npyz::WriteOptions::new().default_dtype().shape(&shape).writer(out).begin_nd()?;
    for (point, values) in rows(spectra) {
        npy.push(&point)?;
        npy.extend(values)?;
    }
    npy.finish()
}

fn rows(spectra: &Spectra) -> impl Iterator<Item = (f64, impl Iterator<Item = f64>)> {
    let points = spectra.grid.points();
    let values = move |i: usize| spectra.values[i..].iter().step_by(points.len()).copied();
    points.iter().enumerate().map(move |(i, &point)| (point, values(i)))
}
