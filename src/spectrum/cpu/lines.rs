//! A run of entries under the conditions, by columns.

use std::ops::Range;

use fearless_simd::Level;

use super::eights::{EIGHT, Eights, eights, first, least};
use crate::cpu::elementary::{exp, polynomial};
use crate::cpu::lanes::Lanes;
use crate::scheme::INVERSE_FACTORIALS;
use crate::spectrum::extremes::Extremes;
use crate::spectrum::scaling::{Entry, Gas, Scaling};
use crate::spectrum::shape::ShapedLine;
use crate::spectrum::{Line, Shape};

/// The columns go on with copies of the last line, so that eight can be read from any line on.
#[derive(Default)]
pub(in crate::spectrum) struct Lines {
    pub len: usize,
    pub centre: Vec<f64>,
    pub strength: Vec<f64>,
    pub sigma: Vec<f64>,
    pub gamma: Vec<f64>,
    pub shift: Vec<f64>,
    /// What multiplies `gamma` and `shift`, so that the columns serve several pressures.
    pub pressure: f64,
    /// Empty for Voigt lines.
    pub shapes: Vec<Shape>,
    /// For each channel after the first.
    pub slopes: Vec<Slopes>,
    exponent: Vec<f64>,
}

/// The derivatives of the lines' numbers. All but the first are multiplied by the strength.
#[derive(Default)]
pub(in crate::spectrum) struct Slopes {
    pub strength: Vec<f64>,
    pub sigma: Vec<f64>,
    pub gamma: Vec<f64>,
    pub shift: Vec<f64>,
}

impl Lines {
    /// Takes the entries at the `len` indices that `chosen` gives, in order.
    #[inline(always)]
    pub(super) fn fill<'e>(
        &mut self,
        level: Level,
        len: usize,
        chosen: impl Fn(usize) -> &'e Entry,
        gas: &Gas,
    ) {
        const AHEAD: usize = 24;
        let (padded, scaling) = (len + EIGHT, &gas.scaling);
        let Self { centre, strength, sigma, gamma, shift, exponent, .. } = self;
        let [centre, strength, sigma, gamma, shift, exponent] =
            [centre, strength, sigma, gamma, shift, exponent].map(|column| sized(column, padded));
        let beta = scaling.per_energy.unwrap_or(0.0);
        for i in 0..padded {
            prefetch(chosen((i + AHEAD).min(len - 1)));
            let entry = chosen(i.min(len - 1));
            let line = scaling.shape_of(entry);
            (centre[i], strength[i], sigma[i]) = (line.centre, line.strength, line.sigma);
            (gamma[i], shift[i]) = (line.gamma, line.shift);
            exponent[i] = entry.strength + beta * entry.energy;
        }
        (self.len, self.pressure) = (len, 1.0);
        self.populate(level, scaling);
        self.slopes.resize_with(gas.slopes.len(), Slopes::default);
        for (channel, slope) in gas.slopes.iter().enumerate() {
            self.differentiate(channel, &chosen, scaling, slope);
        }
    }

    /// Turns the exponents into populations, and multiplies the strengths by them.
    #[inline(never)]
    fn populate(&mut self, level: Level, scaling: &Scaling) {
        /// Beyond this, exp nears the ends of f64's range.
        const LIMIT: f64 = 700.0;
        let Some(beta) = scaling.per_energy else {
            return self.strength.copy_from_slice(&self.exponent);
        };
        let columns =
            self.strength.chunks_exact_mut(EIGHT).zip(self.exponent.chunks_exact_mut(EIGHT));
        let columns = columns.zip(self.centre.chunks_exact(EIGHT));
        #[inline(always)]
        fn population<L: Eights>(exponent: L, emission: L) -> L {
            let beyond =
                L::select(exponent.lt(0.0), exponent.splat(0.0), exponent.splat(f64::INFINITY));
            let within = exp(exponent.max(-LIMIT).min(LIMIT));
            L::select(exponent.abs().le(LIMIT), within, beyond) * one_minus_exp(emission)
        }
        eights!(level, zero => for ((strength, exponent), centre) in columns {
            let population = population(zero.load(exponent), zero.load(centre) * beta);
            population.store(exponent);
            (zero.load(strength) * population).store(strength);
        });
    }

    fn differentiate<'e>(
        &mut self,
        channel: usize,
        chosen: &impl Fn(usize) -> &'e Entry,
        scaling: &Scaling,
        slope: &Scaling,
    ) {
        let Slopes { strength, sigma, gamma, shift } = &mut self.slopes[channel];
        let [strength, sigma, gamma, shift] =
            [strength, sigma, gamma, shift].map(|column| sized(column, self.len + EIGHT));
        let (beta, per_energy) =
            (scaling.per_energy.unwrap_or(0.0), slope.per_energy.unwrap_or(0.0));
        for i in 0..self.len {
            let (entry, own) = (chosen(i), self.strength[i]);
            let rates = slope.shape_of(entry);
            strength[i] = rates.strength * self.exponent[i];
            if per_energy != 0.0 {
                let emission = entry.centre / (-beta * entry.centre).exp_m1();
                strength[i] += own * per_energy * (entry.energy - emission);
            }
            (sigma[i], gamma[i], shift[i]) =
                (own * rates.sigma, own * rates.gamma, own * rates.shift);
        }
    }

    #[inline(always)]
    pub(super) fn line(&self, i: usize) -> Line {
        Line::new(self.centre[i], self.strength[i], self.sigma[i], self.gamma[i] * self.pressure)
            .with_shift(self.shift[i] * self.pressure)
    }

    #[inline(always)]
    pub(in crate::spectrum) fn shaped(&self, i: usize) -> ShapedLine {
        ShapedLine { line: self.line(i), shape: self.shapes[i] }
    }

    /// Before [`pressure`](Self::pressure) is applied.
    #[inline(always)]
    pub(super) fn extremes<L: Eights>(&self, zero: L, range: Range<usize>) -> Extremes {
        Extremes {
            centre: [self.centre[range.start], self.centre[range.end - 1]],
            sigma: ends(zero, &self.sigma, &range),
            gamma: ends(zero, &self.gamma, &range),
            shift: ends(zero, &self.shift, &range),
        }
    }
}

