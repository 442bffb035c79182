//! Lines at a temperature and pressure, against the defining formulas and published numbers.

use approx::assert_relative_eq;
use libtest_mimic::Trial;
use voigt_gpu::linelist::{Conditions, Error, LineList, PartitionFile, Result, Shares};

use crate::fixtures::{CO, Folder, Record, band};
use crate::{assert_noted, assert_refused, lines_at, load, read};

/// CODATA's second radiation constant, in cm·K.
pub const C2: f64 = 1.438_776_877_503_934;

pub fn tests() -> Vec<Trial> {
    tests![
        a_line_follows_hitrans_definitions,
        the_embedded_partition_sum_of_co_is_a_rotors,
        conditions_out_of_range_are_refused_with_the_range,
        a_partition_table_is_read_however_it_is_saved,
        a_partition_table_must_say_whose_it_is,
        molecules_are_mixed_only_as_the_user_says,
        a_list_survives_as_bytes,
        lists_stored_in_format_1_open_whole,
    ]
}

/// A list whose Q(T) is `table`.
fn with_partition(name: Option<&str>, table: &str, records: &str) -> Result<LineList> {
    let folder = Folder::new();
    let file = PartitionFile::new(name, folder.write("q.txt", table));
    load(&[folder.write("a.par", records)], |options| options.partitions = vec![file])
}

/// Q = T², which the interpolation reproduces exactly.
const SQUARES: &str = "10 100\n100 10000\n300 90000\n1000 1e6\n3000 9e6\n";

fn a_line_follows_hitrans_definitions() {
    let wavenumbers = [0.000_084, 0.2, 0.21, 30.0, 2100.0, 40_000.0];
    let records = wavenumbers.map(|wavenumber| Record { wavenumber, ..CO }.text()).concat();
    let list = with_partition(None, SQUARES, &records).unwrap();
    for kelvin in [10.0, 70.0, 296.0, 777.7, 3000.0] {
        let mut conditions = Conditions::new(kelvin, 2.0);
        conditions.self_fraction = Some(0.25);
        for (line, nu) in list.lines(&conditions).unwrap().into_iter().zip(wavenumbers) {
            let weight = |t: f64| (-C2 * 500.0 / t).exp() * (-C2 * nu / t).exp_m1() / (t * t);
            let strength = 2e-19 * weight(kelvin) / weight(296.0);
            assert_relative_eq!(line.strength / strength, 1.0, epsilon = 1e-12);
            let gamma = 2.0 * (296.0 / kelvin).powf(0.75) * (0.75 * 0.06 + 0.25 * 0.08);
            assert_relative_eq!(line.gamma, gamma, max_relative = 1e-14);
            assert_relative_eq!(line.shift, 2.0 * 0.75 * -0.003, max_relative = 1e-14);
            // The textbook's Doppler FWHM is 7.1623e-7 ν √(T/M).
            let full_width = 7.1623e-7 * nu * (kelvin / 27.9949).sqrt();
            assert_relative_eq!(2.354_82 * line.sigma / full_width, 1.0, epsilon = 2e-5);
        }
    }
}

fn the_embedded_partition_sum_of_co_is_a_rotors() {
    // A rigid rotor with B = 1.9225 cm⁻¹, and a harmonic oscillator of 2143.27 cm⁻¹.
    let model = |t: f64| (t / (C2 * 1.9225) + 1.0 / 3.0) / -(-C2 * 2143.27 / t).exp_m1();
    let list =
        read("a.par", Record { energy: "0.0000", wavenumber: 90_000.0, ..CO }.text()).unwrap();
    for kelvin in [73.0, 150.0, 505.0, 1000.0] {
        let ratio = lines_at(&list, kelvin, 1.0)[0].strength / 2e-19;
        assert_relative_eq!(ratio, model(296.0) / model(kelvin), max_relative = 3e-3);
    }
}

