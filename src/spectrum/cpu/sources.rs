//! One family under one set of conditions, ready to be evaluated on blocks.

use std::ops::Range;

use fearless_simd::Level;

use super::assign::Assignment;
use super::cluster::Cluster;
use super::cuts::add_at_cuts;
use super::join::{join_clusters, join_lines};
use super::lines::add_lines;
use super::merge::merge;
use super::piece::{Piece, add_pieces};
use super::samples::{Positions, add, prefetch};
use super::scale::scale;
use crate::cpu::lanes::{Lanes, Vector, busiest, dispatch};
use crate::real::Real;
use crate::spectrum::Line;
use crate::spectrum::blocks::{SAMPLES, Samples, Span};
use crate::spectrum::scaling::Scaling;
use crate::spectrum::sort::{Anchors, Family};
use crate::spectrum::tuning::CLUSTER_BITS;
use crate::spectrum::zones::Zones;
use crate::tasks::{LINES_A_TASK, share};

/// Memory that serves one family after another.
#[derive(Default)]
pub(super) struct Workspace<T> {
    lines: Vec<Line>,
    pieces: Vec<Piece<T>>,
    /// Those of tier n hold 4ⁿ sources.
    tiers: Vec<Vec<Cluster<T>>>,
}

pub(super) struct Sources<'a, T> {
    level: Level,
    zones: &'a Zones,
    work: &'a Workspace<T>,
    /// Where each piece's lines start, if the sources are pieces.
    starts: &'a [u32],
    anchors: &'a Anchors,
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
        let (starts, anchors) = if let Some(merging) = &zones.merging {
            let made = (&mut work.pieces, &mut work.tiers[0]);
            merge(level, (family, scaling), (zones, merging), made);
            let cut = family.pieces(merging.level);
            (&cut.starts[..], &cut.anchors)
        } else {
            if zones.has_clusters() {
                join_lines(level, &work.lines, zones, &mut work.tiers[0]);
            }
            (&[][..], family.anchors())
        };
        for tier in (1..=highest).filter(|_| zones.has_clusters()) {
            let (below, above) = work.tiers.split_at_mut(tier);
            join_clusters(level, &below[tier - 1], zones, &mut above[0]);
        }
        Self { level, zones, work, starts, anchors, count }
    }

    /// Adds to `sum` what the block that holds `points` takes, and returns its assignment.
    pub(super) fn visit(
        &self,
        points: &[f64],
        parent: &Assignment,
        sum: &mut Samples,
    ) -> Assignment {
        let (zones, is_leaf) = (self.zones, points.len() <= SAMPLES);
        dispatch!(self.level, simd => {
            let own = parent.child(Vector::zero(simd), Span::of(points), is_leaf, zones, self.anchors);
            let (at, mut far) = (Positions::new(points), [0.0; SAMPLES]);
            for range in own.taken(parent).into_iter().filter(|range| !range.is_empty()) {
                let clamp = |index: usize| index.clamp(range.start, range.end);
                let near = clamp(own.near.start)..clamp(own.near.end);
                if zones.has_clusters() {
                    for sources in [range.start..near.start, near.end..range.end] {
                        self.add_far(Vector::zero(simd), sources, &at, &mut far);
                    }
                }
                if !near.is_empty() {
                    self.add_near(near, &at, sum);
                }
            }
            add(sum, |i| far[i]);
            if is_leaf && zones.merging.is_some() {
                // The sweep will soon reach these.
                let ahead = own.near.end + own.near.len();
                let ahead = ahead.min(self.count)..(ahead + own.near.len().min(8)).min(self.count);
                prefetch(&self.work.tiers[0][ahead.clone()]);
                prefetch(&self.work.pieces[ahead]);
            }
            if is_leaf && zones.is_cut() {
                for range in own.at_cuts().into_iter().filter(|range| !range.is_empty()) {
                    self.add_cut(range, &at, sum);
                }
            }
            own
        })
    }

    #[inline]
    fn add_near(&self, sources: Range<usize>, at: &Positions, sum: &mut Samples) {
        let Self { level, zones, work, .. } = *self;
        match &zones.merging {
            Some(merging) => {
                let near = (&work.pieces[sources.clone()], &work.tiers[0][sources]);
                add_pieces(level, near, (zones, merging), at, sum);
            }
            None => add_lines::<T>(level, &work.lines[sources], zones, at, false, sum),
        }
    }

    /// Adds `sources` whose cuts may fall within a leaf, line by line.
    #[inline]
    fn add_cut(&self, sources: Range<usize>, at: &Positions, sum: &mut Samples) {
        let line = |source: usize| self.starts.get(source).map_or(source, |&i| i as usize);
        let lines = &self.work.lines[line(sources.start)..line(sources.end)];
        if self.zones.are_cuts_far {
            add_at_cuts::<T>(self.level, lines, self.zones, at, sum);
        } else {
            add_lines::<T>(self.level, lines, self.zones, at, true, sum);
        }
    }

    /// Adds `sources` as the greatest clusters that serve: the twin of `shaders/spectrum/far.wgsl`.
    #[inline(always)]
    fn add_far<L: Lanes<Real = T>>(
        &self,
        zero: L,
        sources: Range<usize>,
        at: &Positions,
        sum: &mut Samples,
    ) {
        let mut next = sources.start;
        while next < sources.end {
            let fitting = next.trailing_zeros().min((sources.end - next).ilog2());
            let mut tier = fitting as usize / CLUSTER_BITS;
            let cluster = |tier: usize| &self.work.tiers[tier][next >> (tier * CLUSTER_BITS)];
            while tier > 0 && !cluster(tier).serves(at.span, self.zones) {
                tier -= 1;
            }
            let values = match const { L::LEN < SAMPLES } {
                true => cluster(tier).values(busiest(zero), at, self.zones),
                false => cluster(tier).values(zero, at, self.zones),
            };
            add(sum, |i| values[i]);
            next += 1 << (tier * CLUSTER_BITS);
        }
    }
}
