//! The plan of the fast sum: each line on the blocks near it, and in its cell's moments beyond.

use std::ops::Range;

use super::blocks::{Sampling, cover};
use super::cells::Cells;
use super::moments::Moments;
use super::plan::{Plan, Task};
use super::profile::Profile;
use super::{Line, Options};
use crate::real::Real;

/// The lines in a batch. They are sorted together, so that those of a parcel share their blocks.
pub(super) const BATCH_LEN: usize = 1 << 17;

pub(super) fn plan<T: Real>(lines: &[Line], cells: &Cells, options: &Options) -> Plan<T> {
    let points = cells.points();
    let mut profiles = Vec::with_capacity(lines.len());
    profiles.extend(lines.iter().filter_map(|line| Profile::new::<T>(line, points, options)));
    let mut homes: Vec<_> = profiles.iter().map(|p| cells.home(p)).zip(0..profiles.len()).collect();
    homes.sort_by_key(|&(cell, _)| cell);

    let mut tasks = Vec::with_capacity(4 * profiles.len());
    let mut evaluate = |index: usize, indices: Range<usize>| {
        let is_smooth = |span| profiles[index].is_smooth_on::<T>(span);
        cover(points, indices, is_smooth, |block| {
            let sampling = if block.level() == 0 { Sampling::EveryPoint } else { Sampling::Nodes };
            tasks.extend(Task::new::<T>(&profiles, index, block, sampling, points));
        });
    };
    let (mut moments, mut members) = (Vec::new(), Vec::new());
    for neighbours in homes.chunk_by(|a, b| a.0 == b.0) {
        let cell = neighbours[0].0;
        let (near, served) = (cells.zone(cell), cells.served(cell));
        members.clear();
        for &(_, index) in neighbours {
            let window = profiles[index].window.clone();
            if near != served && window.start <= served.start && served.end <= window.end {
                members.push(&profiles[index]);
                evaluate(index, window.start..served.start);
                evaluate(index, near.clone());
                evaluate(index, served.end..window.end);
            } else {
                evaluate(index, window);
            }
        }
        if !members.is_empty() {
            moments.push((cell, Moments::of::<T>(&members, cells.extent(cell))));
        }
    }
    Plan { moments, ..Plan::new(tasks, &profiles, points, Sampling::Nodes) }
}
