//! The far wings of many lines as one series.
//!
//! A Voigt profile is the mean of a Lorentzian over a normal shift σξ. At a distance X from a point
//! that the peak lies δ above, expanding that Lorentzian gives
//!
//! ```text
//! π·V = Σ Im mₖ / Xᵏ⁺¹,    mₖ = E (δ + σξ + iγ)ᵏ = (δ + iγ)·mₖ₋₁ + (k − 1)·σ²·mₖ₋₂
//! ```
//!
//! Every Im mₖ carries the factor γ, so the wing keeps its relative accuracy however small γ is.

use std::f64::consts::FRAC_1_PI;
use std::ops::AddAssign;

use fearless_simd::{Level, dispatch};

use super::blocks::{Positions, SAMPLES, Samples};
use super::profile::{Profile, offset};
use super::tuning::{MOST_MOMENTS, Tuning};
use crate::cpu::lanes::{Lanes, MOST_LANES, Pair, Vector};
use crate::real::Real;

/// The point that moments are taken about, and the length that they are measured in.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub middle: f64,
    pub width: f64,
}

/// The lines of a cell, as seen from outside its zone.
pub(super) struct Moments {
    /// `series[k]` is the sum of strength · Im mₖ₊₁.
    series: [f64; MOST_MOMENTS],
    pedestal: f64,
}

impl Default for Moments {
    fn default() -> Self {
        Self { series: [0.0; MOST_MOMENTS], pedestal: 0.0 }
    }
}

impl AddAssign<&Self> for Moments {
    fn add_assign(&mut self, other: &Self) {
        self.series.iter_mut().zip(&other.series).for_each(|(sum, term)| *sum += term);
        self.pedestal += other.pedestal;
    }
}

impl Moments {
    /// The moments of `profiles`: as many as the precision `T` needs, though always in f64.
    pub(super) fn of<T: Real>(profiles: &[&Profile], extent: Extent) -> Self {
        let pedestal = profiles.iter().map(|profile| profile.pedestal).sum();
        let mut moments = Self { pedestal, ..Self::default() };
        fill(&mut moments.series[..Tuning::of::<T>().moments], profiles, extent);
        moments
    }

    /// The same lines' moments in the extent `to`, which is twice as wide as `from`.
    pub(super) fn lifted<T: Real>(&self, from: Extent, to: Extent) -> Self {
        let shift = (from.middle - to.middle) / to.width;
        let mut lifted = Self { pedestal: self.pedestal, ..Self::default() };
        // Pass k of Pascal's triangle leaves E (t + shift)ᵏ·tʲ in `row[j]`, t being the old
        // variable in the new unit.
        let mut row = [0.0; MOST_MOMENTS + 2];
        let mut scale = 1.0;
        for (entry, moment) in row[1..].iter_mut().zip(&self.series) {
            scale *= 0.5;
            *entry = moment * scale;
        }
        let count = Tuning::of::<T>().moments;
        for (k, moment) in lifted.series[..count].iter_mut().enumerate() {
            for j in 0..count - k {
                row[j] = row[j] * shift + row[j + 1];
            }
            *moment = row[0];
        }
        lifted
    }

    /// The sum of the lines at `positions`.
    pub(super) fn at<T: Real>(&self, positions: Positions, extent: Extent) -> Samples {
        let inverse = positions.above(extent.middle).map(|distance| extent.width / distance);
        let mut sum = [0.0; SAMPLES];
        for moment in self.series[..Tuning::of::<T>().moments].iter().rev() {
            sum = std::array::from_fn(|i| (sum[i] + moment) * inverse[i]);
        }
        let scale = FRAC_1_PI / extent.width;
        std::array::from_fn(|i| sum[i] * scale * inverse[i] - self.pedestal)
    }
}

fn fill(series: &mut [f64], profiles: &[&Profile], extent: Extent) {
    dispatch!(Level::new(), simd => {
        let half = Vector::zero(simd);
        fill_in_lanes(Pair(half, half), series, profiles, extent)
    });
}

/// Runs the recurrence with a line in each lane.
#[inline(always)]
fn fill_in_lanes<L: Lanes<Real = f64>>(
    zero: L,
    series: &mut [f64],
    profiles: &[&Profile],
    extent: Extent,
) {
    let per_width = 1.0 / extent.width;
    let mut sums = [zero; MOST_MOMENTS];
    for profiles in profiles.chunks(L::LEN) {
        let mut columns = [[0.0; MOST_LANES]; 4];
        for (lane, Profile { line, .. }) in profiles.iter().enumerate() {
            columns[0][lane] = -offset(line, extent.middle);
            columns[1][lane] = line.gamma;
            columns[2][lane] = line.sigma;
            columns[3][lane] = line.strength;
        }
        let delta = zero.load(&columns[0]) * per_width;
        let gamma = zero.load(&columns[1]) * per_width;
        let sigma = zero.load(&columns[2]) * per_width;
        let (mut re, mut im) = (zero.load(&columns[3]), zero);
        let (mut older_re, mut older_im, mut variance) = (zero, zero, zero);
        for sum in &mut sums[..series.len()] {
            let next_re = delta.mul_add(re, (-gamma).mul_add(im, variance * older_re));
            let next_im = delta.mul_add(im, gamma.mul_add(re, variance * older_im));
            (older_re, older_im, re, im) = (re, im, next_re, next_im);
            variance = sigma.mul_add(sigma, variance);
            *sum = *sum + im;
        }
    }
    let mut lanes = [0.0; MOST_LANES];
    for (moment, sum) in series.iter_mut().zip(&sums) {
        sum.store(&mut lanes);
        *moment = lanes[..L::LEN.min(profiles.len())].iter().sum();
    }
}
