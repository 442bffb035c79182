//! Lines as the engine takes them: in order of position, and grouped so that neighbours are alike.
//!
//! The grouping only saves time. A cluster is bounded by the lines that it turns out to have, so a
//! sum is right however they were grouped.

use std::ops::Range;

use super::extremes::Ranges;
use super::scaling::{Entry, Scaling};
use super::shape::ShapedLine;
use super::{Line, Shape, Wing};
use crate::Result;
use crate::tasks::{LINES_A_TASK, ranked, share};

/// Fewer lines are not worth dividing, and none are divided more often.
const FEWEST_TO_DIVIDE: usize = 1 << 12;
const MOST_DIVISIONS: u32 = 5;

/// Neighbouring lines of like mass.
pub(crate) struct Part {
    pub(super) entries: Vec<Entry>,
    /// One for each entry if any has a shape or a negative strength, and otherwise none.
    pub(super) shapes: Vec<Shape>,
    /// The indices of entries whose widths and shifts are alike. Empty if they all are.
    pub(super) families: Vec<Vec<u32>>,
    pub(super) ranges: Ranges,
    /// Whether the entries are for [`Scaling::fixed`].
    #[cfg_attr(not(any(feature = "gpu", feature = "linelist")), expect(dead_code))]
    pub(super) is_fixed: bool,
}

/// Some entries, in any order.
pub(crate) struct Entries<'a> {
    pub count: usize,
    pub centre: &'a (dyn Fn(usize) -> f64 + Sync),
    /// `None` for one that adds nothing.
    pub entry: &'a (dyn Fn(usize) -> Option<Entry> + Sync),
    /// A cold and a hot gas, by whose widths the families are chosen.
    pub probes: [&'a Scaling; 2],
}

impl Part {
    /// Sorts `entries` into parts of at most `most` lines.
    pub(crate) fn all_of(entries: &Entries, most: usize) -> Vec<Self> {
        let &Entries { count, centre, entry, probes } = entries;
        let is_sorted = (1..count).all(|i| centre(i - 1) <= centre(i));
        let order = if is_sorted { Vec::new() } else { ranked(count, centre) };
        let index = |rank: usize| order.get(rank).map_or(rank, |&(_, index)| index);
        let parts_of = |ranks: Range<usize>| {
            let mut sorted = Vec::with_capacity(ranks.len());
            sorted.extend(ranks.filter_map(|rank| entry(index(rank))));
            Self::by_mass(sorted, probes)
        };
        share(even_ranges(count, most), parts_of).into_iter().flatten().collect()
    }

    /// The parts of valid lines that do not depend on any conditions, with a shape for each or none.
    pub(crate) fn fixed(lines: &[Line], shapes: &[Shape], wing: Wing, most: usize) -> Vec<Self> {
        let shaped = |i: usize| ShapedLine {
            line: lines[i],
            shape: shapes.get(i).copied().unwrap_or_default(),
        };
        let is_plain = |i: usize| {
            if i < shapes.len() { shaped(i).is_plain() } else { lines[i].strength >= 0.0 }
        };
        let (scaling, entry) =
            (Scaling::fixed(), |i: usize| Entry::fixed(&lines[i], wing != Wing::None));
        let mut parts = Self::all_of(
            &Entries {
                count: lines.len(),
                centre: &|i| entry(i).centre,
                entry: &|i| (is_plain(i) && lines[i].strength != 0.0).then(|| entry(i)),
                probes: [&scaling; 2],
            },
            most,
        );
        let others = (0..lines.len()).filter(|&i| !is_plain(i) && lines[i].strength != 0.0);
        let mut shaped = Vec::from_iter(others.map(shaped));
        shaped.sort_by(|a, b| a.line.centre.total_cmp(&b.line.centre));
        parts.extend(shaped.chunks(most.max(1)).map(|lines| {
            // A shape depends on how much of a position is a shift.
            let entries = Vec::from_iter(lines.iter().map(|own| Entry::fixed(&own.line, true)));
            let shapes = lines.iter().map(|own| own.shape).collect();
            Self {
                ranges: Ranges::of(entries.iter()),
                entries,
                shapes,
                families: Vec::new(),
                is_fixed: true,
            }
        }));
        parts
    }

    #[cfg(any(feature = "gpu", feature = "linelist"))]
    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn is_shaped(&self) -> bool {
        !self.shapes.is_empty()
    }

    /// The indices of the lines that may count in a range of points, if they can all be summed.
    pub(crate) fn within_reach(
        &self,
        scaling: &Scaling,
        wing: Wing,
        (low, high): (f64, f64),
    ) -> Result<Range<usize>> {
        self.ranges.check(scaling)?;
        let widest = self.ranges.under(scaling);
        let reach = 1.000_001 * wing.reach(&Line::new(0.0, 0.0, widest.sigma[1], widest.gamma[1]));
        let start = self.entries.partition_point(|entry| entry.centre + reach < low);
        Ok(start..self.entries.partition_point(|entry| entry.centre - reach <= high).max(start))
    }

