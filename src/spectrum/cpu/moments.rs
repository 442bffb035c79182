//! The moments of a cluster of lines, which stand for them all.
//!
//! Let g(Z) be the mean of 1/(Z − σξ) over a standard normal ξ, so that π·V = −Im g(x − ν + iγ).
//! About a reference line (ν₀, γ₀, σ₀), with t = ν − ν₀ − i(γ − γ₀) and s = σ² − σ₀²,
//!
//! ```text
//! g = Σ mₖ·bₖ,    m₀ = 1,    mₖ = t·mₖ₋₁ + (k − 1)·s·mₖ₋₂,    bₖ = (−1)ᵏ·g₀⁽ᵏ⁾/k!.
//! ```
//!
//! The mₖ of many lines add. With σ₀ = 0 this is the series of the *wing*, in which bₖ = 1/Zᵏ⁺¹;
//! with the lines' own σ it is the series of the *core*. Over factorials, a change of reference is a
//! convolution.

use std::ops::Range;

use super::eights::{EIGHT, Eights, first, only, totals};
use super::lines::Lines;
use crate::cpu::complex::Z;
use crate::spectrum::tuning::MOST_MOMENTS;

pub(super) type Row = [f64; MOST_MOMENTS];

pub(super) const FACTORIALS: Row = {
    let (mut factorials, mut k) = ([1.0; MOST_MOMENTS], 1);
    while k < MOST_MOMENTS {
        factorials[k] = factorials[k - 1] * k as f64;
        k += 1;
    }
    factorials
};

pub(super) const PER_FACTORIAL: Row = {
    let (mut reciprocals, mut k) = (FACTORIALS, 0);
    while k < MOST_MOMENTS {
        reciprocals[k] = 1.0 / FACTORIALS[k];
        k += 1;
    }
    reciprocals
};

/// Lengths are in a unit that the cluster chooses.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(in crate::spectrum) struct Moments {
    pub re: Row,
    pub im: Row,
}

/// The line about which moments are taken. Its position is `anchor + offset`.
#[derive(Clone, Copy)]
pub(super) struct Reference {
    pub anchor: f64,
    pub offset: f64,
    pub gamma: f64,
    pub sigma: f64,
    pub unit: f64,
}

impl Reference {
    /// t and s of the eight lines from `start`. They are zero outside `mask`.
    #[inline(always)]
    pub(super) fn departures<L: Eights>(
        &self,
        zero: L,
        lines: &Lines,
        start: usize,
        mask: L::Mask,
    ) -> (Z<L>, L) {
        let [centre, shift, gamma, sigma] =
            zero.load_each([&lines.centre, &lines.shift, &lines.gamma, &lines.sigma], start);
        let per_unit = only(mask, zero.splat(1.0 / self.unit));
        let along = (centre - self.anchor) + shift.mul_add(lines.pressure, -self.offset);
        let t =
            Z { re: along * per_unit, im: gamma.mul_add(-lines.pressure, self.gamma) * per_unit };
        (t, ((sigma - self.sigma) * per_unit) * ((sigma + self.sigma) * per_unit))
    }
}

/// Calls `visit` with k and mₖ·`weight`, for each k below `count`.
#[inline(always)]
fn recur<L: Eights>(
    (t, s): (Z<L>, L),
    weight: L,
    count: usize,
    mut visit: impl FnMut(usize, Z<L>),
) {
    let zero = s.splat(0.0);
    let (mut newer, mut older, mut spread) = (Z::real(weight), Z::real(zero), zero);
    for k in 0..count.min(MOST_MOMENTS) {
        visit(k, newer);
        let next = Z {
            re: t.re.mul_add(newer.re, (-t.im).mul_add(newer.im, spread * older.re)),
            im: t.re.mul_add(newer.im, t.im.mul_add(newer.re, spread * older.im)),
        };
        (newer, older, spread) = (next, newer, spread + s);
    }
}

