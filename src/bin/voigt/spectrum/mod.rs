//! `voigt spectrum`: arguments, progress, files and plots around [`absorption::compute`].

mod args;
mod destination;
mod plot;
mod table;
mod units;

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Instant;

pub use args::Args;
use destination::Destination;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use plot::{MOST_CURVES, Plot};
use voigt_gpu::absorption::{self, Opened, Quantity, Request, Source, Spectra};
use voigt_gpu::linelist::{self, Conditions, Files};
use voigt_gpu::spectrum::{Device, Method};

use crate::Result;

pub fn run(args: &Args) -> Result {
    let start = Instant::now();
    let files = Files::open(&args.files, &args.read_options())?;
    let inputs = files.paths();
    let destination = |path: Option<&Path>, extensions| -> Result<_> {
        let Some(path) = path else { return Ok(None) };
        let destination = Destination::check(path, &inputs)?;
        Ok(Some((destination.format(extensions)?, destination)))
    };
    let output = destination(args.output.as_deref().filter(|&path| path != "-"), &["csv", "npy"])?;
    let picture = destination(args.plot.as_deref(), &["svg"])?;

    let mut request = args.request(args.precision.unwrap_or_default())?;
    let choice = args.device.for_work(Source::Files(&files), &request);
    let Opened { device, precision, notes, .. } = choice.open_with_notes(args.precision)?;
    notes.iter().for_each(say);
    request.options.precision = precision;
    let spectra = compute(&files, &request, &device, args.quiet)?;
    if spectra.molecules.is_empty() && args.has_grid_units() {
        return Err(
            "your own lines have their own unit: give the range and the step without one".into()
        );
    }
    spectra.notes.iter().filter(|note| note.is_warning || !args.quiet).for_each(say);

    let mut staged = Vec::new();
    if let Some((_, destination)) = &picture {
        let svg = plot_of(&spectra, &request, args).svg()?;
        staged.push(destination.stage(|out| out.write_all(svg.as_bytes()))?);
    }
    if let Some((format, destination)) = &output {
        staged.push(destination.stage(|out| match *format {
            "npy" => table::write_npy(out, &spectra),
            _ => table::write_csv(out, &spectra, &request),
        })?);
    }
    staged.into_iter().try_for_each(|file| file.commit())?;
    if output.is_none() {
        let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        table::write_csv(&mut out, &spectra, &request).and_then(|()| out.flush())?;
    }
    if !args.quiet {
        say(format!(
            "{}, {:.2} s",
            summary(&spectra, &request, &device),
            start.elapsed().as_secs_f64()
        ));
    }
    Ok(())
}

/// Writes a line to standard error, if that is still open.
fn say(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

fn compute(files: &Files, request: &Request, device: &Device, quiet: bool) -> Result<Spectra> {
    const STEPS: u64 = 1000;
    // The bar draws nothing unless standard error is a terminal.
    let bar = if quiet { ProgressBar::hidden() } else { ProgressBar::new(STEPS) }
        .with_style(ProgressStyle::with_template("{msg:9} {wide_bar} {percent:>3}% {elapsed:>4}")?)
        .with_finish(ProgressFinish::AndClear);
    let outcome = absorption::compute(Source::Files(files), request, device, |progress| {
        bar.set_position((progress.fraction * STEPS as f64) as u64);
        bar.set_message(progress.stage.to_string());
        ControlFlow::Continue(())
    });
    outcome.map_err(|error| match &error {
        linelist::Error::MixedMolecules { molecules, .. } => {
            let shares: Vec<_> = molecules.iter().map(|name| format!("{name}=X")).collect();
            let (shares, first) = (shares.join(","), &molecules[0]);
            format!("{error}\n  --mole-fraction {shares}\n  --molecule {first}").into()
        }
        _ => error.into(),
    })
}

fn summary(spectra: &Spectra, request: &Request, device: &Device) -> String {
    let counted = |count: u64, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let mut lines = counted(spectra.lines, "line");
    if !spectra.molecules.is_empty() {
        lines += &format!(" of {} at {}", spectra.molecules.join(" + "), conditions_of(request));
    }
    let device = match device {
        Device::Gpu(gpu) if gpu.is_hardware() => format!("GPU {}", gpu.name()),
        Device::Gpu(gpu) => format!("software GPU driver {}", gpu.name()),
        _ => "CPU".into(),
    };
    let options = request.options;
    format!(
        "{lines}, {}, {device} in {}{}, wings {}{}",
        counted(spectra.grid.len() as u64, "point"),
        options.precision,
        if options.method == Method::Direct { " (direct sum)" } else { "" },
        options.wing,
        if options.remove_pedestal { " without pedestal" } else { "" },
    )
}

fn conditions_of(request: &Request) -> String {
    match &request.conditions[..] {
        [] => describe(&Conditions::default()),
        [only] => describe(only),
        several => format!("{} pairs of T and p", several.len()),
    }
}

fn describe(&Conditions { temperature, pressure, .. }: &Conditions) -> String {
    let atm = format!("{pressure:?}");
    format!("{temperature} K and {} atm", atm.trim_end_matches(".0"))
}

fn plot_of<'a>(spectra: &'a Spectra, request: &Request, args: &Args) -> Plot<'a> {
    let name = |path: &Path| path.file_name().unwrap_or(path.as_os_str()).display().to_string();
    let mut title = args.files.iter().map(|path| name(path)).collect::<Vec<_>>().join(", ");
    let all: Vec<_> = spectra.values.chunks(spectra.grid.len()).collect();
    let shown = all.len().min(MOST_CURVES);
    let curve = |k: usize| {
        let index = k * (all.len() - 1) / (shown - 1).max(1);
        (request.conditions.get(index).map(describe).unwrap_or_default(), all[index])
    };
    let is_molecular = !spectra.molecules.is_empty();
    if is_molecular {
        let part = if shown < all.len() { format!("{shown} of ") } else { String::new() };
        title += &format!(" at {part}{}", conditions_of(request));
    }
    Plot {
        title,
        x_label: if is_molecular { "Wavenumber (cm⁻¹)" } else { "Position" },
        y_label: match request.quantity {
            _ if !is_molecular => "Strength per unit of position",
            Quantity::AbsorptionCoefficient => "Absorption coefficient (cm⁻¹)",
            Quantity::Transmittance => "Transmittance",
            _ => "Cross-section (cm²/molecule)",
        },
        is_logarithmic: args.log,
        points: spectra.grid.points(),
        curves: (0..shown).map(curve).collect(),
    }
}
