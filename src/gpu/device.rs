//! An open device: pipelines, buffers, submissions, and wgpu's failures as typed errors.

use super::adapter;
use super::shader::{BatchKernel, Float, Kernel};
use super::stream::Slot;
use crate::{Error, Result};
use bytemuck::Pod;
use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, mpsc};
use std::time::Duration;
use wgpu::{Buffer, BufferUsages, CommandEncoder, ComputePipeline, ErrorFilter, Features};

/// Submissions take milliseconds, so a device that is silent for this long has hung.
const PATIENCE: Duration = Duration::from_secs(120);

/// An open device, with its compiled pipelines and its buffers.
///
/// Clones are cheap and share all three. Any number of threads may call it at once.
#[derive(Clone)]
pub struct Gpu(Arc<Shared>);

struct Shared {
    device: wgpu::Device,
    queue: wgpu::Queue,
    info: wgpu::AdapterInfo,
    /// The driver's account of why the device was lost.
    loss: Arc<OnceLock<String>>,
    pipelines: Mutex<HashMap<(PipelineKey, Float), ComputePipeline>>,
    slots: Mutex<Vec<Slot>>,
}

#[derive(PartialEq, Eq, Hash)]
enum PipelineKey {
    Batch(BatchKernel),
    /// The entry point and the header of a [`Kernel`].
    Other(&'static str, String),
}

/// A dispatch with its bindings made, so that recording it cannot fail.
pub(super) struct Dispatch {
    pipeline: ComputePipeline,
    bindings: wgpu::BindGroup,
    groups: [u32; 2],
}

impl Dispatch {
    /// Records `dispatches` as one pass.
    pub(super) fn record(dispatches: &[Self], encoder: &mut CommandEncoder) {
        let mut pass = encoder.begin_compute_pass(&Default::default());
        for Self { pipeline, bindings, groups } in dispatches {
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, bindings, &[]);
            pass.dispatch_workgroups(groups[0], groups[1], 1);
        }
    }
}

/// Work that the queue has accepted.
pub(crate) struct Submission(wgpu::SubmissionIndex);

/// A request to map a buffer, granted when the work that uses the buffer is done.
pub(super) struct Mapping(mpsc::Receiver<Result<(), wgpu::BufferAsyncError>>);

impl Gpu {
    /// Uses a device that the program already has, leaving its callbacks as they are.
    ///
    /// f32 needs no optional feature; f64 needs [`Features::SHADER_F64`] and
    /// [`Features::SHADER_INT64`].
    pub fn from_device(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        Self(Arc::new(Shared {
            info: device.adapter_info(),
            device,
            queue,
            loss: Arc::default(),
            pipelines: Mutex::default(),
            slots: Mutex::default(),
        }))
    }

    /// Wraps a device of our own, whose one device-lost callback is therefore ours to set.
    pub(super) fn owning(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let gpu = Self::from_device(device, queue);
        let loss = Arc::clone(&gpu.0.loss);
        gpu.device().set_device_lost_callback(move |reason, message| {
            loss.get_or_init(|| match reason {
                wgpu::DeviceLostReason::Destroyed => "it was destroyed".to_owned(),
                wgpu::DeviceLostReason::Unknown => message,
            });
        });
        gpu
    }

    /// The adapter's name.
    pub fn name(&self) -> &str {
        &self.0.info.name
    }

    /// False for a software driver, which is slower than the [CPU path](crate::cpu).
    pub fn is_hardware(&self) -> bool {
        adapter::is_hardware(&self.0.info)
    }

    /// Whether the methods accept f64 slices.
    pub fn supports_f64(&self) -> bool {
        self.device().features().contains(adapter::DOUBLES)
    }

    /// The wgpu device.
    ///
    /// Its `destroy` can panic while another thread is in a call of this `Gpu`, since wgpu refuses
    /// to take away a buffer that is being read or written.
    pub fn device(&self) -> &wgpu::Device {
        &self.0.device
    }

    /// The wgpu queue.
    pub fn queue(&self) -> &wgpu::Queue {
        &self.0.queue
    }

    /// Whether shaders should work directly on buffers that the host maps.
    pub(super) fn maps_storage(&self) -> bool {
        adapter::shares_memory(&self.0.info)
            && self.device().features().contains(Features::MAPPABLE_PRIMARY_BUFFERS)
    }

    /// Fails if the device cannot compute in `float`.
    pub(crate) fn require(&self, float: Float) -> Result<()> {
        if float == Float::F64 && !self.supports_f64() {
            return Err(Error::F64Unsupported { adapter: self.name().to_owned() });
        }
        Ok(())
    }

