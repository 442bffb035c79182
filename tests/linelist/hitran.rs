//! HITRAN records and HAPI tables, as people save them and as they get damaged.

use approx::assert_relative_eq;
use libtest_mimic::Trial;
use voigt_gpu::linelist::{Error, LineList, MAX_RECORD_BYTES};

use crate::fixtures::{CO, Folder, Record, band, bzip2, gzip};
use crate::{assert_noted, assert_refused, lines_at, load, read};

pub fn tests() -> Vec<Trial> {
    tests![
        fields_that_touch_and_fortran_exponents_are_read,
        isotopologues_go_on_after_nine,
        however_it_is_saved_a_file_gives_the_same_lines,
        order_and_line_numbers_hold_across_blocks,
        damage_is_named_by_line_and_field,
        a_cut_or_joined_record_is_refused,
        a_damaged_archive_is_refused,
        other_files_are_named_for_what_they_are,
        records_have_a_longest_length,
        odd_lines_are_counted,
        an_unknown_isotopologue_of_another_molecule_is_left_out,
        a_hapi_header_gives_the_columns,
        files_are_joined_but_never_counted_twice,
    ]
}

fn fields_that_touch_and_fortran_exponents_are_read() {
    let record =
        Record { wavenumber: 12345.678901, intensity: "2.700E-164", energy: "61054.6363", ..CO };
    let text =
        record.text() + &Record { intensity: "2.700-164", exponent: "-.25", ..record }.text();
    let list = read("a.par", text).unwrap();
    for line in lines_at(&list, 296.0, 1.0) {
        assert_eq!((line.centre, line.gamma, line.shift), (12345.678901, 0.06, -0.003));
        assert_relative_eq!(line.strength / 2.7e-164, 1.0, epsilon = 1e-12);
    }
    assert_relative_eq!(lines_at(&list, 16.0 * 296.0, 1.0)[1].gamma, 0.12, max_relative = 1e-14);
}

fn isotopologues_go_on_after_nine() {
    let text = ["21", "20", "2A", "2B"].map(|species| Record { species, ..CO }.text()).concat();
    let lines = lines_at(&read("a.par", text).unwrap(), 296.0, 1.0);
    // ¹³C¹⁸O₂, ¹⁸O¹³C¹⁷O and ¹³C¹⁷O₂ against ¹²C¹⁶O₂.
    for (line, nucleons) in lines.iter().zip([44.0, 49.0, 48.0, 47.0]) {
        assert_relative_eq!(44.0 * (lines[0].sigma / line.sigma).powi(2), nucleons, epsilon = 0.05);
    }
}

fn however_it_is_saved_a_file_gives_the_same_lines() {
    let text = band(30);
    let each = |change: fn(&str) -> String| text.lines().map(change).collect::<String>();
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        mark.encode_utf16().chain(text.encode_utf16()).flat_map(bytes).collect()
    };
    let (first, second) = text.split_at(1000);
    let forms: [(&str, Vec<u8>); 16] = [
        ("bom.par", format!("\u{feff}{text}").into()),
        ("joined.par", each(|line| format!("\u{feff}{line}\n")).into()),
        ("utf16le.par", utf16("\u{feff}", u16::to_le_bytes)),
        ("utf16be.par", utf16("\u{feff}", u16::to_be_bytes)),
        ("unmarked.par", utf16("", u16::to_le_bytes)),
        ("crlf.par", text.replace('\n', "\r\n").into()),
        ("cr.par", text.replace('\n', "\r").into()),
        ("blank.par", format!("\n{}", text.replace('\n', "\n \t\n")).into()),
        ("ctrl-z.par", format!("{text}\x1a").into()),
        ("unended.par", text.trim_end().into()),
        ("short.par", each(|line| format!("{}\n", &line[..67])).into()),
        ("EXTRA.DATA", each(|line| format!("{line},#,0.0123,#\n")).into()),
        ("misnamed.csv", text.clone().into()),
        ("streams.par.bz2", [bzip2(first), bzip2(second)].concat()),
        ("members", [gzip(first), gzip(second)].concat()),
        ("both.PAR.GZ", gzip(utf16("\u{feff}", u16::to_le_bytes))),
    ];
    let clean = read("clean.par", &text).unwrap();
    assert_eq!(clean.len(), 30);
    for (name, content) in forms {
        assert_eq!(read(name, content).unwrap(), clean, "{name}");
    }
}

