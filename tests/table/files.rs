//! Grids from files, and tables that are written in pieces and interrupted.

use std::fs;
use std::ops::ControlFlow;

use voigt_gpu::absorption::{Request, Source};
use voigt_gpu::linelist::{Conditions, Error, Files, LineList, Progress, ReadOptions};
use voigt_gpu::spectrum::Grid;
use voigt_gpu::table::{Columns, Output, Sampling, Table};

use crate::fixtures::{Folder, OWN_LINES, band};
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
        "1.5 2 30\n",
        "nu (cm-1)\n1.5,2.0,30\n",
        "30\n2\n2\n1.5\n",
        ",0\n0,1.5\n1,2.0\n2,30.0\n",
        ",x\n0,1.5\n1,2.0\n2,30.0\n",
        "Points near 4.6 um\n1.5\n2\n30\n",
        "nu\n1,5\n2\n30\n",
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
    for damaged in
        ["nu\nabout 1.5\n2\n", "nu\n１．５０\n2\n", "21x0.5\n2200\n", "nu,y\nca 1.5,7\n2,8\n"]
    {
        assert_refused(read(damaged), "not a number");
    }
    assert_refused(read("3 of my points\n1.5\n2\n30\n"), "a title or a row");
    for grouped in ["2,150.5\n2,151.5\n", "2 150.5\n2 151.5\n", "999.5\n1 000.5\n", "\"2,150.5\"\n"]
    {
        assert_refused(read(grouped), "thousands");
    }
    assert_refused(read("wavelength (nm)\n500\n"), "another unit");
}

#[test]
fn a_grids_heading_gives_its_unit_and_its_oddities_are_told() {
    let (folder, list) = (Folder::new(), list(2));
    let read = |source, text: &str| Grid::read_for(source, folder.write("grid.txt", text), false);
    for text in [
        "wavelength_um\n4\n5\n",
        "# wavelength (nm)\n5000\n4000\n",
        "Lambda [Å],flux\n40000,1\n50000,1\n",
        "wavelength\tflux\nµm\tJy\n4.0\t7\n5.0\t7\n",
        "x (micron)  y\n4.0 1\n5.0 1\n",
        "frequency/GHz\n59958.4916\n74948.1145\n",
        "E (eV)\n0.2479683969\n0.3099604961\n",
        "wavenumber (m^-1)\n2e5\n2.5e5\n",
    ] {
        let (grid, notes) = read(Source::List(&list), text).unwrap();
        assert_close(grid.points(), &[2000.0, 2500.0], 1e-9);
        assert!(notes[0].message.contains("converted from"), "{text}");
    }
    assert_refused(read(Source::List(&list), "wavelength\n4\n5\n"), "no unit");
    assert_refused(read(Source::List(&list), "air wavelength (nm)\n4\n5\n"), "in vacuum");

    let own = Files::open([folder.write("own.csv", OWN_LINES)], &ReadOptions::default()).unwrap();
    for source in [Source::Lines(&[]), Source::Files(&own)] {
        assert_eq!(read(source, "wavelength (nm)\n4\n5\n").unwrap().0.points(), [4.0, 5.0]);
    }
    for (text, words) in [
        ("1.5\n1.5\n2.5\n", "left out 1 repeated point"),
        ("flux,wavelength\n1.5,4\n2.5,5\n", "and not \"wavelength\""),
        ("# converted from nm\n1.5\n2.5\n", "speaks of wavelengths"),
        ("1.5 1.6 1.7\n1.8 1.9 2.0\n", "only the first column"),
        ("# In wavelengths\n# by a program\n1.5\n2.5\n", "speaks of wavelengths"),
    ] {
        let (grid, notes) = read(Source::List(&list), text).unwrap();
        assert!(
            grid.len() == 2 && notes[0].is_warning && notes[0].message.contains(words),
            "{text}"
        );
    }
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
fn no_damage_to_an_unfinished_table_reaches_the_file() {
    let (folder, table, mut rng) = (Folder::new(), means(&list(20)), fastrand::Rng::with_seed(21));
    let pieces = Vec::from_iter((0..6).map(|index| table.compute_piece(index, go_on).unwrap()));
    let complete = |mut output: Output| {
        output
            .missing()
            .into_iter()
            .for_each(|index| output.put(&table, index, &pieces[index]).unwrap());
        output.finish(&table, go_on).unwrap();
    };
    for name in ["table.h5", "table.npy"] {
        let path = folder.path().join(name);
        let open = || Output::open(&table, &path, go_on).unwrap();
        complete(open());
        let whole = fs::read(&path).unwrap();
        let mut output = open();
        (0..4).for_each(|index| output.put(&table, index, &pieces[index]).unwrap());
        drop(output);
        let files = ["partial", "journal"].map(|kind| path.with_added_extension(kind));
        let sound = files.each_ref().map(|file| fs::read(file).unwrap());
        let resume = |file: usize, damaged: &[u8]| {
            (0..2).for_each(|i| {
                fs::write(&files[i], if i == file { damaged } else { &sound[i] }).unwrap()
            });
            let output = open();
            let found = (output.missing(), output.summary().notes.clone());
            complete(output);
            assert!(fs::read(&path).unwrap() == whole, "{name}: {found:?}");
            found
        };

        let value = pieces[2][3].to_le_bytes();
        let mut changed = sound[0].clone();
        changed[sound[0].windows(8).position(|bytes| bytes == value).unwrap()] ^= 1;
        let (missing, notes) = resume(0, &changed);
        assert_eq!(missing, [2, 4, 5]);
        assert!(
            notes.iter().any(|note| note.is_warning && note.message.contains("1 damaged piece"))
        );

        for (file, bytes) in sound.iter().enumerate() {
            let places = Vec::from_iter(
                (0..66).map(|i| if file == 1 { i } else { rng.usize(..bytes.len()) }),
            );
            for at in places {
                let mut changed = bytes.clone();
                changed[at] ^= 1;
                resume(file, &changed);
            }
            resume(file, &vec![0; bytes.len()]);
            resume(file, &bytes[..bytes.len() / 2]);
            resume(file, &[bytes, &b"more"[..]].concat());
        }
    }
}

#[test]
fn a_table_that_no_disk_holds_is_refused_at_once() {
    let (folder, list, mut request) = (Folder::new(), list(5), layers(1));
    request.grid = Some(Grid::uniform(2000.0, 2400.0, 4e-4).unwrap());
    request.conditions = Vec::from_iter((1..=1_000_000).map(|i| Conditions::new(300.0, i.into())));
    let table = table(Source::List(&list), &request, &Sampling::bins("k:256").unwrap()).unwrap();
    let no_work = |_| panic!("the work has begun");
    assert_refused(Output::open(&table, folder.path().join("a.npy"), no_work), "GB free");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn hdf5_takes_only_a_whole_rectangle_of_conditions() {
    let (folder, list, mut request) = (Folder::new(), list(5), layers(2));
    request.conditions[1].pressure = 2.0;
    let table = table(Source::List(&list), &request, &Sampling::Points).unwrap();
    assert_refused(Output::open(&table, folder.path().join("a.h5"), go_on), "every pressure");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}
