//! Arguments, messages and results.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use libtest_mimic::Trial;
use voigt_gpu::voigt_profile;

use crate::fixtures::{CO, Folder, Record, band, gzip};
use crate::support::contract::{Precision, assert_worst};
use crate::support::{self, test, test_with};
use crate::{assert_fails, column, command, succeed, workplace};

pub fn tests() -> Vec<Trial> {
    let with_gpu = support::gpu().and_then(|_| support::python());
    vec![
        test("usage::help_has_units_and_an_example", help_has_units_and_an_example),
        test("usage::own_lines_are_summed_as_asked", own_lines_are_summed_as_asked),
        test("usage::choices_and_a_summary_are_printed", choices_and_a_summary_are_printed),
        test("usage::a_table_has_a_column_for_each_pair", a_table_has_a_column_for_each_pair),
        test("usage::options_reach_the_library", options_reach_the_library),
        test("usage::a_sample_replaces_no_other_list", a_sample_replaces_no_other_list),
        test("usage::mistakes_are_refused", mistakes_are_refused),
        test_with("usage::a_pipe_is_read", unix(), |()| a_pipe_is_read()),
        test_with("usage::direct_sum_agrees_on_the_cpu", support::python(), |python| {
            direct_sum_agrees(python, "cpu", f64::SPECTRUM_TOLERANCE);
        }),
        test_with("usage::direct_sum_agrees_on_the_gpu", with_gpu, |python| {
            direct_sum_agrees(python, "gpu", f32::SPECTRUM_TOLERANCE);
        }),
    ]
}

pub fn unix() -> support::Need<()> {
    if cfg!(unix) { Ok(()) } else { Err("this is not Unix".into()) }
}

fn help_has_units_and_an_example() {
    let (help, _) = succeed(&Folder::new(), "--help");
    for words in ["in cm-1", "in K", "in atm", "cm2/molecule", "voigt spectrum co.par --range"] {
        assert!(help.contains(words), "{words}");
    }
}

fn own_lines_are_summed_as_asked() {
    let folder = workplace();
    let uncut = |x: f64| 25.0 * voigt_profile(x + 82.25, 0.0, 8.5);
    let far = |x: f64| 10.0 * voigt_profile(x - 1350.5, 5.5, 20.25);
    let cases: [(&str, &dyn Fn(f64) -> f64); 3] = [
        ("--method direct", &|x| uncut(x) + far(x)),
        ("--wing 25", &|x| if (x + 82.25).abs() < 25.0 { uncut(x) } else { 0.0 }),
        ("--wing 25 --remove-pedestal", &|x| (uncut(x) - uncut(-57.25)).max(0.0)),
    ];
    for (options, expected) in cases {
        let (csv, _) = succeed(&folder, &format!("own.csv --range -1.2e+2 -40 --step 4 {options}"));
        assert!(csv.starts_with("wavenumber,cross_section\n-120.0,"), "{csv}");
        let points = column(&csv, 0).into_iter().zip(column(&csv, 1));
        assert_eq!(points.len(), 21);
        let error = |(x, found): (f64, f64)| ((found - expected(x)).abs() / uncut(x), x);
        assert_worst(options, f64::SPECTRUM_TOLERANCE, points.map(error));
    }
}

fn choices_and_a_summary_are_printed() {
    let folder = workplace();
    let (csv, log) = succeed(&folder, "co.par -T 500 --wing 50hw --precision f32");
    let [choice, summary] = log.lines().collect::<Vec<_>>()[..] else { panic!("{log}") };
    let grid = column(&csv, 0);
    assert!(choice.starts_with(&format!("note: chose the range {:?} to ", grid[0])), "{choice}");
    let start =
        format!("20 lines of CO at 500 K and 1 atm, {} points, CPU in f32, wings 50hw", grid.len());
    assert!(summary.starts_with(&start) && summary.ends_with(" s"), "{summary}");

    let (_, log) = succeed(&folder, "co.par -T 25C -p 100hPa");
    assert!(log.contains("at 298.15 K and 0.09869233 atm,"), "{log}");

    assert_eq!(succeed(&folder, "co.par --quiet").1, "");
    let (_, log) = succeed(&folder, "co.par --quiet --step 1");
    assert!(log.starts_with("warning: the step 1.0 is too coarse"), "{log}");
}

fn a_table_has_a_column_for_each_pair() {
    let folder = workplace();
    let csv = |options: &str| {
        succeed(&folder, &format!("co.par --range 2000 2400 --step 10 {options}")).0
    };
    let table = csv("--temperature 200,900 --pressure 0.1 --pressure 2");
    assert!(table.starts_with("wavenumber,cross_section_200K_0.1atm,cross_section_200K_2atm,"));
    for (index, options) in
        ["-T 200 -p 0.1", "-T 200 -p 2", "-T 900 -p 0.1", "-T 900 -p 2"].iter().enumerate()
    {
        assert_eq!(column(&table, index + 1), column(&csv(options), 1), "{options}");
    }
    assert_eq!(column(&csv("-T 200,900 -p 0.1,2 --paired"), 2), column(&table, 4));
}

