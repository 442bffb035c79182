//! Isotopologues, abundances, and the warnings that depend on the conditions.

use approx::assert_relative_eq;
use libtest_mimic::Trial;
use voigt_gpu::linelist::{Conditions, LineList, Result};

use crate::fixtures::{CO, DATASET, Folder, Record};
use crate::{assert_noted, assert_refused, lines_at, load, read, warnings};

pub fn tests() -> Vec<Trial> {
    tests![
        an_isotopologue_can_be_chosen,
        an_exomol_list_is_chosen_by_its_molecule,
        the_sample_resembles_the_real_band,
        an_abundance_is_a_share_of_the_pure_isotopologue,
        zero_self_widths_get_a_warning_when_they_matter,
        placeholder_energies_get_a_warning_away_from_296_k,
    ]
}

/// HITRAN's natural abundance of ¹³C¹⁶O.
const NATURAL: f64 = 0.011_083_64;

fn chosen(molecule: &str, abundances: &[&str]) -> Result<LineList> {
    let text = ["51", "52", "53", "11"].map(|species| Record { species, ..CO }.text()).concat();
    load(&[Folder::new().write("a.par", text)], |options| {
        options.molecule = Some(molecule.into());
        options.abundances = abundances.iter().map(|text| text.parse().unwrap()).collect();
    })
}

fn an_isotopologue_can_be_chosen() {
    let list = chosen("co:2", &[]).unwrap();
    assert_eq!(
        (list.column("local_iso_id").unwrap(), list.column("sw").unwrap()),
        (vec![2.0], vec![2e-19])
    );
    assert_noted(list.notes(), "note", "left out 3 lines of H2O, other isotopologues of CO");
    assert_noted(list.notes(), "note", "include an abundance of 0.01108");
    assert_eq!(chosen("5:1, CO:3", &[]).unwrap().column("local_iso_id").unwrap(), [1.0, 3.0]);
    assert_refused(chosen("CO:1,CO:4", &[]), &["no line belongs to CO:4", "CO:1, CO:2, CO:3"]);
}

fn an_exomol_list_is_chosen_by_its_molecule() {
    for (isotopologue, names, others) in [
        ("12C-16O", "CO co 5 12C-16O", "CO2 C O 2 CO+ 13C-16O CO:1 é"),
        ("1H2-16O", "H2O 1", "HO H2O2"),
        ("1H-2H-16O", "H2O", "OH"),
        ("16O-12C-18O", "CO2", "CO"),
        ("16O-1H", "OH HO 13", "H2O"),
        ("1H-14N-12C", "HNC", "HCN 23"),
        ("1H3_p", "H3+", "H3"),
        ("28Si-32S", "SiS sis", "S2"),
    ] {
        let folder = Folder::new();
        for (name, text) in DATASET {
            folder.write(&name.replace("1X-2Y", isotopologue), text);
        }
        let only =
            |name: &str| load(&[folder.path()], |options| options.molecule = Some(name.into()));
        for name in names.split(' ') {
            assert_eq!(only(name).unwrap().len(), 3, "{isotopologue} as {name}");
        }
        for name in others.split(' ') {
            assert_refused(only(name), &["no line belongs to", isotopologue]);
        }
    }
}

/// HITRAN has R(7) at 2172.7588 cm⁻¹, with 4.5e-19 cm/molecule, 17.5 s⁻¹ and 107.6424 cm⁻¹ below.
fn the_sample_resembles_the_real_band() {
    let records = LineList::illustration_records();
    assert!(records.lines().all(|record| record.len() == 160 && record.contains("ILLUSTRATION")));
    let record = records.lines().find(|record| &record[117..121] == "R  7").unwrap();
    assert_relative_eq!(record[25..35].trim().parse::<f64>().unwrap(), 17.5, max_relative = 0.05);

    let list = LineList::illustration().unwrap();
    let [nu, sw, elower] = ["nu", "sw", "elower"].map(|name| list.column(name).unwrap());
    let strongest = (0..list.len()).max_by(|&a, &b| sw[a].total_cmp(&sw[b])).unwrap();
    assert_relative_eq!(nu[strongest], 2172.7588, epsilon = 0.005);
    assert_relative_eq!(sw[strongest] / 4.5e-19, 1.0, max_relative = 0.05);
    assert_relative_eq!(elower[strongest], 107.6424, epsilon = 0.005);
    assert_eq!(warnings(&list, &[Conditions::default()]).len(), 0);
}

fn an_abundance_is_a_share_of_the_pure_isotopologue() {
    let strengths = |list: &LineList| {
        Vec::from_iter(lines_at(list, 296.0, 1.0).iter().map(|l| l.strength / 2e-19))
    };
    assert_relative_eq!(
        strengths(&chosen("CO:2", &["1"]).unwrap())[0],
        1.0 / NATURAL,
        max_relative = 1e-6
    );
    let enriched = chosen("CO", &["CO:1=0", "5:2=0.5"]).unwrap();
    assert_relative_eq!(
        strengths(&enriched)[..],
        [0.0, 0.5 / NATURAL, 1.0][..],
        max_relative = 1e-6
    );
    assert_eq!(warnings(&enriched, &[]), []);
    assert_noted(chosen("CO", &["CO:2=1"]).unwrap().notes(), "warning", "add up to 1.989");

    let folder = Folder::with_dataset();
    let pure = LineList::open(folder.path()).unwrap();
    let rare =
        load(&[folder.path()], |o| o.abundances = vec!["1X-2Y=0.25".parse().unwrap()]).unwrap();
    assert_relative_eq!(strengths(&rare)[0] / strengths(&pure)[0], 0.25, epsilon = 1e-12);

    assert_refused(chosen("CO", &["1"]), &["several isotopologues", "CO:1=1"]);
    assert_refused(chosen("CO", &["CO:4=1"]), &["CO:4", "[CO:1, CO:2, CO:3]"]);
    assert_refused(chosen("CO", &["CO:1=1", "5:1=0"]), &["two abundances"]);
    assert_refused(chosen("CO", &["CO:1=2"]), &["between 0 and 1"]);
}

fn zero_self_widths_get_a_warning_when_they_matter() {
    let list = read("a.par", CO.text().replace(".06000.080", ".06000.000") + &CO.text()).unwrap();
    let mut pure = Conditions::default();
    pure.mixture = "1".parse().unwrap();
    assert_eq!(warnings(&list, &[]), []);
    assert_eq!(warnings(&list.select(&[false, true]).unwrap(), &[pure.clone()]), []);
    let stored = LineList::from_bytes(&list.to_bytes()).unwrap();
    assert_noted(&warnings(&stored, &[pure]), "warning", "1 line with gamma_self 0");
}

fn placeholder_energies_get_a_warning_away_from_296_k() {
    let energies = ["555.5555", "333.3333", "999.9999", "555.5556", "0.0000"];
    let list =
        read("a.par", energies.map(|energy| Record { energy, ..CO }.text()).concat()).unwrap();
    assert_eq!(warnings(&list, &[]), []);
    let table = [Conditions::new(100.0, 1.0), Conditions::default()];
    assert_noted(&warnings(&list, &table), "warning", "3 lines with a placeholder");
}
