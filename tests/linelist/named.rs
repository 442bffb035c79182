//! HITRAN's parameters by name, and the gases that they describe.

use approx::assert_relative_eq;
use libtest_mimic::Trial;
use voigt_gpu::absorption::Model;
use voigt_gpu::linelist::{Conditions, LineList, ReadOptions, Result};
use voigt_gpu::spectrum::{Device, Grid, Method, Options, sum};

use crate::fixtures::{CO, Folder, NAMED, Record, band};
use crate::{assert_noted, assert_refused, lines_at, load, read, warnings};

pub fn tests() -> Vec<Trial> {
    tests![
        however_it_is_saved_a_table_has_the_lines_of_its_records,
        each_gas_has_its_own_width_exponent_and_shift,
        conditions_may_give_the_gases_other_shares,
        air_and_self_use_their_extra_columns,
        columns_and_flags_that_go_unused_are_named,
        a_header_names_the_extra_columns,
        a_header_serves_the_table_that_is_named,
        a_gas_without_widths_is_refused,
        beside_exomol_a_plain_list_stays_in_air_with_a_warning,
        what_is_missing_or_damaged_is_named,
        rows_hold_across_blocks,
        a_list_gives_its_columns_and_is_made_from_them,
    ]
}

fn records() -> String {
    CO.text() + &Record { wavenumber: 2104.0, ..CO }.text()
}

fn in_mix(text: &str, mix: &str) -> Result<LineList> {
    load(&[Folder::new().write("a.csv", text)], |options| options.broadeners = mix.parse().unwrap())
}

fn however_it_is_saved_a_table_has_the_lines_of_its_records() {
    let each = |change: &dyn Fn(&str) -> String| {
        NAMED.lines().map(|row| change(row) + "\n").collect::<String>()
    };
    let mats = "trans_id,molec_id,local_iso_id,nu,sw,elower,elower,quanta,gamma0_air,n_gamma0_air,\
                delta0_air,gamma0_self,sw_scale_factor\n\
                7,5.0,1,2100,2,500,500,\"P 6, e\",0.06,0.75,-0.003,0.08,1e-19\n\
                8,5.0,1,2104,2,500,500,   P  5  ,0.06,0.75,-0.003,0.08,1e-19\n";
    let forms = [
        NAMED.into(),
        NAMED.to_uppercase(),
        NAMED.replace('#', ""),
        NAMED.replace('#', "").replace(',', "\t"),
        NAMED.replace('#', "NaN").replace(',', "   "),
        NAMED.replace(',', ";").replace('.', ","),
        NAMED.replace(',', ";").replace('.', ",").replace("2e-19", "2.0E-19"),
        NAMED.replace(',', " | "),
        format!("# Lines with nu, sw and widths\n# {NAMED},,,\n"),
        each(&|row| row.rsplit(',').collect::<Vec<_>>().join(",")),
        each(&|row| format!("{},{row}", if row.starts_with('5') { "0" } else { "" })),
        each(&|row| format!("\"{}\"", row.replace(',', "\",\""))),
        format!("par_line,gamma_H2\n{}", records().replace('\n', ",#\n")),
        mats.into(),
    ];
    let expected = lines_at(&read("a.par", records()).unwrap(), 700.0, 2.0);
    for text in forms {
        assert_eq!(lines_at(&read("a.out", &text).expect(&text), 700.0, 2.0), expected, "{text}");
    }
}

