//! What the benchmark runs in other processes: the list generator, RADIS and the `voigt` command.

use std::error::Error;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

pub type Result<T> = std::result::Result<T, Box<dyn Error>>;

const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");
const SCRIPTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/spectrum");
const RADIS: &str = "radis==0.17.1";

/// The folder of published data.
pub fn data() -> Result<PathBuf> {
    let folder = std::env::var_os("VOIGT_TEST_DATA").map(PathBuf::from);
    Ok(folder.ok_or("set VOIGT_TEST_DATA to the folder that holds lines/ and tools/")?)
}

/// A `.par` file of real CO₂ records at `count` random positions from 2000 to 2400 cm⁻¹. It is kept
/// for the next run.
pub fn tiled_list(count: usize) -> Result<PathBuf> {
    let path = Path::new(SCRATCH).join(format!("tiled_{count}.par"));
    if !path.exists() {
        let data = data()?;
        eprintln!("writing {}", path.display());
        let partial = path.with_extension("partial");
        run(Command::new("python3")
            .args([data.join("tools/tile_lines.py"), data.join("lines/co2_6000_6400.data")])
            .args([&count.to_string(), "2000", "2400"])
            .stdout(File::create(&partial)?))?;
        fs::rename(partial, &path)?;
    }
    Ok(path)
}

/// RADIS on one list.
pub struct Radis {
    pub from_file: f64,
    pub warm: f64,
    pub megabytes: f64,
    pub spectrum: Vec<f64>,
}

pub fn radis(list: &Path) -> Result<Radis> {
    let output = Path::new(SCRATCH).join("radis.f64");
    let [from_file, warm, _, megabytes] = numbers(
        measured(&radis_python()?)
            .args([&Path::new(SCRIPTS).join("time_radis.py"), list, &output])
            // RADIS writes its settings to the home folder.
            .env("HOME", SCRATCH),
    )?;
    let spectrum =
        fs::read(output)?.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect();
    Ok(Radis { from_file, warm, megabytes, spectrum })
}

/// `VOIGT_RADIS_PYTHON`, or else an environment of our own, made on first use.
fn radis_python() -> Result<PathBuf> {
    if let Some(python) = std::env::var_os("VOIGT_RADIS_PYTHON") {
        return Ok(python.into());
    }
    let environment = Path::new(SCRATCH).join("radis");
    let (python, installed) = (environment.join("bin/python"), environment.join(RADIS));
    if !installed.exists() {
        eprintln!("installing {RADIS} in {}", environment.display());
        run(Command::new("python3").args(["-m", "venv"]).arg(&environment))?;
        run(Command::new(&python).args(["-m", "pip", "install", RADIS]))?;
        File::create(installed)?;
    }
    Ok(python)
}

/// The seconds and the peak megabytes of `voigt spectrum` from `list` to an `.npy` file.
pub fn command(list: &Path) -> Result<[f64; 2]> {
    let options =
        "--range 2000 2400 --step 0.002 --temperature 1000 --pressure 0.1 --device cpu -o";
    numbers(
        measured(Path::new(env!("CARGO_BIN_EXE_voigt")))
            .arg("spectrum")
            .arg(list)
            .args(options.split(' '))
            .arg(Path::new(SCRATCH).join("spectrum.npy")),
    )
}

/// A command that prints what `program` does, and then its seconds and peak megabytes.
fn measured(program: &Path) -> Command {
    let mut command = Command::new("python3");
    command.arg(Path::new(SCRIPTS).join("time_command.py")).arg(program);
    command
}

fn numbers<const N: usize>(command: &mut Command) -> Result<[f64; N]> {
    let text = run(command)?;
    let numbers: Vec<f64> = text.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    numbers.try_into().map_err(|_| format!("{command:?} printed {text:?}").into())
}

fn run(command: &mut Command) -> Result<String> {
    let output = command.output()?;
    if !output.status.success() {
        return Err(format!("{command:?}: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}
