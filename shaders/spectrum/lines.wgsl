// Single lines: the twin of src/spectrum/cpu/lines.rs. An invocation takes one quad of one block.
//
// These lines have no Gaussian tail outside their cores, and are far from their cuts if their
// pedestals are removed. delicate.wgsl takes the others.

// V, and its derivative times the distance, within WING_RADIUS of the centre.
struct Core {
    value: Lanes,
    slope: Lanes,
}

fn core_of(line: Line, x: Wide) -> Core {
    let y = Lanes(min(line.gamma * family.gamma_unit * line.per_doppler.x, WING_RADIUS));
    let local = voigt_near(x.high, y).local;
    // exp(−x²) would magnify the rounding of x by 2x².
    let curvature = -2.0 * (x.high * local.slope.re + (local.w.re - y * local.slope.im));
    let value = opaque((local.w.re + x.low * local.slope.re) * (1.0 / VOIGT_LIFT));
    let slope = opaque((local.slope.re + x.low * curvature) * (1.0 / VOIGT_LIFT));
    let height = line.per_doppler.x * VOIGT_FRAC_1_SQRT_PI;
    return Core(value * height, slope * x.high * height);
}

fn in_core(line: Line, distance: Lanes) -> voigt_mask {
    let gamma = line.gamma * family.gamma_unit;
    let radius = WING_RADIUS * line.doppler;
    return distance * distance + gamma * gamma < Lanes(radius * radius);
}

// `distance` in units of σ√2, in the lanes that are `wanted`.
fn in_doppler_widths(line: Line, distance: Wide, wanted: voigt_mask) -> Wide {
    return times(signed(distance, select(ZERO, ONE, wanted)), wide(line.per_doppler.x, line.per_doppler.y));
}

fn from_peak(line: Line, from_centre: Wide) -> Wide {
    let distance = normalised(minus(from_centre, wide(line.shift.x, line.shift.y)));
    return signed(distance, sign_of(distance.high));
}

// π·V/γ at the cut.
fn pedestal_of(line: Line) -> Real {
    let gamma = line.gamma * family.gamma_unit;
    return far_wing(Lanes(line.reach.x), 0.5 * line.doppler * line.doppler, gamma * gamma).x;
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_lines(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= 4u * family.visited_count {
        return;
    }
    let place = visited(id.x / 4u);
    let share = share_of(near_ranges(place.slot), id.y);
    if share.first >= share.end {
        return;
    }
    let at = samples_of(place, id.x % 4u);
    var total = no_total();
    for (var rank = share.first; rank < share.end; rank += family.copies) {
        let line = line_at(source_at(share, rank));
        let distance = from_peak(line, wide_distances(at, line.centre));
        let is_core = in_core(line, distance.high);
        // In units of 2^family.gamma_exponent.
        let height = line.gamma * VOIGT_FRAC_1_PI;
        var values = ZERO;
        if !all(is_core) {
            let outside = select(distance.high, Lanes(WING_RADIUS * line.doppler), is_core);
            values = height * wing(outside, line.doppler, line.gamma * family.gamma_unit).value;
        }
        if any(is_core) {
            let core = core_of(line, in_doppler_widths(line, distance, is_core));
            values = select(values, core.value * conversion(0, family.gamma_exponent), is_core);
        }
        if family.has_pedestal != 0u {
            values -= height * pedestal_of(line);
        }
        total = added(total, values * line.strength, line.exponent + family.gamma_exponent);
    }
    deposit(place.slot, id.y, id.x % 4u, total.sum.high, total.exponent);
}
