//! One spectrum of a prepared model, for several workloads; and a million lines against RADIS.
//!
//! `VOIGT_TEST_DATA=... cargo bench --bench spectrum [-- NAME...]`. A name is that of a workload, or
//! `slopes`, `path`, `radis` or `file`; `cpu`, `gpu`, `f32` and `f64` narrow the choice. The first run writes 1.8 GB of
//! line lists under `target/tmp` and, unless `VOIGT_RADIS_PYTHON` names an interpreter that has it,
//! installs RADIS there.

mod outside;
mod paths;
#[path = "../support/mod.rs"]
mod support;
mod workloads;

use std::hint::black_box;
use std::ops::ControlFlow;
use std::time::Instant;

use outside::Result;
use support::best_times;
use voigt_gpu::Gpu;
use voigt_gpu::absorption::{Model, Quantity};
use voigt_gpu::linelist::Parameter;
use voigt_gpu::spectrum::{Device, Grid, Method, Precision, Sum};
use workloads::{HOT, NAMES, Workload, workload};

/// Errors are measured at about this many points.
const CHECKED_POINTS: usize = 100;
/// Each measurement goes on for about this long, to outlast a slow spell of the machine.
const SECONDS: f64 = 0.7;

fn main() -> Result<()> {
    let words: Vec<_> = std::env::args().skip(1).collect();
    let chosen = |names: &[&'static str]| -> Vec<&'static str> {
        let named: Vec<_> =
            names.iter().copied().filter(|name| words.iter().any(|word| word == name)).collect();
        if named.is_empty() { names.to_vec() } else { named }
    };
    let mut setups = Vec::new();
    for name in chosen(&["cpu", "gpu"]) {
        let device = if name == "cpu" { Some(Device::Cpu) } else { gpu() };
        for precision in chosen(&["f32", "f64"]) {
            setups.extend(
                device.clone().zip(precision.parse().ok()).map(|(device, p)| (name, device, p)),
            );
        }
    }
    println!("{} threads", rayon::current_num_threads());
    println!(
        "workload device    prepare  a spectrum     a line  host's time  worst error  dispatches, submissions"
    );
    for name in chosen(&[&NAMES[..], &["slopes", "path", "radis", "file"]].concat()) {
        match name {
            "slopes" => with_derivatives()?,
            "path" => paths::against_their_spectra()?,
            "radis" => against_radis(&setups)?,
            "file" => from_the_file()?,
            _ => time_workload(name, &setups)?,
        }
    }
    Ok(())
}

type Setup = (&'static str, Device, Precision);

fn gpu() -> Option<Device> {
    let gpu = Gpu::new().inspect_err(|error| println!("no GPU figures: {error}")).ok()?;
    let kind = if gpu.is_hardware() { "hardware" } else { "a software driver" };
    println!("GPU path on {}, {kind}", gpu.name());
    Some(Device::Gpu(gpu))
}

struct Timing {
    prepare: f64,
    spectrum: f64,
    host: f64,
    /// On a GPU, for all the spectra together.
    counts: Option<[usize; 2]>,
    /// Under the first conditions.
    values: Vec<f64>,
}

/// `None` if the device lacks the precision.
fn time(work: &Workload, (_, device, precision): &Setup) -> Result<Option<Timing>> {
    if matches!(device, Device::Gpu(gpu) if *precision == Precision::F64 && !gpu.supports_f64()) {
        return Ok(None);
    }
    let mut options = work.options;
    options.precision = *precision;
    let start = Instant::now();
    let model = Model::new(&work.list, &work.grid, &options, device)?;
    let prepare = start.elapsed().as_secs_f64();
    let values = model.evaluate(&work.conditions[0])?;
    let mut all = || match &work.conditions[..] {
        [at] => drop(black_box(model.evaluate(at))),
        all if work.is_batch => {
            drop(black_box(model.compute(all, Quantity::CrossSection, None, go_on)))
        }
        all => all.iter().for_each(|at| drop(black_box(model.evaluate(at)))),
    };
    let counted = || {
        if let Device::Gpu(gpu) = device { Some(gpu.dispatches_and_submissions()) } else { None }
    };
    let (before, _, after) = (counted(), all(), counted());
    let counts = before.zip(after).map(|(before, after)| [0, 1].map(|k| after[k] - before[k]));
    let [first] = best_times(1, [&mut all]);
    let (rounds, count) = (((SECONDS / first) as usize).max(3), work.conditions.len() as f64);
    let before = own_processor_time();
    let [best] = best_times(rounds, [&mut all]);
    let host = (own_processor_time() - before) / (rounds as f64 * count);
    Ok(Some(Timing { prepare, spectrum: best / count, host, counts, values }))
}

fn go_on(_: voigt_gpu::linelist::Progress) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

/// The seconds for which this thread and rayon's have run, which leaves out a software driver's.
/// NaN where there is no `/proc`.
fn own_processor_time() -> f64 {
    let of_this_thread = || {
        // Yielding brings the kernel's account up to date.
        std::thread::yield_now();
        let text = std::fs::read_to_string("/proc/thread-self/schedstat").unwrap_or_default();
        text.split(' ').next().and_then(|word| word.parse().ok()).unwrap_or(f64::NAN) * 1e-9
    };
    of_this_thread() + rayon::broadcast(|_| of_this_thread()).iter().sum::<f64>()
}

/// Gives the relative errors of a spectrum against the direct sum in f64, in increasing order.
fn checker(work: &Workload) -> Result<impl Fn(&[f64]) -> Vec<f64>> {
    let stride = (work.grid.len() / CHECKED_POINTS) | 1;
    let sample = Grid::from_points(work.grid.points().iter().copied().step_by(stride).collect())?;
    let mut direct = work.options;
    direct.method = Method::Direct;
    let (lines, shapes) = work.list.shaped_lines(&work.conditions[0])?;
    let mut sum = Sum::new(&sample, &direct, &Device::Cpu)?;
    sum.add_shaped(&lines, &shapes)?;
    let expected = sum.finish()?;
    Ok(move |values: &[f64]| {
        let pairs = values.iter().step_by(stride).zip(&expected);
        let error = |(value, exact): (&f64, &f64)| {
            if value == exact { 0.0 } else { (value / exact - 1.0).abs() }
        };
        let mut errors: Vec<_> = pairs.map(error).collect();
        errors.sort_by(f64::total_cmp);
        errors
    })
}

fn time_workload(name: &str, setups: &[Setup]) -> Result<()> {
    let work = workload(name)?;
    let errors = checker(&work)?;
    for setup in setups {
        if let Some(Timing { prepare, spectrum, host, counts, values }) = time(&work, setup)? {
            println!(
                "{name:<9}{} {}{:>7.0} ms{:>9.2} ms{:>8.1} ns{:>10.2} ms{:>13.1e}  {}",
                setup.0,
                setup.2,
                prepare * 1e3,
                spectrum * 1e3,
                spectrum * 1e9 / work.list.len() as f64,
                host * 1e3,
                errors(&values).last().unwrap_or(&f64::NAN),
                counts.map_or(String::new(), |[dispatches, submissions]| format!(
                    "{dispatches}, {submissions}"
                )),
            );
        }
    }
    Ok(())
}

/// The race's spectra with their derivatives by temperature and pressure, on the CPU.
fn with_derivatives() -> Result<()> {
    let Workload { list, grid, mut options, conditions, .. } = workload("race")?;
    for precision in [Precision::F32, Precision::F64] {
        options.precision = precision;
        let model = Model::new(&list, &grid, &options, &Device::Cpu)?;
        let with = |parameters: &[Parameter]| {
            drop(black_box(model.derivatives(
                &conditions,
                Quantity::CrossSection,
                None,
                parameters,
                go_on,
            )));
        };
        let both = [Parameter::Temperature, Parameter::Pressure];
        let [alone, with] = best_times(3, [&mut || with(&[]), &mut || with(&both)]);
        println!(
            "race, {precision}: {alone:.2} s, and with two derivatives {with:.2} s: {:.1}×",
            with / alone
        );
    }
    Ok(())
}

fn against_radis(setups: &[Setup]) -> Result<()> {
    let (work, radis) = (workload("million")?, outside::radis(&outside::tiled_list(1_000_000)?)?);
    let errors = checker(&work)?(&radis.spectrum);
    println!(
        "RADIS at {} K, 50 cm⁻¹ wings: {:.3} s warm, {:.1} s and {:.0} MB from the file; error {:.0e} median, {:.0e} worst",
        HOT.temperature,
        radis.warm,
        radis.from_file,
        radis.megabytes,
        errors[errors.len() / 2],
        errors[errors.len() - 1]
    );
    for setup in setups {
        if let Some(timing) = time(&work, setup)? {
            println!(
                "  {} {}: {:.1}× as fast as RADIS, warm",
                setup.0,
                setup.2,
                radis.warm / timing.spectrum
            );
        }
    }
    Ok(())
}

fn from_the_file() -> Result<()> {
    for count in [1_000_000, 10_000_000] {
        let (list, mut best, mut most) = (outside::tiled_list(count)?, f64::INFINITY, 0.0_f64);
        for _ in 0..3 {
            let [seconds, megabytes] = outside::command(&list)?;
            (best, most) = (best.min(seconds), most.max(megabytes));
        }
        println!("voigt spectrum, {count} lines from the file to .npy: {best:.3} s, {most:.0} MB");
    }
    Ok(())
}