fn order_and_line_numbers_hold_across_blocks() {
    let text = band(60_000).replace('\n', "\r\n");
    let centres =
        lines_at(&read("a.par", &text).unwrap(), 296.0, 1.0).into_iter().map(|l| l.centre);
    assert!(centres.eq(text.lines().map(|line| line[3..15].trim().parse::<f64>().unwrap())));

    let mut damaged = text.into_bytes();
    for line in [55_555, 59_000] {
        damaged[(line - 1) * 162 + 20] = b'x';
    }
    let error = read("a.par", damaged).unwrap_err();
    assert!(matches!(error, Error::Format { line: Some(55_555), .. }), "{error}");
}

fn damage_is_named_by_line_and_field() {
    let faults = [
        (Record { intensity: "2.0x0E-19", ..CO }, "the intensity (columns 16-25)"),
        (Record { intensity: "NaN", ..CO }, "the intensity"),
        (Record { intensity: "1.000E+999", ..CO }, "the intensity"),
        (Record { intensity: "-2.000E-19", ..CO }, "from 0 up"),
        (Record { wavenumber: f64::INFINITY, ..CO }, "the wavenumber (columns 4-15)"),
        (Record { energy: "**********", ..CO }, "the lower-state energy"),
        (Record { exponent: "    ", ..CO }, "n_air"),
        (Record { species: "5?", ..CO }, "the isotopologue (column 3)"),
        (Record { species: "57", ..CO }, "isotopologue 7 of CO (molecule 5) is unknown"),
        (Record { species: "57", ..CO }, "1 to 6"),
        (Record { species: "991", ..CO }, "1 to 61"),
    ];
    for (record, words) in faults {
        let text = format!("{}\n{}", CO.text(), record.text());
        assert_refused(read("a.par", text), &["a.par, line 3", words]);
        assert_refused(read("first", record.text()), &["first, line 1", words]);
    }
}

fn a_cut_or_joined_record_is_refused() {
    let (whole, text) = (CO.text(), band(3));
    assert_refused(read("a.par", &text[..322 + 62]), &["line 3", "short of delta_air"]);
    assert_refused(read("a.par", &text[..322 + 100]), &["line 3", "cut short"]);
    for (first, second) in [(160, 160), (100, 160), (67, 67)] {
        let joined = format!("{}{}\n", &whole[..first], &whole[..second]);
        assert_refused(read("a.par", joined), &["line 1", "a newline is lost"]);
    }
}

fn a_damaged_archive_is_refused() {
    for mut packed in [bzip2(band(500)), gzip(band(500))] {
        let end = packed.len();
        for kept in [20, end / 2, end - 2] {
            assert_refused(read("a.par.z", &packed[..kept]), &["a.par.z, line", "cut short"]);
        }
        packed[end / 2] ^= 0x10;
        assert_refused(read("a.par.z", packed), &["a.par.z, line"]);
    }
}

fn other_files_are_named_for_what_they_are() {
    assert_refused(read("a.par", ""), &["a.par", "holds no lines"]);
    assert_refused(read("a.par", b"PK\x03\x04...."), &["zip"]);
    assert_refused(read("a.par", gzip(gzip(band(2)))), &["compressed twice"]);
    assert_refused(read("download", "<!DOCTYPE html>\n"), &["neither HITRAN", "<!DOCTYPE html>"]);
    assert!(matches!(LineList::open("no/such.par"), Err(Error::Io { .. })));
}

fn records_have_a_longest_length() {
    let padded = |width: usize| CO.text().replace('\n', &",".repeat(width - 160)) + "\n";
    assert_eq!(read("a.par", padded(MAX_RECORD_BYTES)).unwrap().len(), 1);
    for width in [MAX_RECORD_BYTES + 1, 20 << 20] {
        assert_refused(read("a.par", CO.text() + &padded(width)), &["line 2", "limit of 65536"]);
    }
}

