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
    let p = (y * sum.p - t * sum.q) + VOIGT_REMAINDER_AT_ORIGIN + y;
    let x_q = x * (y * sum.q + sum.p) + x;

    let half_over_norm = 0.5 / (p * p + x_q * x_q);
    let mirrored = VoigtComplex(p * half_over_norm + y, x - x_q * half_over_norm);
    let w = voigt_scaled(mirrored, (VOIGT_FRAC_1_SQRT_PI * VOIGT_LIFT) / voigt_norm(mirrored));

    // w′ = 2iw·½/(u + r), which does not cancel as −2zw + 2i/√π does.
    let twice = half_over_norm + half_over_norm;
    return VoigtLocal(w, voigt_product(w, VoigtComplex(-x_q * twice, p * twice)));
}
