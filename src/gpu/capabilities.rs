//! What an adapter's kind and features say about it.

use wgpu::{AdapterInfo, DeviceType, Features};

/// What the f64 shaders need. The integers are their only way to the bits of an f64.
pub(super) const DOUBLES: Features = Features::SHADER_F64.union(Features::SHADER_INT64);

/// Most browsers keep the name to themselves.
pub(super) fn named(info: AdapterInfo) -> AdapterInfo {
    if info.name.is_empty() { AdapterInfo { name: "WebGPU adapter".into(), ..info } } else { info }
}

pub(super) fn is_hardware(info: &AdapterInfo) -> bool {
    info.device_type != DeviceType::Cpu
}

/// Whether shaders reach the host's memory as fast as any other.
pub(super) fn shares_memory(info: &AdapterInfo) -> bool {
    matches!(info.device_type, DeviceType::Cpu | DeviceType::IntegratedGpu)
}
