// One Voigt line at four points, as in src/spectrum/cpu/profile.rs.
//
// Where f32 would lose a Gaussian tail or the neighbourhood of a cut, distances have a second word.

// w and w′ near the centre. exp(−x²) would magnify the rounding of x by 2x², so its low part counts.
fn near_centre(x: Wide, y: Lanes) -> VoigtLocal {
    let local = voigt_near(x.high, y).local;
    let curvature = -2.0 * (x.high * local.slope.re + (local.w.re - y * local.slope.im));
    let w = VoigtComplex(opaque((local.w.re + x.low * local.slope.re) * (1.0 / VOIGT_LIFT)), local.w.im * (1.0 / VOIGT_LIFT));
    let slope = opaque((local.slope.re + x.low * curvature) * (1.0 / VOIGT_LIFT));
    return VoigtLocal(w, VoigtComplex(slope, local.slope.im * (1.0 / VOIGT_LIFT)));
}

// V, and its derivative times the distance.
struct Profile {
    value: Scaled,
    slope: Scaled,
}

// Outside the core, by the asymptotic series. Its coefficients are real, so Clenshaw's recurrence in
// Re q and |q|², for q = 2σ²/z², needs no complex product.
fn outside_core(line: Line, distance: Lanes) -> Profile {
    let lorentzian = 1.0 / (distance * distance + line.gamma * line.gamma);
    let modulus = line.doppler * line.doppler * lorentzian;
    let trace = modulus * (2.0 - 4.0 * (line.gamma * line.gamma * lorentzian));
    let values = wing_series(trace, -modulus * modulus);
    let slopes = slope_series(trace, -modulus * modulus);
    let gamma = scaled(Lanes(line.gamma), vec4(0));
    let height = gamma.value * VOIGT_FRAC_1_PI * lorentzian;
    return Profile(
        scaled((modulus * values.older + values.newer) * height, gamma.exponent),
        scaled(-2.0 * opaque(distance * distance * lorentzian) * height * slopes.newer, gamma.exponent),
    );
}

fn either(mask: voigt_mask, if_true: Scaled, if_false: Scaled) -> Scaled {
    return Scaled(select(if_false.value, if_true.value, mask), select(if_false.exponent, if_true.exponent, mask));
}

fn profile_of(line: Line, distance: Wide, tail: Real) -> Profile {
    let radius = WING_RADIUS * line.doppler;
    let is_core = distance.high * distance.high + line.gamma * line.gamma < Lanes(radius * radius);
    let is_tail = !is_core & (distance.high < Lanes(tail * line.doppler)) & vec4(line.gamma < NEARLY_GAUSSIAN * line.doppler);
    var profile = outside_core(line, select(distance.high, Lanes(radius), is_core));
    if !any(is_core | is_tail) {
        return profile;
    }
    let x = times(signed(distance, only(is_core | is_tail, ONE)), wide(line.per_doppler.x, line.per_doppler.y));
    let height = line.per_doppler.x * VOIGT_FRAC_1_SQRT_PI;
    if any(is_core) {
        let local = near_centre(x, Lanes(min(line.gamma * line.per_doppler.x, WING_RADIUS)));
        profile.value = either(is_core, scaled(local.w.re * height, vec4(0)), profile.value);
        profile.slope = either(is_core, scaled(local.slope.re * x.high * height, vec4(0)), profile.slope);
    }
    if any(is_tail) {
        let power = times(times(x, x), wide(-LOG2_E_HIGH, -LOG2_E_LOW));
        let gaussian = power_of_two(power.high, power.low);
        let own = scaled(only(is_tail, gaussian.value * height), gaussian.exponent);
        profile.value = scaled_sum(profile.value, own);
        profile.slope = scaled_sum(profile.slope, Scaled(-2.0 * x.high * x.high * own.value, own.exponent));
    }
    return profile;
}

// V(distance) − V(distance + gap). Where f32 would lose that, it is the integral of −V′, by Gauss's rule.
fn fall_of(line: Line, distance: Wide, gap: Lanes, tail: Real, work: ptr<function, i32>) -> Scaled {
    let nothing = Scaled(ZERO, vec4(NOTHING));
    var here = nothing;
    var result = nothing;
    // 1 where the difference cancels, and otherwise 0.
    var cancels = ZERO;
    // Three panels, of which the first two are 4 and 10 e-folds of a Gaussian tail at most.
    let e_fold = 0.5 * line.doppler * line.doppler / max(distance.high, Lanes(line.doppler + 0x1p-60));
    let first = min(4.0 * e_fold, gap * (1.0 / 3.0));
    let second = min(14.0 * e_fold, gap * (2.0 / 3.0));
    // One loop, so that the profile is compiled once: the point, the cut, and then the rule's nodes.
    for (var turn = 0u; turn < 2u || (turn < 2u + 3u * GAUSS_NODES && any(cancels > ZERO)); turn++) {
        *work += 1;
        let panel = (turn + 3u) / GAUSS_NODES;
        let node = gauss_node((turn + 3u) % GAUSS_NODES);
        let start = select(select(ZERO, first, panel == 2u), second, panel == 3u);
        let width = select(select(first, second, panel == 2u), gap, panel == 3u) - start;
        var at = normalised(plus(distance, Wide(opaque(select(start + width * node.x, ZERO, turn == 0u)), ZERO)));
        if turn == 1u {
            at = normalised(wide(line.reach.x, line.reach.y));
        }
        let profile = profile_of(line, at, tail);
        if turn == 0u {
            here = profile.value;
        } else if turn == 1u {
            result = scaled_sum(here, Scaled(-profile.value.value, profile.value.exponent));
            let is_small = result.value < 0.4 * here.value * shrinking(here.exponent - result.exponent);
            cancels = opaque(only(is_small & (gap > ZERO), ONE));
            result = either(cancels > ZERO, nothing, result);
        } else {
            let weight = only(cancels > ZERO, -node.y * width / max(at.high, Lanes(0x1p-100)));
            result = scaled_sum(result, scaled(profile.slope.value * weight, profile.slope.exponent));
        }
    }
    return result;
}

