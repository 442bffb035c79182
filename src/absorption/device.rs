//! Choosing a device.

use std::str::FromStr;

#[cfg(feature = "gpu")]
use super::gpus;
use super::request::Request;
use super::sampling::Sampling;
use super::source::Source;
use super::workload::Workload;
use crate::linelist::{Error, Note, Result};
use crate::spectrum::{Device, Precision};
use crate::waiting::block_on;

/// A user's wish for where to compute. Parsed from `auto`, `gpu` or `cpu`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DeviceChoice {
    /// A hardware GPU that has the precision and passes a quick trial, or else the CPU, which beats
    /// a software driver, and in f64 an integrated GPU too.
    #[default]
    Auto,
    /// The best adapter, even a software driver.
    Gpu,
    /// The CPU.
    Cpu,
}

/// What a [`DeviceChoice`] came to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Opened {
    /// The device.
    pub device: Device,
    /// The one asked for, or else f32 on a GPU and f64 on the CPU.
    pub precision: Precision,
    /// A warning for each GPU that [`Auto`](DeviceChoice::Auto) tried and gave up.
    pub notes: Vec<Note>,
}

impl DeviceChoice {
    /// [`Cpu`](Self::Cpu) in place of [`Auto`](Self::Auto), if the work is too small to repay
    /// opening a GPU. It is judged by the sizes of the files, without reading them.
    #[must_use]
    pub fn for_work(self, source: Source, request: &Request) -> Self {
        self.for_sampled_work(source, request, &Sampling::Points)
    }

    /// The same for bins or a slit, whose every value takes many points.
    #[must_use]
    pub fn for_sampled_work(self, source: Source, request: &Request, sampling: &Sampling) -> Self {
        let is_small = || !Workload::of(source, request, sampling).repays_a_gpu();
        if self == Self::Auto && is_small() { Self::Cpu } else { self }
    }

    /// Opens the device.
    ///
    /// # Errors
    ///
    /// Only for [`Gpu`](Self::Gpu), if there is no adapter.
    pub fn open_with_notes(self, precision: Option<Precision>) -> Result<Opened> {
        block_on(self.open_async(precision))
    }

    /// [`open_with_notes`](Self::open_with_notes), for a browser, which cannot block on a GPU.
    pub async fn open_async(self, precision: Option<Precision>) -> Result<Opened> {
        let on_gpu = precision.unwrap_or(Precision::F32);
        let (gpu, notes) = match self {
            Self::Auto => gpus::sound_hardware(on_gpu).await,
            Self::Gpu => (Some(gpus::any().await?), Vec::new()),
            Self::Cpu => (None, Vec::new()),
        };
        let precision = if gpu.is_some() { on_gpu } else { precision.unwrap_or(Precision::F64) };
        Ok(Opened { device: gpu.unwrap_or(Device::Cpu), precision, notes })
    }

    /// The device and the precision of [`open_with_notes`](Self::open_with_notes).
    ///
    /// # Errors
    ///
    /// The same.
    pub fn open(self, precision: Option<Precision>) -> Result<(Device, Precision)> {
        self.open_with_notes(precision).map(|opened| (opened.device, opened.precision))
    }
}

#[cfg(not(feature = "gpu"))]
mod gpus {
    use super::{Device, Error, Note, Precision, Result};

    pub(super) async fn sound_hardware(_: Precision) -> (Option<Device>, Vec<Note>) {
        (None, Vec::new())
    }

    pub(super) async fn any() -> Result<Device> {
        Err(Error::invalid("voigt-gpu was built without its `gpu` feature"))
    }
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
