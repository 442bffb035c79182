//! Measures four implementations of w(z) over the domain of Wang's paper, prints their worst and
//! mean errors, and draws the counterparts of its Figs. 4–6.
//!
//! `cargo run --release --example accuracy [-- FOLDER]`; the default folder is `target/accuracy`.

mod curves;
mod maps;
mod survey;

use std::path::PathBuf;

use errorfunctions::ComplexErrorFunctions;
use survey::{Errors, Survey};
use voigt_gpu::{Complex32, Complex64, Gpu, paper};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// log₁₀ of the smallest y: the paper's, and one at which Re w stays well within the range of f32.
const FIRST_DECADE_F64: f64 = -100.0;
const FIRST_DECADE_F32: f64 = -25.0;

const COMPONENTS: [&str; 2] = ["Re w", "Im w"];
const FONT: &str = "sans-serif";

struct Subject {
    name: &'static str,
    single_precision: bool,
    /// In the order of `COMPONENTS`.
    errors: [Errors; 2],
}

impl Subject {
    fn first_decade(&self) -> f64 {
        if self.single_precision { FIRST_DECADE_F32 } else { FIRST_DECADE_F64 }
    }
}

fn main() -> Result {
    let folder = std::env::args_os().nth(1).map_or("target/accuracy".into(), PathBuf::from);
    std::fs::create_dir_all(&folder)?;

    eprintln!("Computing the reference values...");
    let survey = Survey::new(FIRST_DECADE_F64, 198, |argument| argument);
    let double = |name, w: fn(Complex64) -> Complex64| Subject {
        name,
        single_precision: false,
        errors: survey.errors_of(w),
    };
    let mut subjects = vec![
        double("the paper as printed, f64", |z| paper::w(z).expect("z is in the paper's domain")),
        double("errorfunctions, f64", |z| z.w()),
        double("voigt-gpu, f64", voigt_gpu::w),
    ];
    match Gpu::new() {
        Ok(gpu) => subjects.push(single_precision_on(&gpu)?),
        Err(error) => eprintln!("Leaving out the GPU: {error}"),
    }
    print_table(&subjects);

    for (name, picture) in [
        ("error-map-real.svg", maps::draw(&subjects, 0)?),
        ("error-map-imaginary.svg", maps::draw(&subjects, 1)?),
        ("worst-error.svg", curves::draw(&subjects)?),
    ] {
        std::fs::write(folder.join(name), picture)?;
        eprintln!("Wrote {}", folder.join(name).display());
    }
    Ok(())
}

fn single_precision_on(gpu: &Gpu) -> Result<Subject> {
    eprintln!("The GPU is {}", gpu.name());
    let survey = Survey::new(FIRST_DECADE_F32, 96, |argument| f64::from(argument as f32));
    let single = |values: &[f64]| values.iter().map(|&value| value as f32).collect::<Vec<_>>();
    let mut w = vec![Complex32::ZERO; survey.x.len()];
    gpu.w_points(&single(&survey.x), &single(&survey.y), &mut w)?;
    let errors = survey.errors(w.iter().map(|w| Complex64::new(w.re.into(), w.im.into())));
    Ok(Subject { name: "voigt-gpu, f32 on the GPU", single_precision: true, errors })
}

fn print_table(subjects: &[Subject]) {
    for (component, title) in COMPONENTS.iter().enumerate() {
        println!(
            "\n| {title:26} | worst   | mean, x < 20 | mean, x > 20 | mean of each y's worst |"
        );
        println!("|---|---|---|---|---|");
        for Subject { name, errors, .. } in subjects {
            let errors = &errors[component];
            let (worst, [core, wing]) = (errors.worst(), errors.means());
            let by_y = errors.rows().map(survey::worst).sum::<f64>() / errors.rows().len() as f64;
            println!(
                "| {name:26} | {worst:<7.1e} | {core:<12.1e} | {wing:<12.1e} | {by_y:<22.1e} |"
            );
        }
    }
}
