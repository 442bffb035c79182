//! Clusters from lines, from pieces and from smaller clusters: the twin of
//! `shaders/spectrum/join.wgsl`. Each lane makes one cluster, in f64.

use std::f64::consts::FRAC_1_PI;

use fearless_simd::{Level, dispatch};

use super::cluster::{Cluster, lowered};
use super::pedestal::fall;
use super::piece::Piece;
use super::samples::{gather, scatter};
use crate::cpu::lanes::{Lanes, Vector};
use crate::real::{Float, Real};
use crate::spectrum::Line;
use crate::spectrum::tasks::share;
use crate::spectrum::tuning::{CLUSTER_BITS, MOST_MOMENTS, Tuning};
use crate::spectrum::zones::Zones;

const MEMBERS: usize = 1 << CLUSTER_BITS;
/// The clusters that are worth a thread.
const TASK: usize = 256;

/// Im m₁, Im m₂ and so on, in units of a cluster's radius, over π times that radius.
type Moments<L> = [L; MOST_MOMENTS];

/// Replaces `clusters` with those that the members `below` make, by way of `join`.
fn join_all<T: Real, M: Sync>(
    below: &[M],
    clusters: &mut Vec<Cluster<T>>,
    join: impl Fn(&[M], &mut [Cluster<T>]) + Sync,
) {
    clusters.resize(below.len().div_ceil(MEMBERS), Cluster::default());
    let tasks = below.chunks(TASK * MEMBERS).zip(clusters.chunks_mut(TASK));
    share(tasks, |(below, clusters)| join(below, clusters));
}

pub(super) fn join_lines<T: Real>(
    level: Level,
    lines: &[Line],
    zones: &Zones,
    clusters: &mut Vec<Cluster<T>>,
) {
    join_all(lines, clusters, |lines, clusters| {
        for (lines, cluster) in lines.chunks(MEMBERS).zip(&mut *clusters) {
            place(cluster, lines[0].centre, lines[lines.len() - 1].centre - lines[0].centre, zones);
        }
        dispatch!(level, simd => of_lines(Vector::zero(simd), lines, zones, clusters));
    });
}

pub(super) fn join_clusters<T: Real>(
    level: Level,
    below: &[Cluster<T>],
    zones: &Zones,
    clusters: &mut Vec<Cluster<T>>,
) {
    join_all(below, clusters, |below, clusters| {
        for (below, cluster) in below.chunks(MEMBERS).zip(&mut *clusters) {
            let (anchor, last) = (below[0].anchor, &below[below.len() - 1]);
            place(cluster, anchor, (last.anchor - anchor) + 2.0 * last.half_width, zones);
        }
        dispatch!(level, simd => of_clusters(Vector::zero(simd), below, zones, clusters));
    });
}

#[inline(always)]
pub(super) fn place<T>(cluster: &mut Cluster<T>, anchor: f64, width: f64, zones: &Zones) {
    (cluster.anchor, cluster.half_width) = (anchor, 0.5 * width);
    cluster.radius = zones.radius(cluster.half_width);
}

