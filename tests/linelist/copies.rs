//! ExoMol as it is passed around: with files missing, renamed or left over.

use approx::assert_relative_eq;
use libtest_mimic::Trial;
use voigt_gpu::linelist::{Conditions, DefaultWidth, LineList, ReadOptions, Result};

use crate::fixtures::{DATASET, Folder, bzip2};
use crate::physics::C2;
use crate::{assert_noted, assert_refused, lines_at, load, warnings};

pub fn tests() -> Vec<Trial> {
    tests![
        the_file_that_is_named_is_the_one_that_is_read,
        siblings_that_could_each_serve_are_listed,
        levels_and_transitions_are_enough,
        the_mass_is_given_defined_or_in_the_name,
        only_a_line_with_no_width_at_all_is_refused,
        signed_m_tells_the_branches_apart,
        lines_that_fall_back_to_the_default_are_counted,
        quadrupole_lines_add_to_the_others,
        a_temperature_above_the_definitions_gets_a_warning,
    ]
}

const DEFINITION: &str = DATASET[0].0;
const STATES: &str = DATASET[1].0;
const TRANSITIONS: &str = DATASET[2].0;
const HYDROGEN: &str = DATASET[4].0;

fn open(
    folder: &Folder,
    names: &[&str],
    choose: impl FnOnce(&mut ReadOptions),
) -> Result<LineList> {
    load(&Vec::from_iter(names.iter().map(|name| folder.path().join(name))), choose)
}

pub fn in_hydrogen(options: &mut ReadOptions) {
    options.broadeners = "H2".parse().unwrap();
}

pub fn with_width(options: &mut ReadOptions) {
    options.default_width = Some(DefaultWidth::new(0.05, 0.5));
}

/// At 296 K and one bar, to twelve places.
pub fn widths(list: &LineList) -> Vec<f64> {
    lines_at(list, 296.0, 1.0 / 1.013_25)
        .iter()
        .map(|line| (line.gamma * 1e12).round() / 1e12)
        .collect()
}

/// The toy's levels and transitions alone, under this name.
pub fn bare(name: &str) -> Folder {
    let folder = Folder::new();
    folder.write(&format!("{name}.states"), DATASET[1].1);
    folder.write(&format!("{name}.trans"), DATASET[2].1);
    folder
}

fn the_file_that_is_named_is_the_one_that_is_read() {
    let first = |list: Result<LineList>| lines_at(&list.unwrap(), 500.0, 1.0)[0];
    let usual = first(LineList::open(Folder::with_dataset().path()));
    let doubled = "100.0 100.0\n200.0 200.0\n500.0 500.0\n1000.0 1000.0\n";
    for name in ["1X-2Y__Toy__hot.pf", "1X-2Y__Other.pf", "elsewhere/1X-2Y__Toy.pf", "q.pf"] {
        let folder = Folder::with_dataset();
        folder.write(name, doubled);
        let list = open(&folder, &[DEFINITION, name], |_| ()).unwrap();
        assert_noted(list.notes(), "note", name);
        assert_relative_eq!(first(Ok(list)).strength / usual.strength, 0.5, epsilon = 1e-12);
        assert_eq!(first(open(&folder, &[DATASET[3].0], |_| ())), usual);
    }
    for name in ["1X-2Y__Toy__old.states", "1X-2Y__Toy.states.bz2", "old/levels.states"] {
        let folder = Folder::with_dataset();
        folder.write(name, bzip2(DATASET[1].1.replace("2004.0", "2005.0")));
        assert_eq!(first(open(&folder, &[name, TRANSITIONS], |_| ())).centre, 2005.0);
        assert_eq!(first(open(&folder, &[TRANSITIONS, STATES], |_| ())), usual);
    }
    for name in ["mine/1X-2Y__H2.broad", "1X-3Y__H2.broad"] {
        let folder = Folder::with_dataset();
        folder.write(name, "a0 0.5 0.5 0\n");
        assert_eq!(widths(&open(&folder, &[DEFINITION, name], in_hydrogen).unwrap())[0], 0.5);
        assert_eq!(widths(&open(&folder, &[DEFINITION, name], |_| ()).unwrap())[0], 0.5);
    }
    let all = open(&Folder::with_dataset(), &DATASET.map(|(name, _)| name), |_| ()).unwrap();
    assert_noted(all.notes(), "warning", "the .broad files named are not used");
}

