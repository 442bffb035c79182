//! Runs batches of lines on a device.
//!
//! A batch is cut into parcels of a fixed size. Threads plan the parcels and, on the CPU, evaluate
//! them; the results are then added in the parcels' order. So no bit depends on the threads.

use std::borrow::Cow;

use fearless_simd::Level;
use rayon::prelude::*;

use super::cells::{Cells, FarField};
use super::field::{Contributions, Field};
#[cfg(feature = "gpu")]
use super::gpu::GpuQueue;
use super::plan::Plan;
use super::profile::Profile;
use super::{Device, Grid, Line, Method, Options, cpu, direct, fast};
use crate::Result;
use crate::real::Real;

/// The lines in a parcel: its plan stays in a core's cache.
const PARCEL_LEN: usize = 1024;
/// The parcels that each thread takes before their results are added.
const PARCELS_A_THREAD: usize = 16;

/// An [`Engine`] of either precision.
pub(super) trait Accumulate: Send + Sync {
    /// Adds valid lines.
    fn add(&mut self, batch: &[Line]) -> Result<()>;
    fn finish(self: Box<Self>) -> Result<Vec<f64>>;
}

pub(super) struct Engine<T> {
    options: Options,
    cells: Cells,
    field: Field,
    far_field: FarField,
    evaluator: Evaluator<T>,
}

enum Evaluator<T> {
    Cpu(std::marker::PhantomData<T>),
    #[cfg(feature = "gpu")]
    Gpu(Box<GpuQueue<T>>),
}

impl<T: Real> Engine<T> {
    pub(super) fn new(grid: &Grid, options: &Options, device: &Device) -> Result<Self> {
        let evaluator = match device {
            Device::Cpu => Evaluator::Cpu(std::marker::PhantomData),
            #[cfg(feature = "gpu")]
            Device::Gpu(gpu) => Evaluator::Gpu(Box::new(GpuQueue::new(gpu)?)),
        };
        let (cells, field) = (Cells::new(grid), Field::new(grid.len()));
        Ok(Self { options: *options, cells, field, far_field: FarField::default(), evaluator })
    }

    fn run<P: Sync>(
        &mut self,
        parcels: &[P],
        plan: impl Fn(&P, &Cells) -> Plan<T> + Sync,
    ) -> Result<()> {
        let level = Level::new();
        let is_on_cpu = matches!(self.evaluator, Evaluator::Cpu(_));
        for parcels in parcels.chunks(PARCELS_A_THREAD * rayon::current_num_threads()) {
            let prepare = |parcel| {
                let Plan { work, delicate, moments } = plan(parcel, &self.cells);
                let mut contributions = Contributions::new();
                delicate.iter().for_each(|work| cpu::evaluate(level, work, &mut contributions));
                if is_on_cpu {
                    work.iter().for_each(|work| cpu::evaluate(level, work, &mut contributions));
                }
                (contributions, moments, (!is_on_cpu).then_some(work))
            };
            let prepared: Vec<_> = parcels.par_iter().with_max_len(1).map(prepare).collect();
            for (contributions, moments, work) in prepared {
                self.field.add_all(&contributions);
                moments.iter().for_each(|(cell, moments)| self.far_field.add(*cell, moments));
                if self.far_field.is_full() {
                    self.far_field.drain_into::<T>(&mut self.field, &self.cells);
                }
                match (&mut self.evaluator, work) {
                    #[cfg(feature = "gpu")]
                    (Evaluator::Gpu(queue), Some(work)) => queue.push(&work, &mut self.field)?,
                    _ => {}
                }
            }
        }
        Ok(())
    }
}

impl<T: Real> Accumulate for Engine<T> {
    fn add(&mut self, batch: &[Line]) -> Result<()> {
        let options = self.options;
        match options.method {
            Method::Fast => {
                let batch = by_position(batch);
                let parcels: Vec<_> = batch.chunks(PARCEL_LEN).collect();
                self.run(&parcels, |lines, cells| fast::plan(lines, cells, &options))
            }
            Method::Direct => {
                let points = self.cells.points();
                let profile = |line| Profile::new::<T>(line, points, &options);
                let profiles: Vec<_> = batch.iter().filter_map(profile).collect();
                let on_every_tile =
                    |profiles| direct::tiles(points.len()).map(move |t| (profiles, t));
                let parcels: Vec<_> = profiles.chunks(PARCEL_LEN).flat_map(on_every_tile).collect();
                self.run(&parcels, |&(profiles, tile), cells| {
                    direct::plan(profiles, tile, cells.points())
                })
            }
        }
    }

    fn finish(mut self: Box<Self>) -> Result<Vec<f64>> {
        self.far_field.drain_into::<T>(&mut self.field, &self.cells);
        #[cfg(feature = "gpu")]
        if let Evaluator::Gpu(queue) = &mut self.evaluator {
            queue.finish(&mut self.field)?;
        }
        Ok(self.field.into_values(self.cells.points()))
    }
}

fn by_position(lines: &[Line]) -> Cow<'_, [Line]> {
    let mut lines = Cow::Borrowed(lines);
    if !lines.is_sorted_by_key(|line| line.centre) {
        lines.to_mut().par_sort_by(|a, b| a.centre.total_cmp(&b.centre));
    }
    lines
}
