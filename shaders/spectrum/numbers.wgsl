// The three ways in which a sum gets past the limits of f32.
//
// A position is three numbers that add up to an f64 exactly. A `Wide` is two, for twice the digits.
// A `Scaled` has an exponent of its own, for any range.

alias Real = voigt_real;
alias Lanes = voigt_lanes;

const ZERO = Lanes(0.0);
const ONE = Lanes(1.0);

// A compiler may regroup arithmetic, but not across this: it cannot know that the word is zero.
fn opaque(v: Lanes) -> Lanes {
    return voigt_from_words(voigt_high_word(v) ^ vec4(batch.zero), voigt_low_word(v));
}

// Stands for an infinite distance.
const FAR = Real(0x1p60);

// 1/v, for where a GPU's inexact division would add up over tiers or powers.
fn inverse_of(v: Real) -> Real {
    return voigt_quotient(ONE, Lanes(v)).x;
}

fn greatest(v: Lanes) -> Real {
    return max(max(v.x, v.y), max(v.z, v.w));
}

fn least(v: Lanes) -> Real {
    return min(min(v.x, v.y), min(v.z, v.w));
}

fn only(mask: voigt_mask, v: Lanes) -> Lanes {
    return select(ZERO, v, mask);
}

// The last two values of Clenshaw's recurrence.
struct LastTwo {
    newer: Lanes,
    older: Lanes,
}

// f64 has the digits without a low part.
const HAS_LOW_PARTS = VOIGT_BIAS == 127;

struct Wide {
    high: Lanes,
    low: Lanes,
}

fn wide(high: Real, low: Real) -> Wide {
    return Wide(Lanes(high), Lanes(low));
}

fn rounded(a: Wide) -> Lanes {
    return opaque(a.high + a.low);
}

fn signed(a: Wide, sign: Lanes) -> Wide {
    return Wide(a.high * sign, a.low * sign);
}

fn sign_of(v: Lanes) -> Lanes {
    return select(ONE, -ONE, v < ZERO);
}

// Knuth's sum, with its rounding error.
fn exact_sum(a: Lanes, b: Lanes) -> Wide {
    let sum = opaque(a + b);
    if !HAS_LOW_PARTS {
        return Wide(sum, ZERO);
    }
    let from_b = opaque(sum - a);
    return Wide(sum, opaque(a - opaque(sum - from_b)) + opaque(b - from_b));
}

fn plus(a: Wide, b: Wide) -> Wide {
    let sum = exact_sum(a.high, b.high);
    return Wide(sum.high, select(ZERO, opaque(sum.low + (a.low + b.low)), HAS_LOW_PARTS));
}

fn minus(a: Wide, b: Wide) -> Wide {
    return plus(a, signed(b, -ONE));
}

// The same number, with all that fits in its high part.
fn normalised(a: Wide) -> Wide {
    return exact_sum(a.high, a.low);
}

// The leading bits, of which two may be multiplied exactly.
fn head(v: Lanes) -> Lanes {
    return voigt_from_words(voigt_high_word(v) & vec4(0xfffff000u), vec4(0u));
}

// Dekker's product, which needs no fused multiply-add.
fn times(a: Wide, b: Wide) -> Wide {
    if !HAS_LOW_PARTS {
        return Wide(a.high * b.high, ZERO);
    }
    let a_head = head(a.high);
    let b_head = head(b.high);
    let a_tail = opaque(a.high - a_head);
    let b_tail = opaque(b.high - b_head);
    let first = exact_sum(opaque(a_head * b_head), opaque(a_head * b_tail));
    let second = exact_sum(first.high, opaque(a_tail * b_head));
    let rest = a_tail * b_tail + (a.high * b.low + a.low * b.high);
    return Wide(second.high, opaque(first.low + second.low + rest));
}

fn reciprocal(a: Wide) -> Wide {
    let guess = opaque(1.0 / a.high);
    let residual = rounded(minus(Wide(ONE, ZERO), times(a, Wide(guess, ZERO))));
    return Wide(guess, guess * residual);
}

