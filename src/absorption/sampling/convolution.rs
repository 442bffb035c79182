//! The spectrum through a slit.
//!
//! The axis is divided into cells on which the slit is a polynomial, so all of a cell's panels act
//! as nine terms. Only a cell that holds one of the slit's corners is taken panel by panel.

use super::panel::{Bin, NODES, Panel};
use super::response::Response;
use crate::tasks::share_items;

/// The cells that the slit meets, as it is set on each of the increasing `points`.
pub(super) fn cells(slit: &dyn Response, points: &[f64]) -> Vec<(f64, f64)> {
    let (axis, len, (below, above)) = (slit.axis(), slit.cell(), slit.ends());
    let (edge, mut cells, mut next) = (|i| axis.wavenumber(i as f64 * len), Vec::new(), i64::MIN);
    for place in points.iter().map(|&point| axis.place(point)) {
        let first = ((place + below) / len).floor() as i64;
        let end = ((place + above) / len).ceil() as i64;
        cells.extend((first.max(next)..end).map(|i| (edge(i), edge(i + 1))));
        next = end;
    }
    cells
}

/// The blank parts of `panel` between any of the increasing `corners` that lie within it.
pub(super) fn cut(panel: Panel, corners: &[f64]) -> impl Iterator<Item = Panel> {
    let rest = &corners[corners.partition_point(|&corner| corner <= panel.low)..];
    let (mut low, within) = (panel.low, rest.iter().take_while(move |&&at| at < panel.high));
    // A part with too few f64 in it would have no distinct nodes.
    let is_room = |a: f64, b: f64| Panel::new(a, b).is_divisible();
    within.copied().chain([panel.high]).filter_map(move |high| {
        let is_edge = high == panel.high || (is_room(low, high) && is_room(high, panel.high));
        if is_edge { Some(Panel::new(std::mem::replace(&mut low, high), high)) } else { None }
    })
}

/// Adds to the value at each point what the slit takes in from `cells`.
pub(super) fn add(slit: &dyn Response, cells: &[Bin], points: &[f64], values: &mut [f64]) {
    let (Some(first), Some(last)) = (cells.first(), cells.last()) else { return };
    let (axis, corners) = (slit.axis(), slit.corners());
    let mut condensed = vec![[(0.0, 0.0); NODES]; cells.len()];
    share_items(&mut condensed, |index, terms| {
        let Bin { low, high, panels } = &cells[index];
        *terms = Panel::new(*low, *high).condense(panels.iter().flat_map(Panel::terms));
    });
    let side = |place: f64, low: f64, high: f64| {
        let weigh = |terms: &[(f64, f64); NODES]| -> f64 {
            let weight = |x: f64| slit.at(axis.place(x) - place) * axis.density(x);
            terms.iter().map(|&(x, term)| term * weight(x)).sum()
        };
        let first = cells.partition_point(|cell| cell.high <= low);
        let met = cells.iter().zip(&condensed).skip(first).take_while(|(cell, _)| cell.low < high);
        let share = |(cell, terms): (&Bin, _)| {
            if low <= cell.low && cell.high <= high {
                return weigh(terms);
            }
            let panels = &cell.panels[cell.panels.partition_point(|panel| panel.high <= low)..];
            let inside = panels.iter().take_while(|panel| panel.low < high);
            inside.map(|panel| weigh(&panel.within(low, high).terms())).sum()
        };
        met.map(share).sum::<f64>()
    };
    share_items(values, |index, value| {
        let place = axis.place(points[index]);
        let corner = |i: usize| axis.wavenumber(place + corners[i]);
        if corner(0) < last.high && first.low < corner(corners.len() - 1) {
            *value +=
                (1..corners.len()).map(|i| side(place, corner(i - 1), corner(i))).sum::<f64>();
        }
    });
}
