//! Packed lists give what their files give.

use std::fs;
use std::path::{Path, PathBuf};

use voigt_gpu::absorption::{Source, compute};
use voigt_gpu::linelist::{Conditions, Files, LineList, ReadOptions, Result, pack};
use voigt_gpu::spectrum::{Device, Grid, Line};
use voigt_gpu::table::Sampling;

use crate::fixtures::{DATASET, DETAILED, Folder, NAMED, OWN_LINES, band};
use crate::{assert_close, assert_refused, go_on, request, samples, table, values};

fn options(broadeners: &str) -> ReadOptions {
    let mut options = ReadOptions::default();
    if !broadeners.is_empty() {
        options.broadeners = broadeners.parse().unwrap();
    }
    options
}

fn packed(path: &Path, options: &ReadOptions, folder: &Folder) -> PathBuf {
    let output = folder.path().join("packed").with_extension("voigt");
    pack([path], options, &output, go_on).unwrap();
    output
}

fn conditions() -> Conditions {
    let mut conditions = Conditions::new(500.0, 0.7);
    conditions.mixture = "0.3".parse().unwrap();
    conditions
}

fn numbers(list: Result<LineList>) -> Vec<f64> {
    let lines = sorted_lines(&list.unwrap());
    lines.iter().flat_map(|l| [l.centre, l.strength, l.sigma, l.gamma, l.shift]).collect()
}

fn sorted_lines(list: &LineList) -> Vec<Line> {
    let mut lines = list.lines(&conditions()).unwrap();
    lines.sort_by(|a, b| a.centre.total_cmp(&b.centre));
    lines
}

fn load(path: &Path, options: &ReadOptions) -> Result<LineList> {
    Files::open([path], options)?.load(go_on)
}

#[test]
fn every_kind_of_list_is_kept_to_the_bit_and_in_order() {
    let (folder, dataset) = (Folder::new(), Folder::with_dataset());
    let lists = [
        folder.write("co.par", band(500)),
        folder.write("own.csv", OWN_LINES),
        dataset.path().into(),
    ];
    for path in lists {
        let original = LineList::open(&path).unwrap();
        let stored = LineList::open(packed(&path, &ReadOptions::default(), &folder)).unwrap();
        assert_eq!(stored.lines(&conditions()).unwrap(), sorted_lines(&original));
        assert_eq!(stored.notes(), original.notes());
        let as_bytes = LineList::open(folder.write("bytes", original.to_bytes())).unwrap();
        assert_eq!(sorted_lines(&as_bytes), sorted_lines(&original));
    }
}

#[test]
fn broadeners_can_be_chosen_before_packing_or_after() {
    let (folder, dataset) = (Folder::new(), Folder::with_dataset());
    for path in [folder.write("named.csv", NAMED), dataset.path().into()] {
        for before in ["", "He", "H2=0.85,He=0.15"] {
            let output = packed(&path, &options(before), &folder);
            for (after, meant) in [("", before), ("H2", "H2"), ("He=0.4,H2=0.6", "He=0.4,H2=0.6")] {
                let [stored, original] =
                    [load(&output, &options(after)), load(&path, &options(meant))];
                assert_eq!(sorted_lines(&stored.unwrap()), sorted_lines(&original.unwrap()));
            }
            let whole = LineList::from_bytes(&fs::read(&output).unwrap()).unwrap();
            assert_eq!(sorted_lines(&whole), sorted_lines(&load(&path, &options(before)).unwrap()));
            assert_refused(load(&output, &options("Ar")), "no widths for Ar");
        }
    }
    let output = packed(&folder.path().join("named.csv"), &ReadOptions::default(), &folder);
    let notes = load(&output, &options("He")).unwrap().notes().to_vec();
    assert!(notes.iter().any(|note| note.is_warning && note.message.contains("without gamma_He")));
}

#[test]
fn a_list_that_is_packed_for_one_table_keeps_a_gas_with_no_share() {
    // One line more than is held in memory, of which all but the first lie far from the grid.
    let (short, long) = (Folder::with_dataset(), Folder::with_dataset());
    short.write(DATASET[2].0, "5 1 1\n");
    long.write(DATASET[2].0, "5 1 1\n".to_owned() + &"3 2 1\n".repeat(1 << 22));
    let mut request = request(&Grid::uniform(2003.0, 2005.0, 0.1).unwrap(), "5");
    let expected = samples(Source::List(&load(short.path(), &options("He")).unwrap()), &request);
    request.conditions = vec![Conditions::default()];
    request.conditions[0].broadeners = "He".parse().ok();
    let files = Files::open([long.path()], &options("H2=1,He=0")).unwrap();
    assert_close(&values(Source::Files(&files), &request, &Sampling::Points), &expected, 2e-8);
}

