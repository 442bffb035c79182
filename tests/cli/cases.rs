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

/// The same to five digits, with any warning. `@X` is a grid of the one point X, and `CO` is HITRAN's.
const AT_ONE_POINT: [(&str, f64, &str); 21] = [
    ("shift-columns-unused/CO2.data --mole-fraction 1 @6360.03", 3.8084e-23, ""),
    ("shift-columns-unused/CO2.data -T 220 @6360.03", 4.6103e-23, ""),
    ("shift-columns-unused/CO2.data --mole-fraction 0.5 -T 220 @6360.03", 4.3435e-23, ""),
    ("lifetime-width -T 1000 -p 0.001 @23200.532", 3.6586e-16, "--lifetime-widths"),
    ("lifetime-width --lifetime-widths -T 1000 -p 0.001 @23200.532", 4.609e-18, ""),
    ("lifetime-width-json --lifetime-widths -T 1000 -p 0.001 @23200.532", 4.609e-18, ""),
    ("m1-with-k --broadeners H2=1 @40.523", 2.7592e-19, "left out the rows of \"m1\""),
    ("a1-no-def --broadeners H2=1 @55.702", 1.6014e-18, ""),
    ("broad-named-in-def --broadeners H2=1 @55.234", 1.5625e-18, ""),
    ("def-none-width --default-width 0.07 @1.1", 1.1875e-22, ""),
    ("broad-code-suffix --broadeners H2=1 @55.702", 1.6014e-18, ""),
    ("broad-code-suffix --broadeners He=1 @55.702", 6.4971e-18, ""),
    ("exoatom-nan-j --default-width 0.07 -T 3000 @82259.158", 1.0635e-13, ""),
    ("exoatom-adef --default-width 0.07 -T 3000 @14904", 1.5754e-12, ""),
    ("exoatom-adef/Li__NIST.adef.json --default-width 0.07 -T 3000 @14904", 1.5754e-12, ""),
    ("def-json-nan @2150.856", 8.4739e-19, ""),
    ("broad-beyond-last-j --broadeners He=1 -T 1000 @2318.087", 3.8557e-23, "its last row"),
    ("CO --slit gaussian:15GHz @2150.856", 2.7141e-19, ""),
    ("CO --grid grid-wavelength/um.csv", 1.9654e-19, "coarse"),
    ("CO --grid grid-one-row/commas.csv", 5.2563e-19, ""),
    ("CO --grid grid-repeat/grid.txt", 5.2563e-19, "repeated point"),
];

/// Arguments, and how a line of the messages starts and what it holds.
const MESSAGES: [(&str, &str, &str); 13] = [
    ("islat/data_Hitran_2020_HD.par", "error", "iSLAT"),
    ("CO --molecule CO:2 --partition pf-thousands/q.txt -T 1500 G", "error", "thousands"),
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
        test_with("cases::values_at_one_point_are_right", support::test_data(), |data| {
            for (arguments, expected, warning) in AT_ONE_POINT {
                let (csv, log) = run(&data, arguments);
                let is_told =
                    log.lines().any(|line| line.starts_with("warning") && line.contains(warning));
                assert_eq!(is_told, !warning.is_empty(), "{arguments}: {log}");
                let found = column(&csv, 1)[0];
                assert!((found / expected - 1.0).abs() < 1e-4, "{arguments}: {found:e}");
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
    let spelled = |word: &str| match word.strip_prefix('@') {
        Some(point) => format!("--range {point} {point} --step 0.001"),
        None if word == "G" => AT_R1.into(),
        None if word == "CO" => "../lines/co_2000_2300.par".into(),
        None => word.into(),
    };
    let arguments = Vec::from_iter(arguments.split(' ').map(spelled)).join(" ");
    let output = command.args(arguments.split(' ')).output().unwrap();
    [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap()).into()
}
