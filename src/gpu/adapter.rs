//! Finding the machine's adapters, and choosing and opening one.

use super::capabilities::{DOUBLES, is_hardware, named, shares_memory};
use super::device::Gpu;
use crate::waiting::{IN_BROWSER, block_on};
use crate::{Error, Result, shaders};
use wgpu::{Backend, Backends, DeviceType, Features};

/// A GPU, or a software driver that stands in for one, as listed by [`Gpu::adapters`].
#[derive(Clone, Debug)]
pub struct Adapter {
    adapter: wgpu::Adapter,
    info: wgpu::AdapterInfo,
    /// Its place among the adapters, from 0.
    number: usize,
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

    /// Whether `WGPU_ADAPTER_NAME` and `VOIGT_ADAPTER` allow it.
    pub(crate) fn is_wanted(&self) -> bool {
        self.has_wanted_name() && wanted_number().is_none_or(|text| text.parse() == Ok(self.number))
    }

    fn has_wanted_name(&self) -> bool {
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
    /// `WGPU_BACKEND` (`vulkan`, `metal`, `dx12`, `gl`), `WGPU_ADAPTER_NAME` (any part of the name,
    /// in any case) and `VOIGT_ADAPTER` (an index of [`adapters`](Self::adapters), for GPUs of one
    /// name) narrow the choice. This never falls back on the [CPU path](crate::cpu).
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
        Err(first_failure.unwrap_or_else(|| Error::NoAdapter { reason: why_none(&adapters) }))
    }

    /// Uses a device that the program already has, leaving its callbacks as they are.
    ///
    /// f32 needs no optional feature; f64 needs [`Features::SHADER_F64`] and
    /// [`Features::SHADER_INT64`].
    pub fn from_device(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        Self::with_modules(device, queue, shaders::modules)
    }

    /// The adapters that can run compute shaders, best first. Honours `WGPU_BACKEND`.
    ///
    /// OpenGL is searched only if that names it, or if it may reach a GPU that the others do not.
    #[cfg(not(target_family = "wasm"))]
    pub fn adapters() -> Vec<Adapter> {
        pollster::block_on(Self::adapters_async())
    }

    /// The adapters, for [a browser](crate::gpu#in-a-browser), which offers one at most.
    pub async fn adapters_async() -> Vec<Adapter> {
        if wgpu::Instance::enabled_backend_features().is_empty() {
            return Vec::new();
        }
        let asked = Backends::from_env();
        let mut adapters = enumerate(asked.unwrap_or(Backends::all() - Backends::GL)).await;
        // Merely looking at OpenGL loads a second copy of the driver, with handlers that run at exit.
        let is_enough = |adapter: &Adapter| {
            adapter.has_wanted_name() && (adapter.is_hardware() || !may_have_a_gpu())
        };
        if asked.is_none() && !IN_BROWSER && !adapters.iter().any(is_enough) {
            adapters.extend(enumerate(Backends::GL).await);
        }
        adapters.sort_by_key(|adapter| rank(&adapter.info));
        adapters.iter_mut().enumerate().for_each(|(number, adapter)| adapter.number = number);
        adapters
    }
}

async fn enumerate(backends: Backends) -> Vec<Adapter> {
    let mut options = wgpu::InstanceDescriptor::new_without_display_handle();
    // Otherwise a debug build loads validation layers, which are slow and print.
    options.flags = wgpu::InstanceFlags::empty();
    let mut options = options.with_env();
    options.backends = backends;
    let instance = wgpu::Instance::new(options);
    let found = if IN_BROWSER {
        let power_preference = wgpu::PowerPreference::HighPerformance;
        let wish = wgpu::RequestAdapterOptions { power_preference, ..Default::default() };
        Vec::from_iter(instance.request_adapter(&wish).await)
    } else {
        instance.enumerate_adapters(backends).await
    };
    let computes = |adapter: &wgpu::Adapter| {
        adapter.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS)
    };
    let described =
        |adapter: wgpu::Adapter| Adapter { info: named(adapter.get_info()), adapter, number: 0 };
    found.into_iter().filter(computes).map(described).collect()
}

/// On Linux a GPU has a device file: the kernel's own, NVIDIA's, or that of WSL.
fn may_have_a_gpu() -> bool {
    let files = ["/dev/dri", "/dev/nvidiactl", "/dev/dxg"];
    !cfg!(target_os = "linux") || files.iter().any(|file| std::path::Path::new(file).exists())
}

fn wanted_name() -> String {
    std::env::var("WGPU_ADAPTER_NAME").unwrap_or_default()
}

fn wanted_number() -> Option<String> {
    let text = std::env::var("VOIGT_ADAPTER").ok()?;
    Some(text.trim().to_owned()).filter(|text| !text.is_empty())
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

fn why_none(adapters: &[Adapter]) -> String {
    if let Some(number) = wanted_number().filter(|_| adapters.iter().any(Adapter::has_wanted_name))
    {
        let allowed = adapters.iter().filter(|adapter| adapter.has_wanted_name());
        let listed = Vec::from_iter(allowed.map(|one| format!("{} is {}", one.number, one.name())));
        return format!("VOIGT_ADAPTER={number} is no adapter's number: {}", listed.join("; "));
    }
    if !adapters.is_empty() {
        let names: Vec<_> = adapters.iter().map(Adapter::name).collect();
        return format!(
            "WGPU_ADAPTER_NAME={} matches none of: {}",
            wanted_name(),
            names.join("; ")
        );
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
