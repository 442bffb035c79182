//! Files, plots and pipes.

use std::fs;
use std::io::Read;
use std::ops::ControlFlow;
use std::process::Stdio;

use libtest_mimic::Trial;
use voigt_gpu::absorption::{Request, Source, compute};
use voigt_gpu::linelist::LineList;
use voigt_gpu::spectrum::Device;

use crate::fixtures::{Folder, OWN_LINES, band};
use crate::support::{test, test_with};
use crate::usage::unix;
use crate::{assert_fails, column, command, rows, succeed, workplace};

pub fn tests() -> Vec<Trial> {
    vec![
        test("output::csv_and_npy_lose_nothing", csv_and_npy_lose_nothing),
        test("output::a_failure_changes_no_file", a_failure_changes_no_file),
        test("output::a_closed_pipe_is_quiet", a_closed_pipe_is_quiet),
        test("output::a_plot_keeps_a_narrow_peak", a_plot_keeps_a_narrow_peak),
        test("output::a_plot_has_the_users_units", a_plot_has_the_users_units),
        test("output::any_spectrum_can_be_plotted", any_spectrum_can_be_plotted),
        test_with("output::names_in_a_plot_stay_text", unix(), |()| names_in_a_plot_stay_text()),
        #[cfg(unix)]
        test("output::links_and_devices_are_kept", links_and_devices_are_kept),
    ]
}

fn text(folder: &Folder, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

fn csv_and_npy_lose_nothing() {
    let folder = workplace();
    let mut request = Request::default();
    (request.range, request.step) = (Some((2000.1, 2400.0)), Some(0.3));
    let list = LineList::open(folder.path().join("co.par")).unwrap();
    let exact = compute(Source::List(&list), &request, &Device::Cpu, |_| ControlFlow::Continue(()))
        .unwrap();
    let arguments = "co.par --range 2000.1 2400 --step 0.3";
    assert_eq!(succeed(&folder, &format!("{arguments} -o out.CSV")).0, "");
    let csv = text(&folder, "out.CSV");
    assert!(column(&csv, 0) == exact.grid.points() && column(&csv, 1) == exact.values);

    for (options, columns) in [("-T 296", 2), ("-T 200,300,400", 4)] {
        succeed(&folder, &format!("{arguments} {options} -o out.npy"));
        let npy = fs::read(folder.path().join("out.npy")).unwrap();
        // The 128 bytes that `numpy.save` writes before such an array.
        let fields = format!("'descr': '<f8', 'fortran_order': False, 'shape': (1334, {columns})");
        let header = format!("{{{fields}, }}{}\n", " ".repeat(55));
        assert_eq!(npy[..128], [b"\x93NUMPY\x01\x00v\x00", header.as_bytes()].concat());
        let expected = rows(&succeed(&folder, &format!("{arguments} {options}")).0).concat();
        assert!(npy[128..].iter().copied().eq(expected.into_iter().flat_map(f64::to_le_bytes)));
    }
}

fn a_failure_changes_no_file() {
    let folder = workplace();
    folder.write("old.csv", "old");
    folder.write("q.csv", "100,1\n1000,10\n");
    folder.write("bad.par", band(5) + "damaged\n");
    for (arguments, words) in [
        ("own.csv -o ./own.csv", "one of the inputs"),
        ("co.par --plot co.par", "one of the inputs"),
        ("co.par --partition CO:1=q.csv -o q.csv", "one of the inputs"),
        ("bad.par -o old.csv --plot new.svg", "line 6"),
        ("co.par -o old.csv --plot absent/new.svg", "cannot write absent/new.svg"),
        ("co.par -o new.xlsx", ".csv or .npy"),
        ("co.par --plot new.png", ".svg"),
        ("co.par -o .", "a folder"),
    ] {
        assert_fails(&folder, arguments, words);
    }
    assert_eq!(
        (text(&folder, "old.csv"), text(&folder, "own.csv")),
        ("old".into(), OWN_LINES.into())
    );
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 5);
}