#[test]
fn an_abundance_is_never_applied_twice() {
    let (folder, mut chosen) = (Folder::new(), ReadOptions::default());
    let path = folder.write("co.par", band(50));
    chosen.molecule = Some("CO:2".into());
    chosen.abundances = vec!["1".parse().unwrap()];
    let stored = load(&packed(&path, &ReadOptions::default(), &folder), &chosen).unwrap();
    assert_eq!(sorted_lines(&stored), sorted_lines(&load(&path, &chosen).unwrap()));
    assert_refused(load(&packed(&path, &chosen, &folder), &chosen), "cannot be set again");
}

#[test]
fn a_range_reads_only_the_lines_that_reach_it() {
    let folder = Folder::new();
    let path = folder.write("co.par", band(200_000));
    let (list, usual) = (LineList::open(&path).unwrap(), ReadOptions::default());
    let output = packed(&path, &usual, &folder);
    let (files, bytes) = (Files::open([&output], &usual).unwrap(), fs::read(&output).unwrap());
    // The second block begins near 2131.
    for (wing, blocks) in [("1", 1), ("25", 2), ("5hw", 1), ("40hw", 2), ("none", 4)] {
        let mut request = request(&Grid::uniform(2115.0, 2120.0, 0.5).unwrap(), wing);
        request.conditions = vec![Conditions::new(296.0, 1.0), Conditions::new(200.0, 8.0)];
        let spectra = compute(Source::Files(&files), &request, &Device::Cpu, go_on).unwrap();
        assert_eq!(spectra.lines, 200_000);
        for block in 0..4 {
            // These lines take 28 bytes each, and damage is seen only in a block that is read.
            let mut damaged = bytes.clone();
            damaged[100 + 28 * 65_536 * block] ^= 1;
            let files = Files::open([folder.write("damaged.voigt", damaged)], &usual).unwrap();
            let outcome = compute(Source::Files(&files), &request, &Device::Cpu, go_on);
            assert_eq!(outcome.is_err(), block < blocks, "{wing}");
        }
        let expected = samples(Source::List(&list), &request);
        assert_close(&spectra.values, &expected, 2e-8);
        assert_close(&values(Source::Files(&files), &request, &Sampling::Points), &expected, 2e-8);
    }

    let mut rare = usual;
    rare.molecule = Some("CO:2".into());
    let (files, request) = (
        Files::open([output], &rare).unwrap(),
        request(&Grid::uniform(2115.0, 2120.0, 0.5).unwrap(), "1"),
    );
    assert_eq!(
        compute(Source::Files(&files), &request, &Device::Cpu, go_on).unwrap().lines,
        100_000
    );
    let table = table(Source::Files(&files), &request, &Sampling::Mean).unwrap();
    assert_eq!(table.inspect(go_on).unwrap().lines, 100_000);
}

#[test]
fn packed_lists_keep_the_extra_columns_of_air_and_self_beside_other_files() {
    let (folder, usual) = (Folder::new(), ReadOptions::default());
    let tables = [NAMED.into(), NAMED.replace(",210", ",220").replace("0.9,0.001", "0.3,0.007")];
    let mut sources = vec![folder.write("co.par", band(9))];
    let mut stored = sources.clone();
    for (number, text) in tables.iter().enumerate() {
        sources.push(folder.write(&format!("{number}.csv"), text));
        stored.push(folder.path().join(format!("{number}.voigt")));
        pack(sources.last(), &usual, &stored[number + 1], go_on).unwrap();
    }
    let [stored, original] =
        [stored, sources].map(|paths| Files::open(paths, &usual).unwrap().load(go_on).unwrap());
    assert_eq!(sorted_lines(&stored), sorted_lines(&original));
}

#[test]
fn any_cut_or_changed_byte_is_refused() {
    let (folder, dataset) = (Folder::new(), Folder::with_dataset());
    let bytes = fs::read(packed(dataset.path(), &ReadOptions::default(), &folder)).unwrap();
    for at in 0..bytes.len() {
        let mut changed = bytes.clone();
        changed[at] ^= 1;
        let longer = [&bytes[..at], &[0], &bytes[at..]].concat();
        for damaged in [&bytes[..at], &changed, &longer] {
            assert_refused(LineList::from_bytes(damaged), "not a whole");
        }
        if at % 50 == 0 {
            assert_refused(LineList::open(folder.write("cut.voigt", &bytes[..at])), "cut short");
            assert_refused(LineList::open(folder.write("bad.voigt", changed)), "not a whole");
        }
    }
}

