//! One spectrum, to be evaluated wherever it turns out to need points.

use crate::absorption::{Quantity, Request};
use crate::linelist::{Conditions, Result};
use crate::spectrum::{Device, Grid, Line, Shape, ShapedLine, Sum, Wing};
use crate::table::supply::Supply;

/// Lines are widened to this part of their position, below which f64 has too few points for them.
const NARROWEST: f64 = 1e-10;

/// The quantity that `request` asks for, under one set of conditions.
pub(in crate::table) struct Spectrum<'a> {
    pub supply: &'a Supply,
    pub request: &'a Request,
    pub conditions: &'a Conditions,
    pub device: &'a Device,
    /// Takes the fraction of the work that is done, and may cancel.
    pub observer: &'a mut dyn FnMut(f64) -> Result<()>,
    pub done: f64,
}

impl Spectrum<'_> {
    pub(super) fn wing(&self) -> Wing {
        self.request.options.wing
    }

    /// A value that errors may be measured against, however small the values at hand.
    pub(super) fn scale(&self) -> f64 {
        if self.request.quantity == Quantity::Transmittance { 1.0 } else { 0.0 }
    }

    pub(super) fn report(&mut self, done: f64) -> Result<()> {
        self.done = done;
        (self.observer)(done)
    }

    /// Visits the lines that reach into `range`.
    pub(super) fn each_batch(
        &mut self,
        range: (f64, f64),
        mut visit: impl FnMut(&[Line], &[Shape]) -> Result<()>,
    ) -> Result<()> {
        let (wing, mut kept, mut kept_shapes) = (self.wing(), Vec::new(), Vec::new());
        let reaches = |line: &&Line| {
            let reach = wing.reach(line);
            !(line.centre + reach < range.0 || line.centre - reach > range.1)
        };
        self.supply.each_batch(range, self.conditions, |lines, shapes| {
            kept.clear();
            kept.extend(lines.iter().filter(reaches).map(|line| widened(*line, wing)));
            kept_shapes.clear();
            let shaped = ShapedLine::pairs(&lines[..shapes.len()], shapes);
            kept_shapes.extend(shaped.filter(|own| reaches(&&own.line)).map(|own| own.shape));
            visit(&kept, &kept_shapes)?;
            (self.observer)(self.done)
        })
    }

    pub(super) fn on(&mut self, grid: &Grid) -> Result<Vec<f64>> {
        let mut sum = Sum::new(grid, &self.request.options, self.device)?;
        let range = (grid.points()[0], grid.points()[grid.len() - 1]);
        self.each_batch(range, |lines, shapes| Ok(sum.add_shaped(lines, shapes)?))?;
        let mut values = sum.finish()?;
        self.request.convert(self.conditions, &mut values);
        Ok(values)
    }
}

/// The line, no narrower than [`NARROWEST`], with the same area and the same far wings.
#[inline]
fn widened(mut line: Line, wing: Wing) -> Line {
    let (width, least) = (line.sigma + line.gamma, NARROWEST * line.centre.abs().max(1e-50));
    if 0.0 < width && width < least {
        // A cut in half-widths keeps its share of the area only if the shape is kept.
        if matches!(wing, Wing::HalfWidths(_)) {
            line.gamma *= least / width;
            line.sigma *= least / width;
        } else {
            line.sigma = least;
        }
    }
    line
}
