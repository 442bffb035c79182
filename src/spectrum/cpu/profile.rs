//! Voigt lines one by one: either one line at eight samples, or eight lines at one.

use std::f64::consts::FRAC_1_PI;
use std::ops::Range;

use fearless_simd::Level;

use super::blocks::{Positions, SAMPLES, Samples};
use super::eights::{EIGHT, Eights, add_to, eights, first, numbers, only, totals};
use super::lines::Lines;
use super::tree::Tree;
use crate::cpu::complex::Z;
use crate::cpu::lanes::{Lanes, Mask};
use crate::cpu::series::Recurrence;
use crate::cpu::voigt::{voigt, voigt_gradient};
use crate::spectrum::Wing;
use crate::spectrum::setting::Setting;
use crate::spectrum::tuning::Tails;
use crate::spectrum::tuning::WING_SERIES;

/// The terms of the wing's series from each of its radii on.
const TERMS: [usize; 3] = [3, 6, 12];

/// A line in each lane.
#[derive(Clone, Copy)]
struct Voigt<L> {
    centre: L,
    shift: L,
    sigma: L,
    gamma: L,
    reach: L,
}

/// Takes lanes from the lines' columns: the line at `index` in each, or the eight from there on.
#[derive(Clone, Copy)]
struct Pick<L, const IS_ONE: bool> {
    zero: L,
    index: usize,
}

impl<L: Eights, const IS_ONE: bool> Pick<L, IS_ONE> {
    #[inline(always)]
    fn of(self, column: &[f64]) -> L {
        if IS_ONE {
            self.zero.splat(column[self.index])
        } else {
            self.zero.load(&column[self.index..])
        }
    }

    #[inline(always)]
    fn or_zero(self, column: Option<&Vec<f64>>) -> L {
        if let Some(column) = column { self.of(column) } else { self.zero }
    }
}

/// How the lines of one tree are evaluated.
struct Rules<'a> {
    level: Level,
    setting: &'a Setting,
    /// The values of 1/|x + iy|² up to which so many [`TERMS`] hold.
    limits: [f64; 3],
}

impl<'a> Rules<'a> {
    #[inline(always)]
    fn new(level: Level, setting: &'a Setting, tails: &Tails) -> Self {
        Self { level, setting, limits: tails.wing_limits }
    }

    #[inline(always)]
    fn line<L: Eights, const IS_ONE: bool>(
        &self,
        lines: &Lines,
        pick: Pick<L, IS_ONE>,
    ) -> Voigt<L> {
        let (sigma, gamma) = (pick.of(&lines.sigma), pick.of(&lines.gamma) * lines.pressure);
        let reach = match self.setting.options.wing {
            Wing::None => sigma.splat(f64::INFINITY),
            Wing::Distance(distance) => sigma.splat(distance),
            Wing::HalfWidths(count) => gamma.max(sigma * Wing::HALF_WIDTH_PER_SIGMA) * count,
        };
        Voigt {
            centre: pick.of(&lines.centre),
            shift: pick.of(&lines.shift) * lines.pressure,
            sigma,
            gamma,
            reach,
        }
    }

    /// V at a distance from the peak.
    #[inline(always)]
    fn value<L: Eights>(&self, x: L, line: &Voigt<L>) -> L {
        let square = line.gamma * line.gamma;
        let lorentzian = x.splat(1.0) / x.mul_add(x, square);
        let modulus = (line.sigma * line.sigma * 2.0) * lorentzian;
        let height = line.gamma * FRAC_1_PI * lorentzian;
        let trace = modulus * (square * -4.0).mul_add(lorentzian, 2.0);
        if modulus.le(self.limits[0]).all() {
            height * wing(trace, modulus, TERMS[0])
        } else if modulus.le(self.limits[1]).all() {
            height * wing(trace, modulus, TERMS[1])
        } else if modulus.le(self.limits[2]).all() {
            height * wing(trace, modulus, TERMS[2])
        } else {
            x.load(&core(self.level, [numbers(x), numbers(line.sigma), numbers(line.gamma)]))
        }
    }

