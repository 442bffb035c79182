//! The plan of the direct sum: every line at every point.

use super::blocks::{Block, SAMPLES, Sampling};
use super::plan::{Plan, Task};
use super::profile::Profile;
use super::work::JOB_TERMS;
use crate::real::Real;

/// A line has one term for each block of this level, 1,024 points.
const TILE_LEVEL: u32 = 6;

/// The lines in a batch: few enough that one takes a fraction of a second.
pub(super) fn batch_len(points: usize) -> usize {
    const EVALUATIONS: usize = 1 << 27;
    (EVALUATIONS / points.max(SAMPLES << TILE_LEVEL)).next_multiple_of(JOB_TERMS)
}

pub(super) fn tiles(points: usize) -> impl Iterator<Item = Block> {
    let leaves = 0..points.div_ceil(SAMPLES);
    leaves.step_by(1 << TILE_LEVEL).map(|leaf| Block::new(leaf, TILE_LEVEL))
}

pub(super) fn plan<T: Real>(profiles: &[Profile], tile: Block, points: &[f64]) -> Plan<T> {
    let indices = tile.indices();
    let reaches =
        |Profile { window, .. }: &Profile| window.start < indices.end && indices.start < window.end;
    let tasks = (0..profiles.len())
        .filter(|&index| reaches(&profiles[index]))
        .filter_map(|index| Task::new::<T>(profiles, index, tile, Sampling::EveryPoint, points));
    Plan::new(tasks.collect(), profiles, points, Sampling::EveryPoint)
}
