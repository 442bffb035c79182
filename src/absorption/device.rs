//! Choosing a device by name.

use std::str::FromStr;

use crate::linelist::{Error, Result};
use crate::spectrum::{Device, Precision};

/// A user's wish for where to compute. Parsed from `auto`, `gpu` or `cpu`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DeviceChoice {
    /// A hardware GPU that has the precision, or else the CPU, which beats a software driver.
    #[default]
    Auto,
    /// The best adapter, even a software driver.
    Gpu,
    /// The CPU.
    Cpu,
}

impl DeviceChoice {
    /// Opens the device. Unless a precision is asked for, it is f32 on a GPU and f64 on the CPU.
    ///
    /// # Errors
    ///
    /// Only for [`Gpu`](Self::Gpu), if there is no adapter.
    pub fn open(self, precision: Option<Precision>) -> Result<(Device, Precision)> {
        let gpu = match self {
            Self::Auto => hardware_gpu(precision),
            Self::Gpu => Some(any_gpu()?),
            Self::Cpu => None,
        };
        let usual = if gpu.is_some() { Precision::F32 } else { Precision::F64 };
        Ok((gpu.unwrap_or(Device::Cpu), precision.unwrap_or(usual)))
    }
}

#[cfg(feature = "gpu")]
fn hardware_gpu(precision: Option<Precision>) -> Option<Device> {
    let needs_f64 = precision == Some(Precision::F64);
    let adapters = crate::Gpu::adapters().into_iter().filter(crate::gpu::Adapter::is_wanted);
    let mut suitable = adapters.filter(|a| a.is_hardware() && (a.supports_f64() || !needs_f64));
    suitable.find_map(|adapter| adapter.open().ok()).map(Device::Gpu)
}

#[cfg(feature = "gpu")]
fn any_gpu() -> Result<Device> {
    Ok(Device::Gpu(crate::Gpu::new()?))
}

#[cfg(not(feature = "gpu"))]
fn hardware_gpu(_: Option<Precision>) -> Option<Device> {
    None
}

#[cfg(not(feature = "gpu"))]
fn any_gpu() -> Result<Device> {
    Err(Error::invalid("voigt-gpu was built without its `gpu` feature"))
}

impl FromStr for DeviceChoice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match &*text.trim().to_ascii_lowercase() {
            "auto" => Ok(Self::Auto),
            "gpu" => Ok(Self::Gpu),
            "cpu" => Ok(Self::Cpu),
            _ => Err(Error::invalid(format!("a device is auto, gpu or cpu, not {text:?}"))),
        }
    }
}
