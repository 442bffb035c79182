//! The far wings of a source, as a series in q = radius/X at a distance X from its middle.
//!
//! With the letters of `cpu/hartmann_tran.rs`, and a bar for exchanging a number's two components,
//! b = bar(Γ₀ + v − 3c/2) and g = bar(c), the moments of A obey
//!
//! ```text
//! mₖ₊₁ = (b + (2k + 3/2)g)·mₖ + k(σ² − 2bg − (k + ½)g²)·mₖ₋₁ + k(k − 1)·g(bg − σ²/2)·mₖ₋₂.
//! ```
//!
//! Dividing that series by the one of 1 − vA + hE gives nₖ, and the line is Σ Im((1 + iY)nₖ)/(πXᵏ⁺¹).

use std::f64::consts::FRAC_1_PI;

use fearless_simd::Level;

use super::ShapedLine;
use super::source::{CONVERGENCE, Source};
use crate::cpu::complex::Z;
use crate::cpu::lanes::{Lanes, Mask, Vector, busiest, dispatch};
use crate::spectrum::blocks::{SAMPLES, Samples};
use crate::spectrum::cpu::samples::{Positions, add, each};

const MOMENTS: usize = 32;

/// The coefficients of q, q² and so on.
pub(super) type Moments = [f64; MOMENTS];

const FACTORIALS: Moments = {
    let (mut factorials, mut k) = ([1.0; MOMENTS], 1);
    while k < MOMENTS {
        factorials[k] = factorials[k - 1] * k as f64;
        k += 1;
    }
    factorials
};

/// Gives the `sources` of at most 16 `lines` their moments.
#[inline(never)]
pub(super) fn expand(level: Level, lines: &[ShapedLine], sources: &mut [Source]) {
    let (mut columns, mut moments) = ([[0.0; SAMPLES]; 10], [[0.0; SAMPLES]; MOMENTS]);
    for (i, (shaped, source)) in lines.iter().zip(&*sources).enumerate() {
        let (ShapedLine { line, shape }, unit) = (shaped, 1.0 / source.radius);
        let [c, h, v] = shaped.rates().map(|rate| rate * unit);
        let (gamma, sigma) = (line.gamma * unit, line.sigma * unit);
        let height = FRAC_1_PI * line.strength * unit;
        let numbers = [c.im, c.re, h.im, h.re, v.im, v.re, gamma, sigma, height, shape.mixing];
        columns.iter_mut().zip(numbers).for_each(|(column, number)| column[i] = number);
    }
    dispatch!(level, simd => expand_in_lanes(Vector::zero(simd), &columns, &mut moments));
    for (i, source) in sources.iter_mut().enumerate() {
        source.moments.iter_mut().zip(&moments).for_each(|(moment, row)| *moment = row[i]);
    }
}

#[inline(always)]
fn expand_in_lanes<L: Lanes<Real = f64>>(
    zero: L,
    columns: &[Samples; 10],
    moments: &mut [Samples; MOMENTS],
) {
    for start in (0..SAMPLES).step_by(L::LEN) {
        let [g_re, g_im, h_re, h_im, v_re, v_im, gamma, sigma, height, mixing] =
            zero.load_each(columns.each_ref().map(Samples::as_slice), start);
        let (g, h, v) =
            (Z { re: g_re, im: g_im }, Z { re: h_re, im: h_im }, Z { re: v_re, im: v_im });
        let (nothing, variance) = (Z::real(zero), sigma * sigma);
        let b = Z { re: zero, im: gamma } + v - g * 1.5;
        let (bg, gg) = (b * g, g * g);
        let (second, third) = (Z::real(variance) - bg * 2.0, g * (bg - Z::real(variance * 0.5)));

        let mut m = [Z::real(zero + 1.0); MOMENTS];
        let (mut old, mut older) = (nothing, nothing);
        for index in 1..MOMENTS {
            let (k, last) = ((index - 1) as f64, m[index - 1]);
            let earlier = (second - gg * (k + 0.5)).mul_add(old, third * older * (k - 1.0)) * k;
            m[index] = (b + g * (2.0 * k + 1.5)).mul_add(last, earlier);
            (old, older) = (last, old);
        }
        if zero.lt(v.size() + h.size()).any() {
            // The moments of vA − hE, and then the quotient in the place of m.
            let (mut r, mut p, mut q) = ([nothing; MOMENTS], nothing, [nothing; 2]);
            for (index, (r, &m)) in r.iter_mut().zip(&m).enumerate() {
                let k = index as f64;
                p = (g * k).mul_add(p, m);
                let excess = q[1].times_plus(variance * (0.5 * k * (k - 1.0)), (p - m) * 1.5);
                q = [(g * k).mul_add(q[0], p), q[0]];
                *r = h * excess - v * m;
            }
            for k in 1..MOMENTS {
                let mut sum = m[k];
                for j in (0..k).rev() {
                    sum = r[j].mul_add(m[k - 1 - j], sum);
                }
                m[k] = sum;
            }
        }
        for (row, n) in moments.iter_mut().zip(&m) {
            (n.re.mul_add(mixing, n.im) * height).store(&mut row[start..]);
        }
    }
}