fn each_gas_has_its_own_width_exponent_and_shift() {
    let list = in_mix(NAMED, "h2=0.4,He=0.3,self=0.2,air=0.1").unwrap();
    let cooled = |width: f64, exponent: f64| width * exponent.exp2();
    let air = 0.1 * cooled(0.06, 0.75);
    let expected = [
        (
            0.4 * cooled(0.09, 0.6) + 0.3 * cooled(0.04, 0.5) + 0.2 * cooled(0.08, 0.9) + air,
            0.4 * (-0.002 - 148.0 * 1e-5) + 0.2 * 0.001 + 0.1 * -0.003,
        ),
        (
            0.4 * cooled(0.1, 0.75) + 0.3 * cooled(0.06, 0.25) + 0.2 * cooled(0.08, 0.75) + air,
            0.1 * -0.003,
        ),
    ];
    let in_air = lines_at(&read("a.par", records()).unwrap(), 148.0, 3.0);
    for ((line, (width, shift)), usual) in
        lines_at(&list, 148.0, 3.0).iter().zip(expected).zip(in_air)
    {
        assert_relative_eq!(line.gamma, 3.0 * width, max_relative = 1e-14);
        assert_relative_eq!(line.shift, 3.0 * shift, max_relative = 1e-14);
        assert_eq!((line.strength, line.sigma), (usual.strength, usual.sigma));
    }
    assert_noted(list.notes(), "warning", "1 line without gamma_He: gamma_air was used");
    assert_noted(list.notes(), "warning", "1 line without n_h2: n_air was used");
    assert_noted(list.notes(), "note", "2 lines without delta_He");
    assert_eq!(LineList::from_bytes(&list.to_bytes()).unwrap(), list);

    let mut conditions = Conditions::default();
    conditions.mixture = "0.5".parse().unwrap();
    assert_noted(&warnings(&list, &[conditions.clone()]), "warning", "less than the mole fraction");
    conditions.self_fraction = Some(0.5);
    assert_refused(list.lines(&conditions), &["`self` among its broadeners"]);
    assert_noted(
        in_mix(&NAMED.replace("0.09", "0"), "H2").unwrap().notes(),
        "warning",
        "gamma_H2 0",
    );
}

fn conditions_may_give_the_gases_other_shares() {
    let under = |mix: &str| {
        let mut conditions = Conditions::new(148.0, 3.0);
        conditions.broadeners = Some(mix.parse().unwrap());
        conditions
    };
    let list = in_mix(NAMED, "H2=1,He=0,self=0").unwrap();
    let line = list.lines(&under("he=0.75,H2=0.25")).unwrap()[0];
    let width = 0.25 * 0.09 * 0.6_f64.exp2() + 0.75 * 0.04 * 0.5_f64.exp2();
    assert_relative_eq!(line.gamma, 3.0 * width, max_relative = 1e-14);
    assert_relative_eq!(line.shift, 0.75 * (-0.002 - 148.0 * 1e-5), max_relative = 1e-14);
    assert_refused(list.lines(&under("air")), &["widths for H2, He, self only", "name air"]);
    assert_refused(list.lines(&under("He=0.5")), &["must add up to 1"]);

    let plain = read("a.par", records()).unwrap();
    let line = plain.lines(&under("self=0.25,air=0.75")).unwrap()[0];
    assert_relative_eq!(line.gamma, 3.0 * 0.065 * 0.75_f64.exp2(), max_relative = 1e-14);
    assert_refused(plain.lines(&under("H2")), &["widths for air, self only"]);

    let folder = Folder::with_dataset();
    let exomol = |mix: &str| {
        load(&[folder.path()], |options| options.broadeners = mix.parse().unwrap()).unwrap()
    };
    let grid = Grid::uniform(1990.0, 2010.0, 0.01).unwrap();
    let model = Model::new(&exomol("H2=1,He=0"), &grid, &Options::default(), &Device::Cpu).unwrap();
    let lines = lines_at(&exomol("H2=0.1,He=0.9"), 148.0, 3.0);
    let mut direct = Options::default();
    direct.method = Method::Direct;
    let expected = sum(&lines, &grid, &direct, &Device::Cpu).unwrap();
    for (found, expected) in model.evaluate(&under("H2=0.1,He=0.9")).unwrap().iter().zip(expected) {
        assert_relative_eq!(found / expected, 1.0, epsilon = 2e-8);
    }
    let default = LineList::open(folder.path()).unwrap();
    assert_refused(default.lines(&under("H2")), &["one width for any gas"]);
}

