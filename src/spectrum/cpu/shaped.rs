//! Lines with a [`Shape`](crate::spectrum::Shape), as leaves of the tree and one by one.
//!
//! Their series are about γ₀ = σ₀ = 0. With the letters of `cpu/hartmann_tran.rs`, and a bar for
//! exchanging a number's two components, let b = ν − ν₀ + bar(Γ₀ + v − 3c/2) and g = bar(c). The
//! moments of A obey
//!
//! ```text
//! mₖ₊₁ = (b + (2k + 3/2)g)·mₖ + k(σ² − 2bg − (k + ½)g²)·mₖ₋₁ + k(k − 1)·g(bg − σ²/2)·mₖ₋₂.
//! ```
//!
//! Dividing that series by the one of 1 − vA + hE gives nₖ, and the line is Σ Im((1 + iY)nₖ)/(πXᵏ⁺¹).

use std::f64::consts::SQRT_2;
use std::ops::Range;

use fearless_simd::Level;

use super::blocks::{Positions, SAMPLES, Samples};
use super::cluster::Cluster;
use super::eights::{EIGHT, Eights, eights};
use super::lines::Lines;
use super::moments::Moments;
use super::outline::Outline;
use super::tree::Tree;
use crate::cpu::complex::Z;
use crate::cpu::hartmann_tran::Points;
use crate::cpu::lanes::{Lanes, Mask};
use crate::spectrum::setting::Setting;
use crate::spectrum::shape::ShapedLine;
use crate::spectrum::tuning::{MOST_MOMENTS, SHAPE_SIZES};

/// How far apart the centres in a leaf may be: the narrowest line's width.
pub(super) fn leaf_span(lines: &Lines) -> f64 {
    (0..lines.len).map(|i| lines.sigma[i] + 0.5 * lines.gamma[i]).fold(f64::INFINITY, f64::min)
}

/// The bounds on one line, and what it adds to the size of a cluster.
fn bounds(shaped: &ShapedLine, setting: &Setting) -> (Outline, f64) {
    let (ShapedLine { line, shape }, [c, h, v]) = (shaped, shaped.rates());
    let (doppler, gamma) = (SQRT_2 * line.sigma, line.gamma);
    let size = |z: num_complex::Complex64| z.norm_sqr().sqrt();
    let tails = setting.tuning.tails(gamma / (doppler + c.im.abs()));
    let mut outline = Outline::of_line(line, &tails, &setting.options);
    outline.extent = v.im.abs() + 3.0 * c.im.abs();
    outline.width = (gamma - 1.5 * shape.gamma2).min(gamma + v.re - 1.5 * c.re).max(0.0);
    outline.tail = tails.reach * (doppler + tails.reach * c.im.abs());
    if 20.0 * (c.l1_norm() + h.l1_norm()) + 4.0 * v.l1_norm() >= doppler {
        outline.gentle = 0.0;
    }
    // The terms grow as k!·(c/X)ᵏ in the end.
    let poles = gamma.max(size(v + gamma)) + SHAPE_SIZES[0] * size(c) + SHAPE_SIZES[1] * size(h);
    (outline, poles.hypot(outline.tail / setting.tuning.convergence))
}

/// The leaf of the lines in `range`, and the moments of its wing.
pub(super) fn leaf(
    level: Level,
    lines: &Lines,
    range: Range<usize>,
    setting: &Setting,
) -> (Cluster, Moments) {
    let each = range.clone().map(|i| bounds(&lines.shaped(i), setting));
    let (outline, excess) = each.reduce(|a, b| (a.0.with(&b.0), a.1.max(b.1))).unwrap_or_default();
    let leaf = Cluster::new(outline, [0.0; 2], excess, setting);
    if setting.is_direct() {
        return (leaf, Moments::default());
    }
    let moments = eights!(level, zero => {
        let mut sums = [[zero; MOST_MOMENTS]; 2];
        for start in range.clone().step_by(EIGHT) {
            let mut columns = [[0.0; EIGHT]; 11];
            for (lane, i) in (start..range.end).take(EIGHT).enumerate() {
                let (shaped, unit) = (lines.shaped(i), 1.0 / leaf.size);
                let (ShapedLine { line, shape }, [c, h, v]) = (shaped, shaped.rates().map(|rate| rate * unit));
                let apart = (line.centre - outline.anchor) + (line.shift - outline.offset);
                let [apart, gamma, sigma] = [apart, line.gamma, line.sigma].map(|length| length * unit);
                let numbers = [c.im, c.re, h.im, h.re, v.im, v.re, apart, gamma, sigma, line.strength, shape.mixing];
                columns.iter_mut().zip(numbers).for_each(|(column, number)| column[lane] = number);
            }
            add_moments(zero.load_each(columns.each_ref().map(|column| &column[..]), 0), &mut sums[1]);
        }
        Moments::totals(&sums, MOST_MOMENTS)
    });
    (leaf, moments)
}

