//! Cuts one run of a ufunc into blocks, and gives them to this thread, the pool or the GPU.

use pyo3::prelude::*;
use rayon::prelude::*;
use voigt_gpu::Gpu;
use voigt_gpu::absorption::DeviceChoice;
use voigt_gpu::spectrum::{Device, Precision};

use crate::block::Block;
use crate::process::Process;
use crate::signals;
use crate::ufunc::Number;

/// Points in a CPU block. Its operands and their rearranged copies stay in the cache, and it is too
/// small for the library to spread over threads of its own accord.
const CPU_BLOCK: usize = 1024;
/// Fewer points than this are done sooner than the pool wakes.
const WORTH_THREADS: usize = 16 * CPU_BLOCK;
/// The CPU does fewer points than this in the second that it takes to open a GPU.
const WORTH_A_GPU: usize = 1 << 28;
/// Points between two looks for Ctrl-C, and in one call of the GPU.
pub const SLAB: usize = 1 << 21;

/// Evaluates a block, on the GPU if one is given.
pub type Kernel<I, O> = fn(&mut Block<'_, I, O>, Option<&Gpu>) -> voigt_gpu::Result<()>;

/// A kernel, and where to run it.
pub struct Plan<I, O> {
    pub kernel: Kernel<I, O>,
    pub device: DeviceChoice,
    pub precision: Precision,
}

impl<I: Number, O: Number> Plan<I, O> {
    pub fn on_cpu(kernel: Kernel<I, O>) -> Self {
        Self { kernel, device: DeviceChoice::Cpu, precision: Precision::F64 }
    }

    pub fn run(&self, whole: &mut Block<'_, I, O>) -> PyResult<()> {
        let len = whole.len();
        let is_small = self.device == DeviceChoice::Auto && len < WORTH_A_GPU;
        let choice = if is_small { DeviceChoice::Cpu } else { self.device };
        if choice == DeviceChoice::Cpu && len <= CPU_BLOCK {
            // The short way, for scalars.
            (self.kernel)(whole, None).map_err(crate::errors::exception)?;
            return signals::check_after(len);
        }
        let process = Process::current();
        let (device, _) = process.device(choice, Some(self.precision))?;
        whole.for_each_part(SLAB, |slab| {
            let len = slab.len();
            let outcome = match &device {
                Device::Gpu(gpu) => process.pool()?.install(|| (self.kernel)(slab, Some(gpu))),
                _ if len < WORTH_THREADS => self.in_order(slab),
                _ => process.pool()?.install(|| self.in_parallel(slab)),
            };
            outcome.map_err(|error| process.failure(error))?;
            signals::check_after(len)
        })
    }

    fn in_order(&self, slab: &mut Block<'_, I, O>) -> voigt_gpu::Result<()> {
        slab.for_each_part(CPU_BLOCK, |block| (self.kernel)(block, None))
    }

    fn in_parallel(&self, slab: &mut Block<'_, I, O>) -> voigt_gpu::Result<()> {
        if let Some(blocks) = slab.independent_parts(CPU_BLOCK) {
            return blocks
                .into_par_iter()
                .try_for_each(|mut block| (self.kernel)(&mut block, None));
        }
        self.in_order(slab)
    }
}