fn air_and_self_use_their_extra_columns() {
    let text = "molec_id,local_iso_id,nu,sw,gamma_air,gamma_self,n_air,delta_air,elower,\
                deltap_air,n_self,delta_self,deltap_self,sd_air\n\
                5,1,2100,2e-19,0.06,0.08,0.75,-0.003,5,2e-5,0.5,0.004,-3e-5,0.1\n\
                5,1,2104,2e-19,0.06,0.08,0.75,-0.003,5,#,#,0.001,#,#\n";
    let (folder, mut conditions) = (Folder::new(), Conditions::new(148.0, 2.0));
    conditions.mixture = "0.25".parse().unwrap();
    let air = 1.5 * 0.06 * 0.75_f64.exp2();
    let expected = [
        [
            air + 0.5 * 0.08 * 0.5_f64.exp2(),
            1.5 * (-0.003 - 148.0 * 2e-5) + 0.5 * (0.004 + 148.0 * 3e-5),
        ],
        [air + 0.5 * 0.08 * 0.75_f64.exp2(), 1.5 * -0.003 + 0.5 * 0.001],
        [air + 0.5 * 0.08 * 0.75_f64.exp2(), 1.5 * -0.003],
    ];
    let paths = [
        folder.write("a.csv", text),
        folder.write("b.par", Record { wavenumber: 2108.0, ..CO }.text()),
    ];
    for profile in ["voigt", "sdv"] {
        let list = load(&paths, |options| options.profile = profile.parse().ok()).unwrap();
        for (line, expected) in list.lines(&conditions).unwrap().iter().zip(expected) {
            assert_relative_eq!([line.gamma, line.shift][..], expected[..], max_relative = 1e-14);
        }
        assert_noted(list.notes(), "note", "1 line without n_self: n_air was used");
        assert_eq!(LineList::from_bytes(&list.to_bytes()).unwrap(), list);
    }

    let (list, grid) =
        (load(&paths, |_| ()).unwrap(), Grid::uniform(2099.0, 2109.0, 0.01).unwrap());
    let model = Model::new(&list, &grid, &Options::default(), &Device::Cpu).unwrap();
    let lines = list.lines(&conditions).unwrap();
    let expected = sum(&lines, &grid, &Options::default(), &Device::Cpu).unwrap();
    assert_relative_eq!(
        model.evaluate(&conditions).unwrap()[..],
        expected[..],
        epsilon = 0.0,
        max_relative = 2e-8
    );
}

fn columns_and_flags_that_go_unused_are_named() {
    let text =
        "molec_id,local_iso_id,nu,sw,gamma_air,beta_g_air,n_Ar,nu_err\n5,1,2100,1,0.06,1,1,1\n";
    assert_noted(read("a.csv", text).unwrap().notes(), "note", "here uses beta_g_air, n_ar");
    let mut flagged = records().into_bytes();
    flagged[145] = b'*';
    assert_noted(
        read("a.par", flagged).unwrap().notes(),
        "note",
        "flags 1 line as having line-mixing",
    );
    let islat = "# HITRAN 2020 XY\n# Number of Partition function entries\n1\n 296.0 10.0\n";
    assert_refused(read("xy.par", islat), &["iSLAT"]);
}