#[inline(always)]
fn add_moments<L: Eights>(columns: [L; 11], sums: &mut [L; MOST_MOMENTS]) {
    let [g_re, g_im, h_re, h_im, v_re, v_im, apart, gamma, sigma, strength, mixing] = columns;
    let (g, h, v) = (Z { re: g_re, im: g_im }, Z { re: h_re, im: h_im }, Z { re: v_re, im: v_im });
    let (zero, variance) = (sigma.splat(0.0), sigma * sigma);
    let (nothing, b) = (Z::real(zero), Z { re: apart, im: gamma } + v - g * 1.5);
    let (bg, gg) = (b * g, g * g);
    let (second, third) = (Z::real(variance) - bg * 2.0, g * (bg - Z::real(variance * 0.5)));

    let mut m = [Z::real(zero + 1.0); MOST_MOMENTS];
    let (mut old, mut older) = (nothing, nothing);
    for index in 1..MOST_MOMENTS {
        let (k, last) = ((index - 1) as f64, m[index - 1]);
        let earlier = (second - gg * (k + 0.5)).mul_add(old, third * older * (k - 1.0)) * k;
        m[index] = (b + g * (2.0 * k + 1.5)).mul_add(last, earlier);
        (old, older) = (last, old);
    }
    if zero.lt(v.size() + h.size()).any() {
        // The moments of vA − hE, and then the quotient in the place of m.
        let (mut r, mut p, mut q) = ([nothing; MOST_MOMENTS], nothing, [nothing; 2]);
        for (index, (r, &m)) in r.iter_mut().zip(&m).enumerate() {
            let k = index as f64;
            p = (g * k).mul_add(p, m);
            let excess = q[1].times_plus(variance * (0.5 * k * (k - 1.0)), (p - m) * 1.5);
            q = [(g * k).mul_add(q[0], p), q[0]];
            *r = h * excess - v * m;
        }
        for k in 1..MOST_MOMENTS {
            let mut sum = m[k];
            for j in (0..k).rev() {
                sum = r[j].mul_add(m[k - 1 - j], sum);
            }
            m[k] = sum;
        }
    }
    // A Voigt line's moments are the conjugates of these.
    for (sum, n) in sums.iter_mut().zip(&m) {
        *sum = n.re.mul_add(mixing, n.im).mul_add(-strength, *sum);
    }
}

/// The line at the first `len` distances from its peak.
#[inline(always)]
fn values(level: Level, shaped: &ShapedLine, x: Samples, len: usize) -> Samples {
    let [re, im] = Points::new(x, &shaped.profile(1.0)).evaluate(level, len);
    std::array::from_fn(|i| shaped.line.strength * (re[i] + shaped.shape.mixing * im[i]))
}

/// Fills two columns with the height and the slope of the straight line through each line's values
/// at its reach.
pub(super) fn pedestals(level: Level, lines: &Lines, setting: &Setting, columns: &mut [Vec<f64>]) {
    let [heights, slopes] = columns else { return };
    for (i, (height, slope)) in heights.iter_mut().zip(slopes).enumerate().take(lines.len) {
        let (shaped, reach) = (lines.shaped(i), setting.options.wing.reach(&lines.line(i)));
        let mut x = [reach; SAMPLES];
        x[1] = -reach;
        let [above, below, ..] = values(level, &shaped, x, 2);
        (*height, *slope) = (0.5 * (above + below), 0.5 * (above - below) / reach);
    }
}

/// Adds the lines in `range` to those of the eight samples from `start` whose bits are `wanted`.
pub(super) fn add_together(
    level: Level,
    (tree, range): (&Tree, Range<usize>),
    setting: &Setting,
    (at, start, wanted): (&Positions, usize, u64),
    sum: &mut Samples,
) {
    for i in range {
        let (shaped, line) = (tree.lines.shaped(i), tree.lines.line(i));
        let (reach, sample) =
            (setting.options.wing.reach(&line), |lane: usize| start + lane % EIGHT);
        let x: Samples = std::array::from_fn(|lane| {
            ((at.coarse[sample(lane)] - line.centre) - line.shift) + at.fine[sample(lane)]
        });
        let found = values(level, &shaped, x, EIGHT);
        for lane in (0..EIGHT).filter(|lane| wanted >> lane & 1 == 1) {
            let point = at.coarse[sample(lane)];
            if point <= line.centre - reach || line.centre + reach < point {
                continue;
            } else if !setting.options.remove_pedestal {
                sum[sample(lane)] += found[lane];
            } else if x[lane].abs() < reach {
                sum[sample(lane)] +=
                    found[lane] - (tree.pedestals[0][i] + tree.pedestals[1][i] * x[lane]);
            }
        }
    }
}
