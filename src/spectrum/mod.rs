//! Sums of Voigt lines on a grid.
//!
//! ```
//! use voigt_gpu::spectrum::{self, Device, Grid, Line, Options};
//!
//! let lines = [Line::new(2100.0, 1.0, 0.002, 0.05), Line::new(2104.0, 0.5, 0.002, 0.05)];
//! let grid = Grid::uniform(2090.0, 2110.0, 0.01)?;
//! let values = spectrum::sum(&lines, &grid, &Options::default(), &Device::Cpu)?;
//! assert_eq!(values.len(), 2001);
//! # Ok::<(), voigt_gpu::Error>(())
//! ```

mod blocks;
mod cells;
mod cpu;
mod direct;
mod engine;
mod fast;
mod field;
#[cfg(feature = "gpu")]
mod gpu;
mod grid;
mod line;
mod moments;
mod options;
mod plan;
mod profile;
#[cfg(test)]
mod tests;
mod tuning;
mod work;

use std::fmt;

use rayon::prelude::*;

#[cfg(feature = "gpu")]
pub(crate) use gpu::kernels;
pub use grid::Grid;
pub use line::Line;
pub use options::{Device, Method, Options, Precision, Wing};

use crate::{Error, Result};
use engine::{Accumulate, Engine};

/// Bounds on positions, widths and strengths, which keep their squares and ratios inside f64's range.
const LARGEST: f64 = 1e100;
const SMALLEST: f64 = 1e-100;

/// The sum of `lines` at each point of `grid`.
///
/// # Errors
///
/// Those of [`Sum::new`], [`Sum::add`] and [`Sum::finish`].
pub fn sum(lines: &[Line], grid: &Grid, options: &Options, device: &Device) -> Result<Vec<f64>> {
    let mut sum = Sum::new(grid, options, device)?;
    sum.add(lines)?;
    sum.finish()
}

/// A spectrum to which lines are added as they come, in memory that does not grow with them.
///
/// The same lines in the same order give the same bits on the same device, however they are divided
/// among calls to [`add`](Self::add) and however many threads there are.
pub struct Sum {
    /// `None` once a batch has failed.
    engine: Option<Box<dyn Accumulate>>,
    batch_len: usize,
    /// The start of the next batch.
    pending: Vec<Line>,
    lines_added: u64,
}

impl Sum {
    /// An empty sum.
    ///
    /// # Errors
    ///
    /// If the options contradict each other, or the device lacks the precision.
    pub fn new(grid: &Grid, options: &Options, device: &Device) -> Result<Self> {
        options.check()?;
        let engine: Box<dyn Accumulate> = match options.precision {
            Precision::F32 => Box::new(Engine::<f32>::new(grid, options, device)?),
            Precision::F64 => Box::new(Engine::<f64>::new(grid, options, device)?),
        };
        let batch_len = match options.method {
            Method::Fast => fast::BATCH_LEN,
            Method::Direct => direct::batch_len(grid.len()),
        };
        Ok(Self { engine: Some(engine), batch_len, pending: Vec::new(), lines_added: 0 })
    }

    /// Adds `lines`, in any order.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidLine`] for a number that is not finite, a negative strength or width, or no
    /// width at all; none of `lines` is then added, and the sum can go on. After an error of the
    /// GPU it cannot.
    pub fn add(&mut self, mut lines: &[Line]) -> Result<()> {
        self.check(lines)?;
        let mut engine = self.engine.take().ok_or(Error::SumAbandoned)?;
        self.lines_added += lines.len() as u64;
        while !lines.is_empty() {
            let room = self.batch_len - self.pending.len();
            let next;
            (next, lines) = lines.split_at(room.min(lines.len()));
            if next.len() == self.batch_len {
                engine.add(next)?;
                continue;
            }
            self.pending.extend_from_slice(next);
            if self.pending.len() == self.batch_len {
                engine.add(&self.pending)?;
                self.pending.clear();
            }
        }
        self.engine = Some(engine);
        Ok(())
    }

    /// The sum at each point of the grid.
    ///
    /// # Errors
    ///
    /// Any error of the GPU, or [`Error::SumAbandoned`] if [`add`](Self::add) has reported one.
    pub fn finish(self) -> Result<Vec<f64>> {
        let mut engine = self.engine.ok_or(Error::SumAbandoned)?;
        engine.add(&self.pending)?;
        engine.finish()
    }

    fn check(&self, lines: &[Line]) -> Result<()> {
        const LINES_A_THREAD: usize = 1 << 15;
        let error = |(i, line): (usize, &Line)| {
            let reason = line.fault()?;
            Some(Error::InvalidLine { index: self.lines_added + i as u64, line: *line, reason })
        };
        let chunks = lines.par_chunks(LINES_A_THREAD).enumerate();
        let first =
            chunks.find_map_first(|(k, chunk)| (k * LINES_A_THREAD..).zip(chunk).find_map(error));
        first.map_or(Ok(()), Err)
    }
}

impl fmt::Debug for Sum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sum").field("lines_added", &self.lines_added).finish_non_exhaustive()
    }
}
