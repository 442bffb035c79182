//! A source's lines, prepared for the engine: once and for all if they fit in memory, and otherwise
//! anew on every pass.

use std::sync::{Arc, Mutex};

use super::source::{Account, Held, Source};
use crate::linelist::{Preparation, Prepared, Result};
use crate::spectrum::Engine;
use crate::tasks::lock;

/// The most lines of a packed list that are kept prepared: 570 MB.
pub(super) const MOST_KEPT: u64 = 1 << 23;
/// The lines of a stream that are sorted together, if they serve more than one spectrum.
const SHARED_PORTION: usize = 1 << 20;

/// What the lines will be used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Use {
    /// One spectrum at given points, in memory that does not grow with the lines.
    Once,
    /// Several such spectra.
    Often,
    /// Spectra whose points are found as they are computed, in several passes.
    Integrated,
}

pub(crate) struct Supply<'a> {
    pub(super) held: Held<'a>,
    pub(super) engine: Engine,
    pub(super) usage: Use,
    /// The range of all the points, and how far beyond it a packed line may count.
    pub(super) range: (f64, f64),
    pub(super) reach: f64,
    /// All the lines for that range, once they have been prepared.
    pub(super) kept: Mutex<Option<Arc<Kept>>>,
}

pub(super) struct Kept {
    pub prepared: Vec<Prepared>,
    pub account: Account,
}

/// The lines for some of the points.
pub(super) struct Near<'s, 'a> {
    pub supply: &'s Supply<'a>,
    pub kept: Option<Arc<Kept>>,
}

impl<'a> Supply<'a> {
    /// How many lines a pass over `range` reads, if they are on disk.
    pub(super) fn on_disk(&self, range: (f64, f64)) -> Option<u64> {
        self.held.source().near(range, self.reach).map(|files| files.packed_lines())
    }

    /// How many lines there are, if they are in memory.
    pub(super) fn in_memory(&self) -> u64 {
        let listed =
            if let Source::List(list) = self.held.source() { list.len() as u64 } else { 0 };
        lock(&self.kept).as_ref().map_or(listed, |kept| kept.account.lines)
    }

    /// The lines for `range`. `go_on` is called while they are read.
    pub(super) fn near(
        &self,
        range: (f64, f64),
        go_on: &mut dyn FnMut() -> Result<()>,
    ) -> Result<Near<'_, 'a>> {
        let fits = |range| self.on_disk(range).is_none_or(|lines| lines <= MOST_KEPT);
        // The lock is not held meanwhile, since this thread may be asked to help another caller.
        let mut kept = lock(&self.kept).clone();
        if kept.is_none() && self.usage != Use::Once && fits(self.range) {
            kept = Some(self.keep(self.held.source(), self.range, go_on)?);
            lock(&self.kept).clone_from(&kept);
        } else if kept.is_none() && self.usage == Use::Integrated && fits(range) {
            kept = Some(self.keep(self.held.source(), range, go_on)?);
        }
        Ok(Near { supply: self, kept })
    }

    /// Prepares the lines of `source` for `range`.
    pub(super) fn keep(
        &self,
        source: Source,
        range: (f64, f64),
        go_on: &mut dyn FnMut() -> Result<()>,
    ) -> Result<Arc<Kept>> {
        let (mut prepared, size) = (
            Vec::new(),
            if matches!(source, Source::Files(_)) { SHARED_PORTION } else { usize::MAX },
        );
        let account = self.pass((source, range, size), true, &mut |portion, _| {
            prepared.extend(portion);
            go_on()
        })?;
        Ok(Arc::new(Kept { prepared, account }))
    }

    fn pass(
        &self,
        (source, range, size): (Source, (f64, f64), usize),
        is_kept: bool,
        visit: &mut dyn FnMut(Option<Prepared>, f64) -> Result<()>,
    ) -> Result<Account> {
        let how = Preparation {
            engine: &self.engine,
            range,
            is_kept,
            is_integrated: self.usage == Use::Integrated,
        };
        let near = source.near(range, self.reach);
        near.as_ref().map_or(source, Source::Files).pass(size, &mut |portion, done| {
            visit(portion.map(|portion| portion.prepare(how)).transpose()?, done)
        })
    }
}

type Visitor<'a> = &'a mut dyn FnMut(Option<&Prepared>, [f64; 2]) -> Result<()>;

impl Near<'_, '_> {
    /// Visits the lines that can count in `range`, with the fractions of the pass between which each
    /// portion lies. While one is read there are visits without it.
    pub(super) fn each(&self, range: (f64, f64), visit: Visitor) -> Result<Account> {
        let Some(kept) = &self.kept else {
            let (supply, mut before) = (self.supply, 0.0);
            let size = if supply.usage == Use::Once {
                supply.engine.lines_at_once()
            } else {
                SHARED_PORTION
            };
            return supply.pass(
                (supply.held.source(), range, size),
                false,
                &mut |prepared, after| match &prepared {
                    Some(prepared) => {
                        visit(Some(prepared), [std::mem::replace(&mut before, after), after])
                    }
                    None => visit(None, [before; 2]),
                },
            );
        };
        for (index, prepared) in kept.prepared.iter().enumerate() {
            visit(
                Some(prepared),
                [index, index + 1].map(|done| done as f64 / kept.prepared.len() as f64),
            )?;
        }
        Ok(kept.account.clone())
    }
}
