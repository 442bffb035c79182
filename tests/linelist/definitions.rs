//! What ExoMol's and ExoAtom's definitions say of lifetimes, quantum numbers and files.

use approx::assert_relative_eq;
use libtest_mimic::Trial;
use voigt_gpu::absorption::Model;
use voigt_gpu::linelist::{Conditions, LineList, ReadOptions, Result};
use voigt_gpu::spectrum::{Device, Grid, Method, Options, sum};

use crate::copies::{bare, in_hydrogen, widths, with_width};
use crate::fixtures::{DATASET, DETAILED, Folder, band};
use crate::{assert_noted, assert_refused, lines_at, load, warnings};

pub fn tests() -> Vec<Trial> {
    tests![
        lifetimes_add_a_width_that_pressure_does_not_change,
        lifetimes_that_would_show_get_a_warning,
        a_model_of_crowded_short_lived_lines_is_their_direct_sum,
        rows_are_chosen_by_the_quantum_numbers_that_the_definition_names,
        rows_that_the_definition_does_not_explain_are_left_out,
        hyperfine_levels_are_broadened_by_their_j,
        broad_files_are_found_under_their_real_names,
        definitions_may_have_gaps,
        exoatom_is_read,
    ]
}

const DEFINITION: &str = DETAILED[0].0;
const STATES: &str = DETAILED[1].0;
const HYDROGEN: &str = DETAILED[4].0;

/// [`DETAILED`]'s definition as JSON.
const JSON: &str = r#"{"dataset": {"doi": NaN, "note": "NaN \" NaN", "continuum": true, "states": {
    "states_file_fields": [{"name": "ID"}, {"name": "E"}, {"name": "gtot"}, {"name": "J"},
        {"name": "unc"}, {"name": "tau"}, {"name": "TROVE:Gtot"}, {"name": "TROVE:K"},
        {"name": "Auxiliary:Ecal"}], "max_energy": -Infinity}},
    "broad": {"default_Lorentzian_half-width": 0.05, "default_temperature_exponent": "0.5",
        "H2": {"quantum_number_sets": [{"code": "a3", "quantum_numbers": ["J'", "K\"", "K'"]},
                                       {"code": "a1", "quantum_numbers": ["K\""]}]}}}"#;

/// 1/(4πcτ) for 1 ps, in cm⁻¹.
const PICOSECOND: f64 = 2.654_418_729_4;

fn open(folder: &Folder, choose: impl FnOnce(&mut ReadOptions)) -> Result<LineList> {
    load(&[folder.path()], choose)
}

fn with_lifetimes(options: &mut ReadOptions) {
    options.lifetime_widths = true;
}

fn as_json() -> Folder {
    let folder = Folder::with(&DETAILED[1..]);
    folder.write("14N-1H3__Toy.def.json", JSON);
    folder
}

fn lifetimes_add_a_width_that_pressure_does_not_change() {
    let undefined = Folder::with(&DETAILED[1..4]);
    let lists = [
        open(&Folder::with(&DETAILED), with_lifetimes),
        open(&as_json(), with_lifetimes),
        open(&undefined, |options| (with_lifetimes(options), with_width(options)).0),
    ];
    for list in lists.map(Result::unwrap) {
        assert_eq!(LineList::from_bytes(&list.to_bytes()).unwrap(), list);
        for bar in [0.0, 1e-3, 30.0] {
            let own = [PICOSECOND, PICOSECOND / 20.0, PICOSECOND / 2e14];
            for (line, own) in lines_at(&list, 296.0, bar / 1.013_25).iter().zip(own) {
                assert_relative_eq!(line.gamma / (own + 0.05 * bar), 1.0, epsilon = 1e-10);
            }
        }
    }
    assert_refused(open(&Folder::with_dataset(), with_lifetimes), &["no lifetimes"]);
    let folder = Folder::with(&DETAILED);
    let both = load(&[folder.path().into(), folder.write("co.par", band(2))], with_lifetimes);
    assert_noted(both.unwrap().notes(), "warning", "CO has no lifetimes");
}

fn lifetimes_that_would_show_get_a_warning() {
    let folder = Folder::with(&DETAILED);
    let at = |atm| warnings(&open(&folder, |_| ()).unwrap(), &[Conditions::new(500.0, atm)]);
    assert_eq!(widths(&open(&folder, |_| ()).unwrap()), [0.05; 3]);
    assert_noted(&at(1.0), "warning", "up to 2.65e0 cm-1: --lifetime-widths");
    assert_eq!(warnings(&open(&folder, with_lifetimes).unwrap(), &[]), []);

    // 2.7e-5 cm⁻¹ shows only in thin gas, and 2.7e-11 cm⁻¹ never.
    let living =
        |seconds| DETAILED[1].1.replace("1.000E-12", seconds).replace("2.000E-11", seconds);
    folder.write(STATES, living("1.000E-07"));
    assert_eq!((at(1.0).len(), at(0.01).len()), (0, 1));
    folder.write(STATES, living("1.000E-01"));
    assert_eq!(at(0.0), []);
    assert_noted(open(&as_json(), |_| ()).unwrap().notes(), "note", "also has a continuum");
}

