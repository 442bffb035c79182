//! A run of lines, the leaves that they fall into, and the clusters above those.

use std::f64::consts::SQRT_2;
use std::ops::Range;

use fearless_simd::Level;

use super::cluster::{Cluster, Wing, leaf_span, sigma_spread};
use super::eights::{EIGHT, Eights, eights};
use super::lines::Lines;
use super::moments::{FACTORIALS, Moments, PER_FACTORIAL, Step};
use super::outline::middle;
use super::pressures::Products;
use super::{profile, shaped};
use crate::spectrum::extremes::Extremes;
use crate::spectrum::setting::Setting;
use crate::spectrum::tuning::Tails;
use crate::spectrum::{Line, Wing as Cut};
use crate::voigt_profile;

/// The members of a cluster that is not a leaf.
const MEMBERS: usize = 4;
const MOST_LINES_A_LEAF: usize = 1024;

#[derive(Default)]
pub(in crate::spectrum) struct Tree {
    pub lines: Lines,
    pub tails: Tails,
    /// For each channel, the pedestal of each line. For shaped lines, their heights and their slopes.
    pub pedestals: Vec<Vec<f64>>,
    /// The leaves in their order, then their clusters, and so on up to one.
    pub clusters: Vec<Cluster>,
    /// For each cluster, and for each core: one for each channel.
    pub wings: Vec<Wing>,
    pub cores: Vec<Moments>,
    all: Extremes,
    leaves: Vec<(Range<usize>, Extremes)>,
    /// Empty unless the leaves serve several pressures.
    products: Products,
    has_products: bool,
}

impl Tree {
    pub(super) fn channels(&self) -> usize {
        1 + self.lines.slopes.len()
    }

    /// The tree of the shaped lines of `part` in `range`, with so many `lines_a_leaf`, for a GPU.
    #[cfg(feature = "gpu")]
    pub(in crate::spectrum) fn of_shaped(
        part: &crate::spectrum::part::Part,
        range: Range<usize>,
        lines_a_leaf: usize,
        setting: &Setting,
    ) -> Self {
        let (mut tree, level, len) = (Self::default(), Level::new(), range.len());
        let gas = crate::spectrum::scaling::Scaling::fixed().into();
        tree.lines.fill(level, len, |i| &part.entries[range.start + i], &gas);
        tree.lines.shapes.extend(&part.shapes[range]);
        let leaf = |start: usize| (start..len.min(start + lines_a_leaf), Extremes::default());
        tree.leaves.extend((0..len).step_by(lines_a_leaf).map(leaf));
        tree.grow(level, setting, (1.0, &[]), 0);
        tree
    }

    /// Divides the lines into leaves that suit each of `pressures`, on its points.
    #[inline(never)]
    pub(super) fn divide(&mut self, level: Level, setting: &Setting, pressures: &[(f64, &[f64])]) {
        let Self { lines, leaves, .. } = self;
        self.all = eights!(level, zero => lines.extremes(zero, 0..lines.len));
        let (mut span, mut fewest, mut most) = (f64::INFINITY, EIGHT, MOST_LINES_A_LEAF);
        if !lines.shapes.is_empty() {
            (span, fewest) = (shaped::leaf_span(lines), 1);
        }
        for &(pressure, points) in pressures.iter().filter(|_| lines.shapes.is_empty()) {
            let tails = tails(lines, &self.all, (pressure, points), setting);
            span = span.min(leaf_span(&self.all.at(pressure), &tails, &setting.tuning));
        }
        if setting.is_direct() {
            fewest = most;
        } else if setting.options.wing != Cut::None {
            // A leaf in which a cut falls is taken line by line. This balances that against the leaves' cost.
            let (points, [first, last]) = (pressures[0].1, self.all.centre);
            let step = (points[points.len() - 1] - points[0]) / points.len() as f64;
            let lines_a_point = lines.len as f64 * step / (last - first);
            most = ((20.0 * lines_a_point.sqrt()) as usize).clamp(2 * EIGHT, most);
        }
        leaves.clear();
        let (centres, mut start) = (&lines.centre[..lines.len], 0);
        eights!(level, zero => while start < centres.len() {
            let (rest, limit) = (&centres[start..centres.len().min(start + most)], centres[start] + span);
            let eights = rest.iter().step_by(EIGHT).take_while(|&&centre| centre <= limit).count();
            let last = &rest[(eights.max(1) - 1) * EIGHT..rest.len().min(eights * EIGHT)];
            let within = (eights.max(1) - 1) * EIGHT + last.iter().filter(|&&centre| centre <= limit).count();
            let end = start + within.max(fewest).min(rest.len());
            leaves.push((start..end, lines.extremes(zero, start..end)));
            start = end;
        });
        self.has_products = pressures.len() > 1;
        if self.has_products {
            let each = || pressures.iter().map(|own| own.0);
            self.multiply(
                level,
                setting,
                [each().fold(f64::INFINITY, f64::min), each().fold(0.0, f64::max)],
            );
        }
    }

