//! What the benchmarks share: the workloads, the error measures and a timer.

#![allow(dead_code, reason = "each benchmark uses a part")]

#[path = "../../tests/support/contract.rs"]
pub mod contract;
#[path = "../../tests/support/points.rs"]
pub mod points;
#[path = "../../tests/support/tables.rs"]
pub mod tables;

use std::time::Instant;

/// The least time of each contender, in seconds. They take turns, so that a slow spell of the
/// machine falls on all alike.
pub fn best_times<const N: usize>(
    rounds: usize,
    mut contenders: [&mut dyn FnMut(); N],
) -> [f64; N] {
    let mut best = [f64::INFINITY; N];
    for _ in 0..rounds {
        for (best, contender) in best.iter_mut().zip(&mut contenders) {
            let start = Instant::now();
            contender();
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    best
}

/// A ratio beside its target, such as `3.10× (≥ 2: met)`.
pub fn verdict(ratio: f64, at_least: f64) -> String {
    format!("{ratio:.2}× (≥ {at_least}: {})", if ratio >= at_least { "met" } else { "MISSED" })
}