    /// V, ∂V/∂x, ∂V/∂σ and ∂V/∂γ.
    #[inline(always)]
    fn gradient<L: Eights>(&self, x: L, line: &Voigt<L>) -> [L; 4] {
        let inverse = Z { re: x, im: line.gamma }.dividing(1.0);
        let scaled = inverse.times(line.sigma);
        let (q, modulus) = (scaled * scaled * 2.0, scaled.norm() * 2.0);
        // A derivative needs a term more than the value does.
        let Some(tier) = self.limits.iter().position(|&limit| modulus.le(0.5 * limit).all()) else {
            let gradient =
                core_gradient(self.level, [numbers(x), numbers(line.sigma), numbers(line.gamma)]);
            return x.load_each(gradient.each_ref().map(|column| &column[..]), 0);
        };
        // g·Z, −g′·Z² and g″·Z³, as series in q.
        let mut sums = [Z::real(x.splat(0.0)); 3];
        for j in (0..(TERMS[tier] + 1).min(WING_SERIES.len())).rev() {
            let (order, c) = (j as i32 as f64, WING_SERIES[j]);
            let terms = [c, c * (2.0 * order + 1.0), c * (2.0 * order + 1.0) * (2.0 * order + 2.0)];
            for (sum, term) in sums.iter_mut().zip(terms) {
                *sum = q.mul_add(*sum, Z::real(x.splat(term)));
            }
        }
        let (once, twice) = (inverse * FRAC_1_PI, inverse * inverse * FRAC_1_PI);
        let slope = sums[1] * twice;
        [-(sums[0] * once).im, slope.im, -(sums[2] * twice * scaled).im, slope.re]
    }

    /// Gives `add` each channel of the lines in `wanted`, at the points `coarse + fine`.
    #[inline(always)]
    fn evaluate<L: Eights, const IS_ONE: bool>(
        &self,
        (tree, line, pick): (&Tree, &Voigt<L>, Pick<L, IS_ONE>),
        (coarse, fine, mut wanted): (L, L, L::Mask),
        mut add: impl FnMut(usize, L),
    ) {
        let options = &self.setting.options;
        if options.wing != Wing::None {
            wanted = wanted
                & (line.centre - line.reach).lt(coarse)
                & coarse.le(line.centre + line.reach);
            if !wanted.any() {
                return;
            }
        }
        let (x, strength) =
            (((coarse - line.centre) - line.shift) + fine, pick.of(&tree.lines.strength));
        if options.remove_pedestal {
            wanted = wanted & x.abs().lt(line.reach);
        }
        let pedestals = if options.remove_pedestal { &tree.pedestals[..] } else { &[] };
        if tree.lines.slopes.is_empty() {
            return add(
                0,
                only(
                    wanted,
                    self.value(x, line).mul_add(strength, -pick.or_zero(pedestals.first())),
                ),
            );
        }
        let gradient = self.gradient(x, line);
        add(0, only(wanted, gradient[0].mul_add(strength, -pick.or_zero(pedestals.first()))));
        for (channel, slopes) in (1..).zip(&tree.lines.slopes) {
            let weights = [
                pick.of(&slopes.strength),
                -pick.of(&slopes.shift),
                pick.of(&slopes.sigma),
                pick.of(&slopes.gamma),
            ];
            add(
                channel,
                only(wanted, dot(weights, gradient) - pick.or_zero(pedestals.get(channel))),
            );
        }
    }
}

#[inline(always)]
fn dot<L: Eights>(a: [L; 4], b: [L; 4]) -> L {
    a[0].mul_add(b[0], a[1].mul_add(b[1], a[2].mul_add(b[2], a[3] * b[3])))
}

/// Σ cⱼ·Im(qʲ/Z)/Im(1/Z) for q = 2σ²/Z², from its `trace` 2·Re q and its `modulus`.
///
/// The coefficients are real, so Clenshaw's recurrence needs no complex product.
#[inline(always)]
fn wing<L: Eights>(trace: L, modulus: L, terms: usize) -> L {
    let minus_norm = -(modulus * modulus);
    let (mut newer, mut older) = (trace.splat(WING_SERIES[terms - 1]), trace.splat(0.0));
    for &coefficient in WING_SERIES[..terms - 1].iter().rev() {
        (newer, older) = (trace.mul_add(newer, minus_norm.mul_add(older, coefficient)), newer);
    }
    modulus.mul_add(older, newer)
}

#[inline(never)]
fn core(level: Level, [x, sigma, gamma]: [[f64; EIGHT]; 3]) -> [f64; EIGHT] {
    eights!(level, zero => numbers(voigt(zero.load(&x), zero.load(&sigma), zero.load(&gamma), Recurrence).0[0]))
}

