//! The spectrum through a slit.
//!
//! The axis is divided into cells on which the slit is a polynomial, so all of a cell's panels act
//! as nine terms. Only a cell that holds the slit's centre or an end is taken panel by panel.

use super::panel::{Bin, NODES, Panel};
use super::slit::Slit;
use crate::tasks::share_items;

/// The cells that the slit meets, as it is set on each of the increasing `points`.
pub(super) fn cells(slit: &Slit, points: &[f64]) -> Vec<(f64, f64)> {
    let (len, mut cells, mut next) = (slit.cell(), Vec::new(), i64::MIN);
    for point in points {
        let first = ((point - slit.reach()) / len).floor() as i64;
        let end = ((point + slit.reach()) / len).ceil() as i64;
        cells.extend((first.max(next)..end).map(|i| (i as f64 * len, (i + 1) as f64 * len)));
        next = end;
    }
    cells
}

/// Adds to the value at each point what the slit takes in from `cells`.
pub(super) fn add(slit: &Slit, cells: &[Bin], points: &[f64], values: &mut [f64]) {
    let mut condensed = vec![[(0.0, 0.0); NODES]; cells.len()];
    share_items(&mut condensed, |index, terms| {
        let Bin { low, high, panels } = &cells[index];
        *terms = Panel::new(*low, *high).condense(panels.iter().flat_map(Panel::terms));
    });
    let side = |point: f64, low: f64, high: f64| {
        let weigh = |terms: &[(f64, f64); NODES]| -> f64 {
            terms.iter().map(|(x, term)| term * slit.at(x - point)).sum()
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
        let point = points[index];
        *value +=
            side(point, point - slit.reach(), point) + side(point, point, point + slit.reach());
    });
}
