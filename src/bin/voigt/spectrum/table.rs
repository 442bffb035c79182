//! The arguments that make a table, and when one is needed.

use std::fs;
use std::path::PathBuf;

use voigt_gpu::absorption::{MeasuredSlit, Request, Source, grid_for};
use voigt_gpu::linelist::{self, Files, LineList};
use voigt_gpu::spectrum::Grid;
use voigt_gpu::table::{Sampling, Slit};
use voigt_gpu::units::Position;

use crate::Result;
use crate::progress::{meter, say_notes};

/// Spectra of more values than this, or from more bytes, are not computed all at once.
const MOST_VALUES: f64 = 2e7;
const MOST_INPUT_BYTES: u64 = 40 << 20;

#[derive(clap::Args)]
pub struct TableArgs {
    /// Resolving power: the points are LOW*exp(i/R), in place of a step
    #[arg(
        long,
        value_name = "R",
        requires = "range",
        conflicts_with = "step",
        help_heading = "Grid"
    )]
    resolution: Option<f64>,
    /// Any points in cm-1, or in the unit of their heading: the first column of a text or .npy file,
    /// or an .h5 table's grid
    #[arg(long, value_name = "FILE", conflicts_with_all = ["range", "step", "resolution"], help_heading = "Grid")]
    pub grid: Option<PathBuf>,
    /// Take the points as edges, and give each bin's `mean` or its correlated-`k` coefficients, at
    /// petitRADTRANS's 16 points of g or, as in `k:20`, at Gauss-Legendre points
    #[arg(long, value_name = "KIND", value_parser = Sampling::bins, help_heading = "Grid")]
    bins: Option<Sampling>,
    /// Instrument function: gaussian, triangular, box or sinc, and its full width at half maximum in
    /// cm-1, with a unit or as a resolving power: gaussian:0.5, sinc:15GHz, box:0.2nm, gaussian:R=5e4
    #[arg(long, value_name = "SHAPE:WIDTH", conflicts_with = "bins", help_heading = "Grid")]
    #[arg(value_parser = slit_and_width)]
    pub slit: Option<(Slit, Position)>,
    /// A measured instrument function: two columns, of positions in cm-1 or in the unit of their
    /// heading, and of the signal
    #[arg(long, value_name = "FILE", conflicts_with_all = ["bins", "slit"], help_heading = "Grid")]
    pub slit_file: Option<PathBuf>,
}

/// The width is kept as it was written, since one's own lines take no unit.
fn slit_and_width(text: &str) -> linelist::Result<(Slit, Position)> {
    Ok((text.parse()?, text.rsplit([':', '=']).next().unwrap_or_default().parse()?))
}

impl TableArgs {
    pub fn sampling(&self) -> Result<Sampling> {
        Ok(match (&self.slit_file, self.slit) {
            (Some(path), _) => Sampling::Measured(MeasuredSlit::read(path)?),
            (_, Some((slit, _))) => Sampling::Slit(slit),
            _ => self.bins.clone().unwrap_or_default(),
        })
    }

    pub fn set_grid(&self, request: &mut Request, files: &Files, quiet: bool) -> Result {
        if let Some(path) = &self.grid {
            let (grid, notes) = Grid::read_for(Source::Files(files), path, self.bins.is_some())?;
            say_notes(&notes, quiet);
            request.grid = Some(grid);
        } else if let Some((resolution, (low, high))) = self.resolution.zip(request.range) {
            request.grid = Some(Grid::with_resolution(low, high, resolution)?);
            request.range = None;
        }
        Ok(())
    }
}

/// Whether point samples are better computed in pieces than from the whole list in memory. If that
/// depends on a grid that is yet to be chosen, it also gives the list, which had to be loaded.
pub fn is_large(
    files: &Files,
    request: &Request,
    goes_to_file: bool,
    quiet: bool,
) -> Result<(bool, Option<LineList>)> {
    let spectra = request.conditions.len();
    let bytes = files.paths().into_iter().flat_map(fs::metadata).map(|file| file.len());
    let is_long = files.is_packed() || bytes.sum::<u64>() > MOST_INPUT_BYTES;
    if spectra <= 1 || is_long || !goes_to_file {
        return Ok((spectra > 1 && is_long, None));
    }
    let is_given = request.grid.is_some() || request.range.zip(request.step).is_some();
    let loaded = if is_given { None } else { Some(files.load(meter(quiet))?) };
    let (grid, _) = grid_for(loaded.as_ref().map_or(Source::Files(files), Source::List), request)?;
    Ok((spectra as f64 * grid.len() as f64 > MOST_VALUES, loaded))
}
