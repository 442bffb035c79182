//! How a packet is summed under some conditions, as far as bounds on its lines can tell.

use std::f64::consts::SQRT_2;

use super::kernels::{SHAPED_WORK, WORK_A_PASS};
use super::packet::{Format, Packet};
use super::tiles::Tiles;
use crate::spectrum::cpu::leaf_span;
use crate::spectrum::extremes::Extremes;
use crate::spectrum::part::Part;
use crate::spectrum::scaling::{Entry, Scaling};
use crate::spectrum::setting::Setting;
use crate::spectrum::tuning::Tails;
use crate::spectrum::{Line, Wing};

/// Lengths stay within this factor of the unit, so that f32 holds their squares.
const RANGE: f64 = (1_u64 << 45) as f64;
/// The fewest lines in a leaf of Voigt lines, and those in a leaf of shaped ones, as powers of two.
pub(super) const FEWEST_LEAF_BITS: u32 = 3;
pub(super) const SHAPED_LEAF_BITS: u32 = 1;

/// How some lines fit the range of the shaders' numbers, from the best to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::spectrum) enum Fit {
    Within,
    /// Their Lorentzian wings may underflow, 1e-20 below their peaks.
    Faint,
    Beyond,
}

/// A packet's lines under one gas.
pub(super) struct Outlook {
    extremes: Extremes,
    pub tails: Tails,
    reach: [f64; 2],
    least_gamma: f64,
}

impl Outlook {
    pub(super) fn new(packet: &Packet, scaling: &Scaling, setting: &Setting) -> Self {
        /// The rising recurrence starts from w, which the shaders have only so far out.
        const FARTHEST_CORE: f64 = 9.0;
        let extremes @ Extremes { sigma, gamma, .. } = packet.ranges.under(scaling);
        let mut tails =
            setting.tuning.tails(if sigma[1] > 0.0 { gamma[0] / (SQRT_2 * sigma[1]) } else { 1.0 });
        if tails.reach > FARTHEST_CORE {
            tails.rising_size = 0.0;
        }
        let reach = [0, 1]
            .map(|end| setting.options.wing.reach(&Line::new(0.0, 0.0, sigma[end], gamma[end])));
        Self { extremes, tails, reach, least_gamma: packet.ranges.least_gamma(scaling) }
    }

    /// How these lines on these points fit the range of the shaders' numbers.
    pub(super) fn fit(
        &self,
        (part, packet): (&Part, &Packet),
        points: &[f64],
        format: Format,
        setting: &Setting,
    ) -> Fit {
        /// The least γ, as a part of the farthest distance; and for a shaped line, of its own width.
        const LEAST_GAMMA: [f64; 2] = [1e-20, 1e-12];
        let Extremes { centre, sigma, gamma, shift } = self.extremes;
        let (low, high) = (centre[0].min(points[0]), centre[1].max(points[points.len() - 1]));
        let reach = if setting.options.remove_pedestal { self.reach[1] } else { 0.0 };
        let lengths = [
            high - low,
            high.max(-low) / RANGE,
            SQRT_2 * sigma[1],
            gamma[1],
            shift[1],
            -shift[0],
            reach,
        ];
        let longest = lengths.into_iter().fold(0.0, f64::max);
        let (mut narrowest, mut is_steep) = (sigma[0].max(gamma[0]).min(self.reach[0]), false);
        if part.is_fixed {
            // One's own lines may be pure Gaussians and pure Lorentzians side by side.
            let lines = packet.indices.iter().map(|&i| &part.entries[i as usize]);
            let width = |line: &Entry| line.sigma.max(line.gamma[0]);
            let least_reach = |line: &Entry| {
                setting.options.wing.reach(&Line::new(0.0, 0.0, line.sigma, line.gamma[0]))
            };
            if part.is_shaped() || narrowest * RANGE < format.unit {
                narrowest = lines
                    .clone()
                    .map(|line| width(line).min(least_reach(line)))
                    .fold(f64::INFINITY, f64::min);
            }
            is_steep = part.is_shaped()
                && (longest > RANGE * narrowest
                    || lines.clone().any(|line| line.gamma[0] < LEAST_GAMMA[1] * line.sigma));
        }
        if longest > RANGE * format.unit || narrowest * RANGE < format.unit || is_steep {
            Fit::Beyond
        } else if self.least_gamma < LEAST_GAMMA[0] * longest.max(format.unit) {
            Fit::Faint
        } else {
            Fit::Within
        }
    }