fn odd_lines_are_counted() {
    let records = ["-1.0000", "-0.0000", "-333.3333"].map(|energy| Record { energy, ..CO }.text());
    let list = read("a.par", records.concat() + &Record { wavenumber: 0.0, ..CO }.text()).unwrap();
    assert_noted(list.notes(), "warning", "2 lines with an unknown lower-state energy");
    assert_noted(list.notes(), "warning", "left out 1 line with no positive wavenumber");
    let hot = lines_at(&list, 1000.0, 1.0);
    assert_eq!((hot.len(), hot[0]), (3, hot[2]));
    assert_relative_eq!(hot[0].strength / hot[1].strength, 1.0, epsilon = 4e-3);
    assert_relative_eq!(lines_at(&list, 296.0, 1.0)[0].strength / 2e-19, 1.0, epsilon = 1e-12);

    let [air, own] = [".00000.080", ".06000.000"].map(|to| CO.text().replace(".06000.080", to));
    let list = read("a.par", [&air[..], &own, &own].concat()).unwrap();
    assert_noted(list.notes(), "warning", "1 line with gamma_air 0");
    assert_noted(list.notes(), "note", "2 lines with gamma_self 0");
}

fn an_unknown_isotopologue_of_another_molecule_is_left_out() {
    let folder = Folder::new();
    let path = folder.write("a.par", CO.text() + &Record { species: "2Z", ..CO }.text());
    let only = |name: &str| load(&[&path], |options| options.molecule = Some(name.into()));
    let list = only("CO").unwrap();
    assert_eq!(list.len(), 1);
    assert_noted(list.notes(), "note", "left out 1 line of CO2");
    assert_refused(only("2"), &["line 2", "isotopologue 36 of CO2"]);
}

fn a_hapi_header_gives_the_columns() {
    let header = |rows: i32| {
        format!(
            r#"{{"number_of_rows": {rows},
            "order": ["nu", "sw", "molec_id", "local_iso_id", "elower", "gamma_air", "gamma_self",
                      "n_air", "delta_air"],
            "format": {{"nu": "%8.2f", "sw": "%10.3E", "molec_id": "%2d", "local_iso_id": "%1d",
                "elower": "%6.1f", "gamma_air": "%5.4f", "gamma_self": "%5.3f", "n_air": "%4.2f",
                "delta_air": "%8.6f"}}}}"#
        )
    };
    let folder = Folder::new();
    let data = folder.write("t.data", " 2100.00 2.000E-19 51 500.0.06000.0800.75-.003000\n");
    let header_path = folder.write("t.header", header(1));
    let expected = read("a.par", CO.text()).unwrap();
    assert_eq!(LineList::open(&data).unwrap(), expected);
    assert_eq!(load(&[&header_path, &data], |_| ()).unwrap(), expected);

    folder.write("t.header", header(2));
    assert_refused(LineList::open(&data), &["t.data", "cut short"]);
    folder.write("t.header", header(-1).replace("elower", "energy"));
    assert_refused(LineList::open(&data), &["t.header", "elower"]);

    folder.write("u.par", std::fs::read(data).unwrap());
    assert_eq!(LineList::open(folder.write("u.header", header(1))).unwrap(), expected);
    assert_refused(LineList::open(folder.write("u.header", header(2))), &["u.par", "cut short"]);
}

fn files_are_joined_but_never_counted_twice() {
    let (folder, text) = (Folder::new(), band(10));
    let parts = [folder.write("a.par", &text[..644]), folder.write("b.gz", gzip(&text[644..]))];
    assert_eq!(load(&parts, |_| ()).unwrap(), read("all.par", &text).unwrap());
    let again = [folder.path().join("./a.par"), parts[0].clone()];
    assert_refused(load(&again, |_| ()), &["a.par", "twice"]);
    let packed = [parts[0].clone(), folder.write("a.par.GZ", gzip(&text[..644]))];
    assert_refused(load(&packed, |_| ()), &["a.par.GZ", "same list", "twice"]);
}
