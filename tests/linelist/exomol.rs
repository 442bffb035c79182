//! ExoMol datasets: their files, intensities and broadening.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use libtest_mimic::Trial;
use voigt_gpu::linelist::{Conditions, LineList, PartitionFile, Result};

use crate::fixtures::{DATASET, Folder, bzip2, gzip};
use crate::physics::C2;
use crate::{assert_noted, assert_refused, lines_at, load};

pub fn tests() -> Vec<Trial> {
    tests![
        intensities_follow_from_einstein_coefficients,
        each_gas_broadens_by_its_most_specific_row,
        rows_that_need_other_quantum_numbers_are_reported,
        any_arrangement_of_the_files_gives_the_same_lines,
        lines_that_may_count_twice_get_a_warning,
        the_wavenumber_column_only_adds_digits,
        what_is_missing_or_damaged_is_named,
    ]
}

const DEFINITION: &str = DATASET[0].0;
const STATES: &str = DATASET[1].0;
const TRANSITIONS: &str = DATASET[2].0;
const PARTITION: &str = DATASET[3].0;

fn broadened(folder: &Folder, mix: &str) -> Result<LineList> {
    load(&[folder.path()], |options| options.broadeners = mix.parse().unwrap())
}

/// Each line's half-width at half of 296 K and one bar.
fn assert_widths(list: &LineList, expected: [f64; 3]) {
    let cold = lines_at(list, 0.5 * 296.0, 1.0 / 1.013_25);
    for (line, expected) in cold.into_iter().zip(expected) {
        assert_relative_eq!(line.gamma, expected, max_relative = 1e-14);
    }
}

/// A tabulated width at half of 296 K.
fn cooled(half_width: f64, exponent: f64) -> f64 {
    half_width * exponent.exp2()
}

fn intensities_follow_from_einstein_coefficients() {
    let list = LineList::open(Folder::with_dataset().path()).unwrap();
    let transitions =
        [(2004.0, 0.0, 3.0, 10.0), (1996.0, 4.0, 1.0, 30.0), (1992.0, 12.0, 3.0, 20.0)];
    assert_eq!(list.len(), 3);
    for (line, (nu, energy, g, a)) in lines_at(&list, 700.0, 1.0).into_iter().zip(transitions) {
        let population = (-C2 * energy / 700.0).exp() - (-C2 * (energy + nu) / 700.0).exp();
        let strength = g * a / (8.0 * PI * 2.997_924_58e10 * nu * nu) * population / 350.0;
        assert_eq!((line.centre, line.shift), (nu, 0.0));
        assert_relative_eq!(line.strength / strength, 1.0, epsilon = 1e-12);
    }
    assert_widths(&list, [cooled(0.07, 0.5); 3]);
    assert_noted(list.notes(), "note", "the .def default (0.07 cm-1/bar, exponent 0.5)");
    assert_refused(
        list.lines(&Conditions::new(1001.0, 1.0)),
        &["1X-2Y", "100 to 1000 K", PARTITION],
    );
}

fn each_gas_broadens_by_its_most_specific_row() {
    let folder = Folder::with_dataset();
    let hydrogen = [cooled(0.08, 0.6), cooled(0.075, 0.65), cooled(0.07, 0.5)];
    let helium = [cooled(0.045, 0.4), cooled(0.04, 0.3), cooled(0.02, 0.25)];
    let list = broadened(&folder, "H2=0.7,he=0.2,N2=0.1").unwrap();
    assert_widths(
        &list,
        [0, 1, 2].map(|i| 0.7 * hydrogen[i] + 0.2 * helium[i] + 0.1 * hydrogen[2]),
    );
    assert_noted(list.notes(), "note", "H2 (0.7) broadens by 1X-2Y__H2.broad");
    assert_noted(list.notes(), "warning", "N2 (0.1) broadens by the .def default");
    assert_refused(broadened(&folder, "H2=0.5"), &["must add up to 1"]);

    let mut conditions = Conditions::default();
    conditions.self_fraction = Some(0.5);
    assert_refused(list.lines(&conditions), &["`self` among its broadeners"]);
}

fn rows_that_need_other_quantum_numbers_are_reported() {
    let folder = Folder::with_dataset();
    let a1_is_k =
        "a1 # A code that defines this set of quantum numbers\nK\" # Defined quantum number\n";
    folder.write(DEFINITION, format!("{}{a1_is_k}", DATASET[0].1));
    let list = broadened(&folder, "He").unwrap();
    // R(0) and P(1) both have |m| = 1.
    assert_widths(&list, [cooled(0.04, 0.3), cooled(0.04, 0.3), cooled(0.02, 0.25)]);
    assert_noted(list.notes(), "warning", "left out the rows of \"a1\"");
}

