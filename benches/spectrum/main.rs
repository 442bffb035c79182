//! A million lines on 200,001 points at 1000 K and 0.1 atm, against RADIS.
//!
//! `VOIGT_TEST_DATA=... cargo bench --bench spectrum`. The first run writes 1.8 GB of line lists
//! under `target/tmp` and, unless `VOIGT_RADIS_PYTHON` names an interpreter that has it, installs
//! RADIS there.

mod outside;
#[path = "../support/mod.rs"]
mod support;

use std::hint::black_box;
use std::ops::ControlFlow;
use std::path::Path;

use outside::{Radis, Result};
use support::{best_times, verdict};
use voigt_gpu::Gpu;
use voigt_gpu::absorption::{self, Request, Source};
use voigt_gpu::linelist::{Conditions, LineList};
use voigt_gpu::spectrum::{self, Device, Grid, Line, Method, Options, Precision, Wing};

const LINES: usize = 1_000_000;
const CONDITIONS: Conditions = Conditions::new(1000.0, 0.1);
/// As many as RADIS gets: enough to outlast a slow spell of the machine.
const ROUNDS: usize = 15;
/// Errors are measured at every so many points.
const STRIDE: usize = 499;

struct Case {
    list: LineList,
    grid: Grid,
    /// The direct sum in f64, at every [`STRIDE`]th point.
    expected: Vec<f64>,
}

impl Case {
    fn new(file: &Path) -> Result<Self> {
        let (list, grid) = (LineList::open(file)?, Grid::uniform(2000.0, 2400.0, 0.002)?);
        let sample = Grid::from_points(grid.points().iter().copied().step_by(STRIDE).collect())?;
        let direct = options(Precision::F64, Method::Direct);
        let expected = spectrum::sum(&list.lines(&CONDITIONS)?, &sample, &direct, &Device::Cpu)?;
        Ok(Self { list, grid, expected })
    }

    fn lines(&self) -> Vec<Line> {
        self.list.lines(&CONDITIONS).expect("the conditions are valid")
    }

    /// The best time, temperature scaling included, and the worst error.
    fn measure(&self, precision: Precision, device: &Device) -> (f64, f64) {
        let mut request = Request::default();
        request.conditions = vec![CONDITIONS];
        request.grid = Some(self.grid.clone());
        request.options = options(precision, Method::Fast);
        let mut values = Vec::new();
        let mut compute = || {
            let go_on = |_| ControlFlow::Continue(());
            let spectra = absorption::compute(Source::List(&self.list), &request, device, go_on);
            values = spectra.expect("the case is valid").values;
        };
        let [time] = best_times(ROUNDS, [&mut compute]);
        (time, self.errors(&values).last().copied().unwrap_or(f64::NAN))
    }

    /// The relative errors of `values`, in increasing order.
    fn errors(&self, values: &[f64]) -> Vec<f64> {
        let pairs = values.iter().step_by(STRIDE).zip(&self.expected);
        let mut errors: Vec<_> = pairs.map(|(value, exact)| (value / exact - 1.0).abs()).collect();
        errors.sort_by(f64::total_cmp);
        errors
    }
}

fn options(precision: Precision, method: Method) -> Options {
    let mut options = Options::default();
    (options.precision, options.method) = (precision, method);
    options
}

fn sum(lines: &[Line], grid: &Grid, options: &Options, device: &Device) -> Vec<f64> {
    black_box(spectrum::sum(lines, grid, options, device).expect("the case is valid"))
}

fn row(what: &str, seconds: f64, remark: impl std::fmt::Display) {
    println!("{what:<44}{seconds:>9.3} s   {remark}");
}

fn at_most(figure: f64, limit: f64, unit: &str) -> String {
    format!("{figure:.2}{unit} (≤ {limit}: {})", if figure <= limit { "met" } else { "MISSED" })
}

