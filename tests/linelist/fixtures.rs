//! Invented line lists, in a folder that is removed afterwards.

#![allow(dead_code, reason = "the tests of the command and the benchmark each use a part")]

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

/// The fields of a HITRAN record, as text.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    /// The molecule's number and the isotopologue's mark.
    pub species: &'a str,
    pub wavenumber: f64,
    pub intensity: &'a str,
    pub energy: &'a str,
    pub exponent: &'a str,
}

/// A line of ¹²C¹⁶O with γ_air 0.06, γ_self 0.08 and δ_air −0.003.
pub const CO: Record = Record {
    species: "51",
    wavenumber: 2100.0,
    intensity: "2.000E-19",
    energy: "500.0000",
    exponent: "0.75",
};

impl Record<'_> {
    /// The 160 columns and a newline.
    pub fn text(self) -> String {
        let Self { species, wavenumber, intensity, energy, exponent } = self;
        let numbers = format!(
            "{species:>3}{wavenumber:12.6}{intensity:>10} 1.500E+01.06000.080{energy:>10}{exponent}-.003000"
        );
        format!(
            "{numbers}{:>15}{:>15}{:>24}{:>25}   11.0   13.0\n",
            1, 0, "P  6", "555555 1 1 1 1 1 1 "
        )
    }
}

/// `count` records of two isotopologues of CO, unsorted, between 2000 and 2400 cm⁻¹.
pub fn band(count: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(count as u64);
    let record = |i: usize| {
        let intensity = format!("{:.3}E-{}", 1.0 + 8.0 * rng.f64(), rng.u8(19..32));
        let energy = format!("{:.4}", 4000.0 * rng.f64());
        let (species, wavenumber) = (["51", "52"][i % 2], 2000.0 + 400.0 * rng.f64());
        Record { species, wavenumber, intensity: &intensity, energy: &energy, ..CO }.text()
    };
    (0..count).map(record).collect()
}

pub const OWN_LINES: &str =
    "centre,strength,sigma,gamma\n1350.5,10,5.5,20.25\n-82.25,2.5e1,0,8.5\n";

/// [`CO`] and a line beside it, with widths in hydrogen and helium that have gaps.
pub const NAMED: &str = "\
molec_id,local_iso_id,nu,sw,gamma_air,gamma_self,elower,n_air,delta_air,\
gamma_H2,n_H2,delta_H2,deltap_H2,gamma_He,n_He,n_self,delta_self
5,1,2100.0,2e-19,0.06,0.08,500.0,0.75,-0.003,0.09,0.6,-0.002,1e-5,0.04,0.5,0.9,0.001
5,1,2104.0,2e-19,0.06,0.08,500.0,0.75,-0.003,0.1,#,#,#,#,0.25,#,#
";

/// A line with a record of line coupling, between two without, as AER writes them.
pub const AER: &str = "\
> 05_CO : an invented list
%%%%%%%%
 51 2100.000000 2.000D-19 1.500E+01.0600.0800  500.00000.75-.003000  2  1             P  6         0
 51 2104.000000 2.000D-19 1.500E+01.0600.0800  500.00000.75-.003000  2  1             P  5        -1
 5-0.100000E-01 0.0000E+00 0.200000E-01 0.0000E+00-0.300000E-01 0.0000E+00-0.400000E+00 0.0000E+00-1
 51 2108.000000 2.000D-19 1.500E+01.0600.0800  500.00000.75-.003000  2  1             P  4         0
";

/// An ExoMol dataset of five levels. The transitions have J″ = 0, 1, 2 and J′ = 1, 0, 1.
pub const DATASET: [(&str, &str); 6] = [
    (
        "1X-2Y__Toy.def",
        "EXOMOL.def        # ID\n\
         30.0 4.98e-26     # Isotopologue mass (Da) and (kg)\n\
         3                 # Total number of transitions\n\
         0.0700            # Default value of Lorentzian half-width for all lines (in cm-1/bar)\n\
         0.500             # Default value of temperature exponent for all lines\n\
         He                # Label for a particular broadener\n\
         0.0200            # Value of Lorentzian half-width for J\" > Jmax\n\
         0.250             # Value of temperature exponent for lines with J\" > Jmax\n",
    ),
    (
        "1X-2Y__Toy.states",
        "1    0.0000 1 0 e\n2    4.0000 3 1 e\n3   12.0000 5 2 e\n4 2000.0000 1 0 e\n5 2004.0000 3 1 e\n",
    ),
    ("1X-2Y__Toy.trans", "5 1 1.0E+01\n4 2 3.0E+01\n5 3 2.0E+01\n"),
    ("1X-2Y__Toy.pf", "100.0 50.0\n200.0 100.0\n500.0 250.0\n1000.0 500.0\n"),
    ("1X-2Y__H2.broad", "a0 0.0800 0.600 0\na0 0.0750 0.650 1\n"),
    ("1X-2Y__He.broad", "a1 0.0450 0.400 0 1\nm0 0.0400 0.300 1\n"),
];

