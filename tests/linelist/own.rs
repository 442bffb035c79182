//! A CSV of one's own lines.

use libtest_mimic::Trial;
use voigt_gpu::spectrum::Line;

use crate::fixtures::{CO, Folder, OWN_LINES};
use crate::{assert_noted, assert_refused, lines_at, load, read};

pub fn tests() -> Vec<Trial> {
    tests![
        however_it_is_saved_a_table_gives_the_same_lines,
        what_is_ambiguous_or_damaged_is_named,
        a_row_behind_a_hash_is_never_passed_over_in_silence,
        own_lines_do_not_mix_with_a_molecules,
    ]
}

fn however_it_is_saved_a_table_gives_the_same_lines() {
    let expected = [Line::new(1350.5, 10.0, 5.5, 20.25), Line::new(-82.25, 25.0, 0.0, 8.5)];
    let (header, rows) = OWN_LINES.split_once('\n').unwrap();
    let forms = [
        OWN_LINES.to_owned(),
        format!("\u{feff}{}\x1a", OWN_LINES.replace('\n', "\r\n")),
        OWN_LINES.replace(',', ";").replace('.', ","),
        OWN_LINES.replace(',', "\t").replace('.', ","),
        OWN_LINES.replace(',', "   "),
        OWN_LINES.replace(',', " , ").replace('-', "\u{2212}"),
        OWN_LINES.replace('\n', ",,\n,,,,,\n"),
        format!("# {OWN_LINES}# the end\n"),
        format!("Fit of centre strength sigma gamma\n\n{OWN_LINES}"),
        format!("{header}\n{}", rows.replacen('\n', &format!("\n{header}\n"), 1)),
        format!("Center (cm-1),AREA,Gaussian σ,lorentzian_gamma [cm-1]\n{rows}"),
        format!("centre_eV,strength_meV,sigma_eV,gamma (HWHM; eV)\n{rows}"),
        format!("centre (1/cm) strength sigma [cm^-1] gamma\n# a fit\n{}", rows.replace(',', " ")),
        "name,gamma,sigma,strength,centre\n\"D, \"\"broad\"\"\nband\",\"20,25\",\"5,5\",10,\"1350,5\"\n\
         #2,\"8,5\",0,25,\"-82,25\""
            .into(),
    ];
    for text in forms {
        assert_eq!(lines_at(&read("LINES.TXT", &text).unwrap(), 1e4, 9.0), expected, "{text}");
    }
    let titled = read("a.csv", format!("Sample 7\n{OWN_LINES}")).unwrap();
    assert_noted(titled.notes(), "note", "skipped 1 row above the header");
}

fn what_is_ambiguous_or_damaged_is_named() {
    let row = |text: &str| format!("{OWN_LINES}{text}\n");
    let faults: [(String, &[&str]); 20] = [
        (row("1,NaN,1,1"), &["a.csv, line 4", "strength is \"NaN\""]),
        (row("#N/A,1,1,1"), &["line 4", "centre"]),
        (row("1,1,,1"), &["line 4", "sigma is \"\""]),
        (row("1,1,1"), &["line 4", "3 cells"]),
        (row("1,5,1,5,1,5,1,5"), &["line 4", "decimal commas"]),
        (row("1,1,1,-1"), &["line 4", "between 0 and"]),
        (row("1,1,0,0"), &["line 4", "no width"]),
        (row("\"1,350.5\",1,1,1"), &["line 4", "thousands"]),
        (row("\"1,350\",1,1,1"), &["line 4", "one decimal mark"]),
        (row("\"1,1,1,1\n2,2,2,2"), &["line 4", "never closed"]),
        ("centre\tstrength\tsigma\tgamma\n1,350\t1\t1\t1\n".into(), &["line 2", "thousands"]),
        (OWN_LINES.replace("strength", "height"), &["no column strength"]),
        (OWN_LINES.replace("gamma", "gamma (FWHM)"), &["full width"]),
        (OWN_LINES.replace("gamma", "gamma (full width)"), &["is a full width"]),
        (OWN_LINES.replace("sigma", "sigma (HWHM)"), &["is a half-width"]),
        (OWN_LINES.replace("strength", "strength (height)"), &["is a height"]),
        ("centre (ppm),area,sigma (Hz),gamma\n7,1,1,1\n".into(), &["(ppm)", "different units"]),
        ("centre (eV) area sigma gamma_meV\n7 1 1 1\n".into(), &["meV", "different units"]),
        ("id,centre,area,sigma,gamma\nD,7,1,1,1\nTotal,7,1,1,1\n".into(), &["line 3", "total"]),
        (OWN_LINES.replace("gamma", "gamma,position"), &["both \"centre\" and \"position\""]),
    ];
    for (text, words) in faults {
        assert_refused(read("a.csv", text), words);
    }
}

fn a_row_behind_a_hash_is_never_passed_over_in_silence() {
    let labelled = "name,centre,strength,sigma,gamma\nD,1350,1,5,5\n";
    for (text, count, words) in [
        (format!("{labelled}#G,1580,1,5,5\n"), 2, "summed 1 row with `#` in front, from line 3"),
        (format!("{labelled}# 1,1580,1,5,5\n# 2,1620,1,5,5\n"), 1, "left out 2 rows"),
        (format!("{OWN_LINES}#1580,1,5,5\n"), 2, "left out 1 row with `#` in front, from line 4"),
        (format!("{OWN_LINES}# 1580,1,5,5\n").replace(',', "  "), 2, "left out 1 row"),
    ] {
        let list = read("a.csv", &text).unwrap();
        assert_eq!(list.len(), count, "{text}");
        assert_noted(list.notes(), "warning", words);
    }
    let remarks = read("a.csv", format!("{OWN_LINES}#\n#end\n# one, two, three, four\n")).unwrap();
    assert_eq!((remarks.len(), remarks.notes()), (2, &[][..]));
}

fn own_lines_do_not_mix_with_a_molecules() {
    let folder = Folder::new();
    let (own, molecular) = (folder.write("a.csv", OWN_LINES), folder.write("a.par", CO.text()));
    for paths in [[&own, &molecular], [&molecular, &own]] {
        assert_refused(load(&paths, |_| ()), &["cannot be combined"]);
    }
}