    /// Runs `work`, returning the errors that wgpu raises on this thread meanwhile.
    ///
    /// Outside such a scope they are panics, so every use of the device goes inside one.
    pub(crate) fn guarded<R>(&self, work: impl FnOnce() -> Result<R>) -> Result<R> {
        if self.0.loss.get().is_some() {
            return Err(self.lost());
        }
        let scopes = [ErrorFilter::Internal, ErrorFilter::Validation, ErrorFilter::OutOfMemory]
            .map(|filter| self.device().push_error_scope(filter));
        let result = work();
        // Out of memory is looked at first: it leaves invalid objects, which fail validation.
        let mut cause = None;
        for scope in scopes.into_iter().rev() {
            cause = cause.or(pollster::block_on(scope.pop()));
        }
        match cause {
            Some(wgpu::Error::OutOfMemory { .. }) => Err(self.out_of_memory()),
            _ if self.0.loss.get().is_some() => Err(self.lost()),
            // On a lost device, too, what fails validation is only a consequence.
            Some(_) if self.is_lost() => Err(self.lost()),
            Some(error) => Err(Error::Driver { message: error.to_string() }),
            None => result,
        }
    }

    /// Asks without the device-lost callback: a lost device refuses even a tiny buffer, silently.
    fn is_lost(&self) -> bool {
        let _quiet = self.device().push_error_scope(ErrorFilter::OutOfMemory);
        let probe = self.device().create_buffer(&wgpu::BufferDescriptor {
            label: Some("probe"),
            size: wgpu::MAP_ALIGNMENT,
            usage: BufferUsages::MAP_WRITE,
            mapped_at_creation: true,
        });
        probe.get_mapped_range_mut(..).is_err()
    }

    pub(super) fn lost(&self) -> Error {
        let reason = self.0.loss.get().map_or("it was reset, removed or destroyed", String::as_str);
        // wgpu gives up a device when the driver runs out of memory in mid-flight.
        if reason.eq_ignore_ascii_case("out of memory") {
            return self.out_of_memory();
        }
        Error::DeviceLost { adapter: self.name().to_owned(), reason: reason.to_owned() }
    }

    fn out_of_memory(&self) -> Error {
        Error::OutOfMemory { adapter: self.name().to_owned() }
    }

    /// The pipeline for `kernel`, compiled on first use.
    pub(crate) fn pipeline(&self, kernel: &Kernel, float: Float) -> Result<ComputePipeline> {
        let key = PipelineKey::Other(kernel.entry, kernel.header.clone());
        self.cached(key, float, kernel.entry, || kernel.compose(float))
    }

    pub(super) fn batch_pipeline(
        &self,
        kernel: BatchKernel,
        float: Float,
    ) -> Result<ComputePipeline> {
        self.cached(PipelineKey::Batch(kernel), float, &kernel.entry(), || kernel.compose(float))
    }

