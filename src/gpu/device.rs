//! An open device, and its pipelines.

use std::collections::HashMap;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};

use wgpu::{ComputePipeline, Features};

use super::capabilities;
use super::faults::Outstanding;
use super::shader::{Float, Kernel, Library, Module};
use super::slot::Slot;
use crate::tasks::lock;
use crate::{Error, Result};

/// Lists every module that may be compiled in a precision.
type Modules = fn(Float) -> Vec<Module>;
/// Behind `AssertUnwindSafe`, so that a [`Gpu`] is as unwind-safe as the device in it.
type Rewrite = AssertUnwindSafe<Box<dyn Fn(&str) -> String + Send + Sync>>;

/// An open device, with its compiled pipelines and its buffers.
///
/// Clones are cheap and share all three. Any number of threads may call it at once.
#[derive(Clone)]
pub struct Gpu(Arc<Shared>, Outstanding);

struct Shared {
    device: wgpu::Device,
    queue: wgpu::Queue,
    info: wgpu::AdapterInfo,
    /// The driver's account of why the device was lost.
    loss: Arc<OnceLock<String>>,
    modules: Modules,
    rewrite: Option<Rewrite>,
    pipelines: Mutex<HashMap<Module, ComputePipeline>>,
    slots: Mutex<Vec<Slot>>,
    /// The dispatches of sums of lines so far, and all the submissions.
    counts: Mutex<[usize; 2]>,
}

impl Gpu {
    /// Wraps a device, which will compile nothing but the `modules`.
    pub(super) fn with_modules(device: wgpu::Device, queue: wgpu::Queue, modules: Modules) -> Self {
        Self::sharing(Shared {
            info: capabilities::named(device.adapter_info()),
            device,
            queue,
            loss: Arc::default(),
            modules,
            rewrite: None,
            pipelines: Mutex::default(),
            slots: Mutex::default(),
            counts: Mutex::default(),
        })
    }

    fn sharing(shared: Shared) -> Self {
        Self(Arc::new(shared), Outstanding::default())
    }

    /// For a device of our own, whose one device-lost callback is ours to set.
    pub(super) fn watching_for_loss(self) -> Self {
        let loss = Arc::clone(&self.0.loss);
        self.device().set_device_lost_callback(move |reason, message| {
            loss.get_or_init(|| match reason {
                wgpu::DeviceLostReason::Destroyed => "it was destroyed".to_owned(),
                wgpu::DeviceLostReason::Unknown => message,
            });
        });
        self
    }

    /// The same device, with every module's WGSL passed through `rewrite` before it is compiled.
    ///
    /// This is how the tests imitate other hardware. It is not a stable interface.
    #[doc(hidden)]
    #[must_use]
    pub fn rewriting_shaders(
        &self,
        rewrite: impl Fn(&str) -> String + Send + Sync + 'static,
    ) -> Self {
        Self::sharing(Shared {
            device: self.0.device.clone(),
            queue: self.0.queue.clone(),
            info: self.0.info.clone(),
            loss: Arc::clone(&self.0.loss),
            modules: self.0.modules,
            rewrite: Some(AssertUnwindSafe(Box::new(rewrite))),
            pipelines: Mutex::default(),
            slots: Mutex::default(),
            counts: Mutex::default(),
        })
    }

    /// How many dispatches the sums of lines have made so far, and how many submissions there were.
    ///
    /// This is for benchmarks and tests. It is not a stable interface.
    #[doc(hidden)]
    pub fn dispatches_and_submissions(&self) -> [usize; 2] {
        *lock(&self.0.counts)
    }

    pub(crate) fn count(&self, dispatches: usize, submissions: usize) {
        let counts = &mut *lock(&self.0.counts);
        *counts = [counts[0].wrapping_add(dispatches), counts[1].wrapping_add(submissions)];
    }

    /// The adapter's name.
    pub fn name(&self) -> &str {
        &self.0.info.name
    }

    /// False for a software driver, which is slower than the [CPU path](crate::cpu).
    pub fn is_hardware(&self) -> bool {
        capabilities::is_hardware(&self.0.info)
    }

    /// Whether the methods accept f64 slices.
    pub fn supports_f64(&self) -> bool {
        self.device().features().contains(capabilities::DOUBLES)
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
        capabilities::shares_memory(&self.0.info)
            && self.device().features().contains(Features::MAPPABLE_PRIMARY_BUFFERS)
    }

    /// Fails if the device cannot compute in `float`.
    pub(crate) fn require(&self, float: Float) -> Result<()> {
        if float == Float::F64 && !self.supports_f64() {
            return Err(Error::F64Unsupported { adapter: self.name().to_owned() });
        }
        Ok(())
    }

    /// The driver's account of why the device was lost, if it has given one.
    pub(super) fn loss(&self) -> Option<&str> {
        self.0.loss.get().map(String::as_str)
    }

    pub(super) fn outstanding(&self) -> &Outstanding {
        &self.1
    }

    /// The same device for one task, whose late faults no other task can be told in its place.
    pub(crate) fn apart(&self) -> Self {
        Self(Arc::clone(&self.0), Outstanding::default())
    }

    /// The pipeline for `kernel` on the whole library, compiled on first use.
    pub(crate) fn pipeline(&self, kernel: &Kernel, float: Float) -> Result<ComputePipeline> {
        self.compiled(Module { kernel: kernel.clone(), library: Library::WHOLE, float })
    }

    /// The one place where a pipeline is made. It refuses a module that is not listed, since other
    /// platforms' compilers are only tried on the list.
    pub(super) fn compiled(&self, key: Module) -> Result<ComputePipeline> {
        self.require(key.float)?;
        let mut pipelines = lock(&self.0.pipelines);
        if let Some(pipeline) = pipelines.get(&key) {
            return Ok(pipeline.clone());
        }
        let entry = key.kernel.entry;
        if !(self.0.modules)(key.float).contains(&key) {
            let message = format!("the kernel {entry} is missing from the list of shader modules");
            return Err(Error::Driver { message });
        }
        let source = match &self.0.rewrite {
            Some(rewrite) => rewrite.0(&key.source()),
            None => key.source(),
        };
        let pipeline = self.guarded(|| {
            let module = self.device().create_shader_module(wgpu::ShaderModuleDescriptor {
                label: Some(entry),
                source: wgpu::ShaderSource::Wgsl(source.into()),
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
}

impl std::fmt::Debug for Gpu {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_tuple("Gpu").field(&self.0.info.name).field(&self.0.info.backend).finish()
    }
}
