//! Clusters from lines, from pieces and from smaller clusters: the twin of
//! `shaders/spectrum/join.wgsl`. Each lane makes one cluster.
//!
//! Moving moments to another origin is a binomial convolution. Over k!, it is a plain one.

use std::f64::consts::FRAC_1_PI;

use fearless_simd::Level;

use super::cluster::{Cluster, lowered};
use super::pedestal::remainders;
use super::piece::{KEPT_LIFT, Piece};
use super::samples::{LIFT, from_rows, gather, scatter, to_rows};
use crate::cpu::lanes::{Lanes, Vector, dispatch};
use crate::real::{Float, Real};
use crate::spectrum::Line;
use crate::spectrum::blocks::SAMPLES;
use crate::spectrum::tuning::{CLUSTER_BITS, MOST_MOMENTS, Tuning};
use crate::spectrum::zones::Zones;
use crate::tasks::share;

const MEMBERS: usize = 1 << CLUSTER_BITS;
/// The members that are worth a thread.
const TASK: usize = 2048;

/// Im m₁, Im m₂ and so on, in units of a cluster's radius.
type Moments<L> = [L; MOST_MOMENTS];

/// Replaces `clusters` with one for each of `lines`.
pub(super) fn join_lines<T: Real>(
    level: Level,
    lines: &[Line],
    zones: &Zones,
    clusters: &mut Vec<Cluster<T>>,
) {
    clusters.resize(lines.len(), Cluster::default());
    share(lines.chunks(TASK).zip(clusters.chunks_mut(TASK)), |(lines, clusters)| {
        dispatch!(level, simd => of_lines(Vector::zero(simd), lines, zones, clusters));
    });
}

/// Replaces `clusters` with one for each whole set of members `below`.
pub(super) fn join_clusters<T: Real>(
    level: Level,
    below: &[Cluster<T>],
    zones: &Zones,
    clusters: &mut Vec<Cluster<T>>,
) {
    let (below, _) = below.as_chunks::<MEMBERS>();
    clusters.resize(below.len(), Cluster::default());
    let tasks = below.chunks(TASK / MEMBERS).zip(clusters.chunks_mut(TASK / MEMBERS));
    share(tasks, |(below, clusters)| {
        dispatch!(level, simd => of_clusters(Vector::zero(simd), below, zones, clusters));
    });
}

#[inline(always)]
fn of_lines<L: Lanes>(zero: L, lines: &[Line], zones: &Zones, clusters: &mut [Cluster<L::Real>]) {
    let (terms, radius) = (Tuning::of::<L::Real>().moments, zones.radius(0.0));
    let unit = 1.0 / radius;
    for (lines, clusters) in lines.chunks(L::LEN).zip(clusters.chunks_mut(L::LEN)) {
        for (line, cluster) in lines.iter().zip(&mut *clusters) {
            (cluster.anchor, cluster.half_width, cluster.radius) = (line.centre, 0.0, radius);
            cluster.height = line.strength * unit * (line.gamma * unit * FRAC_1_PI);
        }
        let x = gather(zero, lines, |line| line.shift * unit);
        let y = gather(zero, lines, |line| line.gamma * unit);
        let sigma = gather(zero, lines, |line| line.sigma * unit);
        // Re mₖ and Im mₖ/y, so that a tiny y cannot underflow.
        let lift = zero.splat(LIFT);
        let (mut older, mut newer, mut moments) =
            ([lift, zero], [x * lift, lift], [zero; MOST_MOMENTS]);
        for (k, moment) in moments[..terms].iter_mut().enumerate() {
            *moment = dropped(newer[1] * (1.0 / LIFT));
            let heat = sigma * sigma * (k + 1) as f64;
            let re = x.mul_add(newer[0], heat.mul_add(older[0], -(y * y) * newer[1]));
            let im = x.mul_add(newer[1], heat.mul_add(older[1], newer[0]));
            (older, newer) = (newer, [re, im]);
        }
        to_rows(&moments[..terms], clusters, |cluster| &mut cluster.moments);
        if zones.has_pedestal {
            let (length, extent) = (radius / zones.reach.low, zones.shift / zones.reach.low);
            let offset = gather(zero, lines, |line| line.shift / zones.reach.low);
            let spare = gather(zero, lines, |line| zones.spare(line));
            let widths = [(sigma * length) * (sigma * length), (y * length) * (y * length)];
            keep_remainders(remainders(offset, zero.splat(extent), spare, widths), clusters);
        }
    }
}

