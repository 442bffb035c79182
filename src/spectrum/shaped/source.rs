//! Lines, and clusters of neighbours, with the bounds that say where each can serve.

use std::f64::consts::SQRT_2;
use std::ops::Range;

use fearless_simd::Level;

use super::ShapedLine;
use super::wings::{self, Moments};
use crate::cpu::hartmann_tran::Points;
use crate::spectrum::blocks::{SAMPLES, Span};
use crate::spectrum::cpu::samples::each;
use crate::spectrum::{Options, Precision};
use crate::tasks::share;

/// The members of a cluster.
const MEMBERS: usize = 4;
/// The sources that are worth a thread.
const TASK: usize = 512;
/// How many times farther than its members' middles a cluster's series holds.
pub(super) const CONVERGENCE: f64 = 2.1;

/// The constants that set the accuracy: a few parts in 1e9, or in 1e6.
pub(super) struct Tuning {
    /// How many times farther than its pole, and than c, a line's series holds.
    convergence: f64,
    tail: f64,
    /// exp(−u²) is negligible beside the wing from u² = this + ln(1/y) on.
    depth: f64,
    /// A block's nodes stand for a pole outside an ellipse. These are the reciprocal squares of its
    /// semi-axes, in half-widths.
    along: f64,
    across: f64,
}

impl Tuning {
    pub(super) fn at(precision: Precision) -> Self {
        let [convergence, tail, depth, axis] = match precision {
            Precision::F32 => [1.6, 21.0, 22.0, 1.7],
            Precision::F64 => [CONVERGENCE, 28.0, 31.0, 2.4],
        };
        Self {
            convergence,
            tail,
            depth,
            along: 1.0 / (axis * axis),
            across: 1.0 / (axis * axis - 1.0),
        }
    }
}

/// A line, or a cluster of [`MEMBERS`] sources.
#[derive(Clone, Default)]
pub(super) struct Source {
    /// Its middle is their sum: a centre, and a short way from there.
    pub anchor: f64,
    pub offset: f64,
    /// How far from the middle its poles may be, along the grid.
    pub extent: f64,
    /// How near to the grid they may be.
    pub width: f64,
    /// The distance from which its series holds.
    pub radius: f64,
    /// The distance within which a line has a Doppler core, and so no poles to speak of.
    pub core: f64,
    /// It is smooth on any block of at most this half-width.
    pub gentle: f64,
    /// A line counts where after < x ≤ until. These are the least and the greatest of each.
    pub after: [f64; 2],
    pub until: [f64; 2],
    /// The height of the pedestals at the middle, and their slope.
    pub pedestal: [f64; 2],
    /// None for a line.
    pub members: Range<u32>,
    pub moments: Moments,
}

impl Source {
    /// Whether the nodes of a block stand for it, if the block is `distance` from the middle.
    #[inline]
    pub(super) fn is_smooth(&self, distance: f64, half_width: f64, tuning: &Tuning) -> bool {
        let clear = (distance + half_width - self.extent).max(0.0);
        let room = tuning.along * clear * clear + tuning.across * self.width * self.width;
        half_width <= self.gentle || (distance >= self.core && half_width * half_width <= room)
    }

    /// From the middle to the nearer end of `span`; negative if it is within.
    #[inline]
    pub(super) fn distance(&self, span: Span) -> f64 {
        ((span.low - self.anchor) - self.offset).max(self.offset - (span.high - self.anchor))
    }

    /// All but the moments and the pedestal.
    fn place(&mut self, shaped: &ShapedLine, options: &Options, tuning: &Tuning) {
        /// Beyond this, a Gaussian has underflowed.
        const DEEPEST: f64 = 745.0;
        let (ShapedLine { line, shape }, [c, h, v]) = (shaped, shaped.rates());
        let (doppler, gamma) = (SQRT_2 * line.sigma, line.gamma);
        let size = |z: num_complex::Complex64| z.norm_sqr().sqrt();
        let shallowness = (doppler + c.im.abs()) / gamma;
        let depth = if shallowness > 1.0 { shallowness.ln().min(DEEPEST) } else { 0.0 };
        let speed = (tuning.depth + depth).sqrt();

        (self.anchor, self.offset) = (line.centre, line.shift);
        self.extent = v.im.abs() + 3.0 * c.im.abs();
        self.width = (gamma - 1.5 * shape.gamma2).min(gamma + v.re - 1.5 * c.re).max(0.0);
        self.core = speed * (doppler + speed * c.im.abs()) + v.im.abs();
        // The terms grow as k!·(c/X)ᵏ in the end.
        let poles =
            tuning.convergence * gamma.max(size(v + gamma)) + tuning.tail * size(c) + 4.0 * size(h);
        self.radius = (self.core * self.core + poles * poles).sqrt();
        let is_gaussian = 20.0 * (c.l1_norm() + h.l1_norm()) + 4.0 * v.l1_norm() < doppler;
        let within_core = if is_gaussian { 0.7 * doppler / (1.0 + depth).sqrt() } else { 0.0 };
        self.gentle = within_core.max(self.width * tuning.across.sqrt());

        let reach = options.wing.reach(line);
        let (mut after, mut until) = (line.centre - reach, line.centre + reach);
        if options.remove_pedestal {
            (after, until) = (after.max(after + line.shift), until.min(until + line.shift));
        }
        (self.after, self.until, self.members) = ([after; 2], [until; 2], 0..0);
        self.pedestal = [0.0; 2];
    }

