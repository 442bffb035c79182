//! One family under one set of conditions, ready to be evaluated on blocks.

use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::assign::Assignment;
use super::cluster::Cluster;
use super::join::{join_clusters, join_lines};
use super::lines::add_lines;
use super::merge::merge;
use super::piece::{Piece, add_pieces};
use super::samples::{Positions, add};
use super::scale::scale;
use crate::cpu::lanes::Vector;
use crate::real::Real;
use crate::spectrum::Line;
use crate::spectrum::blocks::{SAMPLES, Samples, Span};
use crate::spectrum::scaling::Scaling;
use crate::spectrum::sort::Family;
use crate::spectrum::tasks::{LINES_A_TASK, share};
use crate::spectrum::tuning::CLUSTER_BITS;
use crate::spectrum::zones::Zones;

/// Memory that serves one family after another.
#[derive(Default)]
pub(super) struct Workspace<T> {
    lines: Vec<Line>,
    pieces: Vec<Piece<T>>,
    /// Those of tier n hold 4ⁿ sources. Only pieces have a tier 0.
    tiers: Vec<Vec<Cluster<T>>>,
}

pub(super) struct Sources<'a, T> {
    level: Level,
    zones: &'a Zones,
    work: &'a Workspace<T>,
    /// Where each piece's lines start, if the sources are pieces.
    starts: &'a [u32],
    pub count: usize,
}

impl<'a, T: Real> Sources<'a, T> {
    pub(super) fn new(
        level: Level,
        (family, scaling): (&'a Family, &Scaling),
        zones: &'a Zones,
        work: &'a mut Workspace<T>,
    ) -> Self {
        let count = zones.merging.map_or(family.entries.len(), |merging| merging.count);
        let highest = count.ilog2() as usize / CLUSTER_BITS;
        if work.tiers.len() <= highest {
            work.tiers.resize(highest + 1, Vec::new());
        }
        if zones.merging.is_none() || zones.is_cut() {
            work.lines.resize(family.entries.len(), Line::new(0.0, 0.0, 0.0, 0.0));
            let tasks =
                family.entries.chunks(LINES_A_TASK).zip(work.lines.chunks_mut(LINES_A_TASK));
            share(tasks, |(entries, lines)| scale(level, entries, scaling, lines));
        }
        let mut starts = &[][..];
        if let Some(merging) = &zones.merging {
            merge(
                level,
                (family, scaling),
                (zones, merging),
                (&mut work.pieces, &mut work.tiers[0]),
            );
            starts = &family.pieces(merging.level).starts;
        }
        for tier in (1..=highest).filter(|_| zones.has_clusters()) {
            let (below, above) = work.tiers.split_at_mut(tier);
            if tier == 1 && starts.is_empty() {
                join_lines(level, &work.lines, zones, &mut above[0]);
            } else {
                join_clusters(level, &below[tier - 1], zones, &mut above[0]);
            }
        }
        Self { level, zones, work, starts, count }
    }

    /// Adds to `sum` what the block that holds `points` takes, and returns its assignment.
    pub(super) fn visit(
        &self,
        points: &[f64],
        parent: &Assignment,
        sum: &mut Samples,
    ) -> Assignment {
        let (zones, work, is_leaf) = (self.zones, self.work, points.len() <= SAMPLES);
        let span = Span::of(points);
        let own = match zones.merging {
            Some(_) => parent.child(span, is_leaf, zones, |i| work.tiers[0][i].anchor),
            None => parent.child(span, is_leaf, zones, |i| work.lines[i].centre),
        };
        let taken = own.taken(parent);
        let at_cuts = if is_leaf { own.at_cuts() } else { [0..0, 0..0] };
        if taken.iter().chain(&at_cuts).all(Range::is_empty) {
            return own;
        }

        let at = Positions::new(points);
        for range in taken.into_iter().filter(|range| !range.is_empty()) {
            let clamp = |index: usize| index.clamp(range.start, range.end);
            let near = clamp(own.near.start)..clamp(own.near.end);
            for far in [range.start..near.start, near.end..range.end] {
                if !far.is_empty() && zones.has_clusters() {
                    self.add_far(far, &at, sum);
                }
            }
            match zones.merging {
                _ if near.is_empty() => {}
                Some(merging) => {
                    let near = (&work.pieces[near.clone()], &work.tiers[0][near]);
                    add_pieces(self.level, near, merging.form, zones, &at, sum);
                }
                None => add_lines::<T>(self.level, &work.lines[near], zones, &at, false, sum),
            }
        }
        for range in at_cuts.into_iter().filter(|range| !range.is_empty()) {
            let line = |source: usize| self.starts.get(source).map_or(source, |&i| i as usize);
            add_lines::<T>(
                self.level,
                &work.lines[line(range.start)..line(range.end)],
                zones,
                &at,
                true,
                sum,
            );
        }
        own
    }

    /// Adds `sources` as the greatest clusters that serve: the twin of `shaders/spectrum/far.wgsl`.
    #[inline(never)]
    fn add_far(&self, sources: Range<usize>, at: &Positions, sum: &mut Samples) {
        let (zones, tiers) = (self.zones, &self.work.tiers);
        dispatch!(self.level, simd => {
            let (mut next, mut total) = (sources.start, [0.0; SAMPLES]);
            while next < sources.end {
                let fitting = next.trailing_zeros().min((sources.end - next).ilog2());
                let mut tier = fitting as usize / CLUSTER_BITS;
                let cluster = |tier: usize| &tiers[tier][next >> (tier * CLUSTER_BITS)];
                while tier > 0 && !cluster(tier).serves(at.span, zones) {
                    tier -= 1;
                }
                if tier == 0 && self.starts.is_empty() {
                    let end = sources.end.min((next | ((1 << CLUSTER_BITS) - 1)) + 1);
                    add_lines::<T>(self.level, &self.work.lines[next..end], zones, at, false, sum);
                    next = end;
                } else {
                    let values = cluster(tier).values(Vector::zero(simd), at, zones);
                    add(&mut total, |i| values[i]);
                    next += 1 << (tier * CLUSTER_BITS);
                }
            }
            add(sum, |i| total[i]);
        });
    }
}
