//! The constants that set the accuracy of a sum. `docs/spectrum.md` derives the error budget.

use std::ops::RangeInclusive;

use crate::real::Real;

/// The choices that differ between the precisions.
pub(super) struct Tuning {
    /// The |z| at which a line's core ends and the asymptotic series of its wing takes over.
    pub core_radius: f64,
    /// The terms of that series.
    pub wing_terms: usize,
    /// How many half-widths a block's middle must be from a pole for its nodes to stand for it.
    pub separation: f64,
    /// The highest moment that a cell keeps.
    pub moments: usize,
    /// The ratios of a term's length scale to its block's half-width that the type can hold.
    pub length_ratios: RangeInclusive<f64>,
}

impl Tuning {
    pub(super) const fn of<T: Real>() -> &'static Self {
        if T::DOUBLE { &F64 } else { &F32 }
    }
}

const F32: Tuning = Tuning {
    core_radius: 6.0,
    wing_terms: 8,
    separation: 2.25,
    moments: 26,
    length_ratios: 1e-6..=1e12,
};

const F64: Tuning = Tuning {
    core_radius: 7.0,
    wing_terms: WING_SERIES.len(),
    separation: 2.75,
    moments: MOST_MOMENTS,
    length_ratios: 1e-100..=f64::MAX,
};

pub(super) const MOST_MOMENTS: usize = 38;

/// (2j − 1)!!/2ʲ, the coefficients of w(z) ~ i/(√π·z) · Σ cⱼ/z²ʲ.
pub(super) const WING_SERIES: [f64; 12] = {
    let (mut series, mut j) = ([1.0; 12], 1);
    while j < series.len() {
        series[j] = series[j - 1] * (j as f64 - 0.5);
        j += 1;
    }
    series
};

/// Below this y, exp(−x²) still shows beside the Lorentzian wing at the usual core radius.
pub(super) const NEARLY_GAUSSIAN: f64 = 1e-6;

/// A Gaussian is followed until it has fallen by this many e-folds, 30 decades, from its greatest
/// value on the grid. So 10⁹ lines together omit less than 10⁻²¹ of the peak.
pub(super) const GAUSSIAN_DEPTH: f64 = 69.1;

/// The part of the plane where rounding x to f32, magnified 2x² times by exp(−x²), would near the
/// contract.
pub(super) struct GaussianTail {
    pub beyond_x: f64,
    pub below_y: f64,
}

pub(super) const TAIL_AT_POINTS: GaussianTail = GaussianTail { beyond_x: 3.5, below_y: 1e-6 };
/// Interpolation magnifies the rounding again.
pub(super) const TAIL_AT_NODES: GaussianTail = GaussianTail { beyond_x: 2.5, below_y: 1e-3 };

/// The core radius when a pedestal is removed. Near the cut the difference keeps only the last
/// digits of the wing series, and from here on the series has them all.
pub(super) const PEDESTAL_CORE_RADIUS: f64 = 12.0;

/// Within this fraction of its reach, a line less its pedestal keeps a third of its value or more.
pub(super) const CLEAR_OF_THE_CUT: f64 = 0.75;