fn a_header_names_the_extra_columns() {
    let header = r#"{"extra": ["statep", "gamma_h2", "n_h2", "n_self"], "extra_separator": ",",
        "order": ["molec_id", "local_iso_id", "nu", "sw", "a", "gamma_air", "gamma_self", "elower",
                  "n_air", "delta_air", "rest"],
        "format": {"molec_id": "%2d", "local_iso_id": "%1d", "nu": "%12.6f", "sw": "%10.3E",
            "a": "%10.3E", "gamma_air": "%5.4f", "gamma_self": "%5.3f", "elower": "%10.4f",
            "n_air": "%4.2f", "delta_air": "%8.6f", "rest": "%93s"}}"#;
    let folder = Folder::new();
    folder.write("t.header", header);
    let data = folder.write("t.data", records().replace('\n', ",v=1;J=5,0.09,1.0,2.0\n"));
    let mixed = |mix: &str| load(&[&data], |options| options.broadeners = mix.parse().unwrap());
    let width = lines_at(&mixed("H2=0.5,self=0.5").unwrap(), 148.0, 1.0)[1].gamma;
    assert_relative_eq!(width, 0.5 * 0.09 * 2.0 + 0.5 * 0.08 * 4.0, max_relative = 1e-14);

    let mut conditions = Conditions::new(148.0, 1.0);
    conditions.self_fraction = Some(0.5);
    let usual = LineList::open(&data).unwrap();
    let width = 0.5 * 0.06 * 0.75_f64.exp2() + 0.5 * 0.08 * 4.0;
    assert_relative_eq!(usual.lines(&conditions).unwrap()[0].gamma, width, max_relative = 1e-14);
    assert_noted(usual.notes(), "note", "chosen among air, self, H2");

    folder.write("t.data", records().replace('\n', ",0.09,1.0,2.0\n"));
    assert_refused(mixed("H2"), &["t.data, line 1", "14 cells, and the header has 15"]);
}

