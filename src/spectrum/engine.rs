//! The one engine: parts of a list, under a batch of conditions, become channels on grids.
//!
//! A spectrum's first channel is the sum of the lines, and any others are its derivatives. The same
//! parts in the same order give the same bits on the same device, whatever the number of threads.

use std::ops::Range;

#[cfg(feature = "gpu")]
use super::gpu;
use super::part::Part;
use super::scaling::Gas;
use super::setting::{Need, Setting};
use super::{Device, Grid, Method, Options, cpu};
use crate::{Error, Result};

/// A device with its options. Any number of threads may use it, each for batches of its own.
pub(crate) struct Engine {
    options: Options,
    need: Need,
    points: usize,
    workspace: cpu::Workspace,
    #[cfg(feature = "gpu")]
    gpu: Option<gpu::Engine>,
}

/// A part that is ready for an engine's device.
pub(crate) struct Loaded {
    pub part: Part,
    #[cfg(feature = "gpu")]
    packets: Vec<gpu::Packet>,
}

impl Engine {
    /// A GPU keeps `grid`, and measures lengths by its step. Batches may have other grids.
    pub(crate) fn new(grid: &Grid, options: &Options, need: Need, device: &Device) -> Result<Self> {
        options.check()?;
        #[cfg(not(feature = "gpu"))]
        let (_, Device::Cpu) = (grid, device);
        Ok(Self {
            options: *options,
            need,
            points: grid.len(),
            workspace: cpu::Workspace::default(),
            #[cfg(feature = "gpu")]
            gpu: match device {
                Device::Gpu(gpu) => Some(gpu::Engine::new(gpu, grid, options)?),
                Device::Cpu => None,
            },
        })
    }

    pub(crate) fn options(&self) -> &Options {
        &self.options
    }

    #[cfg(feature = "linelist")]
    pub(crate) fn is_on_gpu(&self) -> bool {
        #[cfg(feature = "gpu")]
        return self.gpu.is_some();
        #[cfg(not(feature = "gpu"))]
        false
    }

    /// The most lines in a part, so that adding one takes a fraction of a second.
    pub(crate) fn lines_a_part(&self) -> usize {
        const LINES: usize = 1 << 19;
        const EVALUATIONS: usize = 1 << 26;
        match self.options.method {
            Method::Fast => LINES,
            Method::Direct => (EVALUATIONS / self.points.max(1)).clamp(1, LINES),
        }
    }

    /// How many lines of a stream are summed together, for one spectrum.
    pub(crate) fn lines_at_once(&self) -> usize {
        self.lines_a_part().min(1 << 15)
    }

    /// For a part that is added once.
    pub(crate) fn pass(&self, part: Part) -> Loaded {
        Loaded {
            #[cfg(feature = "gpu")]
            packets: self.gpu.as_ref().map_or_else(Vec::new, |gpu| gpu.packets(&part)),
            part,
        }
    }

    /// For a part that is added many times. A GPU keeps it if there is room.
    #[cfg(feature = "linelist")]
    pub(crate) fn keep(&self, part: Part) -> Result<Loaded> {
        #[cfg_attr(not(feature = "gpu"), expect(unused_mut))]
        let mut loaded = self.pass(part);
        #[cfg(feature = "gpu")]
        if let Some(gpu) = &self.gpu {
            loaded.packets.iter_mut().try_for_each(|packet| gpu.keep(&loaded.part, packet))?;
        }
        Ok(loaded)
    }

    /// Empty spectra, one on each of `grids`, with so many channels.
    pub(crate) fn begin(&self, grids: Vec<Grid>, channels: usize) -> Result<Batch> {
        Ok(Batch {
            on_cpu: grids.iter().map(|_| None).collect(),
            #[cfg(feature = "gpu")]
            on_gpu: self
                .gpu
                .as_ref()
                .filter(|_| channels == 1)
                .map(|gpu| gpu.begin(&grids))
                .transpose()?,
            grids,
            channels,
            is_signed: false,
            is_beyond: false,
        })
    }

    /// Adds `loaded` to the spectra of `batch` from `first` on, one for each of `gases`.
    pub(crate) fn add(
        &self,
        batch: &mut Batch,
        loaded: &Loaded,
        first: usize,
        gases: &[Gas],
    ) -> Result<()> {
        let (part, spectra) = (&loaded.part, first..first + gases.len());
        let mut reaching = Vec::new();
        for (gas, grid) in gases.iter().zip(&batch.grids[spectra.clone()]) {
            let within = part.within_reach(
                &gas.scaling,
                self.options.wing,
                grid.ends().unwrap_or_default(),
            )?;
            reaching.push(if grid.is_empty() { 0..0 } else { within });
        }
        if reaching.iter().all(Range::is_empty) {
            return Ok(());
        }
        batch.is_signed |= part.is_shaped();
        #[cfg_attr(not(feature = "gpu"), expect(unused_mut))]
        let mut for_cpu = vec![true; gases.len()];
        #[cfg(feature = "gpu")]
        if let Some((gpu, on_gpu)) = self.gpu.as_ref().zip(batch.on_gpu.as_mut()) {
            let fits = gpu.add(on_gpu, (part, &loaded.packets), first, gases)?;
            batch.is_beyond |= !part.is_shaped() && fits.contains(&gpu::Fit::Beyond);
            for_cpu = fits.into_iter().map(|fit| fit != gpu::Fit::Within).collect();
        }
        let setting = Setting::new(&self.options, self.need, part, batch.channels);
        let spectra = gases.iter().zip(reaching).zip(batch.on_cpu(spectra, &for_cpu)?);
        let spectra = spectra.filter_map(|((gas, lines), own)| Some((gas, lines, own?)));
        cpu::add(part, spectra, &setting, &self.workspace);
        Ok(())
    }

