//! Made-up lists with the molecules, the ranges and the formats of the published ones.

use std::ops::Range;
use std::path::PathBuf;

use crate::fixtures::{Folder, bzip2};

pub const LINES: usize = 1500;

/// Writes a stand-in for the published list of this name.
pub fn write(folder: &Folder, name: &str) -> PathBuf {
    let records = match name {
        "co_2000_2300.par" => hitran(5, "123", 2000.0..2300.0, 4_000.0),
        "co2_12_isotopologues.par" => hitran(2, "1234567890AB", 2200.0..2400.0, 4_000.0),
        "h2o_wide.par" => hitran(1, "1234", 1.0..20_000.0, 6_000.0),
        "co_hitemp.par" => hitran(5, "123456", 3.0..8_400.0, 60_000.0),
        "oh_hitemp2020.par.bz2" => {
            return folder.write(name, bzip2(hitran(13, "123", 0.1..43_000.0, 35_000.0)));
        }
        "o2_a_band.data" => hitran(7, "123", 12_950.0..13_200.0, 3_000.0),
        "co2_6000_6400.data" => hitran(2, "12", 6000.0..6400.0, 3_000.0),
        "exomol_co" => return exomol(folder),
        _ => panic!("no stand-in for {name}"),
    };
    folder.write(name, records)
}

/// The isotopologues take turns, and every other field is drawn for each line.
fn hitran(molecule: u64, marks: &str, range: Range<f64>, highest_energy: f64) -> String {
    let mut rng = fastrand::Rng::with_seed(molecule);
    let record = |mark: char| {
        let centre = range.start + (range.end - range.start) * rng.f64();
        let strength = format!("{:.3}E-{}", 1.0 + 8.0 * rng.f64(), rng.u8(19..32));
        let widths = format!(".{:04}0.{:03}", rng.u16(100..1100), rng.u16(50..500));
        let (energy, exponent) = (highest_energy * rng.f64().powi(2), 0.2 + 0.7 * rng.f64());
        let shift = format!("{}.{:06}", rng.choice(['-', '0']).unwrap(), rng.u16(0..9000));
        format!(
            "{molecule:2}{mark}{centre:12.6} {strength} 1.000E+00{widths}{energy:10.4}\
             {exponent:4.2}{shift}{:>93}\n",
            "3.0    1.0"
        )
    };
    marks.chars().cycle().take(LINES).map(record).collect()
}

/// A vibrating rotor of 11 × 76 levels, whose widths are listed only for the lower values of J.
fn exomol(folder: &Folder) -> PathBuf {
    const ROTATIONS: u32 = 76;
    let energy = |id: u32| {
        let (v, j) = (f64::from(id / ROTATIONS), f64::from(id % ROTATIONS));
        // A multiple of 1/64 is exact in six decimals, so the two files agree to the last bit.
        (64.0 * (v * (2156.0 - 13.0 * v) + (1.92 - 0.0175 * v) * j * (j + 1.0))).round() / 64.0
    };
    let state = |id: u32| {
        let j = id % ROTATIONS;
        format!("{} {:.6} {} {j}\n", id + 1, energy(id), 2 * j + 1)
    };
    let mut rng = fastrand::Rng::with_seed(1);
    let mut transitions = String::new();
    for id in (0..10 * ROTATIONS).filter(|id| id % ROTATIONS != 0) {
        for (upper, lower) in [(id + ROTATIONS, id - 1), (id + ROTATIONS - 1, id)] {
            let (einstein, centre) = (5.0 + 30.0 * rng.f64(), energy(upper) - energy(lower));
            transitions += &format!("{} {} {einstein:.4} {centre:.6}\n", upper + 1, lower + 1);
        }
    }
    let widths = |widest: f64| {
        let row = |j: u8| {
            format!("a0 {:.4} 0.{} {j}\n", widest - 4e-4 * f64::from(j), 600 - u16::from(j))
        };
        String::from_iter((0..40).map(row))
    };
    let sums = (1..=3000).map(|kelvin| format!("{kelvin}.0 {:.4}\n", 0.36 * f64::from(kelvin)));
    let definition = "EXOMOL.def # ID\n\
        27.994915 4.648674e-26 # Isotopologue mass (Da) and (kg)\n\
        0.0700 # Default value of Lorentzian half-width for all lines (in cm-1/bar)\n\
        0.500 # Default value of temperature exponent for all lines\n";
    let states = String::from_iter((0..11 * ROTATIONS).map(state));
    folder.write("12C-16O__MadeUp.def", definition);
    folder.write("12C-16O__MadeUp.states.bz2", bzip2(states));
    folder.write("12C-16O__MadeUp.trans.bz2", bzip2(transitions));
    folder.write("12C-16O__MadeUp.pf", String::from_iter(sums));
    folder.write("12C-16O__H2.broad", widths(0.08));
    folder.write("12C-16O__He.broad", widths(0.05));
    folder.path().into()
}
