// The sums of Wang's series where every point has its own y, by Clenshaw's recurrence:
//
//     Cₖ = 1/k! − 2ixy·Cₖ₊₁ + 2(k + 1)y²·Cₖ₊₂
//     w(x + iy) = (1 + 2y²C₂)·w(x) + iy·C₁·w′(x),    exp(−z²) = C₀·exp(−x²)
//
// The prelude's `voigt_clenshaw` takes the steps from the highest order down.

// Cₖ, Cₖ₊₁ and Cₖ₊₂, with their imaginary parts divided by x.
struct VoigtClenshaw {
    newer: VoigtComplex,
    older: VoigtComplex,
    oldest: VoigtComplex,
}

// The two highest terms, whose 1/k! are `last` and `next`.
fn voigt_clenshaw_start(y: voigt_lanes, last: voigt_real, next: voigt_real) -> VoigtClenshaw {
    let older = VoigtComplex(voigt_lanes(last), voigt_lanes(0.0));
    return VoigtClenshaw(VoigtComplex(voigt_lanes(next), y * (-2.0 * last)), older, older);
}

fn voigt_clenshaw_step(
    c: VoigtClenshaw,
    t: voigt_lanes,
    y: voigt_lanes,
    k: voigt_real,
    inverse_factorial: voigt_real,
) -> VoigtClenshaw {
    let two_y = y + y;
    let weight = two_y * y * (k + 1.0);
    let re = two_y * t * c.newer.im + (weight * c.older.re + inverse_factorial);
    let im = weight * c.older.im - two_y * c.newer.re;
    return VoigtClenshaw(VoigtComplex(re, im), c.newer, c.older);
}

fn voigt_sums(t: voigt_lanes, y: voigt_lanes) -> VoigtSums {
    let c = voigt_clenshaw(t, y);
    let two_y = y + y;
    return VoigtSums(
        two_y * y * c.oldest.re,
        c.newer.im,
        -y * c.older.im,
        -(two_y * t * y) * c.oldest.im,
        c.newer.re,
        -y * c.older.re,
    );
}

fn voigt_in_series(x: voigt_lanes, y: voigt_lanes) -> voigt_mask {
    let inside = (y <= vec4(VOIGT_SERIES_HEIGHT)) & (x < vec4(VOIGT_SERIES_EDGE));
    return inside & (x * y < vec4(VOIGT_SERIES_PHASE));
}

fn voigt_axis_below(x: voigt_lanes) -> VoigtAxis {
    return voigt_axis(x);
}
