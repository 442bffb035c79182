// w and w′ on the whole plane.
//
// The quadrant x, y ≥ 0 is computed, and the rest follows from
//
//     w(−x + iy) = conj w(x + iy),    w(z) = 2·exp(−z²) − w(−z).

// The Laplace fraction, times VOIGT_LIFT, in the fraction's region.
fn voigt_far(x: voigt_lanes, y: voigt_lanes) -> VoigtLocal {
    // Brings z near 1, so that its powers cannot overflow.
    let unit = voigt_inverse_binade(max(x, y));
    let fraction = voigt_fraction(x * unit, y * unit, unit, VOIGT_FRAC_1_SQRT_PI * VOIGT_LIFT);
    return VoigtLocal(
        voigt_scaled(fraction.value, unit),
        voigt_scaled(voigt_scaled(fraction.slope, unit), unit),
    );
}

// w and w′ for finite x, y ≥ 0, no longer lifted.
fn voigt_quadrant(x: voigt_lanes, y: voigt_lanes) -> VoigtLocal {
    let near = voigt_near(x, y);
    var local = near.local;
    if any(near.far) {
        let far = voigt_far(x, y);
        local.w = voigt_select(local.w, far.w, near.far);
        local.slope = voigt_select(local.slope, far.slope, near.far);
    }
    let drop = voigt_lanes(1.0 / VOIGT_LIFT);
    return VoigtLocal(voigt_scaled(local.w, drop), voigt_scaled(local.slope, drop));
}

fn voigt_w4(x: voigt_lanes, y: voigt_lanes) -> VoigtComplex {
    let upper = voigt_quadrant(abs(x), abs(y)).w;
    var w = VoigtComplex(voigt_abs(upper.re), voigt_abs(upper.im));
    let below = voigt_is_negative(y);
    if VOIGT_NEEDS_REFLECTION && any(below) {
        let term = voigt_reflection(x, voigt_abs(y));
        let reflected = VoigtComplex(
            // Where both underflow, the zero is negative, as Re w is.
            voigt_negated(w.re - voigt_shifted(term.mantissa.re, term.exponent)),
            voigt_shifted(term.mantissa.im, term.exponent - term.lift) + w.im,
        );
        w = voigt_select(w, voigt_special_phase(reflected, x, y, 0u), below);
    }
    return voigt_special_w(VoigtComplex(w.re, voigt_times_sign_of(w.im, x)), x, y);
}

fn voigt_w_derivative4(x: voigt_lanes, y: voigt_lanes) -> VoigtComplex {
    let upper = voigt_quadrant(abs(x), abs(y)).slope;
    var slope = VoigtComplex(voigt_times_sign_of(upper.re, x), upper.im);
    let below = voigt_is_negative(y);
    if VOIGT_NEEDS_REFLECTION && any(below) {
        let term = voigt_reflection(x, voigt_abs(y));
        // The factor −2z, with its size moved into the exponent.
        let size = voigt_exponent(max(abs(x), abs(y)));
        let factor = VoigtComplex(
            -voigt_shifted(term.lifted_x, -size),
            voigt_shifted(voigt_abs(y), -size),
        );
        let mantissa = voigt_product(factor, term.mantissa);
        let exponent = term.exponent + size + 1;
        let reflected = VoigtComplex(
            voigt_times_sign_of(voigt_shifted(mantissa.re, exponent - term.lift) - upper.re, x),
            voigt_shifted(mantissa.im, exponent) + upper.im,
        );
        slope = voigt_select(slope, voigt_special_phase(reflected, x, y, VOIGT_SIGN), below);
    }
    return voigt_special_w_derivative(slope, x, y);
}

// Re w for finite x and finite y ≥ 0.
fn voigt_re_w4(x: voigt_lanes, y: voigt_lanes) -> voigt_lanes {
    return voigt_quadrant(abs(x), y).w.re;
}

// One point at a time: the compiler drops the other three lanes.

fn voigt_w(x: voigt_real, y: voigt_real) -> vec2<voigt_real> {
    let w = voigt_w4(vec4(x), vec4(y));
    return vec2(w.re.x, w.im.x);
}

fn voigt_w_derivative(x: voigt_real, y: voigt_real) -> vec2<voigt_real> {
    let slope = voigt_w_derivative4(vec4(x), vec4(y));
    return vec2(slope.re.x, slope.im.x);
}
