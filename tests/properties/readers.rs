//! No file makes the readers panic, and no byte of a record's numbers is ignored.

#[path = "../linelist/fixtures.rs"]
mod fixtures;

use std::ops::ControlFlow;
use std::path::Path;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use voigt_gpu::absorption::{Request, Source, compute};
use voigt_gpu::linelist::{Conditions, Files, LineList, PartitionFile, ReadOptions, Result};
use voigt_gpu::spectrum::{Device, Grid};

use fixtures::{AER, CO, DATASET, DETAILED, Folder, NAMED, OWN_LINES, band, bzip2, gzip, zip};

/// At some place, a number of bytes to remove and the bytes to put there.
type Edit = (Index, usize, Vec<u8>);

fn edits() -> impl Strategy<Value = Vec<Edit>> {
    const TOKENS: [&str; 22] = [
        "",
        "\n",
        "\r",
        " ",
        ",",
        ";",
        "\"",
        "#",
        "-",
        ".",
        "0",
        "9",
        "E",
        "e308",
        "e-320",
        "NaN",
        "99999999999999999",
        "\u{feff}",
        "\x1a",
        "\0",
        "é",
        "σ",
    ];
    let insertion = prop_oneof![
        4 => select(&TOKENS[..]).prop_map(Vec::from),
        1 => prop::collection::vec(any::<u8>(), 0..9),
    ];
    prop::collection::vec(
        (any::<Index>(), prop_oneof![4 => 0..3_usize, 1 => 0..400_usize], insertion),
        1..4,
    )
}

fn edited(original: impl AsRef<[u8]>, edits: Vec<Edit>) -> Vec<u8> {
    let mut bytes = original.as_ref().to_vec();
    for (place, removed, inserted) in edits {
        let start = place.index(bytes.len() + 1);
        bytes.splice(start..bytes.len().min(start + removed), inserted);
    }
    bytes
}

fn broadened(path: &Path, mix: &str) -> Result<LineList> {
    let mut options = ReadOptions::default();
    options.broadeners = mix.parse().unwrap();
    Files::open([path], &options)?.load(|_| ControlFlow::Continue(()))
}

