// Wang's series: w near the real axis, from exp(−x²), Dawson's integral D and its derivative.
//
//     Im w / x = (2/√π)·[(D/x)·(1 + α) + D′·γ ] + exp(−x²)·β
//     Re w     = (2/√π)·[(D/x)·α′      + D′·γ′] + exp(−x²)·β′
//
// A module takes `voigt_sums`, `voigt_in_series` and `voigt_axis_below` from one of two files:
// row.wgsl, where many points share a y, or recurrence.wgsl, where they do not.

struct VoigtSums {
    alpha: voigt_lanes,
    beta: voigt_lanes,
    gamma: voigt_lanes,
    alpha_prime: voigt_lanes,
    beta_prime: voigt_lanes,
    gamma_prime: voigt_lanes,
}

// What the series takes from the real axis. The last two are times VOIGT_LIFT.
struct VoigtAxis {
    x_squared: voigt_lanes,
    // xD′/D.
    log_slope: voigt_lanes,
    // (2/√π)·D/x.
    dawson: voigt_lanes,
    gaussian: voigt_lanes,
}

// For x ≥ 0. Lanes beyond the series' edge are kept in range, but mean nothing.
fn voigt_axis(any_x: voigt_lanes) -> VoigtAxis {
    let x = min(any_x, vec4(VOIGT_SERIES_EDGE));
    let t = x * x;
    // One fit gives both, since x/D = 2x² + xD′/D. So D′ never comes from 1 − 2xD, which cancels.
    let log_slope = voigt_dawson_numerator(t) / voigt_dawson_denominator(t) - 1.0;
    // Two inexact divisions in a row would use up the contract.
    let factor = voigt_lanes(2.0 * VOIGT_FRAC_1_SQRT_PI * VOIGT_LIFT);
    let dawson = voigt_quotient(factor, t + t + log_slope);
    return VoigtAxis(t, log_slope, dawson, voigt_gaussian(x));
}

fn voigt_series(x: voigt_lanes, y: voigt_lanes) -> VoigtLocal {
    let axis = voigt_axis_below(x);
    let t = axis.x_squared;
    let sums = voigt_sums(t, y);

    let dawson_real = axis.dawson * (axis.log_slope * sums.gamma_prime + sums.alpha_prime);
    let dawson_imaginary = axis.dawson * (axis.log_slope * sums.gamma + sums.alpha);
    let re = axis.gaussian * sums.beta_prime + dawson_real;
    // Im w / x, less its value on the axis: w′ needs the two apart.
    let rise = axis.gaussian * sums.beta + dawson_imaginary;
    let im = x * (axis.dawson + rise);

    let slope_im = axis.dawson * axis.log_slope - 2.0 * (t * rise + y * re);
    return VoigtLocal(VoigtComplex(re, im), VoigtComplex(2.0 * (y * im - x * re), slope_im));
}
