// Entries become lines under the conditions, as in src/spectrum/cpu/lines.rs.

struct Entry {
    centre: vec3<Real>,
    sigma: Real,
    sigma_low: Real,
    // The strength's binary logarithm.
    whole: Real,
    fraction: Real,
    row: Real,
    // The leading bits, and the rest.
    energy: vec2<Real>,
    gamma: vec2<Real>,
    shift: vec2<Real>,
    gamma_low: vec2<Real>,
}

struct Row {
    // The factors of the two widths and of the shift, and the added shift.
    high: Lanes,
    low: Lanes,
    // A number, and its binary exponent.
    strength: vec2<Real>,
}

@group(0) @binding(1) var<storage, read> entries: array<Entry>;
@group(0) @binding(2) var<storage, read> rows: array<Row>;
@group(0) @binding(3) var<storage, read> windows: array<vec2<u32>>;

fn strength_of(entry: Entry, row: Row, gas: Gas) -> Scaled {
    // The exponent reaches thousands, so the product of the leading bits is kept exact.
    let leading = entry.energy.x * gas.per_energy_head;
    let rest = entry.energy.x * gas.per_energy_tail + entry.energy.y * gas.per_energy;
    // The second lane is exp(β·centre), for the stimulated emission.
    let x = gas.per_centre * (entry.centre.x + entry.centre.y + entry.centre.z);
    let powers = power_of_two(
        Lanes(leading, x * VOIGT_LOG2_E, 0.0, 0.0),
        Lanes(rest + entry.fraction, 0.0, 0.0, 0.0),
    );
    let net = select(1.0 - powers.value.y * shrink(powers.exponent.y), -x * emission_series(x), x > -0.35);
    let strength = row.strength.x * powers.value.x * select(net, 1.0, gas.per_centre == 0.0);
    return scaled(Lanes(strength), vec4(powers.exponent.x + i32(entry.whole + row.strength.y)));
}

// A cut that falls on the wrong side of a point would be a step in the spectrum.
fn reach_of(gamma: Wide, doppler: Wide) -> Wide {
    let gaussian = times(doppler, wide(GAUSSIAN_WIDTH_HIGH, GAUSSIAN_WIDTH_LOW));
    let is_wider = rounded(minus(gamma, gaussian)) > ZERO;
    let width = Wide(select(gaussian.high, gamma.high, is_wider), select(gaussian.low, gamma.low, is_wider));
    return times(width, wide(batch.half_widths, batch.half_widths_low));
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_scale(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= batch.line_count {
        return;
    }
    let entry = entries[id.x];
    let gas = batch.gases[id.y];
    let row = rows[id.y * batch.row_count + u32(entry.row)];
    let strength = strength_of(entry, row, gas);
    // The two parts of γ, the shift and σ√2.
    let products = times(
        Wide(Lanes(entry.gamma, entry.shift.x, entry.sigma), Lanes(entry.gamma_low, entry.shift.y, entry.sigma_low)),
        Wide(Lanes(row.high.xyz, gas.doppler), Lanes(row.low.xyz, gas.doppler_low)),
    );
    let gamma = plus(wide(products.high.x, products.low.x), wide(products.high.y, products.low.y));
    let shift = plus(wide(products.high.z, products.low.z), wide(row.high.w, row.low.w));
    // Where this floor matters the line has no core.
    let per_doppler = reciprocal(wide(max(products.high.w, 0x1p-60), products.low.w));
    var reach = wide(batch.reach, batch.reach_low);
    if batch.half_widths > 0.0 {
        reach = reach_of(gamma, wide(products.high.w, products.low.w));
    }
    var window = vec2(0u, 0xffffffffu);
    if batch.has_windows != 0u {
        window = windows[id.x];
    }
    lines[id.y * batch.line_count + id.x] = Line(
        entry.centre,
        strength.value.x,
        rounded(gamma).x,
        products.high.w,
        vec2(shift.high.x, shift.low.x),
        vec2(per_doppler.high.x, per_doppler.low.x),
        vec2(reach.high.x, reach.low.x),
        window,
        strength.exponent.x,
    );
}