/// Moves the moments of `members` to the middle of their `cluster`. Over factorials, the binomial
/// theorem is a convolution.
#[inline(never)]
pub(super) fn join(level: Level, members: &[Source], cluster: &mut Source) {
    const RECIPROCALS: Moments = {
        let (mut reciprocals, mut k) = (FACTORIALS, 0);
        while k < MOMENTS {
            reciprocals[k] = 1.0 / FACTORIALS[k];
            k += 1;
        }
        reciprocals
    };
    let (unit, mut sums) = (1.0 / cluster.radius, [0.0; MOMENTS]);
    dispatch!(level, simd => for member in members {
        let apart = ((member.anchor - cluster.anchor) + (member.offset - cluster.offset)) * unit;
        let (ratio, mut powers) = (member.radius * unit, [1.0; 2]);
        let (mut own, mut moved) = ([0.0; MOMENTS], [0.0; 2 * MOMENTS]);
        for k in 0..MOMENTS {
            moved[MOMENTS + k] = powers[0] * RECIPROCALS[k];
            powers = [powers[0] * apart, powers[1] * ratio];
            own[k] = powers[1] * RECIPROCALS[k] * member.moments[k];
        }
        convolve(busiest(Vector::zero(simd)), &own, &moved, &mut sums);
    });
    for k in 0..MOMENTS {
        cluster.moments[k] = sums[k] * FACTORIALS[k];
    }
}

/// `padded` starts with as many zeros as there are moments.
#[inline(always)]
fn convolve<L: Lanes<Real = f64>>(zero: L, own: &Moments, padded: &[f64], sums: &mut Moments) {
    for start in (0..MOMENTS).step_by(L::LEN) {
        let (mut even, mut odd) = (zero.load(&sums[start..]), zero);
        for k in (0..start + L::LEN).step_by(2) {
            even = zero.load(&padded[MOMENTS + start - k..]).mul_add(own[k], even);
            odd = zero.load(&padded[MOMENTS + start - k - 1..]).mul_add(own[k + 1], odd);
        }
        (even + odd).store(&mut sums[start..]);
    }
}

/// The pairs of terms that count from this `distance` on.
#[inline(always)]
fn pairs(source: &Source, distance: f64) -> &[[f64; 2]] {
    /// The bits that each term gains at the radius, and those that are wanted.
    const GAIN: f64 = CONVERGENCE / 2.0;
    const BITS: f64 = 34.0;
    // Read as an integer, a number is a little less than its binary logarithm.
    let farther =
        (distance.to_bits() as i64 - source.radius.to_bits() as i64) as f64 / 2_f64.powi(52);
    let count = (0.5 * BITS / (GAIN + (farther - 0.09).max(0.0))) as usize + 2;
    &source.moments.as_chunks().0[..count.min(MOMENTS / 2)]
}

/// The series at `distance` above the middle, and below it.
pub(super) fn on_both_sides(source: &Source, distance: f64) -> [f64; 2] {
    let q = source.radius / distance;
    let step = |[odd, even]: [f64; 2], pair: &[f64; 2]| {
        [odd * (q * q) + pair[0], even * (q * q) + pair[1]]
    };
    let [odd, even] = pairs(source, distance).iter().rev().fold([0.0; 2], step);
    [q * (q * even + odd), q * (q * even - odd)]
}

/// Adds the `chosen` sources, all beyond their radius, to `sum`.
#[inline(never)]
pub(super) fn add_all(
    level: Level,
    sources: &[Source],
    chosen: &[u32],
    at: &Positions,
    sum: &mut Samples,
) {
    dispatch!(level, simd => {
        let mut total = *sum;
        for &index in chosen {
            let source = &sources[index as usize];
            let x = at.above(source.anchor, source.offset);
            let values = series(busiest(Vector::zero(simd)), source, source.distance(at.span), &x);
            deposit(source, at, &x, &values, &mut total);
        }
        *sum = total;
    });
}

#[inline(always)]
fn series<L: Lanes<Real = f64>>(zero: L, source: &Source, distance: f64, x: &Samples) -> Samples {
    let mut values = [0.0; SAMPLES];
    for start in (0..SAMPLES).step_by(L::LEN) {
        let q = zero.splat(source.radius) / zero.load(&x[start..]);
        let (square, mut odd, mut even) = (q * q, zero, zero);
        for pair in pairs(source, distance).iter().rev() {
            (odd, even) = (odd.mul_add(square, pair[0]), even.mul_add(square, pair[1]));
        }
        (even.mul_add(q, odd) * q).store(&mut values[start..]);
    }
    values
}

/// Adds a source's `values` at the distances `x`, less its pedestal and within its cuts.
#[inline(always)]
pub(super) fn deposit(
    source: &Source,
    at: &Positions,
    x: &Samples,
    values: &Samples,
    sum: &mut Samples,
) {
    let ([height, slope], after, until) = (source.pedestal, source.after[1], source.until[0]);
    let lowered = each(|i| values[i] - (height + slope * x[i]));
    // Only a leaf meets a cut, and its coarse positions are its points.
    let counts = |i: usize| (after < at.coarse[i]) & (at.coarse[i] <= until);
    add(sum, |i| if counts(i) { lowered[i] } else { 0.0 });
}
