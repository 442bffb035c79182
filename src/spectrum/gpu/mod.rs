//! The engine in shaders. The host sends a list's entries once, and then only small tables.
//!
//! The spectra of a batch share each dispatch: one scales the lines, one makes the leaves, one for
//! each tier joins them, and a few walk the tree from every point.

mod commands;
mod kernels;
mod launch;
mod layout;
mod packet;
mod records;
mod shaped;
mod tiles;

use std::ops::Range;
use std::sync::Mutex;

use wgpu::{Buffer, BufferUsages};

use commands::{Cache, Commands, Launch};
pub(crate) use kernels::kernels;
use kernels::{Binding, WORKGROUP};
use launch::Task;
pub(super) use layout::Fit;
use layout::{FEWEST_LEAF_BITS, Outlook, SHAPED_LEAF_BITS};
use packet::Format;
pub(super) use packet::Packet;
use records::{BatchRecord, SPECTRA, Sizes, exponent_of, power_of_two};
use tiles::Tiles;

use super::part::{Part, even_ranges};
use super::scaling::Gas;
use super::setting::Setting;
use super::{Grid, Options, Precision, engine};
use crate::gpu::shader::Float;
use crate::tasks::lock;
use crate::{Gpu, Result};

/// The most bytes in any one buffer, beside the device's own limits.
const MOST_BYTES: u64 = 1 << 27;

pub(super) struct Engine {
    gpu: Gpu,
    options: Options,
    format: Format,
    bytes: usize,
    invocations: usize,
    tiles: Tiles,
    cache: Mutex<Cache>,
    /// The room for lines and clusters that the last batch left.
    idle: Mutex<Option<[Buffer; 2]>>,
}

/// Spectra in the making.
pub(super) struct Batch {
    runs: Vec<Run>,
    commands: Commands,
    workspace: [Buffer; 2],
    accepted: Fit,
}

/// Consecutive spectra on one grid, which share a buffer of sums for each tile.
struct Run {
    spectra: Range<usize>,
    tiles: Tiles,
    quads: Vec<Buffer>,
}

impl Engine {
    pub(super) fn new(gpu: &Gpu, grid: &Grid, options: &Options) -> Result<Self> {
        let (gpu, float) = (
            gpu.apart(),
            if options.precision == Precision::F32 { Float::F32 } else { Float::F64 },
        );
        gpu.require(float)?;
        let limits = gpu.device().limits();
        let bytes =
            limits.max_storage_buffer_binding_size.min(limits.max_buffer_size).min(MOST_BYTES)
                as usize;
        let invocations = limits.max_compute_workgroups_per_dimension as usize * WORKGROUP;
        let format =
            Format { float, unit: power_of_two(exponent_of(tiles::typical_step(grid.points()))) };
        let tiles = gpu.guarded(|| {
            Ok(Tiles::new(&gpu, grid, format, most_quads(bytes, invocations, float)))
        })?;
        Ok(Self {
            gpu,
            options: *options,
            format,
            bytes,
            invocations,
            tiles,
            cache: Mutex::default(),
            idle: Mutex::default(),
        })
    }

    fn setting(&self, part: &Part) -> Setting {
        Setting::tuned(&self.options, kernels::tuning(self.format.float, part.is_shaped()))
    }

    fn sizes(&self, part: &Part) -> Sizes {
        Sizes::of(self.format.float, self.setting(part).tuning.moments, part.is_shaped())
    }

    pub(super) fn packets(&self, part: &Part) -> Vec<Packet> {
        /// Fewer lines are quicker together, whatever their widths.
        const FEWEST_FOR_FAMILIES: usize = 1 << 15;
        let (sizes, leaf_bits) =
            (self.sizes(part), if part.is_shaped() { SHAPED_LEAF_BITS } else { FEWEST_LEAF_BITS });
        let a_line = sizes.entry.max(sizes.line).max((3 * sizes.cluster / 2) >> leaf_bits);
        let most = if part.is_shaped() { 1 << 14 } else { self.invocations }
            .min(self.bytes / a_line)
            .max(1);
        let all = [Vec::from_iter(0..part.len() as u32)];
        let families = if part.families.is_empty() || part.len() < FEWEST_FOR_FAMILIES {
            &all[..]
        } else {
            &part.families
        };
        let runs = families
            .iter()
            .flat_map(|family| even_ranges(family.len(), most).map(|run| &family[run]));
        crate::tasks::share(runs, |indices| Packet::new(part, indices))
    }