#[inline(always)]
fn of_clusters<L: Lanes>(
    zero: L,
    below: &[[Cluster<L::Real>; MEMBERS]],
    zones: &Zones,
    clusters: &mut [Cluster<L::Real>],
) {
    let terms = Tuning::of::<L::Real>().moments;
    for (below, clusters) in below.chunks(L::LEN).zip(clusters.chunks_mut(L::LEN)) {
        // Each member's share of the height, its radius and its offset, in its cluster's radius.
        let mut places = [[[L::Real::default(); SAMPLES]; 3]; MEMBERS];
        for (lane, (parts, cluster)) in below.iter().zip(&mut *clusters).enumerate() {
            let (anchor, last) = (parts[0].anchor, &parts[MEMBERS - 1]);
            cluster.place(anchor, (last.anchor - anchor) + 2.0 * last.half_width, zones);
            let unit = 1.0 / cluster.radius;
            let height =
                |part: &Cluster<_>| part.height * (part.radius * unit) * (part.radius * unit);
            cluster.height = parts.iter().map(height).sum();
            let per_height = if cluster.height.is_normal() { 1.0 / cluster.height } else { 0.0 };
            for (part, [share, ratio, step]) in parts.iter().zip(&mut places) {
                share[lane] = Float::narrow(height(part) * per_height);
                ratio[lane] = Float::narrow(part.radius * unit);
                step[lane] = Float::narrow(offset(part, cluster) * unit);
            }
        }

        let (mut sums, mut left) = ([zero; MOST_MOMENTS], [zero; 2]);
        for (member, [share, ratio, step]) in places.iter().enumerate() {
            let [share, ratio, step] = zero.load_each([share, ratio, step], 0);
            let mut moved = [zero; MOST_MOMENTS];
            from_rows(&mut moved[..terms], below, |parts| &parts[member].moments);
            if zones.has_pedestal {
                let values = at_brinks(&moved, (below, member), clusters, zones);
                left = [values[0].mul_add(share, left[0]), values[1].mul_add(share, left[1])];
            }
            let (mut power, mut steps) = (share * LIFT, [zero.splat(1.0); MOST_MOMENTS]);
            for k in 1..terms {
                power = dropped(power * ratio * (1.0 / (k + 1) as f64));
                moved[k] = moved[k] * power;
                steps[k] = dropped(steps[k - 1] * step * (1.0 / k as f64));
            }
            moved[0] = share * LIFT;
            convolve(
                &mut sums[..terms],
                #[inline(always)]
                |j| [moved[j]; 2],
                &steps,
            );
        }
        keep_moments(sums, zero.splat(1.0 / LIFT), clusters);
        if zones.has_pedestal {
            keep_remainders(left, clusters);
        }
    }
}

/// How far the middle of `part` is above that of its `cluster`.
#[inline(always)]
fn offset<T>(part: &Cluster<T>, cluster: &Cluster<T>) -> f64 {
    (part.anchor - cluster.anchor) + part.half_width - cluster.half_width
}

/// What a `member`, whose `moments` these are, leaves at the brinks of each of `clusters`.
#[inline(always)]
fn at_brinks<L: Lanes>(
    moments: &Moments<L>,
    (below, member): (&[[Cluster<L::Real>; MEMBERS]], usize),
    clusters: &[Cluster<L::Real>],
    zones: &Zones,
) -> [L; 2] {
    let (zero, per_reach) = (moments[0].splat(0.0), 1.0 / zones.reach.low);
    let brink = gather(zero, below, |parts| parts[member].brink(zones) * per_reach);
    let radius = gather(zero, below, |parts| parts[member].radius * per_reach);
    let mut values = [zero; 2];
    for (side, sign) in [-1.0, 1.0].into_iter().enumerate() {
        let mut gaps = [0.0; SAMPLES];
        for (gap, (parts, cluster)) in gaps.iter_mut().zip(below.iter().zip(clusters)) {
            let part = &parts[member];
            *gap = cluster.half_width - part.half_width + sign * offset(part, cluster);
        }
        let gap = gather(zero, &gaps, |gap| gap * per_reach);
        let left = gather(zero, below, |parts| parts[member].remainders[side]) * brink * brink;
        let nearer = zero.splat(1.0) / (brink - gap);
        let value = lowered(
            Tuning::of::<L::Real>().moments,
            #[inline(always)]
            |k| moments[k],
            radius * nearer * sign,
            radius / brink * sign,
            gap / brink,
            left,
        );
        values[side] = value * nearer * nearer;
    }
    values
}

