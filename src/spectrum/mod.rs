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

// A line passes through these stages. `scaling` says how it depends on the conditions, `sort` puts
// it in a family, `zones` bounds that family under the conditions, and `cpu` or `gpu` sums it.
mod blocks;
mod cpu;
#[cfg(feature = "gpu")]
mod gpu;
mod grid;
mod line;
mod options;
#[cfg(feature = "linelist")]
mod prepared;
#[cfg(all(feature = "gpu", feature = "linelist"))]
mod resident;
mod scaling;
mod shaped;
mod sort;
mod sum;
#[cfg(test)]
mod tests;
mod tuning;
mod zones;

#[cfg(feature = "gpu")]
pub(crate) use gpu::kernels;
pub use grid::Grid;
pub use line::Line;
pub use options::{Device, Method, Options, Precision, Wing};
pub use shaped::Shape;
pub use sum::{Sum, sum, sum_async};
#[cfg(feature = "linelist")]
pub(crate) use {
    cpu::scale,
    prepared::{Entries, Prepared},
    scaling::{Entry, Row, Scaling},
    shaped::{ShapedLine, ShapedSum, check_shaped},
    sum::BATCH_LEN,
};

/// Bounds on positions, widths and strengths, which keep their squares and ratios inside f64's range.
const LARGEST: f64 = 1e100;
const SMALLEST: f64 = 1e-100;
