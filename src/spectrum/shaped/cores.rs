//! Lines within their radius, where a block takes the profile itself.

use super::walk::Walk;
use super::wings::deposit;
use crate::cpu::hartmann_tran::Points;
use crate::cpu::lanes::dispatch;
use crate::spectrum::blocks::Samples;
use crate::spectrum::cpu::samples::{Positions, each};

/// The cores that one block has yet to take.
#[cfg_attr(not(feature = "gpu"), expect(dead_code))]
pub(super) struct Deferred<'t> {
    pub points: &'t [f64],
    pub sum: &'t mut Samples,
    pub lines: Vec<u32>,
}

/// Adds the `chosen` lines to `sum`.
#[inline(never)]
pub(super) fn on_cpu(walk: &Walk, chosen: &[u32], at: &Positions, sum: &mut Samples) {
    dispatch!(walk.level, _simd => for &index in chosen {
        let (shaped, source) = (&walk.lines[index as usize], &walk.sources.0[index as usize]);
        let points = Points::new(at.above(source.anchor, source.offset), &shaped.profile(1.0));
        let [re, im] = points.evaluate(walk.level, points.x.len());
        let values = each(|i| shaped.line.strength * (re[i] + shaped.shape.mixing * im[i]));
        deposit(source, at, &points.x, &values, sum);
    });
}
