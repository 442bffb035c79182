//! A leaf's moments at every pressure, from one pass over its lines.
//!
//! At one temperature a line's t is u + p·v, where u comes from its centre and v from its width and
//! shift. Over factorials, its moments are then the convolution of those of (u, s) with the powers
//! of p·v. So the sums over the lines of each moment of u times each power of v serve every p.

use std::ops::Range;

use super::eights::{EIGHT, Eights, first, only, transposed};
use super::lines::Lines;
use super::moments::{Moments, PER_FACTORIAL, Row};
use super::outline::middle;
use crate::cpu::complex::Z;
use crate::spectrum::extremes::Extremes;
use crate::spectrum::tuning::{MOST_MOMENTS, Tuning};

/// The lines whose factors are kept at once, and the rows that are summed together.
const LINES: usize = 64;
const TILE: usize = 5;

/// The sums of many leaves.
#[derive(Default)]
pub(super) struct Products {
    /// The power of v that each row holds, and whether its imaginary part.
    kinds: Vec<(usize, bool)>,
    /// A leaf's rows, and then the next one's. A row starts at the moment of its power.
    rows: Vec<Row>,
    /// For the lines in hand: each one's moments of u, and each power of v for them all.
    of_u: Vec<[[f64; EIGHT]; LINES]>,
    of_v: Vec<[[f64; LINES]; 2]>,
}

impl Products {
    /// Keeps `powers` of v. Without shifts, they are real and imaginary in turn.
    pub(super) fn reset(&mut self, leaves: usize, powers: usize, has_shifts: bool) {
        let kinds = (0..powers).flat_map(|k| [(k, false), (k, true)]);
        self.kinds.clear();
        self.kinds
            .extend(kinds.filter(|&(k, is_imaginary)| has_shifts || is_imaginary == (k % 2 == 1)));
        self.rows.resize(leaves * self.kinds.len(), [0.0; _]);
        self.of_u.resize(MOST_MOMENTS / EIGHT, [[0.0; _]; _]);
        self.of_v.resize(powers, [[0.0; _]; _]);
    }

    /// Sums the lines in `range`, which make up `leaf`, in units of their middle σ. So many `terms`
    /// in u count.
    #[inline(always)]
    pub(super) fn sum<L: Eights>(
        &mut self,
        zero: L,
        leaf: usize,
        lines: &Lines,
        (range, extremes): (Range<usize>, &Extremes),
        (terms, tuning): (usize, &Tuning),
    ) {
        let (sigma, half_span) =
            (middle(extremes.sigma), 0.5 * (extremes.centre[1] - extremes.centre[0]));
        let Self { kinds, rows, of_u, of_v } = self;
        let rows = &mut rows[leaf * kinds.len()..][..kinds.len()];
        rows.fill([0.0; _]);
        for from in range.clone().step_by(LINES) {
            let len = LINES.min(range.end - from);
            for i in (0..len).step_by(EIGHT) {
                let mask = first(zero, len - i);
                let columns =
                    [&lines.centre[..], &lines.strength, &lines.sigma, &lines.gamma, &lines.shift];
                let [centre, strength, own_sigma, gamma, shift] = zero.load_each(columns, from + i);
                let per_unit = only(mask, zero.splat(1.0 / sigma));
                let u = ((centre - extremes.centre[0]) - half_span) * per_unit;
                let s = ((own_sigma - sigma) * per_unit) * ((own_sigma + sigma) * per_unit);
                let (mut newer, mut older, mut spread) = (only(mask, strength), zero, zero);
                for (j, of_u) in (0..terms).step_by(EIGHT).zip(&mut *of_u) {
                    let mut eight = [zero; EIGHT];
                    for (moment, per_factorial) in eight.iter_mut().zip(&PER_FACTORIAL[j..]) {
                        *moment = newer * *per_factorial;
                        (newer, older, spread) =
                            (u.mul_add(newer, spread * older), newer, spread + s);
                    }
                    for (moments, out) in transposed(&eight).iter().zip(&mut of_u[i..i + EIGHT]) {
                        moments.store(out);
                    }
                }
                let across = -gamma + tuning.reference_gamma(extremes.gamma);
                let v =
                    Z { re: (shift - middle(extremes.shift)) * per_unit, im: across * per_unit };
                let mut power = Z::real(zero + 1.0);
                for [re, im] in &mut *of_v {
                    power.re.store(&mut re[i..]);
                    power.im.store(&mut im[i..]);
                    power = power * v;
                }
            }
            for (kinds, rows) in kinds.chunks(TILE).zip(rows.chunks_mut(TILE)) {
                let column = |n: usize| {
                    let (k, is_imaginary) = kinds[n.min(kinds.len() - 1)];
                    &of_v[k][usize::from(is_imaginary)][..len]
                };
                let columns = [column(0), column(1), column(2), column(3), column(4)];
                for (j, of_u) in
                    (0..terms.min(tuning.moments - kinds[0].0)).step_by(EIGHT).zip(&*of_u)
                {
                    let mut sums = [zero; TILE];
                    for (i, moments) in of_u[..len].iter().enumerate() {
                        for n in 0..TILE {
                            sums[n] = zero.load(moments).mul_add(columns[n][i], sums[n]);
                        }
                    }
                    for (row, sum) in rows.iter_mut().zip(sums) {
                        (zero.load(&row[j..]) + sum).store(&mut row[j..]);
                    }
                }
            }
        }
        let mut padded = [0.0; 2 * MOST_MOMENTS];
        for (&(k, _), row) in kinds.iter().zip(rows) {
            padded[MOST_MOMENTS..].copy_from_slice(row);
            row.copy_from_slice(&padded[MOST_MOMENTS - k..][..MOST_MOMENTS]);
        }
    }

    /// The moments over factorials of `leaf`, at `pressure`.
    #[inline(always)]
    pub(super) fn at<L: Eights>(
        &self,
        zero: L,
        leaf: usize,
        weights: &Row,
        count: usize,
    ) -> Moments {
        let (rows, mut moments) = (&self.rows[leaf * self.kinds.len()..], Moments::default());
        for start in (0..count).step_by(EIGHT) {
            let (mut re, mut im) = (zero, zero);
            for (&(k, is_imaginary), row) in self.kinds.iter().zip(rows) {
                if k >= start + EIGHT || weights[k] == 0.0 {
                    break;
                } else if is_imaginary {
                    im = zero.load(&row[start..]).mul_add(weights[k], im);
                } else {
                    re = zero.load(&row[start..]).mul_add(weights[k], re);
                }
            }
            re.store(&mut moments.re[start..]);
            im.store(&mut moments.im[start..]);
        }
        moments
    }

    /// pᵏ/k! for the first `powers`.
    pub(super) fn weights(pressure: f64, powers: usize) -> Row {
        std::array::from_fn(|k| {
            if k < powers { pressure.powi(k as i32) * PER_FACTORIAL[k] } else { 0.0 }
        })
    }
}
