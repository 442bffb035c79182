//! The running sum, as samples on the tree of blocks.
//!
//! The spectrum at a point is its leaf's sample plus the interpolant of every block above it.

use crate::spectrum::blocks::{SAMPLES, Samples};
use crate::tasks::join;

/// A block, and all the blocks within it.
pub(in crate::spectrum) struct Subtree<'a> {
    pub points: &'a [f64],
    pub leaves: &'a mut [Samples],
    /// `branches[i]` is the block whose halves meet between leaves `i` and `i + 1`.
    pub branches: &'a mut [Samples],
}

impl<'a> Subtree<'a> {
    /// The leaves in its first half.
    fn half(&self) -> usize {
        self.leaves.len().next_power_of_two() / 2
    }

    #[inline]
    pub(super) fn root(&mut self) -> &mut Samples {
        match self.half() {
            0 => &mut self.leaves[0],
            half => &mut self.branches[half - 1],
        }
    }

    /// The block's own samples, and its halves unless it is a leaf.
    #[inline]
    pub(in crate::spectrum) fn open(self) -> (&'a mut Samples, Option<[Self; 2]>) {
        let half = self.half();
        if half == 0 {
            return (&mut self.leaves[0], None);
        }
        let (points, leaves) =
            (self.points.split_at(half * SAMPLES), self.leaves.split_at_mut(half));
        let (first, rest) = self.branches.split_at_mut(half - 1);
        let (own, second) = rest.split_at_mut(1);
        let halves = [
            Self { points: points.0, leaves: leaves.0, branches: first },
            Self { points: points.1, leaves: leaves.1, branches: second },
        ];
        (&mut own[0], Some(halves))
    }

    pub(in crate::spectrum) fn is_worth_sharing(&self) -> bool {
        self.leaves.len() >= 256
    }

    /// Each block is one thread's alone, so no bit depends on the threads.
    #[inline]
    pub(super) fn visit_both(
        [first, second]: [Self; 2],
        is_shared: bool,
        visit: impl Fn(Self) + Sync,
    ) {
        if is_shared {
            join(|| visit(first), || visit(second));
        } else {
            visit(first);
            visit(second);
        }
    }
}
