//! A family in the device's terms: its lines, which are sent once, and the small tables that are
//! sent for each spectrum.

use std::f64::consts::{LN_2, LOG2_E, SQRT_2};

use wgpu::{Buffer, BufferUsages};

use super::records::{
    DEPTH, FamilyRecord, Sizes, exponent_of, leading, narrow_into, narrowed, position,
    power_of_two, split,
};
use crate::Gpu;
use crate::gpu::shader::Float;
use crate::spectrum::scaling::{Entry, Scaling};
use crate::spectrum::sort::{Family, Interval, LEVELS, Outline, Summary};
use crate::spectrum::tuning::CLUSTER_BITS;
use crate::spectrum::zones::{Setting, Zones};
use crate::spectrum::{Line, Wing};
use crate::tasks::{LINES_A_TASK, share};

/// The bits of which two f32 multiply exactly.
const HEAD_BITS: u32 = 12;

/// How lengths and numbers are written for a device.
#[derive(Clone, Copy)]
pub(super) struct Format {
    pub float: Float,
    /// A power of two near the grid's step.
    pub unit: f64,
}

/// A family, packed.
pub(in crate::spectrum) struct Part {
    pub outline: Outline,
    /// For each width of pieces that was packed: their summary, and where their references start.
    cuts: [Option<(Summary, usize)>; LEVELS],
    has_windows: bool,
    storage: Storage,
}

/// The entries, the windows and the references.
enum Storage {
    Host([Vec<u8>; 3]),
    #[cfg_attr(not(feature = "linelist"), expect(dead_code, reason = "only for a model"))]
    Device([Buffer; 3]),
}

impl Part {
    /// Packs `family` with its pieces of the given `levels`. `is_fixed` if no scaling will change it.
    pub(super) fn new(
        family: &Family,
        levels: &[usize],
        is_fixed: bool,
        (format, wing, points): (Format, Wing, &[f64]),
    ) -> Self {
        let size = Sizes::of(format.float).entry;
        let per_gamma = power_of_two(-exponent_of(family.outline.greatest_coefficient()));
        let mut entries = vec![0; family.entries.len() * size];
        let tasks =
            entries.chunks_mut(LINES_A_TASK * size).zip(family.entries.chunks(LINES_A_TASK));
        share(tasks, |(bytes, entries)| {
            for (bytes, entry) in bytes.chunks_mut(size).zip(entries) {
                narrow_into(&packed(entry, is_fixed, per_gamma, format), format.float, bytes);
            }
        });

        let has_windows = matches!(wing, Wing::Distance(_)) || (is_fixed && wing != Wing::None);
        let windows =
            if has_windows { windows(&family.entries, wing, points) } else { vec![[0; 2]] };

        let (mut cuts, mut references) = ([None; LEVELS], vec![0.0; 2]);
        for (level, pieces) in share(levels, |&level| (level, family.pieces(level))) {
            if 3 * pieces.summary.count <= family.entries.len() {
                cuts[level] = Some((pieces.summary, references.len() / 2));
                let sigmas = pieces.sigmas.iter().chain([&0.0]);
                references.extend(
                    pieces
                        .starts
                        .iter()
                        .zip(sigmas)
                        .flat_map(|(&start, sigma)| [f64::from(start), sigma / format.unit]),
                );
            }
        }
        let bytes =
            [entries, bytemuck::cast_slice(&windows).to_vec(), narrowed(&references, format.float)];
        Self { outline: family.outline.clone(), cuts, has_windows, storage: Storage::Host(bytes) }
    }

    #[cfg(feature = "linelist")]
    pub(in crate::spectrum) fn is_resident(&self) -> bool {
        matches!(self.storage, Storage::Device(_))
    }

    /// Its buffers, which are uploaded anew unless it is resident.
    pub(in crate::spectrum) fn buffers(&self, gpu: &Gpu) -> [Buffer; 3] {
        match &self.storage {
            Storage::Host(bytes) => {
                bytes.each_ref().map(|bytes| gpu.upload("lines", bytes, BufferUsages::STORAGE))
            }
            Storage::Device(buffers) => buffers.clone(),
        }
    }

