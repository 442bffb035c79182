//! A spectrum to which lines are added as they come.

use std::fmt;

use super::scaling::{Entry, Scaling};
use super::shaped::{Shape, ShapedSum, check_shaped};
use super::sort::{Family, Sorter};
use super::zones::Setting;
use super::{Device, Grid, Line, Method, Options, Wing, cpu};
use crate::waiting::block_on;
use crate::{Error, Result};

/// The lines that a [`Sum`] sorts together. It takes this many without copying them.
pub(crate) const BATCH_LEN: usize = 1 << 15;

/// The sum of `lines` at each point of `grid`.
///
/// # Errors
///
/// Those of [`Sum::new`], [`Sum::add`] and [`Sum::finish`].
pub fn sum(lines: &[Line], grid: &Grid, options: &Options, device: &Device) -> Result<Vec<f64>> {
    block_on(sum_async(lines, grid, options, device))
}

/// [`sum`], for a browser, which cannot block on a GPU.
pub async fn sum_async(
    lines: &[Line],
    grid: &Grid,
    options: &Options,
    device: &Device,
) -> Result<Vec<f64>> {
    let mut sum = Sum::new(grid, options, device)?;
    sum.add(lines)?;
    sum.finish_async().await
}

/// A spectrum to which lines are added as they come, in memory that does not grow with them.
///
/// The same lines in the same order give the same bits on the same device, however they are divided
/// among calls to [`add`](Self::add) and however many threads there are.
///
/// On a GPU, lines whose width or distance is not within a factor 1e13 of the grid's step are beyond
/// the shaders' range, and the CPU sums them.
pub struct Sum {
    /// `None` once a batch has failed.
    devices: Option<Box<Devices>>,
    batch_len: usize,
    /// The start of the next batch.
    pending: Vec<Line>,
    /// Takes the lines that have a shape or a negative strength.
    shaped: Box<ShapedSum>,
    lines_added: u64,
}

impl Sum {
    /// An empty sum.
    ///
    /// # Errors
    ///
    /// If the options contradict each other, or the device lacks the precision.
    pub fn new(grid: &Grid, options: &Options, device: &Device) -> Result<Self> {
        /// A batch of the direct sum takes a fraction of a second.
        const EVALUATIONS: usize = 1 << 27;
        let batch_len = match options.method {
            Method::Fast => BATCH_LEN,
            Method::Direct => (EVALUATIONS / grid.len().max(1)).clamp(32, BATCH_LEN),
        };
        let devices = Some(Box::new(Devices::new(grid, options, device)?));
        let shaped = Box::new(ShapedSum::new(grid, options, device));
        Ok(Self { devices, batch_len, pending: Vec::new(), shaped, lines_added: 0 })
    }

    /// Adds `lines`, in any order.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidLine`] for a number that is not finite, a negative width, or no
    /// width at all; none of `lines` is then added, and the sum can go on. After an error of the
    /// GPU it cannot.
    pub fn add(&mut self, lines: &[Line]) -> Result<()> {
        self.add_shaped(lines, &[])
    }

    /// Adds `lines` with a shape for each, or with none.
    ///
    /// Line mixing, like a negative strength, makes terms of either sign, and a negative total is
    /// kept. The error is then relative to the sum of the terms' magnitudes, pedestals included: 1e-8
    /// in f64, and 5e-5 in f32. A line's pedestal is the straight line through its values at the cuts.
    ///
    /// # Errors
    ///
    /// Those of [`add`](Self::add), also for a shape that is outside the profile's domain; or
    /// [`Error::LengthMismatch`].
    pub fn add_shaped(&mut self, lines: &[Line], shapes: &[Shape]) -> Result<()> {
        let are_plain = check_shaped(lines, shapes, self.lines_added)?;
        let mut devices = self.devices.take().ok_or(Error::SumAbandoned)?;
        self.lines_added += lines.len() as u64;
        let plain = if are_plain { None } else { Some(self.shaped.take_from(lines, shapes)?) };
        let mut lines = plain.as_deref().unwrap_or(lines);
        while !lines.is_empty() {
            let room = self.batch_len - self.pending.len();
            let next;
            (next, lines) = lines.split_at(room.min(lines.len()));
            if next.len() == self.batch_len {
                devices.add(next)?;
                continue;
            }
            self.pending.extend_from_slice(next);
            if self.pending.len() == self.batch_len {
                devices.add(&self.pending)?;
                self.pending.clear();
            }
        }
        self.devices = Some(devices);
        Ok(())
    }