    #[inline(never)]
    fn multiply(&mut self, level: Level, setting: &Setting, [lowest, highest]: [f64; 2]) {
        let Self { lines, leaves, products, all, .. } = self;
        products.reset(
            leaves.len(),
            powers(&all.at(highest), setting).max(powers(&all.at(lowest), setting)),
            all.shift[0] != all.shift[1],
        );
        eights!(level, zero => for (leaf, (range, extremes)) in leaves.iter().enumerate() {
            let half_span = 0.5 * (extremes.centre[1] - extremes.centre[0]) + sigma_spread(extremes, &setting.tuning);
            let terms = setting.terms(radius(&extremes.at(lowest)).powi(2), half_span * half_span);
            products.sum(zero, leaf, lines, (range.clone(), extremes), (terms, &setting.tuning));
        });
    }

    /// Makes the clusters at one of the pressures that the leaves suit. This is tree number `tree`.
    pub(super) fn grow(
        &mut self,
        level: Level,
        setting: &Setting,
        (pressure, points): (f64, &[f64]),
        tree: usize,
    ) {
        self.lines.pressure = pressure;
        self.tails = tails(&self.lines, &self.all, (pressure, points), setting);
        self.clear();
        if self.lines.shapes.is_empty() {
            self.voigt_leaves(level, setting);
        } else {
            for (range, _) in &self.leaves {
                let (leaf, moments) = shaped::leaf(level, &self.lines, range.clone(), setting);
                self.clusters.push(leaf);
                self.wings.push(Wing { moments, pedestal: [0.0; 2] });
            }
        }
        for (leaf, (range, _)) in self.clusters.iter_mut().zip(&self.leaves) {
            (leaf.tree, leaf.members) = (tree as u32, range.start as u32..range.end as u32);
        }
        if setting.options.remove_pedestal {
            self.add_pedestals(level, setting);
        }
        self.join(level, setting, self.channels(), tree);
    }

    pub(super) fn clear(&mut self) {
        self.clusters.clear();
        self.wings.clear();
        self.cores.clear();
    }

    #[inline(never)]
    fn voigt_leaves(&mut self, level: Level, setting: &Setting) {
        let (count, mut found) =
            (setting.tuning.moments, vec![Moments::default(); self.channels()]);
        let Self { lines, tails, clusters, wings, cores, leaves, products, .. } = self;
        let weights =
            Products::weights(lines.pressure, powers(&self.all.at(lines.pressure), setting));
        let has_products = self.has_products;
        eights!(level, zero => for (index, (range, extremes)) in leaves.iter().enumerate() {
            let leaf = Cluster::of_voigt(&extremes.at(lines.pressure), tails, setting, cores.len());
            let about = leaf.reference();
            if has_products {
                found[0] = products.at(zero, index, &weights, count);
            } else if !setting.is_direct() {
                found[0] = Moments::of(zero, lines, range.clone(), &about, count);
                Moments::of_slopes(zero, lines, range.clone(), &about, count, &mut found[1..]);
            }
            for moments in &mut found {
                if has_products || leaf.core.is_some() {
                    if !has_products {
                        *moments = moments.rescaled(zero, 1.0, &PER_FACTORIAL, count);
                    }
                    cores.extend(leaf.core.map(|_| *moments));
                    let ratio = middle(extremes.sigma) / leaf.size;
                    *moments = moments.with_gaussian(zero, count).rescaled(zero, ratio, &FACTORIALS, count);
                }
                wings.push(Wing { moments: *moments, pedestal: [0.0; 2] });
            }
            clusters.push(leaf);
        });
    }

    fn add_pedestals(&mut self, level: Level, setting: &Setting) {
        let (is_shaped, channels) = (!self.lines.shapes.is_empty(), self.channels());
        let Self { lines, tails, pedestals, .. } = self;
        pedestals.resize_with(if is_shaped { 2 } else { channels }, Vec::new);
        pedestals.iter_mut().for_each(|column| column.resize(lines.centre.len(), 0.0));
        if is_shaped {
            shaped::pedestals(level, lines, setting, pedestals);
        } else {
            profile::pedestals(level, lines, tails, setting, pedestals);
        }
        for (leaf, wings) in self.clusters.iter().zip(self.wings.chunks_mut(channels)) {
            for (wing, column) in wings.iter_mut().zip(&*pedestals) {
                wing.pedestal[0] = column[leaf.members()].iter().sum();
            }
            for i in leaf.members().filter(|_| is_shaped) {
                let apart = (lines.centre[i] - leaf.outline.anchor)
                    + (lines.shift[i] - leaf.outline.offset);
                wings[0].pedestal[0] -= pedestals[1][i] * apart;
                wings[0].pedestal[1] += pedestals[1][i];
            }
        }
    }