    /// The entries, and their windows on `grid`.
    fn upload(&self, part: &Part, packet: &Packet, grid: &Grid) -> [Buffer; 2] {
        let upload = |bytes: &[u8]| self.gpu.upload("lines", bytes, BufferUsages::STORAGE);
        let windows = || {
            upload(bytemuck::cast_slice(&packet.windows(part, self.options.wing, grid.points())))
        };
        match &packet.kept {
            Some(kept) if grid.is(&self.tiles.grid) => kept.clone(),
            Some([entries, _]) => [entries.clone(), windows()],
            None => [upload(&packet.entries(part, self.format)), windows()],
        }
    }

    /// Leaves `packet` on the device, if that leaves room for its spectra. Otherwise it is sent for
    /// each batch.
    #[cfg(feature = "linelist")]
    pub(super) fn keep(&self, part: &Part, packet: &mut Packet) -> Result<()> {
        const RESERVE: usize = 4;
        let kept = self.gpu.guarded(|| {
            let buffers = self.upload(part, packet, &self.tiles.grid);
            let reserve = [(); RESERVE]
                .map(|()| self.gpu.buffer("reserve", buffers[0].size(), BufferUsages::STORAGE));
            // A submission lets wgpu free its own copy of the bytes.
            self.gpu.wait(&self.gpu.submit(self.gpu.encoder())?)?;
            reserve.iter().for_each(Buffer::destroy);
            Ok(buffers)
        });
        packet.kept = match kept {
            Err(crate::Error::OutOfMemory { .. }) => None,
            kept => Some(kept?),
        };
        Ok(())
    }

    pub(super) fn begin(&self, grids: &[Grid]) -> Result<Batch> {
        self.gpu.guarded(|| Ok(self.batch(grids, true)))
    }

    fn batch(&self, grids: &[Grid], may_submit: bool) -> Batch {
        let (Self { gpu, format, .. }, mut runs, mut first) = (self, Vec::new(), 0);
        let quad = Sizes::of(format.float, 0, false).quad;
        for alike in grids.chunk_by(Grid::is) {
            let tiles = match alike[0].is(&self.tiles.grid) {
                true => self.tiles.clone(),
                false => Tiles::new(
                    gpu,
                    &alike[0],
                    *format,
                    most_quads(self.bytes, self.invocations, format.float),
                ),
            };
            let most =
                tiles.tiles.first().map_or(SPECTRA, |tile| self.bytes / (quad * tile.slots()));
            for spectra in even_ranges(alike.len(), most.clamp(1, SPECTRA)) {
                let sums = |tile: &tiles::Tile| {
                    gpu.buffer(
                        "sums",
                        (spectra.len() * tile.slots() * quad) as u64,
                        BufferUsages::STORAGE,
                    )
                };
                let quads = tiles.tiles.iter().map(sums).collect();
                runs.push(Run {
                    spectra: first + spectra.start..first + spectra.end,
                    tiles: tiles.clone(),
                    quads,
                });
            }
            first += alike.len();
        }
        // What is recorded has no CPU to turn to.
        let accepted = if may_submit { Fit::Within } else { Fit::Faint };
        let none = || [(); 2].map(|()| gpu.buffer("workspace", 0, BufferUsages::STORAGE));
        let workspace = lock(&self.idle).take().unwrap_or_else(none);
        Batch { runs, commands: Commands::new(gpu, format.float, may_submit), workspace, accepted }
    }