fn siblings_that_could_each_serve_are_listed() {
    let siblings = [
        (1, "1X-2Y__Toy__old.states"),
        (2, "1X-2Y__Toy__old.trans"),
        (3, "1X-2Y__Toy__hot.pf"),
        (4, "1X-2Y__Toy__H2.broad"),
        (0, "1X-2Y__New.def"),
    ];
    for (original, name) in siblings {
        let folder = Folder::with_dataset();
        folder.write(name, DATASET[original].1);
        assert_refused(open(&folder, &[""], in_hydrogen), &[DATASET[original].0, name]);
    }
    let folder = bare("1H2__One");
    folder.write("1H2__Two.trans", DATASET[2].1);
    let names = ["1H2__One.states", "1H2__One.trans", "1H2__Two.trans"];
    assert_refused(open(&folder, &names, with_width), &["1H2__Two.trans", "no .states file"]);
}

fn levels_and_transitions_are_enough() {
    let list = open(&bare("12C-16O__Toy"), &["12C-16O__Toy.trans"], with_width).unwrap();
    let with_table = LineList::open(Folder::with_dataset().path()).unwrap();
    let levels = [(0.0, 1.0), (4.0, 3.0), (12.0, 5.0), (2000.0, 1.0), (2004.0, 3.0)];
    for kelvin in [100.0, 296.0, 777.7] {
        let sum: f64 = levels.iter().map(|(energy, g)| g * (-C2 * energy / kelvin).exp()).sum();
        let [found, tabled] =
            [&list, &with_table].map(|list| lines_at(list, kelvin, 1.0)[0].strength);
        assert_relative_eq!(found / tabled, 0.5 * kelvin / sum, max_relative = 1e-9);
    }
    assert_noted(
        list.notes(),
        "note",
        "12C-16O__Toy.states, 12C-16O__Toy.trans; mass 27.9949 from the name",
    );
    assert_noted(list.notes(), "note", "Q(T) summed over the 5 states");

    let folder = bare("1X-2Y__Toy");
    folder.write(DEFINITION, format!("{}9 # No. of states in .states file\n", DATASET[0].1));
    assert_noted(LineList::open(folder.path()).unwrap().notes(), "warning", "5 states of the 9");
}

fn the_mass_is_given_defined_or_in_the_name() {
    let thirty =
        lines_at(&LineList::open(Folder::with_dataset().path()).unwrap(), 296.0, 1.0)[0].sigma;
    let mass_of = |list: LineList| 30.0 * (thirty / lines_at(&list, 296.0, 1.0)[0].sigma).powi(2);
    // The first three are HITRAN's masses.
    let masses = [
        ("1H2-16O", 18.010_565),
        ("16O-12C-32S", 59.966_986),
        ("12C-1H4", 16.0313),
        ("1H3_p", 3.022_926),
    ];
    for (name, mass) in masses {
        let list = open(&bare(&format!("{name}__Toy")), &[""], with_width).unwrap();
        assert_relative_eq!(mass_of(list), mass, epsilon = 2e-6);
    }
    let folder = bare("NaH");
    assert_refused(open(&folder, &[""], with_width), &["NaH", "--mass"]);
    let weighed = |mass| open(&folder, &["NaH.trans"], |o| (with_width(o), o.mass = Some(mass)).0);
    assert_relative_eq!(mass_of(weighed(24.0).unwrap()), 24.0, epsilon = 1e-12);
    assert_refused(weighed(-1.0), &["above 0 daltons"]);

    for (defined, kind) in [("28.0101", "note"), ("30.0", "warning")] {
        let folder = bare("12C-16O__Toy");
        folder.write("12C-16O__Toy.def", DATASET[0].1.replace("30.0", defined));
        assert_noted(
            LineList::open(folder.path()).unwrap().notes(),
            kind,
            "the isotopologue's is 27.9949",
        );
    }
}