/// A dataset whose levels have an uncertainty, a lifetime and K, and whose hydrogen has rows for K.
/// The transitions have J″ = 1, 1, 2, with K″ = 0, 1, 1; J′ = 2, 2, 1; and τ′ = 1 ps, 20 ps, none.
pub const DETAILED: [(&str, &str); 5] = [
    (
        "14N-1H3__Toy.def",
        "EXOMOL.def  # ID\n\
         10.1234/toy # DOI\n\
         1           # Uncertainty availability (1=yes, 0=no)\n\
         1           # Lifetime availability (1=yes, 0=no)\n\
         0           # Lande g-factor availability (1=yes, 0=no)\n\
         Gtot        # Quantum label 1\n\
         A3 %3s      # Format quantum label 1\n\
         K           # Quantum label 2\n\
         0.0500      # Default value of Lorentzian half-width for all lines (in cm-1/bar)\n\
         0.500       # Default value of temperature exponent for all lines\n\
         H2          # Label for a particular broadener\n\
         a3          # A code that defines this set of quantum numbers\n\
         J'          # Defined quantum number\n\
         K\"         # Defined quantum number\n\
         K'          # Defined quantum number\n\
         a1          # A code that defines this set of quantum numbers\n\
         K\"         # Defined quantum number\n",
    ),
    (
        "14N-1H3__Toy.states",
        "1   20.0 3 1 0.001        Inf A 0\n\
         2   16.0 3 1 0.001 -1.000E+00 E 1\n\
         3   56.0 5 2 0.001  2.000E+02 E 1\n\
         4 2060.0 5 2 0.010  1.000E-12 A 0\n\
         5 2050.0 5 2 0.010  2.000E-11 E 1\n\
         6 2030.0 3 1 0.010        NaN E 1\n",
    ),
    ("14N-1H3__Toy.trans", "4 1 1.0E+01\n5 2 3.0E+01\n6 3 2.0E+01\n"),
    ("14N-1H3__Toy.pf", "100.0 50.0\n200.0 100.0\n500.0 250.0\n1000.0 500.0\n"),
    (
        "14N-1H3__H2.broad",
        "a3 0.091 0.5 1 2 0 0\na3 0.099 0.5 1 2 1 0\na1 0.082 0.5 1 0\na1 0.083 0.5 1 1\n\
         a0 0.071 0.5 1\na0 0.072 0.5 2\n",
    ),
];

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with_dataset() -> Self {
        Self::with(&DATASET)
    }

    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self::new();
        for (name, text) in files {
            folder.write(name, text);
        }
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, content).unwrap();
        path
    }

    pub fn remove(&self, name: &str) {
        fs::remove_file(self.path().join(name)).unwrap();
    }
}

pub fn bzip2(content: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(content.as_ref()).unwrap();
    encoder.finish().unwrap()
}

/// An archive of these names and contents, deflated.
pub fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut archive = rawzip::ZipArchiveWriter::new(&mut bytes);
    for &(name, content) in members {
        let file = archive.new_file(name).compression_method(rawzip::CompressionMethod::DEFLATE);
        let (mut entry, sizes) = file.start().unwrap();
        let mut writer =
            sizes.wrap(flate2::write::DeflateEncoder::new(&mut entry, flate2::Compression::fast()));
        writer.write_all(content).unwrap();
        let (encoder, descriptor) = writer.finish().unwrap();
        encoder.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap();
    bytes
}

pub fn gzip(content: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(content.as_ref()).unwrap();
    encoder.finish().unwrap()
}
