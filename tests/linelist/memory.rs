//! Files in memory are read as the same files on disk are.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use libtest_mimic::Trial;
use voigt_gpu::linelist::{Files, LineList, ReadOptions, Result, pack};

use crate::fixtures::{DATASET, Folder, OWN_LINES, band, bzip2, zip};
use crate::{assert_refused, lines_at, load};

pub fn tests() -> Vec<Trial> {
    tests![every_kind_of_file_gives_the_same_lines, a_dataset_is_found, faults_name_the_file]
}

fn held(files: &[(&str, &[u8])], named: &[&str], options: &ReadOptions) -> Result<LineList> {
    let contents = files.iter().map(|&(path, bytes)| (path.into(), bytes.into())).collect();
    let paths = Vec::from_iter(named.iter().map(PathBuf::from));
    Files::open_in_memory(contents, &paths, options)?.load(|_| ControlFlow::Continue(()))
}

fn every_kind_of_file_gives_the_same_lines() {
    let (folder, text, usual) = (Folder::new(), band(300), ReadOptions::default());
    let packed = folder.path().join("packed");
    pack([folder.write("source.par", &text)], &usual, &packed, |_| ControlFlow::Continue(()))
        .unwrap();
    let kinds = [
        ("a.par", text.clone().into_bytes()),
        ("b.par.bz2", bzip2(&text)),
        ("c.zip", zip(&[("in.par", text.as_bytes())])),
        ("d.voigt", std::fs::read(packed).unwrap()),
        ("e.csv", OWN_LINES.into()),
    ];
    for (name, bytes) in kinds {
        let on_disk = LineList::open(folder.write(name, &bytes)).unwrap();
        let in_memory = held(&[(name, &bytes)], &[name], &usual).unwrap();
        assert_eq!(lines_at(&in_memory, 700.0, 1.0), lines_at(&on_disk, 700.0, 1.0), "{name}");
    }
}

fn a_dataset_is_found() {
    let (folder, mut options) = (Folder::with_dataset(), ReadOptions::default());
    options.broadeners = "H2=1".parse().unwrap();
    let on_disk = load(&[folder.path()], |chosen| *chosen = options.clone()).unwrap();

    let bare = DATASET.map(|(name, text)| (name, text.as_bytes()));
    // ExoMol's own tree has the widths one level up.
    let paths = DATASET.map(|(name, _)| match Path::new(name).extension() {
        Some(kind) if kind == "broad" => format!("CO/{name}"),
        _ => format!("CO/list/{name}"),
    });
    let tree = Vec::from_iter(paths.iter().zip(bare).map(|(path, (_, bytes))| (&**path, bytes)));
    for (files, named) in [
        (&bare[..], &DATASET.map(|(name, _)| name)[..]),
        (&bare, &[DATASET[2].0]),
        (&tree, &["CO/list"]),
    ] {
        let in_memory = held(files, named, &options).unwrap();
        assert_eq!(lines_at(&in_memory, 700.0, 1.0), lines_at(&on_disk, 700.0, 1.0), "{named:?}");
    }
}

fn faults_name_the_file() {
    let (text, usual) = (band(2) + " 51 x\n", ReadOptions::default());
    let file = ("a.par", text.as_bytes());
    assert_refused(held(&[file], &["a.par"], &usual), &["a.par, line 3"]);
    assert_refused(held(&[file], &["a.par", "./a.par"], &usual), &["count twice"]);
    assert_refused(held(&[file, file], &["a.par"], &usual), &["a.par", "two files"]);
    // It is on disk, in the folder where tests run.
    assert_refused(held(&[file], &["Cargo.toml"], &usual), &["Cargo.toml", "not among"]);
}
