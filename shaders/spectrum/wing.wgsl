// One line outside its core, by the asymptotic series: the twin of `wing` in src/spectrum/cpu/lines.rs.

struct Wing {
    // π·V/γ, and its derivative times the distance.
    value: Lanes,
    slope: Lanes,
}

// The coefficients are real, so Clenshaw's recurrence in Re q and |q|², for q = 2σ²/z², needs no
// complex product.
fn wing(distance: Lanes, doppler: Real, gamma: Real) -> Wing {
    let lorentzian = 1.0 / (distance * distance + gamma * gamma);
    let modulus = doppler * doppler * lorentzian;
    let twice_real = modulus * (2.0 - 4.0 * (gamma * gamma * lorentzian));
    let minus_norm = -modulus * modulus;
    var newer = ZERO;
    var older = ZERO;
    for (var k = 0; k < WING_TERMS; k++) { // unrolled
        let next = twice_real * newer + (minus_norm * older + WING_SERIES[WING_TERMS - 1 - k]);
        older = newer;
        newer = next;
    }
    let value = (modulus * older + newer) * lorentzian;
    newer = ZERO;
    older = ZERO;
    for (var k = 0; k < SLOPE_TERMS; k++) { // unrolled
        const j = SLOPE_TERMS - 1 - k;
        let next = twice_real * newer + (minus_norm * older + Real(2 * j + 1) * WING_SERIES[j]);
        older = newer;
        newer = next;
    }
    return Wing(value, -2.0 * opaque(distance * distance * lorentzian) * lorentzian * newer);
}
