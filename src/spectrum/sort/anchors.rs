//! The first centres of a family's sources, for searching.

use std::ops::Range;

use crate::cpu::lanes::{Lanes, Mask};

/// A search ends by counting within a window of this many, which needs no branch.
const WINDOW: usize = 16;

/// In increasing order, and then a window of infinities.
#[derive(Debug)]
pub(in crate::spectrum) struct Anchors(Vec<f64>);

impl Anchors {
    pub(super) fn new(anchors: impl IntoIterator<Item = f64>) -> Self {
        Self(anchors.into_iter().chain([f64::INFINITY; WINDOW]).collect())
    }

    /// The first source of `within` that is at least `distance` above `edge`.
    #[inline(always)]
    pub(in crate::spectrum) fn first<L: Lanes<Real = f64>>(
        &self,
        zero: L,
        within: Range<usize>,
        edge: f64,
        distance: f64,
    ) -> usize {
        let is_below = |anchor: f64| anchor - edge < distance;
        let (mut start, mut len) = (within.start, within.len());
        while len > WINDOW {
            let half = len / 2;
            start = std::hint::select_unpredictable(
                is_below(self.0[start + half]),
                start + half,
                start,
            );
            len -= half;
        }
        let (window, mut count) = (&self.0[start..start + WINDOW], 0);
        for lane in (0..WINDOW).step_by(L::LEN) {
            count += (zero.load(&window[lane..]) - edge).lt(distance).bits().count_ones() as usize;
        }
        start + count.min(len)
    }
}
