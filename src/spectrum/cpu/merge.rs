//! The moments of a family's pieces: the twin of `shaders/spectrum/merge.wgsl`.
//!
//! This is all the work that a line of a crowded list costs. Each lane takes one piece.

use std::f64::consts::SQRT_2;

use fearless_simd::Level;

use super::cluster::Cluster;
use super::join::of_pieces;
use super::pedestal::remainders;
use super::piece::{KEPT_LIFT, Piece};
use super::samples::{LIFT, gather, prefetch, scatter, to_rows};
use super::scale::one_minus_exp;
use crate::cpu::elementary::exp;
use crate::cpu::lanes::{Lanes, Pair, Vector, dispatch};
use crate::real::{Float, Real};
use crate::spectrum::blocks::{SAMPLES, Samples};
use crate::spectrum::scaling::{Entry, Row, Scaling};
use crate::spectrum::sort::Family;
use crate::spectrum::tuning::{MOST_MOMENTS, Tuning};
use crate::spectrum::zones::{Merging, Zones};
use crate::spectrum::{Line, Wing};
use crate::tasks::share;

/// The lines of each piece that are scaled at once. They stay in a core's first cache.
const STEPS: usize = 32;

/// Replaces `pieces` and their `clusters` with those of `family`.
pub(super) fn merge<T: Real>(
    level: Level,
    (family, scaling): (&Family, &Scaling),
    (zones, merging): (&Zones, &Merging),
    (pieces, clusters): (&mut Vec<Piece<T>>, &mut Vec<Cluster<T>>),
) {
    const TASK: usize = 512;
    let cut = family.pieces(merging.level);
    let logarithmic = |row: &Row| Row { strength: row.strength.ln(), ..*row };
    let scaling = &Scaling { rows: scaling.rows.iter().map(logarithmic).collect(), ..*scaling };
    let merger = Merger { entries: &family.entries, scaling, zones };
    pieces.resize(merging.count, Piece::default());
    clusters.resize(merging.count, Cluster::default());
    let tasks = pieces.chunks_mut(TASK).zip(clusters.chunks_mut(TASK)).enumerate();
    share(tasks, |(task, (pieces, clusters))| {
        let (starts, sigmas) = (&cut.starts[task * TASK..], &cut.sigmas[task * TASK..]);
        for (piece, sigma) in pieces.iter_mut().zip(sigmas) {
            piece.pedestal = 0.0;
            piece.doppler = SQRT_2 * scaling.sigma * sigma;
            piece.gamma = merging.gamma.max(merging.height * piece.doppler);
        }
        dispatch!(level, simd => merger.expand_all(Vector::zero(simd), starts, pieces, clusters));
    });
}

struct Merger<'a> {
    entries: &'a [Entry],
    /// The strengths of its rows are logarithms.
    scaling: &'a Scaling,
    zones: &'a Zones,
}

/// [`STEPS`] lines of each lane's piece, step by step. Lengths are in that piece's unit.
#[repr(align(64))]
struct Slab<T> {
    /// The strength or, if the conditions change it, its logarithm without the stimulated emission.
    size: [f64; STEPS * SAMPLES],
    /// β·centre.
    emission: [T; STEPS * SAMPLES],
    /// The strength, as it is summed.
    weight: [T; STEPS * SAMPLES],
    /// t and s, as [`Piece`] defines them.
    x: [T; STEPS * SAMPLES],
    y: [T; STEPS * SAMPLES],
    spread: [T; STEPS * SAMPLES],
    /// By what part its cuts lie beyond the least reach.
    spare: [T; STEPS * SAMPLES],
}

/// The moments, real and imaginary in turn, and the two remainders.
type Sums<L> = ([L; 2 * MOST_MOMENTS], [L; 2]);

