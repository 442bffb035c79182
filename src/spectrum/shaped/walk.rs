//! Down the tree of blocks and the tree of sources together.
//!
//! A block takes each source that counts on all of it and is smooth there. Of any other it judges
//! the members, if the source is the larger of the two, and otherwise leaves it to its own halves.

use fearless_simd::Level;

use super::cores::{self, Deferred};
use super::source::{Sources, Tuning};
use super::{ShapedLine, wings};
use crate::spectrum::blocks::Span;
use crate::spectrum::cpu::samples::Positions;
use crate::spectrum::cpu::tree::Subtree;
use crate::tasks::join;

pub(super) struct Walk<'a> {
    pub level: Level,
    pub lines: &'a [ShapedLine],
    pub sources: &'a Sources,
    pub tuning: Tuning,
    /// Whether every line is to be taken at every point.
    pub is_direct: bool,
    /// Whether the cores are left for a GPU.
    pub defers: bool,
}

/// One thread's sources, by their indices.
#[derive(Default)]
struct Lists<'t> {
    /// Those that each block above has left open, the parent's last.
    open: Vec<u32>,
    /// Those that this block takes by their series, and by their profiles.
    far: Vec<u32>,
    near: Vec<u32>,
    deferred: Vec<Deferred<'t>>,
}

impl Walk<'_> {
    /// Adds the lines to `tree`, but for any cores that are returned.
    pub(super) fn over<'t>(&self, tree: Subtree<'t>) -> Vec<Deferred<'t>> {
        let count = self.sources.0.len() as u32;
        let roots = if self.is_direct { 0..self.lines.len() as u32 } else { count - 1..count };
        let mut lists = Lists { open: roots.collect(), ..Lists::default() };
        self.descend(tree, 0, &mut lists);
        lists.deferred
    }

    /// The parent has left open the sources from `start` on.
    fn descend<'t>(&self, tree: Subtree<'t>, start: usize, lists: &mut Lists<'t>) {
        let (points, is_long, end) = (tree.points, tree.is_worth_sharing(), lists.open.len());
        let ((sum, halves), span) = (tree.open(), Span::of(points));
        for place in start..end {
            self.judge(lists.open[place], span, halves.is_none(), lists);
        }
        if !(lists.far.is_empty() && lists.near.is_empty()) {
            let at = Positions::new(points);
            wings::add_all(self.level, &self.sources.0, &lists.far, &at, sum);
            if !self.defers {
                cores::on_cpu(self, &lists.near, &at, sum);
            } else if !lists.near.is_empty() {
                lists.deferred.push(Deferred { points, sum, lines: lists.near.clone() });
            }
            lists.far.clear();
            lists.near.clear();
        }
        match halves.filter(|_| lists.open.len() > end) {
            Some([first, second]) if is_long || self.is_crowd(&lists.open[end..]) => {
                let mut other = Lists { open: lists.open[end..].to_vec(), ..Lists::default() };
                join(|| self.descend(first, end, lists), || self.descend(second, 0, &mut other));
                lists.deferred.append(&mut other.deferred);
            }
            Some(halves) => halves.into_iter().for_each(|half| self.descend(half, end, lists)),
            None => {}
        }
        lists.open.truncate(end);
    }

    /// Whether these sources are worth two threads on however few points.
    fn is_crowd(&self, open: &[u32]) -> bool {
        // The last sixty-fourth of the sources have 64 lines or more each.
        let large = self.sources.0.len() - self.sources.0.len() / 64;
        open.len() >= 128 || (self.lines.len() >= 1024 && open.iter().any(|&i| i as usize >= large))
    }

    fn judge(&self, index: u32, span: Span, is_leaf: bool, lists: &mut Lists) {
        let source = &self.sources.0[index as usize];
        if span.high <= source.after[0] || source.until[1] < span.low {
            return;
        }
        let (distance, half_width) = (source.distance(span), span.half_width());
        let is_far = distance >= source.radius && !self.is_direct;
        let is_line = source.members.is_empty();
        let counts = source.after[1] < span.low && span.high <= source.until[0];
        let is_settled = match is_leaf {
            true => counts || is_line,
            false => {
                counts && !self.is_direct && source.is_smooth(distance, half_width, &self.tuning)
            }
        };
        if is_settled && is_far {
            return lists.far.push(index);
        } else if is_line {
            return if is_settled { &mut lists.near } else { &mut lists.open }.push(index);
        }
        let size = match (is_far, counts) {
            (false, _) => 0.5 * source.radius,
            (true, true) => source.extent,
            (true, false) => {
                0.5 * (source.after[1] - source.after[0]).max(source.until[1] - source.until[0])
            }
        };
        if is_leaf || size > half_width {
            source.members.clone().for_each(|member| self.judge(member, span, is_leaf, lists));
        } else {
            lists.open.push(index);
        }
    }
}