    /// The sum at each point of the grid.
    ///
    /// # Errors
    ///
    /// Any error of the GPU, or [`Error::SumAbandoned`] if [`add`](Self::add) has reported one.
    pub fn finish(self) -> Result<Vec<f64>> {
        block_on(self.finish_async())
    }

    /// [`finish`](Self::finish), for a browser. There [`add`](Self::add) does not wait for a GPU,
    /// whose errors may therefore come only here.
    pub async fn finish_async(self) -> Result<Vec<f64>> {
        self.finish_telling().await.map(|(values, _)| values)
    }

    /// Also says whether the CPU took lines that were beyond the range of a GPU's numbers.
    pub(crate) async fn finish_telling(mut self) -> Result<(Vec<f64>, bool)> {
        let mut devices = self.devices.ok_or(Error::SumAbandoned)?;
        devices.add(&self.pending)?;
        let (values, is_shared) = devices.finish().await?;
        let (values, is_also_shared) = self.shaped.finish(Some(values)).await?;
        Ok((values, is_shared || is_also_shared))
    }
}

impl fmt::Debug for Sum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sum").field("lines_added", &self.lines_added).finish_non_exhaustive()
    }
}

/// Where the batches go.
struct Devices {
    setting: Setting,
    cpu: cpu::Accumulator,
    #[cfg(feature = "gpu")]
    gpu: Option<Shaders>,
}

/// A GPU, and whether the CPU has had to take any lines from it.
#[cfg(feature = "gpu")]
struct Shaders {
    sum: super::gpu::Accumulator,
    is_shared: bool,
}

impl Devices {
    fn new(grid: &Grid, options: &Options, device: &Device) -> Result<Self> {
        let setting = Setting::new(grid, options)?;
        let cpu = cpu::Accumulator::new(grid);
        match device {
            Device::Cpu => Ok(Self {
                setting,
                cpu,
                #[cfg(feature = "gpu")]
                gpu: None,
            }),
            #[cfg(feature = "gpu")]
            Device::Gpu(gpu) => {
                let gpu = &gpu.apart();
                let sum = gpu.guarded(|| super::gpu::Accumulator::new(gpu, grid, setting))?;
                Ok(Self { setting, cpu, gpu: Some(Shaders { sum, is_shared: false }) })
            }
        }
    }

    /// Adds valid lines.
    fn add(&mut self, lines: &[Line]) -> Result<()> {
        let (scaling, wing) = (Scaling::fixed(), self.setting.options.wing);
        let most_lines = usize::MAX;
        #[cfg(feature = "gpu")]
        let most_lines = self.gpu.as_ref().map_or(most_lines, |gpu| gpu.sum.most_lines);
        let sorter = Sorter { probes: [&scaling; 2], wing, most_lines, ends: self.setting.ends };
        let entry = |i: usize| Entry::fixed(&lines[i], wing != Wing::None);
        let counted = |i: usize| (lines[i].strength > 0.0).then(|| entry(i));
        sorter.sort(lines.len(), &|i| entry(i).centre, &counted, &mut |family| {
            self.add_family(&family, &scaling)
        })
    }

    fn add_family(&mut self, family: &Family, scaling: &Scaling) -> Result<()> {
        let zones = family.zones(scaling, &self.setting)?;
        #[cfg(feature = "gpu")]
        if let Some(Shaders { sum, is_shared }) = &mut self.gpu {
            if sum.holds(&family.outline, &zones) {
                let level = zones.merging.map(|merging| merging.level);
                let part = sum.pack(family, level.as_slice(), true);
                return sum.gpu.clone().guarded(|| {
                    let commands = sum.adding(&part, &zones, (scaling, &sum.rows(scaling)))?;
                    sum.run(sum.gpu.encoder(), &commands)
                });
            }
            *is_shared = true;
        }
        self.cpu.add(family, scaling, &zones);
        Ok(())
    }

    async fn finish(mut self) -> Result<(Vec<f64>, bool)> {
        #[cfg(feature = "gpu")]
        if let Some(Shaders { sum, is_shared }) = &mut self.gpu {
            let pending = sum.gpu.clone().guarded(|| sum.finish(sum.gpu.encoder(), Vec::new()))?;
            let mut values = pending.values().await?;
            if *is_shared {
                values.iter_mut().zip(self.cpu.finish()).for_each(|(value, more)| *value += more);
            }
            return Ok((values, *is_shared));
        }
        Ok((self.cpu.finish(), false))
    }
}
