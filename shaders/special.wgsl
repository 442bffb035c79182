// Infinite, undefined and degenerate arguments. Each function takes the results of the ordinary
// formulas and overwrites those lanes. The values are scipy's.

fn voigt_special_w(w: VoigtComplex, x: voigt_lanes, y: voigt_lanes) -> VoigtComplex {
    let special = max(voigt_magnitude(x), voigt_magnitude(y)) >= vec4(VOIGT_INFINITY);
    let on_axis = voigt_is_zero(x);
    let at_bottom = voigt_is_infinite(y) & voigt_is_negative(y);
    let undefined = voigt_is_nan(x) | voigt_is_nan(y) | at_bottom;
    let limit = select(vec4(0u), vec4(VOIGT_NAN), undefined);

    let re = select(limit, vec4(VOIGT_INFINITY), on_axis & at_bottom);
    let signed_zero = on_axis | !(undefined | voigt_is_infinite(y));
    let im = select(limit, voigt_sign_bit(x), signed_zero);
    return VoigtComplex(
        voigt_replaced(w.re, re, special),
        voigt_replaced(w.im, im, special | on_axis),
    );
}

fn voigt_special_w_derivative(slope: VoigtComplex, x: voigt_lanes, y: voigt_lanes) -> VoigtComplex {
    let special = max(voigt_magnitude(x), voigt_magnitude(y)) >= vec4(VOIGT_INFINITY);
    let on_axis = voigt_is_zero(x);
    let at_bottom = voigt_is_infinite(y) & voigt_is_negative(y);
    let undefined = voigt_is_nan(x) | voigt_is_nan(y) | at_bottom;
    let limit = select(vec4(0u), vec4(VOIGT_NAN), undefined);

    let re = select(limit, vec4(0u), on_axis);
    let im = select(limit, vec4(VOIGT_INFINITY), on_axis & at_bottom);
    return VoigtComplex(
        voigt_replaced(slope.re, re, special),
        voigt_replaced(slope.im, im, special),
    );
}

// Below the axis, where the phase 2xy overflows an f64, exp(−z²) has no direction. If it is
// infinite too, the real part takes this `sign`.
fn voigt_special_phase(v: VoigtComplex, x: voigt_lanes, y: voigt_lanes, sign: u32) -> VoigtComplex {
    let special = (voigt_exponent(x * y) >= vec4(1023)) & (abs(y) >= abs(x));
    let re = select(vec4(VOIGT_NAN), vec4(sign | VOIGT_INFINITY), abs(y) > abs(x));
    let im = vec4(VOIGT_NAN);
    return VoigtComplex(voigt_replaced(v.re, re, special), voigt_replaced(v.im, im, special));
}

// The profile where an argument is not finite, a width is negative, or all three are zero. The
// gradient is flat where the profile vanishes, and otherwise undefined.
fn voigt_special_profile(
    v: VoigtGradient,
    x: voigt_lanes,
    sigma: voigt_lanes,
    gamma: voigt_lanes,
) -> VoigtGradient {
    let size = max(voigt_magnitude(x), max(voigt_magnitude(sigma), voigt_magnitude(gamma)));
    let negative = voigt_is_negative(sigma) | voigt_is_negative(gamma);
    let invalid = negative | (size > vec4(VOIGT_INFINITY));
    let indeterminate = (voigt_is_infinite(sigma) & voigt_is_infinite(x))
        | (voigt_is_infinite(gamma) & (voigt_is_infinite(sigma) | voigt_is_zero(sigma)));
    let spike = size == vec4(0u);
    let undefined = invalid | indeterminate | spike;
    let special = undefined | (size == vec4(VOIGT_INFINITY));
    let limit = select(vec4(0u), vec4(VOIGT_NAN), undefined);
    return VoigtGradient(
        voigt_replaced(v.value, select(limit, vec4(VOIGT_INFINITY), spike), special),
        voigt_replaced(v.dx, limit, special),
        voigt_replaced(v.dsigma, limit, special),
        voigt_replaced(v.dgamma, limit, special),
    );
}
