//! The host's side of `shaders/spectrum/records.wgsl`.

use crate::gpu::shader::Float;

/// The most tiers of clusters, and the most spectra that share a dispatch.
pub(super) const TIERS: usize = 16;
pub(super) const SPECTRA: usize = 32;

/// Declares a uniform once for both languages. Its reals come first, and its size is a multiple of
/// four of them.
macro_rules! record {
    ($(#[$doc:meta])* $name:ident; reals: $($(#[$real_doc:meta])* $real:ident),*; words: $($(#[$word_doc:meta])* $word:ident: $kind:ident),*;) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Default)]
        pub(super) struct $name {
            $($(#[$real_doc])* pub $real: f64,)*
            $($(#[$word_doc])* pub $word: $kind,)*
        }

        impl $name {
            const FIELDS: &str = concat!(
                $("    ", stringify!($real), ": voigt_real,\n",)*
                $("    ", stringify!($word), ": ", stringify!($kind), ",\n",)*
            );

            pub(super) fn bytes(&self, float: Float) -> Vec<u8> {
                padded(&[$(self.$real),*], &[$(self.$word as u32),*], float)
            }
        }
    };
}

record! {
    /// One spectrum's conditions.
    GasRecord;
    reals:
    /// β in bits, with its leading bits and the rest; and β for a centre.
    per_energy, per_energy_head, per_energy_tail, per_centre,
    /// What turns a stored σ into σ√2.
    doppler, doppler_low,
    /// As in `Tails`.
    tail, core_size, rising_size,
    // These fill the last vector.
    unused_1, unused_2, unused_3;
    words: ;
}

record! {
    /// Some lines under a few conditions. Lengths are in the grid's unit.
    BatchRecord;
    reals:
    /// The reach, as a distance or in half-widths.
    reach, reach_low, half_widths, half_widths_low,
    /// What multiplies the results, with `result_exponent`; zero if the host will.
    result_factor;
    words:
    zero: u32, result_exponent: i32, has_pedestal: u32, has_windows: u32,
    line_count: u32, row_count: u32, cluster_count: u32, tier_count: u32,
    /// A leaf has 2 to this many lines.
    leaf_bits: u32,
    /// Among those that share a buffer of sums.
    first_spectrum: u32, spectrum_count: u32;
}

record! {
    /// What one dispatch works on: a tier of clusters, or a pass over one level of a tile.
    #[derive(PartialEq, Eq, Hash)]
    StepRecord;
    reals: ;
    words:
    tier: u32, first_point: u32, end_point: u32,
    /// The quads of this level, among those of the whole tile. The next level follows them.
    first_quad: u32, quad_count: u32, slot_count: u32,
    /// Zero for the points themselves, and for the highest level.
    points_a_block: u32, quads_a_parent: u32,
    is_first: u32, is_last: u32;
}

/// The three as WGSL. A batch is followed by its tables.
pub(super) fn wgsl() -> String {
    let tables = format!(
        "    // For each tier of clusters: where it starts, and how many it has.\n    \
         tiers: array<vec4<u32>, {TIERS}>,\n    gases: array<Gas, {SPECTRA}>,\n"
    );
    let fields =
        [GasRecord::FIELDS, StepRecord::FIELDS, &(tables + BatchRecord::FIELDS)].map(String::from);
    let named = ["Gas", "Step", "Batch"].into_iter().zip(fields);
    named.map(|(name, fields)| format!("struct {name} {{\n{fields}}}\n")).collect()
}

/// The uniform `batch`.
pub(super) fn batch_bytes(
    batch: &BatchRecord,
    tiers: &[[u32; 4]],
    gases: &[GasRecord],
    float: Float,
) -> Vec<u8> {
    let mut bytes = bytemuck::cast_slice(tiers).to_vec();
    bytes.resize(size_of::<[u32; 4]>() * TIERS, 0);
    let end = bytes.len() + SPECTRA * GasRecord::default().bytes(float).len();
    bytes.extend(gases.iter().flat_map(|gas| gas.bytes(float)));
    bytes.resize(end, 0);
    bytes.extend(batch.bytes(float));
    bytes
}

/// `reals` and then `words`, in whole vectors of four reals.
pub(super) fn padded(reals: &[f64], words: &[u32], float: Float) -> Vec<u8> {
    let mut bytes = narrowed(reals, float);
    bytes.extend(bytemuck::cast_slice(words));
    bytes.resize(bytes.len().next_multiple_of(4 * real_size(float)), 0);
    bytes
}

pub(super) fn real_size(float: Float) -> usize {
    if float == Float::F32 { 4 } else { 8 }
}

/// The bytes of each record in storage.
pub(super) struct Sizes {
    pub entry: usize,
    pub line: usize,
    pub cluster: usize,
    pub quad: usize,
}

impl Sizes {
    pub(super) fn of(float: Float, moments: usize, is_shaped: bool) -> Self {
        let real = real_size(float);
        let size =
            |reals: usize, words: usize| (reals * real + words * 4).next_multiple_of(4 * real);
        Self {
            entry: size(16, 0),
            line: size(if is_shaped { 18 } else { 12 }, 3),
            cluster: size(16, 5) + size(4 * moments + 1, 0),
            quad: size(8, 7),
        }
    }
}

/// `values` as the device's numbers.
pub(super) fn narrowed(values: &[f64], float: Float) -> Vec<u8> {
    let mut bytes = vec![0; values.len() * real_size(float)];
    narrow_into(values, float, &mut bytes);
    bytes
}

#[inline]
pub(super) fn narrow_into(values: &[f64], float: Float, bytes: &mut [u8]) {
    match float {
        Float::F32 => {
            for (bytes, &value) in bytes.as_chunks_mut().0.iter_mut().zip(values) {
                *bytes = (value as f32).to_ne_bytes();
            }
        }
        Float::F64 => bytes.copy_from_slice(bytemuck::cast_slice(values)),
    }
}

/// A `Wide`.
#[inline]
pub(super) fn split(value: f64, float: Float) -> [f64; 2] {
    let high = if float == Float::F32 { f64::from(value as f32) } else { value };
    [high, value - high]
}

/// The first `bits` of `value`.
#[inline]
pub(super) fn leading(value: f64, bits: u32) -> f64 {
    f64::from_bits(value.to_bits() & (u64::MAX << (f64::MANTISSA_DIGITS - bits)))
}

/// Three parts of 18 bits at most, at fixed places below the leading one.
#[inline]
pub(super) fn position(value: f64) -> [f64; 3] {
    let (first, both) = (leading(value, 18), leading(value, 36));
    [first, both - first, value - both]
}

/// `anchor + offset`, as the three parts of a position and what they lack.
pub(super) fn placed(anchor: f64, offset: f64) -> [f64; 4] {
    let sum = anchor + offset;
    let (moved, [first, second, third]) = (sum - anchor, position(sum));
    [first, second, third, (anchor - (sum - moved)) + (offset - moved)]
}

/// The n with 2ⁿ ≤ `value` < 2ⁿ⁺¹, for a normal number; otherwise 0.
pub(super) fn exponent_of(value: f64) -> i32 {
    if value.is_normal() { (value.abs().to_bits() >> 52) as i32 - 1023 } else { 0 }
}

/// 2ⁿ, or the nearest normal number, or zero below those.
#[inline]
pub(super) fn power_of_two(n: i32) -> f64 {
    f64::from_bits(((n.clamp(-1023, 1023) + 1023) as u64) << 52)
}
