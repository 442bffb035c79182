//! What must be chosen before lines are read.

use std::str::FromStr;

use super::partition::PartitionSum;
use super::shapes::Choice;
use super::store::Store;
use super::{Error, PartitionFile, Profile, Result, Shares};

/// What must be chosen before lines are read.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Keeps only this molecule, by HITRAN's formula or number, or this isotopologue (`CO:2`,
    /// `12C-16O`). Several are separated by commas.
    pub molecule: Option<String>,
    /// The gases that broaden the lines, adding up to 1, as HITRAN's columns or ExoMol's `.broad`
    /// files name them. With none, HITRAN's air and self widths or ExoMol's default width apply.
    pub broadeners: Shares,
    /// Partition sums to use in place of TIPS-2025 or a `.pf` file.
    pub partitions: Vec<PartitionFile>,
    /// Abundances to use in place of the natural ones (HITRAN) or of 1 (ExoMol).
    pub abundances: Vec<Abundance>,
    /// The mass of an ExoMol isotopologue in daltons, in place of its definition's or its name's.
    pub mass: Option<f64>,
    /// The width of the ExoMol lines that no `.broad` row covers, in place of the definition's.
    pub default_width: Option<DefaultWidth>,
    /// The line shape, from the list's own columns. With none it is Voigt, or what a packed list
    /// was packed with.
    pub profile: Option<Profile>,
    /// Whether the lines are mixed, to first order, by the list's own columns.
    pub line_mixing: bool,
    /// Whether ExoMol's lines get the width that comes from their levels' lifetimes, on top of that
    /// from collisions. Without it, a warning tells where that width would matter.
    pub lifetime_widths: bool,
    /// Whether the gases and the shapes that are not chosen are read too, for a packed list.
    pub(super) keeps_everything: bool,
}

/// A table of the user's, with the isotopologue that it is for, if one was named.
pub(super) type OwnPartition = (Option<String>, PartitionSum);

impl ReadOptions {
    /// Refuses what is wrong whatever the lines, which include this many ExoMol datasets.
    pub(super) fn check(&self, datasets: usize) -> Result<()> {
        let refuse = |reason: String| Err(Error::invalid(reason));
        if self.has_broadeners() {
            self.broadeners.check_as_broadeners()?;
        }
        if let Some(Abundance { share, .. }) =
            self.abundances.iter().find(|abundance| !(0.0..=1.0).contains(&abundance.share))
        {
            return refuse(format!("an abundance must lie between 0 and 1, not {share}"));
        }
        match self.mass {
            Some(mass) if !(mass.is_finite() && mass > 0.0) => {
                return refuse(format!("the mass must be finite and above 0 daltons, not {mass}"));
            }
            Some(_) if datasets != 1 => {
                return refuse(format!(
                    "a mass is for one ExoMol dataset, and there are {datasets}"
                ));
            }
            _ => {}
        }
        match self.default_width {
            Some(_) if datasets == 0 => refuse("a default width is only for ExoMol lists".into()),
            Some(DefaultWidth { half_width, exponent })
                if !(half_width.is_finite() && half_width >= 0.0 && exponent.is_finite()) =>
            {
                refuse(format!(
                    "the default width must be finite and at least 0, with a finite exponent, \
                     not {half_width},{exponent}"
                ))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn choice(&self) -> Choice {
        Choice::default().overruled_by(self)
    }

    pub(super) fn reads_shapes(&self) -> bool {
        self.keeps_everything || !self.choice().is_plain()
    }

    pub(super) fn has_broadeners(&self) -> bool {
        self.broadeners != Shares::default()
    }

    pub(super) fn read_partitions(&self, store: &Store) -> Result<Vec<OwnPartition>> {
        let read = |file: &PartitionFile| {
            Ok((file.isotopologue.clone(), PartitionSum::read(store, &file.path)?))
        };
        self.partitions.iter().map(read).collect()
    }
}

/// The share of a molecule that is one isotopologue. Its lines get that share of the pure
/// isotopologue's intensities, whichever database they come from.
///
/// Parsed from `1`, `CO:2=0.5` or `13C-16O=0.011`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Abundance {
    /// HITRAN's `molecule:number`, or ExoMol's name. Without it the list must have only one.
    pub isotopologue: Option<String>,
    /// From 0 to 1.
    pub share: f64,
}

impl Abundance {
    /// The abundance of the named isotopologue, or of the list's only one.
    pub fn new(isotopologue: Option<&str>, share: f64) -> Self {
        Self { isotopologue: isotopologue.map(String::from), share }
    }
}

impl FromStr for Abundance {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, share) = text.split_once('=').map_or((None, text), |(n, x)| (Some(n.trim()), x));
        let fault =
            || Error::invalid(format!("an abundance is written as 1 or CO:2=0.5, not {text:?}"));
        Ok(Self::new(name, share.trim().parse().map_err(|_| fault())?))
    }
}

/// A pressure width, as ExoMol states one. Parsed from `0.07,0.5`, or from `0.07` alone.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DefaultWidth {
    /// The Lorentzian half-width at 296 K, in cm⁻¹/bar.
    pub half_width: f64,
    /// The half-width goes as (296/T) to this power. Left out of the text, it is the 0.5 of hard
    /// spheres.
    pub exponent: f64,
}

impl DefaultWidth {
    /// A half-width in cm⁻¹/bar at 296 K, and its temperature exponent.
    pub const fn new(half_width: f64, exponent: f64) -> Self {
        Self { half_width, exponent }
    }
}

impl FromStr for DefaultWidth {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (half_width, exponent) = text.split_once(',').unwrap_or((text, "0.5"));
        match (half_width.trim().parse(), exponent.trim().parse()) {
            (Ok(half_width), Ok(exponent)) => Ok(Self::new(half_width, exponent)),
            _ => Err(Error::invalid(format!(
                "a default width is a half-width in cm-1/bar and an exponent, \
                 as in 0.07,0.5, not {text:?}"
            ))),
        }
    }
}
