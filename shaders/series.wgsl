// Wang's series: w near the real axis, from exp(−x²), Dawson's integral D and its derivative.
//
//     Im w / x = (2/√π)·[(D/x)·(1 + α) + D′·γ ] + exp(−x²)·β
//     Re w     = (2/√π)·[(D/x)·α′      + D′·γ′] + exp(−x²)·β′
//
// `voigt_sums` gives the six sums. A module has one of its two definitions: row.wgsl's, from per-y
// coefficients, or recurrence.wgsl's.

struct VoigtSums {
    alpha: voigt_lanes,
    beta: voigt_lanes,
    gamma: voigt_lanes,
    alpha_prime: voigt_lanes,
    beta_prime: voigt_lanes,
    gamma_prime: voigt_lanes,
}

fn voigt_series(x: voigt_lanes, y: voigt_lanes) -> VoigtLocal {
    let t = x * x;
    // One fit gives xD′/D and D/x, since x/D = 2x² + xD′/D. So D′ never comes from 1 − 2xD.
    let log_slope = voigt_dawson_numerator(t) / voigt_dawson_denominator(t) - 1.0;
    let dawson = (2.0 * VOIGT_FRAC_1_SQRT_PI * VOIGT_LIFT) / (t + t + log_slope);
    let gaussian = voigt_gaussian(x);
    let sums = voigt_sums(t, y);

    let re = gaussian * sums.beta_prime + dawson * (log_slope * sums.gamma_prime + sums.alpha_prime);
    // Im w / x, less its value on the axis: w′ needs the two apart.
    let rise = gaussian * sums.beta + dawson * (log_slope * sums.gamma + sums.alpha);
    let im = x * (dawson + rise);

    let slope = VoigtComplex(2.0 * (y * im - x * re), dawson * log_slope - 2.0 * (t * rise + y * re));
    return VoigtLocal(VoigtComplex(re, im), slope);
}
