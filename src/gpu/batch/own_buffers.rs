//! Passes over a program's own buffers, with no readback.

use wgpu::{BufferSlice, BufferUsages, CommandEncoder};

use super::dispatches::length;
use super::kernels::{Function, QUAD};
use crate::error::{Error, Result, check_length, check_profiles};
use crate::gpu::device::Gpu;
use crate::gpu::queue::Dispatch;
use crate::gpu::shader::{Domain, Float};
use crate::{Complex, Real};

/// # Passes over your own buffers
///
/// Each records one compute pass into `encoder`, for you to submit. The buffers hold what the
/// slices of the function without `record_` would, and:
///
/// - have the usage `STORAGE`, with `out` in a different buffer from the inputs;
/// - start at a multiple of the device's `min_storage_buffer_offset_alignment`;
/// - hold a multiple of four points (in a grid, in each row), since the shaders take four at once.
///
/// Otherwise the error is [`InvalidBuffer`](Error::InvalidBuffer) or
/// [`LengthMismatch`](Error::LengthMismatch). After any error `encoder` is as it was.
impl Gpu {
    /// [`Self::w_points`] on buffers of `T`.
    pub fn record_w_points<T: Real>(
        &self,
        encoder: &mut CommandEncoder,
        x: BufferSlice<'_>,
        y: BufferSlice<'_>,
        out: BufferSlice<'_>,
    ) -> Result<()> {
        self.record_points::<T>(encoder, Function::W, &[("x", x), ("y", y)], out)
    }

    /// [`Self::voigt_points`] on buffers of `T`.
    pub fn record_voigt_points<T: Real>(
        &self,
        encoder: &mut CommandEncoder,
        x: BufferSlice<'_>,
        sigma: BufferSlice<'_>,
        gamma: BufferSlice<'_>,
        out: BufferSlice<'_>,
    ) -> Result<()> {
        let inputs = [("x", x), ("sigma", sigma), ("gamma", gamma)];
        self.record_points::<T>(encoder, Function::Profile, &inputs, out)
    }

    /// [`Self::w_grid`] on buffers of `T`. `y` is a slice, since the host builds its coefficients.
    pub fn record_w_grid<T: Real>(
        &self,
        encoder: &mut CommandEncoder,
        x: BufferSlice<'_>,
        y: &[T],
        out: BufferSlice<'_>,
    ) -> Result<()> {
        self.check_buffers::<T>(Function::W, &[("x", x)], out)?;
        check_length("out", length::<Complex<T>>(out), length::<T>(x).saturating_mul(y.len()))?;
        self.record(encoder, out, || self.plan_grid(Function::W, x, &[y], out, &mut Vec::new()))
    }

    /// [`Self::voigt_grid`] on buffers of `T`, with the widths as slices.
    pub fn record_voigt_grid<T: Real>(
        &self,
        encoder: &mut CommandEncoder,
        x: BufferSlice<'_>,
        sigma: &[T],
        gamma: &[T],
        out: BufferSlice<'_>,
    ) -> Result<()> {
        self.check_buffers::<T>(Function::Profile, &[("x", x)], out)?;
        check_profiles(length::<T>(x), sigma, gamma, length::<T>(out))?;
        let plan = || self.plan_grid(Function::Profile, x, &[sigma, gamma], out, &mut Vec::new());
        self.record(encoder, out, plan)
    }

    fn record_points<T: Real>(
        &self,
        encoder: &mut CommandEncoder,
        function: Function,
        inputs: &[(&'static str, BufferSlice<'_>)],
        out: BufferSlice<'_>,
    ) -> Result<()> {
        self.check_buffers::<T>(function, inputs, out)?;
        let points = length::<T>(inputs[0].1);
        for &(name, input) in inputs {
            check_length(name, length::<T>(input), points)?;
        }
        check_length("out", length::<T>(out) / function.outputs(), points)?;
        let inputs: Vec<_> = inputs.iter().map(|&(_, input)| input).collect();
        self.record(encoder, out, || self.plan_points::<T>(function, Domain::Plane, &inputs, out))
    }

    fn record(
        &self,
        encoder: &mut CommandEncoder,
        out: BufferSlice<'_>,
        plan: impl FnOnce() -> Result<Vec<Dispatch>>,
    ) -> Result<()> {
        if out.size() > 0 {
            Dispatch::record(&self.guarded(plan)?, encoder);
        }
        Ok(())
    }

    fn check_buffers<T: Real>(
        &self,
        function: Function,
        inputs: &[(&'static str, BufferSlice<'_>)],
        out: BufferSlice<'_>,
    ) -> Result<()> {
        self.require(Float::of::<T>())?;
        for &(name, input) in inputs {
            self.check_buffer(name, input, size_of::<T>())?;
            if input.buffer() == out.buffer() {
                let reason = format!("it is in the same buffer as `{name}`");
                return Err(Error::InvalidBuffer { name: "out", reason });
            }
        }
        self.check_buffer("out", out, size_of::<T>() * function.outputs())
    }

    fn check_buffer(
        &self,
        name: &'static str,
        slice: BufferSlice<'_>,
        point_size: usize,
    ) -> Result<()> {
        let alignment = u64::from(self.device().limits().min_storage_buffer_offset_alignment);
        let (offset, size) = (slice.offset(), slice.size());
        let reason = if !slice.buffer().usage().contains(BufferUsages::STORAGE) {
            "it lacks the usage STORAGE".to_owned()
        } else if !offset.is_multiple_of(alignment) {
            format!("its offset, {offset}, is not a multiple of {alignment}")
        } else if !size.is_multiple_of((QUAD * point_size) as u64) {
            format!("its {size} bytes are not a multiple of {QUAD} points of {point_size} bytes")
        } else {
            return Ok(());
        };
        Err(Error::InvalidBuffer { name, reason })
    }
}
