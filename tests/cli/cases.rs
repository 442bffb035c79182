//! Excerpts of published lists as their owners have them, against separate sums in numpy or HAPI.

use std::path::Path;
use std::process::Command;

use libtest_mimic::Trial;

use crate::column;
use crate::support::{self, test_with};

const AT_R1: &str = "--range 2150.856 2150.857 --step 0.001";

/// Arguments, in which `G` is [`AT_R1`], and the first value to four digits.
const VALUES: [(&str, f64); 6] = [
    ("named-pf-ignored/12C-16O__Li2015.def named-pf-ignored/12C-16O__Li2015.pf G", 8.474e-19),
    (
        "named-states-ignored/12C-16O__Li2015.states named-states-ignored/12C-16O__Li2015.trans G",
        8.474e-19,
    ),
    ("def-no-default-width --broadeners H2=1 G", 7.942e-19),
    ("broad-m1 --broadeners H2=1 G", 3.564e-18),
    ("e2-warning G", 8.474e-19),
    (
        "hitran-h2-he/CO.data --broadeners H2=0.85,He=0.15 --range 2150.854 2150.855 --step 0.001",
        8.581e-19,
    ),
];

/// Arguments, and how a line of the messages starts and what it holds.
const MESSAGES: [(&str, &str, &str); 11] = [
    ("exomol-no-def/23Na-1H__Rivlin.trans", "error", "--default-width"),
    ("exomol-no-def/23Na-1H__Rivlin.trans --default-width 0.07", "note", "23.9976 from the name"),
    ("broad-no-row-matches --broadeners He=1 -q", "warning", "broadens 1 line by the .def default"),
    ("hitran-csv/co.out", "3 lines of CO", ""),
    ("hitran-csv/mats.csv", "3 lines of CO2", ""),
    ("aer-line-file/02_CO2", "note", "1 line-coupling record"),
    ("geisa/geisa_CO.par", "error", "GEISA"),
    ("ggg-molecule-49/hdo.101 -T 220 -p 0.001", "error", "GGG"),
    ("hitran96-zero-self/h2o.par --mole-fraction 1 -p 0.02 -q", "warning", "gamma_self 0"),
    ("ch4-placeholder-energy/ch4.par -T 100 -q", "warning", "3 lines with a placeholder"),
    ("../lines/exomol_co G", "note", "the isotopologue's is 27.9949"),
];

pub fn tests() -> Vec<Trial> {
    vec![
        test_with("cases::values_are_right", support::test_data(), |data| {
            for (arguments, expected) in VALUES {
                let (csv, log) = run(&data, arguments);
                assert!(!log.contains("warning:") && !log.contains("error:"), "{arguments}: {log}");
                assert_eq!(
                    format!("{:.3e}", column(&csv, 1)[0]),
                    format!("{expected:.3e}"),
                    "{arguments}"
                );
            }
        }),
        test_with("cases::messages_name_the_cause", support::test_data(), |data| {
            for (arguments, start, words) in MESSAGES {
                let (_, log) = run(&data, arguments);
                assert!(
                    log.lines().any(|line| line.starts_with(start) && line.contains(words)),
                    "{arguments}: {log}"
                );
            }
        }),
    ]
}

fn run(data: &Path, arguments: &str) -> (String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_voigt"));
    command.current_dir(data.join("cases")).args(["spectrum", "--device", "cpu"]);
    let output =
        command.args(arguments.replace(" G", &format!(" {AT_R1}")).split(' ')).output().unwrap();
    [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap()).into()
}
