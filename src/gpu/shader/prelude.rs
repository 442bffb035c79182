//! The WGSL that differs between f32 and f64, generated from [`scheme`](crate::scheme).
//!
//! Polynomials come out as straight-line code: an array that is indexed in a loop would live in a
//! GPU's slow private memory.

use std::f64::consts::{FRAC_1_PI, LOG2_E, SQRT_2};

use super::variant::{Domain, Float, Library, Sums};
use crate::scheme::{self, INVERSE_FACTORIALS, Scheme};

/// The leading bits of 1/π, enough to reduce any f64.
#[rustfmt::skip]
const INVERSE_PI: [u32; 35] = [
    0x517c_c1b7, 0x2722_0a94, 0xfe13_abe8, 0xfa9a_6ee0, 0x6db1_4acc, 0x9e21_c820, 0xff28_b1d5,
    0xef5d_e2b0, 0xdb92_371d, 0x2126_e970, 0x0324_9775, 0x04e8_c90e, 0x7f0e_f58e, 0x5894_d39f,
    0x7441_1afa, 0x975d_a242, 0x74ce_3813, 0x5a2f_bf20, 0x9cc8_eb1c, 0xc1a9_9cfa, 0x4e42_2fc5,
    0xdefc_941d, 0x8ffc_4bff, 0xef02_cc07, 0xf797_88c5, 0xad05_368f, 0xb69b_3f67, 0x93e5_84db,
    0xa7a3_1fb3, 0x4f2f_f516, 0xba93_dd63, 0xf5f2_f8bd, 0x9e83_9cfb, 0xc529_4975, 0x35fd_afd8,
];

/// What the kernel needs to know about a floating-point type.
struct Format {
    opening: &'static str,
    words: &'static str,
    bias: i32,
    /// Where the exponent starts in the high word.
    exponent_shift: u32,
    /// A phase past 2 to this is reduced in integers.
    long_phase_bits: i32,
    /// The words of [`INVERSE_PI`] that the longest phase reaches.
    inverse_pi_words: usize,
}

const F32: Format = Format {
    opening: "alias voigt_real = f32;\n",
    words: shader!("words_f32"),
    bias: f32::MAX_EXP - 1,
    exponent_shift: f32::MANTISSA_DIGITS - 1,
    long_phase_bits: 7,
    inverse_pi_words: 10,
};

const F64: Format = Format {
    opening: "enable wgpu_f64;\nalias voigt_real = f64;\n",
    words: shader!("words_f64"),
    bias: f64::MAX_EXP - 1,
    exponent_shift: f64::MANTISSA_DIGITS - 1 - u32::BITS,
    long_phase_bits: 24,
    inverse_pi_words: INVERSE_PI.len(),
};

pub(super) fn prelude(float: Float, Library { sums, domain }: Library) -> String {
    let (format, scheme) = (if float == Float::F32 { F32 } else { F64 }, float.scheme());
    [
        format.opening.to_owned(),
        switches_and_integers(&format, scheme, domain),
        reals(scheme),
        format.words.to_owned(),
        polynomial("dawson_numerator", scheme.dawson_numerator),
        polynomial("dawson_denominator", scheme.dawson_denominator),
        polynomial("exp_polynomial", scheme.exp),
        polynomial("sin_pi_polynomial", scheme.sin_pi),
        polynomial("cos_pi_polynomial", scheme.cos_pi),
        laplace_sums(scheme),
        pole_sum(scheme),
        if sums == Sums::Recurrence { clenshaw(scheme) } else { row_sums(scheme) },
        inverse_pi_word(&INVERSE_PI[..format.inverse_pi_words]),
    ]
    .join("\n")
}

pub(super) fn hartmann_tran_prelude(float: Float) -> String {
    let add = |[q, weight]: &[f64; 2]| {
        format!("voigt_add_hermite_node(r, cc, mixed, ss, {q:?}, {weight:?})")
    };
    let sums = unrolled(
        "hermite_sums(cc: voigt_z, mixed: voigt_z, ss: voigt_z) -> VoigtHermiteSums",
        "VoigtHermiteSums()",
        scheme::HERMITE_RULE.iter().map(add),
        "r",
    );
    format!("const VOIGT_IS_DOUBLE = {};\n\n{sums}\n", float == Float::F64)
}

