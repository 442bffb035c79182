// The Voigt profile and its gradient.
//
// V = Re w(z)/(σ√(2π)) at z = (x + iγ)/(σ√2). Far from the centre the fraction works on x, γ and σ
// themselves, so a tiny or zero σ needs no case of its own.

// V, ∂V/∂x, ∂V/∂σ and ∂V/∂γ.
struct VoigtGradient {
    value: voigt_lanes,
    dx: voigt_lanes,
    dsigma: voigt_lanes,
    dgamma: voigt_lanes,
}

// The gradient times VOIGT_LIFT, for x, σ, γ ≥ 0 of which the greatest is below 2 and above 2⁻⁵³.
fn voigt_lifted_gradient(x: voigt_lanes, sigma: voigt_lanes, gamma: voigt_lanes) -> VoigtGradient {
    // 1/(σ√2), whose error the Gaussian magnifies by 2x². Where the floor matters, z is far out and
    // is not used.
    let scale = voigt_quotient(voigt_lanes(0.5 * VOIGT_SQRT_2), max(sigma, voigt_lanes(0x1p-60)));
    let z = VoigtComplex(x * scale, gamma * scale);
    let near = voigt_near(z.re, z.im);
    let w = near.local.w;
    let slope = near.local.slope;
    let height = scale * VOIGT_FRAC_1_SQRT_PI;
    let steepness = height * scale;
    var v = VoigtGradient(
        w.re * height,
        slope.re * steepness,
        (z.re * slope.re + (w.re - z.im * slope.im)) * -VOIGT_SQRT_2 * steepness,
        -slope.im * steepness,
    );
    if any(near.far) {
        let fraction = voigt_fraction(x, gamma, sigma * VOIGT_SQRT_2, VOIGT_FRAC_1_PI * VOIGT_LIFT);
        v = VoigtGradient(
            select(v.value, fraction.value.re, near.far),
            select(v.dx, fraction.slope.re, near.far),
            select(v.dsigma, fraction.width_slope * VOIGT_SQRT_2, near.far),
            select(v.dgamma, -fraction.slope.im, near.far),
        );
    }
    return v;
}

fn voigt_gradient4(x: voigt_lanes, sigma: voigt_lanes, gamma: voigt_lanes) -> VoigtGradient {
    // V(x, σ, γ) = c·V(cx, cσ, cγ), and with c a power of two nothing is rounded.
    let n = -max(voigt_exponent(x), max(voigt_exponent(sigma), voigt_exponent(gamma)));
    let lifted = voigt_lifted_gradient(
        voigt_shifted_magnitude(x, n),
        voigt_shifted_magnitude(sigma, n),
        voigt_shifted_magnitude(gamma, n),
    );
    let v = VoigtGradient(
        voigt_shifted(voigt_abs(lifted.value), n - VOIGT_LIFT_BITS),
        voigt_times_sign_of(voigt_shifted(lifted.dx, 2 * n - VOIGT_LIFT_BITS), x),
        voigt_shifted(lifted.dsigma, 2 * n - VOIGT_LIFT_BITS),
        voigt_shifted(lifted.dgamma, 2 * n - VOIGT_LIFT_BITS),
    );
    return voigt_special_profile(v, x, sigma, gamma);
}

fn voigt_profile4(x: voigt_lanes, sigma: voigt_lanes, gamma: voigt_lanes) -> voigt_lanes {
    return voigt_gradient4(x, sigma, gamma).value;
}

// One point at a time: the compiler drops the other three lanes.

fn voigt_profile(x: voigt_real, sigma: voigt_real, gamma: voigt_real) -> voigt_real {
    return voigt_profile4(vec4(x), vec4(sigma), vec4(gamma)).x;
}

fn voigt_gradient(x: voigt_real, sigma: voigt_real, gamma: voigt_real) -> vec4<voigt_real> {
    let v = voigt_gradient4(vec4(x), vec4(sigma), vec4(gamma));
    return vec4(v.value.x, v.dx.x, v.dsigma.x, v.dgamma.x);
}
