//! The `voigt` command. Results go to standard output; progress, notes and errors to standard error.

mod check;
mod devices;
mod pack;
mod progress;
mod reading;
mod sample;
mod shaders;
mod spectrum;
mod w;

use std::error::Error;
use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// What a subcommand returns. Its error is printed as it stands, so it must name the cause.
type Result<T = ()> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

/// Voigt line profiles and absorption cross-sections, on GPUs and SIMD CPUs.
#[derive(Parser)]
#[command(name = "voigt", version, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Compute a cross-section from HITRAN, HITEMP or ExoMol files, or sum lines of your own
    Spectrum(Box<spectrum::Args>),
    /// Write a small CO line list, as an illustration to try the other commands on
    Sample(sample::Args),
    /// Store line lists in one sorted file, which is read far faster and only in part
    Pack(Box<pack::Args>),
    /// Print the real and the imaginary part of the Faddeeva function w(X + iY)
    W(w::Args),
    /// List the GPUs and software drivers of this machine
    Devices,
    /// Measure this machine's GPU against the f64 reference, and fail if it is not accurate
    Check,
    /// Write the WGSL library, and every complete shader module, into a folder
    Shaders(shaders::Args),
}

fn run(command: Command) -> Result {
    match command {
        Command::Spectrum(args) => spectrum::run(&args),
        Command::Sample(args) => sample::run(args),
        Command::Pack(args) => pack::run(&args),
        Command::W(args) => w::run(args),
        Command::Devices => devices::run(),
        Command::Check => check::run(),
        Command::Shaders(args) => shaders::run(args),
    }
}

/// Without a desktop, Mesa's search for Wayland prints a line that looks like an error of ours.
#[expect(unsafe_code, reason = "the environment is the only way to reach the driver")]
fn hush_the_search_for_a_desktop() {
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // SAFETY: `main` calls this first, so there is no other thread to read the environment.
        unsafe { std::env::set_var("XDG_RUNTIME_DIR", "/nonexistent") };
    }
}

/// The program.
pub fn main() -> ExitCode {
    hush_the_search_for_a_desktop();
    execute(std::env::args_os().collect()).into()
}

/// Runs a command line and returns the exit status. The Python package's `voigt` enters here.
pub fn execute(arguments: Vec<OsString>) -> u8 {
    match run(Cli::parse_from(arguments).command).and_then(|()| Ok(io::stdout().flush()?)) {
        Ok(()) => 0,
        Err(error) if is_closed_pipe(&*error) => 0,
        Err(error) => {
            // `eprintln!` would panic if standard error were closed too.
            let _ = writeln!(io::stderr(), "error: {error}");
            1
        }
    }
}

/// Whether the reader of our output has gone, as in `voigt ... | head`.
fn is_closed_pipe(error: &(dyn Error + 'static)) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|e| e.kind() == io::ErrorKind::BrokenPipe)
}
