//! A line list in memory.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use super::oddities::Oddities;
use super::scale::Scaler;
use super::shapes::Shaper;
use super::species::{Species, Transition};
use super::{Conditions, Files, Note, ReadOptions, Result};
use crate::spectrum::{Line, Shape, ShapedLine};

/// The isotopologues of a list, by a transition's `species`.
pub(super) type SpeciesMap = BTreeMap<u32, Arc<Species>>;

/// Lines that have been read, ready for any temperature and pressure. It takes 64 bytes a
/// molecule's line.
#[derive(Clone, Default, PartialEq)]
pub struct LineList {
    pub(super) species: SpeciesMap,
    /// A list has molecular transitions or the user's own lines, never both.
    pub(super) transitions: Vec<Transition>,
    pub(super) own: Vec<ShapedLine>,
    pub(super) notes: Vec<Note>,
    /// Of the transitions; or of all that were read, in the empty list that ends a stream.
    pub(super) oddities: Oddities,
}

impl LineList {
    pub(super) fn new(
        species: SpeciesMap,
        transitions: Vec<Transition>,
        own: Vec<ShapedLine>,
        notes: Vec<Note>,
    ) -> Self {
        Self { oddities: Oddities::of(&transitions, &species), species, transitions, own, notes }
    }

    /// Reads one file or ExoMol folder with the default options. For more, see [`Files::load`].
    ///
    /// # Errors
    ///
    /// Those of [`Files::open`] and [`Files::load`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Files::open([path], &ReadOptions::default())?.load(|_| ControlFlow::Continue(()))
    }

    /// The number of lines.
    pub fn len(&self) -> usize {
        self.transitions.len() + self.own.len()
    }

    /// Whether there are no lines.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The molecules' names, as [`Mixture::Named`](super::Mixture::Named) takes them. A CSV of one's own lines has none.
    pub fn molecules(&self) -> Vec<String> {
        molecules(&self.species)
    }

    /// What the user should know about how the files were read.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// The lines under `conditions`, in the files' order: positions and widths in cm⁻¹, strengths
    /// in cm/molecule. Lines from a CSV are returned as they were written. If a profile or line mixing
    /// was chosen, [`shaped_lines`](Self::shaped_lines) gives the rest of their parameters.
    ///
    /// # Errors
    ///
    /// [`Invalid`](super::Error::Invalid) if a condition is out of range, and
    /// [`MixedMolecules`](super::Error::MixedMolecules) if the mixture is not stated but must be.
    pub fn lines(&self, conditions: &Conditions) -> Result<Vec<Line>> {
        Ok(self.shaped_lines(conditions)?.0)
    }

    /// The [`lines`](Self::lines) with a shape for each, as
    /// [`Sum::add_shaped`](crate::spectrum::Sum::add_shaped) takes them. A list of Voigt lines has none.
    ///
    /// # Errors
    ///
    /// Those of [`lines`](Self::lines).
    pub fn shaped_lines(&self, conditions: &Conditions) -> Result<(Vec<Line>, Vec<Shape>)> {
        let (mut lines, mut shapes) = (Vec::new(), Vec::new());
        let scaler = Scaler::new(&self.species, &self.transitions);
        scaler.scale(&self.transitions, &scaler.under(conditions)?, &mut lines);
        if let Some(shaper) = Shaper::new(&self.species, conditions) {
            shaper.apply(&self.transitions, &mut lines, &mut shapes);
        }
        take_apart(&self.own, &mut lines, &mut shapes);
        Ok((lines, shapes))
    }

    /// The species, the notes and the count of oddities.
    pub(crate) fn without_lines(&self) -> Self {
        let (species, notes) = (self.species.clone(), self.notes.clone());
        Self { species, notes, oddities: self.oddities.clone(), ..Self::default() }
    }

    /// Those that the definitions of its ExoMol datasets give.
    #[cfg(feature = "table")]
    pub(crate) fn dois(&self) -> Vec<&str> {
        let dois = self.species.values().filter_map(|species| match &species.database {
            super::species::Database::Exomol { doi, .. } => doi.as_deref(),
            _ => None,
        });
        dois.collect()
    }

    /// Whether any line may have a shape or a negative strength.
    pub(crate) fn is_shaped(&self) -> bool {
        self.species.values().any(|species| species.is_shaped())
            || !self.own.iter().all(ShapedLine::is_plain)
    }

    /// Refuses conditions that [`lines`](Self::lines) would refuse.
    pub(crate) fn check(&self, conditions: &Conditions) -> Result<()> {
        Scaler::new(&self.species, &[]).under(conditions).map(drop)
    }
}

/// One's own lines, which no conditions change. They are checked when they are summed.
impl From<Vec<Line>> for LineList {
    fn from(lines: Vec<Line>) -> Self {
        Self::new(
            SpeciesMap::new(),
            Vec::new(),
            lines.into_iter().map(Into::into).collect(),
            Vec::new(),
        )
    }
}

/// One's own lines, each with its shape.
impl FromIterator<(Line, Shape)> for LineList {
    fn from_iter<I: IntoIterator<Item = (Line, Shape)>>(lines: I) -> Self {
        let own = lines.into_iter().map(|(line, shape)| ShapedLine { line, shape }).collect();
        Self { own, ..Self::default() }
    }
}

/// Appends the lines, and their shapes if any has one.
fn take_apart(own: &[ShapedLine], lines: &mut Vec<Line>, shapes: &mut Vec<Shape>) {
    lines.extend(own.iter().map(|shaped| shaped.line));
    if own.iter().any(ShapedLine::has_shape) {
        shapes.extend(own.iter().map(|shaped| shaped.shape));
    }
}

impl fmt::Debug for LineList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("LineList");
        fields.field("len", &self.len()).field("molecules", &self.molecules());
        fields.finish_non_exhaustive()
    }
}

pub(super) fn molecules(species: &SpeciesMap) -> Vec<String> {
    let mut names: Vec<_> = species.values().map(|species| species.molecule.clone()).collect();
    names.sort();
    names.dedup();
    names
}
