//! Opacity tables: spectra under many conditions, at points, in bins or through a slit, of any size
//! and from a list of any length.
//!
//! ```no_run
//! use std::ops::ControlFlow;
//! use voigt_gpu::absorption::{Request, Source};
//! use voigt_gpu::linelist::{Conditions, Files, ReadOptions};
//! use voigt_gpu::spectrum::{Device, Grid};
//! use voigt_gpu::table::{Output, Sampling, Table};
//!
//! let files = Files::open(["co.voigt"], &ReadOptions::default())?;
//! let mut request = Request::default();
//! request.conditions = vec![Conditions::new(500.0, 0.1), Conditions::new(1000.0, 0.1)];
//! request.grid = Some(Grid::with_resolution(200.0, 33_333.0, 1000.0)?);
//! let (source, sampling) = (Source::Files(&files), Sampling::bins("k")?);
//! let go_on = |_| ControlFlow::Continue(());
//! let table = Table::new(source, &request, &sampling, &Device::Cpu, ".".as_ref(), go_on)?;
//! let output = Output::open(&table, "CO.ktable.h5", go_on)?;
//! output.summary().notes.iter().for_each(|note| eprintln!("{note}"));
//! output.finish(&table, go_on)?;
//! # Ok::<(), voigt_gpu::linelist::Error>(())
//! ```

mod grids;
mod inputs;
mod output;
mod whole;

pub use output::Output;
pub use whole::Table;

pub use crate::absorption::{Columns, Piece, Quadrature, Sampling, Slit, SlitShape};