    /// The straight line through the line's values at `reach` on each side of its peak.
    fn set_pedestal(&mut self, level: Level, shaped: &ShapedLine, reach: f64) {
        let [above, below] = if reach >= self.radius {
            wings::on_both_sides(self, reach)
        } else {
            let x = each(|i| if i == 0 { reach } else { -reach });
            let [re, im] = Points::new(x, &shaped.profile(1.0)).evaluate(level, 2);
            [0, 1].map(|i| shaped.line.strength * (re[i] + shaped.shape.mixing * im[i]))
        };
        self.pedestal = [0.5 * (above + below), 0.5 * (above - below) / reach];
    }

    /// All but the moments, of the cluster of `members`, which start at `first`.
    fn enclose(&mut self, members: &[Self], first: usize) {
        let anchor = members[0].anchor;
        let from_anchor = |member: &Self| (member.anchor - anchor) + member.offset;
        let least =
            |of: &dyn Fn(&Self) -> f64| members.iter().map(of).fold(f64::INFINITY, f64::min);
        let most = |of: &dyn Fn(&Self) -> f64| -least(&|member| -of(member));
        let low = least(&|member| from_anchor(member) - member.extent);
        let high = most(&|member| from_anchor(member) + member.extent);
        let offset = 0.5 * (low + high);
        let apart = |member: &Self| from_anchor(member) - offset;

        (self.anchor, self.offset, self.extent) = (anchor, offset, 0.5 * (high - low));
        self.radius = most(&|member| member.radius + CONVERGENCE * apart(member).abs());
        (self.width, self.gentle) = (least(&|member| member.width), least(&|member| member.gentle));
        self.core = self.radius;
        self.after = [least(&|member| member.after[0]), most(&|member| member.after[1])];
        self.until = [least(&|member| member.until[0]), most(&|member| member.until[1])];
        self.pedestal = members.iter().fold([0.0; 2], |[height, slope], member| {
            let [own_height, own_slope] = member.pedestal;
            [height + (own_height - own_slope * apart(member)), slope + own_slope]
        });
        self.members = first as u32..(first + members.len()) as u32;
    }
}

/// The lines in their order, then their clusters, and so on up to one.
#[derive(Default)]
pub(super) struct Sources(pub Vec<Source>);

impl Sources {
    /// `lines` are sorted by their peaks, and not empty.
    pub(super) fn fill(&mut self, level: Level, lines: &[ShapedLine], options: &Options) {
        let tuning = Tuning::at(options.precision);
        let above = |&len: &usize| (len > 1).then(|| len.div_ceil(MEMBERS));
        let tiers: Vec<_> = std::iter::successors(Some(lines.len()), above).collect();
        self.0.resize(tiers.iter().sum(), Source::default());

        let (mut below, mut rest) = self.0.split_at_mut(lines.len());
        share(below.chunks_mut(TASK).zip(lines.chunks(TASK)), |(sources, lines)| {
            for (sources, lines) in sources.chunks_mut(SAMPLES).zip(lines.chunks(SAMPLES)) {
                sources
                    .iter_mut()
                    .zip(lines)
                    .for_each(|(source, line)| source.place(line, options, &tuning));
                wings::expand(level, lines, sources);
                for (source, line) in
                    sources.iter_mut().zip(lines).filter(|_| options.remove_pedestal)
                {
                    source.set_pedestal(level, line, options.wing.reach(&line.line));
                }
            }
        });
        let mut start = 0;
        for &len in &tiers[1..] {
            let tier;
            (tier, rest) = rest.split_at_mut(len);
            let tasks = tier.chunks_mut(TASK / MEMBERS).zip(below.chunks(TASK)).enumerate();
            share(tasks, |(task, (clusters, members))| {
                for (i, (cluster, members)) in
                    clusters.iter_mut().zip(members.chunks(MEMBERS)).enumerate()
                {
                    cluster.enclose(members, start + task * TASK + i * MEMBERS);
                    wings::join(level, members, cluster);
                }
            });
            (start, below) = (start + below.len(), tier);
        }
    }
}
