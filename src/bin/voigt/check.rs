//! `voigt check`: this machine's GPU against the f64 CPU path.

use std::io::{self, Write};

use voigt_gpu::{Gpu, check};

pub fn run() -> crate::Result {
    let gpu = Gpu::new()?;
    let name = gpu.name();
    let report = check::run(&gpu).map_err(|error| format!("{name} was not checked: {error}"))?;
    let printed = writeln!(io::stdout(), "{report}");
    match report.failures() {
        0 => Ok(printed?),
        count => Err(format!("{name} fails {count} of the checks: use --device cpu").into()),
    }
}
