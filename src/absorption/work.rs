//! Spectra of the quantity asked for, on any grids: the lines go through the engine in batches.

use std::ops::Range;

use super::source::Account;
use super::supply::Near;
use super::transfer::Beam;
use super::{Layers, Quantity, Request};
use crate::linelist::{Conditions, Error, Parameter, Prepared, Result};
use crate::spectrum::{Batch, Grid};
use crate::tasks::share;

/// The most spectra that share a pass over the lines of one temperature, or a GPU's dispatches.
const MOST_TOGETHER: usize = 32;
/// The values in a batch, if the lines are at hand for another: 128 MB, and as much to sum them.
const VALUES_A_BATCH: usize = 1 << 24;

/// Some of a request's spectra in the making.
pub(super) struct Work<'w> {
    pub near: &'w Near<'w, 'w>,
    pub request: &'w Request,
    /// Those of each spectrum or, if the request has layers, those of all its layers.
    pub conditions: &'w [Conditions],
    /// A spectrum's derivatives by these follow it, as further channels.
    pub parameters: &'w [Parameter],
    /// Takes the fraction of the work that is done, and may cancel.
    pub observer: &'w mut dyn FnMut(f64) -> Result<()>,
    /// The fractions between which the present step lies.
    pub step: [f64; 2],
    pub findings: &'w mut Findings,
}

/// Spectra by their indices, each with its grid, and the derivatives that are wanted of them.
type Wanted<'a> = (&'a [(usize, Grid)], &'a [Parameter]);

/// Sees the lines on their way to the engine.
pub(super) type Look<'a> = &'a mut dyn FnMut(&Prepared) -> Result<()>;

/// What the user may have to be told about the sums so far.
#[derive(Default)]
pub(super) struct Findings {
    pub account: Option<Account>,
    /// The points at which a sum was negative.
    pub negatives: u64,
    /// Whether the CPU took lines that were beyond the range of a GPU's numbers.
    pub is_shared: bool,
}

/// The indices of `conditions`, in groups of one temperature.
pub(super) fn by_temperature(conditions: &[Conditions]) -> Vec<Vec<usize>> {
    let mut order = Vec::from_iter(0..conditions.len());
    order.sort_by(|&a, &b| conditions[a].temperature.total_cmp(&conditions[b].temperature));
    let groups = order.chunk_by(|&a, &b| conditions[a].temperature == conditions[b].temperature);
    groups.flat_map(|group| group.chunks(MOST_TOGETHER)).map(Vec::from).collect()
}

/// Joins consecutive groups of these sizes while `has_room` for their sum, and gives their members.
fn joined(
    sizes: impl Iterator<Item = usize>,
    has_room: impl Fn(usize, usize) -> bool,
) -> Vec<(Range<usize>, Range<usize>)> {
    let mut all: Vec<(Range<usize>, Range<usize>)> = Vec::new();
    for (group, size) in sizes.enumerate() {
        let end = all.last().map_or(0, |last| last.1.end);
        match all.last_mut() {
            Some((groups, members)) if has_room(groups.len() + 1, members.len() + size) => {
                (groups.end, members.end) = (group + 1, end + size)
            }
            _ => all.push((group..group + 1, end..end + size)),
        }
    }
    all
}

impl<'w> Work<'w> {
    /// A value that errors may be measured against, however small the values at hand.
    pub(super) fn scale(&self) -> f64 {
        if self.request.quantity == Quantity::Transmittance { 1.0 } else { 0.0 }
    }

    pub(super) fn channels(&self) -> usize {
        1 + self.parameters.len() * self.gases(0).len()
    }

