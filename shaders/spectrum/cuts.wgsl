// The lines whose cut may fall within a leaf, where that is far out in their wings.
// An invocation takes QUADS quads of one leaf.

fn add_at_cuts(id: vec3<u32>, is_lowered: bool) {
    const PARTS = 4u / QUADS;
    if id.x >= PARTS * family.levels[0].z {
        return;
    }
    let place = place_of(0u, family.levels[0].y + id.x / PARTS);
    let first_quad = id.x % PARTS * QUADS;
    var offsets: array<Wide, QUADS>;
    var totals: array<Total, QUADS>;
    for (var q = 0; q < QUADS; q++) { // unrolled
        offsets[q] = normalised(wide_difference(points[4u * place.index + first_quad + q], position(place.low)));
        totals[q] = no_total();
    }

    let share = share_of(ranges_at_cuts(place.slot), id.y);
    for (var rank = share.first; rank < share.end; rank += family.copies) {
        let line = lines[source_at(share, rank)];
        let gamma = line.gamma * family.gamma_unit;
        let from_centre = wide_difference(position(place.low), position(line.centre));
        let sign = sign_of(from_centre.high).x;
        // How far the leaf's first point is within the cut, and within the pedestal's edge.
        let shifts = Wide(Lanes(0.0, line.shift.x, 0.0, 0.0), Lanes(0.0, line.shift.y, 0.0, 0.0));
        let distances = signed(minus(from_centre, shifts), Lanes(sign));
        let gaps = normalised(minus(wide(line.reach.x, line.reach.y), distances));
        let height = line.strength * line.gamma * VOIGT_FRAC_1_PI;
        for (var q = 0; q < QUADS; q++) { // unrolled
            let along = signed(offsets[q], Lanes(sign));
            let distance = distances.high.y + along.high;
            let to_cut = opaque(gaps.high.x - along.high) + (gaps.low.x - along.low);
            var shape: Lanes;
            if is_lowered {
                let gap = opaque(gaps.high.y - along.high) + (gaps.low.y - along.low);
                shape = fall(distance, max(gap, ZERO), 0.5 * line.doppler * line.doppler, gamma * gamma);
            } else {
                shape = wing(distance, line.doppler, gamma).value;
            }
            let counts = counted(line.window, place.index, first_quad + q, select(to_cut, ONE, sign > 0.0), select(ONE, to_cut, sign > 0.0));
            totals[q] = added(totals[q], select(ZERO, height * shape, counts), line.exponent + family.gamma_exponent);
        }
    }
    for (var q = 0; q < QUADS; q++) { // unrolled
        deposit(place.slot, id.y, first_quad + q, totals[q].sum.high, totals[q].exponent);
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
