//! `voigt w`: one value of the Faddeeva function.

use std::io::{self, Write};

use voigt_gpu::Complex64;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  voigt w -1.5 2e-3\n  voigt w 3 1e-4 --digits 100")]
pub struct Args {
    // clap's own test for a negative number does not know `-1e-5`, `-.5` or `-inf`.
    /// The real part of z
    #[arg(allow_hyphen_values = true)]
    x: String,
    /// The imaginary part of z
    #[arg(allow_hyphen_values = true)]
    y: String,
    /// Print N significant digits (1 to 1000) of each part, reading X and Y as exact decimals.
    /// Needs 0 <= Y <= 0.1. Without it, the arguments and the result are f64
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    digits: Option<usize>,
}

pub fn run(args: Args) -> crate::Result {
    if let Some(digits) = args.digits {
        let w = voigt_gpu::w_digits(&args.x, &args.y, digits)?;
        writeln!(io::stdout(), "{} {}", w.re, w.im)?;
    } else {
        let w = voigt_gpu::w(Complex64::new(number("x", &args.x)?, number("y", &args.y)?));
        // The shortest text that reads back as the same f64, with an exponent where that helps.
        writeln!(io::stdout(), "{:?} {:?}", w.re, w.im)?;
    }
    Ok(())
}

fn number(name: &str, text: &str) -> Result<f64, String> {
    let refusal = |_| format!("{name} must be a number, such as -1.5 or 2e-30, but it is {text:?}");
    text.trim().parse().map_err(refusal)
}
