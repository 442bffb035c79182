// The moments of a family's pieces: the twin of src/spectrum/cpu/merge.rs.
//
// An invocation takes one piece. This is all the work that a line of a crowded list costs.

fn merge(index: u32, is_lowered: bool) {
    if index >= family.source_count {
        return;
    }
    let reference = references[family.first_reference + index];
    let first = u32(reference.x);
    let end = u32(references[family.first_reference + index + 1u].x);
    let anchor = entry_at(first).centre;
    let half_width = 0.5 * above(entry_at(end - 1u).centre, anchor);
    let doppler = times(wide(reference.y, 0.0), wide(family.doppler, family.doppler_low));
    let gamma = max(family.reference_gamma, family.reference_height * doppler.high.x);
    let is_wider = Lanes(gamma) > doppler.high;
    let per_length = reciprocal(Wide(select(doppler.high, Lanes(gamma), is_wider), select(doppler.low, ZERO, is_wider)));
    let unit = per_length.high.x;

    var re: array<Lanes, MOMENTS / 4>;
    var im: array<Lanes, MOMENTS / 4>;
    var remainders = vec2<Real>(0.0);
    var exponent = NOTHING;
    for (var i = first; i < end; i++) {
        let entry = entry_at(i);
        let row = rows[u32(entry.row)];
        // The sums are in units of the strongest line so far.
        let strength = strength_of(entry, row);
        let keep = shrink(min(exponent - strength.exponent.x, 0));
        exponent = max(exponent, strength.exponent.x);
        let weight = strength.value.x * shrink(strength.exponent.x - exponent);

        let offset = above(entry.centre, anchor) - half_width + (entry.shift.x * row.high.z + row.high.w);
        let own_gamma = gamma_of(entry, row) * family.gamma_unit;
        let t = vec2(offset, own_gamma - gamma) * unit;
        let excess = opaque(Lanes(entry.sigma - reference.y)).x + entry.sigma_low;
        let per_sigma = family.doppler * unit;
        let spread = 0.5 * (excess * per_sigma) * ((entry.sigma + reference.y) * per_sigma);
        var older = vec2<Real>(0.0);
        var newer = vec2(weight, 0.0);
        for (var k = 0; k < MOMENTS; k++) { // unrolled
            re[k / 4][k % 4] = re[k / 4][k % 4] * keep + newer.x;
            im[k / 4][k % 4] = im[k / 4][k % 4] * keep + newer.y;
            let next = t.x * newer + t.y * vec2(-newer.y, newer.x) + (Real(k) * spread) * older;
            older = newer;
            newer = next;
        }
        if is_lowered {
            var spare = Real(0.0);
            if family.half_widths > 0.0 {
                spare = rounded(minus(reach_of(wide_products(entry, row)), least_reach())).x;
            }
            let left = remainders_of(offset, half_width, spare, entry.sigma * family.doppler, own_gamma);
            remainders = remainders * keep + left * (weight * (own_gamma * unit));
        }
    }
    let wings = max(re[0].x * (gamma * unit) + im[0].y, 0x1p-100);
    pieces[index] = Piece(
        anchor,
        half_width,
        doppler.high.x,
        gamma,
        vec2(unit, per_length.low.x),
        re,
        im,
        remainders / wings,
        0.0,
        exponent,
        first,
    );
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_merge(@builtin(global_invocation_id) id: vec3<u32>) {
    merge(id.x, false);
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_merge_lowered(@builtin(global_invocation_id) id: vec3<u32>) {
    merge(id.x, true);
}
