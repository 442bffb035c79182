//! The lines of a table, which are passed over many times.

use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::Path;

use crate::absorption::Source;
use crate::linelist::{Conditions, Files, LINES_IN_MEMORY, LineList, Observer, Ready, Result};
use crate::spectrum::{BATCH_LEN, Line, Shape, ShapedLine, Wing};

pub(super) enum Supply {
    Loaded(LineList),
    /// No line counts farther than `reach` from its centre.
    Packed {
        files: Files,
        reach: f64,
    },
}

impl Supply {
    /// A list in text that is too long for memory is packed into `scratch`.
    pub(super) fn new(
        source: Source,
        (wing, conditions): (Wing, &[Conditions]),
        scratch: &Path,
        observer: Observer,
    ) -> Result<Self> {
        Ok(match source {
            Source::List(list) => Self::Loaded(list.clone()),
            Source::Lines(_) | Source::Shaped(..) => {
                let (lines, shapes) = source.own()?;
                Self::Loaded(
                    ShapedLine::pairs(lines, shapes).map(|own| (own.line, own.shape)).collect(),
                )
            }
            Source::Files(files) => match files.make_ready(scratch, observer)? {
                Ready::Loaded(list) => Self::Loaded(list),
                Ready::Packed(files) => {
                    Self::Packed { reach: files.reach(wing, conditions), files }
                }
            },
        })
    }

    pub(super) fn source(&self) -> Source<'_> {
        match self {
            Self::Loaded(list) => Source::List(list),
            Self::Packed { files, .. } => Source::Files(files),
        }
    }

    /// Whether any line may have a shape or a negative strength, given their `account`.
    pub(super) fn is_shaped(&self, account: &LineList) -> bool {
        if let Self::Loaded(list) = self { list.is_shaped() } else { account.is_shaped() }
    }

    /// The packed lines that may count in `range`.
    fn near(&self, range: (f64, f64)) -> Option<Files> {
        let Self::Packed { files, reach } = self else { return None };
        files.within(range, *reach)
    }

    /// How many lines a pass over `range` reads from disk, and how far they reach.
    pub(super) fn on_disk(&self, range: (f64, f64)) -> Option<(u64, f64)> {
        let Self::Packed { reach, .. } = self else { return None };
        self.near(range).map(|files| (files.packed_lines(), *reach))
    }

    /// The lines for `range` in memory, if they are on disk and few.
    pub(super) fn loaded(&self, range: (f64, f64)) -> Result<Option<Self>> {
        let few = self.near(range).filter(|files| files.packed_lines() <= LINES_IN_MEMORY as u64);
        few.map(|files| files.load(|_| ControlFlow::Continue(())).map(Self::Loaded)).transpose()
    }

    /// Visits the lines for `range` in a few large lists, each with the fraction that it completes.
    pub(super) fn each_list(
        &self,
        range: (f64, f64),
        mut visit: impl FnMut(&LineList, f64) -> Result<()>,
    ) -> Result<()> {
        let mut held = LineList::default();
        match (self, self.near(range)) {
            (Self::Loaded(list), _) => return visit(list, 1.0),
            (_, None) => {}
            (_, Some(files)) => drop(files.read(&mut |part, done| {
                if held.len() + part.len() > LINES_IN_MEMORY {
                    visit(&held, done)?;
                    held.clear();
                }
                held.take_in(part);
                Ok(())
            })?),
        }
        visit(&held, 1.0)
    }

    /// Visits the lines for `range`, under `conditions`.
    pub(super) fn each_batch(
        &self,
        range: (f64, f64),
        conditions: &Conditions,
        mut visit: impl FnMut(&[Line], &[Shape]) -> Result<()>,
    ) -> Result<()> {
        let mut visit_list = |list: &LineList| list.each_batch(conditions, BATCH_LEN, &mut visit);
        match (self, self.near(range)) {
            (Self::Loaded(list), _) => visit_list(list),
            (_, files) => {
                files.iter().try_for_each(|files| files.stream(|part| visit_list(&part)).map(drop))
            }
        }
    }

    /// A list that knows the species, and what is odd about the lines for `range`.
    pub(super) fn account(&self, range: (f64, f64)) -> Result<LineList> {
        match (self, self.near(range)) {
            (Self::Loaded(list), _) => Ok(list.without_lines()),
            (_, files) => files
                .map_or_else(|| Ok(LineList::default()), |files| files.read(&mut |_, _| Ok(()))),
        }
    }

    /// Feeds `hasher` all that the lines depend on.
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
            Self::Packed { files, .. } => hasher.write(files.packed_identity().as_bytes()),
        }
    }
}
