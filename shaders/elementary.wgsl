// Complex products, a quotient, exponentials and a sine on lanes.
//
// WGSL's own exp and cos are too coarse, and do not exist in f64. The prelude has the polynomials.

struct VoigtComplex {
    re: voigt_lanes,
    im: voigt_lanes,
}

// |z|².
fn voigt_norm(z: VoigtComplex) -> voigt_lanes {
    return z.re * z.re + z.im * z.im;
}

fn voigt_product(a: VoigtComplex, b: VoigtComplex) -> VoigtComplex {
    return VoigtComplex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
}

fn voigt_scaled(z: VoigtComplex, factor: voigt_lanes) -> VoigtComplex {
    return VoigtComplex(z.re * factor, z.im * factor);
}

fn voigt_select(if_false: VoigtComplex, if_true: VoigtComplex, mask: voigt_mask) -> VoigtComplex {
    return VoigtComplex(
        select(if_false.re, if_true.re, mask),
        select(if_false.im, if_true.im, mask),
    );
}

// The leading bits of v: so few that their product with all the rest of a number is exact.
fn voigt_leading(v: voigt_lanes) -> voigt_lanes {
    return voigt_from_words(voigt_high_word(v) & vec4(0xfffff000u), vec4(0u));
}

// a/b for positive a and b, to half an ULP, where WGSL's own division may be off by 2.5.
//
// The quotient's leading bits are corrected by their residual, which is exact without a fused
// multiply-add. The `min` changes nothing, but no compiler regroups a sum through it.
fn voigt_quotient(a: voigt_lanes, b: voigt_lanes) -> voigt_lanes {
    let inverse = 1.0 / b;
    let head = voigt_leading(a * inverse);
    let b_head = voigt_leading(b);
    let residual = min(a - head * b_head, a) - head * (b - b_head);
    return head + residual * inverse;
}

// VOIGT_LIFT·exp(−x²), for 0 ≤ x ≤ VOIGT_SERIES_EDGE.
//
// x² is never rounded, since that would lose a factor x². The square of x's leading bits is taken
// from n·ln 2 in integers, which no compiler may reassociate.
fn voigt_gaussian(x: voigt_lanes) -> voigt_lanes {
    const STEPS = 1024.0;
    const LN_2_HIGH = i32(VOIGT_LN_2_HIGH * STEPS * STEPS);
    let n = vec4<i32>(x * x * VOIGT_LOG2_E + 0.5);
    let steps = x * STEPS;
    let whole = vec4<i32>(steps);
    let head = voigt_lanes(whole);
    let rest = voigt_lanes(n * LN_2_HIGH - whole * whole) - (steps - head) * (steps + head);
    let reduced = rest * (1.0 / (STEPS * STEPS)) + voigt_lanes(n) * VOIGT_LN_2_LOW;
    return voigt_exp_polynomial(reduced) * voigt_power_of_two(VOIGT_LIFT_BITS - n);
}

// exp(2πi·turns), to a small absolute error, for −½ < turns < 2³¹.
fn voigt_rotation(turns: voigt_lanes) -> VoigtComplex {
    let part = turns - voigt_lanes(vec4<i32>(turns + 0.5));
    let sine = part * voigt_sin_pi_polynomial(part * part);
    let cosine = voigt_cos_pi_polynomial(part * part);
    return VoigtComplex((cosine - sine) * (cosine + sine), (sine + sine) * cosine);
}
