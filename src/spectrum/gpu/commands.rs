//! Dispatches with their buffers bound, and their way into an encoder.

use std::collections::HashMap;

use wgpu::{BindGroup, BindGroupEntry, Buffer, BufferUsages, CommandEncoder, ComputePipeline};

use super::dispatches::Dispatch;
use super::kernels::{Binding, WORKGROUP};
use crate::gpu::shader::Float;
use crate::{Gpu, Result};

/// A dispatch that is ready to record.
pub(in crate::spectrum) struct Command {
    pipeline: ComputePipeline,
    buffers: BindGroup,
    step: Option<BindGroup>,
    workgroups: [u32; 2],
    pub work: usize,
}

/// Records `commands` as one pass.
pub(super) fn record(commands: &[Command], encoder: &mut CommandEncoder) {
    let mut pass = encoder.begin_compute_pass(&Default::default());
    for Command { pipeline, buffers, step, workgroups, .. } in commands {
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, buffers, &[]);
        step.iter().for_each(|step| pass.set_bind_group(1, step, &[]));
        pass.dispatch_workgroups(workgroups[0], workgroups[1], 1);
    }
}

/// Keeps what one spectrum's commands share with the next one's.
#[derive(Default)]
pub(super) struct Binder {
    pipelines: HashMap<&'static str, ComputePipeline>,
    steps: HashMap<(&'static str, [u32; 4]), BindGroup>,
}

impl Binder {
    /// Binds the uniform `family`, and the storage that `buffer` names, for each of `dispatches`.
    pub(super) fn bind<'a>(
        &mut self,
        (gpu, float): (&Gpu, Float),
        dispatches: Vec<Dispatch>,
        family: &[u8],
        buffer: impl Fn(Binding) -> &'a Buffer,
    ) -> Result<Vec<Command>> {
        const MOST_STEPS_KEPT: usize = 4096;
        if self.steps.len() > MOST_STEPS_KEPT {
            self.steps.clear();
        }
        let family = gpu.upload("family", family, BufferUsages::UNIFORM);
        let (mut commands, mut last) = (Vec::<Command>::new(), "");
        for Dispatch { stage, step, invocations, copies, work } in dispatches {
            if invocations == 0 {
                continue;
            }
            if !self.pipelines.contains_key(stage.entry) {
                self.pipelines.insert(stage.entry, gpu.pipeline(stage.kernel(float), float)?);
            }
            let pipeline = &self.pipelines[stage.entry];
            let buffers = match commands.last() {
                Some(command) if last == stage.entry => command.buffers.clone(),
                _ => {
                    let storage =
                        stage.bindings.iter().map(|&binding| (binding as u32, buffer(binding)));
                    group(gpu, pipeline, 0, &storage.chain([(0, &family)]).collect::<Vec<_>>())
                }
            };
            let new_step = || {
                group(gpu, pipeline, 1, &[(0, &gpu.upload("step", &step, BufferUsages::UNIFORM))])
            };
            let step = stage
                .is_stepped
                .then(|| self.steps.entry((stage.entry, step)).or_insert_with(new_step).clone());
            let workgroups = [invocations.div_ceil(WORKGROUP) as u32, copies as u32];
            commands.push(Command { pipeline: pipeline.clone(), buffers, step, workgroups, work });
            last = stage.entry;
        }
        Ok(commands)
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