    #[cfg(feature = "linelist")]
    pub(in crate::spectrum) fn make_resident(&mut self, buffers: [Buffer; 3]) {
        self.storage = Storage::Device(buffers);
    }

    #[cfg(feature = "linelist")]
    pub(in crate::spectrum) fn zones(
        &self,
        scaling: &Scaling,
        setting: &Setting,
    ) -> crate::Result<Zones> {
        let unmerged = Summary { count: self.outline.len, spread: 0.0 };
        Zones::new(&self.outline, scaling, setting, |level| {
            self.cuts[level].map_or(unmerged, |cut| cut.0)
        })
    }

    pub(super) fn record(
        &self,
        scaling: &Scaling,
        zones: &Zones,
        setting: &Setting,
        format: Format,
    ) -> FamilyRecord {
        /// Stands for an infinite distance.
        const FAR: f64 = 1e18;
        let Format { float, unit } = format;
        let length = |length: f64| (length / unit).clamp(-FAR, FAR);
        let beta = scaling.per_energy.unwrap_or(0.0);
        let (per_energy, head) = (beta * LOG2_E, leading(beta * LOG2_E, HEAD_BITS));
        let count = if let Wing::HalfWidths(count) = zones.wing { count.min(FAR) } else { 0.0 };
        let [
            [doppler, doppler_low],
            [half_widths, half_widths_low],
            [gaussian_width, gaussian_width_low],
            [least_reach, least_reach_low],
        ] = [SQRT_2 * scaling.sigma, count, LN_2.sqrt(), length(zones.reach.low)]
            .map(|value| split(value, float));
        let gamma_exponent = exponent_of(zones.gamma.high);
        let stored_exponent =
            exponent_of(self.outline.greatest_coefficient()) + row_exponent(scaling);

        let sources = zones.merging.map_or(self.outline.len, |merging| merging.count);
        let (mut tiers, mut start) = ([[0; 4]; DEPTH], 0);
        let has_tiers = zones.has_clusters() || zones.merging.is_some();
        for (tier, record) in tiers.iter_mut().enumerate().filter(|_| has_tiers) {
            let len = (sources >> (tier * CLUSTER_BITS)) as u32;
            (*record, start) = ([start, len, 0, 0], start + len);
        }
        FamilyRecord {
            tiers,
            per_energy,
            per_energy_head: head,
            per_energy_tail: per_energy - head,
            per_centre: beta * unit,
            doppler,
            doppler_low,
            gamma_factor: power_of_two((stored_exponent - gamma_exponent).min(100)),
            gamma_unit: power_of_two(gamma_exponent) / unit,
            gamma_exponent: gamma_exponent - exponent_of(unit),
            half_widths,
            half_widths_low,
            gaussian_width,
            gaussian_width_low,
            least_reach,
            least_reach_low,
            narrowest: length(zones.gamma.low),
            widest: length(zones.gamma.high),
            shift: length(zones.shift),
            core: length(zones.core_radius * zones.doppler.high),
            tail_radius: zones.core_radius,
            gentle: length(zones.smooth),
            rough: length(zones.rough),
            near: length(zones.near),
            inside: length(zones.inside),
            outside: length(zones.outside),
            source_width: length(zones.source_width()),
            reference_gamma: zones.merging.map_or(0.0, |merging| length(merging.gamma)),
            reference_height: zones.merging.map_or(0.0, |merging| merging.height),
            first_reference: zones
                .merging
                .and_then(|m| self.cuts[m.level])
                .map_or(0, |cut| cut.1 as u32),
            is_cut: zones.is_cut().into(),
            has_pedestal: zones.has_pedestal.into(),
            has_windows: self.has_windows.into(),
            are_cores_far_from_cuts: zones.are_cores_far_from_cuts(setting).into(),
            line_count: self.outline.len as u32,
            source_count: sources as u32,
            ..FamilyRecord::default()
        }
    }
}

