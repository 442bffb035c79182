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

// `scaling` says how a line depends on the conditions, and `part` sorts the lines. The `engine` adds
// parts to a batch of spectra, on the `cpu` or on a `gpu`, to the accuracy that `tuning` sets.
mod cpu;
mod engine;
mod extremes;
#[cfg(feature = "gpu")]
mod gpu;
mod grid;
mod line;
mod options;
#[cfg(feature = "linelist")]
mod overview;
mod part;
mod scaling;
mod setting;
mod shape;
mod sum;
mod tuning;

#[cfg(feature = "gpu")]
pub(crate) use gpu::kernels;
pub use grid::Grid;
pub use line::Line;
pub use options::{Device, Method, Options, Precision, Wing};
pub use shape::Shape;
pub use sum::{Sum, sum, sum_async};
#[cfg(feature = "linelist")]
pub(crate) use {
    cpu::scale,
    engine::{Batch, Loaded, zeros},
    shape::{ShapedLine, check_shaped},
};
#[cfg(any(feature = "gpu", feature = "linelist"))]
pub(crate) use {
    engine::Engine,
    part::{Entries, Part},
    scaling::{Entry, Gas, Row, Scaling},
    setting::Need,
};

/// Bounds on positions, widths and strengths, which keep their squares and ratios inside f64's range.
const LARGEST: f64 = 1e100;
const SMALLEST: f64 = 1e-100;
