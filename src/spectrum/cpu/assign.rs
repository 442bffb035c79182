//! Which sources a block takes: the twin of `shaders/spectrum/assign.wgsl`.
//!
//! A source is *settled* on a block if it counts on all of it and is smooth there. A block takes
//! what is settled on it but not on its parent, and a leaf takes all that is left. Sources are
//! sorted, so each set is a few ranges. Each search stays within the parent's answer, so no
//! rounding can lose a source or take it twice.

use std::ops::Range;

use crate::cpu::lanes::Lanes;
use crate::spectrum::blocks::Span;
use crate::spectrum::sort::Anchors;
use crate::spectrum::zones::Zones;

/// The sources around one block. A range may be empty by ending before it starts.
#[derive(Clone)]
pub(super) struct Assignment {
    /// Those that may count on some of the block, and those that count on all of it.
    reaching: Range<usize>,
    inside: Range<usize>,
    /// Those that are not smooth on it.
    rough: Range<usize>,
    /// Those too near for their clusters to serve.
    pub near: Range<usize>,
}

impl Assignment {
    /// The parent of the root, on which nothing is settled.
    pub(super) fn unsettled(count: usize) -> Self {
        Self { reaching: 0..count, inside: count..0, rough: 0..count, near: 0..count }
    }

    /// The assignment of a block within this one.
    #[inline(always)]
    pub(super) fn child<L: Lanes<Real = f64>>(
        &self,
        zero: L,
        span: Span,
        is_leaf: bool,
        zones: &Zones,
        anchors: &Anchors,
    ) -> Self {
        let (width, half_width) = (zones.source_width(), span.half_width());
        let around = {
            #[inline(always)]
            |within: &Range<usize>, distance: f64| {
                let start = anchors.first(zero, within.clone(), span.low, -(distance + width));
                start..anchors.first(zero, within.clone(), span.high, distance)
            }
        };

        let (mut reaching, mut inside) = (self.reaching.clone(), self.reaching.clone());
        if zones.is_cut() {
            // Without its pedestal a line vanishes at the cut, and so magnifies errors near it.
            let is_lowered = zones.has_pedestal && !is_leaf;
            let clearance =
                if is_lowered { (zones.tuning.separation - 1.0) * half_width } else { 0.0 };
            let sure = zones.inside - clearance;
            inside.start = anchors.first(zero, reaching.start..self.inside.start, span.high, -sure);
            inside.end = anchors.first(zero, self.inside.end..reaching.end, span.low, sure - width);
            reaching.start = anchors.first(
                zero,
                reaching.start..inside.start,
                span.low,
                -(zones.outside + width),
            );
            reaching.end = anchors.first(zero, inside.end..reaching.end, span.high, zones.outside);
        }
        let rough = match zones.rough_for(half_width).filter(|_| !is_leaf) {
            Some(distance) => around(&self.rough, distance),
            None => self.rough.start..self.rough.start,
        };
        Self { reaching, inside, rough, near: around(&self.near, zones.near) }
    }

    /// Those below the rough sources, and those above.
    #[inline]
    fn settled(&self) -> [Range<usize>; 2] {
        let Self { inside, rough, .. } = self;
        [inside.start..rough.start.min(inside.end), rough.end.max(inside.start)..inside.end]
    }

    /// The sources that this block takes whole.
    #[inline]
    pub(super) fn taken(&self, parent: &Self) -> [Range<usize>; 4] {
        let ([below, above], [old_below, old_above]) = (self.settled(), parent.settled());
        let ([a, b], [c, d]) = (without(below, old_below), without(above, old_above));
        [a, b, c, d]
    }

    /// The sources whose cut may fall within this block.
    #[inline]
    pub(super) fn at_cuts(&self) -> [Range<usize>; 2] {
        without(self.reaching.clone(), self.inside.clone())
    }

    /// Whether any source is left for the blocks within this one.
    #[inline]
    pub(super) fn leaves_any(&self) -> bool {
        let [below, above] = self.settled();
        below.len() + above.len() < self.reaching.len()
    }
}

/// What is left of `outer` on each side of `inner`, which is within it or empty.
#[inline]
fn without(outer: Range<usize>, inner: Range<usize>) -> [Range<usize>; 2] {
    if inner.is_empty() { [outer, 0..0] } else { [outer.start..inner.start, inner.end..outer.end] }
}
