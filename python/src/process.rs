//! The threads and the GPU of this process.
//!
//! Neither survives a fork: the child inherits their memory but none of their threads, and would
//! wait for them for ever. So we never use rayon's global pool, and each process makes its own.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use voigt_gpu::absorption::{self, DeviceChoice};
use voigt_gpu::gpu::wgpu::Backend;
use voigt_gpu::spectrum::{Device, Precision};
use voigt_gpu::{Error, Gpu, linelist};

use crate::desktop::Hush;
use crate::errors::{GpuError, exception};
use crate::signals::is_main_thread;

/// The process that first needed threads or a device; its descendants hang off it.
static FIRST: OnceLock<Process> = OnceLock::new();

/// What a choice of device and precision came to.
struct Opened {
    wish: (DeviceChoice, Option<Precision>),
    device: Device,
    precision: Precision,
}

#[derive(Default)]
pub struct Process {
    id: u32,
    /// One for the main thread, and one for all the others.
    pools: [OnceLock<ThreadPool>; 2],
    opened: Mutex<Vec<Opened>>,
    /// Whether this process or an ancestor has looked for adapters.
    has_searched: AtomicBool,
    /// Whether this process or an ancestor has opened a driver that hangs after a fork.
    has_fragile_driver: AtomicBool,
    /// The same two, as they stood at the fork.
    ancestor_searched: bool,
    ancestor_had_fragile_driver: bool,
    /// Set only in a forked child, which leaves the rest alone: a lock in it may be held for ever.
    child: OnceLock<Box<Process>>,
}

impl Process {
    pub fn current() -> &'static Self {
        let id = std::process::id();
        let mut process = FIRST.get_or_init(|| Self { id, ..Self::default() });
        while process.id != id || process.child.get().is_some() {
            process = process.child.get_or_init(|| Box::new(process.forked(id)));
        }
        process
    }

    fn forked(&self, id: u32) -> Self {
        let searched = self.has_searched.load(Ordering::Relaxed);
        let fragile = self.has_fragile_driver.load(Ordering::Relaxed);
        Self {
            id,
            has_searched: searched.into(),
            has_fragile_driver: fragile.into(),
            ancestor_searched: searched,
            ancestor_had_fragile_driver: fragile,
            ..Self::default()
        }
    }

    /// A thread for each core, or as many as `RAYON_NUM_THREADS` says.
    ///
    /// A worker may take up another caller's job in the middle of its own. So the main thread, which
    /// must stay free for Ctrl-C, shares its workers with no other.
    pub fn pool(&self) -> PyResult<&ThreadPool> {
        let place = &self.pools[usize::from(!is_main_thread()?)];
        if let Some(pool) = place.get() {
            return Ok(pool);
        }
        let pool = ThreadPoolBuilder::new().thread_name(|index| format!("voigt-{index}")).build();
        let pool = pool.map_err(|error| PyRuntimeError::new_err(format!("no threads: {error}")))?;
        Ok(place.get_or_init(|| pool))
    }

    /// [`DeviceChoice::open`], remembered. Its notes become warnings.
    pub fn device(
        &self,
        choice: DeviceChoice,
        precision: Option<Precision>,
    ) -> PyResult<(Device, Precision)> {
        if choice == DeviceChoice::Gpu && self.ancestor_had_fragile_driver {
            return Err(GpuError::new_err(
                "this process was forked after its parent opened the GPU, and drivers do not \
                 survive that: start workers with the 'spawn' or 'forkserver' method, or before \
                 the first use of the GPU",
            ));
        }
        if choice == DeviceChoice::Cpu || (choice == DeviceChoice::Auto && self.ancestor_searched) {
            return DeviceChoice::Cpu.open(precision).map_err(exception);
        }
        let wish = (choice, precision);
        // This takes the GIL, so it is made before the lock is taken, and dropped after.
        let is_known = self.opened().iter().any(|known| known.wish == wish);
        let _hush = if is_known { None } else { Hush::start()? };
        let mut opened = self.opened();
        if let Some(known) = opened.iter().find(|known| known.wish == wish) {
            return Ok((known.device.clone(), known.precision));
        }
        self.has_searched.store(true, Ordering::Relaxed);
        let absorption::Opened { mut device, precision, notes, .. } =
            choice.open_with_notes(precision).map_err(exception)?;
        if let Device::Gpu(gpu) = &device {
            self.has_fragile_driver.fetch_or(!can_reopen_after_fork(gpu), Ordering::Relaxed);
            // All wishes that come to one adapter share its pipelines and buffers.
            let is_twin =
                |other: &&Device| matches!(other, Device::Gpu(g) if g.name() == gpu.name());
            device =
                opened.iter().map(|known| &known.device).find(is_twin).unwrap_or(&device).clone();
        }
        opened.push(Opened { wish, device: device.clone(), precision });
        // Another thread may hold the interpreter while it waits for this lock.
        drop(opened);
        notes.iter().try_for_each(warn)?;
        Ok((device, precision))
    }

    /// The exception for `error`. A lost device is forgotten, so that the next call opens another.
    pub fn failure(&self, error: impl Into<linelist::Error>) -> PyErr {
        let error = error.into();
        if matches!(error, linelist::Error::Sum(Error::DeviceLost { .. })) {
            self.opened().clear();
        }
        exception(error)
    }

    fn opened(&self) -> MutexGuard<'_, Vec<Opened>> {
        self.opened.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn warn(note: &linelist::Note) -> PyResult<()> {
    Python::attach(|py| {
        let category = py.import("voigt_gpu")?.getattr("SpectrumWarning")?;
        py.import("warnings")?.call_method1("warn", (&note.message, category)).map(drop)
    })
}

/// Mesa's software Vulkan driver starts new threads for each instance. Its OpenGL driver and
/// SwiftShader wait for the parent's, and hardware drivers promise nothing.
fn can_reopen_after_fork(gpu: &Gpu) -> bool {
    gpu.name().starts_with("llvmpipe") && gpu.device().adapter_info().backend == Backend::Vulkan
}

/// Raises what a first use of `device="gpu"` would, before any array is touched.
#[pyfunction]
pub fn open_gpu(py: Python<'_>) -> PyResult<()> {
    py.detach(|| Process::current().device(DeviceChoice::Gpu, Some(Precision::F64)).map(drop))
}
