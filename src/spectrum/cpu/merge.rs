//! The moments of a family's pieces: the twin of `shaders/spectrum/merge.wgsl`.
//!
//! This is all the work that a line of a crowded list costs. Each lane takes one line.

use std::f64::consts::SQRT_2;
use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::cluster::Cluster;
use super::join::{of_pieces, place};
use super::pedestal::fall;
use super::piece::Piece;
use super::samples::{each, least};
use super::scale::{CHUNK, Columns};
use crate::cpu::lanes::{Lanes, Vector};
use crate::real::{Float, Real};
use crate::spectrum::blocks::{SAMPLES, Samples};
use crate::spectrum::scaling::Scaling;
use crate::spectrum::sort::{Family, MOST_LINES};
use crate::spectrum::tasks::share;
use crate::spectrum::tuning::{MOST_MOMENTS, Tuning};
use crate::spectrum::zones::{Merging, Zones};
use crate::spectrum::{Line, Wing};

/// Weights are this much greater while they are summed, since some processors are slow on the
/// subnormal numbers that high moments would reach.
const LIFT: f64 = (1_u128 << 90) as f64;

/// The two remainders follow the real and the imaginary moments.
const SUMS: usize = (2 * MOST_MOMENTS + 2).next_multiple_of(SAMPLES);

/// Replaces `pieces` and their `clusters` with those of `family`.
pub(super) fn merge<T: Real>(
    level: Level,
    (family, scaling): (&Family, &Scaling),
    (zones, merging): (&Zones, &Merging),
    (pieces, clusters): (&mut Vec<Piece<T>>, &mut Vec<Cluster<T>>),
) {
    const TASK: usize = 128;
    const { assert!(MOST_LINES <= CHUNK) };
    let cut = family.pieces(merging.level);
    pieces.resize(merging.count, Piece::default());
    clusters.resize(merging.count, Cluster::default());
    let tasks = pieces.chunks_mut(TASK).zip(clusters.chunks_mut(TASK)).enumerate();
    share(tasks, |(task, (pieces, clusters))| {
        let starts = &cut.starts[task * TASK..=task * TASK + pieces.len()];
        let (mut columns, mut held) = (Columns::new(), 0..0);
        dispatch!(level, simd => {
            for (i, (piece, cluster)) in pieces.iter_mut().zip(&mut *clusters).enumerate() {
                let (start, end) = (starts[i] as usize, starts[i + 1] as usize);
                if end > held.end {
                    let fitting = starts[i..].iter().take_while(|&&end| end as usize <= start + CHUNK);
                    held = start..fitting.last().map_or(end, |&end| end as usize);
                    columns.fill(level, &family.entries[held.clone()], scaling);
                }
                let lines = start - held.start..end - held.start;
                let anchor = columns.centre[lines.start];
                place(cluster, anchor, columns.centre[lines.end - 1] - anchor, zones);
                piece.doppler = SQRT_2 * scaling.sigma * cut.sigmas[task * TASK + i];
                piece.gamma = merging.gamma.max(merging.height * piece.doppler);
                expand(Vector::<T, _>::zero(simd), &columns, lines, zones, piece, cluster);
            }
            of_pieces(Vector::zero(simd), pieces, clusters);
        });
    });
}