impl Moments {
    /// The first `count` moments of the Voigt lines in `range`.
    #[inline(always)]
    pub(super) fn of<L: Eights>(
        zero: L,
        lines: &Lines,
        range: Range<usize>,
        about: &Reference,
        count: usize,
    ) -> Self {
        let mut sums = [[zero; MOST_MOMENTS]; 2];
        for start in range.clone().step_by(EIGHT) {
            let mask = first(zero, range.end - start);
            let strength = only(mask, zero.load(&lines.strength[start..]));
            recur(
                about.departures(zero, lines, start, mask),
                strength,
                count,
                #[inline(always)]
                |k, term| (sums[0][k], sums[1][k]) = (sums[0][k] + term.re, sums[1][k] + term.im),
            );
        }
        Self::totals(&sums, count)
    }

    /// Their derivatives, for each of the lines' slopes. ∂mₖ/∂t = k·mₖ₋₁, and ∂mₖ/∂s = k(k − 1)/2·mₖ₋₂.
    #[inline(always)]
    pub(super) fn of_slopes<L: Eights>(
        zero: L,
        lines: &Lines,
        range: Range<usize>,
        about: &Reference,
        count: usize,
        out: &mut [Self],
    ) {
        for (slopes, out) in lines.slopes.iter().zip(out) {
            let mut sums = [[zero; MOST_MOMENTS]; 2];
            for start in range.clone().step_by(EIGHT) {
                let mask = first(zero, range.end - start);
                let columns = [&slopes.strength[..], &slopes.shift, &slopes.gamma, &slopes.sigma];
                let [strength, shift, gamma, sigma] = zero.load_each(columns, start);
                let (strength, per_unit) = (only(mask, strength), 1.0 / about.unit);
                let dt = Z { re: only(mask, shift) * per_unit, im: only(mask, gamma) * -per_unit };
                let half_ds =
                    only(mask, sigma) * per_unit * (zero.load(&lines.sigma[start..]) * per_unit);
                // `carried` is what the two moments before k add to its derivative, over k.
                let (mut carried, mut older) = (Z::real(zero), Z::real(zero));
                recur(
                    about.departures(zero, lines, start, mask),
                    zero + 1.0,
                    count,
                    #[inline(always)]
                    |k, m| {
                        let order = k as i32 as f64;
                        sums[0][k] = carried.re.mul_add(order, m.re.mul_add(strength, sums[0][k]));
                        sums[1][k] = carried.im.mul_add(order, m.im.mul_add(strength, sums[1][k]));
                        (carried, older) = (dt.mul_add(m, older.times(half_ds * order)), m);
                    },
                );
            }
            *out = Self::totals(&sums, count);
        }
    }

    #[inline(always)]
    pub(super) fn totals<L: Eights>([re, im]: &[[L; MOST_MOMENTS]; 2], count: usize) -> Self {
        let mut moments = Self::default();
        for k in (0..count).step_by(EIGHT) {
            totals(&re[k..]).store(&mut moments.re[k..]);
            totals(&im[k..]).store(&mut moments.im[k..]);
        }
        moments
    }

    /// Multiplies moment k by `ratio`ᵏ and by `factors[k]`.
    #[inline(always)]
    pub(super) fn rescaled<L: Eights>(
        &self,
        zero: L,
        ratio: f64,
        factors: &Row,
        count: usize,
    ) -> Self {
        let (square, mut out) = (ratio * ratio, Self::default());
        let (cube, fourth) = (square * ratio, square * square);
        let mut powers = zero.load(&[
            1.0,
            ratio,
            square,
            cube,
            fourth,
            fourth * ratio,
            fourth * square,
            fourth * cube,
        ]);
        for k in (0..count).step_by(EIGHT) {
            let factor = powers * zero.load(&factors[k..]);
            (zero.load(&self.re[k..]) * factor).store(&mut out.re[k..]);
            (zero.load(&self.im[k..]) * factor).store(&mut out.im[k..]);
            powers = powers * (fourth * fourth);
        }
        out
    }

