//! `voigt spectrum`, run as a user runs it.

mod cases;
#[path = "../linelist/fixtures.rs"]
mod fixtures;
mod output;
#[path = "../support/mod.rs"]
mod support;
mod units;
mod usage;

use std::process::{Command, Output};

use fixtures::{Folder, OWN_LINES, band};

fn main() -> std::process::ExitCode {
    support::run(
        [cases::tests(), units::tests(), output::tests(), usage::tests()]
            .into_iter()
            .flatten()
            .collect(),
    )
}

/// A folder that holds `co.par` and `own.csv`.
fn workplace() -> Folder {
    let folder = Folder::new();
    folder.write("co.par", band(20));
    folder.write("own.csv", OWN_LINES);
    folder
}

/// `voigt spectrum` with these blank-separated arguments, on the CPU unless they say otherwise.
fn command(folder: &Folder, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_voigt"));
    command.current_dir(folder.path()).arg("spectrum").args(arguments.split(' '));
    if !arguments.contains("--device") {
        command.args(["--device", "cpu"]);
    }
    command
}

/// The standard output and the standard error of a run that succeeds.
#[track_caller]
fn succeed(folder: &Folder, arguments: &str) -> (String, String) {
    let Output { status, stdout, stderr } = command(folder, arguments).output().unwrap();
    let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(status.success(), "{arguments}: {stderr}");
    (stdout, stderr)
}

#[track_caller]
fn assert_fails(folder: &Folder, arguments: &str, words: &str) {
    let Output { status, stdout, stderr } = command(folder, arguments).output().unwrap();
    let stderr = String::from_utf8(stderr).unwrap();
    assert!(matches!(status.code(), Some(1 | 2)) && stdout.is_empty(), "{arguments}: {stderr}");
    assert!(stderr.starts_with("error: ") && stderr.contains(words), "{arguments}: {stderr}");
}

/// The numbers below a CSV's header.
fn rows(csv: &str) -> Vec<Vec<f64>> {
    let numbers = |row: &str| row.split(',').map(|cell| cell.parse().unwrap()).collect();
    csv.lines().skip(1).map(numbers).collect()
}

fn column(csv: &str, index: usize) -> Vec<f64> {
    rows(csv).iter().map(|row| row[index]).collect()
}
