// The arithmetic that the kernels are written in: four points at a time.
//
// WGSL may flush subnormal numbers, lose the sign of zero, and assume that infinities and NaN never
// occur. So whatever depends on those is done here, on bit patterns.
//
// Three things that WGSL allows go wrong on Direct3D:
//
//     voigt_lanes()     is defined twice in HLSL if a user writes vec4f(). Write voigt_lanes(0.0).
//     abs(v)            is refused by FXC if its bits are read. Write voigt_abs(v).
//     v[i]              is NaN in FXC if another lane is infinite. Use `select` or a swizzle.

alias voigt_lanes = vec4<voigt_real>;
alias voigt_mask = vec4<bool>;

const VOIGT_SIGN = 0x80000000u;
// High words.
const VOIGT_INFINITY = u32(2 * VOIGT_BIAS + 1) << VOIGT_EXPONENT_SHIFT;
const VOIGT_NAN = VOIGT_INFINITY | (VOIGT_INFINITY >> 1u);

// 0 for a zero, VOIGT_INFINITY for an infinity, more for NaN, and in between for all else.
fn voigt_magnitude(v: voigt_lanes) -> vec4<u32> {
    return (voigt_high_word(v) & vec4(~VOIGT_SIGN)) | min(voigt_low_word(v), vec4(1u));
}

fn voigt_is_zero(v: voigt_lanes) -> voigt_mask {
    return voigt_magnitude(v) == vec4(0u);
}

fn voigt_is_infinite(v: voigt_lanes) -> voigt_mask {
    return voigt_magnitude(v) == vec4(VOIGT_INFINITY);
}

fn voigt_is_nan(v: voigt_lanes) -> voigt_mask {
    return voigt_magnitude(v) > vec4(VOIGT_INFINITY);
}

fn voigt_is_negative(v: voigt_lanes) -> voigt_mask {
    return (voigt_high_word(v) >= vec4(VOIGT_SIGN)) & !voigt_is_zero(v);
}

fn voigt_abs(v: voigt_lanes) -> voigt_lanes {
    return voigt_from_words(voigt_high_word(v) & vec4(~VOIGT_SIGN), voigt_low_word(v));
}

fn voigt_negated(v: voigt_lanes) -> voigt_lanes {
    return voigt_from_words(voigt_high_word(v) ^ vec4(VOIGT_SIGN), voigt_low_word(v));
}

fn voigt_sign_bit(v: voigt_lanes) -> vec4<u32> {
    return voigt_high_word(v) & vec4(VOIGT_SIGN);
}

fn voigt_times_sign_of(v: voigt_lanes, other: voigt_lanes) -> voigt_lanes {
    return voigt_from_words(voigt_high_word(v) ^ voigt_sign_bit(other), voigt_low_word(v));
}

// v, but in the lanes of `mask` the zero, infinity or NaN that has this high word.
fn voigt_replaced(v: voigt_lanes, high: vec4<u32>, mask: voigt_mask) -> voigt_lanes {
    let low = select(voigt_low_word(v), vec4(0u), mask);
    return voigt_from_words(select(voigt_high_word(v), high, mask), low);
}

// The n with 2ⁿ ≤ |v| < 2ⁿ⁺¹; −VOIGT_BIAS if v is zero or subnormal.
fn voigt_exponent(v: voigt_lanes) -> vec4<i32> {
    let field = (voigt_high_word(v) & vec4(~VOIGT_SIGN)) >> vec4(VOIGT_EXPONENT_SHIFT);
    return vec4<i32>(field) - VOIGT_BIAS;
}

// 2ⁿ, where that is a normal number.
fn voigt_power_of_two(n: vec4<i32>) -> voigt_lanes {
    return voigt_from_words(vec4<u32>(n + VOIGT_BIAS) << vec4(VOIGT_EXPONENT_SHIFT), vec4(0u));
}

// The power of two that brings a normal number into [2, 4).
fn voigt_inverse_binade(v: voigt_lanes) -> voigt_lanes {
    return voigt_from_words(~voigt_high_word(v) & vec4(VOIGT_INFINITY), vec4(0u));
}

// v·2ⁿ for any n: infinite if it overflows, and zero if it or v is below the normal numbers.
fn voigt_shifted(v: voigt_lanes, n: vec4<i32>) -> voigt_lanes {
    let exponent = voigt_exponent(v);
    let vanishes = min(exponent, exponent + n) <= vec4(-VOIGT_BIAS);
    let overflows = exponent + n > vec4(VOIGT_BIAS);
    let high = voigt_high_word(v) + (vec4<u32>(n) << vec4(VOIGT_EXPONENT_SHIFT));
    let limit = voigt_sign_bit(v) | select(vec4(VOIGT_INFINITY), vec4(0u), vanishes);
    return voigt_replaced(voigt_from_words(high, voigt_low_word(v)), limit, vanishes | overflows);
}

// |v|·2ⁿ, even if v is subnormal.
fn voigt_shifted_magnitude(v: voigt_lanes, n: vec4<i32>) -> voigt_lanes {
    let subnormal = voigt_exponent(v) == vec4(-VOIGT_BIAS);
    let one = vec4(u32(VOIGT_BIAS) << VOIGT_EXPONENT_SHIFT);
    let size = voigt_abs(v);
    let fraction = voigt_from_words(voigt_high_word(size) | one, voigt_low_word(size)) - 1.0;
    let shift = select(n, n + 1 - VOIGT_BIAS, subnormal);
    return voigt_shifted(select(size, fraction, subnormal), shift);
}