#[inline(never)]
fn core_gradient(level: Level, [x, sigma, gamma]: [[f64; EIGHT]; 3]) -> [[f64; EIGHT]; 4] {
    eights!(level, zero => {
        let [value, dx, dsigma, dgamma] = voigt_gradient(zero.load(&x), zero.load(&sigma), zero.load(&gamma)).0;
        [numbers(value), numbers(dx), numbers(dsigma), numbers(dgamma)]
    })
}

/// Adds each of the `chosen` lines, by its tree and its index, to all the samples of a block.
#[inline(never)]
pub(super) fn add_singly(
    level: Level,
    trees: &[Tree],
    chosen: &[[u32; 2]],
    setting: &Setting,
    at: &Positions,
    sums: &mut [Samples],
) {
    eights!(level, zero => for &[tree, index] in chosen {
        let tree = &trees[tree as usize];
        let (rules, pick) = (Rules::new(level, setting, &tree.tails), Pick::<_, true> { zero, index: index as usize });
        let line = rules.line(&tree.lines, pick);
        for start in (0..SAMPLES).step_by(EIGHT) {
            let points = (zero.load(&at.coarse[start..]), zero.load(&at.fine[start..]), zero.le(0.0));
            rules.evaluate((tree, &line, pick), points, #[inline(always)] |channel, values| add_to(&mut sums[channel][start..], values));
        }
    });
}

/// Adds the lines in `range` to those of the eight samples from `start` whose bits are `wanted`.
#[inline(never)]
pub(super) fn add_together(
    level: Level,
    (tree, range): (&Tree, Range<usize>),
    setting: &Setting,
    (at, start, wanted): (&Positions, usize, u64),
    sums: &mut [Samples],
) {
    /// So many channels are summed at once.
    const CHANNELS: usize = 3;
    let rules = Rules::new(level, setting, &tree.tails);
    eights!(level, zero => for (group, sums) in sums.chunks_mut(CHANNELS).enumerate() {
        let mut rows = [[zero; EIGHT]; CHANNELS];
        for from in range.clone().step_by(EIGHT) {
            let pick = Pick::<_, false> { zero, index: from };
            let (line, present, mut left) = (rules.line(&tree.lines, pick), first(zero, range.end - from), wanted);
            while left != 0 {
                let lane = left.trailing_zeros() as usize % EIGHT;
                let point = (zero.splat(at.coarse[start + lane]), zero.splat(at.fine[start + lane]), present);
                rules.evaluate((tree, &line, pick), point, #[inline(always)] |channel, values| {
                    if let Some(row) = rows.get_mut(channel.wrapping_sub(group * CHANNELS)) {
                        row[lane] = row[lane] + values;
                    }
                });
                left &= left - 1;
            }
        }
        for (sum, row) in sums.iter_mut().zip(&rows) {
            add_to(&mut sum[start..], totals(row));
        }
    });
}

/// Fills a column for each channel with the lines' values at their reach.
#[inline(never)]
pub(super) fn pedestals(
    level: Level,
    lines: &Lines,
    tails: &Tails,
    setting: &Setting,
    columns: &mut [Vec<f64>],
) {
    let rules = Rules::new(level, setting, tails);
    eights!(level, zero => for from in (0..lines.len).step_by(EIGHT) {
        let pick = Pick::<_, false> { zero, index: from };
        let (line, strength) = (rules.line(lines, pick), pick.of(&lines.strength));
        if lines.slopes.is_empty() {
            (rules.value(line.reach, &line) * strength).store(&mut columns[0][from..]);
            continue;
        }
        let gradient = rules.gradient(line.reach, &line);
        (gradient[0] * strength).store(&mut columns[0][from..]);
        for (slopes, out) in lines.slopes.iter().zip(&mut columns[1..]) {
            let (sigma, gamma) = (pick.of(&slopes.sigma), pick.of(&slopes.gamma));
            let mut reach = zero;
            if let Wing::HalfWidths(count) = setting.options.wing {
                let is_gaussian = line.gamma.lt(line.sigma * Wing::HALF_WIDTH_PER_SIGMA);
                reach = Lanes::select(is_gaussian, sigma * Wing::HALF_WIDTH_PER_SIGMA, gamma) * count;
            }
            dot([pick.of(&slopes.strength), reach, sigma, gamma], gradient).store(&mut out[from..]);
        }
    });
}