    /// From a core's moments over factorials, in units of σ₀, those of the wing over factorials.
    #[inline(always)]
    pub(super) fn with_gaussian<L: Eights>(&self, zero: L, count: usize) -> Self {
        let (mut padded, mut out) = ([[0.0; 2 * MOST_MOMENTS]; 2], Self::default());
        padded[0][MOST_MOMENTS..].copy_from_slice(&self.re);
        padded[1][MOST_MOMENTS..].copy_from_slice(&self.im);
        for start in (0..count).step_by(EIGHT) {
            let (mut re, mut im, mut halving) = (zero, zero, 1.0);
            for (j, per_factorial) in PER_FACTORIAL[..(start + EIGHT) / 2].iter().enumerate() {
                let from = MOST_MOMENTS + start - 2 * j;
                re = zero.load(&padded[0][from..]).mul_add(halving * per_factorial, re);
                im = zero.load(&padded[1][from..]).mul_add(halving * per_factorial, im);
                halving *= 0.5;
            }
            re.store(&mut out.re[start..]);
            im.store(&mut out.im[start..]);
        }
        out
    }

    /// Adds the first `terms` moments of `member`, moved by `step`. Both are over factorials.
    #[inline(always)]
    pub(super) fn add_moved<L: Eights>(
        &mut self,
        zero: L,
        member: &Self,
        terms: usize,
        step: &Step,
        count: usize,
    ) {
        for start in (0..count).step_by(EIGHT) {
            let mut sums = [zero.load(&self.re[start..]), zero, zero.load(&self.im[start..]), zero];
            for k in 0..terms.min(start + EIGHT).min(MOST_MOMENTS) {
                let [re, im] = zero.load_each([&step.0[0], &step.0[1]], MOST_MOMENTS + start - k);
                let (own_re, own_im) = (zero.splat(member.re[k]), zero.splat(member.im[k]));
                sums = [
                    re.mul_add(own_re, sums[0]),
                    im.mul_add(own_im, sums[1]),
                    re.mul_add(own_im, sums[2]),
                    im.mul_add(own_re, sums[3]),
                ];
            }
            (sums[0] - sums[1]).store(&mut self.re[start..]);
            (sums[2] + sums[3]).store(&mut self.im[start..]);
        }
    }
}

/// tᵏ/k! for a change t of the reference, after as many zeros as there are moments.
pub(super) struct Step([[f64; 2 * MOST_MOMENTS]; 2]);

impl Default for Step {
    fn default() -> Self {
        Self([[0.0; _]; _])
    }
}

impl Step {
    #[inline(always)]
    pub(super) fn set<L: Eights>(&mut self, zero: L, [re, im]: [f64; 2], count: usize) {
        // Lane k takes the squares of t that the bits of k choose.
        let (mut square, mut powers) = (Z { re: zero + re, im: zero + im }, Z::real(zero + 1.0));
        for bits in [
            [0., 1., 0., 1., 0., 1., 0., 1.],
            [0., 0., 1., 1., 0., 0., 1., 1.],
            [0., 0., 0., 0., 1., 1., 1., 1.],
        ] {
            let (has, product) = (zero.lt(zero.load(&bits)), powers * square);
            powers = Z {
                re: L::select(has, product.re, powers.re),
                im: L::select(has, product.im, powers.im),
            };
            square = square * square;
        }
        for k in (0..count).step_by(EIGHT) {
            let per_factorial = zero.load(&PER_FACTORIAL[k..]);
            (powers.re * per_factorial).store(&mut self.0[0][MOST_MOMENTS + k..]);
            (powers.im * per_factorial).store(&mut self.0[1][MOST_MOMENTS + k..]);
            powers = powers * square;
        }
    }
}