#[cfg(unix)]
fn links_and_devices_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = workplace();
    let target = folder.write("target.csv", "old");
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("own.csv", folder.path().join("alias.csv")).unwrap();
    symlink("target.csv", folder.path().join("link.csv")).unwrap();
    assert_fails(&folder, "own.csv -o alias.csv", "one of the inputs");
    succeed(&folder, "own.csv -o link.csv");
    assert_eq!(text(&folder, "target.csv"), succeed(&folder, "own.csv -o /dev/stdout").0);
    assert_eq!(fs::metadata(target).unwrap().permissions().mode() & 0o777, 0o640);
}

fn a_closed_pipe_is_quiet() {
    let folder = workplace();
    let mut piped = command(&folder, "co.par --range 2000 2400 --step 0.002");
    let mut child = piped.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

fn a_plot_keeps_a_narrow_peak() {
    let folder = Folder::new();
    // The second line is one point wide, and twice as tall as the first.
    folder.write("a.csv", "centre,strength,sigma,gamma\n200,1,20,0\n777.777,2e-5,2e-4,0\n");
    succeed(&folder, "a.csv --range 0 1000 --step 0.001 -o a.npy --plot a.svg");
    let svg = text(&folder, "a.svg");
    assert!(svg.len() < 40_000 && svg.contains("Position"), "{} bytes", svg.len());

    let polylines = svg.split("points=\"").skip(1).map(|rest| rest.split('"').next().unwrap());
    let pixel = |pair: &str| pair.split(',').map(|n| n.parse().unwrap()).collect::<Vec<f64>>();
    let curve: Vec<_> =
        polylines.max_by_key(|p| p.len()).unwrap().split_whitespace().map(pixel).collect();
    let (left, width) = (curve[0][0], curve[curve.len() - 1][0] - curve[0][0]);
    let height_near = |x: f64| {
        let near = curve.iter().filter(|p| (p[0] - left - width * x / 1000.0).abs() < 3.0);
        near.map(|p| curve[0][1] - p[1]).fold(0.0, f64::max)
    };
    assert!((height_near(777.777) / height_near(200.0) - 2.0).abs() < 0.02);
}

fn any_spectrum_can_be_plotted() {
    let folder = workplace();
    for options in [
        "--range 2100 2100",
        "--range 2100 2100.000000001 --step 1e-10",
        "--range 1 2 --wing 1",
        "--range 1 2 --wing 1 --log",
        "--range 0 1e90 --step 1e88 --log",
        "--step 1 -T 100,200,300,400 -p 1,2,3 --wing 5 --log",
    ] {
        succeed(&folder, &format!("co.par {options} --plot a.svg"));
        let svg = text(&folder, "a.svg");
        assert!(svg.contains("Wavenumber (cm⁻¹)") && svg.contains("Cross-section (cm²/molecule)"));
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{options}");
    }
}

fn a_plot_has_the_users_units() {
    let folder = workplace();
    for (options, labels) in [
        ("--range 4.2um 5um -T 25C -p 100hPa", "co.par at 25 °C and 100 hPa|Wavelength (µm)|4.6"),
        (
            "--range 60THz 72THz -p 1e-1,2bar",
            "296 K and 1e-1 atm|296 K and 2 bar|Frequency (THz)|66",
        ),
    ] {
        succeed(&folder, &format!("co.par {options} --step 0.5 --plot a.svg"));
        let svg = text(&folder, "a.svg");
        for label in labels.split('|') {
            assert!(svg.lines().any(|line| line == label), "{options}: {label}");
        }
    }
}

fn names_in_a_plot_stay_text() {
    let folder = Folder::new();
    folder.write("<b>&\x07.csv", OWN_LINES);
    succeed(&folder, "<b>&\x07.csv --plot a.svg");
    assert!(text(&folder, "a.svg").contains("&lt;b&gt;&amp;\u{fffd}.csv"));
}
