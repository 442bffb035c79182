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

mod direct;
mod grid;
mod line;
mod options;

pub use grid::Grid;
pub use line::Line;
pub use options::{Device, Method, Options, Precision, Wing};

use crate::Result;

/// Bounds on positions and widths, which keep their squares and ratios inside f64's range.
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
#[derive(Debug)]
pub struct Sum {
    grid: Grid,
    options: Options,
    lines_added: u64,
    values: Vec<f64>,
}

impl Sum {
    /// An empty sum.
    ///
    /// # Errors
    ///
    /// If the options contradict each other, or the device lacks the precision.
    pub fn new(grid: &Grid, options: &Options, device: &Device) -> Result<Self> {
        options.check()?;
        let Device::Cpu = device;
        let values = vec![0.0; grid.len()];
        Ok(Self { grid: grid.clone(), options: *options, lines_added: 0, values })
    }

    /// Adds `lines`, in any order.
    ///
    /// # Errors
    ///
    /// [`InvalidLine`](crate::Error::InvalidLine) for a number that is not finite, a negative
    /// strength or width, or no width at all; none of `lines` is then added. Any error of the GPU.
    pub fn add(&mut self, lines: &[Line]) -> Result<()> {
        lines.iter().zip(self.lines_added..).try_for_each(|(line, index)| line.check(index))?;
        self.lines_added += lines.len() as u64;
        direct::add(lines, self.grid.points(), &self.options, &mut self.values);
        Ok(())
    }

    /// The sum at each point of the grid.
    ///
    /// # Errors
    ///
    /// Any error of the GPU.
    pub fn finish(self) -> Result<Vec<f64>> {
        Ok(self.values)
    }
}
