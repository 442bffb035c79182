//! The work that is done once for a list: its lines are sorted by position, and into families.
//!
//! A family's lines have like widths under any conditions, so that one set of bounds serves them
//! all, and the lines that a block needs are a few ranges of consecutive ones.

mod anchors;
mod outline;
mod pieces;

use std::f64::consts::SQRT_2;
use std::sync::OnceLock;

pub(super) use anchors::Anchors;
pub(super) use outline::{Interval, Outline};
#[cfg(feature = "gpu")]
pub(super) use pieces::MOST_LINES;
pub(super) use pieces::{LEVELS, Pieces, Summary};

use super::Wing;
use super::scaling::{Entry, Scaling};
use crate::Result;
use crate::tasks::{LINES_A_TASK, ranked, share};

/// Lines of like widths, by position.
#[derive(Debug)]
pub(super) struct Family {
    pub entries: Vec<Entry>,
    pub outline: Outline,
    pieces: [OnceLock<Pieces>; LEVELS],
    centres: OnceLock<Anchors>,
}

impl Family {
    /// Those of its lines, taken singly.
    pub(super) fn anchors(&self) -> &Anchors {
        self.centres.get_or_init(|| Anchors::new(self.entries.iter().map(|entry| entry.centre)))
    }

    /// Its lines, cut into pieces no wider than `level` allows.
    pub(super) fn pieces(&self, level: usize) -> &Pieces {
        let width = self.outline.piece_width(level);
        self.pieces[level].get_or_init(|| Pieces::new(&self.entries, width))
    }
}

/// What decides which lines belong together.
pub(super) struct Sorter<'a> {
    /// Conditions that stand for all those to come: a cold and a hot gas, or the only ones.
    pub probes: [&'a Scaling; 2],
    pub wing: Wing,
    /// The most lines in a family.
    pub most_lines: usize,
    /// The first and the last point of the grid.
    pub ends: Interval,
}

/// Which quantity divides a family.
#[derive(Clone, Copy)]
enum Trait {
    Sigma,
    /// It tells isotopologues apart.
    SigmaPerCentre,
    Gamma(usize),
    /// The greatest of σ√2, γ and the shift.
    Width,
}

