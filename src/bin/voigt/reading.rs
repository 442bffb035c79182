//! The arguments that say how line lists are read.

use voigt_gpu::linelist::{Abundance, DefaultWidth, PartitionFile, Profile, ReadOptions, Shares};

#[derive(clap::Args)]
pub struct Reading {
    /// Use only the lines of this molecule (CO, 5) or isotopologue (CO:2); commas separate several
    #[arg(long, value_name = "NAME", help_heading = "Gas")]
    molecule: Option<String>,
    /// Share of the molecule that is one isotopologue, as in CO:2=1 [default: natural for HITRAN, 1
    /// for ExoMol]
    #[arg(long, value_name = "X", value_delimiter = ',', help_heading = "Gas")]
    abundance: Vec<Abundance>,
    /// Gases that broaden the lines, as in H2=0.85,He=0.15 [default: air and self for HITRAN, the
    /// default width for ExoMol]
    #[arg(long, value_name = "MIX", help_heading = "Gas")]
    broadeners: Option<Shares>,
    /// Your own table of T (K) and Q; as in CO:2=FILE if there are several isotopologues
    #[arg(long, value_name = "FILE", help_heading = "Gas")]
    partition: Vec<PartitionFile>,
    /// Half-width in cm-1/bar and its exponent, as in 0.07,0.5, for ExoMol lines that no .broad row
    /// covers [default: the .def file's]
    #[arg(long, value_name = "GAMMA[,N]", help_heading = "Gas")]
    default_width: Option<DefaultWidth>,
    /// Mass of an ExoMol isotopologue, in daltons [default: the .def file's, or from the name]
    #[arg(long, value_name = "DA", help_heading = "Gas")]
    mass: Option<f64>,
    /// The line shape, from the list's own columns: voigt, sdv (speed-dependent Voigt) or ht
    /// (Hartmann-Tran) [default: voigt]
    #[arg(long, value_name = "NAME", help_heading = "Line shape")]
    profile: Option<Profile>,
    /// Mix the lines to first order, by the list's own columns
    #[arg(long, help_heading = "Line shape")]
    line_mixing: bool,
    /// Add the width that comes from the lifetimes of ExoMol's levels, which pressure does not change
    #[arg(long, help_heading = "Line shape")]
    lifetime_widths: bool,
}

impl Reading {
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.molecule = self.molecule.clone();
        options.broadeners = self.broadeners.clone().unwrap_or_default();
        options.partitions = self.partition.clone();
        options.abundances = self.abundance.clone();
        options.mass = self.mass;
        options.default_width = self.default_width;
        options.profile = self.profile;
        options.line_mixing = self.line_mixing;
        options.lifetime_widths = self.lifetime_widths;
        options
    }
}
