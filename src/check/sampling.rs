//! Arguments that cover their ranges evenly, and are the same on every machine.

/// Points in the unit cube.
pub(super) fn spread(count: usize) -> impl Iterator<Item = [f64; 3]> {
    /// The root of r⁴ = r + 1, whose powers leave no gaps or clumps.
    const RATIO: f64 = 1.220_744_084_605_759_6;
    (1..=count).map(|i| [1, 2, 3].map(|power| (i as f64 / RATIO.powi(power)).fract()))
}

/// From `low` to `high` on a logarithmic scale, as `t` goes from 0 to 1.
pub(super) fn between(low: f64, high: f64, t: f64) -> f64 {
    (low.ln() * (1.0 - t) + high.ln() * t).exp()
}