/// Asks for `entry` to be fetched from memory. Other processors are left to guess.
#[inline(always)]
fn prefetch(entry: &Entry) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        fearless_simd::kernel!(
            #[inline(always)]
            fn fetch(_sse2: Sse2, address: *const i8) {
                _mm_prefetch::<_MM_HINT_T0>(address);
            }
        );
        if let Some(sse2) = Level::baseline().as_sse2() {
            fetch(sse2, std::ptr::from_ref(entry).cast());
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = entry;
}

/// Whole eights, and at least `len` numbers.
fn sized(column: &mut Vec<f64>, len: usize) -> &mut [f64] {
    column.resize(len.next_multiple_of(EIGHT), 0.0);
    &mut column[..len]
}

#[inline(always)]
fn ends<L: Eights>(zero: L, column: &[f64], range: &Range<usize>) -> [f64; 2] {
    let (whole, rest) = column[range.clone()].as_chunks::<EIGHT>();
    let last = zero.load(&column[range.end - rest.len()..]);
    let mut low = L::select(first(zero, rest.len()), last, zero.splat(column[range.start]));
    let mut high = low;
    for numbers in whole {
        (low, high) = (low.min(zero.load(numbers)), high.max(zero.load(numbers)));
    }
    [least(low), -least(-high)]
}

/// 1 − exp(x) for x ≤ 0, to 2e-13, by its series where the difference would cancel.
#[inline(always)]
fn one_minus_exp<L: Eights>(x: L) -> L {
    let series = -x * polynomial(x, &INVERSE_FACTORIALS[1..=4]);
    L::select(x.lt(-1e-3), -exp(x.max(-50.0)) + 1.0, series)
}

/// Fills `lines` with those of `entries`.
#[cfg(feature = "linelist")]
pub(crate) fn scale(level: Level, entries: &[Entry], scaling: &Scaling, lines: &mut [Line]) {
    /// So many lines stay in a core's first cache.
    const RUN: usize = 384;
    let (mut columns, gas) = (Lines::default(), Gas::from(scaling.clone()));
    for (entries, lines) in entries.chunks(RUN).zip(lines.chunks_mut(RUN)) {
        columns.fill(level, entries.len(), |i| &entries[i], &gas);
        lines.iter_mut().enumerate().for_each(|(i, line)| *line = columns.line(i));
    }
}
