//! Finding the machine's adapters, and choosing and opening one.

use super::capabilities::{DOUBLES, is_hardware, named, shares_memory};
use super::device::Gpu;
use crate::waiting::{IN_BROWSER, block_on};
use crate::{Error, Result, shaders};
use wgpu::{Backend, DeviceType, Features};

/// A GPU, or a software driver that stands in for one, as listed by [`Gpu::adapters`].
#[derive(Clone, Debug)]
pub struct Adapter {
    adapter: wgpu::Adapter,
    info: wgpu::AdapterInfo,
}

impl Adapter {
    /// The driver's name for it.
    pub fn name(&self) -> &str {
        &self.info.name
    }

    /// Its backend, driver and kind, as wgpu reports them.
    pub fn info(&self) -> &wgpu::AdapterInfo {
        &self.info
    }

    /// False for a software driver, which is slower than the [CPU path](crate::cpu).
    pub fn is_hardware(&self) -> bool {
        is_hardware(&self.info)
    }

    /// Whether its shaders can compute in f64.
    pub fn supports_f64(&self) -> bool {
        self.adapter.features().contains(DOUBLES)
    }

    /// Whether `WGPU_ADAPTER_NAME` allows it.
    pub(crate) fn is_wanted(&self) -> bool {
        self.name().to_lowercase().contains(&wanted_name().to_lowercase())
    }

    /// Opens a device on this adapter.
    ///
    /// # Errors
    ///
    /// [`Error::NoAdapter`] if the driver refuses.
    pub fn open(&self) -> Result<Gpu> {
        block_on(self.open_async())
    }

    /// [`open`](Self::open), for [a browser](crate::gpu#in-a-browser).
    pub async fn open_async(&self) -> Result<Gpu> {
        let mut wanted = DOUBLES;
        wanted.set(Features::MAPPABLE_PRIMARY_BUFFERS, shares_memory(&self.info));
        let request = self.adapter.request_device(&wgpu::DeviceDescriptor {
            label: Some("voigt-gpu"),
            required_features: wanted & self.adapter.features(),
            required_limits: self.adapter.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        });
        let (device, queue) = request.await.map_err(|error| Error::NoAdapter {
            reason: format!("{} could not be opened: {error}", self.name()),
        })?;
        Ok(Gpu::from_device(device, queue).watching_for_loss())
    }
}

impl Gpu {
    /// Opens the best adapter: a discrete GPU, else an integrated one, else a software driver.
    ///
    /// `WGPU_BACKEND` (`vulkan`, `metal`, `dx12`, `gl`) and `WGPU_ADAPTER_NAME` (any part of the
    /// name, in any case) narrow the choice. This never falls back on the [CPU path](crate::cpu).
    ///
    /// # Errors
    ///
    /// [`Error::NoAdapter`], which says what was looked for and how to get a driver.
    pub fn new() -> Result<Self> {
        block_on(Self::new_async())
    }

    /// [`new`](Self::new), for [a browser](crate::gpu#in-a-browser).
    pub async fn new_async() -> Result<Self> {
        let adapters = Self::adapters_async().await;
        let mut first_failure = None;
        for adapter in adapters.iter().filter(|adapter| adapter.is_wanted()) {
            match adapter.open_async().await {
                Ok(gpu) => return Ok(gpu),
                Err(error) => first_failure = first_failure.or(Some(error)),
            }
        }
        Err(first_failure
            .unwrap_or_else(|| Error::NoAdapter { reason: why_none(&adapters, &wanted_name()) }))
    }

    /// Uses a device that the program already has, leaving its callbacks as they are.
    ///
    /// f32 needs no optional feature; f64 needs [`Features::SHADER_F64`] and
    /// [`Features::SHADER_INT64`].
    pub fn from_device(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        Self::with_modules(device, queue, shaders::modules)
    }

    /// The adapters that can run compute shaders, best first. Honours `WGPU_BACKEND`.
    #[cfg(not(target_family = "wasm"))]
    pub fn adapters() -> Vec<Adapter> {
        pollster::block_on(Self::adapters_async())
    }

    /// The adapters, for [a browser](crate::gpu#in-a-browser), which offers one at most.
    pub async fn adapters_async() -> Vec<Adapter> {
        if wgpu::Instance::enabled_backend_features().is_empty() {
            return Vec::new();
        }
        let mut options = wgpu::InstanceDescriptor::new_without_display_handle();
        // Otherwise a debug build loads validation layers, which are slow and print.
        options.flags = wgpu::InstanceFlags::empty();
        let options = options.with_env();
        let backends = options.backends;
        let instance = wgpu::Instance::new(options);
        let found = if IN_BROWSER {
            let power_preference = wgpu::PowerPreference::HighPerformance;
            let wish = wgpu::RequestAdapterOptions { power_preference, ..Default::default() };
            Vec::from_iter(instance.request_adapter(&wish).await)
        } else {
            instance.enumerate_adapters(backends).await
        };
        let mut adapters: Vec<_> = found
            .into_iter()
            .filter(|adapter| {
                let flags = adapter.get_downlevel_capabilities().flags;
                flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS)
            })
            .map(|adapter| Adapter { info: named(adapter.get_info()), adapter })
            .collect();
        adapters.sort_by_key(|adapter| rank(&adapter.info));
        adapters
    }
}

fn wanted_name() -> String {
    std::env::var("WGPU_ADAPTER_NAME").unwrap_or_default()
}

/// Lower is better. OpenGL comes last within a kind, since it has no f64.
fn rank(info: &wgpu::AdapterInfo) -> (u8, bool) {
    let kind = match info.device_type {
        DeviceType::DiscreteGpu => 0,
        DeviceType::IntegratedGpu => 1,
        DeviceType::VirtualGpu | DeviceType::Other => 2,
        DeviceType::Cpu => 3,
    };
    (kind, info.backend == Backend::Gl)
}

fn why_none(adapters: &[Adapter], wanted: &str) -> String {
    if !adapters.is_empty() {
        let names: Vec<_> = adapters.iter().map(Adapter::name).collect();
        return format!("WGPU_ADAPTER_NAME={wanted} matches none of: {}", names.join("; "));
    }
    if IN_BROWSER {
        return "this browser has no WebGPU, or has it turned off".to_owned();
    }
    let searched = match std::env::var("WGPU_BACKEND") {
        Ok(backend) => format!("no driver was found for WGPU_BACKEND={backend}"),
        Err(_) => "no Vulkan, Metal, Direct3D 12 or OpenGL driver was found".to_owned(),
    };
    format!(
        "{searched}. Install your GPU's driver, or Mesa's software driver \
         (on Debian and Ubuntu: apt install mesa-vulkan-drivers)"
    )
}
