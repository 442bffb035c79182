//! Zip archives, AER's files, and the formats that are refused by name.

use libtest_mimic::Trial;
use voigt_gpu::linelist::{Files, LineList, ReadOptions};

use crate::fixtures::{AER, CO, DATASET, Folder, NAMED, Record, band, bzip2, gzip, zip};
use crate::{assert_noted, assert_refused, lines_at, load, read};

pub fn tests() -> Vec<Trial> {
    tests![
        an_archive_gives_the_lines_of_its_lists,
        an_archive_that_cannot_be_read_says_why,
        what_an_archive_expands_to_in_memory_is_limited,
        aers_coupling_records_are_counted,
        other_formats_are_refused_by_name,
        gggs_own_molecules_are_refused,
    ]
}

fn an_archive_gives_the_lines_of_its_lists() {
    let text = band(3000);
    let (first, second) = text.split_at(161 * 1000);
    let archive = zip(&[
        ("05_HITEMP/a.par", first.as_bytes()),
        ("__MACOSX/._a.par", b"\0\x05"),
        ("README.txt", b"Invented lines"),
        ("b.par.gz", &gzip(second)),
        ("c.csv", NAMED.as_bytes()),
    ]);
    let list = read("download", &archive).unwrap();
    let plain = text.clone() + &CO.text() + &Record { wavenumber: 2104.0, ..CO }.text();
    assert_eq!(lines_at(&list, 700.0, 1.0), lines_at(&read("a.par", plain).unwrap(), 700.0, 1.0));
    assert_noted(list.notes(), "note", "read 05_HITEMP/a.par, b.par.gz, c.csv; skipped README.txt");

    let folder = Folder::new();
    let both = [folder.write("b.par", second), folder.write("all.zip", archive)];
    assert_refused(load(&both, |_| ()), &["b.par", "all.zip", "twice"]);
}

fn an_archive_that_cannot_be_read_says_why() {
    let refused =
        |members: &[(&str, &[u8])], words| assert_refused(read("a.zip", zip(members)), words);
    refused(&[], &["no line list"]);
    refused(&[("[Content_Types].xml", b"<?xml")], &["workbook"]);
    refused(&[(DATASET[2].0, DATASET[2].1.as_bytes())], &["ExoMol", "unpack"]);
    refused(
        &[("in.zip", &zip(&[("a.par", band(1).as_bytes())]))],
        &["a.zip/in.zip", "zip archive"],
    );
    refused(&[("a.par", (band(1) + " 51 x\n").as_bytes())], &["a.zip/a.par, line 2"]);

    let whole = zip(&[("a.par", band(50).as_bytes())]);
    assert_refused(read("a.zip", &whole[..whole.len() / 2]), &["cut short"]);
    let index = whole.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    for (offset, change, words) in
        [(8, 1, "encrypted"), (10, 1, "method"), (16, 1, "checksum"), (25, 0x10, "stated size")]
    {
        let mut damaged = whole.clone();
        damaged[index + offset] ^= change;
        assert_refused(read("a.zip", damaged), &[words]);
    }
}

fn what_an_archive_expands_to_in_memory_is_limited() {
    let folder = Folder::with_dataset();
    folder.remove(DATASET[2].0);
    folder.write(&format!("{}.bz2", DATASET[2].0), bzip2("5 1 1\n".repeat(20_000)).repeat(70));
    assert_refused(LineList::open(folder.path()), &["packed bytes expand", "unpack it"]);
    let mut lines = 0;
    let count = |part: LineList| {
        lines += part.len();
        Ok(())
    };
    Files::open([folder.path()], &ReadOptions::default()).unwrap().stream(count).unwrap();
    assert_eq!(lines, 1_400_000);

    folder.remove(DATASET[1].0);
    folder.write(&format!("{}.bz2", DATASET[1].0), bzip2("1 0 1 0\n".repeat(20_000)).repeat(140));
    assert_refused(LineList::open(folder.path()), &["packed bytes expand"]);
}

fn aers_coupling_records_are_counted() {
    let records = [2100.0, 2104.0, 2108.0].map(|wavenumber| Record { wavenumber, ..CO }.text());
    let expected = lines_at(&read("a.par", records.concat()).unwrap(), 700.0, 1.0);
    for text in [AER, AER.split_once("%\n").unwrap().1] {
        let list = read("05_CO", text).unwrap();
        assert_eq!(lines_at(&list, 700.0, 1.0), expected);
        assert_noted(list.notes(), "note", "skipped 1 line-coupling record");
    }
    assert_refused(read("05_CO", AER.replace("2108.0", "21x8.0")), &["line 6", "the wavenumber"]);
}

fn other_formats_are_refused_by_name() {
    let geisa = format!("{:<250}0\n", " 2100.000000 2.0000D-190.0600  500.0000");
    let formats: [(&[u8], &str); 7] = [
        (geisa.as_bytes(), "GEISA"),
        (b"  100000.0000  0.0005 -5.0000 2    0.0000  3 -28001 101 1           0\n", "JPL"),
        (b"   500.0000 -1.000 26.00   10000.000  2.0 a5D       30000.000  3.0 z5P\n", "Kurucz"),
        (
            b"              CCl2F2  800.0000  950.0000  20000  296.0 760.0 1.000E-18\n",
            "cross-section",
        ),
        (b"Spec Ion      WL_air(A)  log gf* E_low(eV)\n", "VALD"),
        (b"CDF\x01\0\0\0\0", "netCDF"),
        (b"PAR1\x15\x04", "Parquet"),
    ];
    for (content, name) in formats {
        assert_refused(read("a.par", content), &[name]);
    }
}

fn gggs_own_molecules_are_refused() {
    let old = |species, end: &str| {
        format!("{}  2  1{:18}{end}\n", &Record { species, ..CO }.text()[..67], "")
    };
    assert_refused(read("a.par", old("491", "000 0 0 0")), &["GGG", "molecule 49"]);
    assert_refused(read("a.par", old("231", "  SOURCE1")), &["GGG", "molecule 23"]);
    assert_refused(read("atm.101", old("231", "000 0 0 0")), &["GGG"]);
    assert_eq!(read("a.par", old("231", "000 0 0 0")).unwrap().molecules(), ["HCN"]);
    assert_eq!(
        read("a.par", Record { species: "491", ..CO }.text()).unwrap().molecules(),
        ["COCl2"]
    );

    let folder = Folder::new();
    let path = folder.write("atm.101", old("51", "  SOURCE1") + &old("491", "  SOURCE1"));
    let only = |name: &str| load(&[&path], |options| options.molecule = Some(name.into()));
    assert_eq!(only("CO").unwrap().len(), 1);
    assert_refused(only("49"), &["GGG"]);
}