#[inline(always)]
fn of_lines<T: Real, L: Lanes<Real = f64>>(
    zero: L,
    lines: &[Line],
    zones: &Zones,
    clusters: &mut [Cluster<T>],
) {
    for (lines, clusters) in lines.chunks(MEMBERS * L::LEN).zip(clusters.chunks_mut(L::LEN)) {
        let own = |lane: usize| &clusters[lane.min(clusters.len() - 1)];
        let half_width = gather(zero, |lane| own(lane).half_width);
        let unit = zero.splat(1.0) / gather(zero, |lane| own(lane).radius);
        let (mut moments, mut remainders) = ([zero; MOST_MOMENTS], [zero; 2]);
        for member in 0..MEMBERS {
            let line = |lane: usize| &lines[(lane * MEMBERS + member).min(lines.len() - 1)];
            let is_there = |lane: usize| lane * MEMBERS + member < lines.len();
            let strength =
                gather(zero, |lane| if is_there(lane) { line(lane).strength } else { 0.0 });
            let offset =
                gather(zero, |lane| (line(lane).centre - own(lane).anchor) + line(lane).shift)
                    - half_width;
            let (sigma, gamma) =
                (gather(zero, |lane| line(lane).sigma), gather(zero, |lane| line(lane).gamma));
            let (x, y, spread) = (offset * unit, gamma * unit, (sigma * unit) * (sigma * unit));
            let height = strength * unit * (y * FRAC_1_PI);
            // Re mₖ and Im mₖ/y, so that a tiny y cannot underflow.
            let (mut older, mut newer) = ([zero.splat(1.0), zero], [x, zero.splat(1.0)]);
            for (k, moment) in moments[..Tuning::of::<T>().moments].iter_mut().enumerate() {
                *moment = newer[1].mul_add(height, *moment);
                let heat = spread * (k + 1) as f64;
                let re = x.mul_add(newer[0], heat.mul_add(older[0], -(y * y) * newer[1]));
                let im = x.mul_add(newer[1], heat.mul_add(older[1], newer[0]));
                (older, newer) = (newer, [re, im]);
            }
            if zones.has_pedestal {
                let spare = gather(zero, |lane| zones.wing.reach(line(lane)) - zones.reach.low);
                let (extent, unit) = (half_width + zones.shift, 1.0 / zones.reach.low);
                let (sigma, gamma) = (sigma * unit, gamma * unit);
                for (remainder, gap) in
                    remainders.iter_mut().zip([extent - offset, extent + offset])
                {
                    let distance = -(gap * unit) + 1.0;
                    *remainder = fall(distance, (gap + spare) * unit, sigma * sigma, gamma * gamma)
                        .mul_add(height, *remainder);
                }
            }
        }
        store(&moments, Some(remainders), clusters);
    }
}

#[inline(always)]
fn of_clusters<T: Real, L: Lanes<Real = f64>>(
    zero: L,
    below: &[Cluster<T>],
    zones: &Zones,
    clusters: &mut [Cluster<T>],
) {
    let terms = Tuning::of::<T>().moments;
    for (below, clusters) in below.chunks(MEMBERS * L::LEN).zip(clusters.chunks_mut(L::LEN)) {
        let own = |lane: usize| &clusters[lane.min(clusters.len() - 1)];
        let half_width = gather(zero, |lane| own(lane).half_width);
        let unit = zero.splat(1.0) / gather(zero, |lane| own(lane).radius);
        let (mut moments, mut remainders) = ([zero; MOST_MOMENTS], [zero; 2]);
        for member in 0..MEMBERS {
            let part = |lane: usize| &below[(lane * MEMBERS + member).min(below.len() - 1)];
            let is_there = |lane: usize| lane * MEMBERS + member < below.len();
            let (radius, its_half) = (
                gather(zero, |lane| part(lane).radius),
                gather(zero, |lane| part(lane).half_width),
            );
            let offset =
                gather(zero, |lane| part(lane).anchor - own(lane).anchor) + its_half - half_width;
            let ratio = radius * unit;
            let height = gather(zero, |lane| if is_there(lane) { part(lane).height } else { 0.0 })
                * ratio
                * ratio;
            let mut moved = [zero; MOST_MOMENTS];
            for (k, moment) in moved[..terms].iter_mut().enumerate() {
                *moment = gather(zero, |lane| part(lane).moments[k].widen());
            }
            if zones.has_pedestal {
                let brink = -its_half + (zones.reach.low - zones.shift);
                let wider = half_width - its_half;
                for (side, (gap, sign)) in
                    [(wider - offset, -1.0), (wider + offset, 1.0)].into_iter().enumerate()
                {
                    let (scale, distance) = (brink * (1.0 / zones.reach.low), brink - gap);
                    let left = gather(zero, |lane| part(lane).remainders[side]) * scale * scale;
                    let (q, edge) = (radius / distance * sign, radius / brink * sign);
                    let value = lowered(
                        terms,
                        #[inline(always)]
                        |k| moved[k],
                        q,
                        edge,
                        gap / brink,
                        left,
                    );
                    let nearer = zero.splat(zones.reach.low) / distance;
                    remainders[side] = (value * nearer * nearer).mul_add(height, remainders[side]);
                }
            }
            let mut power = height;
            for moment in &mut moved[..terms] {
                (*moment, power) = (*moment * power, power * ratio);
            }
            // Pascal's triangle moves the origin. Im m₀ is zero.
            let step = offset * unit;
            for row in 0..terms {
                for k in (row.max(1)..terms).rev() {
                    moved[k] = moved[k - 1].mul_add(step, moved[k]);
                }
            }
            for k in 0..terms {
                moments[k] = moments[k] + moved[k];
            }
        }
        store(&moments, Some(remainders), clusters);
    }
}