    /// The channels of each spectrum, one after another.
    pub(crate) async fn finish(&self, batch: Batch) -> Result<Finished> {
        let Batch { grids, channels, is_signed, on_cpu, .. } = batch;
        #[cfg_attr(not(feature = "gpu"), expect(unused_mut))]
        let (mut from_gpu, mut is_shared) = (Vec::<Vec<f64>>::new(), false);
        #[cfg(feature = "gpu")]
        if let Some(gpu) = &self.gpu {
            is_shared = channels == 1 && on_cpu.iter().any(Option::is_some);
            if let Some(on_gpu) = batch.on_gpu {
                from_gpu = gpu.finish(on_gpu).await?;
            }
        }
        let mut from_gpu = from_gpu.into_iter();
        let spectra =
            on_cpu.into_iter().zip(grids).map(|(on_cpu, grid)| (on_cpu, from_gpu.next(), grid));
        let spectra = crate::tasks::share(spectra, |(on_cpu, from_gpu, grid)| {
            let mut values = match (on_cpu.map(cpu::Spectrum::finish), from_gpu) {
                (Some(mut values), Some(more)) => {
                    values.iter_mut().zip(more).for_each(|(value, more)| *value += more);
                    values
                }
                (Some(values), None) | (None, Some(values)) => values,
                (None, None) => zeros(channels * grid.len())?,
            };
            if !is_signed {
                // Far below the peak, an interpolant may dip under zero.
                values[..grid.len()]
                    .iter_mut()
                    .for_each(|value| *value = if *value < 0.0 { 0.0 } else { *value });
            }
            Ok(values)
        });
        Ok(Finished { spectra: spectra.into_iter().collect::<Result<_>>()?, is_signed, is_shared })
    }

    /// Records the commands that leave the one spectrum of `parts`, times `factor`, in `out`.
    #[cfg(all(feature = "gpu", feature = "linelist"))]
    pub(crate) fn record(
        &self,
        (parts, gas): (&[Loaded], &Gas),
        factor: f64,
        encoder: &mut wgpu::CommandEncoder,
        out: wgpu::BufferSlice<'_>,
    ) -> Result<()> {
        let Some(gpu) = &self.gpu else {
            let reason = "a model on the CPU cannot record commands: make it with `Device::Gpu`";
            return Err(Error::InvalidOption { reason: reason.into() });
        };
        parts.iter().try_for_each(|loaded| loaded.part.ranges.check(&gas.scaling))?;
        let parts = parts.iter().map(|loaded| (&loaded.part, &loaded.packets[..]));
        gpu.record((&Vec::from_iter(parts), gas), factor, encoder, out)
    }
}

/// Spectra in the making.
pub(crate) struct Batch {
    grids: Vec<Grid>,
    channels: usize,
    is_signed: bool,
    /// Whether the CPU has taken Voigt lines whose lengths are beyond a GPU's range.
    #[cfg_attr(not(any(feature = "gpu", feature = "linelist")), expect(dead_code))]
    is_beyond: bool,
    /// Each is made when the CPU first has lines for it.
    on_cpu: Vec<Option<cpu::Spectrum>>,
    #[cfg(feature = "gpu")]
    on_gpu: Option<gpu::Batch>,
}

impl Batch {
    /// For a caller that could not tell its user so.
    #[cfg(feature = "linelist")]
    pub(crate) fn refuse_a_substitute(&self) -> Result<()> {
        if self.is_beyond { Err(beyond_range()) } else { Ok(()) }
    }

    /// Those of `spectra` that are `wanted`.
    fn on_cpu(
        &mut self,
        spectra: Range<usize>,
        wanted: &[bool],
    ) -> Result<Vec<Option<&mut cpu::Spectrum>>> {
        let mut chosen = Vec::new();
        for ((own, grid), &is_wanted) in
            self.on_cpu[spectra.clone()].iter_mut().zip(&self.grids[spectra]).zip(wanted)
        {
            if is_wanted && own.is_none() {
                *own = Some(
                    cpu::Spectrum::new(grid, self.channels).ok_or_else(|| no_memory(grid.len()))?,
                );
            }
            chosen.push(own.as_mut().filter(|_| is_wanted));
        }
        Ok(chosen)
    }
}

#[cfg_attr(not(feature = "linelist"), expect(dead_code))]
pub(crate) struct Finished {
    pub spectra: Vec<Vec<f64>>,
    /// Whether any line had a shape or a negative strength.
    pub is_signed: bool,
    /// Whether the CPU took lines that were beyond the range of a GPU's numbers.
    pub is_shared: bool,
}

/// So many zeros, or an error where a plain allocation would end the process.
pub(crate) fn zeros(count: usize) -> Result<Vec<f64>> {
    bytemuck::try_zeroed_vec(count).map_err(|()| no_memory(count))
}

#[cfg(feature = "linelist")]
pub(super) fn beyond_range() -> Error {
    let valid = "within a factor 1e13 of the grid's step on a GPU, as must its distance (the CPU has no such limit)";
    Error::out_of_domain("a line's width", "not", valid)
}

fn no_memory(points: usize) -> Error {
    let reason =
        format!("{points} values do not fit in memory: ask for fewer points or conditions");
    Error::InvalidOption { reason }
}
