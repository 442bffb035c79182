//! Cutting work on device buffers into dispatches that fit the device's limits.
//!
//! Every length here is a whole number of quads.

use std::ops::Range;

use wgpu::{Buffer, BufferSlice, BufferUsages};

use super::kernels::{Function, QUAD, WORKGROUP};
use super::rows::{self, Tile};
use crate::Result;
use crate::gpu::device::Gpu;
use crate::gpu::queue::Dispatch;
use crate::gpu::shader::{Domain, Float};
use crate::real::Real;

/// The most points in a dispatch: milliseconds on the slowest GPU, where watchdogs allow seconds.
const LONGEST_DISPATCH: usize = 1 << 22;

/// `0..len` in steps of `step`.
pub(super) fn pieces(len: usize, step: usize) -> impl Iterator<Item = Range<usize>> + Clone {
    (0..len).step_by(step).map(move |start| start..len.min(start + step))
}

/// The given elements of a buffer of `T`.
pub(super) fn elements<T>(buffer: BufferSlice<'_>, range: Range<usize>) -> BufferSlice<'_> {
    let size = size_of::<T>() as u64;
    buffer.slice(range.start as u64 * size..range.end as u64 * size)
}

pub(super) fn length<T>(buffer: BufferSlice<'_>) -> usize {
    (buffer.size() / size_of::<T>() as u64) as usize
}

impl Gpu {
    /// The most points in one dispatch: a power of two, so that every piece starts aligned.
    pub(super) fn dispatch_points<T: Real>(&self) -> usize {
        let limits = self.device().limits();
        // Room for a gradient's four numbers a point, twice over for a binding that starts early.
        let bytes = limits.max_storage_buffer_binding_size.min(limits.max_buffer_size);
        let by_size = bytes / (8 * size_of::<T>()) as u64;
        let by_count =
            u64::from(limits.max_compute_workgroups_per_dimension) * (WORKGROUP * QUAD) as u64;
        1 << by_size.min(by_count).clamp((WORKGROUP * QUAD) as u64, LONGEST_DISPATCH as u64).ilog2()
    }

    /// Dispatches that evaluate `function` on `inputs`, one buffer an argument.
    pub(super) fn plan_points<T: Real>(
        &self,
        function: Function,
        domain: Domain,
        inputs: &[BufferSlice<'_>],
        out: BufferSlice<'_>,
    ) -> Result<Vec<Dispatch>> {
        let pipeline = self.compiled(function.on_points(domain, Float::of::<T>()))?;
        let plan = |points: Range<usize>| {
            let results = points.start * function.outputs()..points.end * function.outputs();
            let mut buffers = vec![elements::<T>(out, results)];
            buffers.extend(inputs.iter().map(|&input| elements::<T>(input, points.clone())));
            self.bind(&pipeline, &buffers, workgroups(points.len() / QUAD))
        };
        Ok(pieces(length::<T>(inputs[0]), self.dispatch_points::<T>()).map(plan).collect())
    }

    /// Dispatches that evaluate `function` at every `x` of the rows with these `[y]` or `[σ, γ]`.
    ///
    /// Each takes one of `uniforms`, which grows as needed and is written through the queue.
    pub(super) fn plan_grid<T: Real>(
        &self,
        function: Function,
        x: BufferSlice<'_>,
        parameters: &[&[T]],
        out: BufferSlice<'_>,
        uniforms: &mut Vec<Buffer>,
    ) -> Result<Vec<Dispatch>> {
        let (float, most) = (Float::of::<T>(), self.dispatch_points::<T>());
        let (width, outputs) = (length::<T>(x), function.outputs());
        let alignment = self.device().limits().min_storage_buffer_offset_alignment as usize;
        let aligned_points = alignment.max(QUAD);
        let pipeline = self.compiled(function.on_grid(function.domain_for(parameters), float))?;

        let mut dispatches = Vec::new();
        // Either several rows or a piece of one row, so the results are contiguous.
        let spans = pieces(parameters[0].len(), (most / width).clamp(1, rows::capacity(float)))
            .flat_map(|span| pieces(width, most).map(move |columns| (span.clone(), columns)));
        for (span, columns) in spans {
            let parameters = &rows::part(parameters, &span);
            let (first, count) = (span.start * width + columns.start, span.len() * columns.len());
            let skipped = first % aligned_points;
            let (quads_per_row, first_quad) = (columns.len() / QUAD, skipped / QUAD);
            let results =
                elements::<T>(out, (first - skipped) * outputs..(first + count) * outputs);
            if uniforms.len() == dispatches.len() {
                let usage = BufferUsages::UNIFORM | BufferUsages::COPY_DST;
                uniforms.push(self.buffer("rows", rows::TILE_SIZE as u64, usage));
            }
            let uniform = &uniforms[dispatches.len()];
            let rows_per_band = function.rows_per_band();
            let tile = Tile { parameters, rows_per_band, quads_per_row, first_quad };
            self.queue().write_buffer(uniform, 0, &tile.uniforms());
            let buffers = [results, elements::<T>(x, columns), uniform.slice(..)];
            dispatches.push(self.bind(&pipeline, &buffers, workgroups(tile.invocations())));
        }
        Ok(dispatches)
    }
}

fn workgroups(invocations: usize) -> [u32; 2] {
    [invocations.div_ceil(WORKGROUP) as u32, 1]
}