    /// Joins the clusters that there are, tier upon tier, until one holds them all.
    #[inline(never)]
    pub(super) fn join(&mut self, level: Level, setting: &Setting, channels: usize, tree: usize) {
        let (Self { clusters, wings, .. }, mut step) = (self, Step::default());
        let mut tier = 0..clusters.len();
        eights!(level, zero => while tier.len() > 1 {
            for start in tier.clone().step_by(MEMBERS) {
                let members = start..tier.end.min(start + MEMBERS);
                let mut cluster = Cluster::around(&clusters[members.clone()], setting);
                (cluster.tree, cluster.members) = (tree as u32, members.start as u32..members.end as u32);
                let own = wings.len();
                wings.resize(own + channels, Wing::default());
                let (below, sums) = wings.split_at_mut(own);
                let below = &below[start * channels..];
                gather(zero, (&clusters[members], below), (&cluster, sums), &mut step, setting);
                clusters.push(cluster);
            }
            tier = tier.end..clusters.len();
        });
    }
}

/// Moves the wings of `members` to the reference of their `cluster`, and adds them up.
#[inline(always)]
fn gather<L: Eights>(
    zero: L,
    (members, wings): (&[Cluster], &[Wing]),
    (cluster, sums): (&Cluster, &mut [Wing]),
    step: &mut Step,
    setting: &Setting,
) {
    /// Moments over factorials are of moderate size in this part of the cluster's.
    const UNIT: f64 = 0.125;
    let (tuning, per_unit) = (&setting.tuning, 1.0 / (UNIT * cluster.size));
    for (member, wings) in members.iter().zip(wings.chunks(sums.len())) {
        let (along, across) = (cluster.outline.to(&member.outline), cluster.gamma - member.gamma);
        step.set(zero, [along * per_unit, across * per_unit], tuning.moments);
        let nearest = tuning.convergence * cluster.size - (along * along + across * across).sqrt();
        let terms = setting.terms(nearest * nearest, member.size * member.size);
        for (sum, wing) in sums.iter_mut().zip(wings) {
            let own = wing.moments.rescaled(zero, member.size * per_unit, &PER_FACTORIAL, terms);
            sum.moments.add_moved(zero, &own, terms, step, tuning.moments);
            let [height, slope] = wing.pedestal;
            sum.pedestal = [sum.pedestal[0] + (height - slope * along), sum.pedestal[1] + slope];
        }
    }
    for sum in sums {
        sum.moments = sum.moments.rescaled(zero, UNIT, &FACTORIALS, tuning.moments);
    }
}

/// A bound below the radius of the Taylor series of such lines, wherever it is taken. It allows for
/// the growth of a Gaussian's, far in its tail.
#[inline(always)]
fn radius(extremes: &Extremes) -> f64 {
    extremes.sigma[0].max(extremes.gamma[0])
}

/// The powers of v that count, in lines with these bounds.
fn powers(all: &Extremes, setting: &Setting) -> usize {
    let v = (all.gamma[1] - setting.tuning.reference_gamma(all.gamma))
        .hypot(0.5 * (all.shift[1] - all.shift[0]));
    setting.terms(radius(all).powi(2), v * v).max(3)
}

/// The tails of `lines` at a pressure, for a sum on these points.
fn tails(
    lines: &Lines,
    all: &Extremes,
    (pressure, points): (f64, &[f64]),
    setting: &Setting,
) -> Tails {
    /// Below this y the floor of the contract may matter more than the Lorentzian wing does.
    const NEARLY_PURE: f64 = 1e-9;
    /// The floor, as a part of the peak.
    const FLOOR: f64 = 1e-12;
    const TRIALS: usize = 16;
    let doppler = SQRT_2 * all.sigma[1];
    let mut y = all.gamma[0] * pressure / doppler;
    if y < NEARLY_PURE && lines.shapes.is_empty() {
        // No line is higher than the peak, and a few lines are tried at the point next to them.
        let height = |i: usize| {
            let line = Line {
                gamma: lines.gamma[i] * pressure,
                shift: lines.shift[i] * pressure,
                ..lines.line(i)
            };
            let (reach, next) =
                (setting.options.wing.reach(&line), points.partition_point(|&x| x < line.centre));
            let at = |distance| voigt_profile(distance, line.sigma, line.gamma);
            let pedestal = if setting.options.remove_pedestal { at(reach) } else { 0.0 };
            let near = points[next.saturating_sub(1)..points.len().min(next + 1)].iter();
            let near = near.filter(|&&x| (x - line.centre).abs() < 0.5 * reach);
            near.map(|x| line.strength * (at((x - line.centre) - line.shift) - pedestal))
                .fold(0.0, f64::max)
        };
        let peak =
            (0..lines.len).step_by(lines.len.div_ceil(TRIALS)).map(height).fold(0.0, f64::max);
        let strength: f64 = lines.strength[..lines.len].iter().sum();
        // A wing of this y would lie below the floor.
        y = y.max(FLOOR * peak * SQRT_2 * all.sigma[0] / strength);
    }
    setting.tuning.tails(if doppler > 0.0 { y } else { 1.0 })
}
