//! Grids from files, and tables that are written in pieces and interrupted.

use std::fs;
use std::ops::ControlFlow;

use voigt_gpu::absorption::{Request, Source};
use voigt_gpu::linelist::{Conditions, Error, LineList, Progress};
use voigt_gpu::spectrum::Grid;
use voigt_gpu::table::{Columns, Output, Sampling, Table};

use crate::fixtures::{Folder, band};
use crate::{assert_close, assert_refused, go_on, request, samples, table, values};

fn list(lines: usize) -> LineList {
    LineList::open(Folder::new().write("co.par", band(lines))).unwrap()
}

fn layers(count: u32) -> Request {
    let mut request = request(&Grid::uniform(2100.0, 2110.0, 1.0).unwrap(), "25");
    request.conditions = (0..count).map(|i| Conditions::new(200.0 + f64::from(i), 0.5)).collect();
    request
}

fn means(list: &LineList) -> Table {
    table(Source::List(list), &layers(6), &Sampling::Mean).unwrap()
}

fn stop_halfway(progress: Progress) -> ControlFlow<()> {
    if progress.fraction > 0.51 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}

#[test]
fn a_resolution_gives_a_geometric_grid() {
    let grid = Grid::with_resolution(200.0, 1e4 / 0.3, 15_000.0).unwrap();
    assert_eq!(grid.len(), 76_740);
    assert_close(&[grid.points()[15_000]], &[200.0 * std::f64::consts::E], 1e-15);
    assert_eq!(Grid::with_resolution(1.0, 3_f64.exp(), 10.0).unwrap().len(), 31);
    assert!(Grid::with_resolution(0.0, 1.0, 10.0).is_err());
}

#[test]
fn a_grid_is_read_as_people_write_it() {
    let folder = Folder::new();
    let read = |text: &str| Grid::read(folder.write("grid.txt", text));
    for text in [
        "1.5\n2\n30\n",
        "# points\r\n\r\n 1.5E+00  7\r\n2.0 8\r\n3e1 9",
        "\u{feff}wavenumber,value\n1.5,7\n2,8\n30,9\n",
        "nu;value\n1,5;7\n2;8\n30,0;9\n",
        "\"1.5\"\n\"2\"\n\"30\"\n",
    ] {
        assert_eq!(read(text).unwrap().points(), [1.5, 2.0, 30.0], "{text}");
    }
    assert_refused(read("1,5\n2,5\n"), "one number or two");
    assert_refused(read("1\n3\n2\n"), "line 3");
    assert_refused(read("1\n#N/A\n2\n"), "not a number");
    assert_refused(read("x\nNaN\n2\n"), "not a number");
    assert_refused(read("x;y\n2.100,5;1\n"), "not a number");
    assert_refused(read("value,wavenumber\n1,2100\n"), "first column");
    assert_refused(read("wavenumber\n"), "no row");
}

#[test]
fn pieces_make_the_same_spectra() {
    let (list, request) = (list(200), layers(70));
    assert_eq!(
        table(Source::List(&list), &request, &Sampling::Points).unwrap().pieces().count(),
        3
    );
    let found = values(Source::List(&list), &request, &Sampling::Points);
    assert_close(&found, &samples(Source::List(&list), &request), 2e-8);
}

#[test]
fn a_file_holds_what_memory_would() {
    let (folder, list, request) = (Folder::new(), list(200), layers(3));
    let sampling = Sampling::bins("k:3").unwrap();
    let table = table(Source::List(&list), &request, &sampling).unwrap();
    let (columns, spectra) = (Columns::new(&request, &sampling), table.compute(go_on).unwrap());
    let (mut csv, mut npy) = (Vec::new(), Vec::new());
    columns.write_csv(&mut csv, &spectra).unwrap();
    columns.write_npy(&mut npy, &spectra).unwrap();
    for (name, expected) in [("k.csv", csv), ("k.npy", npy)] {
        let path = folder.path().join(name);
        Output::open(&table, &path, go_on).unwrap().finish(&table, go_on).unwrap();
        assert!(fs::read(&path).unwrap() == expected);
        assert_eq!(Grid::read(path).unwrap().points()[..2], [2100.5, 2101.5]);
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn an_interrupted_table_goes_on_unless_its_lines_have_changed() {
    let (folder, table, other) = (Folder::new(), means(&list(200)), means(&list(201)));
    for name in ["table.h5", "table.npy"] {
        let path = folder.path().join(name);
        let open = |table| Output::open(table, &path, go_on).unwrap();
        open(&table).finish(&table, go_on).unwrap();
        let whole = fs::read(&path).unwrap();
        fs::remove_file(&path).unwrap();

        assert!(matches!(open(&other).finish(&other, stop_halfway), Err(Error::Cancelled)));
        let output = open(&table);
        assert_eq!(output.missing().len(), 6);
        assert!(output.summary().notes.last().unwrap().message.contains("afresh"));
        assert_refused(Output::open(&table, &path, go_on), "another run");
        assert!(matches!(output.finish(&table, stop_halfway), Err(Error::Cancelled)));
        assert!(!path.exists());
        assert!(!fs::read(path.with_added_extension("partial")).unwrap().starts_with(b"\x89HDF"));

        let output = open(&table);
        assert_eq!(output.missing(), [3, 4, 5]);
        output.finish(&table, go_on).unwrap();
        assert!(fs::read(&path).unwrap() == whole);
    }
    assert_eq!(Grid::read(folder.path().join("table.h5")).unwrap(), *table.points());
}

#[test]
fn hdf5_takes_only_a_whole_rectangle_of_conditions() {
    let (folder, list, mut request) = (Folder::new(), list(5), layers(2));
    request.conditions[1].pressure = 2.0;
    let table = table(Source::List(&list), &request, &Sampling::Points).unwrap();
    assert_refused(Output::open(&table, folder.path().join("a.h5"), go_on), "every pressure");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}
