//! What all the rows of a grid of w share: the series' values on the real axis.

use fearless_simd::Level;

use super::lanes::{Lanes, MOST_LANES, Mask, Vector, busiest, dispatch};
use super::series::Axis;
use super::sorter::BLOCK;
use crate::real::{Float, Real};

/// The fields of [`Axis`] for one block of x.
#[repr(C, align(64))]
pub(super) struct Columns<T>([[T; BLOCK]; 3]);

impl<T: Real> Columns<T> {
    pub(super) fn new() -> Self {
        Self([[T::default(); BLOCK]; 3])
    }

    /// Computes them for each x that the series can reach. The other places mean nothing.
    #[inline(never)]
    pub(super) fn fill(&mut self, level: Level, x: &[T]) {
        let mut padded = [T::default(); BLOCK];
        padded[..x.len()].copy_from_slice(x);
        let x = &padded[..x.len().next_multiple_of(MOST_LANES)];
        dispatch!(level, simd => self.fill_in_lanes(busiest(Vector::zero(simd)), x));
    }

    #[inline(always)]
    fn fill_in_lanes<L: Lanes<Real = T>>(&mut self, like: L, x: &[T]) {
        for (index, x) in x.chunks_exact(L::LEN).enumerate() {
            let x = like.load(x).abs();
            let in_reach = x.lt(<T as Float>::SCHEME.series_edge);
            if in_reach.any() {
                let axis = Axis::at(L::select(in_reach, x, x.splat(0.0)));
                let fields = [axis.dawson, axis.curvature, axis.gaussian];
                for (column, field) in self.0.iter_mut().zip(fields) {
                    field.store(&mut column[index * L::LEN..]);
                }
            }
        }
    }

    /// The arguments of [`WRow`](super::kernel::WRow).
    pub(super) fn beside<'a>(&'a self, x: &'a [T]) -> [&'a [T]; 4] {
        let [dawson, curvature, gaussian] = self.0.each_ref().map(|column| &column[..x.len()]);
        [x, dawson, curvature, gaussian]
    }
}