fn conditions_out_of_range_are_refused_with_the_range() {
    let at = |species, kelvin, atm| {
        read("a.par", Record { species, ..CO }.text()).unwrap().lines(&Conditions::new(kelvin, atm))
    };
    assert!(at("51", 1.0, 0.0).is_ok() && at("51", 9000.0, 1.0).is_ok());
    assert_refused(at("51", 9001.0, 1.0), &["9001 K", "CO:1", "1 to 9000 K"]);
    assert_refused(at("31", 1500.0, 1.0), &["O3:1", "1 to 1000 K"]);
    assert_refused(at("312", 5.0, 1.0), &["H2S:2", "10 to 5000 K"]);
    assert_refused(at("341", 296.0, 1.0), &["no Q(T) for O:1", "your own"]);
    for bad in [f64::NAN, f64::INFINITY, -1.0] {
        assert_refused(at("51", bad, 1.0), &["temperature", "above 0 K"]);
        assert_refused(at("51", 296.0, bad), &["pressure", "at least 0 atm"]);
    }
    assert_refused("CO=0.7,H2O=0.7".parse::<Shares>(), &["more than 1"]);
    assert_refused("CO=0.1,co=0.1".parse::<Shares>(), &["own name"]);
    assert_refused("CO=NaN".parse::<Shares>(), &["between 0 and 1"]);
}

fn a_partition_table_is_read_however_it_is_saved() {
    let lines =
        |table| with_partition(None, table, &CO.text()).map(|list| lines_at(&list, 500.0, 1.0));
    let clean = lines("100 36.5\n300 108.5\n900 330.5\n").unwrap();
    for table in [
        "T,Q\r\n100,36.5\r\n300,108.5\r\n900,330.5",
        "Partition sum of CO\nT;Q\n100;36,5\n300;108,5\n;\n900;330,5\n",
        "# T, Q\n100, 36.5\n300, 108.5\n900, 330.5\n",
        "Q\tT\n36.5\t100\n108.5\t300\n330.5\t900\n",
        "T (K)   Q(T)\n900 330.5\n300 108.5\n300 108.5\n100 36.5 # cold\n",
        ",T,Q\n0,100,36.5\n1,300,108.5\n2,900,330.5\n",
        "\"T\" \"Q\"\n\"1\" 100 36.5\n\"2\" 300 108.5\n\"3\" 900 330.5\n",
        "2025 sums for CO\nT | Cp | Q\nK | J/K | -\n100 | 1 | 36.5\n300 | 2 | 108.5\n900 | 3 | 330.5\n",
    ] {
        assert_eq!(lines(table).unwrap(), clean, "{table}");
    }
    let celsius = lines("T (°C),Q\n-173.15,36.5\n26.85,108.5\n626.85,330.5\n").unwrap();
    assert_relative_eq!(celsius[0].strength / clean[0].strength, 1.0, epsilon = 1e-12);
    for grouped in [
        "100 36.5\n300 108.5\n900 1,330.5\n",
        "100 36.5\n300 108.5\n900 1,330\n",
        "100 36.5\n300 108.5\n900 1 330.5\n",
        "100,36.5\n300,108.5\n900,1,330.5\n",
        "100,36.5\n300,108.5\n900,\"1,330.5\"\n",
        "100;36,5\n300;108,5\n900;1.330,5\n",
        "100;36,5\n300;108,5\n900;1.330\n",
        "100\t36.5\n300\t108.5\n900\t1 330.5\n",
        "100 36.5\n300 108.5\n900 1'330.5\n",
    ] {
        assert_refused(lines(grouped), &["line 3", "thousands"]);
    }
    assert_refused(lines("# Q(T), T in K\n100 36.5\n900 330.5\n"), &["the other way round"]);
    assert_refused(lines("T log10(Q)\n100 1.56\n900 2.52\n"), &["logarithms"]);
    assert_refused(lines("T,Q\nn/a,36.5\n300,108.5\n900,330.5\n"), &["line 2", "the temperature"]);
    assert_refused(lines("100,36.5\n#DIV/0!,108.5\n900,330.5\n"), &["line 2", "the temperature"]);
    assert_refused(lines("100 36.5\n900 330.5\n300 108.5\n"), &["line 3", "must increase"]);
}