fn a_model_of_crowded_short_lived_lines_is_their_direct_sum() {
    let (folder, mut rng) = (Folder::with(&DETAILED), fastrand::Rng::with_seed(21));
    let level = |id: usize| {
        let (energy, seconds) = (2000.0 + 30.0 * rng.f64(), 10_f64.powf(-13.0 + 12.0 * rng.f64()));
        format!("{id} {energy:.6} 5 2 0.01 {seconds:.4E} A 0\n")
    };
    let upper = String::from_iter((2..5000).map(level));
    folder.write(STATES, format!("1 0.0 3 1 0.0 Inf A 0\n{upper}"));
    let line = |id| format!("{id} 1 {:.4E}\n", 10_f64.powf(-6.0 * rng.f64()));
    folder.write(DETAILED[2].0, String::from_iter((2..5000).map(line)));
    let (list, grid) =
        (open(&folder, with_lifetimes).unwrap(), Grid::uniform(1990.0, 2040.0, 0.037).unwrap());
    let model = Model::new(&list, &grid, &Options::default(), &Device::Cpu).unwrap();
    let mut direct = Options::default();
    direct.method = Method::Direct;
    for atm in [1e-5, 0.03, 10.0] {
        let expected = sum(&lines_at(&list, 600.0, atm), &grid, &direct, &Device::Cpu).unwrap();
        for (found, expected) in
            model.evaluate(&Conditions::new(600.0, atm)).unwrap().iter().zip(expected)
        {
            assert_relative_eq!(found / expected, 1.0, epsilon = 1e-8);
        }
    }
}

fn rows_are_chosen_by_the_quantum_numbers_that_the_definition_names() {
    for folder in [Folder::with(&DETAILED), as_json()] {
        let list = open(&folder, in_hydrogen).unwrap();
        assert_eq!(widths(&list), [0.091, 0.083, 0.072]);
        assert_noted(list.notes(), "note", "2 lines by more quantum numbers than J");
        assert!(list.notes().iter().all(|note| !note.is_warning));

        folder.write("14N-1H3__He.broad", "a0 0.031 0.5 1\n");
        let mixed = open(&folder, |options| options.broadeners = "He=0.5,H2=0.5".parse().unwrap());
        assert_eq!(widths(&mixed.unwrap()), [0.061, 0.057, 0.061]);
    }
}

fn rows_that_the_definition_does_not_explain_are_left_out() {
    let changed = |name: &str, text: &str| {
        let folder = Folder::with(&DETAILED);
        folder.write(name, text);
        open(&folder, in_hydrogen).unwrap()
    };
    let by_j = "a0 0.071 0.5 1\na0 0.072 0.5 2\n";
    let cases = [
        (
            HYDROGEN,
            format!("m1 0.01 0.5 2 0\nm1 0.02 0.5 2 1\n{by_j}"),
            "rows of \"m1\", which differ",
        ),
        (HYDROGEN, format!("a3 0.01 0.5 1 2 0\n{by_j}"), "rows of \"a3\""),
        (HYDROGEN, format!("b1 0.01 0.5 1 2 0\n{by_j}"), "only a .def can name"),
        (HYDROGEN, format!("a0 0.01 0.5 1\n{by_j}"), "1 row of \"a0\": the last was used"),
        (HYDROGEN, by_j.replace('\n', " 7\n"), "further numbers, which were not used"),
        (STATES, DETAILED[1].1.replace("A 0", "A 3"), "do not have the columns"),
        (STATES, DETAILED[1].1.replace(" A ", " ").replace(" E ", " "), "do not have the columns"),
        (DEFINITION, DETAILED[0].1.replace("K           #", "L #"), "rows of \"a1\""),
    ];
    for (name, text, words) in cases {
        let list = changed(name, &text);
        assert_eq!(widths(&list), [0.071, 0.071, 0.072], "{text}");
        assert_noted(list.notes(), "warning", words);
    }

    // Without a definition, only the numbers themselves tell J′ from K″.
    let folder = bare("1H2__Toy");
    folder.write("1H2__H2.broad", "a1 0.091 0.5 0 1\na1 0.092 0.5 1 0\na1 0.093 0.5 2 1\n");
    assert_eq!(widths(&open(&folder, in_hydrogen).unwrap()), [0.091, 0.092, 0.093]);
    folder.write("1H2__H2.broad", "a1 0.091 0.5 0 0\na1 0.092 0.5 1 0\na1 0.093 0.5 2 1\n");
    assert_refused(open(&folder, in_hydrogen), &["rows of \"a1\"", "only a .def can name"]);
}

