//! Line shapes beyond Voigt: the choice of one, and the columns that a list has for it.

mod account;
mod laws;
mod shaper;

use std::fmt;
use std::str::FromStr;

pub(super) use account::account;
pub(super) use laws::is_shape_column;
pub(super) use shaper::Shaper;

use super::refinements::is_refinement;
use super::{Error, Note, ReadOptions, Result};
use crate::spectrum::Shape;

/// Which of a list's parameters give its lines their shape. Written `voigt`, `sdv` or `ht`.
///
/// A line that lacks a parameter takes it from the profile before, and the notes count such lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Profile {
    /// The Voigt profile.
    #[default]
    Voigt,
    /// The speed-dependent Voigt profile.
    SpeedDependentVoigt,
    /// The Hartmann-Tran profile.
    HartmannTran,
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Voigt => "voigt",
            Self::SpeedDependentVoigt => "sdv",
            Self::HartmannTran => "ht",
        })
    }
}

impl FromStr for Profile {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let all = [Self::Voigt, Self::SpeedDependentVoigt, Self::HartmannTran];
        let named =
            all.into_iter().find(|known| known.to_string().eq_ignore_ascii_case(text.trim()));
        named.ok_or_else(|| {
            Error::invalid(format!("a profile is `voigt`, `sdv` or `ht`, not {text:?}"))
        })
    }
}

/// The default is plain Voigt lines.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Choice {
    pub profile: Profile,
    pub line_mixing: bool,
}

impl Choice {
    pub(super) fn is_plain(self) -> bool {
        self == Self::default()
    }

    /// What `options` ask for, where a stored list has made this choice.
    pub(super) fn overruled_by(self, options: &ReadOptions) -> Self {
        match options.profile {
            Some(profile) => Self { profile, line_mixing: options.line_mixing },
            None => Self { line_mixing: self.line_mixing || options.line_mixing, ..self },
        }
    }

    /// What counts of the shape of one's own line.
    pub(super) fn part_of(self, shape: Shape) -> Shape {
        let mixing = if self.line_mixing { shape.mixing } else { 0.0 };
        let Shape { gamma2, shift2, .. } = shape;
        match self.profile {
            Profile::Voigt => Shape { mixing, ..Shape::default() },
            Profile::SpeedDependentVoigt => Shape { gamma2, shift2, mixing, ..Shape::default() },
            Profile::HartmannTran => Shape { mixing, ..shape },
        }
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.profile, if self.line_mixing { " with line mixing" } else { "" })
    }
}

/// What to tell of a `source` whose parameters beyond Voigt go unused.
pub(super) fn offer(source: impl fmt::Display) -> Note {
    Note::remark(format!(
        "{source}: there are columns for more than Voigt lines; the profile `sdv` or `ht`, or line \
         mixing, may be chosen"
    ))
}

/// One isotopologue's parameters beyond Voigt and its [`refinements`](super::refinements), as its
/// files gave them.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct ShapeTable {
    pub choice: Choice,
    /// In lower case.
    pub names: Vec<String>,
    /// By a transition's `width_row`. What lies past the end of a row, or of them all, is missing.
    pub rows: Vec<Vec<Option<f64>>>,
}

impl ShapeTable {
    pub(super) fn row(&self, row: u32) -> &[Option<f64>] {
        self.rows.get(row as usize).map_or(&[], Vec::as_slice)
    }

    pub(super) fn cell(&self, row: u32, column: usize) -> Option<f64> {
        *self.row(row).get(column)?
    }

    /// Whether it has any column beyond Voigt.
    pub(super) fn has_shapes(&self) -> bool {
        !self.rows.is_empty() && !self.names.iter().all(|name| is_refinement(name))
    }

    /// Whether the lines of this row may differ from Voigt's.
    pub(super) fn shapes(&self, row: u32) -> bool {
        let mut cells = self.row(row).iter().zip(&self.names);
        !self.choice.is_plain() && cells.any(|(cell, name)| cell.is_some() && !is_refinement(name))
    }

    /// Makes the choice, and drops the columns for which that leaves no use.
    pub(super) fn choose(&mut self, options: &ReadOptions) {
        self.choice = self.choice.overruled_by(options);
        if !self.choice.is_plain() || options.keeps_everything {
            return;
        }
        let kept = Vec::from_iter((0..self.names.len()).filter(|&i| is_refinement(&self.names[i])));
        if kept.is_empty() {
            *self = Self::default();
        } else if kept.len() < self.names.len() {
            let narrowed = |row| kept.iter().map(|&column| self.cell(row, column)).collect();
            self.rows = (0..self.rows.len() as u32).map(narrowed).collect();
            self.names.retain(|name| is_refinement(name));
        }
    }
}
