//! Sorts a block of points by region, so that a vector pays for one method rather than for each.

use fearless_simd::{Level, Simd};

use super::kernel::Kernel;
use super::lanes::{Lanes, MOST_LANES, Mask, Vector, dispatch};
use crate::real::Real;

/// The points that are sorted together. Their copies and results fit in the first-level cache.
pub(crate) const BLOCK: usize = 512;
/// A vector is stored whole, however few of its lanes are wanted.
const PADDED: usize = BLOCK + MOST_LANES;
/// The points at the head of a block that stand for it.
const SAMPLE: usize = 32;
/// Sorting pays if at least this many of the sample lie outside its commonest region.
const WORTHWHILE: u32 = 5;

/// Whether the block mixes its regions finely enough for sorting to pay.
#[inline(never)]
pub(crate) fn is_mixed<T: Real, K: Kernel<T, IN, OUT>, const IN: usize, const OUT: usize>(
    level: Level,
    kernel: &K,
    block: [&[T]; IN],
) -> bool {
    // An f32 row meets two regions at most, and computing both costs less than sorting.
    if K::IS_ROW && !T::DOUBLE {
        return false;
    }
    dispatch!(level, simd => is_sample_mixed(Vector::zero(simd), kernel, block))
}

#[inline(always)]
fn is_sample_mixed<L: Lanes, const IN: usize, const OUT: usize>(
    like: L,
    kernel: &impl Kernel<L::Real, IN, OUT>,
    block: [&[L::Real]; IN],
) -> bool {
    let regions = regions_of_sample(like, kernel, block, 0);
    // In sixteen lanes, too, any two methods cost less than sorting.
    if L::LEN == 16 && regions.contains(&0) {
        return false;
    }
    regions.iter().all(|lanes| lanes.count_zeros() >= WORTHWHILE)
}

/// Which of the [`SAMPLE`] points from `start` on lie in each region, as bits.
#[inline(always)]
fn regions_of_sample<L: Lanes, const IN: usize, const OUT: usize>(
    like: L,
    kernel: &impl Kernel<L::Real, IN, OUT>,
    block: [&[L::Real]; IN],
    start: usize,
) -> [u32; 3] {
    let (mut series, mut remainder) = (0, 0);
    for vector in 0..SAMPLE / L::LEN {
        let arguments = like.load_each(block, start + vector * L::LEN);
        let (in_series, in_remainder) = kernel.regions(arguments);
        series |= (in_series.bits() as u32) << (vector * L::LEN);
        remainder |= (in_remainder.bits() as u32) << (vector * L::LEN);
    }
    [series, remainder, !(series | remainder)]
}

/// Room for one sorted block and its results.
#[repr(C, align(64))]
pub(crate) struct Sorter<T, const IN: usize, const OUT: usize> {
    arguments: [[T; PADDED]; IN],
    /// Each point's place in the block, in the low bits of a float so that it moves as they do.
    places: [T; PADDED],
    results: [[T; OUT]; BLOCK],
}

impl<T: Real, const IN: usize, const OUT: usize> Sorter<T, IN, OUT> {
    pub(crate) fn new() -> Self {
        let zero = T::default();
        Self {
            arguments: [[zero; PADDED]; IN],
            places: [zero; PADDED],
            results: [[zero; OUT]; BLOCK],
        }
    }

    /// The block's arguments in order of region, and the place for their results.
    #[inline(never)]
    pub(crate) fn sort(
        &mut self,
        level: Level,
        kernel: &impl Kernel<T, IN, OUT>,
        block: [&[T]; IN],
    ) -> ([&[T]; IN], &mut [T]) {
        dispatch!(level, simd => self.gather(Vector::zero(simd), kernel, block));
        (self.arguments.each_ref().map(|sorted| &sorted[..BLOCK]), self.results.as_flattened_mut())
    }

    /// Puts the results back in the block's order.
    #[inline(never)]
    pub(crate) fn unsort(&self, out: &mut [T]) {
        let out = &mut out.as_chunks_mut().0[..BLOCK];
        for (place, result) in self.places.iter().zip(&self.results) {
            out[place.low_bits() % BLOCK] = *result;
        }
    }

    #[inline(always)]
    fn gather<S: Simd>(
        &mut self,
        like: Vector<T, S>,
        kernel: &impl Kernel<T, IN, OUT>,
        block: [&[T]; IN],
    ) {
        let lanes = Vector::<T, S>::LEN;
        let mut regions = [[0; 3]; BLOCK / SAMPLE];
        for (index, regions) in regions.iter_mut().enumerate() {
            *regions = regions_of_sample(like, kernel, block, index * SAMPLE);
        }
        let first_place = (1_u64 << T::FRACTION_BITS) as f64;
        let counting: [T; SAMPLE] =
            std::array::from_fn(|lane| T::narrow(first_place + lane as f64));

        let mut filled = 0;
        for region in 0..3 {
            if regions.iter().all(|sample| sample[region] == 0) {
                continue;
            }
            let mut places = like.load(&counting);
            for start in (0..BLOCK / lanes).map(|vector| vector * lanes) {
                let sample = u64::from(regions[start / SAMPLE][region]);
                let wanted = sample >> (start % SAMPLE) & ((1 << lanes) - 1);
                for (argument, sorted) in block.iter().zip(&mut self.arguments) {
                    like.load(&argument[start..]).compress(wanted).store(&mut sorted[filled..]);
                }
                places.compress(wanted).store(&mut self.places[filled..]);
                places = places + lanes as f64;
                filled += wanted.count_ones() as usize;
            }
        }
    }
}