    /// Lines share a core only if their Doppler widths are within a few percent.
    fn by_mass(entries: Vec<Entry>, probes: [&Scaling; 2]) -> Vec<Self> {
        const SPREAD: f32 = 0.02;
        const LINES_A_CORE: f64 = 16.0;
        let Some((first, last)) = entries.first().zip(entries.last()) else { return Vec::new() };
        let sigma = entries[entries.len() / 2].sigma * probes[1].sigma;
        let is_crowded =
            entries.len() as f64 * 3.0 * sigma > LINES_A_CORE * (last.centre - first.centre);
        let is_molecular = probes[0].per_energy.is_some();
        let mass = |entry: &Entry| {
            [octaves(if is_molecular { entry.sigma / entry.centre } else { entry.sigma }) / SPREAD]
        };
        let groups = if is_crowded { divide(&entries, mass) } else { Vec::new() };
        if groups.is_empty() {
            return vec![Self::with_families(entries, probes)];
        }
        let chosen = |group: &[u32]| group.iter().map(|&i| entries[i as usize]).collect();
        groups.iter().map(|group| Self::with_families(chosen(group), probes)).collect()
    }

    /// Where collisions set the width, lines share a series only if their poles are close beside it.
    fn with_families(entries: Vec<Entry>, probes: [&Scaling; 2]) -> Self {
        const WIDTH_OCTAVES: f32 = 0.95;
        const SHIFT_PER_WIDTH: f64 = 0.3;
        let families = divide(&entries, |entry| {
            let [cold, hot] = probes.map(|probe| probe.shape_of(entry));
            let slant =
                (hot.shift / (hot.gamma + cold.gamma) * 2.0 / SHIFT_PER_WIDTH).clamp(-64.0, 64.0);
            [octaves(cold.gamma) / WIDTH_OCTAVES, octaves(hot.gamma) / WIDTH_OCTAVES, slant as f32]
        });
        Self {
            ranges: Ranges::of(entries.iter()),
            entries,
            shapes: Vec::new(),
            families,
            is_fixed: probes[0].per_energy.is_none(),
        }
    }
}

/// Ranges of nearly equal length, at most `most`, that make up `0..count`.
pub(super) fn even_ranges(count: usize, most: usize) -> impl Iterator<Item = Range<usize>> {
    let len = count.div_ceil(count.div_ceil(most.max(1)).max(1)).max(1);
    (0..count).step_by(len).map(move |start| start..count.min(start + len))
}

/// The binary logarithm, to 0.01.
#[inline]
fn octaves(value: f64) -> f32 {
    let linear = (value.to_bits() as i64 - 1_f64.to_bits() as i64) as f64 / (1_u64 << 52) as f64;
    let fraction = (value.to_bits() << 12 >> 12) as i64 as f64 / (1_u64 << 52) as f64;
    (linear + 0.346 * fraction * (1.0 - fraction)) as f32
}

/// Groups of indices within which each of the `traits` spans about 1 at most; none if that is all of
/// them. The widest span is halved again and again.
fn divide<const N: usize>(
    entries: &[Entry],
    traits: impl Fn(&Entry) -> [f32; N] + Sync,
) -> Vec<Vec<u32>> {
    if entries.len() < FEWEST_TO_DIVIDE {
        return Vec::new();
    }
    let of_some = |some: &[Entry]| Vec::from_iter(some.iter().map(&traits));
    let traits = share(entries.chunks(4 * LINES_A_TASK), of_some).concat();
    let (mut groups, mut open) = (Vec::new(), vec![(Vec::from_iter(0..entries.len() as u32), 0)]);
    while let Some((group, divisions)) = open.pop() {
        let (mut low, mut high) = ([f32::INFINITY; N], [f32::NEG_INFINITY; N]);
        for own in group.iter().map(|&i| &traits[i as usize]) {
            for k in 0..N {
                low[k] = if own[k] < low[k] { own[k] } else { low[k] };
                high[k] = if own[k] > high[k] { own[k] } else { high[k] };
            }
        }
        let span = |k: usize| high[k] - low[k];
        let k = (0..N).max_by(|&a, &b| span(a).total_cmp(&span(b))).unwrap_or(0);
        if span(k) > 1.0 && group.len() >= FEWEST_TO_DIVIDE && divisions < MOST_DIVISIONS {
            let middle = low[k] + span(k) * (0.5 * span(k).ceil()).floor() / span(k).ceil();
            let (lower, upper) = group.into_iter().partition(|&i| traits[i as usize][k] < middle);
            open.extend([(upper, divisions + 1), (lower, divisions + 1)]);
        } else if !group.is_empty() {
            groups.push(group);
        }
    }
    if groups.len() > 1 { groups } else { Vec::new() }
}
