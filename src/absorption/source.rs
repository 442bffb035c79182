//! Where the lines come from, and one way to pass over them all.

use super::request::Request;
use crate::linelist::{Conditions, Files, LineList, Note, Result};
use crate::spectrum::{Line, Shape};

/// The lines to sum.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Source<'a> {
    /// Files, read as they are needed.
    Files(&'a Files),
    /// A list in memory.
    List(&'a LineList),
    /// One's own lines, which need no conditions.
    Lines(&'a [Line]),
    /// The same, with a shape for each.
    Shaped(&'a [Line], &'a [Shape]),
}

impl<'a> Source<'a> {
    /// One's own lines and their shapes, if any; nothing for the other sources.
    pub(crate) fn own(self) -> Result<(&'a [Line], &'a [Shape])> {
        match self {
            Self::Lines(lines) => Ok((lines, &[])),
            Self::Shaped(lines, shapes) => {
                crate::error::check_length("shapes", shapes.len(), lines.len())?;
                Ok((lines, shapes))
            }
            Self::Files(_) | Self::List(_) => Ok((&[], &[])),
        }
    }

    /// Of packed files, the part that can count in `request`, if it says where its points are.
    pub(super) fn needed_part(self, request: &Request) -> Option<Files> {
        let Self::Files(files) = self else { return None };
        let ends = |points: &[f64]| Some((*points.first()?, *points.last()?));
        let range = request.range.or_else(|| ends(request.grid.as_ref()?.points()))?;
        let usual = [Conditions::default()];
        let conditions =
            if request.conditions.is_empty() { &usual } else { &request.conditions[..] };
        files.within(range, files.reach(request.options.wing, conditions))
    }
}

/// What a pass met.
#[derive(Default)]
pub(super) struct Tally {
    pub lines: u64,
    pub molecules: Vec<String>,
    pub notes: Vec<Note>,
}

impl Tally {
    /// Takes the place of an earlier pass over the same lines, and keeps its notes too.
    pub(super) fn after(mut self, mut earlier: Self) -> Self {
        self.notes.retain(|note| !earlier.notes.contains(note));
        earlier.notes.append(&mut self.notes);
        Self { notes: earlier.notes, ..self }
    }
}

/// Takes a batch of lines, their shapes if any, whether they are a molecule's, and the fraction of the
/// pass that is done.
type Visitor<'a> = &'a mut dyn FnMut(&[Line], &[Shape], bool, f64) -> Result<()>;

/// A pass over lines under one set of conditions, at most `batch` at a time.
pub(super) struct Pass<'a> {
    pub conditions: &'a Conditions,
    pub batch: usize,
}

impl Pass<'_> {
    pub(super) fn over(&self, source: Source, visit: Visitor) -> Result<Tally> {
        match source {
            Source::Lines(_) | Source::Shaped(..) => {
                let ((lines, shapes), mut done) = (source.own()?, 0);
                let mut shapes = shapes.chunks(self.batch);
                for batch in lines.chunks(self.batch) {
                    done += batch.len();
                    visit(
                        batch,
                        shapes.next().unwrap_or_default(),
                        false,
                        done as f64 / lines.len() as f64,
                    )?;
                }
                Ok(Tally { lines: done as u64, ..Tally::default() })
            }
            Source::List(list) => {
                self.over_part(list, (0.0, 1.0), visit)?;
                Ok(self.tally(list, list.len() as u64))
            }
            Source::Files(files) => {
                let (mut count, mut before) = (0, 0.0);
                let account = files.read(&mut |part, after| {
                    count += part.len() as u64;
                    self.over_part(&part, (std::mem::replace(&mut before, after), after), visit)
                })?;
                Ok(self.tally(&account, count))
            }
        }
    }

    /// Visits a list that makes up the pass from the fraction `start` to the fraction `end`.
    fn over_part(&self, list: &LineList, (start, end): (f64, f64), visit: Visitor) -> Result<()> {
        if list.is_empty() {
            return visit(&[], &[], true, end);
        }
        let (is_molecular, mut done) = (!list.molecules().is_empty(), 0);
        list.each_batch(self.conditions, self.batch, |lines, shapes| {
            done += lines.len();
            visit(
                lines,
                shapes,
                is_molecular,
                start + (end - start) * (done as f64 / list.len() as f64),
            )
        })
    }

    fn tally(&self, list: &LineList, lines: u64) -> Tally {
        let notes = list.notes().iter().cloned().chain(list.cautions(self.conditions)).collect();
        Tally { lines, molecules: list.molecules(), notes }
    }
}
