//! A spectrum to which lines are added as they come.

use std::fmt;

use super::engine::{Batch, Engine};
use super::part::Part;
use super::scaling::Scaling;
use super::setting::Need;
use super::shape::{Shape, check_shaped};
use super::{Device, Grid, Line, Options};
use crate::waiting::block_on;
use crate::{Error, Result};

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
    engine: Box<Engine>,
    /// `None` once a part has failed.
    batch: Option<Box<Batch>>,
    /// The lines that wait for more. Their shapes end with the last that has one.
    pending: (Vec<Line>, Vec<Shape>),
    lines_added: u64,
}

impl Sum {
    /// An empty sum.
    ///
    /// # Errors
    ///
    /// If the options contradict each other, or the device lacks the precision.
    pub fn new(grid: &Grid, options: &Options, device: &Device) -> Result<Self> {
        let engine = Box::new(Engine::new(grid, options, Need::Contract, device)?);
        Ok(Self {
            batch: Some(Box::new(engine.begin(vec![grid.clone()], 1)?)),
            engine,
            pending: Default::default(),
            lines_added: 0,
        })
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
    /// in f64, and 5e-5 in f32. A line's pedestal is the straight line through its values at the
    /// wing's length on either side of its shifted centre.
    ///
    /// # Errors
    ///
    /// Those of [`add`](Self::add), also for a shape that is outside the profile's domain; or
    /// [`Error::LengthMismatch`].
    pub fn add_shaped(&mut self, lines: &[Line], shapes: &[Shape]) -> Result<()> {
        check_shaped(lines, shapes, self.lines_added)?;
        let mut batch = self.batch.take().ok_or(Error::SumAbandoned)?;
        self.lines_added += lines.len() as u64;
        let mut start = 0;
        while start < lines.len() {
            let (held, held_shapes) = &mut self.pending;
            let end = lines.len().min(start + self.engine.lines_at_once() - held.len());
            if !shapes.is_empty() {
                held_shapes.resize(held.len(), Shape::default());
                held_shapes.extend(&shapes[start..end]);
            }
            held.extend(&lines[start..end]);
            if held.len() == self.engine.lines_at_once() {
                self.flush(&mut batch)?;
            }
            start = end;
        }
        self.batch = Some(batch);
        Ok(())
    }

    fn flush(&mut self, batch: &mut Batch) -> Result<()> {
        let ((lines, shapes), gas) = (&mut self.pending, [Scaling::fixed().into()]);
        for part in Part::fixed(lines, shapes, self.engine.options().wing, lines.len()) {
            self.engine.add(batch, &self.engine.pass(part), 0, &gas)?;
        }
        lines.clear();
        shapes.clear();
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
    pub async fn finish_async(mut self) -> Result<Vec<f64>> {
        let mut batch = self.batch.take().ok_or(Error::SumAbandoned)?;
        self.flush(&mut batch)?;
        Ok(self.engine.finish(*batch).await?.spectra.swap_remove(0))
    }
}

impl fmt::Debug for Sum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sum").field("lines_added", &self.lines_added).finish_non_exhaustive()
    }
}