#[inline]
fn packed(
    entry: &Entry,
    is_fixed: bool,
    per_gamma: f64,
    Format { float, unit }: Format,
) -> [f64; 16] {
    let per_length = 1.0 / unit;
    let [first, second, third] = position(entry.centre * per_length);
    let bits = if is_fixed { entry.strength.log2() } else { entry.strength * LOG2_E }.max(-1e6);
    let (whole, energy) = (f64::from(bits as i32), leading(entry.energy, HEAD_BITS));
    let [sigma, shift] = [entry.sigma, entry.shift].map(|length| split(length * per_length, float));
    let [air, own] = entry.gamma.map(|gamma| split(gamma * per_gamma, float));
    #[rustfmt::skip]
    let record = [
        first, second, third, sigma[0],
        sigma[1], whole, bits - whole, f64::from(entry.row),
        energy, entry.energy - energy, air[0], own[0],
        shift[0], shift[1], air[1], own[1],
    ];
    record
}

/// The points at which each line counts. Only f64's own rounding can say on which side of a cut a
/// point lies.
fn windows(entries: &[Entry], wing: Wing, points: &[f64]) -> Vec<[u32; 2]> {
    // The next line's answer is mostly the last one's.
    let up_to = |limit: f64, guess: &mut usize| {
        let is_right = points[..*guess].last().is_none_or(|&x| x <= limit)
            && points.get(*guess).is_none_or(|&x| x > limit);
        if !is_right {
            *guess = points.partition_point(|&x| x <= limit);
        }
        *guess as u32
    };
    let window = |guesses: &mut [usize; 2], entry: &Entry| {
        let reach = wing.reach(&Line::new(0.0, 0.0, entry.sigma, entry.gamma[0]));
        [up_to(entry.centre - reach, &mut guesses[0]), up_to(entry.centre + reach, &mut guesses[1])]
    };
    let some = |entries: &[Entry]| {
        let mut guesses = [0; 2];
        Vec::from_iter(entries.iter().map(|entry| window(&mut guesses, entry)))
    };
    share(entries.chunks(LINES_A_TASK), some).concat()
}

/// The rows' factors of γ are sent in units of 2 to this.
fn row_exponent(scaling: &Scaling) -> i32 {
    exponent_of(Interval::over(scaling.rows.iter().flat_map(|row| row.gamma)).high)
}

/// The table of rows.
pub(super) fn rows(scaling: &Scaling, Format { float, unit }: Format) -> Vec<u8> {
    let per_gamma = power_of_two(-row_exponent(scaling));
    let mut numbers = Vec::with_capacity(12 * scaling.rows.len());
    for row in &scaling.rows {
        let factors =
            [row.gamma[0] * per_gamma, row.gamma[1] * per_gamma, row.shift[0], row.shift[1] / unit];
        let (parts, exponent) =
            (factors.map(|factor| split(factor, float)), exponent_of(row.strength));
        numbers.extend([0, 1].into_iter().flat_map(|k| parts.map(|parts| parts[k])));
        numbers.extend([row.strength * power_of_two(-exponent), f64::from(exponent), 0.0, 0.0]);
    }
    narrowed(&numbers, float)
}

impl Format {
    /// Whether the squares of a family's lengths, and their ratios, stay within the range of f32.
    pub(super) fn holds(self, outline: &Outline, zones: &Zones, setting: &Setting) -> bool {
        const RANGE: f64 = (1_u64 << 45) as f64;
        let (centres, ends) = (outline.centres, setting.ends);
        let extent = Interval::over([centres.low, centres.high, ends.low, ends.high]);
        let reach =
            if zones.has_pedestal { zones.reach } else { Interval { high: 0.0, ..zones.reach } };
        let longest = [
            extent.high - extent.low,
            extent.size() / RANGE,
            zones.doppler.high,
            zones.gamma.high,
            zones.shift,
            reach.high,
        ];
        Interval::over(longest).high <= RANGE * self.unit
            && zones.doppler.low.max(zones.gamma.low).min(reach.low) * RANGE >= self.unit
    }
}
