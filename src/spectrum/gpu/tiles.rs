//! The grid on a device, in tiles whose buffers fit its limits.

use std::ops::Range;

use wgpu::{Buffer, BufferUsages};

use super::records::{DEPTH, FamilyRecord, Sizes, narrow_into, position};
use crate::Gpu;
use crate::gpu::shader::Float;
use crate::spectrum::blocks::{SAMPLES, Span};
use crate::spectrum::sort::Interval;
use crate::spectrum::zones::Zones;

/// The highest level has at most this many blocks. Fewer would only add dispatches.
const ROOTS: usize = 64;
/// A tile with fewer leaves has copies of its blocks, which share out the sources, so that a crowded
/// list on a coarse grid still fills a device.
const BUSY_LEAVES: usize = 4096;

/// Some consecutive points, with a tree of blocks of their own.
pub(super) struct Tile {
    pub indices: Range<usize>,
    /// The blocks in each level.
    pub levels: Vec<usize>,
    pub copies: usize,
    /// The least distance from one leaf's start to the next.
    pub narrowest_leaf: f64,
    pub points: Buffer,
    pub blocks: Buffer,
    /// The values, and then each leaf's exponent, four times.
    pub results: Buffer,
}

impl Tile {
    /// Divides and uploads `points`. No buffer exceeds `limit` bytes.
    pub(super) fn all(
        gpu: &Gpu,
        float: Float,
        points: &[f64],
        unit: f64,
        limit: usize,
    ) -> Vec<Self> {
        let most_leaves = 1 << (limit / (2 * Sizes::of(float).block)).clamp(1, 1 << 17).ilog2();
        let starts = (0..points.len()).step_by(most_leaves * SAMPLES);
        let indices = starts.map(|start| start..points.len().min(start + most_leaves * SAMPLES));
        indices.map(|indices| Self::new(gpu, float, (points, indices), unit, most_leaves)).collect()
    }

    fn new(
        gpu: &Gpu,
        float: Float,
        (points, indices): (&[f64], Range<usize>),
        unit: f64,
        most_leaves: usize,
    ) -> Self {
        let (points, sizes) = (&points[indices.clone()], Sizes::of(float));
        let leaves = points.len().div_ceil(SAMPLES);
        let above = |&count: &usize| (count > ROOTS).then(|| count.div_ceil(2));
        let levels: Vec<_> = std::iter::successors(Some(leaves), above).collect();
        let copies = (BUSY_LEAVES.min(most_leaves) / leaves.next_power_of_two()).clamp(1, 64);

        let mut bytes = vec![0; leaves * SAMPLES * 3 * sizes.real];
        for (quad, bytes) in bytes.chunks_mut(12 * sizes.real).enumerate() {
            let parts =
                [0, 1, 2, 3].map(|i| position(points[(4 * quad + i).min(points.len() - 1)] / unit));
            narrow_into(
                [0, 1, 2].map(|k| parts.map(|parts| parts[k])).as_flattened(),
                float,
                bytes,
            );
        }
        let strides =
            points.windows(SAMPLES + 1).step_by(SAMPLES).map(|leaf| leaf[SAMPLES] - leaf[0]);
        let (blocks, results) = (
            levels.iter().sum::<usize>() * copies * sizes.block,
            leaves * (SAMPLES + 4) * sizes.real,
        );
        Self {
            indices,
            copies,
            narrowest_leaf: Interval::over(strides).low,
            points: gpu.upload("points", &bytes, BufferUsages::STORAGE),
            blocks: gpu.buffer(
                "blocks",
                blocks as u64,
                BufferUsages::STORAGE | BufferUsages::COPY_DST,
            ),
            results: gpu.buffer(
                "results",
                results as u64,
                BufferUsages::STORAGE | BufferUsages::COPY_SRC,
            ),
            levels,
        }
    }

    /// Of each level, a stretch that holds every block that may take lines from these `centres`.
    pub(super) fn visited(
        &self,
        points: &[f64],
        centres: Interval,
        zones: &Zones,
    ) -> Vec<Range<usize>> {
        /// Covers the device's rounding of the same distances.
        const MARGIN: f64 = 1.001;
        let points = &points[self.indices.clone()];
        let mut stretches = vec![0..0; self.levels.len()];
        let mut stretch = 0..self.levels[self.levels.len() - 1];
        for level in (0..self.levels.len()).rev() {
            stretch.end = stretch.end.min(self.levels[level]);
            stretches[level] = stretch.clone();
            let leaves_any = |&index: &usize| {
                let len = SAMPLES << level;
                let span = Span::of(&points[index * len..points.len().min((index + 1) * len)]);
                let reach = if zones.is_cut() {
                    Some(zones.outside)
                } else {
                    zones.rough_for(MARGIN * span.half_width())
                };
                reach.map(|reach| MARGIN * (reach + zones.source_width())).is_some_and(|reach| {
                    span.low - centres.high <= reach && centres.low - span.high <= reach
                })
            };
            let ends = stretch.clone().find(leaves_any).zip(stretch.rfind(leaves_any));
            stretch = ends.map_or(0..0, |(first, last)| 2 * first..2 * last + 2);
        }
        stretches
    }

    /// `family`, for the `visited` blocks of this tile.
    pub(super) fn record(&self, visited: &[Range<usize>], family: &FamilyRecord) -> FamilyRecord {
        let (mut levels, mut start, mut count) = ([[0, 0, 0, u32::MAX]; DEPTH], 0, 0);
        for (level, (&len, stretch)) in levels.iter_mut().zip(self.levels.iter().zip(visited)) {
            *level = [start, stretch.start, stretch.len(), count].map(|number| number as u32);
            (start, count) = (start + len, count + stretch.len());
        }
        FamilyRecord {
            levels,
            first_point: self.indices.start as u32,
            leaf_count: self.levels[0] as u32,
            block_count: start as u32,
            copies: self.copies as u32,
            top_level: self.levels.len() as u32 - 1,
            visited_count: count as u32,
            ..family.clone()
        }
    }
}
