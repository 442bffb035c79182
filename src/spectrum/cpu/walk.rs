//! A walk down the tree of blocks and the trees of clusters together.
//!
//! A block takes what is smooth on it, and hands the rest to its halves. A cluster that is too large
//! for a block gives way to its members. A leaf of the grid takes all that reaches it.

use fearless_simd::Level;

use super::blocks::{Block, Positions, SAMPLES, Samples};
use super::cluster::{Cluster, Wing};
use super::eights::{EIGHT, Eights, add_to, eights, least, numbers, only};
use super::outline::{Outline, greater};
use super::tree::Tree;
use super::{profile, series, shaped};
use crate::cpu::lanes::Mask;
use crate::spectrum::setting::Setting;
use crate::tasks::join;

/// A tree, and a cluster or a line in it.
type Place = [u32; 2];

pub(super) struct Walk<'a> {
    pub level: Level,
    pub trees: &'a [Tree],
    pub setting: &'a Setting,
}

/// What the blocks on the way down have handed on, and room for one block's choice.
#[derive(Default)]
struct Lists {
    clusters: Vec<Place>,
    lines: Vec<Place>,
    open: Vec<Place>,
    taken: Vec<Place>,
}

impl Walk<'_> {
    /// Adds the cluster at `root` to the samples of `block`.
    pub(super) fn add(&self, root: Place, block: Block) {
        self.visit(block, &mut Lists { clusters: vec![root], ..Lists::default() }, [0, 0]);
    }

    #[inline(always)]
    fn cluster(&self, [tree, index]: Place) -> &Cluster {
        &self.trees[tree as usize].clusters[index as usize]
    }

    /// The block is offered the clusters and the lines from these indices on.
    fn visit(&self, block: Block, lists: &mut Lists, from: [usize; 2]) {
        const POINTS_A_TASK: usize = 1 << 10;
        let (at, points) = (Positions::new(block.points), block.points.len());
        let (sums, halves) = block.open();
        let Some([first, second]) = halves else {
            self.take(&lists.clusters[from[0]..], &at, sums, &mut lists.open);
            return self.take_lines(&lists.lines[from[1]..], &at, sums);
        };
        let ends = [lists.clusters.len(), lists.lines.len()];
        lists.open.extend(&lists.clusters[from[0]..]);
        self.sift(lists, &at, points);
        self.take(&lists.taken, &at, sums, &mut lists.open);
        self.sift_lines(lists, from[1], ends[1], &at);
        self.take_lines(&lists.taken, &at, sums);

        let (clusters, lines) = (&lists.clusters[ends[0]..], &lists.lines[ends[1]..]);
        if clusters.is_empty() && lines.is_empty() {
            return;
        } else if points > POINTS_A_TASK {
            // Each block is one thread's alone, so no bit depends on the threads.
            let mut own =
                Lists { clusters: clusters.to_vec(), lines: lines.to_vec(), ..Lists::default() };
            join(|| self.visit(first, lists, ends), || self.visit(second, &mut own, [0, 0]));
        } else {
            self.visit(first, lists, ends);
            self.visit(second, lists, ends);
        }
        lists.clusters.truncate(ends[0]);
        lists.lines.truncate(ends[1]);
    }

    /// Decides on each of the open clusters, for a block of so many `points`.
    fn sift(&self, lists: &mut Lists, at: &Positions, points: usize) {
        /// On fewer points, the lines of a leaf are quicker together than each on its own blocks.
        const FEWEST_FOR_SINGLE_LINES: usize = 128;
        let Lists { clusters, lines, open, taken } = lists;
        let half_width = 0.5 * (at.high - at.low);
        taken.clear();
        while let Some(place) = open.pop() {
            let cluster @ Cluster { outline, .. } = self.cluster(place);
            if outline.misses(at) {
                continue;
            }
            let is_served =
                cluster.core.is_some() || greater(outline.distance(at), 0.0) >= cluster.radius;
            let (covers, is_smooth) = (outline.covers(at), self.is_smooth(outline, at));
            if covers && is_smooth && (is_served || cluster.is_leaf) {
                taken.push(place);
                continue;
            }
            let cuts = if covers { 0.0 } else { outline.after[1] - outline.after[0] };
            let is_large = cuts > half_width || (!is_smooth && 2.0 * outline.extent > half_width);
            let members = cluster.members.clone().map(|index| [cluster.tree, index]);
            if !cluster.is_leaf && (is_large || (!is_served && cluster.radius > 2.0 * half_width)) {
                open.extend(members);
            } else if is_large
                && points >= FEWEST_FOR_SINGLE_LINES
                && self.may_part(cluster, covers)
            {
                lines.extend(members);
            } else {
                clusters.push(place);
            }
        }
    }

    /// Whether the lines of a leaf may go their own ways.
    fn may_part(&self, leaf: &Cluster, covers: bool) -> bool {
        let is_voigt = self.trees[leaf.tree as usize].lines.shapes.is_empty();
        is_voigt
            && !self.setting.is_direct()
            && (!covers || (leaf.core.is_none() && leaf.radius > 0.0))
    }

    #[inline(always)]
    fn is_smooth(&self, outline: &Outline, at: &Positions) -> bool {
        let Setting { tuning, options, .. } = self.setting;
        outline.is_smooth(at, tuning.ellipse, options.remove_pedestal) && !self.setting.is_direct()
    }

    /// Decides on the lines from `from` on, and leaves those that are handed on from `end` on.
    fn sift_lines(&self, lists: &mut Lists, from: usize, end: usize, at: &Positions) {
        let Lists { lines, taken, .. } = lists;
        taken.clear();
        let (offered, mut kept) = (lines.len(), end);
        lines.extend_from_within(from..end);
        for i in end..offered + (end - from) {
            let place @ [tree, index] = lines[i];
            let tree = &self.trees[tree as usize];
            let outline = Outline::of_line(
                &tree.lines.line(index as usize),
                &tree.tails,
                &self.setting.options,
            );
            if outline.covers(at) && self.is_smooth(&outline, at) {
                taken.push(place);
            } else if !outline.misses(at) {
                (lines[kept], kept) = (place, kept + 1);
            }
        }
        lines.truncate(kept);
    }

    #[inline(always)]
    fn take_lines(&self, lines: &[Place], at: &Positions, sums: &mut [Samples]) {
        if !lines.is_empty() {
            profile::add_singly(self.level, self.trees, lines, self.setting, at, sums);
        }
    }

    /// Adds `clusters` to a block's samples: each by its series where that holds, and elsewhere by
    /// its members.
    #[inline(never)]
    fn take(
        &self,
        clusters: &[Place],
        at: &Positions,
        sums: &mut [Samples],
        open: &mut Vec<Place>,
    ) {
        eights!(self.level, zero => for &place in clusters {
            let cluster @ Cluster { outline, .. } = self.cluster(place);
            let distance = greater(outline.distance(at), 0.0);
            if distance >= cluster.radius && outline.covers(at) {
                let terms = self.setting.terms(distance * distance + cluster.gamma * cluster.gamma, cluster.size * cluster.size);
                for (wing, sum) in self.wings(place, sums.len()).iter().zip(&mut *sums) {
                    for start in (0..SAMPLES).step_by(EIGHT) {
                        let x = at.above(zero, start, outline.anchor, outline.offset);
                        add_to(&mut sum[start..], series::wing(x, cluster, wing, terms));
                    }
                }
                continue;
            }
            for start in (0..SAMPLES).step_by(EIGHT) {
                let mut next = Some(place);
                while let Some(place) = next {
                    if !self.try_series(zero, place, (at, start), sums) {
                        let cluster = self.cluster(place);
                        open.extend(cluster.members.clone().map(|index| [cluster.tree, index]));
                    }
                    next = open.pop();
                }
            }
        });
    }

    #[inline(always)]
    fn wings(&self, [tree, index]: Place, channels: usize) -> &[Wing] {
        &self.trees[tree as usize].wings[index as usize * channels..]
    }

    /// Adds a cluster to the eight samples from `start`, unless its members must.
    #[inline(always)]
    fn try_series<L: Eights>(
        &self,
        zero: L,
        place: Place,
        (at, start): (&Positions, usize),
        sums: &mut [Samples],
    ) -> bool {
        let (cluster @ Cluster { outline, .. }, tuning) =
            (self.cluster(place), &self.setting.tuning);
        let (points, x) =
            (zero.load(&at.coarse[start..]), at.above(zero, start, outline.anchor, outline.offset));
        let reached = !points.le(outline.after[0]) & points.le(outline.until[1]);
        let covered = !points.le(outline.after[1]) & points.le(outline.until[0]);
        let in_wing = covered & !x.abs().lt(cluster.radius);
        let mut left = reached & !in_wing;
        if !cluster.is_leaf && left.any() {
            return false;
        }
        let wings = self.wings(place, sums.len());
        if in_wing.any() {
            let norm = x.mul_add(x, cluster.gamma * cluster.gamma);
            let nearest = least(L::select(in_wing, norm, zero + f64::INFINITY));
            let terms = self.setting.terms(nearest, cluster.size * cluster.size);
            for (wing, sum) in wings.iter().zip(&mut *sums) {
                add_to(&mut sum[start..], only(in_wing, series::wing(x, cluster, wing, terms)));
            }
        }
        let tree = &self.trees[cluster.tree as usize];
        if let Some(core) = &cluster.core
            && (left & covered).any()
        {
            let lanes = (numbers(x), numbers(only(left & covered, zero + 1.0)));
            let channels = tree.cores[core.index as usize..].iter().zip(wings).zip(&mut *sums);
            let mut channels =
                channels.map(|((moments, wing), sum)| (moments, wing.pedestal[0], sum));
            series::add_core(
                self.level,
                lanes,
                (cluster.gamma, core, tuning),
                &mut channels,
                start,
            );
            left = left & !covered;
        }
        if left.any() {
            let (lines, samples) = ((tree, cluster.members()), (at, start, left.bits()));
            if tree.lines.shapes.is_empty() {
                profile::add_together(self.level, lines, self.setting, samples, sums);
            } else {
                shaped::add_together(self.level, lines, self.setting, samples, &mut sums[0]);
            }
        }
        true
    }
}
