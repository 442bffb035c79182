//! Lines in the device's terms: their entries, which are sent once, and the small tables that are
//! sent for each spectrum.

use std::f64::consts::{LOG2_E, SQRT_2};

use wgpu::Buffer;

use super::records::{
    GasRecord, exponent_of, leading, narrow_into, narrowed, position, power_of_two, real_size,
    split,
};
use crate::gpu::shader::Float;
use crate::spectrum::extremes::Ranges;
use crate::spectrum::part::Part;
use crate::spectrum::scaling::{Entry, Scaling};
use crate::spectrum::tuning::Tails;
use crate::spectrum::{Line, Wing};
use crate::tasks::{LINES_A_TASK, share};

/// The bits of which two f32 multiply exactly.
const HEAD_BITS: u32 = 12;
/// The lines from one mark to the next.
const LINES_A_MARK: usize = 64;

/// How lengths and numbers are written for a device.
#[derive(Clone, Copy)]
pub(super) struct Format {
    pub float: Float,
    /// A power of two near the grid's step.
    pub unit: f64,
}

/// As many of a part's lines, all of one family, as the device's buffers hold.
pub(in crate::spectrum) struct Packet {
    pub(super) indices: Vec<u32>,
    pub(super) ranges: Ranges,
    /// The centres of a few of them.
    marks: Vec<f64>,
    /// If the device keeps them: the entries, and their windows on the engine's grid.
    pub(super) kept: Option<[Buffer; 2]>,
}

impl Packet {
    pub(super) fn new(part: &Part, indices: &[u32]) -> Self {
        let entries = || indices.iter().map(|&i| &part.entries[i as usize]);
        let marks = entries().step_by(LINES_A_MARK).map(|entry| entry.centre).collect();
        Self { indices: indices.to_vec(), ranges: Ranges::of(entries()), marks, kept: None }
    }

    pub(super) fn len(&self) -> usize {
        self.indices.len()
    }

    /// A bound on the lines whose centres lie in any range of this length.
    pub(super) fn most_within(&self, length: f64) -> usize {
        let (mut first, mut most) = (0, 0);
        for (last, mark) in self.marks.iter().enumerate() {
            first += self.marks[first..last].iter().take_while(|&&low| low < mark - length).count();
            most = most.max(last - first);
        }
        self.len().min((most + 2) * LINES_A_MARK)
    }

    /// Each part of γ is stored in units of 2 to this.
    fn gamma_exponents(&self) -> [i32; 2] {
        self.ranges.gammas.map(|[_, greatest]| exponent_of(greatest))
    }

    pub(super) fn entries(&self, part: &Part, format: Format) -> Vec<u8> {
        let (size, per_gamma) =
            (16 * real_size(format.float), self.gamma_exponents().map(|n| power_of_two(-n)));
        let mut bytes = vec![0; self.len() * size];
        share(
            bytes.chunks_mut(LINES_A_TASK * size).zip(self.indices.chunks(LINES_A_TASK)),
            |(bytes, indices)| {
                for (bytes, &i) in bytes.chunks_mut(size).zip(indices) {
                    let record =
                        packed(&part.entries[i as usize], part.is_fixed, per_gamma, format);
                    narrow_into(&record, format.float, bytes);
                }
            },
        );
        bytes
    }

    /// The points at which each line counts, unless the conditions move its cuts. Only f64's own
    /// rounding can say on which side of a cut a point lies.
    pub(super) fn windows(&self, part: &Part, wing: Wing, points: &[f64]) -> Vec<[u32; 2]> {
        if !has_windows(part, wing) {
            return vec![[0; 2]];
        }
        // The next line's answer is mostly the last one's.
        let up_to = |limit: f64, guess: &mut usize| {
            let is_right = points[..*guess].last().is_none_or(|&x| x <= limit)
                && points.get(*guess).is_none_or(|&x| x > limit);
            if !is_right {
                *guess = points.partition_point(|&x| x <= limit);
            }
            *guess as u32
        };
        let some = |indices: &[u32]| {
            let mut guesses = [0; 2];
            Vec::from_iter(indices.iter().map(|&i| &part.entries[i as usize]).map(|entry| {
                let reach = wing.reach(&Line::new(0.0, 0.0, entry.sigma, entry.gamma[0]));
                [
                    up_to(entry.centre - reach, &mut guesses[0]),
                    up_to(entry.centre + reach, &mut guesses[1]),
                ]
            }))
        };
        share(self.indices.chunks(LINES_A_TASK), some).concat()
    }

    /// One spectrum's table of rows.
    pub(super) fn rows(&self, scaling: &Scaling, Format { float, unit }: Format) -> Vec<u8> {
        // A part of γ that no line has may have any factor.
        let [first, second] = [0, 1].map(|part| {
            let is_used = self.ranges.gammas[part][1] > 0.0;
            if is_used { power_of_two(self.gamma_exponents()[part]) / unit } else { 0.0 }
        });
        let mut numbers = Vec::with_capacity(12 * scaling.rows.len());
        for row in &scaling.rows {
            let factors =
                [row.gamma[0] * first, row.gamma[1] * second, row.shift[0], row.shift[1] / unit];
            let (parts, exponent) =
                (factors.map(|factor| split(factor, float)), exponent_of(row.strength));
            numbers.extend([0, 1].into_iter().flat_map(|k| parts.map(|parts| parts[k])));
            numbers.extend([row.strength * power_of_two(-exponent), f64::from(exponent), 0.0, 0.0]);
        }
        narrowed(&numbers, float)
    }
}

pub(super) fn has_windows(part: &Part, wing: Wing) -> bool {
    matches!(wing, Wing::Distance(_)) || (part.is_fixed && wing != Wing::None)
}

pub(super) fn gas_record(
    scaling: &Scaling,
    tails: &Tails,
    Format { float, unit }: Format,
) -> GasRecord {
    let beta = scaling.per_energy.unwrap_or(0.0);
    let (per_energy, head) = (beta * LOG2_E, leading(beta * LOG2_E, HEAD_BITS));
    let [doppler, doppler_low] = split(SQRT_2 * scaling.sigma, float);
    GasRecord {
        per_energy,
        per_energy_head: head,
        per_energy_tail: per_energy - head,
        per_centre: beta * unit,
        doppler,
        doppler_low,
        tail: tails.reach,
        core_size: tails.core_size,
        rising_size: tails.rising_size,
        ..GasRecord::default()
    }
}

#[inline]
fn packed(
    entry: &Entry,
    is_fixed: bool,
    per_gamma: [f64; 2],
    Format { float, unit }: Format,
) -> [f64; 16] {
    let per_length = 1.0 / unit;
    let [first, second, third] = position(entry.centre * per_length);
    let bits = if is_fixed { entry.strength.log2() } else { entry.strength * LOG2_E }.max(-1e6);
    let (whole, energy) = (f64::from(bits as i32), leading(entry.energy, HEAD_BITS));
    let [sigma, shift] = [entry.sigma, entry.shift].map(|length| split(length * per_length, float));
    let [air, own] = [0, 1].map(|part| split(entry.gamma[part] * per_gamma[part], float));
    #[rustfmt::skip]
    let record = [
        first, second, third, sigma[0],
        sigma[1], whole, bits - whole, f64::from(entry.row),
        energy, entry.energy - energy, air[0], own[0],
        shift[0], shift[1], air[1], own[1],
    ];
    record
}