// Positions in units of a power of two. The parts are so short that near ones subtract exactly.
struct Positions {
    first: Lanes,
    second: Lanes,
    third: Lanes,
}

fn position(parts: vec3<Real>) -> Positions {
    return Positions(Lanes(parts.x), Lanes(parts.y), Lanes(parts.z));
}

// a − b, rounded.
fn difference(a: Positions, b: Positions) -> Lanes {
    let leading = opaque(opaque(a.first - b.first) + opaque(a.second - b.second));
    return opaque(leading + opaque(a.third - b.third));
}

fn above(a: vec3<Real>, b: vec3<Real>) -> Real {
    return difference(position(a), position(b)).x;
}

fn wide_difference(a: Positions, b: Positions) -> Wide {
    let leading = plus(exact_sum(a.first, -b.first), Wide(opaque(a.second - b.second), ZERO));
    return plus(leading, Wide(opaque(a.third - b.third), ZERO));
}

// The exponent of zero.
const NOTHING = -0x1000000i;

// value·2^exponent.
struct Scaled {
    value: Lanes,
    exponent: vec4<i32>,
}

// 2ⁿ for n ≤ 0, or zero.
fn shrinking(n: vec4<i32>) -> Lanes {
    return voigt_power_of_two(max(n, vec4(-VOIGT_BIAS)));
}

fn shrink(n: i32) -> Real {
    return shrinking(vec4(n)).x;
}

// What turns units of 2^exponent into those of 2^common.
fn conversion(exponent: i32, common_exponent: i32) -> Real {
    return voigt_power_of_two(vec4(clamp(exponent - common_exponent, -VOIGT_BIAS, VOIGT_BIAS))).x;
}

// With its value between 1 and 2 in size, or zero.
fn scaled(value: Lanes, exponent: vec4<i32>) -> Scaled {
    let own = voigt_exponent(opaque(value));
    let is_zero = own == vec4(-VOIGT_BIAS);
    return Scaled(
        select(value * voigt_power_of_two(-own), ZERO, is_zero),
        select(exponent + own, vec4(NOTHING), is_zero),
    );
}

fn scaled_sum(a: Scaled, b: Scaled) -> Scaled {
    let exponent = max(a.exponent, b.exponent);
    let value = a.value * shrinking(a.exponent - exponent) + b.value * shrinking(b.exponent - exponent);
    return Scaled(value, exponent);
}

// 2 to the sum of two numbers, of which the second is small.
fn power_of_two(large: Lanes, small: Lanes) -> Scaled {
    let whole = vec4<i32>(clamp(large, Lanes(-1e6), Lanes(1e6)));
    let rest = clamp(opaque(large - Lanes(whole)) + small, Lanes(-8.0), Lanes(8.0));
    let more = vec4<i32>(rest + 8.5) - 8;
    return Scaled(voigt_exp_polynomial((rest - Lanes(more)) * (1.0 / VOIGT_LOG2_E)), whole + more);
}

// Four numbers in units of 2^exponent: what one line or cluster adds to four points.
struct Term {
    values: Lanes,
    exponent: i32,
}

// A running sum of terms, with the rounding errors that it has met.
struct Total {
    sum: Wide,
    exponent: i32,
}

fn no_total() -> Total {
    return Total(Wide(ZERO, ZERO), NOTHING);
}

// By Kahan's summation.
fn added(total: Total, term: Term) -> Total {
    let leading = scaled(Lanes(greatest(voigt_abs(term.values))), vec4(term.exponent)).exponent.x;
    let exponent = max(total.exponent, leading);
    let kept = signed(total.sum, Lanes(shrink(total.exponent - exponent)));
    let next = opaque(term.values * conversion(term.exponent, exponent) + kept.low);
    let high = opaque(kept.high + next);
    return Total(Wide(high, opaque(next - opaque(high - kept.high))), exponent);
}
