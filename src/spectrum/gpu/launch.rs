//! The dispatches that add one packet to some spectra.

use wgpu::{Buffer, BufferUsages};

use super::commands::{Commands, Launch};
use super::kernels::{self, Binding, WORK_A_PASS};
use super::layout::{self, Outlook, SHAPED_LEAF_BITS};
use super::packet::{self, Format, Packet};
use super::records::{self, BatchRecord, StepRecord, split};
use super::{Engine, Run, shaped};
use crate::Result;
use crate::spectrum::cpu::Tree;
use crate::spectrum::part::Part;
use crate::spectrum::scaling::Gas;
use crate::spectrum::setting::Setting;
use crate::spectrum::{Method, Wing};

/// The turns of an invocation's loop that are usual on its first pass.
const USUAL_WORK: usize = 200;

/// One packet under the gases of some of a run's spectra.
pub(super) struct Task<'a> {
    pub part: &'a Part,
    pub packet: &'a Packet,
    pub run: &'a Run,
    pub first: usize,
    pub gases: &'a [Gas],
    pub outlooks: &'a [Outlook],
}

impl Engine {
    pub(super) fn launch(
        &self,
        task: &Task,
        setting: &Setting,
        commands: &mut Commands,
        workspace: &mut [Buffer; 2],
    ) -> Result<()> {
        let (&Task { part, packet, run, gases, outlooks, .. }, Self { gpu, format, options, .. }) =
            (task, self);
        let (points, spectra) = (run.tiles.grid.points(), gases.len());
        let step = (points[points.len() - 1] - points[0]) / points.len() as f64;
        let leaf_bits =
            outlooks.iter().map(|outlook| outlook.leaf_bits(packet, step, setting)).min();
        let leaf_bits = leaf_bits.filter(|_| !part.is_shaped()).unwrap_or(SHAPED_LEAF_BITS);
        let tiers =
            if setting.is_direct() { Vec::new() } else { layout::tiers(packet.len(), leaf_bits) };
        let record = self.batch_record(task, &tiers, leaf_bits);
        let records: Vec<_> = gases
            .iter()
            .zip(outlooks)
            .map(|(gas, own)| packet::gas_record(&gas.scaling, &own.tails, *format))
            .collect();
        let batch = &gpu.upload(
            "batch",
            &records::batch_bytes(&record, &tiers, &records, format.float),
            BufferUsages::UNIFORM,
        );
        let upload = |bytes: &[u8]| gpu.upload("lines", bytes, BufferUsages::STORAGE);

        let mut tree = workspace.clone();
        if part.is_shaped() {
            let (start, len) = (packet.indices[0] as usize, packet.len());
            let made = Tree::of_shaped(part, start..start + len, 1 << leaf_bits, setting);
            tree = [
                upload(&shaped::lines(&made, points, options, *format)),
                upload(&shaped::clusters(&made, points, outlooks[0].tails.reach, *format)),
            ];
        } else {
            let sizes = self.sizes(part);
            let needs =
                [packet.len() * sizes.line, (record.cluster_count as usize).max(1) * sizes.cluster];
            for (buffer, need) in
                workspace.iter_mut().zip(needs.map(|need| (need * spectra) as u64))
            {
                if buffer.size() < need {
                    *buffer = gpu.buffer("workspace", need, BufferUsages::STORAGE);
                }
            }
            tree.clone_from(workspace);
            let rows = upload(
                &Vec::from_iter(gases.iter().map(|gas| packet.rows(&gas.scaling, *format)))
                    .concat(),
            );
            let [entries, windows] = self.upload(part, packet, &run.tiles.grid);
            let buffer = &|binding| match binding {
                Binding::Entries => &entries,
                Binding::Rows => &rows,
                Binding::Windows => &windows,
                Binding::Lines => &tree[0],
                _ => &tree[1],
            };
            let mut add = |stage, steps: &[_]| {
                commands.add(
                    &self.cache,
                    Launch { stage, batch, buffer, spectra },
                    steps.iter().copied(),
                )
            };
            add(&kernels::SCALE, &[(StepRecord::default(), packet.len(), 4)])?;
            let steps: Vec<_> = (0..)
                .zip(&tiers)
                .map(|(tier, own)| {
                    (StepRecord { tier, ..Default::default() }, own[1] as usize, USUAL_WORK)
                })
                .collect();
            if let Some((leaves, above)) = steps.split_first() {
                add(&kernels::LEAVES, &[*leaves])?;
                add(&kernels::JOIN, above)?;
            }
        }

        let passes = outlooks
            .iter()
            .map(|own| own.passes((part, packet), &run.tiles, leaf_bits, setting))
            .max()
            .unwrap_or(1);
        self.walk(task, (batch, &tree), passes, commands)?;
        if packet.kept.is_none() { commands.submit() } else { Ok(()) }
    }