    /// Adds `part` to the spectra from `first` on. Says for each how its lines fit the range of the
    /// shaders' numbers. Those that fit worse than the batch accepts are left out.
    pub(super) fn add(
        &self,
        batch: &mut Batch,
        (part, packets): (&Part, &[Packet]),
        first: usize,
        gases: &[Gas],
    ) -> Result<Vec<Fit>> {
        let (setting, mut fits) = (self.setting(part), vec![Fit::Within; gases.len()]);
        let Batch { runs, commands, workspace, accepted } = batch;
        // A row's index must be exact in f32.
        let row_size = 12 * records::real_size(self.format.float);
        let most_rows = (self.bytes / row_size).min(1 << f32::MANTISSA_DIGITS);
        for run in runs.iter().filter(|run| !run.tiles.grid.is_empty()) {
            let own = run.spectra.start.max(first) - first
                ..run.spectra.end.saturating_sub(first).min(gases.len());
            let Some(gases) = gases.get(own.clone()).filter(|gases| !gases.is_empty()) else {
                continue;
            };
            let outlooks = |packet| {
                Vec::from_iter(gases.iter().map(|gas| Outlook::new(packet, &gas.scaling, &setting)))
            };
            let outlooks: Vec<_> = packets.iter().map(outlooks).collect();
            for (index, fit) in fits[own.clone()].iter_mut().enumerate() {
                let each = packets.iter().zip(&outlooks).map(|(packet, own)| {
                    own[index].fit((part, packet), run.tiles.grid.points(), self.format, &setting)
                });
                let has_room = gases[index].scaling.rows.len() <= most_rows;
                *fit = each.max().filter(|_| has_room).unwrap_or(Fit::Beyond);
            }
            let left_out = Vec::from_iter(fits[own.clone()].iter().map(|fit| fit > accepted));
            for (packet, outlooks) in packets.iter().zip(&outlooks) {
                let sizes = self.sizes(part);
                let a_spectrum = (packet.len() * sizes.line)
                    .max(((packet.len() >> FEWEST_LEAF_BITS) + 8) * 3 * sizes.cluster / 2);
                let most =
                    (self.bytes / a_spectrum).min(most_rows / gases[0].scaling.rows.len().max(1));
                let most = if part.is_shaped() { 1 } else { most.max(1) };
                let mut start = 0;
                for alike in left_out.chunk_by(|a, b| a == b) {
                    for some in even_ranges(if alike[0] { 0 } else { alike.len() }, most) {
                        let some = start + some.start..start + some.end;
                        let first = first + own.start + some.start - run.spectra.start;
                        let task = Task {
                            part,
                            packet,
                            run,
                            first,
                            gases: &gases[some.clone()],
                            outlooks: &outlooks[some],
                        };
                        self.gpu.guarded(|| self.launch(&task, &setting, commands, workspace))?;
                    }
                    start += alike.len();
                }
            }
        }
        Ok(fits)
    }

    /// Adds the commands that leave each run's results in a buffer for each tile. With a `factor`
    /// they are plain numbers, times that.
    fn results(&self, batch: &mut Batch, factor: Option<f64>) -> Result<Vec<Buffer>> {
        let (Format { float, unit }, exponent, mut all) =
            (self.format, factor.map_or(0, exponent_of), Vec::new());
        for Run { spectra, tiles, quads } in &batch.runs {
            let record = BatchRecord {
                result_factor: factor.map_or(0.0, |factor| factor * power_of_two(-exponent)),
                result_exponent: exponent - exponent_of(unit),
                spectrum_count: spectra.len() as u32,
                ..BatchRecord::default()
            };
            let uniform = &self.gpu.upload(
                "batch",
                &records::batch_bytes(&record, &[], &[], float),
                BufferUsages::UNIFORM,
            );
            for (tile, quads) in tiles.tiles.iter().zip(quads) {
                let (size, usage) = (
                    tile.results_size(spectra.len(), float),
                    BufferUsages::STORAGE | BufferUsages::COPY_SRC,
                );
                let results = self.gpu.buffer("results", size as u64, usage);
                let buffer = &|binding| match binding {
                    Binding::Points => &tile.points,
                    Binding::Quads => quads,
                    _ => &results,
                };
                let launch = Launch {
                    stage: &kernels::RESULTS,
                    batch: uniform,
                    buffer,
                    spectra: spectra.len(),
                };
                batch.commands.add(&self.cache, launch, [(tile.steps()[0], tile.quads(), 16)])?;
                all.push(results);
            }
        }
        Ok(all)
    }

