//! `voigt pack`, and the tables of `voigt spectrum`, run as a user runs them.

use std::fs;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::fixtures::{Folder, band};

const VOIGT: &str = env!("CARGO_BIN_EXE_voigt");

fn workplace() -> Folder {
    let folder = Folder::new();
    folder.write("co.par", band(2000));
    folder
}

fn command(folder: &Folder, arguments: &str) -> Command {
    let mut command = Command::new(VOIGT);
    command.current_dir(folder.path()).args(arguments.split_whitespace());
    command
}

/// Whether it succeeded, its standard output, and its standard error.
fn run(mut command: Command) -> (bool, String, String) {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.success(), text(output.stdout), text(output.stderr))
}

#[track_caller]
fn succeed(folder: &Folder, arguments: &str) -> (String, String) {
    let (is_success, out, errors) = run(command(folder, arguments));
    assert!(is_success, "{arguments}: {errors}");
    (out, errors)
}

/// A table of 40 pieces.
fn long_table(name: &str) -> String {
    let kelvins: Vec<_> = (10..50).map(|i| (10 * i).to_string()).collect();
    let grid = "--range 2000 2400 --resolution 1e4 --bins k";
    format!("spectrum co.par --device cpu {grid} -p 0.001 -T {} -o {name}", kelvins.join(","))
}

#[test]
fn a_packed_list_gives_bins_on_any_grid() {
    let folder = workplace();
    assert!(succeed(&folder, "pack co.par -o co.voigt").1.contains("2000 lines packed"));
    folder.write("edges.txt", "2100\n2101\n2105\n");
    let (csv, _) = succeed(&folder, "spectrum co.voigt --device cpu --grid edges.txt --bins mean");
    let points: Vec<_> = csv.lines().map(|row| row.split(',').next().unwrap()).collect();
    assert_eq!(points, ["wavenumber", "2100.5", "2103.0"]);
    let (csv, notes) = succeed(&folder, "spectrum co.voigt --device cpu --slit triangular:2");
    assert!(
        csv.lines().count() > 2000 && notes.contains("chose") && !notes.contains("warning"),
        "{notes}"
    );
}

