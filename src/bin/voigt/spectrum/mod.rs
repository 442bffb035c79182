//! `voigt spectrum`: arguments, progress, files and plots around [`absorption::compute`].

mod args;
mod destination;
mod path;
mod plot;
mod table;
mod typed;

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::time::Instant;

pub use args::Args;
use destination::Destination;
use plot::{MOST_CURVES, Plot};
use voigt_gpu::absorption::{self, Opened, Quantity, Request, Source, Spectra};
use voigt_gpu::linelist::{self, Conditions, Files, Note, Summary};
use voigt_gpu::spectrum::{Device, Grid, Method};
use voigt_gpu::table::{Columns, Output, Sampling, Table};
use voigt_gpu::units::Position;

use crate::Result;
use crate::progress::{meter, say, say_notes};

pub fn run(args: &Args) -> Result {
    let start = Instant::now();
    let summary = compute_and_write(args).map_err(|error| match error.downcast_ref() {
        Some(linelist::Error::MixedMolecules { molecules, .. }) => {
            let shares: Vec<_> = molecules.iter().map(|name| format!("{name}=X")).collect();
            let (shares, first) = (shares.join(","), &molecules[0]);
            format!("{error}\n  --mole-fraction {shares}\n  --molecule {first}").into()
        }
        _ => error,
    })?;
    if !args.quiet {
        say(format!("{summary}, {:.2} s", start.elapsed().as_secs_f64()));
    }
    Ok(())
}

/// Returns a line that says what was done.
fn compute_and_write(args: &Args) -> Result<String> {
    let files = Files::open(&args.files, &args.reading.options())?;
    let mut inputs = files.paths();
    inputs.extend(args.table.grid.as_deref());
    inputs.extend(args.table.slit_file.as_deref().into_iter().chain(args.path.inputs()));
    let destination = |path: Option<&Path>, extensions| -> Result<_> {
        let Some(path) = path else { return Ok(None) };
        let destination = Destination::check(path, &inputs)?;
        Ok(Some((destination.format(extensions)?, destination)))
    };
    let name = args.output.as_deref().filter(|&path| path != "-");
    let output = destination(name, &["csv", "npy", "h5", "hdf5"])?;
    let picture = destination(args.plot.as_deref(), &["svg"])?;
    let (sampling, is_hdf5) = (args.table.sampling()?, matches!(output, Some(("h5" | "hdf5", _))));
    if picture.is_some() && (is_hdf5 || sampling.depth() > 1) {
        return Err("an HDF5 table, or k-coefficients, cannot be plotted".into());
    }

    let mut request = args.request(&files, args.precision.unwrap_or_default())?;
    let choice = args.device.for_sampled_work(Source::Files(&files), &request, &sampling);
    let Opened { device, precision, notes, .. } = choice.open_with_notes(args.precision)?;
    notes.iter().for_each(say);
    request.options.precision = precision;
    let folder = output.as_ref().and_then(|(_, to)| to.folder());
    let goes_to_file = is_hdf5 || (folder.is_some() && picture.is_none());
    let (is_table, loaded) = match is_hdf5 || sampling != Sampling::Points {
        true => (true, None),
        false => table::is_large(&files, &request, goes_to_file, args.quiet)?,
    };
    let source = loaded.as_ref().map_or(Source::Files(&files), Source::List);
    let spectra = if is_table {
        let scratch = folder.map_or_else(std::env::temp_dir, Into::into);
        let table = Table::new(source, &request, &sampling, &device, &scratch, meter(args.quiet))?;
        if let Some(name) = name.filter(|_| goes_to_file) {
            let file = Output::open(&table, name, meter(args.quiet))?;
            let Summary { lines, molecules, notes, .. } = file.summary().clone();
            announce(&molecules, &notes, &sampling, args)?;
            file.finish(&table, meter(args.quiet))?;
            return Ok(summary(
                (lines, &molecules),
                (table.points(), &sampling),
                &request,
                &device,
            ));
        }
        table.compute(meter(args.quiet))?
    } else {
        absorption::compute(source, &request, &device, meter(args.quiet))?
    };
    announce(&spectra.molecules, &spectra.notes, &sampling, args)?;

    let (mut staged, columns) = (Vec::new(), Columns::new(&request, &sampling));
    if let Some((_, destination)) = &picture {
        let svg = plot_of(&spectra, &request, args).svg()?;
        staged.push(destination.stage(|out| out.write_all(svg.as_bytes()))?);
    }
    if let Some((format, destination)) = &output {
        staged.push(destination.stage(|out| match *format {
            "npy" => columns.write_npy(out, &spectra),
            _ => columns.write_csv(out, &spectra),
        })?);
    }
    staged.into_iter().try_for_each(|file| file.commit())?;
    let wants_only_the_plot =
        picture.is_some() && args.output.is_none() && io::stdout().is_terminal();
    if output.is_none() && !wants_only_the_plot {
        let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        columns.write_csv(&mut out, &spectra).and_then(|()| out.flush())?;
    }
    Ok(summary((spectra.lines, &spectra.molecules), (&spectra.grid, &sampling), &request, &device))
}

