// The choice among the three methods, lane by lane.
//
// A method runs if any lane needs it, and each lane keeps its own method's result. Through the
// VOIGT_NEEDS constants the host leaves out a method that none of a batch's points need.

// w and w′ at a point, times VOIGT_LIFT. Whatever a caller does not read is optimised away.
//
// The lift keeps small terms clear of the subnormal numbers, which a GPU may flush, until the last
// multiplication.
struct VoigtLocal {
    w: VoigtComplex,
    slope: VoigtComplex,
}

struct VoigtNear {
    local: VoigtLocal,
    // The lanes that are left for the Laplace fraction.
    far: voigt_mask,
}

// The series or the fitted remainder, at x, y ≥ 0.
fn voigt_near(x: voigt_lanes, y: voigt_lanes) -> VoigtNear {
    let in_series = voigt_in_series(x, y);
    let in_box = max(x, y) < vec4(VOIGT_FRACTION_EDGE);
    var local = VoigtLocal();
    if any(in_series) {
        local = voigt_series(x, y);
    }
    if VOIGT_NEEDS_REMAINDER && any(in_box & !in_series) {
        let fitted = voigt_fitted_fraction(x, y);
        local.w = voigt_select(fitted.w, local.w, in_series);
        local.slope = voigt_select(fitted.slope, local.slope, in_series);
    }
    return VoigtNear(local, !(in_series | in_box));
}