/// Gives the clusters of `pieces`, which are placed already, their moments.
///
/// A line's moments are the binomial convolution of those about its piece's reference with the
/// reference's own. Over k!, it is a plain one.
#[inline(always)]
pub(super) fn of_pieces<T: Real, L: Lanes<Real = f64>>(
    zero: L,
    pieces: &[Piece<T>],
    clusters: &mut [Cluster<T>],
) {
    let terms = Tuning::of::<T>().moments;
    for (pieces, clusters) in pieces.chunks(L::LEN).zip(clusters.chunks_mut(L::LEN)) {
        let piece = |lane: usize| &pieces[lane.min(pieces.len() - 1)];
        let unit =
            zero.splat(1.0) / gather(zero, |lane| clusters[lane.min(clusters.len() - 1)].radius);
        let y = gather(zero, |lane| piece(lane).gamma) * unit;
        let doppler = gather(zero, |lane| piece(lane).doppler) * unit;
        let (ratio, spread) = (y.max(doppler), doppler * doppler * 0.5);

        // The reference's even moments are real and its odd ones imaginary.
        let mut reference = [zero.splat(1.0); MOST_MOMENTS + 1];
        reference[1] = y;
        for k in 2..=terms {
            let turned = if k % 2 == 0 { -y } else { y };
            reference[k] =
                turned.mul_add(reference[k - 1], spread * reference[k - 2]) * (1.0 / k as f64);
        }
        let size = gather(zero, |lane| piece(lane).strength) * unit * FRAC_1_PI;
        let (mut sums, mut power) = ([zero; MOST_MOMENTS + 1], zero.splat(1.0));
        for j in 0..terms {
            let re = gather(zero, |lane| piece(lane).re[j].widen()) * power;
            let im = gather(zero, |lane| piece(lane).im[j].widen()) * power;
            for k in j..=terms {
                sums[k] = reference[k - j].mul_add(if (k - j) % 2 == 0 { im } else { re }, sums[k]);
            }
            power = power * ratio * (1.0 / (j + 1) as f64);
        }
        let (mut moments, mut factorial) = ([zero; MOST_MOMENTS], 1.0);
        for k in 1..=terms {
            factorial *= k as f64;
            moments[k - 1] = sums[k] * factorial * size;
        }
        store(&moments, None, clusters);
    }
}

/// Divides out the first moment, which is the height.
#[inline(always)]
fn store<T: Real, L: Lanes<Real = f64>>(
    moments: &Moments<L>,
    remainders: Option<[L; 2]>,
    clusters: &mut [Cluster<T>],
) {
    let (height, zero) = (moments[0], moments[0].splat(0.0));
    let is_there = zero.splat(f64::MIN_POSITIVE).le(height);
    let unit = L::select(is_there, zero.splat(1.0) / height, zero);
    for (cluster, height) in clusters.iter_mut().zip(scatter(L::select(is_there, height, zero))) {
        cluster.height = height;
    }
    for (k, &moment) in moments[..Tuning::of::<T>().moments].iter().enumerate() {
        let values = scatter(moment * unit);
        for (cluster, &value) in clusters.iter_mut().zip(&values) {
            cluster.moments[k] = Float::narrow(value);
        }
    }
    if let Some([below, above]) = remainders {
        let (below, above) = (scatter(below * unit), scatter(above * unit));
        for (lane, cluster) in clusters.iter_mut().enumerate() {
            cluster.remainders = [below[lane], above[lane]];
        }
    }
}
