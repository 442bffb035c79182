//! Whether a request is large enough to repay opening a GPU.
//!
//! The costs are rough, and lean to the CPU: near the threshold either choice takes about a second.

use std::path::Path;

use super::request::Request;
use super::sampling::Sampling;
use super::source::Source;
use super::work::by_temperature;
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
/// The passes over the lines that all the pressures of a temperature cost the CPU.
const SHARED_PASSES: f64 = 4.0;
/// The passes that refine a fine spectrum, and its points for each line, up to a limit for each bin.
const ROUNDS: f64 = 3.0;
const POINTS_A_LINE: f64 = 30.0;
const POINTS_A_BIN: f64 = 3000.0;
/// Stands in for a grid that is yet to be chosen.
const USUAL_POINTS: f64 = 1e5;

#[derive(Clone, Copy)]
pub(super) struct Workload {
    lines: f64,
    points: f64,
    spectra: f64,
    temperatures: f64,
    /// Whether the points are those of fine spectra, for bins or a slit.
    is_fine: bool,
    method: Method,
    cores: f64,
}

impl Workload {
    pub(super) fn of(source: Source, request: &Request, sampling: &Sampling) -> Self {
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
        let (temperatures, is_fine) =
            (by_temperature(request.each_conditions()).len() as f64, *sampling != Sampling::Points);
        Self {
            lines,
            points,
            spectra,
            temperatures,
            is_fine,
            method: request.options.method,
            cores,
        }
    }

    pub(super) fn repays_a_gpu(self) -> bool {
        let Self { lines, mut points, spectra, temperatures, is_fine, method, cores } = self;
        let (mut passes, mut per_point) = (spectra.min(SHARED_PASSES * temperatures), READ_BACK);
        if is_fine {
            points = (10.0 * points).max((lines * POINTS_A_LINE).min(points * POINTS_A_BIN));
            // Their points differ from one spectrum to the next, and so are sent each time.
            (passes, per_point) = (passes * ROUNDS, 3.0 * READ_BACK);
        }
        let on_cpu = match method {
            Method::Direct => spectra * lines * points * PAIR,
            Method::Fast => passes * lines * LINE + spectra * points * POINT,
        };
        on_cpu / cores > OPENING + lines * UPLOAD + spectra * points * per_point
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
        let one = Workload {
            lines: 1e6,
            points: 1e5,
            spectra: 1.0,
            temperatures: 1.0,
            is_fine: false,
            method: Method::Fast,
            cores: 4.0,
        };
        let many = Workload { spectra: 1000.0, temperatures: 1000.0, ..one };
        assert!(!one.repays_a_gpu());
        assert!(!Workload { lines: 1e10, ..one }.repays_a_gpu(), "the upload costs more");
        assert!(many.repays_a_gpu());
        assert!(
            !Workload { temperatures: 10.0, ..many }.repays_a_gpu(),
            "the CPU shares its passes"
        );
        assert!(!Workload { cores: 64.0, ..many }.repays_a_gpu());
        let wide = Workload { lines: 1e4, points: 1e7, ..many };
        assert!(wide.repays_a_gpu());
        assert!(!Workload { cores: 16.0, ..wide }.repays_a_gpu(), "fetching the values costs more");
        assert!(Workload { method: Method::Direct, ..one }.repays_a_gpu());
        let coarse = Workload { points: 100.0, spectra: 150.0, temperatures: 150.0, ..one };
        assert!(!coarse.repays_a_gpu() && Workload { is_fine: true, ..coarse }.repays_a_gpu());
    }

    #[test]
    fn only_auto_heeds_the_size_of_the_work() {
        let lines = vec![Line::new(1.0, 1.0, 1.0, 1.0); 100_000];
        let (source, mut request) = (Source::Lines(&lines), Request::default());
        assert_eq!([Auto, Gpu].map(|choice| choice.for_work(source, &request)), [Cpu, Gpu]);
        request.conditions = (0..100_000).map(|i| Conditions::new(f64::from(i), 1.0)).collect();
        assert_eq!([Auto, Cpu].map(|choice| choice.for_work(source, &request)), [Auto, Cpu]);
    }
}