    /// Adds the commands that take the lines and the clusters in `tree` to the sums.
    fn walk(
        &self,
        task: &Task,
        (batch, tree): (&Buffer, &[Buffer; 2]),
        passes: usize,
        commands: &mut Commands,
    ) -> Result<()> {
        let (&Task { part, run, gases, .. }, options) = (task, &self.options);
        let [on_blocks, for_clusters, for_lines] =
            kernels::walks(part.is_shaped(), options.remove_pedestal);
        let is_direct = options.method == Method::Direct;
        // Most passes after the first find nothing left, unless lines must be taken singly.
        let is_slow = is_direct || matches!(options.wing, Wing::HalfWidths(_));
        let work = if is_slow { [WORK_A_PASS; 2] } else { [USUAL_WORK, USUAL_WORK / 16] };
        for (tile, quads) in run.tiles.tiles.iter().zip(&run.quads) {
            let buffer = &|binding| match binding {
                Binding::Lines => &tree[0],
                Binding::Clusters => &tree[1],
                Binding::Points => &tile.points,
                _ => quads,
            };
            let launch = |stage| Launch { stage, batch, buffer, spectra: gases.len() };
            let steps = tile.steps();
            let points =
                if is_direct { StepRecord { quads_a_parent: 0, ..steps[0] } } else { steps[0] };
            let passes = (0..passes).map(|pass| {
                let (is_first, is_last) = ((pass == 0).into(), (pass + 1 == passes).into());
                (StepRecord { is_first, is_last, ..points }, tile.quads(), work[pass.min(1)])
            });
            if !is_direct {
                let blocks = steps[1..]
                    .iter()
                    .rev()
                    .map(|&step| (step, step.quad_count as usize, USUAL_WORK));
                commands.add(&self.cache, launch(on_blocks), blocks)?;
                commands.add(&self.cache, launch(for_clusters), passes.clone())?;
            }
            commands.add(&self.cache, launch(for_lines), passes)?;
        }
        Ok(())
    }

    fn batch_record(&self, task: &Task, tiers: &[[u32; 4]], leaf_bits: u32) -> BatchRecord {
        let (Format { float, unit }, wing) = (self.format, self.options.wing);
        let distance =
            if let Wing::Distance(distance) = wing { distance / unit } else { f64::INFINITY };
        let count = if let Wing::HalfWidths(count) = wing { count } else { 0.0 };
        let [[reach, reach_low], [half_widths, half_widths_low]] =
            [distance, count].map(|size| split(size.min(shaped::FAR), float));
        BatchRecord {
            reach,
            reach_low,
            half_widths,
            half_widths_low,
            has_pedestal: self.options.remove_pedestal.into(),
            has_windows: packet::has_windows(task.part, wing).into(),
            line_count: task.packet.len() as u32,
            row_count: task.gases[0].scaling.rows.len() as u32,
            cluster_count: tiers.iter().map(|tier| tier[1]).sum(),
            tier_count: tiers.len() as u32,
            leaf_bits,
            first_spectrum: task.first as u32,
            ..BatchRecord::default()
        }
    }
}