/// Tells the notes, unless the lines turn out not to suit the arguments.
fn announce(molecules: &[String], notes: &[Note], sampling: &Sampling, args: &Args) -> Result {
    if molecules.is_empty() {
        args.positions().try_for_each(Position::check_for_own_lines)?;
        if matches!(sampling, Sampling::Measured(slit) if slit.is_in_nanometres()) {
            return Err("your own lines have their own unit: give the slit without one".into());
        }
    }
    say_notes(notes, args.quiet);
    Ok(())
}

fn summary(
    (lines, molecules): (u64, &[String]),
    (grid, sampling): (&Grid, &Sampling),
    request: &Request,
    device: &Device,
) -> String {
    let counted = |count: u64, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let mut lines = counted(lines, "line");
    if !molecules.is_empty() {
        lines += &format!(" of {} at {}", molecules.join(" + "), conditions_of(request, describe));
    }
    let device = match device {
        Device::Gpu(gpu) if gpu.is_hardware() => format!("GPU {}", gpu.name()),
        Device::Gpu(gpu) => format!("software GPU driver {}", gpu.name()),
        _ => "CPU".into(),
    };
    let options = request.options;
    format!(
        "{lines}, {}, {device} in {}{}, wings {}{}",
        match sampling {
            Sampling::Points => counted(grid.len() as u64, "point"),
            _ => format!("{} ({sampling})", counted(grid.len() as u64, "point")),
        },
        options.precision,
        if options.method == Method::Direct { " (direct sum)" } else { "" },
        options.wing,
        if options.remove_pedestal { " without pedestal" } else { "" },
    )
}

fn conditions_of(request: &Request, describe: impl Fn(&Conditions) -> String) -> String {
    match request.layers.as_ref().map_or(&request.conditions[..], |layers| &layers.conditions) {
        [] => describe(&Conditions::default()),
        [only] => describe(only),
        several if request.layers.is_some() => format!("the T and p of {} layers", several.len()),
        several => format!("{} pairs of T and p", several.len()),
    }
}

fn describe(&Conditions { temperature, pressure, .. }: &Conditions) -> String {
    // A conversion of units leaves seventeen digits.
    let short = |value: f64| {
        let rounded = format!("{value:.6e}").parse().unwrap_or(value);
        format!("{rounded:?}").trim_end_matches(".0").to_owned()
    };
    format!("{} K and {} atm", short(temperature), short(pressure))
}

fn plot_of<'a>(spectra: &'a Spectra, request: &Request, args: &Args) -> Plot<'a> {
    let name = |path: &Path| path.file_name().unwrap_or(path.as_os_str()).display().to_string();
    let mut title = args.files.iter().map(|path| name(path)).collect::<Vec<_>>().join(", ");
    let all: Vec<_> = spectra.values.chunks(spectra.grid.len()).collect();
    let shown = all.len().min(MOST_CURVES);
    let as_typed = |conditions: &Conditions| args.as_typed(conditions);
    let curve = |k: usize| {
        let index = k * (all.len() - 1) / (shown - 1).max(1);
        (request.conditions.get(index).map(as_typed).unwrap_or_default(), all[index])
    };
    let is_molecular = !spectra.molecules.is_empty();
    if is_molecular {
        let part = if shown < all.len() { format!("{shown} of ") } else { String::new() };
        title += &format!(" at {part}{}", conditions_of(request, as_typed));
    }
    // A range that starts at zero has no end in wavelength.
    let ends = [spectra.grid.points()[0], spectra.grid.points()[spectra.grid.len() - 1]];
    let unit =
        args.range_start().filter(|unit| ends.iter().all(|&x| unit.in_its_unit(x).is_finite()));
    Plot {
        title,
        unit,
        x_label: match unit {
            _ if !is_molecular => "Position".into(),
            Some(unit) => unit.axis_name(),
            None => "Wavenumber (cm⁻¹)".into(),
        },
        y_label: match request.quantity {
            _ if !is_molecular => "Strength per unit of position",
            Quantity::AbsorptionCoefficient => "Absorption coefficient (cm⁻¹)",
            Quantity::Transmittance => "Transmittance",
            Quantity::OpticalDepth => "Optical depth",
            Quantity::Radiance => "Radiance (W/(m² sr cm⁻¹))",
            _ => "Cross-section (cm²/molecule)",
        },
        is_logarithmic: args.log,
        points: spectra.grid.points(),
        curves: (0..shown).map(curve).collect(),
    }
}