/// Whatever is read must be refused, or sum to numbers, with a warning if any is negative.
fn survives<S: Strategy>(strategy: S, read: impl Fn(S::Value) -> Result<LineList>) {
    let mut request = Request::default();
    request.conditions = vec![Conditions::new(700.0, 1.0)];
    (request.range, request.step) = (Some((1000.0, 2400.0)), Some(200.0));
    let config = Config {
        cases: 1500,
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&strategy, |value| {
        let go_on = |_| ControlFlow::Continue(());
        match read(value)
            .and_then(|list| compute(Source::List(&list), &request, &Device::Cpu, go_on))
        {
            Ok(spectra) => {
                let is_told = spectra.notes.iter().any(|note| note.message.contains("is negative"));
                prop_assert!(
                    spectra.values.iter().all(|&value| value >= 0.0 || (is_told && value < 0.0))
                );
            }
            Err(error) => drop(error.to_string()),
        }
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn no_edit_of_a_list_panics() {
    let semicolons = OWN_LINES.replace(',', ";").replace('.', ",");
    let utf16 = band(1).encode_utf16().flat_map(u16::to_le_bytes).collect();
    let originals = vec![
        band(3).into(),
        OWN_LINES.into(),
        semicolons.into(),
        OWN_LINES.replace(',', " ").into(),
        utf16,
        AER.into(),
        NAMED.into(),
        gzip(band(3)),
        bzip2(band(3)),
    ];
    let folder = Folder::new();
    survives((select(originals), edits()), |(original, edits)| {
        LineList::open(folder.write("list", edited(original, edits)))
    });
}

#[test]
fn no_edit_of_a_named_table_panics() {
    let originals = vec![
        NAMED.to_owned(),
        NAMED.replace(',', ";").replace('.', ","),
        NAMED.replace(',', "\t"),
        NAMED.replace(',', "  "),
        format!("par_line,gamma_H2,n_H2\n{}", band(2).replace('\n', ",0.09,#\n")),
    ];
    let folder = Folder::new();
    survives((select(originals), edits()), |(original, edits)| {
        broadened(&folder.write("list", edited(original, edits)), "H2=0.5,self=0.5")
    });
}

#[test]
fn no_edit_of_an_archive_panics_or_changes_a_line() {
    let (folder, original) = (Folder::new(), zip(&[("a.par", band(3).as_bytes())]));
    let plain = LineList::open(folder.write("plain.par", band(3))).unwrap();
    survives(edits(), |edits| {
        let list = LineList::open(folder.write("a.zip", edited(&original, edits)))?;
        assert_eq!(list.lines(&Conditions::default())?, plain.lines(&Conditions::default())?);
        Ok(list)
    });
}

#[test]
fn no_edit_of_a_bare_dataset_panics() {
    let widths = "m1 0.08 0.6 -2\nm1 0.07 0.5 -1\nm1 0.06 0.4  1\n";
    let files = [
        ("1H2__a.states", DATASET[1].1),
        ("1H2__a.trans", DATASET[2].1),
        ("1H2__H2.broad", widths),
    ];
    let folder = Folder::new();
    files.iter().for_each(|(name, text)| drop(folder.write(name, text)));
    assert_eq!(LineList::open(folder.path()).unwrap().len(), 3);
    survives((select(files.to_vec()), edits()), |((name, original), edits)| {
        folder.write(name, edited(original, edits));
        let list = LineList::open(folder.path());
        folder.write(name, original);
        list
    });
}

#[test]
fn no_columns_panic() {
    let names =
        ["molec_id", "local_iso_id", "nu", "sw", "gamma_air", "elower", "n_air", "delta_air"];
    survives((0..names.len(), prop::num::f64::ANY), |(place, value)| {
        let mut row = [5.0, 1.0, 2100.0, 2e-19, 0.06, 500.0, 0.75, -0.003];
        row[place] = value;
        let columns: Vec<_> = names.into_iter().zip(row.chunks(1)).collect();
        LineList::from_columns(&columns, &ReadOptions::default())
    });
}

#[test]
fn no_edit_of_a_dataset_panics() {
    let folder = Folder::with_dataset();
    survives((select(&DATASET[..]), edits()), |((name, original), edits)| {
        folder.write(name, edited(original, edits));
        let list = broadened(folder.path(), "H2=0.5,He=0.5");
        folder.write(name, original);
        list
    });
}

#[test]
fn no_edit_of_a_dataset_with_lifetimes_and_labels_panics() {
    let (folder, mut options) = (Folder::with(&DETAILED), ReadOptions::default());
    (options.broadeners, options.lifetime_widths) = ("H2".parse().unwrap(), true);
    survives((select(&DETAILED[..]), edits()), |((name, original), edits)| {
        folder.write(name, edited(original, edits));
        let list = Files::open([folder.path()], &options)
            .and_then(|files| files.load(|_| ControlFlow::Continue(())));
        folder.write(name, original);
        list
    });
}

#[test]
fn no_edit_of_a_grid_or_a_partition_table_panics() {
    let originals = vec![
        "# Sums\nT (K)  Q\n100 36.5\n300 108.5 # note\n900 1330.5\n",
        ",\"wavelength, µm\",Q\n0,100,36.5\n1,300,108.5\n2,900,330.5\n",
        "T;Q\nK;\n100;36,5\n900;330,5\n",
        "100,\t200,\t900\n",
    ];
    let folder = Folder::new();
    let lines = folder.write("co.par", CO.text());
    let list = LineList::open(&lines).unwrap();
    survives((select(originals), edits()), |(original, edits)| {
        let (path, mut options) =
            (folder.write("table", edited(original, edits)), ReadOptions::default());
        if let Ok((grid, _)) = Grid::read_for(Source::List(&list), &path, false) {
            assert!(grid.points().is_sorted_by(|a, b| a < b));
        }
        options.partitions = vec![PartitionFile::new(None, path)];
        Files::open([&lines], &options)?.load(|_| ControlFlow::Continue(()))
    });
}

#[test]
fn no_edit_of_a_header_panics() {
    let header = r#"{"order":["molec_id","local_iso_id","nu","sw","gamma_air","gamma_self","elower",
        "n_air","delta_air","rest"],"position":{"gamma_air":35},"number_of_rows":2,"format":{"molec_id":"%2d",
        "local_iso_id":"%1d","nu":"%12.6f","sw":"%10.3E","gamma_air":"%5.4f","gamma_self":"%5.3f",
        "elower":"%10.4f","n_air":"%4.2f","delta_air":"%8.6f","rest":"%93s"},
        "extra":["gamma_h2","n_h2"],"extra_separator":","}"#;
    let folder = Folder::new();
    let data = folder.write("t.data", band(2).replace('\n', ",0.09,#\n"));
    survives((edits(), any::<bool>()), |(edits, in_hydrogen)| {
        folder.write("t.header", edited(header, edits));
        if in_hydrogen { broadened(&data, "H2") } else { LineList::open(&data) }
    });
}

#[test]
fn no_edit_of_a_lists_bytes_panics() {
    let bytes = LineList::open(Folder::with_dataset().path()).unwrap().to_bytes();
    survives((any::<Index>(), any::<u8>(), any::<Index>()), |(place, byte, other)| {
        let mut bytes = bytes.clone();
        *place.get_mut(&mut bytes) = byte;
        *other.get_mut(&mut bytes) ^= 0x80;
        LineList::from_bytes(&bytes)
    });
}

#[test]
fn a_stray_letter_among_the_numbers_is_always_refused() {
    for column in 0..67 {
        let mut record = CO.text().into_bytes();
        record[column] = b'x';
        assert!(LineList::open(Folder::new().write("a.par", record)).is_err(), "column {column}");
    }
}
