//! `voigt pack`: line lists, stored so that they are read quickly.

use std::path::PathBuf;
use std::time::Instant;

use voigt_gpu::linelist;

use crate::Result;
use crate::progress::{meter, say, say_notes};
use crate::reading::Reading;

const ABOUT: &str = "\
The packed list takes the files' place in `voigt spectrum`. It keeps the widths of every gas, so
--broadeners can be chosen then; those given here become its default.

Example:
  voigt pack 1H2-16O/POKAZATEL -o water.voigt";

#[derive(clap::Args)]
#[command(after_help = ABOUT)]
pub struct Args {
    /// Any lists that `voigt spectrum` takes
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The packed list; by custom its name ends in .voigt
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Print only warnings and errors on standard error
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(args: &Args) -> Result {
    let start = Instant::now();
    let summary =
        linelist::pack(&args.files, &args.reading.options(), &args.output, meter(args.quiet))?;
    say_notes(&summary.notes, args.quiet);
    if !args.quiet {
        let (lines, seconds) = (summary.lines, start.elapsed().as_secs_f64());
        let noun = if lines == 1 { "line" } else { "lines" };
        say(format!("{lines} {noun} packed in {}, {seconds:.2} s", args.output.display()));
    }
    Ok(())
}
