//! Uploads a line list to the GPU once, computes its spectrum at several temperatures, checks each
//! against the CPU's in f64, and plots them.
//!
//! ```text
//! cargo run --example spectrum                         the CO fundamental band
//! cargo run --example spectrum -- FILE                 a HITRAN file
//! cargo run --release --example spectrum -- 1000000    that many made-up lines
//! ```

mod carbon_monoxide;
mod plot;

use std::error::Error;
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use voigt_gpu::Gpu;
use voigt_gpu::absorption::Model;
use voigt_gpu::linelist::{Conditions, LineList};
use voigt_gpu::spectrum::{Device, Grid, Method, Options, Precision};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const USAGE: &str = "usage: cargo run --example spectrum [-- FILE | -- LINE_COUNT]";
const PLOT: &str = "spectrum.svg";
const ATM: f64 = 1.0;
const KELVINS: [f64; 3] = [200.0, 296.0, 1000.0];
const POINTS: f64 = 100_000.0;
const CONTRACT: f64 = 1e-5;

/// The example holds its lines in memory. `spectrum::Sum` can stream them.
const MOST_LINES: usize = 20_000_000;
/// The most lines × points that are summed directly.
const MOST_EVALUATIONS: f64 = 1e9;

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run() -> Result<()> {
    let (name, list) = chosen_list()?;
    let grid = grid_around(&list)?;
    let title = format!("{name}, {ATM} atm");
    let evaluations = list.len() as f64 * grid.len() as f64;
    println!("list:         {title}");
    println!("size:         {} lines on {} points, no wing cut", list.len(), grid.len());
    println!("evaluations:  {evaluations:.3e} in a direct sum");
    let device = chosen_device();

    let mut options = Options::default();
    options.precision = Precision::F32;
    let start = Instant::now();
    let model = Model::new(&list, &grid, &options, &device)?;
    println!("prepared:     {:.3} s, once", start.elapsed().as_secs_f64());
    // A first spectrum keeps the compiling of shaders out of the times.
    model.evaluate(&Conditions::new(KELVINS[0], ATM))?;

    options.precision = Precision::F64;
    options.method = if evaluations <= MOST_EVALUATIONS { Method::Direct } else { Method::Fast };
    let reference = Model::new(&list, &grid, &options, &Device::Cpu)?;
    println!("reference:    the {} sum in f64 on the CPU", options.method);

    let mut curves = Vec::new();
    for kelvin in KELVINS {
        let (conditions, start) = (Conditions::new(kelvin, ATM), Instant::now());
        let values = model.evaluate(&conditions)?;
        let seconds = start.elapsed().as_secs_f64();
        let deviation = worst_deviation(&values, &reference.evaluate(&conditions)?);
        println!("{:<14}{seconds:.3} s, worst deviation {deviation:.1e}", format!("{kelvin} K:"));
        if deviation.is_nan() || deviation > CONTRACT {
            return Err(format!("this device misses the promised {CONTRACT:e}").into());
        }
        curves.push((format!("{kelvin} K"), values));
    }
    plot::write(PLOT, &title, grid.points(), &curves)?;
    println!("plot:         {PLOT}");
    Ok(())
}

fn chosen_list() -> Result<(String, LineList)> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let argument = match &arguments[..] {
        [] => {
            let name = "CO fundamental band, computed from molecular constants";
            return Ok((name.into(), LineList::illustration()?));
        }
        [argument] if !argument.as_encoded_bytes().starts_with(b"-") => argument,
        _ => return Err(USAGE.into()),
    };
    match argument.to_string_lossy().parse() {
        Ok(count @ 1..=MOST_LINES) => {
            let name = format!("{count} made-up lines, modelled on the CO band");
            Ok((name, carbon_monoxide::crowd(count)?))
        }
        Ok(_) => Err(format!("give a line count from 1 to {MOST_LINES}").into()),
        Err(_) => {
            let list = LineList::open(argument)?;
            let name = Path::new(argument).file_name().unwrap_or(argument);
            Ok((name.to_string_lossy().into_owned(), list))
        }
    }
}

fn grid_around(list: &LineList) -> Result<Grid> {
    const MARGIN: f64 = 5.0;
    let lines = list.lines(&Conditions::default())?;
    let centres = || lines.iter().map(|line| line.centre);
    let low = centres().reduce(f64::min).ok_or("the list has no lines")? - MARGIN;
    let high = centres().fold(low, f64::max) + MARGIN;
    Ok(Grid::uniform(low, high, (high - low) / POINTS)?)
}

fn chosen_device() -> Device {
    match Gpu::new() {
        Ok(gpu) => {
            let caveat = if gpu.is_hardware() {
                ""
            } else {
                ", a software driver, so times say nothing of a GPU"
            };
            println!("adapter:      {}{caveat}", gpu.name());
            Device::Gpu(gpu)
        }
        Err(error) => {
            println!("adapter:      none, so this runs on the CPU\n              {error}");
            Device::Cpu
        }
    }
}

/// The greatest error over max(value, 10⁻¹² of the peak), or NaN if there is one.
fn worst_deviation(values: &[f64], reference: &[f64]) -> f64 {
    let floor = reference.iter().fold(f64::MIN_POSITIVE, |floor, value| floor.max(1e-12 * value));
    let pairs = values.iter().zip(reference);
    let deviations = pairs.map(|(value, exact)| ((value - exact) / exact.max(floor)).abs());
    deviations.max_by(f64::total_cmp).unwrap_or(0.0)
}