#[test]
fn arguments_that_do_not_go_together_are_refused() {
    let folder = workplace();
    folder.write("grid.csv", "2100\n2101\n");
    for (arguments, words) in [
        ("--resolution 1000", "--range"),
        ("--range 0 10 --resolution 1000", "above 0"),
        ("--grid grid.csv --step 1", "cannot be used with"),
        ("--grid grid.csv -o grid.csv", "one of the inputs"),
        ("--grid grid.csv --bins k --slit sinc:1", "cannot be used with"),
        ("--grid grid.csv --bins k --plot k.svg", "cannot be plotted"),
        ("--grid grid.csv --slit sinc:1e-30", "at least 1e-9"),
        ("--grid grid.csv -T 300,1e6 -o t.h5", "partition sum"),
        ("--grid grid.csv --quantity absorption --mole-fraction 1 -o t.h5", "cross-sections"),
    ] {
        let (is_success, _, errors) =
            run(command(&folder, &format!("spectrum co.par --device cpu {arguments}")));
        assert!(!is_success && errors.contains(words), "{arguments}: {errors}");
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn a_killed_run_goes_on_to_the_same_file() {
    let folder = workplace();
    let mut child =
        command(&folder, &long_table("killed.h5")).stderr(Stdio::null()).spawn().unwrap();
    let (journal, start) = (folder.path().join("killed.h5.journal"), Instant::now());
    let has_a_piece = || fs::read(&journal).is_ok_and(|bytes| bytes.get(32) == Some(&1));
    while !has_a_piece() && child.try_wait().unwrap().is_none() && start.elapsed().as_secs() < 300 {
        std::thread::sleep(Duration::from_millis(1));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(!folder.path().join("killed.h5").exists());
    let (_, notes) = succeed(&folder, &long_table("killed.h5"));
    assert!(notes.contains("going on from") && !notes.contains("from 0 of"), "{notes}");
    succeed(&folder, &long_table("whole.h5"));
    let [killed, whole] =
        ["killed.h5", "whole.h5"].map(|name| fs::read(folder.path().join(name)).unwrap());
    assert!(killed == whole);
}

/// A limit on a file's size stands for a full disk.
#[cfg(unix)]
#[test]
fn a_full_disk_leaves_no_table_and_loses_no_piece() {
    let folder = workplace();
    let arguments =
        "spectrum co.par --device cpu --range 2000 2400 --step 0.1 --bins mean -T 200,300 -o t.csv";
    let mut limited = Command::new("bash");
    let script = format!("trap '' XFSZ; ulimit -f 100; exec \"$0\" {arguments}");
    limited.current_dir(folder.path()).args(["-c", &script, VOIGT]);
    let (is_success, _, errors) = run(limited);
    assert!(
        !is_success && errors.contains("t.csv") && !folder.path().join("t.csv").exists(),
        "{errors}"
    );
    assert!(succeed(&folder, arguments).1.contains("going on from 2 of 2 pieces"));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn a_table_chooses_and_judges_its_grid_as_spectra_in_memory_do() {
    let folder = workplace();
    succeed(&folder, "pack co.par -o co.voigt");
    // At these pressures the hot lines are the narrowest, and the cold ones the widest.
    let gas = "--device cpu --wing 30hw -T 100,3000 -p 3,10";
    let [in_memory, in_pieces] = ["co.par", "co.voigt"].map(|list| {
        let (csv, _) = succeed(&folder, &format!("spectrum {list} {gas}"));
        Vec::from_iter(csv.lines().map(|row| row.split(',').next().unwrap().to_owned()))
    });
    assert!(in_memory.len() > 1000 && in_memory == in_pieces);
    for output in ["t.npy", "t.h5"] {
        let arguments = format!("spectrum co.par {gas} --range 2100 2110 --step 0.1 -o {output}");
        assert!(succeed(&folder, &arguments).1.contains("too coarse"), "{output}");
    }
}

/// Only a table that is computed in pieces leaves a journal when the disk fills.
#[cfg(unix)]
#[test]
fn a_table_is_large_also_if_its_grid_is_chosen() {
    let folder = workplace();
    let arguments = "spectrum co.par --device cpu --wing 0.01 -T 20,21,22,23,24,25,26,27 \
                     -p 1e-9,2e-9,3e-9 -o t.npy";
    let mut limited = Command::new("bash");
    let script = format!("trap '' XFSZ; ulimit -f 100; exec \"$0\" {arguments}");
    limited.current_dir(folder.path()).args(["-c", &script, VOIGT]);
    let (is_success, _, errors) = run(limited);
    assert!(!is_success && folder.path().join("t.npy.journal").exists(), "{errors}");
}

#[test]
fn layers_are_read_as_people_write_them() {
    use voigt_gpu::absorption::{Background, Quantity, Sampling};

    let folder = Folder::new();
    succeed(&folder, "sample co.par");
    let mut layers = crate::paths::layers(&[[288.15, 1.0, 2e-7, 2e5], [223.15, 0.25, 5e-8, 8e5]]);
    (layers.background, layers.velocity) = (Some(Background::BlackBody(300.0)), -12.0);
    let slit = Sampling::Slit("gaussian:R=8000".parse().unwrap());
    let model = crate::paths::model(&[2147.0, 2147.25, 2147.5], &slit, "none");
    let expected = model.path(&layers, Quantity::Radiance, crate::go_on).unwrap().values;
    let arguments = "spectrum co.par --device cpu --range 2147 2147.5 --step 0.25 --layers air.txt \
                     --quantity radiance --background 300K --slit gaussian:R=8000 --velocity -12";
    for file in [
        "T (K),p (hPa),length (km),CO (ppm)\n288.15,1013.25,2,0.2\n223.15,253.3125,8,0.05\n",
        "Two layers\nx_CO;Thickness [m];Temp [°C];P/atm\n2e-7;2000;15;1\n5e-8;8000;-50;0,25\n",
        "T p dz vmr\nK Torr km ppb\n288.15 760 2 200\n223.15 190 8 50\n",
        ",T_K,p_atm,path_length_cm,mole_fraction\n0,288.15,1,2e5,2e-7\n1,223.15,.25,8e5,5e-8\n",
    ] {
        folder.write("air.txt", file);
        let (csv, errors) = succeed(&folder, arguments);
        assert!(
            csv.starts_with("wavenumber,radiance\n") && !errors.contains("warning"),
            "{errors}"
        );
        let found = csv.lines().skip(1).map(|row| row.split_once(',').unwrap().1.parse().unwrap());
        crate::assert_close(&Vec::from_iter(found), &expected, 1e-6);
    }
    for (file, words) in [
        ("z,p,t,CO\n0,1,288,1e-7\n", "no column is headed as the length"),
        ("T,p (psi),L,CO\n288,1,1,1e-7\n", "the unit of \"p (psi)\""),
        ("T,p,L,CO\n288,1,1,330\n", "between 0 and 1"),
        ("T,p,L,CO\n288,1,1,0.1\n250,,1,0.1\n", "\"p\" is"),
    ] {
        folder.write("air.txt", file);
        let (is_success, _, errors) = run(command(&folder, arguments));
        assert!(!is_success && errors.contains(words), "{errors}");
    }
}

#[test]
fn one_gas_is_a_path_of_one_layer() {
    let folder = workplace();
    let values = |quantity: &str| {
        let gas = "--range 2100 2101 --step 0.1 -T 400 --mole-fraction 0.1 --path-length 2m";
        let (csv, _) = succeed(&folder, &format!("spectrum co.par {gas} --quantity {quantity}"));
        let rows = csv.lines().skip(1);
        Vec::<f64>::from_iter(rows.map(|row| row.split_once(',').unwrap().1.parse().unwrap()))
    };
    let passed = Vec::from_iter(values("optical-depth").iter().map(|depth| (-depth).exp()));
    crate::assert_close(&passed, &values("transmittance"), 1e-12);
}
