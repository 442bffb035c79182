// The series of a cluster's core, as in src/spectrum/cpu/series.rs. The moments are plain.

// The last two values of a complex recurrence.
struct Recent {
    newer: VoigtComplex,
    older: VoigtComplex,
}

// A step of Clenshaw's recurrence, to moment k. `older` is kept over its index.
fn risen(y: Recent, z: VoigtComplex, moment: vec2<Real>, k: i32) -> Recent {
    let per_next = inverse_of(Real(k + 1));
    let lesser = VoigtComplex(y.newer.re * per_next, y.newer.im * per_next);
    return Recent(horner(lesser, z, moment.x - y.older.re, moment.y - y.older.im), lesser);
}

// π·σ₀·V by that recurrence, down to b₁ and b₀, which are from w′ and w.
fn rising(index: u32, x: Wide, height: Real) -> Lanes {
    let z = VoigtComplex(VOIGT_SQRT_2 * x.high, Lanes(VOIGT_SQRT_2 * height));
    var y = Recent();
    for (var pair = PAIRS - 1; pair > 0; pair--) {
        let m = clusters[index].core[pair];
        y = risen(risen(y, z, m.zw, 2 * pair + 1), z, m.xy, 2 * pair);
    }
    let m = clusters[index].core[0];
    y = risen(y, z, m.zw, 1);
    let side = sign_of(x.high);
    let local = near_centre(signed(x, side), Lanes(height));
    let from_w = (m.x - y.older.re) * local.w.re - (m.y - y.older.im) * (side * local.w.im);
    let from_slope = y.newer.re * (side * local.slope.re) - y.newer.im * local.slope.im;
    return (from_w - from_slope * (1.0 / VOIGT_SQRT_2)) * (1.0 / (VOIGT_SQRT_2 * VOIGT_FRAC_1_SQRT_PI));
}

// From bₖ to bₖ₋₁.
fn fallen(b: Recent, z: VoigtComplex, k: i32) -> Recent {
    return Recent(horner(b.newer, z, Real(-k - 1) * b.older.re, Real(-k - 1) * b.older.im), b.newer);
}

// π·σ₀·V by Miller's recurrence, which starts so small that it cannot overflow.
fn falling(index: u32, x: Lanes, height: Real) -> Lanes {
    let z = VoigtComplex(VOIGT_SQRT_2 * x, Lanes(VOIGT_SQRT_2 * height));
    var sum = VoigtComplex(ZERO, ZERO);
    var recent = Recent(VoigtComplex(Lanes(0x1p-90), ZERO), sum);
    for (var k = FALLING_DEPTH - 1; k >= 2 * PAIRS; k--) {
        recent = fallen(recent, z, k);
    }
    for (var pair = PAIRS - 1; pair >= 0; pair--) {
        let m = clusters[index].core[pair];
        recent = fallen(recent, z, 2 * pair + 1);
        sum = horner(recent.older, VoigtComplex(m.zzzz, m.wwww), sum.re, sum.im);
        sum = horner(recent.newer, VoigtComplex(m.xxxx, m.yyyy), sum.re, sum.im);
        recent = fallen(recent, z, 2 * pair);
    }
    let b = recent.newer;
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
