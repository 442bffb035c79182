// The cores of many lines as one series: the twin of src/spectrum/cpu/piece.rs.

// √π·V, by the recurrence upwards from w and w′.
fn by_series(piece: Piece, x: Wide) -> Lanes {
    let y = piece.gamma * piece.per_length.x;
    let sign = sign_of(x.high);
    let local = voigt_quadrant(x.high * sign, Lanes(y));
    let slope = local.slope.re * sign;
    // exp(−x²) would magnify the rounding of x by 2x².
    let curvature = -2.0 * (x.high * slope + (local.w.re - y * local.slope.im));
    var older = VoigtComplex(local.w.re + x.low * slope, local.w.im * sign);
    var newer = VoigtComplex(slope + x.low * curvature, local.slope.im);
    var sum = older.re * piece.re[0].x;
    for (var k = 1; k < MOMENTS; k++) { // unrolled
        sum += newer.re * piece.re[k / 4][k % 4] - newer.im * piece.im[k / 4][k % 4];
        let next = VoigtComplex(
            (x.high * newer.re + (older.re - y * newer.im)) * (-2.0 / Real(k + 1)),
            (x.high * newer.im + (older.im + y * newer.re)) * (-2.0 / Real(k + 1)),
        );
        older = newer;
        newer = next;
    }
    return sum;
}

// π·V, by the recurrence downwards.
fn by_fraction(piece: Piece, x: Lanes) -> Lanes {
    let doppler = piece.doppler * piece.per_length.x;
    let spread = -0.5 * doppler * doppler;
    let lift = 1.0 + doppler * sqrt(2.0 * FRACTION_DEPTH + 3.0);
    var older = VoigtComplex(Lanes(FRACTION_START), ZERO);
    var newer = VoigtComplex(x * (-0.5 * FRACTION_START), Lanes(lift * (-0.5 * FRACTION_START)));
    var sum = VoigtComplex(ZERO, ZERO);
    for (var step = 0; step < FRACTION_DEPTH; step++) { // unrolled
        const k = FRACTION_DEPTH - step;
        if k < MOMENTS {
            const at = min(k, MOMENTS - 1);
            let re = piece.re[at / 4][at % 4];
            let im = piece.im[at / 4][at % 4];
            sum = VoigtComplex(newer.re * re + (sum.re - newer.im * im), newer.re * im + (sum.im + newer.im * re));
        }
        let factor = spread * Real(k + 1);
        let next = VoigtComplex(factor * older.re + newer.im - x * newer.re, factor * older.im - newer.re - x * newer.im);
        older = newer;
        newer = next;
    }
    // The last step is taken with a₀ = 1, since in a wing V is only a small part of the complex quotient.
    let unit = voigt_inverse_binade(max(voigt_abs(newer.re), voigt_abs(newer.im)));
    let first = VoigtComplex(opaque(newer.re * unit), opaque(-newer.im * unit));
    let inverse = voigt_scaled(first, unit / voigt_norm(first));
    let rest = voigt_product(sum, inverse);
    let ratio = voigt_product(older, inverse);
    let last = VoigtComplex(spread * ratio.re - x, spread * ratio.im - 1.0);
    return (rest.im * last.re - (rest.re + piece.re[0].x) * last.im) / voigt_norm(last);
}

// Where every near piece is within the fraction's range. An invocation takes QUADS quads of one block.
@compute @workgroup_size(WORKGROUP)
fn spectrum_fraction_in_range(@builtin(global_invocation_id) id: vec3<u32>) {
    const PARTS = 4u / QUADS;
    if id.x >= PARTS * family.visited_count {
        return;
    }
    let place = visited(id.x / PARTS);
    let first_quad = id.x % PARTS * QUADS;
    var offsets: array<Wide, QUADS>;
    var sums: array<Wide, QUADS>;
    var exponent = NOTHING;
    for (var q = 0; q < QUADS; q++) { // unrolled
        offsets[q] = wide_distances(samples_of(place, first_quad + q), place.low);
    }
    let share = share_of(near_ranges(place.slot), id.y);
    for (var rank = share.first; rank < share.end; rank += family.copies) {
        let piece = pieces[source_at(share, rank)];
        let middle = plus(wide_difference(position(piece.anchor), position(place.low)), wide(piece.half_width, 0.0));
        let keep = shrink(min(exponent - piece.exponent, 0));
        exponent = max(exponent, piece.exponent);
        let weight = shrink(piece.exponent - exponent);
        for (var q = 0; q < QUADS; q++) { // unrolled
            let x = opaque(middle.high - offsets[q].high) + opaque(middle.low - offsets[q].low);
            let value = (VOIGT_FRAC_1_PI * piece.per_length.x) * by_fraction(piece, x * piece.per_length.x);
            sums[q] = accumulated(sums[q], keep, (value - piece.pedestal) * weight);
        }
    }
    for (var q = 0; q < QUADS; q++) { // unrolled
        deposit(place.slot, id.y, first_quad + q, sums[q].high, exponent);
    }
}

// At any distance. An invocation takes one quad of one block.
fn add_pieces(id: vec3<u32>, is_fraction: bool, is_lowered: bool) {
    if id.x >= 4u * family.visited_count {
        return;
    }
    let place = visited(id.x / 4u);
    let at = samples_of(place, id.x % 4u);
    let share = share_of(near_ranges(place.slot), id.y);
    var total = no_total();
    for (var rank = share.first; rank < share.end; rank += family.copies) {
        let index = source_at(share, rank);
        let cluster = clusters[index];
        let from_middle = normalised(minus(wide_distances(at, cluster.anchor), wide(cluster.half_width, 0.0)));
        let sign = sign_of(from_middle.high);
        let distance = signed(from_middle, sign);
        let is_near = distance.high < Lanes(cluster.radius);

        // In units of the cluster's height, times the square of `size`.
        let q = cluster.radius / max(distance.high, Lanes(cluster.radius));
        let size = scaled(Lanes(greatest(q)), vec4(0)).exponent.x;
        var values = ZERO;
        if !all(is_near) {
            let gap = rounded(minus(brink_of(cluster.half_width), distance));
            let relative = q * conversion(0, size);
            values = cluster.height * relative * relative * cluster_shape(cluster, q, sign, gap, is_lowered);
        }
        if any(is_near) {
            let piece = pieces[index];
            let x = signed(from_middle, select(ZERO, -ONE, is_near));
            var core: Lanes;
            if is_fraction {
                core = VOIGT_FRAC_1_PI * by_fraction(piece, x.high * piece.per_length.x);
            } else {
                core = VOIGT_FRAC_1_SQRT_PI * by_series(piece, times(x, wide(piece.per_length.x, piece.per_length.y)));
            }
            core = (core * piece.per_length.x - piece.pedestal) * conversion(piece.exponent, cluster.exponent + 2 * size);
            values = select(values, core, is_near);
        }
        total = added(total, values, cluster.exponent + 2 * size);
    }
    deposit(place.slot, id.y, id.x % 4u, total.sum.high, total.exponent);
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_series(@builtin(global_invocation_id) id: vec3<u32>) {
    add_pieces(id, false, false);
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_series_lowered(@builtin(global_invocation_id) id: vec3<u32>) {
    add_pieces(id, false, true);
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_fraction(@builtin(global_invocation_id) id: vec3<u32>) {
    add_pieces(id, true, false);
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_fraction_lowered(@builtin(global_invocation_id) id: vec3<u32>) {
    add_pieces(id, true, true);
}