    pub(super) async fn finish(&self, mut batch: Batch) -> Result<Vec<Vec<f64>>> {
        let downloads = self.gpu.guarded(|| {
            let results = self.results(&mut batch, None)?;
            batch.commands.submit()?;
            results.iter().map(|results| self.gpu.download(results)).collect::<Result<Vec<_>>>()
        })?;
        *lock(&self.idle) = Some(batch.workspace);
        let (mut spectra, mut downloads) = (Vec::new(), downloads.into_iter());
        for Run { spectra: own, tiles, .. } in batch.runs {
            for _ in own.clone() {
                spectra.push(engine::zeros(tiles.grid.len())?);
            }
            for (tile, download) in tiles.tiles.iter().zip(&mut downloads) {
                let mut outcome = Ok(());
                self.gpu
                    .inspect(download, |bytes| {
                        outcome = tile.unpack(bytes, self.format, &mut spectra[own.clone()])
                    })
                    .await?;
                outcome?;
            }
        }
        Ok(spectra)
    }

    /// Records the commands that leave the spectrum of `parts`, times `factor`, in `out`.
    #[cfg(feature = "linelist")]
    pub(super) fn record(
        &self,
        (parts, gas): (&[(&Part, &[Packet])], &Gas),
        factor: f64,
        encoder: &mut wgpu::CommandEncoder,
        out: wgpu::BufferSlice<'_>,
    ) -> Result<()> {
        use crate::Error;
        let real = records::real_size(self.format.float);
        let (refuse, size) = (
            |reason: String| Err(Error::InvalidBuffer { name: "out", reason }),
            real * self.tiles.grid.len(),
        );
        if !out.buffer().usage().contains(BufferUsages::COPY_DST) {
            return refuse("it lacks the usage COPY_DST".into());
        } else if out.size() != size as u64 {
            return refuse(format!("it has {} bytes, but the spectrum has {size}", out.size()));
        } else if !out.offset().is_multiple_of(wgpu::COPY_BUFFER_ALIGNMENT) {
            return refuse(format!("its offset, {}, is not a multiple of 4", out.offset()));
        } else if !(factor.is_normal() && factor > 0.0) {
            return Err(Error::out_of_domain("the factor", factor, "positive and finite"));
        }
        let mut batch =
            self.gpu.guarded(|| Ok(self.batch(std::slice::from_ref(&self.tiles.grid), false)))?;
        for &part in parts {
            if self.add(&mut batch, part, 0, std::slice::from_ref(gas))?[0] == Fit::Beyond {
                return Err(engine::beyond_range());
            }
        }
        self.gpu.guarded(|| {
            let results = self.results(&mut batch, Some(factor))?;
            batch.commands.record(encoder);
            for (tile, results) in self.tiles.tiles.iter().zip(&results) {
                let (start, len) =
                    ((tile.indices.start * real) as u64, (tile.indices.len() * real) as u64);
                encoder.copy_buffer_to_buffer(results, 0, out.buffer(), out.offset() + start, len);
            }
            *lock(&self.idle) = Some(batch.workspace);
            Ok(())
        })
    }
}

/// The most invocations in a tile.
fn most_quads(bytes: usize, invocations: usize, float: Float) -> usize {
    // Its blocks add less than half as many.
    (bytes / Sizes::of(float, 0, false).quad * 2 / 3).min(invocations).clamp(1, 1 << 19)
}
