//! Published line lists against independent calculations, on the CPU and the GPU. Without
//! `VOIGT_TEST_DATA`, made-up lists take their place, and the tests are named for that.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, OnceLock};

use libtest_mimic::Trial;
use voigt_gpu::absorption::{Request, Source, compute};
use voigt_gpu::linelist::{Conditions, LineList};
use voigt_gpu::spectrum::{Device, Grid, Precision};

use crate::fixtures::Folder;
use crate::support::contract::{Precision as _, assert_worst};
use crate::support::{self, test_with};
use crate::{lines_at, load, made_up};

/// Kelvin, atm, the self fraction and the wing.
type Case = (f64, f64, f64, &'static str);

/// The corners and the middle of the range of conditions, then what only HITRAN's lists are given.
fn cases(list: &Path, hottest: f64) -> Vec<Case> {
    let mut cases = vec![
        (70.0, 1e-6, 0.0, "none"),
        (70.0, 100.0, 0.0, "none"),
        (296.0, 1.0, 0.0, "none"),
        (hottest, 1e-6, 0.0, "none"),
        (hottest, 100.0, 0.0, "none"),
    ];
    if list.is_file() {
        cases.extend([
            (1234.5, 0.1, 0.3, "none"),
            (215.0, 0.5, 1.0, "25"),
            (777.0, 2.0, 0.0, "50hw"),
        ]);
    }
    cases
}

/// Each list, the start of any records to leave out, its lines, and the hottest case in K.
/// TIPS ends at 2010 K for ¹⁶O¹⁷O, so the O₂ list reaches 3000 K only without it.
const LISTS: [(&str, Option<&str>, usize, f64); 9] = [
    ("co_2000_2300.par", None, 573, 3000.0),
    ("co2_12_isotopologues.par", None, 5_599, 3000.0),
    ("h2o_wide.par", None, 3_058, 3000.0),
    ("co_hitemp.par", None, 12_992, 3000.0),
    ("oh_hitemp2020.par.bz2", None, 57_019, 3000.0),
    ("o2_a_band.data", None, 489, 2010.0),
    ("o2_a_band.data", Some(" 73"), 349, 3000.0),
    ("co2_6000_6400.data", None, 8_613, 3000.0),
    ("exomol_co", None, 125_496, 3000.0),
];

pub fn tests() -> Vec<Trial> {
    let mut tests = vec![test_with(
        "real_lists::exomol_co_has_hitrans_main_band",
        support::test_data(),
        exomol_co_has_hitrans_main_band,
    )];
    let devices = [("cpu", Ok(Device::Cpu)), ("gpu", support::gpu().map(Device::Gpu))];
    for (name, left_out, count, hottest) in LISTS {
        let oracle = Arc::new(OnceLock::new());
        for (device_name, device) in devices.clone() {
            let oracle = Arc::clone(&oracle);
            let need = support::python().and_then(|python| Ok((python, device?)));
            let data = support::test_data().ok();
            let kind = if data.is_some() { "real" } else { "made_up" };
            let title = format!("{kind}_lists::{name}_to_{hottest}_k_on_the_{device_name}");
            tests.push(test_with(title, need, move |(python, device)| {
                let folder = Folder::new();
                let (mut path, count) = match data {
                    Some(data) => (data.join("lines").join(name), count),
                    // A third of the made-up O₂ lines are of the isotopologue that is left out.
                    None if left_out.is_some() => {
                        (made_up::write(&folder, name), made_up::LINES / 3 * 2)
                    }
                    None => (made_up::write(&folder, name), made_up::LINES),
                };
                if let Some(start) = left_out {
                    path = folder.write(name, records(&path, |record| !record.starts_with(start)));
                }
                let cases = cases(&path, hottest);
                let rows = oracle.get_or_init(|| ask_oracle(&python, &path, &cases));
                agrees(&path, count, &cases, rows, &device);
            }));
        }
    }
    tests
}

fn records(path: &Path, keep: impl Fn(&&str) -> bool) -> String {
    std::fs::read_to_string(path).unwrap().split_inclusive('\n').filter(keep).collect()
}

/// The grid, then the expected values for each case.
fn ask_oracle(python: &Path, list: &Path, cases: &[Case]) -> Vec<Vec<f64>> {
    let output = Command::new(python)
        .args(["-B", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/linelist/oracle.py")])
        .arg(list)
        .args(cases.iter().map(|(kelvin, atm, own, wing)| format!("{kelvin},{atm},{own},{wing}")))
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let numbers = |row: &str| row.split(' ').map(|word| word.parse().unwrap()).collect();
    let rows: Vec<_> = String::from_utf8(output.stdout).unwrap().lines().map(numbers).collect();
    assert_eq!(rows.len(), 1 + cases.len());
    rows
}

fn agrees(path: &Path, count: usize, cases: &[Case], rows: &[Vec<f64>], device: &Device) {
    let mix = if path.is_dir() { "H2=0.85,He=0.15".parse().unwrap() } else { Default::default() };
    let list = load(&[path], |options| options.broadeners = mix).unwrap();
    assert_eq!(list.len(), count);
    let mut precisions = vec![(Precision::F32, f32::SPECTRUM_TOLERANCE)];
    if !matches!(device, Device::Gpu(gpu) if !gpu.supports_f64()) {
        precisions.push((Precision::F64, f64::SPECTRUM_TOLERANCE));
    }
    for (precision, tolerance) in precisions {
        let errors = cases.iter().zip(&rows[1..]).flat_map(|(&case, expected)| {
            let mut request = Request::default();
            request.conditions = vec![Conditions::new(case.0, case.1)];
            request.conditions[0].self_fraction = Some(case.2);
            request.grid = Some(Grid::from_points(rows[0].clone()).unwrap());
            (request.options.wing, request.options.precision) =
                (case.3.parse().unwrap(), precision);
            let go_on = |_| ControlFlow::Continue(());
            let found = compute(Source::List(&list), &request, device, go_on).unwrap().values;
            let floor = 1e-12 * expected.iter().copied().fold(0.0, f64::max);
            let error = move |i: usize| (found[i] - expected[i]).abs() / expected[i].max(floor);
            (0..expected.len()).map(move |i| (error(i).abs(), (case, rows[0][i])))
        });
        let name = path.file_name().unwrap().display();
        assert_worst(&format!("{name} in {precision}"), tolerance, errors);
    }
}

fn exomol_co_has_hitrans_main_band(data: PathBuf) {
    /// The share of ¹²C¹⁶O in natural CO, which HITRAN's intensities include and ExoMol's do not.
    const ABUNDANCE: f64 = 0.986_544;
    let main = records(&data.join("lines/co_2000_2300.par"), |record| record.starts_with(" 51"));
    let hitran = LineList::open(Folder::new().write("main.par", main)).unwrap();
    let exomol = LineList::open(data.join("lines/exomol_co")).unwrap();
    for kelvin in [296.0, 1000.0] {
        let theirs = lines_at(&exomol, kelvin, 1.0);
        let strong =
            lines_at(&hitran, kelvin, 1.0).into_iter().filter(|line| line.strength > 1e-21);
        let errors = strong.map(|line| {
            // The two lists' positions drift apart as J rises, by a few thousandths of a cm⁻¹.
            let near = theirs.iter().filter(|other| (other.centre - line.centre).abs() < 0.01);
            let errors = near.map(|other| (ABUNDANCE * other.strength / line.strength - 1.0).abs());
            (errors.fold(f64::INFINITY, f64::min), line.centre)
        });
        assert_worst(&format!("ExoMol against HITRAN at {kelvin} K"), 2e-3, errors);
    }
}
