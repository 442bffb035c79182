//! Whether a request is large enough to repay opening a GPU.
//!
//! The costs are rough, and lean to the CPU: near the threshold either choice takes about a second.

use std::path::Path;

use super::request::Request;
use super::source::Source;
use crate::spectrum::Method;

/// Seconds to find and open a GPU, compile its pipelines and try them.
const OPENING: f64 = 1.0;
/// Seconds to send a line to it, once for all the spectra.
const UPLOAD: f64 = 100e-9;
/// Seconds to fetch a point of one spectrum from it, however many cores there are.
const READ_BACK: f64 = 4e-9;
/// A core's seconds for a line and for a point of one spectrum, and for a pair of them in the
/// direct sum.
const LINE: f64 = 20e-9;
const POINT: f64 = 20e-9;
const PAIR: f64 = 1e-9;
/// Stands in for a grid that is yet to be chosen.
const USUAL_POINTS: f64 = 1e5;

#[derive(Clone, Copy)]
pub(super) struct Workload {
    lines: f64,
    points: f64,
    spectra: f64,
    method: Method,
    cores: f64,
}

impl Workload {
    pub(super) fn of(source: Source, request: &Request) -> Self {
        let lines = match source {
            Source::Files(files) => files.paths().into_iter().map(lines_in).sum(),
            Source::List(list) => list.len() as f64,
            Source::Lines(lines) | Source::Shaped(lines, _) => lines.len() as f64,
        };
        let points = match (&request.grid, request.range, request.step) {
            (Some(grid), ..) => grid.len() as f64,
            (None, Some((low, high)), Some(step)) => (high - low) / step,
            _ => USUAL_POINTS,
        };
        let spectra = request.conditions.len().max(1) as f64;
        let cores = std::thread::available_parallelism().map_or(1, usize::from) as f64;
        Self { lines, points, spectra, method: request.options.method, cores }
    }

    pub(super) fn repays_a_gpu(self) -> bool {
        let Self { lines, points, spectra, method, cores } = self;
        let spectrum = match method {
            Method::Direct => lines * points * PAIR,
            Method::Fast => lines * LINE + points * POINT,
        };
        spectra * spectrum / cores > OPENING + lines * UPLOAD + spectra * points * READ_BACK
    }
}

/// About how many lines a file holds. A pipe counts as empty.
fn lines_in(path: &Path) -> f64 {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_compressed = [".bz2", ".gz", ".zip"].iter().any(|ending| name.ends_with(ending));
    let has_short_records = [".trans", ".csv", ".voigt"].iter().any(|kind| name.contains(kind));
    let record = if has_short_records { 40.0 } else { 160.0 };
    let bytes = path.metadata().map_or(0, |metadata| metadata.len()) as f64;
    bytes * if is_compressed { 5.0 } else { 1.0 } / record
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::absorption::DeviceChoice::{Auto, Cpu, Gpu};
    use crate::linelist::Conditions;
    use crate::spectrum::Line;

    #[test]
    fn a_gpu_is_for_many_spectra_or_the_direct_sum() {
        let one =
            Workload { lines: 1e6, points: 1e5, spectra: 1.0, method: Method::Fast, cores: 4.0 };
        assert!(!one.repays_a_gpu());
        assert!(!Workload { lines: 1e10, ..one }.repays_a_gpu(), "the upload costs more");
        assert!(Workload { spectra: 1000.0, ..one }.repays_a_gpu());
        assert!(!Workload { spectra: 1000.0, cores: 64.0, ..one }.repays_a_gpu());
        let wide = Workload { lines: 1e4, points: 1e7, spectra: 1000.0, ..one };
        assert!(wide.repays_a_gpu());
        assert!(!Workload { cores: 16.0, ..wide }.repays_a_gpu(), "fetching the values costs more");
        assert!(Workload { method: Method::Direct, ..one }.repays_a_gpu());
    }

    #[test]
    fn only_auto_heeds_the_size_of_the_work() {
        let lines = vec![Line::new(1.0, 1.0, 1.0, 1.0); 100_000];
        let (source, mut request) = (Source::Lines(&lines), Request::default());
        assert_eq!([Auto, Gpu].map(|choice| choice.for_work(source, &request)), [Cpu, Gpu]);
        request.conditions = vec![Conditions::default(); 1_000_000];
        assert_eq!([Auto, Cpu].map(|choice| choice.for_work(source, &request)), [Auto, Cpu]);
    }
}
