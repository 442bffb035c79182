//! Evaluates worklists with `shaders/spectrum.wgsl`.

use wgpu::{Buffer, BufferUsages, ComputePipeline};

use super::blocks::{SAMPLES, Samples};
use super::field::Field;
use super::tuning::{Tuning, WING_SERIES};
use super::work::{Region, Target, Worklist};
use crate::gpu::shader::{Float, Kernel};
use crate::real::Real;
use crate::{Gpu, Result};

const WORKGROUP_SIZE: usize = 64;
/// An invocation has four samples of a job.
const JOBS_A_WORKGROUP: usize = WORKGROUP_SIZE * 4 / SAMPLES;

/// A list is dispatched once it has this many jobs or terms. That is some 30 million evaluations
/// and 30 MB at most, far inside a driver's watchdog and the smallest limit on a buffer.
const ENOUGH_JOBS: usize = 1 << 16;
const ENOUGH_TERMS: usize = 1 << 17;

/// Gathers the work of many parcels into dispatches. One runs while the next is planned.
pub(super) struct GpuQueue<T> {
    gpu: Gpu,
    pipelines: [ComputePipeline; 2],
    waiting: [Worklist<T>; 2],
    running: Option<(Buffer, Vec<Target>)>,
}

impl<T: Real> GpuQueue<T> {
    pub(super) fn new(gpu: &Gpu) -> Result<Self> {
        let [core, wing] =
            Region::ALL.map(|region| gpu.pipeline(&kernel::<T>(region), Float::of::<T>()));
        let waiting = Region::ALL.map(Worklist::new);
        Ok(Self { gpu: gpu.clone(), pipelines: [core?, wing?], waiting, running: None })
    }

    pub(super) fn push(&mut self, work: &[Worklist<T>; 2], field: &mut Field) -> Result<()> {
        for work in work {
            let waiting = &mut self.waiting[work.region as usize];
            waiting.append(work);
            if waiting.jobs.len() >= ENOUGH_JOBS || waiting.terms.len() >= ENOUGH_TERMS {
                self.dispatch(work.region, field)?;
            }
        }
        Ok(())
    }

    pub(super) fn finish(&mut self, field: &mut Field) -> Result<()> {
        Region::ALL.into_iter().try_for_each(|region| self.dispatch(region, field))?;
        self.collect(field)
    }

    fn dispatch(&mut self, region: Region, field: &mut Field) -> Result<()> {
        if self.waiting[region as usize].jobs.is_empty() {
            return Ok(());
        }
        self.collect(field)?;
        let (gpu, work) = (&self.gpu, &mut self.waiting[region as usize]);
        let sums = gpu.guarded(|| {
            let jobs = gpu.upload("jobs", &work.jobs, BufferUsages::STORAGE);
            let positions = gpu.upload("positions", &work.positions, BufferUsages::STORAGE);
            let terms = gpu.upload("terms", &work.terms, BufferUsages::STORAGE);
            let size = (work.jobs.len() * size_of::<Samples<T>>()) as u64;
            let sums = gpu.buffer("sums", size, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
            let groups = [work.jobs.len().div_ceil(JOBS_A_WORKGROUP) as u32, 1];
            let (mut encoder, pipeline) = (gpu.encoder(), &self.pipelines[region as usize]);
            gpu.dispatch(&mut encoder, pipeline, &[&jobs, &positions, &terms, &sums], groups);
            gpu.submit(encoder)?;
            Ok(sums)
        })?;
        self.running = Some((sums, std::mem::take(&mut work.targets)));
        work.jobs.clear();
        work.positions.clear();
        work.terms.clear();
        Ok(())
    }

    /// Waits for the running dispatch, and adds its sums to `field`.
    fn collect(&mut self, field: &mut Field) -> Result<()> {
        let Some((buffer, targets)) = self.running.take() else { return Ok(()) };
        let mut sums = vec![[T::default(); SAMPLES]; targets.len()];
        self.gpu.guarded(|| self.gpu.read(self.gpu.encoder(), &buffer, &mut sums))?;
        for (target, sums) in targets.iter().zip(&sums) {
            field.add(target.block, &target.restore(sums));
        }
        Ok(())
    }
}

/// Every kernel that a sum runs. A device compiles no other.
pub(crate) fn kernels(float: Float) -> Vec<Kernel> {
    Region::ALL.map(if float == Float::F32 { kernel::<f32> } else { kernel::<f64> }).into()
}

fn kernel<T: Real>(region: Region) -> Kernel {
    // The recurrence is written out, since some drivers keep an indexed array in memory.
    let (last, rest) =
        WING_SERIES[..Tuning::of::<T>().wing_terms].split_last().unwrap_or((&0.0, &[]));
    let steps =
        rest.iter().rev().fold(format!("Clenshaw(Quad({last:?}), Quad(0.0))"), |inner, c| {
            format!("clenshaw_step({inner}, q, {c:?})")
        });
    let header = format!(
        "const WORKGROUP_SIZE = {WORKGROUP_SIZE}u;\n\
         const QUADS = {}u;\n\
         const IS_CORE = {};\n\
         fn wing_series(q: Ratio) -> Clenshaw {{ return {steps}; }}\n",
        SAMPLES / 4,
        region == Region::Core,
    );
    Kernel { entry: "spectrum_sum", source: include_str!("../../shaders/spectrum.wgsl"), header }
}
