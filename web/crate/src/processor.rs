//! The GPU or the CPU.

use voigt_gpu::absorption::{DeviceChoice, Opened};
use voigt_gpu::spectrum::Device;
use voigt_gpu::{Gpu, check};
use wasm_bindgen::prelude::*;

use crate::refusal::{Refusal, Result};

#[wasm_bindgen]
pub struct Processor(pub(crate) Opened);

#[wasm_bindgen]
impl Processor {
    pub fn cpu() -> Result<Processor> {
        Ok(Self(DeviceChoice::Cpu.open_with_notes(None)?))
    }

    /// A hardware GPU if it passes the library's trial, or else a software adapter.
    pub async fn gpu() -> Result<Processor> {
        let tried = DeviceChoice::Auto.open_async(None).await?;
        match (&tried.device, tried.notes.first()) {
            (Device::Gpu(_), _) => Ok(Self(tried)),
            (_, Some(failure)) => Err(Refusal::new(&failure.message)),
            (_, None) => Ok(Self(DeviceChoice::Gpu.open_async(None).await?)),
        }
    }

    #[wasm_bindgen(getter = isHardwareGpu)]
    pub fn is_hardware_gpu(&self) -> bool {
        matches!(&self.0.device, Device::Gpu(gpu) if gpu.is_hardware())
    }

    #[wasm_bindgen(getter)]
    pub fn precision(&self) -> String {
        self.0.precision.to_string()
    }
}

/// The report of `voigt check`.
#[wasm_bindgen(js_name = checkGpu)]
pub async fn check_gpu() -> Result<String> {
    Ok(check::run_async(&Gpu::new_async().await?).await?.to_string())
}