fn a_partition_table_must_say_whose_it_is() {
    let records = band(2);
    assert_refused(with_partition(None, SQUARES, &records), &["several isotopologues", "CO:1="]);
    assert_refused(with_partition(Some("CO:3"), SQUARES, &records), &["CO:3", "[CO:1, CO:2]"]);
    let folder = Folder::new();
    let tables =
        ["CO:1", "5:1"].map(|name| PartitionFile::new(Some(name), folder.write("q", SQUARES)));
    let twice =
        load(&[folder.write("a.par", &records)], |options| options.partitions = tables.into());
    assert_refused(twice, &["both", "partition tables for CO:1"]);
    let usual = lines_at(&read("a.par", &records).unwrap(), 1000.0, 1.0);
    for name in ["co:2", "5:2"] {
        let lines = lines_at(&with_partition(Some(name), SQUARES, &records).unwrap(), 1000.0, 1.0);
        assert!(lines[0] == usual[0] && lines[1].strength < 0.5 * usual[1].strength);
    }
}

fn molecules_are_mixed_only_as_the_user_says() {
    let folder = Folder::new();
    let ozone = Record { species: "31", ..CO }.text();
    let paths = [folder.write("co.par", CO.text()), folder.write("o3.par", ozone)];
    let list = load(&paths, |_| ()).unwrap();
    let mixed = |kelvin, mixture: &str| {
        let mut conditions = Conditions::new(kelvin, 1.0);
        conditions.mixture = mixture.parse()?;
        list.lines(&conditions)
    };
    assert!(matches!(list.lines(&Conditions::default()), Err(Error::MixedMolecules { .. })));
    assert_refused(mixed(296.0, "0.1"), &["several molecules (CO, O3)"]);
    assert_refused(mixed(296.0, "CO=0.1"), &["O3", "no mole fraction"]);
    assert_refused(mixed(296.0, "CO=0.1,O3=0.1,5=0.5"), &["names CO twice"]);
    for (line, x) in mixed(296.0, "3=0.5, co=0.1").unwrap().into_iter().zip([0.1, 0.5]) {
        assert_relative_eq!(line.strength / 2e-19, x, max_relative = 1e-12);
        assert_relative_eq!(line.gamma, 0.06 + 0.02 * x, max_relative = 1e-14);
    }
    assert_eq!(mixed(2000.0, "CO=0.1,O3=0").unwrap()[1].strength, 0.0);

    let only = |name: &str| load(&paths, |options| options.molecule = Some(name.into()));
    let carbon_monoxide = only("co").unwrap();
    assert_eq!((carbon_monoxide.len(), carbon_monoxide.molecules()), (1, vec!["CO".into()]));
    assert_noted(carbon_monoxide.notes(), "note", "left out 1 line of O3");
    assert_refused(only("CH4"), &["CH4", "CO, O3"]);
}

/// A list of HITRAN and ExoMol lines, and one of a user's own.
fn one_of_each_kind() -> [LineList; 2] {
    let folder = Folder::with_dataset();
    let records = CO.text() + &Record { species: "52", energy: "-1.0000", ..CO }.text();
    let paths = [folder.write("a.par", records), folder.path().into()];
    let molecular = load(&paths, |options| options.broadeners = "H2=0.5,He=0.5".parse().unwrap());
    [molecular.unwrap(), read("a.csv", crate::fixtures::OWN_LINES).unwrap()]
}

fn a_list_survives_as_bytes() {
    for list in one_of_each_kind() {
        let bytes = list.to_bytes();
        assert_eq!(LineList::from_bytes(&bytes).unwrap(), list);
        assert_refused(LineList::from_bytes(&bytes[..bytes.len() - 1]), &["not a whole"]);
    }
}

/// The files are what the first release wrote. They are never to be written again.
fn lists_stored_in_format_1_open_whole() {
    let stored: [&[u8]; 2] = [
        include_bytes!("../data/format_1_molecules.bin"),
        include_bytes!("../data/format_1_own.bin"),
    ];
    let mut conditions = Conditions::new(500.0, 0.5);
    for (bytes, fresh) in stored.into_iter().zip(one_of_each_kind()) {
        let stored = LineList::from_bytes(bytes).unwrap();
        assert_eq!(stored.molecules(), fresh.molecules());
        assert_eq!(stored.notes().len(), fresh.notes().len());
        let shares: Vec<_> = fresh.molecules().iter().map(|name| format!("{name}=0.1")).collect();
        conditions.mixture = shares.join(",").parse().unwrap_or_default();
        assert_eq!(stored.lines(&conditions).unwrap(), fresh.lines(&conditions).unwrap());
    }
}
