//! The lines of a prepared list that the Voigt sum cannot take. The host scales them for each spectrum.

use std::sync::Mutex;

use super::scale::Scaler;
use super::shapes::Shaper;
use super::species::Transition;
use super::{Conditions, LineList, Result};
use crate::spectrum::{Device, Grid, Options, ShapedLine, ShapedSum};
use crate::tasks::lock;

pub(super) struct ShapedPart {
    list: LineList,
    scaler: Scaler,
    /// Where each transition was in the whole list.
    indices: Vec<u64>,
    setup: (Grid, Options, Device),
    /// The memory of earlier spectra. Several threads may each be using one.
    idle: Mutex<Vec<ShapedSum>>,
}

impl ShapedPart {
    /// Divides `list`, unless all its lines are plain. The second part is those.
    pub(super) fn split(
        list: &LineList,
        grid: &Grid,
        options: &Options,
        device: &Device,
    ) -> Option<(Self, LineList)> {
        if !list.is_shaped() {
            return None;
        }
        let is_shaped =
            |line: &Transition| list.species[&line.species].shapes.shapes(line.width_row);
        let (mut shaped, mut plain) = (list.without_lines(), list.without_lines());
        (shaped.transitions, plain.transitions) =
            list.transitions.iter().partition(|line| is_shaped(line));
        (plain.own, shaped.own) = list.own.iter().partition(|line| line.is_plain());
        let indices = (0..).zip(&list.transitions).filter(|(_, line)| is_shaped(line));
        let part = Self {
            scaler: Scaler::new(&shaped.species, &shaped.transitions),
            list: shaped,
            indices: indices.map(|(index, _)| index).collect(),
            setup: (grid.clone(), *options, device.clone()),
            idle: Mutex::default(),
        };
        (!part.list.is_empty()).then_some((part, plain))
    }

    /// Adds the spectrum to `values`, as [`ShapedSum::finish`] does.
    pub(super) async fn sum(
        &self,
        conditions: &Conditions,
        values: Option<Vec<f64>>,
    ) -> Result<(Vec<f64>, bool)> {
        let (scaling, (grid, options, device)) = (self.scaler.under(conditions)?, &self.setup);
        let idle = || lock(&self.idle);
        let mut sum = idle().pop().unwrap_or_else(|| ShapedSum::new(grid, options, device));
        let (mut lines, mut shapes, len) = (Vec::new(), Vec::new(), sum.batch_len);
        if let Some(shaper) = Shaper::new(&self.list.species, conditions) {
            for (transitions, indices) in
                self.list.transitions.chunks(len).zip(self.indices.chunks(len))
            {
                self.scaler.scale(transitions, &scaling, &mut lines);
                shaper.apply(transitions, &mut lines, &mut shapes);
                sum.pending.extend(ShapedLine::pairs(&lines, &shapes));
                sum.pending.iter().zip(indices).try_for_each(|(line, &index)| line.check(index))?;
                sum.flush().await?;
            }
        }
        sum.pending.extend(&self.list.own);
        let outcome = sum.finish(values).await?;
        idle().push(sum);
        Ok(outcome)
    }
}