fn a_header_serves_the_table_that_is_named() {
    let names = r#"["molec_id", "local_iso_id", "nu", "sw", "gamma_air"]"#;
    let folder = Folder::new();
    let header = folder.write("t.header", format!(r#"{{"order": [], "extra": {names}}}"#));
    let table = |name, nu: f64| (folder.write(name, format!("5,1,{nu},1e-20,0.06\n")), nu);
    for (path, nu) in [table("t.data", 1.0), table("t.par", 2.0), table("other/t.data", 3.0)] {
        assert_eq!(load(&[&header, &path], |_| ()).unwrap().column("nu").unwrap(), [nu]);
    }
    assert_refused(LineList::open(header), &["t.data", "t.par", "name one"]);
}

fn a_gas_without_widths_is_refused() {
    assert_refused(in_mix(NAMED, "CO2"), &["no column gamma_CO2", "air, self, H2, He"]);
    assert_refused(in_mix(&records(), "H2"), &["no column gamma_H2", "[air, self]"]);
    assert_refused(
        in_mix(&NAMED.replace("0.04", "#"), "He"),
        &["gamma_He is missing for every line"],
    );
    assert_refused(in_mix(NAMED, "H2=0.5"), &["must add up to 1"]);
    let line = lines_at(&in_mix(&records(), "air=0.75,self=0.25").unwrap(), 296.0, 1.0)[0];
    assert_relative_eq!(line.gamma, 0.065, max_relative = 1e-14);
    assert_relative_eq!(line.shift, 0.75 * -0.003, max_relative = 1e-14);
}

fn beside_exomol_a_plain_list_stays_in_air_with_a_warning() {
    let folder = Folder::with_dataset();
    let mut conditions = Conditions::default();
    conditions.mixture = "CO=0.001,1X-2Y=0.001".parse().unwrap();
    let beside = |text: &str| {
        let paths = [folder.write("co.txt", text), folder.path().into()];
        load(&paths, |options| options.broadeners = "H2".parse().unwrap()).unwrap()
    };
    let width = |list: &LineList| list.lines(&conditions).unwrap()[0].gamma;
    assert_relative_eq!(width(&beside(NAMED)), 0.09, max_relative = 1e-14);
    let plain = beside(&records());
    assert_relative_eq!(width(&plain), 0.060_02, max_relative = 1e-14);
    assert_noted(&warnings(&plain, &[conditions]), "warning", "CO: broadened by air and self");
}

fn what_is_missing_or_damaged_is_named() {
    let faults: [(&str, &str, &[&str]); 8] = [
        (",sw,", ",s,", &["no column sw"]),
        ("2104.0", "#", &["line 3", "nu is missing"]),
        ("2104.0", "21x4", &["line 3", "nu is \"21x4\""]),
        ("2104.0", "2,104.0", &["line 3", "18 cells"]),
        ("2104.0", "\"2,104\"", &["line 3", "decimal point"]),
        ("2e-19", "-2e-19", &["line 2", "sw is -2e-19"]),
        ("5,1,2100", "5,1.5,2100", &["line 2", "not a whole number"]),
        ("n_self", "nu", &["line 2", "two columns give nu"]),
    ];
    for (from, to, words) in faults {
        assert_refused(read("a.csv", NAMED.replace(from, to)), words);
    }
    assert_refused(read("a.csv", NAMED.lines().next().unwrap()), &["holds no lines"]);
    let gaps =
        read("a.csv", NAMED.replace("500.0,0.75", "#,#").replace("\n5,1,2104", "\n#5,1,2104"))
            .unwrap();
    for words in
        ["1 line without n_air", "1 line with an unknown lower-state", "left out 1 row with `#`"]
    {
        assert_noted(gaps.notes(), "warning", words);
    }
}

fn rows_hold_across_blocks() {
    let width = |i: usize| (1 + i / 7 % 5000) as f64 / 1e5;
    let rows = band(30_000)
        .lines()
        .enumerate()
        .map(|(i, row)| format!("{row},{}\n", width(i)))
        .collect::<String>();
    let list = in_mix(&format!("par_line,gamma_He\n{rows}"), "He").unwrap();
    assert!(lines_at(&list, 296.0, 1.0).iter().map(|line| line.gamma).eq((0..30_000).map(width)));
}

fn a_list_gives_its_columns_and_is_made_from_them() {
    let water = Record { species: "12", intensity: "1.234E-99", ..CO }.text();
    let list = read("a.par", records() + &water).unwrap();
    assert_eq!(list.column("sw").unwrap(), [2e-19, 2e-19, 1.234e-99]);
    assert_eq!(list.column("LOCAL_ISO_ID").unwrap(), [1.0, 1.0, 2.0]);
    assert_refused(list.column("gamma_H2"), &["no column", "gamma_air"]);
    assert_refused(list.select(&[true]), &["1 elements, for 3 lines"]);
    assert_eq!(list.select(&[true, true, false]).unwrap(), read("a.par", records()).unwrap());

    let mut options = ReadOptions::default();
    options.broadeners = "H2=0.5,He=0.5".parse().unwrap();
    let mixed = in_mix(NAMED, "H2=0.5,He=0.5").unwrap();
    assert_eq!(mixed.column("gamma_H2").unwrap(), [0.09, 0.1]);
    let names = mixed.column_names();
    let values: Vec<_> = names.iter().map(|name| mixed.column(name).unwrap()).collect();
    let mut columns: Vec<_> = names.iter().zip(&values).map(|(name, x)| (&**name, &**x)).collect();
    let again = LineList::from_columns(&columns, &options).unwrap();
    assert_eq!(lines_at(&again, 700.0, 2.0), lines_at(&mixed, 700.0, 2.0));
    columns[2].1 = &[1.0];
    assert_refused(LineList::from_columns(&columns, &options), &["nu has 1 values"]);

    let exomol = LineList::open(Folder::with_dataset().path()).unwrap();
    let line = lines_at(&exomol, 296.0, 1.0)[0];
    assert_relative_eq!(exomol.column("sw").unwrap()[0] / line.strength, 1.0, epsilon = 1e-11);
    assert_relative_eq!(
        exomol.column("gamma_default").unwrap()[0],
        0.07 * 1.013_25,
        max_relative = 1e-14
    );
}