    /// A leaf of 2 to this many lines is mostly small enough for a series to hold everywhere.
    pub(super) fn leaf_bits(&self, packet: &Packet, step: f64, setting: &Setting) -> u32 {
        const MOST_LINES: f64 = 128.0;
        let [first, last] = self.extremes.centre;
        let density = packet.len() as f64 / (last - first);
        let middle = 0.5 * (self.extremes.sigma[0] + self.extremes.sigma[1]);
        let mut lines = 0.75
            * density
            * leaf_span(
                &Extremes { sigma: [middle; 2], ..self.extremes },
                &self.tails,
                &setting.tuning,
            );
        if setting.options.wing != Wing::None {
            // A leaf in which a cut falls is taken line by line.
            lines = lines.min(8.0 * density * step);
        }
        (lines.min(MOST_LINES) as u32).max(1).ilog2().max(FEWEST_LEAF_BITS)
    }

    /// A bound on the turns of any invocation's loop, in passes. It must take singly, or by leaves,
    /// the lines that are near it and those whose cuts are.
    pub(super) fn passes(
        &self,
        (part, packet): (&Part, &Packet),
        tiles: &Tiles,
        leaf_bits: u32,
        setting: &Setting,
    ) -> usize {
        /// Covers the clusters that are larger than leaves, and the leaves that reach far.
        const LEAVES: usize = 96;
        let (Extremes { sigma, gamma, shift, .. }, tuning) = (self.extremes, &setting.tuning);
        let (shifts, reference) = (shift[1] - shift[0], tuning.reference_gamma(gamma));
        let tail = self.tails.reach * SQRT_2 * sigma[1];
        let mut near = tuning.convergence
            * ((gamma[1] - reference).hypot(0.5 * shifts) + tuning.size_per_sigma * sigma[1]);
        let mut weight = 3 + (tuning.falling_depth + tuning.moments).div_ceil(1 << leaf_bits);
        if part.is_shaped() {
            let sizes = part.shapes.iter().map(|shape| {
                shape.gamma2
                    + shape.shift2.abs()
                    + shape.nu_vc.l1_norm()
                    + shape.eta.l1_norm() * (gamma[1] + shift[1].max(-shift[0]))
            });
            let size = sizes.fold(0.0, f64::max);
            (near, weight) = (
                3.0 * gamma[1] + tail + self.tails.reach.powi(2).max(100.0) * size,
                weight + SHAPED_WORK,
            );
        }
        let mut zones =
            vec![if near < 0.95 * reference { 0.0 } else { 2.0 * (near.max(tail) + shifts) }];
        if setting.options.wing != Wing::None {
            zones.extend(
                [self.reach[1] - self.reach[0]
                    + 2.0 * shift[1].max(-shift[0])
                    + 1e-3 * self.reach[1] * f64::from(setting.options.remove_pedestal);
                    2],
            );
        }
        if setting.options.remove_pedestal
            && self.reach[0] < 3.0 * (near + tail).max(50.0 * sigma[1])
        {
            (zones, weight) = (vec![2.0 * self.reach[1]], weight + 17);
        } else if setting.options.remove_pedestal {
            weight += 2;
        }
        let in_zone = |&zone: &f64| {
            packet.most_within(zone + tiles.widest_quad).min(4 * packet.most_within(zone))
        };
        let lines = if setting.is_direct() {
            packet.len()
        } else {
            zones.iter().map(in_zone).sum::<usize>() + (LEAVES << leaf_bits)
        };
        (lines.min(packet.len()) * weight + LEAVES * tuning.moments / 2).div_ceil(WORK_A_PASS)
    }
}

/// For each tier of clusters over so many lines: where it starts, and how many it has.
pub(super) fn tiers(lines: usize, leaf_bits: u32) -> Vec<[u32; 4]> {
    let above =
        |&[start, len, ..]: &[u32; 4]| (len > 1).then(|| [start + len, len.div_ceil(4), 0, 0]);
    std::iter::successors(Some([0, lines.div_ceil(1 << leaf_bits) as u32, 0, 0]), above).collect()
}
