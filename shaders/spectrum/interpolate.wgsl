// From the blocks' samples down to the points: the twin of src/spectrum/cpu/interpolate.rs.
// An invocation takes one block, and the levels are dispatched from the top down.

// The polynomial through a block's samples at `offsets` above its first point, in half-widths.
// It is never negative. The barycentric form keeps each rounding error near its own sample, which f32 needs.
fn interpolated(samples: array<Lanes, 4>, offsets: Lanes) -> Lanes {
    var numerator = ZERO;
    var denominator = ZERO;
    for (var k = 0; k < 16; k++) { // unrolled
        let apart = offsets - NODE_OFFSETS[k];
        let weight = NODE_WEIGHTS[k] / select(apart, Lanes(0x1p-60), apart == ZERO);
        numerator += weight * samples[k / 4][k % 4];
        denominator += weight;
    }
    let sign = sign_of(denominator);
    return voigt_quotient(max(numerator * sign, ZERO), denominator * sign);
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_interpolate(@builtin(global_invocation_id) id: vec3<u32>) {
    let level = stage.x;
    if id.x >= family.levels[level].z {
        return;
    }
    let place = place_of(level, id.x);
    var totals: array<Total, 4>;
    for (var q = 0; q < 4; q++) { // unrolled
        totals[q] = no_total();
    }
    if level < family.top_level {
        let parent = place_of(level + 1u, id.x / 2u);
        let unit = inverse_of(max(parent.half_width, 0x1p-100));
        var samples: array<Lanes, 4>;
        for (var q = 0; q < 4; q++) { // unrolled
            samples[q] = blocks[parent.slot].quads[q].high;
        }
        let exponent = blocks[parent.slot].exponents[0] + NOTHING;
        for (var q = 0; q < 4; q++) { // unrolled
            let at = samples_of(place, q);
            let offsets = (difference(at.coarse, position(parent.low)) + at.fine) * unit;
            totals[q] = Total(Wide(interpolated(samples, offsets), ZERO), exponent);
        }
    }
    for (var copy = 0u; copy < family.copies; copy++) {
        let at = copy * family.block_count + place.slot;
        for (var q = 0; q < 4; q++) { // unrolled
            totals[q] = added(totals[q], blocks[at].quads[q].high, blocks[at].exponents[q] + NOTHING);
        }
    }

    let exponent = max(max(totals[0].exponent, totals[1].exponent), max(totals[2].exponent, totals[3].exponent));
    for (var q = 0; q < 4; q++) { // unrolled
        var values = totals[q].sum.high * shrink(totals[q].exponent - exponent);
        if level > 0u {
            blocks[place.slot].quads[q].high = values;
        } else {
            // A reader on the host gets each leaf's exponent apart, and so the range of f64.
            if family.result_factor > 0.0 {
                values = voigt_shifted(opaque(values * family.result_factor), vec4(exponent + family.result_exponent));
            }
            results[4u * id.x + q] = values;
        }
    }
    if level > 0u {
        blocks[place.slot].exponents[0] = exponent - NOTHING;
    } else {
        results[4u * family.leaf_count + id.x] = Lanes(Real(exponent));
    }
}
