// Entries become lines under the conditions: the twin of src/spectrum/cpu/scale.rs.

// The strength of an entry.
fn strength_of(entry: Entry, row: Row) -> Scaled {
    // The exponent reaches thousands, so the product of the leading bits is kept exact.
    let leading = entry.energy.x * family.per_energy_head;
    let rest = entry.energy.x * family.per_energy_tail + entry.energy.y * family.per_energy;
    // The second lane is exp(β·centre), for the stimulated emission.
    let x = family.per_centre * (entry.centre.x + entry.centre.y + entry.centre.z);
    let powers = power_of_two(
        Lanes(leading, x * VOIGT_LOG2_E, 0.0, 0.0),
        Lanes(rest + entry.fraction, 0.0, 0.0, 0.0),
    );
    var series = Real(1.0);
    for (var k = 0; k < EMISSION_TERMS; k++) { // unrolled
        series = 1.0 + series * x * (1.0 / Real(EMISSION_TERMS + 1 - k));
    }
    let net = select(1.0 - powers.value.y * shrink(powers.exponent.y), -x * series, x > -0.35);
    let strength = row.strength.x * powers.value.x * select(net, 1.0, family.per_centre == 0.0);
    return scaled(Lanes(strength), vec4(powers.exponent.x + i32(entry.whole + row.strength.y)));
}

fn gamma_of(entry: Entry, row: Row) -> Real {
    return (entry.gamma.x * row.high.x + entry.gamma.y * row.high.y) * family.gamma_factor;
}

// The two parts of γ, the shift and σ√2, in twice the precision.
fn wide_products(entry: Entry, row: Row) -> Wide {
    return times(
        Wide(Lanes(entry.gamma, entry.shift.x, entry.sigma), Lanes(entry.gamma_low, entry.shift.y, entry.sigma_low)),
        Wide(Lanes(row.high.xyz, family.doppler), Lanes(row.low.xyz, family.doppler_low)),
    );
}

// A cut that falls on the wrong side of a point would be a step in the spectrum.
fn reach_of(products: Wide) -> Wide {
    let parts = plus(wide(products.high.x, products.low.x), wide(products.high.y, products.low.y));
    let gamma = signed(parts, Lanes(family.gamma_factor * family.gamma_unit));
    let gaussian = times(wide(products.high.w, products.low.w), wide(family.gaussian_width, family.gaussian_width_low));
    let is_wider = rounded(minus(gamma, gaussian)) > ZERO;
    let width = Wide(select(gaussian.high, gamma.high, is_wider), select(gaussian.low, gamma.low, is_wider));
    return times(width, wide(family.half_widths, family.half_widths_low));
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_scale(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= family.line_count {
        return;
    }
    let entry = entry_at(id.x);
    let row = rows[u32(entry.row)];
    let strength = strength_of(entry, row);
    let products = wide_products(entry, row);
    let shift = plus(wide(products.high.z, products.low.z), wide(row.high.w, row.low.w));
    // Where this floor matters the line has no core.
    let doppler = products.high.w;
    let per_doppler = reciprocal(wide(max(doppler, 0x1p-60), products.low.w));
    var reach = least_reach();
    if family.half_widths > 0.0 {
        reach = reach_of(products);
    }
    var window = vec2(0u, 0xffffffffu);
    if family.has_windows != 0u {
        window = windows[id.x];
    }
    lines[id.x] = stored(Line(
        entry.centre,
        strength.value.x,
        gamma_of(entry, row),
        doppler,
        vec2(shift.high.x, shift.low.x),
        vec2(per_doppler.high.x, per_doppler.low.x),
        vec2(reach.high.x, reach.low.x),
        window,
        strength.exponent.x,
    ));
}
