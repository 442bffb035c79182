// The series of a cluster's core, as in src/spectrum/cpu/series.rs. The moments are plain.

fn core_moment(index: u32, k: i32) -> vec2<Real> {
    let pair = clusters[index].core[k / 2];
    return select(pair.xy, pair.zw, k % 2 == 1);
}

// π·σ₀·V by Clenshaw's recurrence, down to b₁ and b₀, which are from w′ and w.
fn rising(index: u32, x: Wide, y: Real) -> Lanes {
    let side = sign_of(x.high);
    let local = near_centre(signed(x, side), Lanes(y));
    let z = VoigtComplex(VOIGT_SQRT_2 * x.high, Lanes(VOIGT_SQRT_2 * y));
    var newer = VoigtComplex(ZERO, ZERO);
    var older = newer;
    // `older` is kept over its index.
    for (var k = 2 * PAIRS - 1; k > 0; k--) {
        let m = core_moment(index, k);
        let per_next = inverse_of(Real(k + 1));
        let lesser = VoigtComplex(newer.re * per_next, newer.im * per_next);
        newer = horner(lesser, z, m.x - older.re, m.y - older.im);
        older = lesser;
    }
    let m = core_moment(index, 0);
    let from_w = (m.x - older.re) * local.w.re - (m.y - older.im) * (side * local.w.im);
    let from_slope = newer.re * (side * local.slope.re) - newer.im * local.slope.im;
    return (from_w - from_slope * (1.0 / VOIGT_SQRT_2)) * (1.0 / (VOIGT_SQRT_2 * VOIGT_FRAC_1_SQRT_PI));
}

// π·σ₀·V by Miller's recurrence, which starts so small that it cannot overflow.
fn falling(index: u32, x: Lanes, y: Real) -> Lanes {
    let z = VoigtComplex(VOIGT_SQRT_2 * x, Lanes(VOIGT_SQRT_2 * y));
    var b = VoigtComplex(Lanes(0x1p-90), ZERO);
    var higher = VoigtComplex(ZERO, ZERO);
    var sum = higher;
    for (var k = FALLING_DEPTH - 1; k >= 0; k--) {
        let m = select(vec2<Real>(0.0), core_moment(index, min(k, 2 * PAIRS - 1)), k < 2 * PAIRS);
        sum = horner(b, VoigtComplex(m.xxxx, m.yyyy), sum.re, sum.im);
        let lower = horner(b, z, Real(-k - 1) * higher.re, Real(-k - 1) * higher.im);
        higher = b;
        b = lower;
    }
    let unit = voigt_inverse_binade(max(voigt_abs(b.re), voigt_abs(b.im)));
    let re = opaque(b.re * unit);
    let im = opaque(b.im * unit);
    return (opaque(sum.re * unit) * im - opaque(sum.im * unit) * re) / (re * re + im * im);
}

fn cluster_core(index: u32, bounds: Bounds, from_middle: Wide, wanted: voigt_mask) -> Term {
    let sigma = scaled(Lanes(abs(bounds.sigma)), vec4(0));
    let per_doppler = reciprocal(times(wide(abs(bounds.sigma), 0.0), wide(SQRT_2_HIGH, SQRT_2_LOW)));
    let x = normalised(times(signed(from_middle, only(wanted, ONE)), per_doppler));
    let y = bounds.gamma * per_doppler.high.x;
    var values: Lanes;
    if bounds.sigma < 0.0 {
        values = falling(index, x.high, y);
    } else {
        values = rising(index, x, y);
    }
    values *= VOIGT_FRAC_1_PI;
    if HAS_PEDESTAL {
        values -= clusters[index].pedestal * (abs(bounds.sigma) / bounds.inner);
    }
    return Term(only(wanted, values * inverse_of(sigma.value.x)), bounds.exponent - sigma.exponent.x);
}

// A cluster of Voigt lines, at distances `x` from its middle.
fn cluster_term(index: u32, bounds: Bounds, x: Wide, in_wing: voigt_mask, work: ptr<function, i32>) -> Term {
    return cluster_wing(index, bounds, x, in_wing, HAS_PEDESTAL, work);
}