impl Merger<'_> {
    #[inline(always)]
    fn expand_all<L: Lanes>(
        &self,
        zero: L,
        starts: &[u32],
        pieces: &mut [Piece<L::Real>],
        clusters: &mut [Cluster<L::Real>],
    ) {
        let none = [L::Real::default(); STEPS * SAMPLES];
        let mut slab = Slab {
            size: [0.0; _],
            emission: none,
            weight: none,
            x: none,
            y: none,
            spread: none,
            spare: none,
        };
        let groups = pieces.chunks_mut(L::LEN).zip(clusters.chunks_mut(L::LEN));
        for (group, (pieces, clusters)) in groups.enumerate() {
            let starts = &starts[group * L::LEN..];
            let (moments, remainders) = self.expand(zero, starts, pieces, clusters, &mut slab);
            of_pieces(&moments, pieces, clusters);
            let terms = 2 * Tuning::of::<L::Real>().moments;
            let mut kept = moments;
            for moment in &mut kept[..terms] {
                *moment = *moment * (KEPT_LIFT / LIFT);
            }
            to_rows(&kept[..terms], pieces, |piece| &mut piece.moments);
            if self.zones.has_pedestal {
                let height = gather(zero, pieces, |piece| piece.gamma / piece.length());
                let wings = moments[0].mul_add(height, moments[3]).max(L::Real::SMALLEST_NORMAL);
                let [below, above] =
                    [scatter(remainders[0] / wings), scatter(remainders[1] / wings)];
                for (lane, (piece, cluster)) in pieces.iter_mut().zip(clusters).enumerate() {
                    cluster.remainders = [below[lane], above[lane]];
                    piece.pedestal = cluster.pedestal(self.zones);
                }
            }
        }
    }

    /// Places `clusters`, and sums the lines of `pieces` in units of the strongest.
    #[inline(always)]
    fn expand<L: Lanes>(
        &self,
        zero: L,
        starts: &[u32],
        pieces: &mut [Piece<L::Real>],
        clusters: &mut [Cluster<L::Real>],
        slab: &mut Slab<L::Real>,
    ) -> Sums<L> {
        let lines = |lane: usize| &self.entries[starts[lane] as usize..starts[lane + 1] as usize];
        let mut longest = 0;
        for (lane, cluster) in clusters.iter_mut().enumerate() {
            let lines = lines(lane);
            cluster.place(
                lines[0].centre,
                lines[lines.len() - 1].centre - lines[0].centre,
                self.zones,
            );
            longest = longest.max(lines.len());
        }
        let coming_end = starts[(2 * pieces.len()).min(starts.len() - 1)] as usize;
        let mut coming = self.entries[starts[pieces.len()] as usize..coming_end].chunks(L::LEN);

        let is_logarithm = self.scaling.per_energy.is_some();
        let nothing = if is_logarithm { f64::NEG_INFINITY } else { 0.0 };
        let mut greatest = [if is_logarithm { f64::MIN } else { f64::MIN_POSITIVE }; SAMPLES];
        let (mut moments, mut left) = ([zero; 2 * MOST_MOMENTS], [zero; 2]);
        for first in (0..longest).step_by(STEPS) {
            let (len, so_far) = (STEPS.min(longest - first).next_multiple_of(2) * L::LEN, greatest);
            // The other columns keep earlier lines, which are harmless without their strengths.
            slab.size[..len].fill(nothing);
            for (lane, (piece, cluster)) in pieces.iter().zip(&*clusters).enumerate() {
                let lines = lines(lane).get(first..).unwrap_or_default();
                prefetch(coming.next().unwrap_or_default());
                let size =
                    self.scale::<L>(&lines[..lines.len().min(STEPS)], piece, cluster, lane, slab);
                greatest[lane] = if size > greatest[lane] { size } else { greatest[lane] };
            }
            if first > 0 {
                let keep = relative(zero, &so_far, &greatest, is_logarithm);
                for sum in
                    moments[..2 * Tuning::of::<L::Real>().moments].iter_mut().chain(&mut left)
                {
                    *sum = *sum * keep;
                }
            }
            let both = Pair(zero, zero);
            for start in (0..len).step_by(2 * L::LEN) {
                prefetch(coming.next().unwrap_or_default());
                let [x, y, spread, emission] =
                    both.load_each([&slab.x, &slab.y, &slab.spread, &slab.emission], start);
                let mut weight = Pair(
                    relative(zero, &slab.size[start..], &greatest, is_logarithm),
                    relative(zero, &slab.size[start + L::LEN..], &greatest, is_logarithm),
                ) * LIFT;
                if is_logarithm {
                    weight = weight * one_minus_exp(emission);
                }
                add_moments(weight, [x, y], spread, &mut moments);
                weight.store(&mut slab.weight[start..]);
            }
            if self.zones.has_pedestal {
                self.add_remainders(slab, len, pieces, clusters, &mut left);
            }
        }
        for (piece, size) in pieces.iter_mut().zip(greatest) {
            piece.strength = if is_logarithm { size.exp() } else { size } * (1.0 / KEPT_LIFT);
        }
        (moments, left)
    }

    /// Writes `entries` down one `lane` of `slab`, and returns their greatest size.
    #[inline(always)]
    fn scale<L: Lanes>(
        &self,
        entries: &[Entry],
        piece: &Piece<L::Real>,
        cluster: &Cluster<L::Real>,
        lane: usize,
        slab: &mut Slab<L::Real>,
    ) -> f64 {
        let (beta, unit) = (self.scaling.per_energy.unwrap_or(0.0), 1.0 / piece.length());
        let (reference, mut greatest) = (0.5 * (piece.doppler * unit).powi(2), f64::NEG_INFINITY);
        let is_ragged = self.zones.has_pedestal && matches!(self.zones.wing, Wing::HalfWidths(_));
        for (step, entry) in entries.iter().enumerate() {
            let i = (step * L::LEN + lane) % slab.size.len();
            let line = self.scaling.shape_of(entry);
            let Line { centre, strength, sigma, gamma, shift } = line;
            let size = strength + (entry.strength + beta * entry.energy);
            greatest = if size > greatest { size } else { greatest };
            (slab.size[i], slab.emission[i]) = (size, Float::narrow(beta * centre));
            slab.x[i] =
                Float::narrow(((centre - cluster.anchor) - cluster.half_width + shift) * unit);
            slab.y[i] = Float::narrow((gamma - piece.gamma) * unit);
            slab.spread[i] = Float::narrow((sigma * unit).powi(2) - reference);
            if is_ragged {
                slab.spare[i] = Float::narrow(self.zones.spare(&line));
            }
        }
        greatest
    }

    /// Adds what the first `len` lines of `slab` leave at their clusters' brinks.
    #[inline(always)]
    fn add_remainders<L: Lanes>(
        &self,
        slab: &Slab<L::Real>,
        len: usize,
        pieces: &[Piece<L::Real>],
        clusters: &[Cluster<L::Real>],
        sums: &mut [L; 2],
    ) {
        let (zero, per_reach) = (sums[0].splat(0.0), 1.0 / self.zones.reach.low);
        let length = gather(zero, pieces, |piece| piece.length() * per_reach);
        let height = gather(zero, pieces, |piece| piece.gamma / piece.length());
        let doppler = gather(zero, pieces, |piece| piece.doppler / piece.length());
        let extent = gather(zero, clusters, |it| (it.half_width + self.zones.shift) * per_reach);
        for start in (0..len).step_by(L::LEN) {
            let [weight, x, y, spread, spare] =
                zero.load_each([&slab.weight, &slab.x, &slab.y, &slab.spread, &slab.spare], start);
            let (y, sigma_squared) = (y + height, (doppler * 0.5).mul_add(doppler, spread));
            let widths = [sigma_squared * length * length, (y * length) * (y * length)];
            let left = remainders(x * length, extent, spare, widths);
            *sums =
                [(weight * y).mul_add(left[0], sums[0]), (weight * y).mul_add(left[1], sums[1])];
        }
    }
}