fn options_reach_the_library() {
    let folder = Folder::with_dataset();
    folder.write("air.par", CO.text() + &Record { species: "11", ..CO }.text());
    folder.write("q.txt", "100 1\n1000 10\n");
    assert_fails(&folder, "air.par", "--mole-fraction CO=X,H2O=X");
    let (csv, log) = succeed(
        &folder,
        "air.par --mole-fraction CO=1e-4,H2O=0.01 --quantity transmittance --path-length 2",
    );
    assert!(csv.starts_with("wavenumber,transmittance\n") && log.contains("2 lines of CO + H2O"));
    let (_, log) = succeed(&folder, "air.par --molecule H2O --partition H2O:1=q.txt");
    assert!(log.contains("1 line of H2O") && log.contains("H2O:1: Q(T) from q.txt"), "{log}");
    let (_, log) = succeed(&folder, ". --broadeners H2=0.85,He=0.15");
    assert!(log.contains("He (0.15) broadens by 1X-2Y__He.broad"), "{log}");
}

fn a_sample_replaces_no_other_list() {
    let folder = workplace();
    let sample = |name: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_voigt"));
        let output = command.current_dir(folder.path()).args(["sample", name]).output().unwrap();
        (output.status.success(), String::from_utf8(output.stderr).unwrap(), output.stdout)
    };
    for _ in 0..2 {
        let (is_made, log, _) = sample("new.par");
        assert!(is_made && log.contains("an illustration"), "{log}");
    }
    assert!(sample("-").2 == std::fs::read(folder.path().join("new.par")).unwrap());
    assert!(succeed(&folder, "new.par").1.contains("120 lines of CO"));
    let (is_made, log, _) = sample("co.par");
    assert!(!is_made && log.contains("cannot write co.par") && log.contains("exists"), "{log}");
    assert_eq!(std::fs::read_to_string(folder.path().join("co.par")).unwrap(), band(20));
}

fn mistakes_are_refused() {
    let folder = workplace();
    folder.write("cut.par", &band(3)[..350]);
    for (arguments, words) in [
        ("absent.par", "absent.par: "),
        ("cut.par", "cut.par, line 3: the record stops in column 28"),
        ("co.par --range 2300 2000", "reversed"),
        ("co.par --range 0 inf", "not finite"),
        ("co.par --range 0 1e6 --step 1e-9", "the limit is 100000000"),
        ("co.par --step -1", "positive"),
        ("co.par -T 10000", "1 to 9000 K"),
        ("co.par -T -5", "above 0 K"),
        ("co.par -p nan", "finite"),
        ("co.par --self-fraction 2", "between 0 and 1"),
        ("co.par -T 200,300 -p 1 --paired", "as many pressures"),
        ("co.par --wing wide", "`50hw`"),
        ("co.par --broadeners H2", "for ExoMol"),
        ("co.par --device tpu", "auto, gpu or cpu"),
    ] {
        assert_fails(&folder, arguments, words);
    }
}

/// With no grid given, which takes two passes over lines that come only once.
fn a_pipe_is_read() {
    let folder = workplace();
    let mut piped = command(&folder, "/dev/stdin --quiet");
    let mut child = piped.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(&gzip(band(20))).unwrap();
    assert!(child.wait_with_output().unwrap().stdout == succeed(&folder, "co.par").0.as_bytes());
}

fn direct_sum_agrees(python: PathBuf, device: &str, tolerance: f64) {
    let folder = Folder::new();
    let real = |data: PathBuf| std::fs::read(data.join("lines/co_2000_2300.par")).unwrap();
    let list = folder.write("co.par", support::test_data().map_or(band(500).into_bytes(), real));
    let oracle = Command::new(python)
        .args(["-B", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/linelist/oracle.py")])
        .arg(list)
        .args(["1000,0.1,0.2,none", "--grid", "2100", "2130", "3001"])
        .output();
    let rows = String::from_utf8(oracle.unwrap().stdout).unwrap();
    let expected = rows.lines().nth(1).unwrap().split(' ').map(|word| word.parse().unwrap());
    let expected: Vec<f64> = expected.collect();
    let options =
        "--range 2100 2130 --step 0.01 --temperature 1000 --pressure 0.1 --self-fraction 0.2";
    let found = column(&succeed(&folder, &format!("co.par {options} --device {device}")).0, 1);
    assert_eq!(found.len(), expected.len());
    let errors = found.iter().zip(expected).map(|(found, expected)| (found / expected - 1.0).abs());
    assert_worst(device, tolerance, errors.zip(0..));
}
