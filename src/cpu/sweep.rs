//! Runs a kernel along slices, on one thread.

use fearless_simd::Level;

use super::kernel::Kernel;
use super::lanes::{Lanes, MOST_LANES, Mask, Vector, busiest, dispatch};
use super::sorter::{BLOCK, Sorter, is_mixed};
use crate::real::Real;

/// The most numbers that a kernel gives for a point.
const MOST_RESULTS: usize = 4;

/// Writes the `OUT` results for each point of `arguments`, one point after another.
pub(crate) fn sweep<T: Real, const IN: usize, const OUT: usize>(
    level: Level,
    kernel: &impl Kernel<T, IN, OUT>,
    arguments: [&[T]; IN],
    out: &mut [T],
) {
    let mut sorter = None;
    for (index, out) in out.chunks_mut(BLOCK * OUT).enumerate() {
        let block = arguments.map(|argument| &argument[index * BLOCK..][..out.len() / OUT]);
        if out.len() == BLOCK * OUT && is_mixed(level, kernel, block) {
            let sorter = sorter.get_or_insert_with(Sorter::new);
            let (sorted, results) = sorter.sort(level, kernel, block);
            // Fetches each cache line in order, meanwhile. Scattered writes would wait for them.
            out.iter_mut().step_by(64 / size_of::<T>()).for_each(|out| *out = T::default());
            whole_vectors(level, kernel, sorted, results);
            sorter.unsort(out);
        } else {
            in_order(level, kernel, block, out);
        }
    }
}

fn in_order<T: Real, const IN: usize, const OUT: usize>(
    level: Level,
    kernel: &impl Kernel<T, IN, OUT>,
    arguments: [&[T]; IN],
    out: &mut [T],
) {
    let lanes = whole_vectors(level, kernel, arguments, out);
    let tail = (out.len() / OUT) & (lanes - 1);
    if tail == 0 {
        return;
    }
    // The tail runs through the same code, padded with a point that brings in no other region.
    let done = out.len() / OUT - tail;
    let padded = arguments.map(|argument| {
        let mut padded = [argument[done]; MOST_LANES];
        padded[..tail].copy_from_slice(&argument[done..]);
        padded
    });
    let mut results = [T::default(); MOST_LANES * MOST_RESULTS];
    whole_vectors(level, kernel, padded.each_ref().map(|p| &p[..]), &mut results[..lanes * OUT]);
    out[done * OUT..].copy_from_slice(&results[..tail * OUT]);
}

/// Fills as many whole vectors as `out` holds, and returns the points in each: a power of two.
#[inline(never)]
fn whole_vectors<T: Real, const IN: usize, const OUT: usize>(
    level: Level,
    kernel: &impl Kernel<T, IN, OUT>,
    arguments: [&[T]; IN],
    out: &mut [T],
) -> usize {
    dispatch!(level, simd => in_lanes(busiest(Vector::zero(simd)), kernel, arguments, out))
}

#[inline(always)]
fn in_lanes<L: Lanes, const IN: usize, const OUT: usize>(
    like: L,
    kernel: &impl Kernel<L::Real, IN, OUT>,
    arguments: [&[L::Real]; IN],
    out: &mut [L::Real],
) -> usize {
    let done = kernel.shortcut(like, arguments, out);
    for (index, out) in out[done * OUT..].chunks_exact_mut(L::LEN * OUT).enumerate() {
        let start = done + index * L::LEN;
        let (results, ordinary) = kernel.ordinary(like.load_each(arguments, start));
        store_interleaved(results, out);
        if !ordinary.all() {
            mend(kernel, arguments, start, (!ordinary).bits(), out);
        }
    }
    L::LEN
}

/// Transposes one, two or four vectors by repeated perfect shuffles.
#[inline(always)]
fn store_interleaved<L: Lanes, const OUT: usize>(mut results: [L; OUT], out: &mut [L::Real]) {
    for _ in 0..OUT.ilog2() {
        let before = results;
        for k in 0..OUT / 2 {
            (results[2 * k], results[2 * k + 1]) = before[k].interleave(before[k + OUT / 2]);
        }
    }
    for k in 0..OUT {
        results[k].store(&mut out[k * L::LEN..]);
    }
}

/// Replaces the results of the lanes whose bits are set in `special`.
#[cold]
#[inline(never)]
fn mend<T: Real, const IN: usize, const OUT: usize>(
    kernel: &impl Kernel<T, IN, OUT>,
    arguments: [&[T]; IN],
    start: usize,
    special: u64,
    out: &mut [T],
) {
    for (lane, out) in out.chunks_exact_mut(OUT).enumerate() {
        if special >> lane & 1 == 1 {
            let point = arguments.map(|argument| argument[start + lane].widen());
            out.copy_from_slice(&kernel.special(point).map(T::narrow));
        }
    }
}
