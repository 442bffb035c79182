//! A list that is prepared once, and evaluated under many conditions.

use crate::linelist::{Conditions, LineList, Result};
use crate::spectrum::{self, Device, Grid, Options};

/// A line list, a grid, options and a device, ready for any temperature and pressure.
#[derive(Debug)]
pub struct Model {
    list: LineList,
    grid: Grid,
    options: Options,
    device: Device,
}

impl Model {
    /// Prepares `list` for `grid`.
    ///
    /// # Errors
    ///
    /// If the options contradict each other, or the device fails.
    pub fn new(list: &LineList, grid: &Grid, options: &Options, device: &Device) -> Result<Self> {
        options.check()?;
        Ok(Self {
            list: list.clone(),
            grid: grid.clone(),
            options: *options,
            device: device.clone(),
        })
    }

    /// The points.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The cross-section at each point, in cm²/molecule.
    ///
    /// # Errors
    ///
    /// If a condition is out of range, or the device fails.
    pub fn evaluate(&self, conditions: &Conditions) -> Result<Vec<f64>> {
        Ok(spectrum::sum(&self.list.lines(conditions)?, &self.grid, &self.options, &self.device)?)
    }
}