fn only_a_line_with_no_width_at_all_is_refused() {
    let folder = bare("1H2__Toy");
    assert_refused(open(&folder, &[""], |_| ()), &["no width", "--default-width"]);
    assert_eq!(widths(&open(&folder, &[""], with_width).unwrap()), [0.05; 3]);
    folder.write("1H2__H2.broad", DATASET[4].1);
    let short = open(&folder, &[""], in_hydrogen).unwrap();
    assert_eq!(widths(&short), [0.08, 0.075, 0.075]);
    assert_noted(short.notes(), "warning", "1H2__H2.broad ends too early for 1 line");
    folder.write("1H2__H2.broad", "a0 0.08 0.6 0\na0 0.07 0.6 2\n");
    assert_refused(
        open(&folder, &[""], in_hydrogen),
        &["line 2", "lower J is 1", "--default-width"],
    );
    folder.write("1H2__H2.broad", DATASET[4].1);
    let both = open(&folder, &[""], |options| (in_hydrogen(options), with_width(options)).0);
    assert_eq!(widths(&both.unwrap()), [0.08, 0.075, 0.05]);
    folder.write("1H2__H2.broad", format!("{}a0 0.0710 0.650 2\n", DATASET[4].1));
    assert_eq!(widths(&open(&folder, &[""], |_| ()).unwrap()), [0.08, 0.075, 0.071]);
    folder.write("1H2__He.broad", DATASET[5].1);
    assert_refused(open(&folder, &[""], |_| ()), &["H2, He", "--broadeners"]);
    assert_eq!(widths(&open(&Folder::with_dataset(), &[""], with_width).unwrap()), [0.05; 3]);
}

fn signed_m_tells_the_branches_apart() {
    let folder = Folder::with_dataset();
    folder.write(
        HYDROGEN,
        "m1 0.01 0.5 -2\nm1 0.02 0.5 -1\nm1 0.03 0.5  1\nm1 0.04 0.5  2\nm0 0.09 0.5  1\n",
    );
    // R(0), P(1) and P(2).
    assert_eq!(widths(&open(&folder, &[""], in_hydrogen).unwrap()), [0.03, 0.02, 0.01]);
}

fn lines_that_fall_back_to_the_default_are_counted() {
    let folder = Folder::with_dataset();
    let notes = || open(&folder, &[""], in_hydrogen).unwrap().notes().to_vec();
    assert_noted(&notes(), "note", "H2.broad, but 1 line by the .def default");
    folder.write(HYDROGEN, "a0 0.08 0.6 0.5\na0 0.07 0.6 1.5\n");
    assert_noted(
        &notes(),
        "warning",
        "no row of 1X-2Y__H2.broad matches, so H2 (1) broadens 3 lines",
    );
    folder.write(HYDROGEN, "a0 0.00 0.6 1\n");
    assert_noted(&notes(), "warning", "1 line with a half-width of 0");
}

fn quadrupole_lines_add_to_the_others() {
    let folder = Folder::with_dataset();
    folder.write("1X-2Y__Toy__E2.trans", "4 3 1.0e-07\n");
    let list = LineList::open(folder.path()).unwrap();
    assert_eq!(list.column("nu").unwrap(), [2004.0, 1996.0, 1992.0, 1988.0]);
    assert_eq!(warnings(&list, &[]), []);
}

fn a_temperature_above_the_definitions_gets_a_warning() {
    let folder = Folder::with_dataset();
    folder.write(DEFINITION, format!("{}600.00 # Maximum temperature of linelist\n", DATASET[0].1));
    let list = LineList::from_bytes(&LineList::open(folder.path()).unwrap().to_bytes()).unwrap();
    let at = |kelvins: &[f64]| {
        warnings(&list, &Vec::from_iter(kelvins.iter().map(|&t| Conditions::new(t, 1.0))))
    };
    assert_eq!(at(&[600.0]), []);
    let found = at(&[700.0, 800.0, 300.0]);
    assert_eq!(found.len(), 1);
    assert_noted(&found, "warning", "limits the list to 600 K");
}
