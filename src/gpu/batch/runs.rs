//! Hartmann-Tran profiles on slices. Each profile serves a run of consecutive results.

use std::ops::Range;

use bytemuck::cast_slice_mut;
use num_complex::Complex;
use wgpu::BufferViewMut;

use super::dispatches::{elements, pieces};
use super::kernels::{WORKGROUP, on_runs};
use super::ring::Job;
use super::transfers::{read, write};
use crate::error::{Result, check_length};
use crate::gpu::device::Gpu;
use crate::gpu::queue::Dispatch;
use crate::gpu::shader::Float;
use crate::gpu::slot::Storage;
use crate::hartmann_tran::{HartmannTran, PARAMETERS};
use crate::real::Real;
use crate::waiting::block_on;

/// # Batches of Hartmann-Tran profiles
///
/// They fail as the other batches do. The real part is within 10⁻¹² in `f64`, and 5·10⁻⁵ in `f32`.
impl Gpu {
    /// `out[i]` is `profiles[i]` at `x[i]`; see [`hartmann_tran`](crate::hartmann_tran()).
    pub fn hartmann_tran_points<T: Real>(
        &self,
        x: &[T],
        profiles: &[HartmannTran<T>],
        out: &mut [Complex<T>],
    ) -> Result<()> {
        block_on(self.hartmann_tran_points_async(x, profiles, out))
    }

    /// [`Self::hartmann_tran_points`], for [a browser](crate::gpu#in-a-browser).
    pub async fn hartmann_tran_points_async<T: Real>(
        &self,
        x: &[T],
        profiles: &[HartmannTran<T>],
        out: &mut [Complex<T>],
    ) -> Result<()> {
        check_length("profiles", profiles.len(), x.len())?;
        check_length("out", out.len(), x.len())?;
        self.runs(x, profiles, out).await
    }

    /// `out[j * x.len() + i]` is `profiles[j]` at `x[i]`; see
    /// [`hartmann_tran`](crate::hartmann_tran()).
    pub fn hartmann_tran_grid<T: Real>(
        &self,
        x: &[T],
        profiles: &[HartmannTran<T>],
        out: &mut [Complex<T>],
    ) -> Result<()> {
        block_on(self.hartmann_tran_grid_async(x, profiles, out))
    }

    /// [`Self::hartmann_tran_grid`], for [a browser](crate::gpu#in-a-browser).
    pub async fn hartmann_tran_grid_async<T: Real>(
        &self,
        x: &[T],
        profiles: &[HartmannTran<T>],
        out: &mut [Complex<T>],
    ) -> Result<()> {
        check_length("out", out.len(), x.len().saturating_mul(profiles.len()))?;
        self.runs(x, profiles, out).await
    }

    /// The profiles share out the results equally. `x` has the points of one run, or of all.
    pub(crate) async fn runs<T: Real>(
        &self,
        x: &[T],
        profiles: &[HartmannTran<T>],
        out: &mut [Complex<T>],
    ) -> Result<()> {
        self.require(Float::of::<T>())?;
        if out.is_empty() {
            return Ok(());
        }
        // An invocation takes one point, not a quad.
        let (run, most) = (out.len() / profiles.len(), self.batch_points::<T>() / 4);
        let batches = pieces(profiles.len(), (most / run).max(1)).flat_map(|rows| {
            pieces(run, most).map(move |columns| {
                let results = rows.start * run + columns.start..(rows.end - 1) * run + columns.end;
                let x = if x.len() == run { columns } else { results.clone() };
                Batch { x, profiles: rows.clone(), results }
            })
        });
        let alignment = self.device().limits().min_storage_buffer_offset_alignment as usize;
        self.stream(Runs { x, profiles, out, alignment }, batches).await
    }
}

struct Runs<'a, T> {
    x: &'a [T],
    profiles: &'a [HartmannTran<T>],
    out: &'a mut [Complex<T>],
    /// Bindings start at a multiple of this many bytes.
    alignment: usize,
}

struct Batch {
    x: Range<usize>,
    profiles: Range<usize>,
    results: Range<usize>,
}

impl<T> Runs<'_, T> {
    /// Where the profiles are in the input buffer, after x.
    fn parameters(&self, batch: &Batch) -> Range<usize> {
        let start = batch.x.len().next_multiple_of(self.alignment);
        start..start + PARAMETERS * batch.profiles.len()
    }
}

impl<T: Real> Job for Runs<'_, T> {
    type Batch = Batch;

    fn sizes(&self, batch: &Batch) -> [u64; 2] {
        [self.parameters(batch).end.next_multiple_of(2), 2 * batch.results.len()]
            .map(|numbers| (numbers * size_of::<T>()) as u64)
    }

    fn fill(&self, batch: &Batch, input: &mut BufferViewMut) {
        let profiles = self.profiles[batch.profiles.clone()].iter();
        let numbers: Vec<_> = profiles.map(HartmannTran::numbers).collect();
        write(input, 0, &self.x[batch.x.clone()]);
        write::<T>(input, self.parameters(batch).start, numbers.as_flattened());
    }

    fn plan(&self, gpu: &Gpu, batch: &Batch, on: &mut Storage) -> Result<Vec<Dispatch>> {
        let (pipeline, count) = (gpu.compiled(on_runs(Float::of::<T>()))?, batch.results.len());
        let buffers = [
            elements::<T>(on.output.slice(..), 0..2 * count),
            elements::<T>(on.input.slice(..), 0..batch.x.len()),
            elements::<T>(on.input.slice(..), self.parameters(batch)),
        ];
        Ok(vec![gpu.bind(&pipeline, &buffers, [count.div_ceil(WORKGROUP) as u32, 1])])
    }

    fn drain(&mut self, batch: &Batch, output: &[u8]) {
        read::<T>(output, 0, cast_slice_mut(&mut self.out[batch.results.clone()]));
    }
}
