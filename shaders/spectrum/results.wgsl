// From the running sums of the points and of their blocks to what is handed over.
// An invocation takes four points.

// The values of all the spectra, and then an exponent for each four of them.
@group(0) @binding(8) var<storage, read_write> results: array<Real>;

struct Ratio {
    numerator: Lanes,
    denominator: Lanes,
}

// Of the barycentric formula's two sums, the terms of four nodes.
fn barycentric(sums: Ratio, offsets: Lanes, quad: u32, samples: Lanes) -> Ratio {
    let nodes = node_offsets(quad);
    let a = select(ONE, 0.5 * ONE, quad == 0u) / never_zero(offsets - nodes.x);
    let b = -1.0 / never_zero(offsets - nodes.y);
    let c = 1.0 / never_zero(offsets - nodes.z);
    let d = select(-ONE, -0.5 * ONE, quad == 3u) / never_zero(offsets - nodes.w);
    return Ratio(sums.numerator + (a * samples.x + b * samples.y) + (c * samples.z + d * samples.w), sums.denominator + (a + b) + (c + d));
}

fn never_zero(v: Lanes) -> Lanes {
    return select(v, Lanes(0x1p-60), v == ZERO);
}

// The polynomial through a block's nodes. The barycentric form keeps each rounding error near its own
// node, which f32 needs.
fn interpolated(first_quad: u32, slot: u32, at: Positions) -> Term {
    let exponent = max(max(quads[slot].exponent, quads[slot + 1u].exponent), max(quads[slot + 2u].exponent, quads[slot + 3u].exponent));
    if exponent <= 0 {
        return Term(ZERO, NOTHING);
    }
    let low = points[first_quad];
    let offsets = difference(at, position(vec3(low.first.x, low.second.x, low.third.x))) * inverse_of(block_width(first_quad));
    var sums = Ratio(ZERO, ZERO);
    for (var quad = 0u; quad < 4u; quad++) {
        let own = quads[slot + quad];
        sums = barycentric(sums, offsets, quad, own.high * shrink(own.exponent - exponent));
    }
    let sign = sign_of(sums.denominator) * sign_of(sums.numerator);
    return Term(sign * voigt_quotient(voigt_abs(sums.numerator), voigt_abs(sums.denominator)), exponent + NOTHING);
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_results(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= step.quad_count {
        return;
    }
    let quad = quads[id.y * step.slot_count + id.x];
    var total = Total(Wide(quad.high, quad.low), quad.exponent + NOTHING);
    // The levels of blocks follow the points, the smallest first.
    var start = step.quad_count;
    for (var quads_a_block = BLOCK_RATIO + 0u; start < step.slot_count; quads_a_block *= BLOCK_RATIO) {
        let first_quad = start + 4u * (id.x / quads_a_block);
        total = added(total, interpolated(first_quad, id.y * step.slot_count + first_quad, points[id.x]));
        start += 4u * ((step.quad_count + quads_a_block - 1u) / quads_a_block);
    }
    let slot = id.y * step.quad_count + id.x;
    let exponent = total.exponent;
    var values = total.sum.high + total.sum.low;
    // A reader on the host gets the exponent apart, and so the range of f64.
    if batch.result_factor > 0.0 {
        values = voigt_shifted(opaque(max(values, ZERO) * batch.result_factor), vec4(exponent + batch.result_exponent));
    }
    values = voigt_replaced(values, vec4(VOIGT_NAN), vec4(quad.is_unfinished != 0u));
    results[4u * slot] = values.x;
    results[4u * slot + 1u] = values.y;
    results[4u * slot + 2u] = values.z;
    results[4u * slot + 3u] = values.w;
    results[4u * batch.spectrum_count * step.quad_count + slot] = Real(exponent);
}