/// Gives the clusters of `pieces`, which are placed already, their moments and their height.
///
/// A line's moments are the convolution of those about its piece's reference, which are `own`, with
/// the reference's. Imaginary parts are divided by y throughout.
#[inline(always)]
pub(super) fn of_pieces<L: Lanes>(
    own: &[L; 2 * MOST_MOMENTS],
    pieces: &[Piece<L::Real>],
    clusters: &mut [Cluster<L::Real>],
) {
    let (zero, terms) = (own[0].splat(0.0), Tuning::of::<L::Real>().moments);
    let mut widths = [[0.0; 2]; SAMPLES];
    for (widths, (piece, cluster)) in widths.iter_mut().zip(pieces.iter().zip(&mut *clusters)) {
        let unit = 1.0 / cluster.radius;
        *widths = [piece.gamma * unit, piece.doppler * unit];
        cluster.height = piece.strength * unit * (widths[0] * FRAC_1_PI);
    }
    let widths = &widths[..pieces.len()];
    let (y, doppler) = (gather(zero, widths, |it| it[0]), gather(zero, widths, |it| it[1]));

    // The reference's even moments are real and its odd ones imaginary.
    let mut reference = [zero.splat(1.0); MOST_MOMENTS + 1];
    for k in 2..=terms {
        let turned = if k % 2 == 0 { -(y * y) * reference[k - 1] } else { reference[k - 1] };
        reference[k] =
            (doppler * doppler * 0.5).mul_add(reference[k - 2], turned) * (1.0 / k as f64);
    }
    let (mut scaled, mut power) = ([[zero; 2]; MOST_MOMENTS + 1], zero.splat(1.0));
    let per_y = zero.splat(1.0) / y;
    for j in 0..terms {
        scaled[j] = [own[2 * j] * power, own[2 * j + 1] * per_y * power];
        power = dropped(power * y.max(doppler) * (1.0 / (j + 1) as f64));
    }
    let mut sums = [zero; MOST_MOMENTS];
    for (k, sum) in sums[..terms].iter_mut().enumerate() {
        *sum = scaled[k + 1][1];
    }
    convolve(
        &mut sums[..terms],
        #[inline(always)]
        |j| scaled[j],
        &reference[1..],
    );
    let is_there = zero.splat(L::Real::SMALLEST_NORMAL).le(sums[0]);
    let first = L::select(is_there, sums[0], zero);
    keep_moments(sums, L::select(is_there, zero.splat(1.0) / first, zero), clusters);
    for (cluster, first) in clusters.iter_mut().zip(scatter(first)) {
        cluster.height *= first * (KEPT_LIFT / LIFT);
    }
}

/// Adds Σⱼ `term(j)`·`kernel[k − j]` to `sums[k]`, taking the term's second form where k − j is odd.
#[inline(always)]
fn convolve<L: Lanes>(sums: &mut [L], term: impl Fn(usize) -> [L; 2], kernel: &[L]) {
    // Four sums at a time stay in registers, and fill each other's waits.
    for (quad, sums) in sums.as_chunks_mut::<4>().0.iter_mut().enumerate() {
        let mut four = *sums;
        for pair in 0..2 * quad {
            for odd in 0..2 {
                let (j, forms) = (2 * pair + odd, term(2 * pair + odd));
                let kernel = &kernel[4 * quad - j..][..4];
                for i in 0..4 {
                    four[i] = forms[(i + odd) % 2].mul_add(kernel[i], four[i]);
                }
            }
        }
        for j in 0..4 {
            let forms = term(4 * quad + j);
            for i in j..4 {
                four[i] = forms[(i - j) % 2].mul_add(kernel[i - j], four[i]);
            }
        }
        *sums = four;
    }
}

/// Stores `sums`, which are the moments over k! and over `unit`.
#[inline(always)]
fn keep_moments<L: Lanes>(mut sums: Moments<L>, unit: L, clusters: &mut [Cluster<L::Real>]) {
    let (terms, mut factorial) = (Tuning::of::<L::Real>().moments, 1.0);
    for (k, sum) in sums[..terms].iter_mut().enumerate() {
        factorial *= (k + 1) as f64;
        *sum = dropped(*sum * factorial * unit);
    }
    to_rows(&sums[..terms], clusters, |cluster| &mut cluster.moments);
}

#[inline(always)]
fn keep_remainders<L: Lanes>([below, above]: [L; 2], clusters: &mut [Cluster<L::Real>]) {
    let (below, above) = (scatter(below), scatter(above));
    for (lane, cluster) in clusters.iter_mut().enumerate() {
        cluster.remainders = [below[lane], above[lane]];
    }
}

/// Zero in place of a negligible number that would soon be subnormal, and slow.
#[inline(always)]
fn dropped<L: Lanes>(value: L) -> L {
    L::select(value.abs().lt(1e6 * L::Real::SMALLEST_NORMAL), value.splat(0.0), value)
}
