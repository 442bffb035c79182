//! Turns "this line on that block" into worklists, by gathering the lines of each block.

use super::blocks::{Block, SAMPLES, Sampling};
use super::cells::Cell;
use super::moments::Moments;
use super::profile::Profile;
use super::work::{Region, Worklist};
use crate::real::Real;

/// All that a parcel of lines adds to a sum.
pub(super) struct Plan<T> {
    /// For the sum's device, in its precision: a list for each region.
    pub work: [Worklist<T>; 2],
    /// For the host, in f64: the terms on which `T` would miss the contract.
    pub delicate: [Worklist<f64>; 2],
    /// The far wings.
    pub moments: Vec<(Cell, Moments)>,
}

/// One profile, to be evaluated on one block.
#[derive(Clone, Copy, Default)]
pub(super) struct Task {
    /// The block, then a bit for being delicate, then one for the region.
    key: u32,
    profile: u32,
}

impl Task {
    /// `None` if `profiles[index]` is zero on the block.
    #[inline]
    pub(super) fn new<T: Real>(
        profiles: &[Profile],
        index: usize,
        block: Block,
        sampling: Sampling,
        points: &[f64],
    ) -> Option<Self> {
        let (region, is_held) = profiles[index].classify::<T>(block.span(points), sampling)?;
        let key = block.0 << 2 | u32::from(!is_held) << 1 | region as u32;
        Some(Self { key, profile: index as u32 })
    }

    fn block(self) -> Block {
        Block(self.key >> 2)
    }

    fn is_delicate(self) -> bool {
        self.key & 2 != 0
    }

    fn region(self) -> Region {
        Region::ALL[self.key as usize & 1]
    }
}

impl<T: Real> Plan<T> {
    pub(super) fn new(
        tasks: Vec<Task>,
        profiles: &[Profile],
        points: &[f64],
        sampling: Sampling,
    ) -> Self {
        let mut work = Region::ALL.map(Worklist::new);
        let mut delicate = Region::ALL.map(Worklist::new);
        let mut terms = Vec::new();
        for tasks in sorted(tasks).chunk_by(|a, b| a.key == b.key) {
            let (block, region) = (tasks[0].block(), tasks[0].region());
            let (span, indices) = (block.span(points), block.indices());
            let term = |task: &Task| profiles[task.profile as usize].term(region, span, &indices);
            terms.clear();
            terms.extend(tasks.iter().map(term));

            let level = if sampling == Sampling::Nodes { block.level() } else { 0 };
            let starts = (indices.start..indices.end.min(points.len())).step_by(SAMPLES << level);
            let blocks = starts.map(|start| Block::new(start / SAMPLES, level));
            if tasks[0].is_delicate() {
                delicate[region as usize].push(&terms, span, blocks, points);
            } else {
                work[region as usize].push(&terms, span, blocks, points);
            }
        }
        Self { work, delicate, moments: Vec::new() }
    }
}

/// A stable radix sort by key. Neighbouring lines share their blocks, so one pass mostly does.
fn sorted(mut tasks: Vec<Task>) -> Vec<Task> {
    const DIGIT_BITS: usize = 9;
    let keys = || tasks.iter().map(|task| task.key);
    let (least, greatest) = (keys().min().unwrap_or(0), keys().max().unwrap_or(0));
    let mut spare = vec![Task::default(); tasks.len()];
    for shift in (0..u32::BITS - (greatest - least).leading_zeros()).step_by(DIGIT_BITS) {
        let digit = |task: &Task| ((task.key - least) >> shift) as usize % (1 << DIGIT_BITS);
        let mut places = [0u32; 1 << DIGIT_BITS];
        tasks.iter().for_each(|task| places[digit(task)] += 1);
        let mut total = 0;
        for place in &mut places {
            (*place, total) = (total, total + *place);
        }
        for task in &tasks {
            let place = &mut places[digit(task)];
            spare[*place as usize] = *task;
            *place += 1;
        }
        std::mem::swap(&mut tasks, &mut spare);
    }
    tasks
}
