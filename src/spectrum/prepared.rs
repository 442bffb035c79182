//! Lines that are sorted and uploaded once, and then summed under any conditions.

use std::sync::Mutex;

#[cfg(feature = "gpu")]
use super::resident::Resident;
use super::scaling::{Entry, Scaling};
use super::sort::{Family, Sorter};
use super::zones::Setting;
use super::{Device, Grid, Options, cpu};
use crate::Result;
use crate::tasks::lock;

/// Some entries, in any order.
pub(crate) struct Entries<'a> {
    pub count: usize,
    pub centre: &'a (dyn Fn(usize) -> f64 + Sync),
    /// `None` for one that adds nothing.
    pub entry: &'a (dyn Fn(usize) -> Option<Entry> + Sync),
    /// A cold and a hot gas, by whose widths the lines are sorted.
    pub probes: [&'a Scaling; 2],
}

pub(crate) enum Prepared {
    Cpu(Box<Host>),
    #[cfg(feature = "gpu")]
    Gpu(Box<Mutex<Resident>>),
}

pub(crate) struct Host {
    grid: Grid,
    setting: Setting,
    families: Vec<Family>,
    /// The memory of earlier spectra. Several threads may each be using one.
    idle: Mutex<Vec<cpu::Accumulator>>,
}

impl Prepared {
    pub(crate) fn new(
        entries: &Entries,
        grid: &Grid,
        options: &Options,
        device: &Device,
    ) -> Result<Self> {
        /// It bounds the memory that a spectrum takes beside the list.
        const MOST_LINES: usize = 1 << 20;
        let setting = Setting::new(grid, options)?;
        let sort = |most_lines: usize, keep: &mut dyn FnMut(Family) -> Result<()>| {
            let most_lines = most_lines.min(MOST_LINES);
            let sorter = Sorter {
                probes: entries.probes,
                wing: options.wing,
                most_lines,
                ends: setting.ends,
            };
            sorter.sort(entries.count, entries.centre, entries.entry, keep)
        };
        match device {
            Device::Cpu => {
                let mut families = Vec::new();
                sort(MOST_LINES, &mut |family| {
                    families.push(family);
                    Ok(())
                })?;
                Ok(Self::Cpu(Box::new(Host {
                    grid: grid.clone(),
                    setting,
                    families,
                    idle: Mutex::default(),
                })))
            }
            #[cfg(feature = "gpu")]
            Device::Gpu(gpu) => {
                let mut resident =
                    Resident::new(gpu, grid, setting, entries.probes[0].per_energy.is_none())?;
                sort(resident.most_lines(), &mut |family| resident.keep(&family))?;
                resident.free_reserve();
                Ok(Self::Gpu(Box::new(Mutex::new(resident))))
            }
        }
    }

    pub(crate) async fn sum(&self, scaling: &Scaling) -> Result<Vec<f64>> {
        match self {
            Self::Cpu(host) => {
                let idle = lock(&host.idle).pop();
                let mut sum = idle.unwrap_or_else(|| cpu::Accumulator::new(&host.grid));
                for family in &host.families {
                    sum.add(family, scaling, &family.zones(scaling, &host.setting)?);
                }
                let values = sum.finish();
                lock(&host.idle).push(sum);
                Ok(values)
            }
            #[cfg(feature = "gpu")]
            Self::Gpu(resident) => {
                let pending = lock(resident).sum(scaling)?;
                pending.values().await
            }
        }
    }

    #[cfg(feature = "gpu")]
    pub(crate) fn record(
        &self,
        scaling: &Scaling,
        factor: f64,
        encoder: &mut wgpu::CommandEncoder,
        out: wgpu::BufferSlice<'_>,
    ) -> Result<()> {
        let Self::Gpu(resident) = self else {
            let reason = "a model on the CPU cannot record commands: make it with `Device::Gpu`";
            return Err(crate::Error::InvalidOption { reason: reason.into() });
        };
        lock(resident).record(scaling, factor, encoder, out)
    }
}
