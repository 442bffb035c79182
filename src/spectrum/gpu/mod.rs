//! The sum in shaders. The host sends a family's lines once, and then only small tables.
//!
//! Nothing here waits for the device but [`Accumulator::run`] and [`Pending::values`].

mod commands;
mod dispatches;
mod kernels;
mod pending;
mod records;
mod tiles;
mod unroll;
mod upload;

use wgpu::{Buffer, BufferUsages, CommandEncoder};

use commands::{Binder, Command};
pub(crate) use kernels::kernels;
use kernels::{Binding, WORKGROUP};
pub(super) use pending::Pending;
use records::{FamilyRecord, Sizes, exponent_of, power_of_two};
use tiles::Tile;
use upload::Format;
pub(super) use upload::Part;

use super::scaling::Scaling;
use super::sort::{Family, Outline};
use super::zones::{Setting, Zones};
use super::{Grid, Precision};
use crate::gpu::Submission;
use crate::gpu::shader::Float;
use crate::{Gpu, Result};

/// A spectrum in the making on a device. Call it within [`Gpu::guarded`].
pub(super) struct Accumulator {
    pub gpu: Gpu,
    grid: Grid,
    setting: Setting,
    format: Format,
    /// The most lines in a family whose buffers fit the device's limits.
    pub most_lines: usize,
    tiles: Vec<Tile>,
    binder: Binder,
    /// The lines, pieces and clusters of the family in hand.
    workspace: [Buffer; 3],
    running: Option<Submission>,
}

impl Accumulator {
    pub(super) fn new(gpu: &Gpu, grid: &Grid, setting: Setting) -> Result<Self> {
        let float =
            if setting.options.precision == Precision::F32 { Float::F32 } else { Float::F64 };
        gpu.require(float)?;
        let limits = gpu.device().limits();
        let (sizes, invocations) =
            (Sizes::of(float), limits.max_compute_workgroups_per_dimension as usize * WORKGROUP);
        let bytes = limits.max_storage_buffer_binding_size.min(limits.max_buffer_size).min(1 << 30)
            as usize;
        let format = Format { float, unit: power_of_two(exponent_of(typical_step(grid.points()))) };
        // No record is larger than a line's share of the clusters.
        let per_line = sizes.cluster * 3 / 2;
        Ok(Self {
            gpu: gpu.clone(),
            grid: grid.clone(),
            setting,
            format,
            most_lines: (bytes / per_line).min(invocations).max(1),
            tiles: Tile::all(
                gpu,
                float,
                grid.points(),
                format.unit,
                bytes.min(invocations / 4 * sizes.block),
            ),
            binder: Binder::default(),
            workspace: [(); 3]
                .map(|()| gpu.buffer("workspace", sizes.piece as u64, BufferUsages::STORAGE)),
            running: None,
        })
    }

    /// Packs `family`, with its pieces of the given `levels`.
    pub(super) fn pack(&self, family: &Family, levels: &[usize], is_fixed: bool) -> Part {
        Part::new(
            family,
            levels,
            is_fixed,
            (self.format, self.setting.options.wing, self.grid.points()),
        )
    }

    /// Whether the shaders' numbers have the range for a family.
    pub(super) fn holds(&self, outline: &Outline, zones: &Zones) -> bool {
        self.format.holds(outline, zones, &self.setting)
    }

    pub(super) fn rows(&self, scaling: &Scaling) -> Buffer {
        self.gpu.upload("rows", &upload::rows(scaling, self.format), BufferUsages::STORAGE)
    }

    #[cfg(feature = "linelist")]
    pub(super) fn clear(&self, encoder: &mut CommandEncoder) {
        self.tiles.iter().for_each(|tile| encoder.clear_buffer(&tile.blocks, 0, None));
    }

