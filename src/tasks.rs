//! Shares work among the threads of rayon's current pool.
//!
//! It all goes through a few functions that are not generic, since each use of rayon's iterators
//! takes about a second to compile.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

/// The lines that are worth a thread.
pub(crate) const LINES_A_TASK: usize = 1 << 12;

/// `work` of each task, in the tasks' order.
#[cfg(not(all(feature = "gpu", target_family = "wasm")))]
pub(crate) fn share<T: Send, R: Send>(
    tasks: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let slots: Vec<_> = tasks.into_iter().map(|task| Mutex::new((Some(task), None))).collect();
    for_each_index(slots.len(), &|index| {
        let mut slot = lock(&slots[index]);
        slot.1 = slot.0.take().map(&work);
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().ok()?.1).collect()
}

/// The same on one thread, since a browser's GPU buffers cannot pass to another.
#[cfg(all(feature = "gpu", target_family = "wasm"))]
pub(crate) fn share<T, R>(tasks: impl IntoIterator<Item = T>, work: impl Fn(T) -> R) -> Vec<R> {
    tasks.into_iter().map(work).collect()
}

/// Calls `work` with each item and its index, where an item alone is too little for a task.
#[cfg(feature = "linelist")]
pub(crate) fn share_items<T: Send>(items: &mut [T], work: impl Fn(usize, &mut T) + Sync) {
    let size = items.len().div_ceil(64 * rayon::current_num_threads()).max(1);
    share(items.chunks_mut(size).enumerate(), |(task, items)| {
        for (index, item) in items.iter_mut().enumerate() {
            work(task * size + index, item);
        }
    });
}

#[cfg(not(all(feature = "gpu", target_family = "wasm")))]
#[inline(never)]
fn for_each_index(count: usize, work: &(dyn Fn(usize) + Sync)) {
    match count {
        1 => work(0),
        // Any task may be stolen, so a slow core does not hold the others up at the end.
        _ => (0..count).into_par_iter().with_max_len(1).for_each(work),
    }
}

/// Runs both, at once if a thread is free.
pub(crate) fn join(first: impl FnOnce() + Send, second: impl FnOnce() + Send) {
    #[inline(never)]
    fn erased(first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
        rayon::join(first, second);
    }
    let (mut first, mut second) = (Some(first), Some(second));
    erased(&mut || first.take().map_or((), |f| f()), &mut || second.take().map_or((), |f| f()));
}

/// Each index below `count`, after the [`rank`] of its position, in increasing order.
pub(crate) fn ranked(count: usize, position: &dyn Fn(usize) -> f64) -> Vec<(i64, usize)> {
    let mut order: Vec<_> = (0..count).map(|index| (rank(position(index)), index)).collect();
    order.par_sort_unstable();
    order
}

/// An integer that sorts as `value` does.
#[inline]
pub(crate) fn rank(value: f64) -> i64 {
    let bits = value.to_bits() as i64;
    bits ^ ((bits >> 63) & i64::MAX)
}

/// What we keep behind a lock is valid between any two statements, so a panic need not spread.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
