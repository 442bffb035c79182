//! A prepared list on a GPU. What does not fit there waits on the host, and goes through in parts.

use wgpu::{Buffer, BufferSlice, BufferUsages, CommandEncoder};

use super::gpu::{Accumulator, Part, Pending};
use super::scaling::Scaling;
use super::sort::{Family, LEVELS};
use super::zones::{Setting, Zones};
use super::{Grid, Precision};
use crate::{Error, Gpu, Result};

pub(crate) struct Resident {
    gpu: Gpu,
    sum: Accumulator,
    setting: Setting,
    is_fixed: bool,
    bytes_out: u64,
    parts: Vec<Part>,
    /// Holds, while a long list is uploaded, the memory that its spectra will need.
    reserve: Vec<Buffer>,
    pub(super) is_full: bool,
}

impl Resident {
    pub(super) fn new(gpu: &Gpu, grid: &Grid, setting: Setting, is_fixed: bool) -> Result<Self> {
        let gpu = &gpu.apart();
        let sum = gpu.guarded(|| Accumulator::new(gpu, grid, setting))?;
        let real = if setting.options.precision == Precision::F32 { 4 } else { 8 };
        let (parts, reserve, bytes_out) = (Vec::new(), Vec::new(), real * grid.len() as u64);
        Ok(Self {
            gpu: gpu.clone(),
            sum,
            setting,
            is_fixed,
            bytes_out,
            parts,
            reserve,
            is_full: false,
        })
    }

    pub(super) fn most_lines(&self) -> usize {
        self.sum.most_lines
    }

    /// Uploads `family` if there is room.
    pub(super) fn keep(&mut self, family: &Family) -> Result<()> {
        /// A family's workspace and two families on their way, in buffers the size of its entries.
        const RESERVE: usize = 5;
        let mut part = self.sum.pack(family, &Vec::from_iter(0..LEVELS), self.is_fixed);
        if !self.is_full {
            let uploaded = self.gpu.guarded(|| {
                let buffers = part.buffers(&self.gpu);
                if self.reserve.first().is_none_or(|held| held.size() < buffers[0].size()) {
                    let hold =
                        |_| self.gpu.buffer("reserve", buffers[0].size(), BufferUsages::STORAGE);
                    self.reserve = (0..RESERVE).map(hold).collect();
                }
                // A submission lets wgpu free its own copy of the bytes.
                self.sum.run(self.gpu.encoder(), &[])?;
                Ok(buffers)
            });
            match uploaded {
                Ok(buffers) => part.make_resident(buffers),
                Err(Error::OutOfMemory { .. }) => self.is_full = true,
                Err(error) => return Err(error),
            }
        }
        self.parts.push(part);
        Ok(())
    }

    pub(super) fn free_reserve(&mut self) {
        self.reserve.clear();
    }

    fn zones(&self, scaling: &Scaling) -> Result<Vec<Zones>> {
        // A row is a quarter of what a line may take, and its index must be exact in f32.
        if scaling.rows.len() > (4 * self.most_lines()).min(1 << f32::MANTISSA_DIGITS) {
            let what = "the number of distinct temperature exponents and broadening rows";
            return Err(Error::out_of_domain(
                what,
                scaling.rows.len(),
                "within one buffer of the GPU",
            ));
        }
        let zones = |part: &Part| {
            let zones = part.zones(scaling, &self.setting)?;
            if self.sum.holds(&part.outline, &zones) {
                return Ok(zones);
            }
            let found = format!(
                "{:e} to {:e}",
                zones.doppler.low.max(zones.gamma.low),
                zones.doppler.high.max(zones.gamma.high)
            );
            let valid = "within a factor 1e13 of the grid's step on a GPU, as must its distance (the CPU has no such limit)";
            Err(Error::out_of_domain("a line's width", found, valid))
        };
        self.parts.iter().map(zones).collect()
    }

    pub(super) fn sum(&mut self, scaling: &Scaling) -> Result<Pending> {
        let (all_zones, gpu) = (self.zones(scaling)?, &self.gpu);
        gpu.guarded(|| {
            let (mut encoder, mut commands, rows) =
                (gpu.encoder(), Vec::new(), self.sum.rows(scaling));
            self.sum.clear(&mut encoder);
            for (part, zones) in self.parts.iter().zip(&all_zones) {
                commands.extend(self.sum.adding(part, zones, (scaling, &rows))?);
                if !part.is_resident() {
                    self.sum.run(
                        std::mem::replace(&mut encoder, gpu.encoder()),
                        &std::mem::take(&mut commands),
                    )?;
                }
            }
            self.sum.finish(encoder, commands)
        })
    }

    pub(super) fn record(
        &mut self,
        scaling: &Scaling,
        factor: f64,
        encoder: &mut CommandEncoder,
        out: BufferSlice<'_>,
    ) -> Result<()> {
        let refuse = |reason: String| Err(Error::InvalidBuffer { name: "out", reason });
        if !out.buffer().usage().contains(BufferUsages::COPY_DST) {
            return refuse("it lacks the usage COPY_DST".into());
        } else if out.size() != self.bytes_out {
            return refuse(format!(
                "it has {} bytes, but the spectrum has {}",
                out.size(),
                self.bytes_out
            ));
        } else if !out.offset().is_multiple_of(wgpu::COPY_BUFFER_ALIGNMENT) {
            return refuse(format!("its offset, {}, is not a multiple of 4", out.offset()));
        } else if !(factor.is_normal() && factor > 0.0) {
            return Err(Error::out_of_domain("the factor", factor, "positive and finite"));
        }
        let all_zones = self.zones(scaling)?;
        self.gpu.guarded(|| {
            let (mut commands, rows) = (Vec::new(), self.sum.rows(scaling));
            for (part, zones) in self.parts.iter().zip(&all_zones) {
                commands.extend(self.sum.adding(part, zones, (scaling, &rows))?);
            }
            self.sum.record(encoder, commands, factor, out)
        })
    }
}
