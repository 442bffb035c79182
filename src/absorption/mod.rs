//! From a line list to cross-sections, absorption coefficients or transmittances: all that the
//! command `voigt spectrum` computes.
//!
//! ```no_run
//! use std::ops::ControlFlow;
//! use voigt_gpu::absorption::{self, Request, Source};
//! use voigt_gpu::linelist::{Conditions, Files, ReadOptions};
//! use voigt_gpu::spectrum::Device;
//!
//! let files = Files::open(["co.par"], &ReadOptions::default())?;
//! let mut request = Request::default();
//! request.conditions = vec![Conditions::new(220.0, 0.1), Conditions::new(296.0, 1.0)];
//! request.range = Some((2000.0, 2300.0));
//! let go_on = |_| ControlFlow::Continue(());
//! let spectra = absorption::compute(Source::Files(&files), &request, &Device::Cpu, go_on)?;
//! let cold = &spectra.values[..spectra.grid.len()];
//! spectra.notes.iter().for_each(|note| eprintln!("{note}"));
//! # Ok::<(), voigt_gpu::linelist::Error>(())
//! ```

mod columns;
mod device;
#[cfg(feature = "gpu")]
mod gpus;
mod job;
mod model;
mod request;
mod source;
mod spacing;
mod survey;
mod workload;

use std::ops::ControlFlow;

pub use columns::Columns;
#[cfg(feature = "table")]
pub(crate) use columns::Notation;
pub use device::{DeviceChoice, Opened};
pub use job::Spectra;
use job::{Job, Summation, Uniform};
pub use model::Model;
pub use request::{Quantity, Request};
pub use source::Source;

use crate::linelist::{Error, Note, Observer, Progress, Result};
use crate::spectrum::{BATCH_LEN, Device, Grid, Method};
use crate::waiting::block_on;

/// Computes the spectra that `request` asks for.
///
/// For one set of conditions, files are streamed in fixed memory; twice, if the grid is to be
/// chosen. For several, they are loaded once, and made a [`Model`] if they are long or the
/// device is a GPU. `progress` is called on this thread after each batch of lines, and may cancel.
///
/// # Errors
///
/// Any [`Error`]: of a file, of the request, or of the device.
pub fn compute(
    source: Source,
    request: &Request,
    device: &Device,
    mut progress: impl FnMut(Progress) -> ControlFlow<()>,
) -> Result<Spectra> {
    compute_observed(source, request, device, &mut progress)
}

/// Not generic, so that it is compiled once, and here.
fn compute_observed(
    source: Source,
    request: &Request,
    device: &Device,
    observer: Observer,
) -> Result<Spectra> {
    block_on(compute_async(source, request, device, observer))
}

/// [`compute`], for a browser, which cannot block on a GPU.
pub async fn compute_async(
    source: Source<'_>,
    request: &Request,
    device: &Device,
    mut progress: impl FnMut(Progress) -> ControlFlow<()>,
) -> Result<Spectra> {
    let (part, observer): (_, Observer) = (source.needed_part(request), &mut progress);
    let source = part.as_ref().map_or(source, Source::Files);
    request.check()?;
    let whole = part.as_ref().map(crate::linelist::Files::packed_count).transpose()?;
    let of_whole = |spectra: Spectra| Spectra { lines: whole.unwrap_or(spectra.lines), ..spectra };
    let given = given_grid(request)?;
    request.check_size(given.as_ref().map_or(0, |(grid, _)| grid.len()))?;

    let are_several = request.conditions.len() > 1;
    let loaded;
    let source = match source {
        Source::Files(files) if are_several || (given.is_none() && files.is_fleeting()) => {
            loaded = files.load(&mut *observer)?;
            Source::List(&loaded)
        }
        source => source,
    };
    let mut job = Job::new(source, request, observer)?;
    let (grid, uniform) = given.map_or_else(|| job.choose_grid()?.with_grid(), Ok)?;
    request.check_size(grid.len())?;
    if let Source::List(list) = source
        && are_several
        && request.options.method == Method::Fast
        // The CPU sorts one batch in no time, and each spectrum then has the bits of a lone one.
        && (list.len() > BATCH_LEN || !matches!(device, Device::Cpu))
    {
        let model = Model::new(list, &grid, &request.options, device)?;
        match job.spectra(grid.clone(), uniform.clone(), model.summation()).await {
            // A stream can name a faulty line, and hand the CPU one that is beyond a GPU's range.
            Err(Error::Sum(crate::Error::OutOfDomain { .. })) => {}
            result => return result.map(of_whole),
        }
    }
    job.spectra(grid, uniform, Summation::Streamed(device)).await.map(of_whole)
}

/// The points on which [`compute`] would give the spectra, with its note if it would choose them.
/// This takes a pass over the lines for each spectrum, unless `request` has a grid, or a range and
/// a step.
///
/// # Errors
///
/// Those of [`compute`] that come before any sum.
pub fn grid_for(source: Source, request: &Request) -> Result<(Grid, Option<Note>)> {
    grid_observed(source, request, &mut |_| ControlFlow::Continue(()))
}

pub(crate) fn grid_observed(
    source: Source,
    request: &Request,
    observer: Observer,
) -> Result<(Grid, Option<Note>)> {
    request.check()?;
    let part = source.needed_part(request);
    let source = part.as_ref().map_or(source, Source::Files);
    let choose = || Job::new(source, request, observer)?.choose_grid()?.with_grid();
    let (grid, uniform) = given_grid(request)?.map_or_else(choose, Ok)?;
    Ok((grid, uniform.and_then(|uniform| uniform.choice)))
}

/// The grid, unless `request` leaves some of it to be chosen.
fn given_grid(request: &Request) -> Result<Option<(Grid, Option<Uniform>)>> {
    match request.range.zip(request.step) {
        Some((range, step)) => Uniform { range, step, choice: None }.with_grid().map(Some),
        None => Ok(request.grid.clone().map(|grid| (grid, None))),
    }
}