fn hyperfine_levels_are_broadened_by_their_j() {
    let folder = Folder::with_dataset();
    let hyperfine = format!("{}1 # Hyperfine resolved dataset (1=yes, 0=no)\n", DATASET[0].1);
    folder.write(DATASET[0].0, &hyperfine);
    assert_noted(open(&folder, in_hydrogen).unwrap().notes(), "warning", "chosen by F");
    folder.write(DATASET[0].0, hyperfine + "J # Quantum label 1\n");
    folder.write(
        DATASET[1].0,
        "1 0.0 2 0.5 1\n2 4.0 4 1.5 0\n3 12.0 6 2.5 1\n4 2000.0 2 0.5 1\n5 2004.0 4 1.5 2\n",
    );
    assert_eq!(widths(&open(&folder, in_hydrogen).unwrap()), [0.075, 0.08, 0.075]);
}

fn broad_files_are_found_under_their_real_names() {
    let by_upper_j = "a1 0.091 0.5 0 1\n";
    for name in ["1X-2Y__H2__a1.broad", "1X-2Y__H2_a1.broad", "1X-2Y__Toy__h2__A1.broad"] {
        let folder = Folder::with(&DATASET[..4]);
        folder.write(name, by_upper_j);
        assert_eq!(widths(&open(&folder, in_hydrogen).unwrap()), [0.091, 0.07, 0.07]);
        folder.write("1X-2Y__H2_a0.broad", DATASET[4].1);
        assert_eq!(widths(&open(&folder, in_hydrogen).unwrap()), [0.091, 0.075, 0.07]);
    }
    for name in ["1X-3Y__H2.broad", "XY_hydrogen.broad"] {
        let folder = Folder::with(&DATASET[..4]);
        let entry = format!(
            "H2 # Label for a particular broadener\n{name} # Filename of particular broadener\n"
        );
        folder.write(DATASET[0].0, format!("{}{entry}", DATASET[0].1));
        folder.write(name, by_upper_j);
        assert_eq!(widths(&open(&folder, in_hydrogen).unwrap()), [0.091, 0.07, 0.07]);
    }
}

fn definitions_may_have_gaps() {
    for gap in ["None", "NaN", "null", "NA", ""] {
        let folder = Folder::with(&DATASET[..4]);
        folder.write(DATASET[0].0, DATASET[0].1.replace("0.0700", gap).replace("0.500", gap));
        assert_refused(open(&folder, |_| ()), &["no width", "--default-width"]);
        assert_eq!(widths(&open(&folder, with_width).unwrap()), [0.05; 3]);
    }
    let folder = Folder::with(&DATASET[..4]);
    folder.write(DATASET[0].0, DATASET[0].1.replace("0.0700", "0,07"));
    assert_refused(open(&folder, |_| ()), &["line 4", "the default half-width"]);
}

fn exoatom_is_read() {
    let json = r#"{"species": {"atom": "K", "mass_in_Da": 39.0983},
        "dataset": {"states": {"uncertainty_description": true, "lifetime_available": true}}}"#;
    let levels =
        "1 0.0 2 0.5 0.0 Inf 4s\n2 13000.0 4 1.5 0.1 2.6E-08 4p\n3 27000.0 32 nan 0.1 1.0E-06 4\n";
    let folder = Folder::with(&[
        ("K__Toy.adef.json", json),
        ("K__Toy.states", levels),
        ("K__Toy.trans", "2 1 3.8E+07 1.300000E+04\n3 2 1.0E+06 1.400000E+04\n"),
    ]);
    for path in [folder.path().into(), folder.path().join("K__Toy.adef.json")] {
        let list =
            load(&[path], |options| (with_width(options), with_lifetimes(options)).0).unwrap();
        assert_eq!(
            (list.molecules(), list.column("mass").unwrap()),
            (vec!["K".into()], vec![39.0983; 2])
        );
        let own = [PICOSECOND / 26e3, PICOSECOND / 26e3 + PICOSECOND / 1e6];
        assert_relative_eq!(widths(&list)[..], own.map(|own| own + 0.05)[..], epsilon = 1e-11);
    }
}