    /// The conditions that the spectrum at `index` depends on.
    pub(super) fn gases(&self, index: usize) -> &'w [Conditions] {
        if self.request.layers.is_some() {
            self.conditions
        } else {
            &self.conditions[index..=index]
        }
    }

    /// The indices of the spectra, in groups that share their passes over the lines.
    pub(super) fn groups(&self) -> Vec<Vec<usize>> {
        if self.request.layers.is_some() { vec![vec![0]] } else { by_temperature(self.conditions) }
    }

    pub(super) fn report(&mut self, done: f64) -> Result<()> {
        (self.observer)((self.step[0] + (self.step[1] - self.step[0]) * done).min(self.step[1]))
    }

    /// Every spectrum on `grid`, given to `put` with its index. `look` sees the lines of the first pass.
    pub(super) async fn at_points(
        &mut self,
        grid: &Grid,
        look: Look<'_>,
        mut put: impl FnMut(usize, Vec<f64>),
    ) -> Result<()> {
        if let Some(layers) = &self.request.layers {
            self.step = [0.0, 1.0];
            put(0, self.through(layers, (grid, self.parameters), look).await?);
            return Ok(());
        }
        let most = if self.near.kept.is_some() {
            (VALUES_A_BATCH / (self.channels() * grid.len().max(1))).max(1)
        } else {
            usize::MAX
        };
        let groups = by_temperature(self.conditions);
        let groups = Vec::from_iter(groups.iter().flat_map(|group| group.chunks(most)));
        for (own, members) in
            joined(groups.iter().map(|group| group.len()), |_, count| count <= most)
        {
            self.step =
                [members.start, members.end].map(|done| done as f64 / self.conditions.len() as f64);
            let wanted =
                Vec::from_iter(groups[own].concat().into_iter().map(|index| (index, grid.clone())));
            let batch = self.add((&wanted, self.parameters), &mut |prepared| {
                if members.start == 0 { look(prepared) } else { Ok(()) }
            })?;
            let spectra = self.finish(batch, (&wanted, self.parameters)).await?;
            wanted.iter().zip(spectra).for_each(|(own, values)| put(own.0, values));
        }
        Ok(())
    }

    /// The spectra with these indices, each on its grid. Those of one temperature are consecutive.
    pub(super) async fn on(
        &mut self,
        wanted: &[(usize, Grid)],
        with_slopes: bool,
    ) -> Result<Vec<Vec<f64>>> {
        let wanted = (wanted, if with_slopes { self.parameters } else { &[] });
        if let (Some(layers), [(_, grid)]) = (&self.request.layers, wanted.0) {
            return Ok(vec![self.through(layers, (grid, wanted.1), &mut |_| Ok(())).await?]);
        }
        let batch = self.add(wanted, &mut |_| Ok(()))?;
        self.finish(batch, wanted).await
    }

    /// The spectrum of a path. Only a batch of its layers' spectra is held at a time.
    async fn through(
        &mut self,
        layers: &Layers,
        (grid, parameters): (&Grid, &[Parameter]),
        look: Look<'_>,
    ) -> Result<Vec<f64>> {
        let (count, [start, end]) = (layers.conditions.len(), self.step);
        let room = VALUES_A_BATCH / ((1 + parameters.len()) * grid.len().max(1));
        let most = room.clamp(1, MOST_TOGETHER);
        let mut beam = Beam::new(layers, self.request.quantity, grid.points(), parameters);
        for first in (0..count).step_by(most) {
            let own = first..count.min(first + most);
            self.step =
                [own.start, own.end].map(|done| start + (end - start) * done as f64 / count as f64);
            let wanted = Vec::from_iter(own.clone().map(|layer| (layer, grid.clone())));
            let batch = self.add((&wanted, parameters), &mut |prepared| {
                if first == 0 { look(prepared) } else { Ok(()) }
            })?;
            let depths = self.finish(batch, (&wanted, parameters)).await?;
            own.zip(depths).for_each(|(layer, depth)| beam.cross(layer, &depth));
        }
        Ok(beam.arrive())
    }

    fn add(&mut self, (wanted, parameters): Wanted, look: Look<'_>) -> Result<Batch> {
        let (near, all) = (self.near, self.conditions);
        let engine = &near.supply.engine;
        let mut batch =
            engine.begin(wanted.iter().map(|own| own.1.clone()).collect(), 1 + parameters.len())?;
        let conditions = Vec::from_iter(wanted.iter().map(|own| &all[own.0]));
        let ends = wanted.iter().filter_map(|own| own.1.ends());
        let range = ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default();
        // Each turn keeps the device busy, and is short enough to be cancelled soon.
        let groups = conditions
            .chunk_by(|a, b| a.temperature == b.temperature)
            .flat_map(|group| group.chunks(MOST_TOGETHER));
        let turns = joined(groups.map(<[_]>::len), |groups, count| match engine.is_on_gpu() {
            true => count <= MOST_TOGETHER,
            false => groups <= 2 * rayon::current_num_threads(),
        });
        let account = near.each(range, &mut |prepared, [before, after]| {
            let Some(prepared) = prepared else { return self.report(before) };
            self.request.check_lines(prepared.is_molecular())?;
            look(prepared)?;
            for (_, turn) in &turns {
                prepared.add(
                    (engine, &mut batch, turn.start),
                    (&conditions[turn.clone()], parameters),
                    &mut |done| {
                        let done = (turn.start as f64 + done * turn.len() as f64)
                            / conditions.len() as f64;
                        self.report(before + (after - before) * done)
                    },
                )?;
            }
            Ok(())
        })?;
        self.findings.account = Some(account);
        Ok(batch)
    }

    async fn finish(
        &mut self,
        batch: Batch,
        (wanted, parameters): Wanted<'_>,
    ) -> Result<Vec<Vec<f64>>> {
        let mut finished = self.near.supply.engine.finish(batch).await.map_err(Error::from)?;
        let (request, conditions) = (self.request, self.conditions);
        let negatives = share(finished.spectra.iter_mut().zip(wanted), |(values, own)| {
            let negatives = if finished.is_signed {
                values.iter().filter(|&&value| value < 0.0).count()
            } else {
                0
            };
            request.convert((own.0, &conditions[own.0]), parameters, values);
            negatives as u64
        });
        self.findings.negatives += negatives.iter().sum::<u64>();
        self.findings.is_shared |= finished.is_shared;
        self.report(1.0)?;
        Ok(finished.spectra)
    }
}
