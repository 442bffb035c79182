//! The constants that set the accuracy of a sum. `docs/spectrum.md` derives the error budget.
//!
//! x and y are a distance and γ in units of the Doppler width σ√2.

use super::Precision;
use crate::real::Real;

/// The choices that differ between the precisions.
#[derive(Debug)]
pub(super) struct Tuning {
    /// The moments that a piece or a cluster keeps.
    pub moments: usize,
    /// The least x at which a cluster's moments hold.
    pub core_radius: f64,
    /// The Gaussian is negligible beside the wing from x² = this + ln(1/y) on.
    pub gaussian_depth: f64,
    /// How many times farther than its poles a cluster's moments hold.
    pub convergence: f64,
    /// The |x + iy| from which one line's asymptotic series holds, and the terms of that series.
    pub wing_radius: f64,
    pub wing_terms: usize,
    /// How many half-widths a block's middle must be from a pole for its nodes to stand for it.
    pub separation: f64,
    /// In a Gaussian core, the greatest x times half-width of a block.
    pub gentleness: f64,
    /// The least y about which a piece's fraction is expanded, and that fraction's depth.
    pub fraction_height: f64,
    pub fraction_depth: usize,
    /// By how many e-folds a piece's series may magnify the rounding of w's wing, and of its Gaussian.
    pub wing_growth: f64,
    pub gaussian_growth: f64,
    /// On a leaf no wider than this part of its distance, four samples stand for a wing.
    pub leaf_per_reach: f64,
}

impl Tuning {
    pub(super) const fn of<T: Real>() -> &'static Self {
        if T::DOUBLE { &F64 } else { &F32 }
    }

    pub(super) fn at(precision: Precision) -> &'static Self {
        match precision {
            Precision::F32 => &F32,
            Precision::F64 => &F64,
        }
    }
}

const F32: Tuning = Tuning {
    moments: 20,
    core_radius: 5.2,
    gaussian_depth: 19.5,
    convergence: 2.2,
    wing_radius: 6.0,
    wing_terms: 8,
    separation: 2.25,
    gentleness: 0.5,
    fraction_height: 1.1,
    fraction_depth: 22,
    wing_growth: 2.4,
    gaussian_growth: 1.4,
    leaf_per_reach: 0.04,
};

const F64: Tuning = Tuning {
    moments: MOST_MOMENTS,
    core_radius: 6.0,
    gaussian_depth: 27.0,
    convergence: 2.3,
    wing_radius: 7.0,
    wing_terms: WING_SERIES.len(),
    separation: 2.75,
    gentleness: 1.0,
    fraction_height: 1.4,
    fraction_depth: 34,
    wing_growth: 4.0,
    gaussian_growth: 4.0,
    leaf_per_reach: 0.007,
};

pub(super) const MOST_MOMENTS: usize = 28;

/// A piece's fraction starts from this, which leaves f32 room to grow up to this many γ₀ away.
pub(super) const FRACTION_START: f64 = 1e-25;
pub(super) const FRACTION_RANGE: f64 = 32.0;

/// The members of a cluster are 2 to this many lines, pieces or smaller clusters.
pub(super) const CLUSTER_BITS: usize = 2;

/// (2j − 1)!!/2ʲ, the coefficients of w(z) ~ i/(√π·z) · Σ cⱼ/z²ʲ.
pub(super) const WING_SERIES: [f64; 12] = {
    let (mut series, mut j) = ([1.0; 12], 1);
    while j < series.len() {
        series[j] = series[j - 1] * (j as f64 - 0.5);
        j += 1;
    }
    series
};

/// Below this y, exp(−x²) still shows beside the Lorentzian wing at `wing_radius`.
pub(super) const NEARLY_GAUSSIAN: f64 = 1e-6;

/// From this |x + iy| on, three terms in σ² give a line and its fall to the cut.
pub(super) const LORENTZIAN_RADIUS: f64 = 100.0;

/// Where a pedestal is removed, a cluster's radius is at most this part of the reach...
pub(super) const RADIUS_PER_REACH: f64 = 0.25;
/// ...and it keeps this many of its half-widths clear of its nearest line's cut.
pub(super) const CUT_CLEARANCE: f64 = 0.5;
