//! Where the lines come from, and one way to pass over them all.

use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use crate::linelist::{
    Conditions, Files, LineList, Observer, Preparation, Prepared, Ready, Result,
};
use crate::spectrum::{Line, Shape, ShapedLine, Wing, check_shaped};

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

/// A source, or what was made of it for many passes.
pub(crate) enum Held<'a> {
    Given(Source<'a>),
    Loaded(LineList),
    Packed(Files),
}

/// What a pass met: a list with no lines that knows the species and the notes, and the lines' number.
#[derive(Clone, Default)]
pub(crate) struct Account {
    pub list: LineList,
    pub lines: u64,
}

/// Some consecutive lines of a source, after so many others.
pub(super) enum Portion<'a> {
    /// The count is of those before the list.
    Listed(&'a LineList, Range<usize>, u64),
    Own(&'a [Line], &'a [Shape], u64),
}

impl Portion<'_> {
    pub(super) fn prepare(self, how: Preparation) -> Result<Prepared> {
        match self {
            Self::Listed(list, indices, before) => Prepared::new(list, indices, before, how),
            Self::Own(lines, shapes, before) => Prepared::own((lines, shapes), before, how),
        }
    }

    /// The lines under `conditions`, if they are all valid.
    pub(super) fn lines(&self, conditions: &Conditions) -> Result<Vec<Line>> {
        let ((lines, shapes), before) = match *self {
            Self::Listed(list, ref indices, before) => (
                list.part(indices.clone()).shaped_lines(conditions)?,
                before + indices.start as u64,
            ),
            Self::Own(lines, shapes, before) => ((lines.to_vec(), shapes.to_vec()), before),
        };
        check_shaped(&lines, &shapes, before)?;
        Ok(lines)
    }
}

impl<'a> Held<'a> {
    /// For lines that are passed over more than once. Text is loaded, or packed into `scratch` if
    /// there is such a folder and it is too long for memory.
    pub(super) fn for_many_passes(
        source: Source<'a>,
        scratch: Option<&Path>,
        observer: Observer,
    ) -> Result<Self> {
        Ok(match (source, scratch) {
            (Source::Files(files), Some(folder)) => match files.make_ready(folder, observer)? {
                Ready::Loaded(list) => Self::Loaded(list),
                Ready::Packed(files) => Self::Packed(files),
            },
            (Source::Files(files), None) if !files.is_packed() => {
                Self::Loaded(files.load(observer)?)
            }
            _ => Self::Given(source),
        })
    }

    /// The same lines, borrowed from nobody.
    pub(crate) fn owned(
        source: Source,
        scratch: &Path,
        observer: Observer,
    ) -> Result<Held<'static>> {
        Ok(match Held::for_many_passes(source, Some(scratch), observer)? {
            Held::Loaded(list) => Held::Loaded(list),
            Held::Packed(files) => Held::Packed(files),
            Held::Given(Source::List(list)) => Held::Loaded(list.clone()),
            Held::Given(own) => {
                let (lines, shapes) = own.own()?;
                Held::Loaded(
                    ShapedLine::pairs(lines, shapes).map(|own| (own.line, own.shape)).collect(),
                )
            }
        })
    }

    pub(super) fn source(&self) -> Source<'_> {
        match self {
            Self::Given(source) => *source,
            Self::Loaded(list) => Source::List(list),
            Self::Packed(files) => Source::Files(files),
        }
    }

    /// Feeds `hasher` all that the lines of an [`owned`](Self::owned) source depend on.
    pub(super) fn hash(&self, hasher: &mut DefaultHasher) {
        struct Hashing<'a>(&'a mut DefaultHasher);
        impl Write for Hashing<'_> {
            fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
                self.0.write(bytes);
                Ok(bytes.len())
            }

            fn flush(&mut self) -> io::Result<()> {
                Ok(())
            }
        }
        match self {
            Self::Loaded(list) => list.write(Hashing(hasher)).expect("a hasher takes any bytes"),
            Self::Packed(files) => hasher.write(files.packed_identity().as_bytes()),
            Self::Given(_) => {}
        }
    }
}

impl<'a> Source<'a> {
    /// One's own lines and their shapes, if any; nothing for the other sources.
    fn own(self) -> Result<(&'a [Line], &'a [Shape])> {
        match self {
            Self::Lines(lines) => Ok((lines, &[])),
            Self::Shaped(lines, shapes) => {
                crate::error::check_length("shapes", shapes.len(), lines.len())?;
                Ok((lines, shapes))
            }
            Self::Files(_) | Self::List(_) => Ok((&[], &[])),
        }
    }

    /// A distance that no line of packed files reaches past. It is infinite for other sources.
    pub(super) fn reach(self, wing: Wing, conditions: &[Conditions]) -> f64 {
        match self {
            Self::Files(files) if files.is_packed() => files.reach(wing, conditions),
            _ => f64::INFINITY,
        }
    }

    /// Of packed files, the part that can count in `range`.
    pub(super) fn near(self, range: (f64, f64), reach: f64) -> Option<Files> {
        if let Self::Files(files) = self { files.within(range, reach) } else { None }
    }

    /// Visits the lines, `size` at a time, with the fraction that is then done. While a portion fills
    /// there are visits without one.
    pub(super) fn pass(
        self,
        size: usize,
        visit: &mut dyn FnMut(Option<Portion>, f64) -> Result<()>,
    ) -> Result<Account> {
        let ranges = |len: usize| {
            (0..len).step_by(size).map(move |start| start..len.min(start.saturating_add(size)))
        };
        match self {
            Self::Lines(_) | Self::Shaped(..) => {
                let (lines, shapes) = self.own()?;
                for own in ranges(lines.len()) {
                    let portion = Portion::Own(
                        &lines[own.clone()],
                        shapes.get(own.clone()).unwrap_or_default(),
                        own.start as u64,
                    );
                    visit(Some(portion), own.end as f64 / lines.len() as f64)?;
                }
                Ok(Account { list: LineList::default(), lines: lines.len() as u64 })
            }
            Self::List(list) => {
                for own in ranges(list.len()) {
                    visit(
                        Some(Portion::Listed(list, own.clone(), 0)),
                        own.end as f64 / list.len() as f64,
                    )?;
                }
                Ok(Account { list: list.without_lines(), lines: list.len() as u64 })
            }
            Self::Files(files) => {
                let (mut held, mut lines, mut before) = (LineList::default(), 0, 0.0);
                let list = files.read(&mut |part, after| {
                    held.take_in(part);
                    let whole = held.len() - held.len() % size;
                    for own in ranges(whole) {
                        let done = before + (after - before) * own.end as f64 / held.len() as f64;
                        visit(Some(Portion::Listed(&held, own, lines)), done)?;
                    }
                    held.drop_first(whole);
                    (lines, before) = (lines + whole as u64, after);
                    visit(None, after)
                })?;
                visit(
                    Some(Portion::Listed(&held, 0..held.len(), lines)).filter(|_| !held.is_empty()),
                    1.0,
                )?;
                let lines = if files.is_packed() {
                    files.packed_count()?
                } else {
                    lines + held.len() as u64
                };
                Ok(Account { list, lines })
            }
        }
    }
}
