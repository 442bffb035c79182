//! The constants that set the accuracy of a sum. `docs/method.md` explains the error budget.
//!
//! x and y are a distance and γ in units of the Doppler width σ√2.

#[cfg_attr(not(feature = "gpu"), expect(dead_code))]
mod scanned;

use std::f64::consts::FRAC_1_SQRT_2;

pub(super) use scanned::*;

/// The most moments that any tuning keeps.
pub(super) const MOST_MOMENTS: usize = 32;

/// A cluster's γ₀ is at most this many times its narrowest line's γ. The errors of its series grow
/// with γ₀, and must be small beside every line.
pub(super) const REFERENCE_PER_NARROWEST: f64 = 2.5;

/// A cluster's size is at least this part of its γ₀, so that its unit is never zero.
pub(super) const LEAST_SIZE: f64 = 1e-6;

/// No cluster is expanded about a Voigt profile of greater y. The wing's series serves there.
pub(super) const HIGHEST_CORE: f64 = 32.0;

/// (2j − 1)!!/2ʲ, the coefficients of w(z) ~ i/(√π·z) · Σ cⱼ/z²ʲ.
pub(super) const WING_SERIES: [f64; 12] = {
    let (mut series, mut j) = ([1.0; 12], 1);
    while j < series.len() {
        series[j] = series[j - 1] * (j as f64 - 0.5);
        j += 1;
    }
    series
};

/// For lines with a shape, which were not scanned as Voigt lines were, and so have wider margins.
/// Their moments grow with the rate of collisions, however small their width.
pub(super) const SHAPED: Tuning =
    Tuning { bits: 64.0, gaussian_depth: 31.0, gentle: 0.7, ..DOUBLE };

/// The choices that hold every truncation to one tolerance.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tuning {
    /// The moments that a cluster keeps.
    pub moments: usize,
    /// A GPU may raise a leaf's γ₀ to this many times its narrowest line's γ, so that the falling
    /// recurrence serves.
    #[cfg_attr(not(feature = "gpu"), allow(dead_code))]
    pub most_raising: f64,
    /// A cluster's size is the farthest of its poles from its reference, plus this many σ.
    pub size_per_sigma: f64,
    /// Its wing's series holds from this many sizes on.
    pub convergence: f64,
    /// Farther out, the series needs only the terms that gain this many bits.
    pub bits: f64,
    /// The Gaussian is negligible beside the wing from x² = this + ln(1/y) on.
    pub gaussian_depth: f64,
    /// How large a cluster may be in its core, as a part of the radius of w's Taylor series.
    pub core_size: f64,
    /// That part falls as y to this power, over the number of moments.
    pub tail_power: f64,
    /// A bound on the size for the rising recurrence, which magnifies rounding errors, in Doppler widths.
    pub rising_size: f64,
    /// The falling recurrence holds from this y on, if it starts at this depth.
    pub falling_height: f64,
    pub falling_depth: usize,
    /// The |x + iy| from which 3, 6 and 12 terms of [`WING_SERIES`] give one line.
    pub wing_radii: [f64; 3],
    /// A block's nodes stand for a pole outside the ellipse with its ends as foci, and this
    /// semi-axis in half-widths.
    pub ellipse: f64,
    /// They stand for a core with y = 1 on a block of this half-width.
    pub gentle: f64,
}

impl Tuning {
    /// Near its cut, a line less its pedestal is far smaller than the line.
    pub(super) fn with_pedestal(self) -> Self {
        Self { bits: self.bits + 16.0, wing_radii: EXACT_WING_RADII, ..self }
    }

    /// γ₀ for lines whose γ has these bounds.
    #[inline(always)]
    pub(super) fn reference_gamma(&self, [low, high]: [f64; 2]) -> f64 {
        let (middle, most) = (0.5 * (low + high), REFERENCE_PER_NARROWEST * low);
        if middle < most { middle } else { most }
    }

    /// The terms that a cluster's series needs at so many `sizes` from its reference.
    pub(super) fn terms(&self, sizes: f64) -> usize {
        ((self.bits / sizes.log2().max(f64::MIN_POSITIVE)) as usize)
            .saturating_add(2)
            .min(self.moments)
    }

    /// For lines of which the least y is this.
    pub(super) fn tails(&self, y: f64) -> Tails {
        /// Beyond this, a Gaussian has underflowed.
        const DEEPEST: f64 = 745.0;
        let depth = if y < 1.0 { (-y.ln()).min(DEEPEST) } else { 0.0 };
        let reach = (self.gaussian_depth + depth).sqrt();
        let radius = self.convergence * (self.rising_size + self.size_per_sigma * FRAC_1_SQRT_2);
        Tails {
            reach,
            gentle: self.gentle / (1.0 + depth).sqrt(),
            core_size: self.core_size * (-self.tail_power * depth / self.moments as f64).exp(),
            rising_size: self.rising_size * (radius / reach).min(1.0),
            wing_limits: self.wing_radii.map(|radius| radius.max(reach).powi(-2)),
        }
    }

    /// The greatest size of a core, in Doppler widths, about a reference of this y.
    #[inline]
    pub(super) fn core_limit(&self, y: f64, tails: &Tails) -> f64 {
        let spread = 2.0 * self.size_per_sigma * self.size_per_sigma;
        let limit = tails.core_size * 0.5 * (y + (y * y + spread).sqrt());
        if y < self.falling_height { limit.min(tails.rising_size) } else { limit }
    }
}

/// What the Gaussian tails of some lines make of a tuning. Lengths are in Doppler widths.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tails {
    /// How far from a peak its Gaussian shows beside the wing.
    pub reach: f64,
    /// The half-width of a block on which a core is smooth.
    pub gentle: f64,
    pub core_size: f64,
    pub rising_size: f64,
    /// 1/|x + iy|² at the radii from which the series of one line's wing holds.
    pub wing_limits: [f64; 3],
}
