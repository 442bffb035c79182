//! `voigt devices`: the adapters of this machine.

use std::io::{self, Write};

use voigt_gpu::Gpu;
use voigt_gpu::gpu::wgpu::DeviceType;

pub fn run() -> crate::Result {
    let mut out = io::stdout().lock();
    let adapters = Gpu::adapters();
    let chosen = Gpu::new();
    let chosen_info = chosen.as_ref().ok().map(|gpu| gpu.device().adapter_info());
    // GPUs of one model differ only in their place.
    let number = std::env::var("VOIGT_ADAPTER").ok().and_then(|text| text.trim().parse().ok());
    let marked = adapters.iter().enumerate().position(|(place, adapter)| {
        chosen_info.as_ref() == Some(adapter.info()) && number.is_none_or(|n: usize| n == place)
    });
    let width = adapters.iter().map(|adapter| adapter.name().chars().count()).max().unwrap_or(0);

    if !adapters.is_empty() {
        writeln!(
            out,
            "  no.  {:width$}  {:7}  {:10}  {:3}  driver",
            "name", "backend", "kind", "f64"
        )?;
    }
    for (place, adapter) in adapters.iter().enumerate() {
        let info = adapter.info();
        let mark = if marked == Some(place) { '*' } else { ' ' };
        let kind = match info.device_type {
            DeviceType::DiscreteGpu => "discrete",
            DeviceType::IntegratedGpu => "integrated",
            DeviceType::VirtualGpu => "virtual",
            DeviceType::Cpu => "software",
            DeviceType::Other => "other",
        };
        let doubles = if adapter.supports_f64() { "yes" } else { "no" };
        let driver = format!("{} {}", info.driver, info.driver_info);
        let (name, backend, driver) = (adapter.name(), info.backend.to_str(), driver.trim());
        writeln!(
            out,
            "{mark} {place:<3}  {name:width$}  {backend:7}  {kind:10}  {doubles:3}  {driver}"
        )?;
    }

    match chosen {
        Ok(gpu) => {
            let auto = if gpu.is_hardware() {
                "may, for large work"
            } else {
                "takes the CPU, which is faster"
            };
            writeln!(out, "\n--device gpu takes the adapter marked *; --device auto {auto}.")?;
            writeln!(
                out,
                "VOIGT_ADAPTER (its number), WGPU_ADAPTER_NAME and WGPU_BACKEND choose another."
            )?;
        }
        Err(error) => writeln!(out, "{error}\n--device auto takes the CPU.")?,
    }
    Ok(())
}