    fn cached(
        &self,
        key: PipelineKey,
        float: Float,
        entry: &str,
        source: impl FnOnce() -> String,
    ) -> Result<ComputePipeline> {
        self.require(float)?;
        let key = (key, float);
        let mut pipelines = lock(&self.0.pipelines);
        if let Some(pipeline) = pipelines.get(&key) {
            return Ok(pipeline.clone());
        }
        let pipeline = self.guarded(|| {
            let module = self.device().create_shader_module(wgpu::ShaderModuleDescriptor {
                label: Some(entry),
                source: wgpu::ShaderSource::Wgsl(source().into()),
            });
            Ok(self.device().create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(entry),
                layout: None,
                module: &module,
                entry_point: Some(entry),
                compilation_options: Default::default(),
                cache: None,
            }))
        })?;
        pipelines.insert(key, pipeline.clone());
        Ok(pipeline)
    }

    /// The buffers that earlier batches left for reuse.
    pub(super) fn idle_slots(&self) -> MutexGuard<'_, Vec<Slot>> {
        lock(&self.0.slots)
    }

    /// A zeroed buffer of `size` bytes.
    pub(crate) fn buffer(&self, label: &str, size: u64, usage: BufferUsages) -> Buffer {
        let label = Some(label);
        let descriptor = wgpu::BufferDescriptor { label, size, usage, mapped_at_creation: false };
        self.device().create_buffer(&descriptor)
    }

    /// A buffer that holds `data`, whose size is a multiple of four bytes.
    ///
    /// Unlike wgpu's `create_buffer_init`, this does not panic on a lost device.
    pub(crate) fn upload<P: Pod>(&self, label: &str, data: &[P], usage: BufferUsages) -> Buffer {
        let size = size_of_val(data).max(size_of::<P>()) as u64;
        let buffer = self.buffer(label, size, usage | BufferUsages::COPY_DST);
        self.queue().write_buffer(&buffer, 0, bytemuck::cast_slice(data));
        buffer
    }

    pub(crate) fn encoder(&self) -> CommandEncoder {
        self.device().create_command_encoder(&Default::default())
    }

    /// Records one dispatch, with `buffers[i]` at `@group(0) @binding(i)`.
    pub(crate) fn dispatch(
        &self,
        encoder: &mut CommandEncoder,
        pipeline: &ComputePipeline,
        buffers: &[&Buffer],
        groups: [u32; 2],
    ) {
        let buffers: Vec<_> = buffers.iter().map(|buffer| buffer.slice(..)).collect();
        Dispatch::record(&[self.bind(pipeline, &buffers, groups)], encoder);
    }

    pub(super) fn bind(
        &self,
        pipeline: &ComputePipeline,
        buffers: &[wgpu::BufferSlice<'_>],
        groups: [u32; 2],
    ) -> Dispatch {
        let entries: Vec<_> = (0..)
            .zip(buffers)
            .map(|(binding, slice)| wgpu::BindGroupEntry {
                binding,
                resource: wgpu::BindingResource::Buffer(wgpu::BufferBinding {
                    buffer: slice.buffer(),
                    offset: slice.offset(),
                    size: wgpu::BufferSize::new(slice.size()),
                }),
            })
            .collect();
        let bindings = self.device().create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries: &entries,
        });
        Dispatch { pipeline: pipeline.clone(), bindings, groups }
    }

    pub(crate) fn submit(&self, encoder: CommandEncoder) -> Result<Submission> {
        self.queue().submit([encoder.finish()]).map(Submission).ok_or_else(|| self.lost())
    }

    /// Blocks until `submission` is done.
    pub(crate) fn wait(&self, submission: &Submission) -> Result<()> {
        let request = wgpu::PollType::Wait {
            submission_index: Some(submission.0.clone()),
            timeout: Some(PATIENCE),
        };
        // wgpu has no other way than a panic to report a device that is lost during the wait.
        match catch_unwind(AssertUnwindSafe(|| self.device().poll(request))) {
            Ok(Ok(_)) => Ok(()),
            Ok(Err(wgpu::PollError::Timeout)) => Err(self.hung()),
            Ok(Err(error)) => Err(Error::Driver { message: error.to_string() }),
            Err(_) => Err(self.lost()),
        }
    }

    fn hung(&self) -> Error {
        let reason = format!("it did not answer for {} seconds", PATIENCE.as_secs());
        Error::DeviceLost { adapter: self.name().to_owned(), reason }
    }

    /// Asks for `buffer` to be mapped. Call it after submitting the work that uses the buffer.
    pub(super) fn request_mapping(buffer: &Buffer, mode: wgpu::MapMode) -> Mapping {
        let (sender, receiver) = mpsc::channel();
        // The receiver is gone only if its caller has already failed.
        buffer.map_async(mode, .., move |outcome| drop(sender.send(outcome)));
        Mapping(receiver)
    }

    /// Call after [`Self::wait`]. Another thread's wait may be the one that runs the callback.
    pub(super) fn await_mapping(&self, mapping: Mapping) -> Result<()> {
        match mapping.0.recv_timeout(PATIENCE) {
            Ok(Ok(())) => Ok(()),
            Err(mpsc::RecvTimeoutError::Timeout) => Err(self.hung()),
            _ => Err(self.lost()),
        }
    }

    /// Submits `encoder`, waits, and fills `out` from the start of `source` (usage `COPY_SRC`).
    pub(crate) fn read<P: Pod>(
        &self,
        mut encoder: CommandEncoder,
        source: &Buffer,
        out: &mut [P],
    ) -> Result<()> {
        let size = size_of_val(out) as u64;
        let usage = BufferUsages::MAP_READ | BufferUsages::COPY_DST;
        let staging = self.buffer("readback", size.max(wgpu::MAP_ALIGNMENT), usage);
        encoder.copy_buffer_to_buffer(source, 0, &staging, 0, size);
        let submission = self.submit(encoder)?;
        let mapping = Self::request_mapping(&staging, wgpu::MapMode::Read);
        self.wait(&submission)?;
        self.await_mapping(mapping)?;
        let view = staging.get_mapped_range(..).map_err(|_| self.lost())?;
        bytemuck::cast_slice_mut(out).copy_from_slice(&view[..size as usize]);
        Ok(())
    }
}

impl std::fmt::Debug for Gpu {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_tuple("Gpu").field(&self.0.info.name).field(&self.0.info.backend).finish()
    }
}

/// Our caches are valid between any two statements, so a panic elsewhere need not spread.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
