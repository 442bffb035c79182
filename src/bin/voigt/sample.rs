//! `voigt sample`: a small line list, for trying the other commands.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;

use voigt_gpu::linelist::LineList;

use crate::Result;
use crate::progress::say;

const ABOUT: &str = "\
The list is the fundamental band of CO near 4.7 um, as HITRAN records. It is an illustration, not
data: it is computed from the molecule's constants, and every line has the same width.

Example:
  voigt sample co.par
  voigt spectrum co.par -T 1000 -p 0.1 --plot co.svg";

#[derive(clap::Args)]
#[command(after_help = ABOUT)]
pub struct Args {
    /// The file to make; another list of that name is never replaced [default: standard output]
    #[arg(value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(args: Args) -> Result {
    let records = LineList::illustration_records();
    match args.output.filter(|path| path != "-") {
        None => io::stdout().write_all(records.as_bytes())?,
        Some(path) => {
            let is_there = fs::metadata(&path).is_ok_and(|file| file.len() == records.len() as u64)
                && fs::read(&path).is_ok_and(|bytes| bytes == records.as_bytes());
            if !is_there {
                File::create_new(&path)
                    .and_then(|mut file| file.write_all(records.as_bytes()))
                    .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
            }
        }
    }
    let count = records.lines().count();
    say(format!("{count} lines of CO, computed from its constants: an illustration, not data"));
    Ok(())
}
