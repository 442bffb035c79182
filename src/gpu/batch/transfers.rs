//! Points and grids in the host's memory, as batches for [`Gpu::stream`].
//!
//! On the device each row is padded to whole quads. What the padding yields is not read back.

use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};
use wgpu::BufferViewMut;

use super::dispatches::{elements, pieces};
use super::kernels::{Function, QUAD};
use super::ring::Job;
use super::rows;
use crate::Result;
use crate::gpu::device::Gpu;
use crate::gpu::queue::Dispatch;
use crate::gpu::shader::Float;
use crate::gpu::slot::Storage;
use crate::real::Real;

/// The most points in a batch: enough to hide a submission's cost, few enough to stay in cache.
const BATCH: usize = 1 << 18;
/// A wide grid goes in strips this wide, so that one upload of x serves many rows.
const STRIP: usize = 1 << 14;
/// A narrow grid's batch ends at this many dispatches, which bounds its uniforms.
const TILES_PER_BATCH: usize = 64;

impl Gpu {
    /// Evaluates `function` at each point. The lengths must have been checked.
    pub(super) async fn points<T: Real>(
        &self,
        function: Function,
        arguments: &[&[T]],
        out: &mut [T],
    ) -> Result<()> {
        self.require(Float::of::<T>())?;
        let alignment = self.device().limits().min_storage_buffer_offset_alignment as usize;
        let batches = pieces(arguments[0].len(), self.batch_points::<T>());
        self.stream(Points { function, arguments, out, alignment }, batches).await
    }

    /// Evaluates `function` at each `x` of each row. The lengths must have been checked.
    pub(super) async fn grid<T: Real>(
        &self,
        function: Function,
        x: &[T],
        parameters: &[&[T]],
        out: &mut [T],
    ) -> Result<()> {
        self.require(Float::of::<T>())?;
        if out.is_empty() {
            return Ok(());
        }
        let (most, height) = (self.batch_points::<T>(), parameters[0].len());
        let width = (most / height).max(STRIP).min(most).min(x.len()).next_multiple_of(QUAD);
        let most_rows = TILES_PER_BATCH * rows::capacity(Float::of::<T>());
        let batches = pieces(height, (most / width).min(most_rows)).flat_map(|rows| {
            pieces(x.len(), width).map(move |columns| Block { rows: rows.clone(), columns })
        });
        self.stream(Grid { function, x, parameters, out }, batches).await
    }

    pub(super) fn batch_points<T: Real>(&self) -> usize {
        BATCH.min(self.dispatch_points::<T>())
    }
}

fn padded(points: &Range<usize>) -> usize {
    points.len().next_multiple_of(QUAD)
}

pub(super) fn write<T: Real>(input: &mut BufferViewMut, start: usize, values: &[T]) {
    let (start, bytes) = (start * size_of::<T>(), cast_slice(values));
    input.slice(start..start + bytes.len()).copy_from_slice(bytes);
}

pub(super) fn read<T: Real>(output: &[u8], start: usize, values: &mut [T]) {
    let (start, bytes) = (start * size_of::<T>(), cast_slice_mut::<T, u8>(values));
    bytes.copy_from_slice(&output[start..start + bytes.len()]);
}

struct Points<'a, T> {
    function: Function,
    arguments: &'a [&'a [T]],
    out: &'a mut [T],
    /// Bindings start at a multiple of this many bytes.
    alignment: usize,
}

impl<T> Points<'_, T> {
    /// Where argument `index` starts in the input buffer.
    fn start(&self, index: usize, points: &Range<usize>) -> usize {
        index * padded(points).next_multiple_of(self.alignment)
    }
}

impl<T: Real> Job for Points<'_, T> {
    type Batch = Range<usize>;

    fn sizes(&self, points: &Range<usize>) -> [u64; 2] {
        [self.start(self.arguments.len(), points), padded(points) * self.function.outputs()]
            .map(|numbers| (numbers * size_of::<T>()) as u64)
    }

    fn fill(&self, points: &Range<usize>, input: &mut BufferViewMut) {
        for (index, argument) in self.arguments.iter().enumerate() {
            write(input, self.start(index, points), &argument[points.clone()]);
        }
    }

    fn plan(&self, gpu: &Gpu, points: &Range<usize>, on: &mut Storage) -> Result<Vec<Dispatch>> {
        let domain = self.function.domain_for(&rows::part(&self.arguments[1..], points));
        let inputs: Vec<_> = (0..self.arguments.len())
            .map(|index| self.start(index, points))
            .map(|start| elements::<T>(on.input.slice(..), start..start + padded(points)))
            .collect();
        gpu.plan_points::<T>(self.function, domain, &inputs, on.output.slice(..))
    }

    fn drain(&mut self, points: &Range<usize>, output: &[u8]) {
        let outputs = self.function.outputs();
        read(output, 0, &mut self.out[points.start * outputs..points.end * outputs]);
    }
}

struct Grid<'a, T> {
    function: Function,
    x: &'a [T],
    parameters: &'a [&'a [T]],
    out: &'a mut [T],
}

struct Block {
    rows: Range<usize>,
    columns: Range<usize>,
}

impl<T: Real> Job for Grid<'_, T> {
    type Batch = Block;

    fn sizes(&self, Block { rows, columns }: &Block) -> [u64; 2] {
        [padded(columns), rows.len() * padded(columns) * self.function.outputs()]
            .map(|numbers| (numbers * size_of::<T>()) as u64)
    }

    fn fill(&self, block: &Block, input: &mut BufferViewMut) {
        write(input, 0, &self.x[block.columns.clone()]);
    }

    fn plan(&self, gpu: &Gpu, block: &Block, on: &mut Storage) -> Result<Vec<Dispatch>> {
        let x = elements::<T>(on.input.slice(..), 0..padded(&block.columns));
        let parameters = rows::part(self.parameters, &block.rows);
        gpu.plan_grid(self.function, x, &parameters, on.output.slice(..), &mut on.uniforms)
    }

    fn drain(&mut self, Block { rows, columns }: &Block, output: &[u8]) {
        let outputs = self.function.outputs();
        for (index, row) in rows.clone().enumerate() {
            let start = (row * self.x.len() + columns.start) * outputs;
            let stretch = &mut self.out[start..start + columns.len() * outputs];
            read(output, index * padded(columns) * outputs, stretch);
        }
    }
}