fn any_arrangement_of_the_files_gives_the_same_lines() {
    let lines = |paths: &[std::path::PathBuf]| {
        let list = load(paths, |options| options.broadeners = "He".parse().unwrap()).unwrap();
        lines_at(&list, 700.0, 1.0)
    };
    let plain = Folder::with_dataset();
    let expected = lines(&[plain.path().into()]);
    assert_eq!(lines(&DATASET.map(|(name, _)| plain.path().join(name))), expected);

    // As on ExoMol's site: compressed, split by wavenumber, with the broadeners one level up.
    let site = Folder::new();
    let json = r#"{"isotopologue": {"mass_in_Da": 30.0},
        "broad": {"default_Lorentzian_half-width": 0.07, "default_temperature_exponent": 0.5,
                  "He": {"Lorentzian_half_width": 0.02, "temperature_exponent": 0.25}}}"#;
    let reversed: Vec<_> = DATASET[1].1.lines().rev().collect();
    let definition = site.write("Toy/1X-2Y__Toy.def.json", json);
    site.write("Toy/1X-2Y__Toy.STATES.bz2", bzip2(reversed.join("\r\n")));
    site.write("Toy/1X-2Y__Toy.pf", DATASET[3].1);
    site.write("1X-2Y__He_a0.broad", DATASET[5].1);
    site.write("Toy/1X-3Y__He.broad", "a0 9.0 0.5 0\n");
    let (first, rest) = DATASET[2].1.split_at(12);
    let one = site.write("Toy/1X-2Y__Toy__00000-00100.trans.gz", gzip(first));
    site.write("Toy/1X-2Y__Toy__00100-00200.trans.bz2", bzip2(rest));
    site.write("Toy/1X-2Y__Toy__00100-00200.trans", rest);
    assert_eq!(lines(&[site.path().join("Toy")]), expected);
    assert_eq!(lines(&[definition]), expected);
    assert_eq!(lines(&[one]), expected[..1]);
}

fn lines_that_may_count_twice_get_a_warning() {
    let folders = [Folder::with_dataset(), Folder::with_dataset()];
    let alone = LineList::open(folders[0].path()).unwrap();
    assert!(alone.notes().iter().all(|note| !note.is_warning));
    let both = load(&folders.each_ref().map(Folder::path), |_| ()).unwrap();
    assert_noted(both.notes(), "warning", "1X-2Y has two datasets");
    folders[0].write("1X-2Y__Toy__00000-09999.trans", DATASET[2].1);
    let split = LineList::open(folders[0].path()).unwrap();
    assert_noted(split.notes(), "warning", "Toy.trans is read beside files for parts");
}

fn the_wavenumber_column_only_adds_digits() {
    let folder = Folder::with_dataset();
    folder
        .write(TRANSITIONS, "5 1 1.0E+01 2004.000033\n4 2 3.0E+01 1996.500000\n1 2 1.0E+00 -4.0\n");
    let list = LineList::open(folder.path()).unwrap();
    let centres: Vec<_> = lines_at(&list, 296.0, 1.0).iter().map(|line| line.centre).collect();
    assert_eq!(centres, [2004.000033, 1996.0]);
    assert_noted(list.notes(), "note", "for 1 line the wavenumber column disagrees");
    assert_noted(list.notes(), "warning", "left out 1 line with no positive wavenumber");
}

fn what_is_missing_or_damaged_is_named() {
    let changed = |name: &str, content: Option<&str>| {
        let folder = Folder::with_dataset();
        folder.remove(name);
        content.map(|content| folder.write(name, content));
        broadened(&folder, "H2")
    };
    let faults: [(&str, Option<&str>, &[&str]); 12] = [
        (DEFINITION, None, &["no .def file"]),
        (STATES, None, &["no .states file"]),
        (TRANSITIONS, None, &["no .trans file"]),
        (DEFINITION, Some("EXOMOL.def # ID\n"), &["mass"]),
        (STATES, Some("1 0.0 1 0\n2 x 3 1\n"), &[STATES, "line 2", "the energy"]),
        (STATES, Some("1 0.0 1 0\n1 4.0 3 1\n"), &["state 1 is listed twice"]),
        (TRANSITIONS, Some("5 1 1.0\n9 1 1.0\n"), &[TRANSITIONS, "line 2", "the upper state, 9"]),
        (TRANSITIONS, Some("5 1 1.0\n4 2\n"), &["line 2", "before the Einstein coefficient"]),
        (TRANSITIONS, Some("5 1 1.0E+01\n4 2 3.0"), &["line 2", "cut short"]),
        (PARTITION, Some("100.0  50.0\n200.0 10"), &[PARTITION, "line 2", "cut short"]),
        (DATASET[4].0, Some("a0 0.08 0.6 79\na0 0.08 0.6 8"), &["line 2", "cut short"]),
        (DATASET[4].0, Some("a0 -0.08 0.6 0\n"), &["H2.broad, line 1", "the half-width"]),
    ];
    for (name, content, words) in faults {
        assert_refused(changed(name, content), words);
    }
    let partial = changed(TRANSITIONS, Some("5 1 1.0\n")).unwrap();
    assert_noted(partial.notes(), "warning", "read 1 of the 3 transitions");

    let folder = Folder::with_dataset();
    let expected = lines_at(&LineList::open(folder.path()).unwrap(), 700.0, 1.0);
    folder.remove(PARTITION);
    let own = vec![PartitionFile::new(None, folder.write("q.txt", DATASET[3].1))];
    let list = load(&[folder.path()], |options| options.partitions = own).unwrap();
    assert_eq!(lines_at(&list, 700.0, 1.0), expected);
}
