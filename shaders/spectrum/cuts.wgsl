// The lines whose cut may fall within a leaf, where that is far out in their wings: the twin of
// src/spectrum/cpu/cuts.rs. An invocation takes QUADS quads of one leaf.
//
// Such a wing is nearly level, and so is its steepness towards the pedestal. One quad of Chebyshev
// nodes stands for either on all of the leaf.

const OUTER_NODE = 0.9238795325112867;
const INNER_NODE = 0.3826834323650898;

// The coefficients of the cubic that has these values at −OUTER_NODE, −INNER_NODE and so on.
fn cubic_through(values: Lanes) -> Lanes {
    let even = 0.5 * (values.wz + values.xy);
    let odd = (values.wz - values.xy) * vec2(0.5 / OUTER_NODE, 0.5 / INNER_NODE);
    let higher = vec2(even.x - even.y, odd.x - odd.y) * (1.0 / (OUTER_NODE * OUTER_NODE - INNER_NODE * INNER_NODE));
    return Lanes(vec2(even.y, odd.y) - higher * (INNER_NODE * INNER_NODE), higher);
}

fn add_at_cuts(id: vec3<u32>, is_lowered: bool) {
    const PARTS = 4u / QUADS;
    if id.x >= PARTS * family.levels[0].z {
        return;
    }
    let place = place_of(0u, family.levels[0].y + id.x / PARTS);
    let first_quad = id.x % PARTS * QUADS;
    let nodes = place.half_width * (1.0 + Lanes(-OUTER_NODE, -INNER_NODE, INNER_NODE, OUTER_NODE));
    let per_half_width = 1.0 / max(place.half_width, 0x1p-100);
    var offsets: array<Wide, QUADS>;
    var sums: array<Wide, QUADS>;
    var exponent = NOTHING;
    for (var q = 0; q < QUADS; q++) { // unrolled
        offsets[q] = normalised(wide_difference(points[4u * place.index + first_quad + q], position(place.low)));
    }

    // Lengths are in this unit where they are cubed.
    let length = scaled(Lanes(max(family.least_reach, family.widest)), vec4(0)).exponent.x;
    let unit = conversion(0, length);
    let share = share_of(ranges_at_cuts(place.slot), id.y);
    for (var rank = share.first; rank < share.end; rank += family.copies) {
        let line = line_at(source_at(share, rank));
        let from_centre = wide_difference(position(place.low), position(line.centre));
        let sign = sign_of(from_centre.high).x;
        // How far the leaf's first point is within the cut, and within the pedestal's edge.
        let shifts = Wide(Lanes(0.0, line.shift.x, 0.0, 0.0), Lanes(0.0, line.shift.y, 0.0, 0.0));
        let distances = signed(minus(from_centre, shifts), Lanes(sign));
        let gaps = normalised(minus(wide(line.reach.x, line.reach.y), distances));

        let distance = (distances.high.y + sign * nodes) * unit;
        let sigma_squared = 0.5 * (line.doppler * unit) * (line.doppler * unit);
        let gamma = line.gamma * family.gamma_unit * unit;
        var shape = far_wing(distance, sigma_squared, gamma * gamma);
        if is_lowered {
            shape = unit * steepness(distance, Lanes(line.reach.x * unit), sigma_squared, gamma * gamma);
        }
        let cubic = cubic_through(shape * (line.strength * line.gamma * VOIGT_FRAC_1_PI));

        var values: array<Lanes, QUADS>;
        var most = ZERO;
        for (var q = 0; q < QUADS; q++) { // unrolled
            let along = signed(offsets[q], Lanes(sign));
            let t = offsets[q].high * per_half_width - 1.0;
            var value = ((cubic.w * t + cubic.z) * t + cubic.y) * t + cubic.x;
            if is_lowered {
                value *= max(opaque(gaps.high.y - along.high) + (gaps.low.y - along.low), ZERO);
            }
            let to_cut = opaque(gaps.high.x - along.high) + (gaps.low.x - along.low);
            let counts = counted(line.window, place.index, first_quad + q, select(to_cut, ONE, sign > 0.0), select(ONE, to_cut, sign > 0.0));
            values[q] = select(ZERO, value, counts);
            most = max(most, values[q]);
        }
        let own = line.exponent + family.gamma_exponent - 2 * length;
        let leading = max(exponent, leading_exponent(most, own));
        for (var q = 0; q < QUADS; q++) { // unrolled
            sums[q] = accumulated(sums[q], shrink(exponent - leading), values[q] * conversion(own, leading));
        }
        exponent = leading;
    }
    for (var q = 0; q < QUADS; q++) { // unrolled
        deposit(place.slot, id.y, first_quad + q, sums[q].high, exponent);
    }
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_cuts(@builtin(global_invocation_id) id: vec3<u32>) {
    add_at_cuts(id, false);
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_cuts_lowered(@builtin(global_invocation_id) id: vec3<u32>) {
    add_at_cuts(id, true);
}
