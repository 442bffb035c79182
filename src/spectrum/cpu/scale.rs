//! Entries become lines under the conditions: the twin of `shaders/spectrum/scale.wgsl`.

use fearless_simd::Level;

use crate::cpu::elementary::{exp, polynomial};
use crate::cpu::lanes::{Lanes, Vector, dispatch};
use crate::real::Float;
use crate::scheme::INVERSE_FACTORIALS;
use crate::spectrum::Line;
use crate::spectrum::blocks::SAMPLES;
use crate::spectrum::scaling::{Entry, Scaling};

/// The most lines that are scaled at once. They stay in a core's first cache.
const CHUNK: usize = 384;

/// Room to read whole vectors past the last line.
type Column = [f64; CHUNK + SAMPLES];

/// Some scaled lines, by columns.
#[repr(align(64))]
struct Columns {
    centre: Column,
    strength: Column,
    sigma: Column,
    gamma: Column,
    shift: Column,
    exponent: Column,
}

impl Columns {
    fn new() -> Self {
        let zero = [0.0; _];
        Self { centre: zero, strength: zero, sigma: zero, gamma: zero, shift: zero, exponent: zero }
    }

    /// Scales at most [`CHUNK`] entries.
    #[inline(never)]
    fn fill(&mut self, level: Level, entries: &[Entry], scaling: &Scaling) {
        let entries = &entries[..entries.len().min(CHUNK)];
        let beta = scaling.per_energy.unwrap_or(0.0);
        dispatch!(level, simd => {
            for (i, entry) in entries.iter().enumerate() {
                let Line { centre, strength, sigma, gamma, shift } = scaling.shape_of(entry);
                (self.centre[i], self.strength[i], self.sigma[i]) = (centre, strength, sigma);
                (self.gamma[i], self.shift[i]) = (gamma, shift);
                self.exponent[i] = entry.strength + beta * entry.energy;
            }
            match scaling.per_energy {
                Some(beta) => self.populate(Vector::zero(simd), entries.len(), beta),
                None => self.strength = self.exponent,
            }
        });
    }

    #[inline(always)]
    fn populate<L: Lanes<Real = f64>>(&mut self, zero: L, len: usize, beta: f64) {
        for start in (0..len).step_by(L::LEN) {
            let [factor, exponent, centre] =
                zero.load_each([&self.strength, &self.exponent, &self.centre], start);
            let beyond = L::select(exponent.lt(0.0), zero, zero.splat(f64::INFINITY));
            let is_ordinary = exponent.abs().le(LIMIT);
            let population =
                L::select(is_ordinary, exp(L::select(is_ordinary, exponent, zero)), beyond);
            (factor * population * one_minus_exp(centre * beta)).store(&mut self.strength[start..]);
        }
    }
}

/// Beyond this, exp nears the ends of f64's range.
const LIMIT: f64 = 700.0;

/// 1 − exp(x) for x ≤ 0, by its series where the difference would cancel. In f64 it is good to 2e-13.
#[inline(always)]
pub(super) fn one_minus_exp<L: Lanes>(x: L) -> L {
    let (edge, terms) = if L::Real::DOUBLE { (-1e-3, 4) } else { (-0.35, 7) };
    let series = -x * polynomial(x, &INVERSE_FACTORIALS[1..=terms]);
    L::select(x.lt(edge), -exp(x.max(-50.0)) + 1.0, series)
}

/// Fills `lines` with those of `entries`.
pub(crate) fn scale(level: Level, entries: &[Entry], scaling: &Scaling, lines: &mut [Line]) {
    let mut columns = Columns::new();
    for (entries, lines) in entries.chunks(CHUNK).zip(lines.chunks_mut(CHUNK)) {
        columns.fill(level, entries, scaling);
        let Columns { centre, strength, sigma, gamma, shift, .. } = &columns;
        for (i, line) in lines.iter_mut().enumerate() {
            *line = Line::new(centre[i], strength[i], sigma[i], gamma[i]).with_shift(shift[i]);
        }
    }
}