/// The strengths that `sizes` stand for, over those of `greatest`.
#[inline(always)]
fn relative<L: Lanes>(zero: L, sizes: &[f64], greatest: &Samples, is_logarithm: bool) -> L {
    /// A line this many e-folds weaker than its neighbour adds nothing, even in f64.
    const NEGLIGIBLE: f64 = -60.0;
    let (sizes, mut ratios) = (&sizes[..L::LEN], [L::Real::default(); SAMPLES]);
    if !is_logarithm {
        for lane in 0..L::LEN {
            ratios[lane] = Float::narrow(sizes[lane] / greatest[lane]);
        }
        return zero.load(&ratios);
    }
    for lane in 0..L::LEN {
        ratios[lane] = Float::narrow(sizes[lane] - greatest[lane]);
    }
    let exponent = zero.load(&ratios);
    L::select(exponent.lt(NEGLIGIBLE), zero, exp(exponent.max(NEGLIGIBLE)))
}

/// Adds the moments of two lines in each lane.
#[inline(always)]
fn add_moments<L: Lanes>(
    weight: Pair<L>,
    [x, y]: [Pair<L>; 2],
    spread: Pair<L>,
    sums: &mut [L; 2 * MOST_MOMENTS],
) {
    let zero = x.splat(0.0);
    let (mut older, mut newer, mut heat) = ([zero; 2], [weight, zero], zero);
    for k in 0..Tuning::of::<L::Real>().moments {
        sums[2 * k] = sums[2 * k] + (newer[0].0 + newer[0].1);
        sums[2 * k + 1] = sums[2 * k + 1] + (newer[1].0 + newer[1].1);
        let re = x.mul_add(newer[0], (-y).mul_add(newer[1], heat * older[0]));
        let im = x.mul_add(newer[1], y.mul_add(newer[0], heat * older[1]));
        (older, newer, heat) = (newer, [re, im], heat + spread);
    }
}
