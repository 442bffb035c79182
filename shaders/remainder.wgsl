// w above the series' strip, where the Laplace fraction converges slowly or not at all.
//
// Two levels of the fraction are kept, and all the rest is replaced by a rational fit r:
//
//     √π·w = 1/(u + ½/(u + r(u))),    u = y − ix
//
// Every real part in it is positive, so Re w is found without cancellation.

// The complex number p − ixq.
struct VoigtPair {
    p: voigt_lanes,
    q: voigt_lanes,
}

// sum + (au + b)/(u² + cu + d), at t = x². The prelude's `voigt_pole_sum` adds them all.
fn voigt_add_pole_pair(
    sum: VoigtPair,
    t: voigt_lanes,
    y: voigt_lanes,
    a: voigt_real,
    b: voigt_real,
    c: voigt_real,
    d: voigt_real,
) -> VoigtPair {
    let top = y * a + b;
    let p = (y * c + d) + (y * y - t);
    let q = (y + y) + c;
    let t_q = t * q;
    let inverse_norm = 1.0 / (p * p + t_q * q);
    return VoigtPair(
        (top * p + t_q * a) * inverse_norm + sum.p,
        (p * a - top * q) * inverse_norm + sum.q,
    );
}

fn voigt_fitted_fraction(x: voigt_lanes, y: voigt_lanes) -> VoigtLocal {
    let t = x * x;
    let sum = voigt_pole_sum(t, y);
    // e = u + r.
    let p = (y * sum.p - t * sum.q + y) + VOIGT_REMAINDER_AT_ORIGIN;
    let q = (y * sum.q + sum.p) + 1.0;

    // √π·w = e/f = (|e|²·ū + e/2)/|f|², with f = ue + ½: one division, and nothing magnifies it.
    let t_q = t * q;
    let norm = p * p + t_q * q;
    let f_p = (y * p - t_q) + 0.5;
    let f_xq = x * (y * q + p);
    let factor = voigt_lanes(VOIGT_FRAC_1_SQRT_PI * VOIGT_LIFT);
    let scale = voigt_quotient(factor, f_p * f_p + f_xq * f_xq);
    let w = VoigtComplex((norm * y + p * 0.5) * scale, x * ((norm - q * 0.5) * scale));
    // √π·w′ = i/f, which does not cancel as 2i − 2√π·zw does.
    return VoigtLocal(w, VoigtComplex(-f_xq * scale, f_p * scale));
}
