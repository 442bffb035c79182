//! The panels of a spectrum that has moved against the instrument, and their derivatives by the move.

use std::array;

use super::panel::{Bin, NODES, Panel};
use crate::absorption::layers::Motion;
use crate::linelist::Parameter;

/// `bins` where the instrument sees them.
pub(super) fn moved(bins: &[Bin], motion: Motion) -> Vec<Bin> {
    let place = |panel: &Panel| Panel {
        low: motion.seen(panel.low),
        high: motion.seen(panel.high),
        values: panel.values,
    };
    mapped(bins, place)
}

/// The derivative of `bins`, which have been moved, by the shift or the velocity. A step where a
/// wing is cut has a sliver of a panel, whose slope has the step's height as its area.
pub(super) fn slopes(bins: &[Bin], motion: Motion, parameter: &Parameter) -> Vec<Bin> {
    // The derivative of the polynomial through the nodes, by the barycentric formula.
    let nodes = Panel::new(0.0, 1.0).nodes();
    let weight =
        |j: usize| [1.0, -1.0][j % 2] * if j.is_multiple_of(NODES - 1) { 0.5 } else { 1.0 };
    let entry = |i, j| if i == j { 0.0 } else { weight(j) / weight(i) / (nodes[i] - nodes[j]) };
    let matrix: [[f64; NODES]; NODES] = array::from_fn(|i| array::from_fn(|j| entry(i, j)));
    mapped(bins, |panel| {
        let places = panel.nodes();
        let slope = |i: usize| {
            let terms = matrix[i].iter().zip(panel.values);
            let rise: f64 = terms.map(|(entry, value)| entry * (value - panel.values[i])).sum();
            let speed =
                if *parameter == Parameter::Shift { 1.0 } else { motion.per_velocity(places[i]) };
            -speed * rise / panel.len()
        };
        Panel { values: array::from_fn(slope), ..*panel }
    })
}

fn mapped(bins: &[Bin], map: impl Fn(&Panel) -> Panel) -> Vec<Bin> {
    let each = |bin: &Bin| {
        let panels = Vec::from_iter(bin.panels.iter().map(&map).filter(|panel| panel.len() > 0.0));
        Some(Bin { low: panels.first()?.low, high: panels.last()?.high, panels })
    };
    bins.iter().filter_map(each).collect()
}
