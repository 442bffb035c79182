//! Shares tasks among the threads of rayon's current pool.
//!
//! All go through one function that is not generic, since each of rayon's iterators takes about a
//! second to compile.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

/// The lines that are worth a thread.
pub(crate) const LINES_A_TASK: usize = 1 << 12;

/// `work` of each task, in the tasks' order.
pub(crate) fn share<T: Send, R: Send>(
    tasks: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let slots: Vec<_> = tasks.into_iter().map(|task| Mutex::new((Some(task), None))).collect();
    for_each_index(slots.len(), &|index| {
        let mut slot = slots[index].lock().unwrap_or_else(PoisonError::into_inner);
        slot.1 = slot.0.take().map(&work);
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().ok()?.1).collect()
}

#[inline(never)]
fn for_each_index(count: usize, work: &(dyn Fn(usize) + Sync)) {
    match count {
        1 => work(0),
        _ => (0..count).into_par_iter().with_max_len(1).for_each(work),
    }
}