impl Sorter<'_> {
    /// Sorts the entries `entry(0..count)`, and hands each family to `keep` in a fixed order.
    ///
    /// Entries that are `None`, or whose cut keeps them off the grid, are left out.
    pub(super) fn sort(
        &self,
        count: usize,
        centre: &(dyn Fn(usize) -> f64 + Sync),
        entry: &(dyn Fn(usize) -> Option<Entry> + Sync),
        keep: &mut dyn FnMut(Family) -> Result<()>,
    ) -> Result<()> {
        let firsts = (0..count).step_by(LINES_A_TASK);
        let are_in_order =
            |first: usize| (first..count.min(first + LINES_A_TASK + 1)).is_sorted_by_key(centre);
        let is_sorted = !share(firsts, are_in_order).contains(&false);
        let order = if is_sorted { Vec::new() } else { ranked(count, centre) };
        let index = |rank: usize| order.get(rank).map_or(rank, |&(_, index)| index);

        let left_out = Entry { centre: f64::NAN, ..bytemuck::Zeroable::zeroed() };
        let stretches = count.div_ceil(self.most_lines);
        let stretch = |k: usize| {
            let len = count.div_ceil(stretches);
            // Zeroed memory costs nothing until the threads write to it.
            let mut entries: Vec<Entry> =
                bytemuck::zeroed_vec(len.min(count.saturating_sub(k * len)));
            share(entries.chunks_mut(LINES_A_TASK).enumerate(), |(task, entries)| {
                for (slot, rank) in entries.iter_mut().zip(k * len + task * LINES_A_TASK..) {
                    *slot = entry(index(rank)).unwrap_or(left_out);
                }
            });
            entries.retain(|entry| self.reaches_the_grid(entry.centre));
            entries.shrink_to_fit();
            self.divide(entries)
        };
        // A few at a time, so that a GPU's list is never whole on the host.
        let all: Vec<_> = (0..stretches).collect();
        for some in all.chunks(rayon::current_num_threads().min(8)) {
            share(some, |&k| stretch(k)).into_iter().flatten().try_for_each(&mut *keep)?;
        }
        Ok(())
    }

    fn reaches_the_grid(&self, centre: f64) -> bool {
        let reach = if let Wing::Distance(reach) = self.wing { reach } else { f64::INFINITY };
        self.ends.low.is_finite()
            && self.ends.low <= centre + reach
            && centre - reach < self.ends.high
    }

    fn divide(&self, entries: Vec<Entry>) -> Vec<Family> {
        if entries.is_empty() {
            return Vec::new();
        }
        let outline = Outline::new(&entries);
        if let Some((by, limit)) = self.division(&entries, &outline) {
            let (below, above): (Vec<_>, Vec<_>) =
                entries.iter().partition(|entry| self.measure(by, entry) <= limit);
            if !(below.is_empty() || above.is_empty()) {
                drop(entries);
                return share([below, above], |half| self.divide(half))
                    .into_iter()
                    .flatten()
                    .collect();
            }
        }
        vec![Family { entries, outline, pieces: Default::default(), centres: OnceLock::new() }]
    }

    #[inline]
    fn measure(&self, by: Trait, entry: &Entry) -> f64 {
        match by {
            Trait::Sigma => entry.sigma,
            Trait::SigmaPerCentre => entry.sigma / entry.centre,
            Trait::Gamma(probe) => self.probes[probe].shape_of(entry).gamma,
            Trait::Width => {
                let line = self.probes[0].shape_of(entry);
                (SQRT_2 * line.sigma).max(line.gamma).max(line.shift.abs())
            }
        }
    }

    /// What to divide the lines by, and where, unless they are alike enough.
    ///
    /// Each family costs a pass over the grid, so only crowded lines, which stand to be merged, are
    /// held to narrow limits.
    fn division(&self, entries: &[Entry], outline: &Outline) -> Option<(Trait, f64)> {
        let range = |by| Interval::over(entries.iter().map(|entry| self.measure(by, entry)));
        let beyond = |by, range: Interval, ratio: f64| {
            let middle = range.low.sqrt() * range.high.sqrt();
            (range.high > ratio * range.low).then_some((by, middle))
        };
        let gamma = self.probes.map(|probe| outline.gamma(probe));
        let doppler = outline.sigma.times(SQRT_2 * self.probes[1].sigma);
        // Own lines keep their widths, so the lesser of σ and γ hardly matters.
        let is_fixed = self.probes[0].per_energy.is_none();
        let is_lorentzian = is_fixed && gamma[0].low > 10.0 * doppler.high;
        let is_gaussian = is_fixed && gamma[0].high < 0.1 * doppler.low;
        let crowding = if is_lorentzian { gamma[0].low } else { doppler.low } / outline.spacing;

        if is_fixed && let Some(division) = beyond(Trait::Width, range(Trait::Width), 4.0) {
            return Some(division);
        }
        let sigma_ratio = if crowding > 4.0 { 1.25 } else { 2.0 };
        if !is_lorentzian && let Some(division) = beyond(Trait::Sigma, outline.sigma, sigma_ratio) {
            return Some(division);
        }
        let gamma_ratio = match self.wing {
            _ if is_gaussian => 1e4,
            // The lines between the nearest cut and the farthest are taken one by one.
            Wing::HalfWidths(_) if entries.len() > 64 => 1.2,
            _ if crowding > 4.0 => 2.2,
            _ => 4.0,
        };
        for (probe, gamma) in gamma.into_iter().enumerate() {
            if let Some(division) = beyond(Trait::Gamma(probe), gamma, gamma_ratio) {
                return Some(division);
            }
        }
        const UNLIKE_MASS: f64 = 1.03;
        let are_unlike = |pair: &[Entry]| pair[0].sigma > UNLIKE_MASS * pair[1].sigma;
        if crowding > 12.0 && !is_lorentzian && entries.windows(2).any(are_unlike) {
            let by_mass = (outline.centres.low > 0.0).then(|| range(Trait::SigmaPerCentre));
            return match by_mass.filter(|range| range.ratio() < outline.sigma.ratio()) {
                Some(range) => beyond(Trait::SigmaPerCentre, range, UNLIKE_MASS),
                None => beyond(Trait::Sigma, outline.sigma, UNLIKE_MASS),
            };
        }
        None
    }
}
