//! No file makes the readers panic, and no byte of a record's numbers is ignored.

#[path = "../linelist/fixtures.rs"]
mod fixtures;

use std::ops::ControlFlow;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use voigt_gpu::absorption::{Request, Source, compute};
use voigt_gpu::linelist::{Conditions, Files, LineList, ReadOptions, Result};
use voigt_gpu::spectrum::Device;

use fixtures::{CO, DATASET, Folder, OWN_LINES, band, bzip2, gzip};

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

/// Whatever is read must be refused, or sum to numbers that are not negative.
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
            Ok(spectra) => prop_assert!(spectra.values.iter().all(|&value| value >= 0.0)),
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
        gzip(band(3)),
        bzip2(band(3)),
    ];
    let folder = Folder::new();
    survives((select(originals), edits()), |(original, edits)| {
        LineList::open(folder.write("list", edited(original, edits)))
    });
}

#[test]
fn no_edit_of_a_dataset_panics() {
    let (folder, mut options) = (Folder::with_dataset(), ReadOptions::default());
    options.broadeners = "H2=0.5,He=0.5".parse().unwrap();
    survives((select(&DATASET[..]), edits()), |((name, original), edits)| {
        folder.write(name, edited(original, edits));
        let list = Files::open([folder.path()], &options)
            .and_then(|files| files.load(|_| ControlFlow::Continue(())));
        folder.write(name, original);
        list
    });
}

#[test]
fn no_edit_of_a_header_panics() {
    let header = r#"{"order":["molec_id","local_iso_id","nu","sw","gamma_air","gamma_self","elower",
        "n_air","delta_air"],"position":{"gamma_air":35},"number_of_rows":2,"format":{"molec_id":"%2d",
        "local_iso_id":"%1d","nu":"%12.6f","sw":"%10.3E","gamma_air":"%5.4f","gamma_self":"%5.3f",
        "elower":"%10.4f","n_air":"%4.2f","delta_air":"%8.6f"}}"#;
    let folder = Folder::new();
    let data = folder.write("t.data", band(2));
    survives(edits(), |edits| {
        folder.write("t.header", edited(header, edits));
        LineList::open(&data)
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
