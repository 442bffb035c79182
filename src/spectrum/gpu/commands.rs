//! Dispatches with their buffers bound, and their way to the device.

use std::collections::HashMap;
use std::sync::Mutex;

use wgpu::{BindGroup, BindGroupEntry, Buffer, BufferUsages, CommandEncoder, ComputePipeline};

use super::kernels::{Binding, Stage, WORKGROUP};
use super::records::StepRecord;
use crate::gpu::Submission;
use crate::gpu::shader::Float;
use crate::tasks::lock;
use crate::{Gpu, Result};

/// A dispatch that is ready to record.
struct Command {
    pipeline: ComputePipeline,
    buffers: BindGroup,
    step: Option<BindGroup>,
    workgroups: [u32; 2],
}

/// What one batch's commands share with the next one's.
#[derive(Default)]
pub(super) struct Cache {
    pipelines: HashMap<&'static str, ComputePipeline>,
    steps: HashMap<(&'static str, StepRecord), BindGroup>,
}

/// Commands that wait to be submitted.
pub(super) struct Commands {
    gpu: Gpu,
    float: Float,
    waiting: Vec<Command>,
    /// In turns of an invocation's loop.
    work: u64,
    /// False if a user will submit them.
    may_submit: bool,
    running: Option<Submission>,
}

/// One stage with its buffers, for so many invocations in each of so many spectra.
pub(super) struct Launch<'a> {
    pub stage: &'static Stage,
    pub batch: &'a Buffer,
    pub buffer: &'a dyn Fn(Binding) -> &'a Buffer,
    pub spectra: usize,
}

impl Commands {
    pub(super) fn new(gpu: &Gpu, float: Float, may_submit: bool) -> Self {
        Self { gpu: gpu.clone(), float, waiting: Vec::new(), work: 0, may_submit, running: None }
    }

    /// Adds a dispatch for each of `steps`, which come with their invocations and the work of each.
    pub(super) fn add(
        &mut self,
        cache: &Mutex<Cache>,
        Launch { stage, batch, buffer, spectra }: Launch,
        steps: impl IntoIterator<Item = (StepRecord, usize, usize)>,
    ) -> Result<()> {
        /// A submission stays well short of a watchdog.
        const MOST_WORK: u64 = 1 << 32;
        const MOST_STEPS_KEPT: usize = 4096;
        let (gpu, mut steps) = (&self.gpu.clone(), steps.into_iter().peekable());
        if steps.peek().is_none() {
            return Ok(());
        }
        let kept = lock(cache).pipelines.get(stage.name).cloned();
        let pipeline =
            kept.map_or_else(|| gpu.pipeline(stage.kernel(self.float), self.float), Ok)?;
        lock(cache).pipelines.insert(stage.name, pipeline.clone());
        let storage = stage.bindings.iter().map(|&binding| (binding as u32, buffer(binding)));
        let buffers = group(gpu, &pipeline, 0, &storage.chain([(0, batch)]).collect::<Vec<_>>());
        for (step, invocations, work) in steps {
            if self.work > MOST_WORK && self.may_submit {
                self.submit()?;
            }
            let steps = &mut lock(cache).steps;
            if steps.len() > MOST_STEPS_KEPT {
                steps.clear();
            }
            let new_step = || {
                let uniform = gpu.upload("step", &step.bytes(self.float), BufferUsages::UNIFORM);
                group(gpu, &pipeline, 1, &[(0, &uniform)])
            };
            let step = stage
                .is_stepped
                .then(|| steps.entry((stage.name, step)).or_insert_with(new_step).clone());
            let workgroups = [invocations.div_ceil(WORKGROUP) as u32, spectra as u32];
            self.waiting.push(Command {
                pipeline: pipeline.clone(),
                buffers: buffers.clone(),
                step,
                workgroups,
            });
            self.work += invocations as u64 * (spectra * work) as u64;
        }
        Ok(())
    }

    /// Records those that wait as one pass.
    pub(super) fn record(&mut self, encoder: &mut CommandEncoder) {
        self.gpu.count(self.waiting.len(), 0);
        let mut pass = encoder.begin_compute_pass(&Default::default());
        for Command { pipeline, buffers, step, workgroups } in self.waiting.drain(..) {
            pass.set_pipeline(&pipeline);
            pass.set_bind_group(0, &buffers, &[]);
            step.iter().for_each(|step| pass.set_bind_group(1, step, &[]));
            pass.dispatch_workgroups(workgroups[0], workgroups[1], 1);
        }
        self.work = 0;
    }

    /// Submits those that wait, and waits for the submission before, so that buffers do not pile up.
    pub(super) fn submit(&mut self) -> Result<()> {
        if !self.may_submit {
            return Ok(());
        }
        let mut encoder = self.gpu.encoder();
        self.record(&mut encoder);
        let earlier = self.running.replace(self.gpu.submit(encoder)?);
        earlier.map_or(Ok(()), |earlier| self.gpu.wait(&earlier))
    }
}

fn group(
    gpu: &Gpu,
    pipeline: &ComputePipeline,
    index: u32,
    buffers: &[(u32, &Buffer)],
) -> BindGroup {
    let entries: Vec<_> = buffers
        .iter()
        .map(|(binding, buffer)| BindGroupEntry {
            binding: *binding,
            resource: buffer.as_entire_binding(),
        })
        .collect();
    let layout = pipeline.get_bind_group_layout(index);
    gpu.device().create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &layout,
        entries: &entries,
    })
}
