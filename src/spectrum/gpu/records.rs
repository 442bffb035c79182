//! The host's side of `shaders/spectrum/records.wgsl`.

use crate::gpu::shader::Float;
use crate::spectrum::tuning::Tuning;

/// The most tiers of clusters, and one more than the most levels of blocks.
pub(super) const DEPTH: usize = 16;

/// Declares the uniform that every stage reads, once for both languages.
macro_rules! family_record {
    (reals: $($(#[$real_doc:meta])* $real:ident),+; words: $($(#[$word_doc:meta])* $word:ident: $kind:ident),+;) => {
        /// One family under one set of conditions, on one tile. Lengths are in the grid's unit.
        #[derive(Clone, Default)]
        pub(super) struct FamilyRecord {
            /// For each tier of clusters: where it starts, and how many it has.
            pub tiers: [[u32; 4]; DEPTH],
            /// For each level of blocks: where it starts, the first that is visited, how many are,
            /// and how many are visited below it.
            pub levels: [[u32; 4]; DEPTH],
            $($(#[$real_doc])* pub $real: f64,)+
            $($(#[$word_doc])* pub $word: $kind,)+
        }

        impl FamilyRecord {
            pub(super) fn wgsl() -> String {
                let tables = format!("    tiers: array<vec4<u32>, {DEPTH}>,\n    levels: array<vec4<u32>, {DEPTH}>,\n");
                let reals = concat!($("    ", stringify!($real), ": voigt_real,\n"),+);
                let words = concat!($("    ", stringify!($word), ": ", stringify!($kind), ",\n"),+);
                format!("struct Family {{\n{tables}{reals}{words}}}\n")
            }

            pub(super) fn bytes(&self, float: Float) -> Vec<u8> {
                let mut bytes = bytemuck::cast_slice(&[self.tiers, self.levels]).to_vec();
                bytes.extend(narrowed(&[$(self.$real),+], float));
                $(bytes.extend(self.$word.to_ne_bytes());)+
                bytes.resize(bytes.len().next_multiple_of(16), 0);
                bytes
            }
        }
    };
}

family_record! {
    reals:
    /// β in bits, with its leading bits and the rest; and β for a centre.
    per_energy, per_energy_head, per_energy_tail, per_centre,
    /// What turns a stored σ into σ√2.
    doppler, doppler_low,
    /// What turns a row's γ into units of 2^`gamma_exponent`, and that unit.
    gamma_factor, gamma_unit,
    /// The reach in half-widths, if it is so given, and a Gaussian's half-width over σ√2.
    half_widths, half_widths_low, gaussian_width, gaussian_width_low,
    least_reach, least_reach_low,
    /// The bounds of `Zones`: on γ, the shift and the cores, and for assigning sources.
    narrowest, widest, shift, core, tail_radius, gentle, rough, near, inside, outside,
    source_width, reference_gamma, reference_height,
    /// What multiplies the results, with `result_exponent`; zero if the host will.
    result_factor;
    words:
    zero: u32, gamma_exponent: i32, result_exponent: i32,
    is_cut: u32, has_pedestal: u32, has_windows: u32, are_cores_far_from_cuts: u32,
    line_count: u32, source_count: u32, first_reference: u32,
    first_point: u32, leaf_count: u32, block_count: u32, copies: u32, top_level: u32, visited_count: u32;
}

/// The bytes of each record.
pub(super) struct Sizes {
    pub real: usize,
    pub entry: usize,
    pub line: usize,
    pub piece: usize,
    pub cluster: usize,
    pub block: usize,
}

impl Sizes {
    pub(super) fn of(float: Float) -> Self {
        let (real, moments) = match float {
            Float::F32 => (4, Tuning::of::<f32>().moments),
            Float::F64 => (8, Tuning::of::<f64>().moments),
        };
        let size =
            |reals: usize, words: usize| (reals * real + words * 4).next_multiple_of(4 * real);
        Self {
            real,
            entry: size(16, 0),
            line: size(12, 3),
            piece: size(11 + 2 * moments, 2),
            cluster: size(8 + moments, 2),
            block: size(32, 24),
        }
    }
}

/// `values` as the device's numbers.
pub(super) fn narrowed(values: &[f64], float: Float) -> Vec<u8> {
    let mut bytes = vec![0; values.len() * Sizes::of(float).real];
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

/// The n with 2ⁿ ≤ `value` < 2ⁿ⁺¹, for a normal number; otherwise 0.
pub(super) fn exponent_of(value: f64) -> i32 {
    if value.is_normal() { (value.abs().to_bits() >> 52) as i32 - 1023 } else { 0 }
}

/// 2ⁿ, or the nearest normal number, or zero below those.
#[inline]
pub(super) fn power_of_two(n: i32) -> f64 {
    f64::from_bits(((n.clamp(-1023, 1023) + 1023) as u64) << 52)
}
