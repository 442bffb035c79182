//! Arguments with units, and the options for choosing and completing a list.

use libtest_mimic::Trial;

use crate::fixtures::{DATASET, Folder};
use crate::support::test;
use crate::{assert_fails, rows, succeed, workplace};

pub fn tests() -> Vec<Trial> {
    vec![
        test(
            "units::a_unit_gives_what_its_bare_number_does",
            a_unit_gives_what_its_bare_number_does,
        ),
        test("units::a_unit_that_does_not_fit_is_refused", a_unit_that_does_not_fit_is_refused),
        test("units::the_options_that_errors_name_exist", the_options_that_errors_name_exist),
    ]
}

fn a_unit_gives_what_its_bare_number_does() {
    let folder = workplace();
    let numbers = |options: &str| {
        let step = if options.contains("--step") { "" } else { " --step 7" };
        let range = if options.contains("--range") { "" } else { " --range 2000 2400" };
        rows(&succeed(&folder, &format!("co.par {options}{range}{step}")).0).concat()
    };
    let cell = "--quantity transmittance --mole-fraction 0.1 --path-length";
    for (with_unit, bare) in [
        (
            "-p 1.01325bar,1013.25hPa,760Torr,101325pa,0.101325MPa,1e3mTorr",
            "-p 1,1,1,1,1,0.001315789473684",
        ),
        ("-T 300K,-20C", "-T 300,253.15"),
        ("--range 4um 5000nm", "--range 2000 2500"),
        ("--range 5µm 4μm", "--range 2000 2500"),
        ("--range 59.9584916THz 2400cm-1 --step 209.8547206GHz", "--range 2000 2400 --step 7"),
        ("--slit gaussian:0.5cm-1", "--slit gaussian:0.5"),
        ("--slit triangular:59.9584916GHz", "--slit triangular:2"),
        (&format!("{cell} 2m"), &format!("{cell} 200")),
    ] {
        let (found, expected) = (numbers(with_unit), numbers(bare));
        assert_eq!(found.len(), expected.len(), "{with_unit}");
        assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= 1e-8 * b), "{with_unit}");
    }
}

fn a_unit_that_does_not_fit_is_refused() {
    let folder = workplace();
    for (arguments, words) in [
        ("co.par -p 300K", "atm, bar"),
        ("co.par -p 1mPa", "atm, bar"),
        ("co.par -T 1bar", "K or C"),
        ("co.par --range 4.3 5um", "both ends"),
        ("co.par --step 1nm", "cannot be a wavelength"),
        ("co.par --slit gaussian:-0.2nm", "must be positive"),
        ("own.csv --slit gaussian:15GHz", "their own unit"),
        ("own.csv --range 500nm 600nm", "their own unit"),
    ] {
        assert_fails(&folder, arguments, words);
    }
}

fn the_options_that_errors_name_exist() {
    let folder = Folder::new();
    folder.write("toy.states", DATASET[1].1);
    folder.write("toy.trans", DATASET[2].1);
    assert_fails(&folder, "toy.trans", "--mass");
    assert_fails(&folder, "toy.trans --mass 30", "--default-width");
    let (_, log) = succeed(&folder, "toy.trans --mass 30 --default-width 0.06,0.4 --abundance 0.5");
    for words in ["mass 30.0000 as given", "(0.06 cm-1/bar, exponent 0.4)", "the abundance is 0.5"]
    {
        assert!(log.contains(words), "{log}");
    }
}