    /// The commands that add `part`.
    pub(super) fn adding(
        &mut self,
        part: &Part,
        zones: &Zones,
        (scaling, rows): (&Scaling, &Buffer),
    ) -> Result<Vec<Command>> {
        let (gpu, float, sizes) = (&self.gpu, self.format.float, Sizes::of(self.format.float));
        let family = part.record(scaling, zones, &self.setting, self.format);
        let lines = if zones.merging.is_none() || zones.is_cut() { part.outline.len } else { 0 };
        let clusters: usize = family.tiers.iter().map(|tier| tier[1] as usize).sum();
        let needs = [
            lines * sizes.line,
            zones.merging.map_or(0, |merging| merging.count) * sizes.piece,
            clusters * sizes.cluster,
        ];
        for (buffer, need) in self.workspace.iter_mut().zip(needs) {
            if buffer.size() < need as u64 {
                *buffer = gpu.buffer("workspace", need as u64, BufferUsages::STORAGE);
            }
        }

        let (mut commands, stored) = (Vec::new(), part.buffers(gpu));
        let mut dispatches = dispatches::for_sources(&family, zones);
        for tile in &self.tiles {
            let visited = tile.visited(self.grid.points(), part.outline.centres, zones);
            dispatches.extend(dispatches::for_blocks(
                (tile, &visited),
                (&part.outline, zones),
                &self.setting,
                float,
            ));
            let buffer = |binding| match binding {
                Binding::Entries => &stored[0],
                Binding::Windows => &stored[1],
                Binding::References => &stored[2],
                Binding::Rows => rows,
                Binding::Lines => &self.workspace[0],
                Binding::Pieces => &self.workspace[1],
                Binding::Clusters => &self.workspace[2],
                _ => of_tile(tile, binding),
            };
            let record = tile.record(&visited, &family).bytes(float);
            commands.extend(self.binder.bind(
                (gpu, float),
                std::mem::take(&mut dispatches),
                &record,
                buffer,
            )?);
        }
        Ok(commands)
    }

    /// The commands that interpolate. With a `factor` the results are plain numbers, times that.
    fn finishing(&mut self, factor: Option<f64>) -> Result<Vec<Command>> {
        let (float, exponent) = (self.format.float, factor.map_or(0, exponent_of));
        let family = FamilyRecord {
            result_factor: factor.map_or(0.0, |factor| factor * power_of_two(-exponent)),
            result_exponent: exponent - exponent_of(self.format.unit),
            ..FamilyRecord::default()
        };
        let mut commands = Vec::new();
        for tile in &self.tiles {
            let all: Vec<_> = tile.levels.iter().map(|&len| 0..len).collect();
            let (dispatches, record) =
                (dispatches::for_results(tile), tile.record(&all, &family).bytes(float));
            commands.extend(self.binder.bind(
                (&self.gpu, float),
                dispatches,
                &record,
                |binding| of_tile(tile, binding),
            )?);
        }
        Ok(commands)
    }

    /// Records `commands`, and then those that leave the spectrum, times `factor`, in `out`.
    #[cfg(feature = "linelist")]
    pub(super) fn record(
        &mut self,
        encoder: &mut CommandEncoder,
        mut commands: Vec<Command>,
        factor: f64,
        out: wgpu::BufferSlice<'_>,
    ) -> Result<()> {
        commands.extend(self.finishing(Some(factor))?);
        self.clear(encoder);
        commands::record(&commands, encoder);
        let real = Sizes::of(self.format.float).real;
        for Tile { results, indices, .. } in &self.tiles {
            let (start, len) = ((indices.start * real) as u64, (indices.len() * real) as u64);
            encoder.copy_buffer_to_buffer(results, 0, out.buffer(), out.offset() + start, len);
        }
        Ok(())
    }

    /// Submits what `encoder` holds and then `commands`, in submissions that stay short of a
    /// watchdog. It waits for all but the last, so that their buffers do not pile up.
    pub(super) fn run(&mut self, encoder: CommandEncoder, mut commands: &[Command]) -> Result<()> {
        let mut first = Some(encoder);
        while first.is_some() || !commands.is_empty() {
            let mut work = 0;
            let len = commands.iter().take_while(|command| {
                let has_room = work < 4 * dispatches::MOST_WORK;
                work += command.work;
                has_room
            });
            let now;
            (now, commands) = commands.split_at(len.count());
            let mut encoder = first.take().unwrap_or_else(|| self.gpu.encoder());
            commands::record(now, &mut encoder);
            if let Some(earlier) = self.running.replace(self.gpu.submit(encoder)?) {
                self.gpu.wait(&earlier)?;
            }
        }
        Ok(())
    }

    /// Runs `commands`, and sends for the spectrum.
    pub(super) fn finish(
        &mut self,
        encoder: CommandEncoder,
        mut commands: Vec<Command>,
    ) -> Result<Pending> {
        commands.extend(self.finishing(None)?);
        self.run(encoder, &commands)?;
        Pending::new(&self.gpu, &self.tiles, self.format)
    }
}

fn of_tile(tile: &Tile, binding: Binding) -> &Buffer {
    match binding {
        Binding::Points => &tile.points,
        Binding::Blocks => &tile.blocks,
        _ => &tile.results,
    }
}

/// The median of some of the steps.
fn typical_step(points: &[f64]) -> f64 {
    let pairs = points.windows(2).step_by(points.len().div_ceil(64).max(1));
    let mut steps: Vec<_> = pairs.map(|pair| pair[1] - pair[0]).collect();
    steps.sort_by(f64::total_cmp);
    steps.get(steps.len() / 2).copied().unwrap_or(1.0)
}
