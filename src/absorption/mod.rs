//! From a line list to cross-sections, absorption coefficients, transmittances or radiances: all that the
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

// A request goes through five things in turn: a `source` of lines, their scaling to the conditions,
// the engine, and the `sampling` of its spectra, all as a `plan` has chosen.
mod columns;
mod curve;
mod device;
#[cfg(feature = "gpu")]
mod gpus;
mod layers;
mod layout;
mod model;
mod notes;
mod pieces;
mod plan;
mod request;
mod sampling;
mod source;
mod spacing;
mod supply;
mod survey;
mod transfer;
mod work;
mod workload;

use std::ops::ControlFlow;

pub use columns::Columns;
#[cfg(feature = "table")]
pub(crate) use columns::Notation;
pub use curve::Curve;
pub use device::{DeviceChoice, Opened};
pub use layers::{Background, Layers};
use layout::Layout;
pub use model::Model;
pub use notes::{Derivatives, Spectra};
pub use pieces::Piece;
pub(crate) use plan::Plan;
pub use request::{Quantity, Request};
pub use sampling::{MeasuredSlit, Pixels, Quadrature, Sampling, Slit, SlitShape, convolve};
pub use source::Source;

use crate::linelist::{Note, Observer, Progress, Result};
use crate::spectrum::{Device, Grid};
use crate::waiting::block_on;

/// Computes the spectra that `request` asks for.
///
/// For one set of conditions, files are streamed in fixed memory; twice, if the grid is to be
/// chosen. For several, text is loaded once, and the lines are prepared as in a [`Model`].
/// `progress` is called on this thread after each batch of lines, and may cancel.
///
/// # Errors
///
/// Any [`Error`](crate::linelist::Error): of a file, of the request, or of the device.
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
    let observer: Observer = &mut progress;
    Plan::in_memory(source, request, &Sampling::Points, device, observer)?.compute(observer).await
}

/// The points on which [`compute`] would give the spectra, with its note if it would choose them.
/// This takes a pass over the lines, unless `request` has a grid, or a range and
/// a step.
///
/// # Errors
///
/// Those of [`compute`] that come before any sum.
pub fn grid_for(source: Source, request: &Request) -> Result<(Grid, Option<Note>)> {
    let (sampling, go_on) = (&Sampling::Points, &mut |_| ControlFlow::Continue(()));
    let choose = || Layout::chosen(source, request, sampling, go_on);
    let layout = Layout::given(request, sampling)?.map_or_else(choose, Ok)?;
    Ok((layout.grid, layout.choice))
}