fn distance_of(line: Line, from_centre: Wide) -> Wide {
    let from_peak = normalised(minus(from_centre, wide(line.shift.x, line.shift.y)));
    return signed(from_peak, sign_of(from_peak.high));
}

// The line's term, from its V. Only what is positive counts.
fn profile_term(line: Line, value: Scaled) -> Term {
    let exponents = select(vec4(NOTHING), value.exponent, value.value > ZERO);
    let exponent = max(max(exponents.x, exponents.y), max(exponents.z, exponents.w));
    return Term(max(value.value, ZERO) * shrinking(exponents - exponent) * line.strength, exponent + line.exponent);
}

fn line_term(index: u32, at: Positions, indices: vec4<u32>, tail: Real, work: ptr<function, i32>) -> Term {
    let line = lines[index];
    let reach = wide(line.reach.x, line.reach.y);
    let from_centre = wide_difference(at, position(line.centre));
    let distance = distance_of(line, from_centre);
    let gap = rounded(minus(reach, distance));
    let is_within_reach = (rounded(plus(reach, from_centre)) > ZERO) & (rounded(minus(reach, from_centre)) >= ZERO);
    let is_told = batch.has_windows != 0u || batch.half_widths == 0.0;
    let counts = select(is_within_reach, is_within(indices, line.window.x, line.window.y), is_told)
        & ((gap > ZERO) | vec4(!HAS_PEDESTAL));
    // As a number, since a GPU has few registers for masks.
    let weight = opaque(only(counts, ONE));
    var value: Scaled;
    if all(!counts | (max(distance.high, Lanes(line.gamma)) >= Lanes(LORENTZIAN_RADIUS * line.doppler))) {
        var values = far_wing(select(Lanes(FAR), distance.high, counts), line.doppler, line.gamma);
        if HAS_PEDESTAL {
            values = far_fall(select(reach.high, distance.high, counts), gap * weight, line.doppler, line.gamma);
        }
        return wing_term(line, values * weight);
    } else if !HAS_PEDESTAL {
        value = profile_of(line, distance, tail).value;
    } else if HAS_LOW_PARTS {
        value = fall_of(line, distance, gap, tail, work);
    } else {
        // f64 has the digits to spare.
        let level = profile_of(line, reach, tail).value;
        value = scaled_sum(profile_of(line, distance, tail).value, Scaled(-level.value, level.exponent));
    }
    return profile_term(line, Scaled(value.value * weight, value.exponent));
}

// For a block that the line covers, beyond the radius of its bounds.
fn line_wing(index: u32, at: Positions) -> Term {
    let line = lines[index];
    let distance = distance_of(line, wide_difference(at, position(line.centre)));
    if HAS_PEDESTAL {
        let gap = rounded(minus(wide(line.reach.x, line.reach.y), distance));
        return wing_term(line, far_fall(distance.high, gap, line.doppler, line.gamma));
    }
    return profile_term(line, outside_core(line, distance.high).value);
}

fn line_bounds(index: u32) -> Bounds {
    let line = lines[index];
    var bounds = Bounds();
    bounds.anchor = line.centre;
    bounds.offset = line.shift.x;
    bounds.doppler = line.doppler;
    bounds.gammas = vec2(line.gamma);
    // A block takes only its wing.
    let radius = select(WING_RADIUS, LORENTZIAN_RADIUS, HAS_PEDESTAL) * line.doppler;
    bounds.radius = select(radius, 0.0, line.gamma >= radius);
    bounds.window = line.window.xxyy;
    // A cut is centred on the unshifted line.
    let margin = select(abs(line.shift.x), 0.0, batch.has_windows != 0u) + 0x1p-20 * line.reach.x;
    let is_told = batch.has_windows != 0u && !HAS_PEDESTAL;
    bounds.inner = select(line.reach.x - margin, FAR, is_told);
    bounds.outer = select(line.reach.x + margin, FAR, is_told);
    return bounds;
}