/// Sums the moments of `lines` about the reference of `piece`.
#[inline(always)]
fn expand<L: Lanes>(
    zero: L,
    columns: &Columns,
    lines: Range<usize>,
    zones: &Zones,
    piece: &mut Piece<L::Real>,
    cluster: &mut Cluster<L::Real>,
) {
    let terms = Tuning::of::<L::Real>().moments;
    let mut greatest = [-f64::MIN_POSITIVE * LIFT; SAMPLES];
    for start in lines.clone().step_by(SAMPLES) {
        let strength = first(lines.end - start, window(&columns.strength, start));
        greatest = each(|i| if -strength[i] < greatest[i] { -strength[i] } else { greatest[i] });
    }
    piece.strength = -least(&greatest);

    let length = if piece.gamma > piece.doppler { piece.gamma } else { piece.doppler };
    let (unit, per_strength) = (1.0 / length, LIFT / piece.strength);
    let mut sums = [zero; SUMS];
    for start in lines.clone().step_by(SAMPLES) {
        let count = lines.end - start;
        let (centre, shift) = (window(&columns.centre, start), window(&columns.shift, start));
        let (sigma, gamma) = (window(&columns.sigma, start), window(&columns.gamma, start));
        let (strength, offset) = (
            window(&columns.strength, start),
            each(|i| (centre[i] - cluster.anchor) - cluster.half_width + shift[i]),
        );
        let weight = own::<L::Real>(count, each(|i| strength[i] * per_strength));
        let x = own::<L::Real>(count, each(|i| offset[i] * unit));
        let y = own::<L::Real>(count, each(|i| (gamma[i] - piece.gamma) * unit));
        let reference = 0.5 * (piece.doppler * unit).powi(2);
        let spread =
            own::<L::Real>(count, each(|i| (sigma[i] * unit) * (sigma[i] * unit) - reference));

        for lane in (0..SAMPLES.min(lines.end - start)).step_by(L::LEN) {
            let [weight, x, y, spread] = zero.load_each([&weight, &x, &y, &spread], lane);
            let (mut older, mut newer, mut heat) = ([zero; 2], [weight, zero], zero);
            for k in 0..terms {
                sums[k] = sums[k] + newer[0];
                sums[terms + k] = sums[terms + k] + newer[1];
                let re = x.mul_add(newer[0], (-y).mul_add(newer[1], heat * older[0]));
                let im = x.mul_add(newer[1], y.mul_add(newer[0], heat * older[1]));
                (older, newer, heat) = (newer, [re, im], heat + spread);
            }
        }
        if zones.has_pedestal {
            let (extent, per_reach) = (cluster.half_width + zones.shift, 1.0 / zones.reach.low);
            let spare = match zones.wing {
                Wing::Distance(_) => [L::Real::default(); SAMPLES],
                wing => own::<L::Real>(
                    count,
                    each(|i| {
                        wing.reach(&Line::new(0.0, 0.0, sigma[i], gamma[i])) * per_reach - 1.0
                    }),
                ),
            };
            let (x, sigma) = (
                own::<L::Real>(count, each(|i| offset[i] * per_reach)),
                own::<L::Real>(count, each(|i| sigma[i] * per_reach)),
            );
            for lane in (0..SAMPLES.min(lines.end - start)).step_by(L::LEN) {
                let [weight, x, y, sigma, spare] =
                    zero.load_each([&weight, &x, &y, &sigma, &spare], lane);
                let y = y + piece.gamma * unit;
                let (gamma, extent) = (y * (length * per_reach), zero.splat(extent * per_reach));
                for (side, gap) in [extent - x, extent + x].into_iter().enumerate() {
                    let left = fall(-gap + 1.0, gap + spare, sigma * sigma, gamma * gamma);
                    sums[2 * terms + side] = (weight * y).mul_add(left, sums[2 * terms + side]);
                }
            }
        }
    }

    let mut totals = [L::Real::default(); SUMS];
    for start in (0..2 * terms + 2).step_by(L::LEN) {
        (across(&mut sums[start..start + L::LEN]) * (1.0 / LIFT)).store(&mut totals[start..]);
    }
    piece.re[..terms].copy_from_slice(&totals[..terms]);
    piece.im[..terms].copy_from_slice(&totals[terms..2 * terms]);
    if zones.has_pedestal {
        let wings =
            (piece.re[0].widen() * piece.gamma * unit + piece.im[1].widen()).max(f64::MIN_POSITIVE);
        cluster.remainders =
            [totals[2 * terms].widen() / wings, totals[2 * terms + 1].widen() / wings];
    }
}

#[inline(always)]
fn window(column: &[f64], start: usize) -> Samples {
    let column = &column[start..start + SAMPLES];
    each(|i| column[i])
}

/// The first `count` of `values`, and then zeros in place of the next piece's.
#[inline(always)]
fn first(count: usize, values: Samples) -> Samples {
    each(|i| if i < count { values[i] } else { 0.0 })
}

#[inline(always)]
fn own<T: Real>(count: usize, values: Samples) -> Samples<T> {
    let values = first(count, values);
    each(|i| T::narrow(values[i]))
}

/// Lane i of the result is the sum of the lanes of `vectors[i]`.
#[inline(always)]
fn across<L: Lanes>(vectors: &mut [L]) -> L {
    for round in 1..=L::LEN.ilog2() {
        let half = L::LEN >> round;
        for i in 0..half {
            let (low, high) = vectors[i].interleave(vectors[i + half]);
            vectors[i] = low + high;
        }
    }
    vectors[0]
}
