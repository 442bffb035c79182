// A Voigt line under the conditions.

struct Line {
    centre: vec3<Real>,
    strength: Real,
    gamma: Real,
    doppler: Real,
    // Each of these three is a `Wide`.
    shift: vec2<Real>,
    per_doppler: vec2<Real>,
    reach: vec2<Real>,
    // The points at which it counts, if the conditions do not move its cuts.
    window: vec2<u32>,
    exponent: i32,
}

@group(0) @binding(4) var<storage, read_write> lines: array<Line>;

// π·V(distance)/γ, beyond LORENTZIAN_RADIUS. With l = 1/(d² + γ²), it is
//
//     l + σ²·(3l² − 4γ²l³) + σ⁴·(15l³ − 60γ²l⁴ + 48γ⁴l⁵).
fn far_wing(distance: Lanes, doppler: Real, gamma: Real) -> Lanes {
    let l = 1.0 / (distance * distance + gamma * gamma);
    let s = 0.5 * doppler * doppler * l;
    let g = gamma * gamma * l;
    return l * (1.0 + s * (3.0 - 4.0 * g + s * (15.0 + g * (48.0 * g - 60.0))));
}

// π·(V(distance) − V(distance + gap))/γ: the fall of l times a divided difference, so that nothing cancels.
fn far_fall(distance: Lanes, gap: Lanes, doppler: Real, gamma: Real) -> Lanes {
    let reach = distance + gap;
    let norm = distance * distance + gamma * gamma;
    let here = 1.0 / norm;
    let there = 1.0 / (reach * reach + gamma * gamma);
    let ratio = there * norm;
    let s = 0.5 * doppler * doppler * here;
    let g = gamma * gamma * here;
    let second = ratio + 1.0;
    let third = second * ratio + 1.0;
    let fourth = third * ratio + 1.0;
    let fifth = fourth * ratio + 1.0;
    let last = (48.0 * fifth * g - 60.0 * fourth) * g + 15.0 * third;
    let slope = (last * s + (3.0 * second - 4.0 * third * g)) * s + 1.0;
    return opaque(gap * (distance + reach) * there) * here * slope;
}

// The line's term, from its π·V/γ.
fn wing_term(line: Line, values: Lanes) -> Term {
    let gamma = scaled(Lanes(line.gamma), vec4(line.exponent));
    return Term(values * (gamma.value.x * line.strength * VOIGT_FRAC_1_PI), gamma.exponent.x);
}