fn main() -> Result<()> {
    let (million, ten_million) = (outside::tiled_list(LINES)?, outside::tiled_list(10 * LINES)?);
    let case = Case::new(&million)?;
    let radis = outside::radis(&million)?;
    let errors = case.errors(&radis.spectrum);
    let (median, worst) = (errors[errors.len() / 2], errors[errors.len() - 1]);
    println!("{LINES} lines, {} points, {} threads", case.grid.len(), rayon::current_num_threads());
    row(
        "RADIS, warm, 50 cm⁻¹ wings",
        radis.warm,
        format!("error {median:.0e} median, {worst:.0e} worst"),
    );
    row("RADIS, from the file", radis.from_file, format!("{:.0} MB", radis.megabytes));

    for (precision, target) in [(Precision::F32, 2.0), (Precision::F64, 1.0)] {
        let (time, error) = case.measure(precision, &Device::Cpu);
        let remark =
            format!("error {error:.0e}; against RADIS {}", verdict(radis.warm / time, target));
        row(&format!("CPU, {precision}"), time, remark);
    }
    match Gpu::new() {
        Ok(gpu) => on_the_gpu(&case, &gpu, &radis),
        Err(error) => println!("no GPU figures: {error}"),
    }
    from_the_file([&million, &ten_million], &radis)?;
    variations(&case)
}

fn on_the_gpu(case: &Case, gpu: &Gpu, radis: &Radis) {
    const SAMPLE: usize = 4000;
    let kind = if gpu.is_hardware() { "hardware" } else { "a software driver" };
    println!("GPU path on {}, {kind}", gpu.name());
    let device = Device::Gpu(gpu.clone());
    let (time, error) = case.measure(Precision::F32, &device);
    let slowdown = at_most(time / radis.warm, 4.0, "×");
    row("GPU, f32", time, format!("error {error:.0e}; RADIS's time {slowdown}"));

    let sample: Vec<_> = case.lines().into_iter().step_by(LINES / SAMPLE).collect();
    let direct = options(Precision::F32, Method::Direct);
    let [sampled] = best_times(3, [&mut || drop(sum(&sample, &case.grid, &direct, &device))]);
    let whole = sampled * (LINES / SAMPLE) as f64;
    let remark = format!("the fast sum gains {}", verdict(whole / time, 200.0));
    row(&format!("GPU, f32, direct, scaled from {SAMPLE} lines"), whole, remark);

    if gpu.supports_f64() {
        let (time, error) = case.measure(Precision::F64, &device);
        row("GPU, f64", time, format!("error {error:.0e}"));
    }
}

fn from_the_file(lists: [&Path; 2], radis: &Radis) -> Result<()> {
    let mut figures = [(f64::INFINITY, 0.0f64); 2];
    for _ in 0..3 {
        for (list, (best, most)) in lists.iter().zip(&mut figures) {
            let [seconds, megabytes] = outside::command(list)?;
            (*best, *most) = (best.min(seconds), most.max(megabytes));
        }
    }
    let [(time, memory), (long_time, long_memory)] = figures;
    let gain = verdict(radis.from_file / time, 25.0);
    let remark = format!("against RADIS {gain}; {}", at_most(memory, 300.0, " MB"));
    row("voigt spectrum, file to .npy", time, remark);
    let remark = format!("{}; {long_memory:.2} MB", at_most(long_time / time, 11.0, "×"));
    row("the same, ten million lines", long_time, remark);
    Ok(())
}

/// How the CPU's time for the sum alone depends on the case.
fn variations(case: &Case) -> Result<()> {
    let (lines, grid) = (case.lines(), &case.grid);
    let fine = Grid::uniform(2000.0, 2400.0, 0.0002)?;
    let mut shuffled = lines.clone();
    fastrand::Rng::with_seed(1).shuffle(&mut shuffled);
    for precision in [Precision::F32, Precision::F64] {
        let run = |lines: &[Line], grid: &Grid, wing, remove_pedestal| {
            let mut options = options(precision, Method::Fast);
            (options.wing, options.remove_pedestal) = (wing, remove_pedestal);
            sum(lines, grid, &options, &Device::Cpu);
        };
        let [usual, finer, unsorted, cut, lowered] = best_times(
            5,
            [
                &mut || run(&lines, grid, Wing::None, false),
                &mut || run(&lines, &fine, Wing::None, false),
                &mut || run(&shuffled, grid, Wing::None, false),
                &mut || run(&lines, grid, Wing::Distance(25.0), false),
                &mut || run(&lines, grid, Wing::Distance(25.0), true),
            ],
        );
        row(&format!("CPU, {precision}, the sum alone"), usual, "");
        row("  ten times the points", finer, at_most(finer / usual, 10.0, "×"));
        for (what, seconds) in [
            ("  lines in random order", unsorted),
            ("  wing 25", cut),
            ("  wing 25, pedestal removed", lowered),
        ] {
            row(what, seconds, format!("{:.2}×", seconds / usual));
        }
    }
    Ok(())
}