fn switches_and_integers(format: &Format, scheme: &Scheme, domain: Domain) -> String {
    let constants = [
        ("NEEDS_REMAINDER", (domain != Domain::Strip).to_string()),
        ("NEEDS_REFLECTION", (domain == Domain::Plane).to_string()),
        ("BIAS", format!("{}i", format.bias)),
        ("EXPONENT_SHIFT", format!("{}u", format.exponent_shift)),
        ("LIFT_BITS", format!("{}i", scheme.lift_bits)),
        ("LONG_PHASE_BITS", format!("{}i", format.long_phase_bits)),
    ];
    constants.map(|(name, value)| format!("const VOIGT_{name} = {value};\n")).concat()
}

/// These have WGSL's abstract type, so a product of them is rounded once, where it is used.
fn reals(scheme: &Scheme) -> String {
    let constants = [
        ("SERIES_HEIGHT", scheme::SERIES_HEIGHT),
        ("SERIES_EDGE", scheme.series_edge),
        ("SERIES_PHASE", scheme::SERIES_PHASE),
        ("FRACTION_EDGE", scheme::FRACTION_EDGE),
        ("REMAINDER_AT_ORIGIN", scheme.remainder_at_origin),
        ("LIFT", 2_f64.powi(scheme.lift_bits)),
        ("LN_2_HIGH", scheme::LN_2_HIGH),
        ("LN_2_LOW", scheme::LN_2_LOW),
        ("LOG2_E", LOG2_E),
        ("SQRT_2", SQRT_2),
        ("FRAC_1_PI", FRAC_1_PI),
        ("FRAC_1_SQRT_PI", scheme::FRAC_1_SQRT_PI),
        ("FRAC_1_SQRT_2PI", scheme::FRAC_1_SQRT_2PI),
    ];
    constants.map(|(name, value)| format!("const VOIGT_{name} = {value:?};\n")).concat()
}

/// A function that sets `r` to `start`, then to each of `steps`, and returns `result`.
fn unrolled(
    signature: &str,
    start: &str,
    steps: impl Iterator<Item = String>,
    result: &str,
) -> String {
    let steps: String = steps.map(|step| format!("    r = {step};\n")).collect();
    format!("fn voigt_{signature} {{\n    var r = {start};\n{steps}    return {result};\n}}\n")
}

fn polynomial(name: &str, coefficients: &[f64]) -> String {
    let last = coefficients.len() - 1;
    unrolled(
        &format!("{name}(x: voigt_lanes) -> voigt_lanes"),
        &format!("voigt_lanes({:?})", coefficients[last]),
        coefficients[..last].iter().rev().map(|c| format!("r * x + {c:?}")),
        "r",
    )
}

fn laplace_sums(scheme: &Scheme) -> String {
    let add = |[t_squared, c]: &[f64; 2]| {
        format!("voigt_add_laplace_poles(r, square, width_squared, {t_squared:?}, {c:?})")
    };
    unrolled(
        "laplace_sums(square: VoigtComplex, width_squared: voigt_lanes) -> VoigtPoleSums",
        "VoigtPoleSums()",
        scheme.fraction_pole_pairs.iter().map(add),
        "r",
    )
}

fn pole_sum(scheme: &Scheme) -> String {
    let add = |[a, b, c, d]: &[f64; 4]| {
        format!("voigt_add_pole_pair(r, t, y, {a:?}, {b:?}, {c:?}, {d:?})")
    };
    unrolled(
        "pole_sum(t: voigt_lanes, y: voigt_lanes) -> VoigtPair",
        "VoigtPair()",
        scheme.remainder_pole_pairs.iter().map(add),
        "r",
    )
}

fn clenshaw(scheme: &Scheme) -> String {
    let last = 2 * scheme.highest_order() + 1;
    let (highest, next) = (INVERSE_FACTORIALS[last], INVERSE_FACTORIALS[last - 1]);
    let step =
        |k: usize| format!("voigt_clenshaw_step(r, t, y, {k}.0, {:?})", INVERSE_FACTORIALS[k]);
    unrolled(
        "clenshaw(t: voigt_lanes, y: voigt_lanes) -> VoigtClenshaw",
        &format!("voigt_clenshaw_start(y, {highest:?}, {next:?})"),
        (0..last - 1).rev().map(step),
        "r",
    )
}

fn row_sums(scheme: &Scheme) -> String {
    let step = |n| format!("voigt_add_term(r, t, row.terms[{n}])");
    unrolled(
        "sums(t: voigt_lanes, y: voigt_lanes) -> VoigtSums",
        "VoigtSums()",
        (0..=scheme.highest_order()).rev().map(step),
        "r",
    )
}

/// Zero outside the table.
fn inverse_pi_word(words: &[u32]) -> String {
    let pick = |(index, word)| format!("select(r, {word:#010x}u, index == {index})");
    unrolled("inverse_pi_word(index: i32) -> u32", "0u", words.iter().enumerate().map(pick), "r")
}