#[test]
fn an_input_is_neither_overwritten_nor_counted_twice() {
    let (folder, options) = (Folder::new(), ReadOptions::default());
    let path = folder.write("co.par", band(5));
    assert_refused(pack([&path], &options, &path, go_on), "one of the inputs");
    let output = packed(&path, &options, &folder);
    assert_refused(Files::open([&output, &output], &options), "count twice");
    let damaged = folder.write("bad.par", band(5) + "nonsense\n");
    assert!(pack([damaged], &options, folder.path().join("new.voigt"), go_on).is_err());
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
}

#[test]
fn a_pack_replaces_only_a_pack_and_what_a_killed_run_left() {
    let (folder, options) = (Folder::new(), ReadOptions::default());
    let (path, other) = (folder.write("co.par", band(5)), folder.write("other.par", band(7)));
    assert_refused(pack([&path], &options, &other, go_on), "not a packed list");
    assert_eq!(fs::read_to_string(&other).unwrap(), band(7));

    packed(&other, &options, &folder);
    let left = folder.write("packed.voigt.partial", band(500));
    let output = packed(&path, &options, &folder);
    assert!(LineList::open(&output).unwrap().len() == 5 && !left.exists());
    assert_refused(load(&output, &self::options("air=0.5,self=0.5")), "--self-fraction");
}

/// The files are what `voigt pack` first wrote. They are never to be written again.
#[test]
fn lists_stored_in_format_2_open_whole() {
    let (folder, dataset) = (Folder::new(), Folder::with_dataset());
    let cases = [
        ("hitran", folder.write("named.csv", NAMED), &["", "H2=0.5,He=0.25,self=0.25"][..]),
        ("exomol", dataset.path().into(), &["", "H2=0.5,He=0.5"]),
        ("own", folder.write("own.csv", OWN_LINES), &[""]),
    ];
    for (kind, source, mixes) in cases {
        let stored = format!("{}/tests/data/format_2_{kind}.voigt", env!("CARGO_MANIFEST_DIR"));
        for mix in mixes {
            let [stored, fresh] = [stored.as_ref(), &*source].map(|path| load(path, &options(mix)));
            assert_close(&numbers(stored), &numbers(fresh), 1e-12);
        }
    }
}

/// Three lines, of which the last two are ¹³C¹⁶O's, packed in format 2 with `--abundance CO:2=0.5`.
#[test]
fn format_2_still_knows_its_abundances_and_counts_its_lines() {
    let path = format!("{}/tests/data/format_2_abundance.voigt", env!("CARGO_MANIFEST_DIR"));
    let mut rare = options("");
    rare.molecule = Some("CO:2".into());
    assert_eq!(load(path.as_ref(), &rare).unwrap().column("sw_abundance").unwrap(), [0.5; 2]);
    let (files, request) = (
        Files::open([path], &rare).unwrap(),
        request(&Grid::uniform(2100.0, 2101.0, 1.0).unwrap(), "1"),
    );
    assert_eq!(compute(Source::Files(&files), &request, &Device::Cpu, go_on).unwrap().lines, 2);
}

/// The files are what `voigt pack` first wrote in this format. They are never to be written again.
#[test]
fn lists_stored_in_format_3_open_whole() {
    let stored = |kind| {
        PathBuf::from(format!("{}/tests/data/format_3_{kind}.voigt", env!("CARGO_MANIFEST_DIR")))
    };
    let (folder, dataset) = (Folder::new(), Folder::with(&DETAILED));
    for (mix, lifetime_widths) in [("", false), ("", true), ("H2", false), ("H2", true)] {
        let mut chosen = options(mix);
        chosen.lifetime_widths = lifetime_widths;
        let expected = numbers(load(dataset.path(), &chosen));
        assert_close(&numbers(load(&stored("exomol"), &chosen)), &expected, 1e-12);
    }
    let own = numbers(load(&folder.write("own.csv", OWN_LINES), &options("")));
    assert_eq!(numbers(load(&stored("own"), &options(""))), own);
    let (mut halved, list) = (options(""), load(&stored("hitran"), &options("")));
    halved.abundances = vec!["0.5".parse().unwrap()];
    assert_eq!(list.as_ref().unwrap().column("sw_abundance").unwrap(), [0.5; 2]);
    assert_close(&numbers(list), &numbers(load(&folder.write("a.csv", NAMED), &halved)), 1e-12);
}
