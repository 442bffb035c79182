//! The sum in SIMD lanes, on rayon's current pool. Each stage has its twin in `shaders/spectrum/`.
//!
//! A family's entries are [`scale`]d to lines, which are [`merge`]d into pieces if they are crowded,
//! and [`join`]ed into clusters. Each block is [`assign`]ed its sources and evaluates them, and when
//! all families are in, the blocks are [`interpolate`]d down to the points.

mod assign;
mod cluster;
mod cuts;
mod interpolate;
mod join;
mod lines;
mod merge;
mod pedestal;
mod piece;
pub(super) mod samples;
mod scale;
mod sources;
pub(super) mod tree;

use fearless_simd::Level;

use assign::Assignment;
#[cfg(feature = "linelist")]
pub(crate) use scale::scale;
use sources::{Sources, Workspace};
use tree::Subtree;

use super::blocks::{SAMPLES, Samples};
use super::scaling::Scaling;
use super::sort::Family;
use super::zones::Zones;
use super::{Grid, Precision};
use crate::real::Real;
use crate::tasks::share;

/// A spectrum in the making. After [`finish`](Self::finish) it is empty, and keeps its memory.
pub(super) struct Accumulator {
    pub level: Level,
    pub grid: Grid,
    /// No value is less. Rounding can leave one that has all but underflowed below zero.
    pub floor: f64,
    leaves: Vec<Samples>,
    branches: Vec<Samples>,
    work: (Workspace<f32>, Workspace<f64>),
}

impl Accumulator {
    pub(super) fn new(grid: &Grid) -> Self {
        let (leaves, branches, work) = Default::default();
        Self { level: Level::new(), grid: grid.clone(), floor: 0.0, leaves, branches, work }
    }

    /// The grid is not empty.
    pub(super) fn add(&mut self, family: &Family, scaling: &Scaling, zones: &Zones) {
        let (level, mut work) = (self.level, std::mem::take(&mut self.work));
        match zones.precision {
            Precision::F32 => {
                self.add_sources(&Sources::new(level, (family, scaling), zones, &mut work.0))
            }
            Precision::F64 => {
                self.add_sources(&Sources::new(level, (family, scaling), zones, &mut work.1))
            }
        }
        self.work = work;
    }

    fn add_sources<T: Real>(&mut self, sources: &Sources<T>) {
        descend(self.tree(), sources, &Assignment::unsettled(sources.count));
    }

    pub(super) fn finish(&mut self) -> Vec<f64> {
        if !self.grid.is_empty() {
            interpolate::interpolate(self.level, self.floor, self.tree());
        }
        let mut values = std::mem::take(&mut self.leaves).into_flattened();
        values.truncate(self.grid.len());
        values
    }

    pub(super) fn tree(&mut self) -> Subtree<'_> {
        let leaves = self.grid.len().div_ceil(SAMPLES);
        if self.leaves.is_empty() {
            self.leaves = cleared(leaves);
        }
        if self.branches.is_empty() {
            self.branches = cleared(leaves - 1);
        }
        Subtree {
            points: self.grid.points(),
            leaves: &mut self.leaves,
            branches: &mut self.branches,
        }
    }
}

/// A fresh page that is read before it is written faults twice, and interrupts every other thread.
fn cleared(count: usize) -> Vec<Samples> {
    const PAGE: usize = 4096 / size_of::<Samples>();
    let mut blocks = vec![[0.0; SAMPLES]; count];
    share(blocks.chunks_mut(128 * PAGE), |blocks| {
        blocks.iter_mut().step_by(PAGE).for_each(|block| block[0] = 0.0);
    });
    blocks
}

fn descend<T: Real>(tree: Subtree, sources: &Sources<T>, parent: &Assignment) {
    /// So many near sources are worth two threads on however few points.
    const CROWD: usize = 512;
    let (points, is_long) = (tree.points, tree.is_worth_sharing());
    let (sum, halves) = tree.open();
    let own = sources.visit(points, parent, sum);
    if let Some(halves) = halves.filter(|_| own.leaves_any()) {
        let is_shared = is_long || own.near.len() >= CROWD;
        Subtree::visit_both(halves, is_shared, |half| descend(half, sources, &own));
    }
}
