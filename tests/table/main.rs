//! Tables: bins, slits, files and packed lists. `readers.py` has the checks by other programs.

mod bins;
mod command;
mod files;
#[path = "../linelist/fixtures.rs"]
mod fixtures;
mod instruments;
mod packed;
mod paths;
mod slits;

use std::fmt::Debug;
use std::ops::ControlFlow;

use voigt_gpu::absorption::{Request, Source};
use voigt_gpu::linelist::{Progress, Result};
use voigt_gpu::spectrum::{Device, Grid};
use voigt_gpu::table::{Sampling, Table};

fn go_on(_: Progress) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

fn request(grid: &Grid, wing: &str) -> Request {
    let mut request = Request::default();
    request.grid = Some(grid.clone());
    request.options.wing = wing.parse().unwrap();
    request
}

fn table(source: Source, request: &Request, sampling: &Sampling) -> Result<Table> {
    Table::new(source, request, sampling, &Device::Cpu, &std::env::temp_dir(), go_on)
}

fn values(source: Source, request: &Request, sampling: &Sampling) -> Vec<f64> {
    table(source, request, sampling).unwrap().compute(go_on).unwrap().values
}

/// The sum at the points themselves, which owes nothing to a table.
fn samples(source: Source, request: &Request) -> Vec<f64> {
    voigt_gpu::absorption::compute(source, request, &Device::Cpu, go_on).unwrap().values
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    for (i, (found, expected)) in found.iter().zip(expected).enumerate() {
        assert!(
            (found - expected).abs() <= tolerance * expected.abs(),
            "{i}: {found} for {expected}"
        );
    }
}

#[track_caller]
fn assert_refused(result: Result<impl Debug>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}
