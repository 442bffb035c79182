// The term 2·exp(−z²) that carries w into the lower half-plane.

// The number (2³²·high + low)·2^exponent.
struct VoigtWide {
    high: u32,
    low: u32,
    exponent: i32,
}

// The number mantissa·2^exponent, which may be far out of range.
struct VoigtReflection {
    mantissa: VoigtComplex,
    exponent: vec4<i32>,
    // exp(depth²) can make up for even a subnormal x, which a GPU may flush. So that is taken times
    // 2^lift, and the imaginary part, which is then proportional to it, is too large by as much.
    lift: vec4<i32>,
    lifted_x: voigt_lanes,
}

// 2·exp(−z²) at z = |any_x| − i·depth, for depth ≥ 0.
fn voigt_reflection(any_x: voigt_lanes, depth: voigt_lanes) -> VoigtReflection {
    let lift = select(vec4(0), vec4(VOIGT_LIFT_BITS), voigt_exponent(any_x) == vec4(-VOIGT_BIAS));
    let x = voigt_shifted_magnitude(any_x, lift);

    // Beyond these bounds the term is zero or infinite, whatever it is multiplied by.
    let reach = voigt_lanes(voigt_real(2 * VOIGT_BIAS));
    let huge = voigt_lanes(0x1p60);
    let power = clamp(depth - x, -reach, reach) * (min(depth, huge) + min(x, huge));
    let bounded = clamp(power, -reach, reach);
    let n = vec4<i32>(floor(bounded * VOIGT_LOG2_E + 0.5));
    let size = voigt_exp_polynomial(bounded - voigt_lanes(n) * (VOIGT_LN_2_HIGH + VOIGT_LN_2_LOW));

    // At a huge depth the lifted phase would not be small, and the term is infinite in any case.
    let lever = select(depth, depth * voigt_power_of_two(-lift), depth > huge);
    let direction = voigt_direction(x, lever, power > -reach);
    return VoigtReflection(voigt_scaled(direction, size), n + 1, lift, x);
}

// exp(2i·x·depth) in the lanes that want it. Even a very long phase is reduced properly, since it
// decides the signs of the infinities when the term overflows.
fn voigt_direction(x: voigt_lanes, depth: voigt_lanes, wanted: voigt_mask) -> VoigtComplex {
    let long = voigt_exponent(x) + voigt_exponent(depth) >= vec4(VOIGT_LONG_PHASE_BITS);
    var turns = vec4(0u);
    // The lanes take turns in the first place.
    var xs = x;
    var depths = depth;
    for (var lane = 0; lane < 4 && any(long & wanted); lane++) {
        turns = vec4(turns.yzw, voigt_long_turns(voigt_wide_product(xs.x, depths.x)));
        xs = xs.yzwx;
        depths = depths.yzwx;
    }
    turns = select(vec4(0u), turns, long);
    // Whole quarter turns are taken out first, so that a small component keeps its sign.
    let quarters = (turns + 0x20000000u) >> vec4(30u);
    let rest = voigt_lanes(bitcast<vec4<i32>>((turns << vec4(2u)) | vec4(1u))) * 0x1p-34;
    let part = voigt_rotation(select(x * depth * VOIGT_FRAC_1_PI, rest, long));
    let turned = voigt_select(part, VoigtComplex(-part.im, part.re), quarters % 2u == vec4(1u));
    return voigt_select(turned, VoigtComplex(-turned.re, -turned.im), quarters >= vec4(2u));
}

// The fractional part of phase/π in units of 2⁻³², good to 2⁻²⁸, by Payne and Hanek's reduction.
fn voigt_long_turns(phase: VoigtWide) -> u32 {
    var rest = phase;
    var turns = 0u;
    while (rest.high | rest.low) != 0u {
        // Bits of 1/π above this window make whole turns.
        let skipped = u32(rest.exponent + 64);
        let word = i32(skipped / 32u) - 2;
        let shift = vec2(skipped % 32u);
        let middle = voigt_inverse_pi_word(word + 1);
        let upper = vec2(voigt_inverse_pi_word(word), middle);
        let lower = vec2(middle, voigt_inverse_pi_word(word + 2));
        let window = (upper << shift) | ((lower >> vec2(1u)) >> (vec2(31u) - shift));

        let digit = rest.low & 0xffffu;
        turns += digit * window.x + ((digit * (window.y >> 16u)) >> 16u);
        let low = (rest.high << 16u) | (rest.low >> 16u);
        rest = VoigtWide(rest.high >> 16u, low, rest.exponent + 16);
    }
    return turns;
}
