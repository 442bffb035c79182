// The sources that are far from a block, as the greatest clusters that serve: the twin of `add_far`
// in src/spectrum/cpu/sources.rs. An invocation takes QUADS quads of one block.

// The first source of `ranges` from `cursor` on, and the end of its range.
fn next_in(ranges: Ranges, cursor: u32) -> vec2<u32> {
    let starts = max(ranges.starts, vec4(cursor));
    let candidates = select(vec4(0xffffffffu), starts, starts < ranges.ends);
    let next = min(min(candidates.x, candidates.y), min(candidates.z, candidates.w));
    let ends = select(vec4(0u), ranges.ends, candidates == vec4(next));
    return vec2(next, max(max(ends.x, ends.y), max(ends.z, ends.w)));
}

// How a block lies from a source's middle: its near end's distance, and how far its other end is
// short of `limit`. Each sample is measured from one of those ends, so nothing cancels.
struct Bearing {
    sign: Real,
    nearest: Real,
    gap: Real,
}

fn bearing(place: Place, is_above: bool, anchor: vec3<Real>, offset: Wide, limit: Wide, is_lowered: bool) -> Bearing {
    let sign = select(Real(-1.0), Real(1.0), is_above);
    let nearest = sign * (above(select(place.high, place.low, is_above), anchor) - offset.high.x);
    var gap = Real(0.0);
    if is_lowered {
        let farthest = minus(wide_difference(position(select(place.low, place.high, is_above)), position(anchor)), offset);
        gap = rounded(minus(limit, signed(farthest, Lanes(sign)))).x;
    }
    return Bearing(sign, nearest, gap);
}

fn cluster_bearing(place: Place, is_above: bool, at: u32, is_lowered: bool) -> Bearing {
    let half_width = clusters[at].half_width;
    return bearing(place, is_above, clusters[at].anchor, wide(half_width, 0.0), brink_of(half_width), is_lowered);
}

fn serves(at: u32, to: Bearing, is_lowered: bool) -> bool {
    let radius = clusters[at].radius;
    let clearance = CUT_CLEARANCE * (clusters[at].half_width + family.shift);
    let is_clear = radius <= RADIUS_PER_REACH * family.least_reach && to.gap >= clearance;
    return to.nearest >= radius && (is_clear || !is_lowered);
}

// π·(V − pedestal)/γ for one line.
fn lowered_wing(distance: Lanes, gap: Lanes, line: Line, gamma: Real) -> Lanes {
    let sigma_squared = 0.5 * line.doppler * line.doppler;
    let limit = LORENTZIAN_RADIUS * line.doppler;
    return select(
        wing(distance, line.doppler, gamma).value - pedestal(line.reach.x, sigma_squared, gamma * gamma),
        fall(distance, max(gap, ZERO), sigma_squared, gamma * gamma),
        distance * distance + gamma * gamma >= Lanes(limit * limit),
    );
}

fn add_far(invocation: u32, is_lowered: bool, has_lines: bool) {
    const PARTS = 4u / QUADS;
    if invocation >= PARTS * family.visited_count {
        return;
    }
    let place = visited(invocation / PARTS);
    let first_quad = invocation % PARTS * QUADS;
    let taken = blocks[place.slot].taken;
    let near = blocks[place.slot].assignment.near;
    let below = Ranges(taken.starts, min(taken.ends, vec4(near.x)));
    let beyond = Ranges(max(taken.starts, vec4(near.y)), taken.ends);

    var from_low: array<Lanes, QUADS>;
    var from_high: array<Lanes, QUADS>;
    var sums: array<Lanes, QUADS>;
    var exponent = NOTHING;
    for (var q = 0; q < QUADS; q++) { // unrolled
        let at = samples_of(place, first_quad + q);
        from_low[q] = difference(at.coarse, position(place.low)) + at.fine;
        from_high[q] = difference(position(place.high), at.coarse) - at.fine;
    }

    var cursor = 0u;
    loop {
        let lower = next_in(below, cursor);
        let is_above = lower.x != 0xffffffffu;
        let range = select(next_in(beyond, cursor), lower, is_above);
        if range.x == 0xffffffffu {
            break;
        }
        let fitting = min(firstTrailingBit(range.x), firstLeadingBit(range.y - range.x));
        var tier = fitting / CLUSTER_BITS;
        var at = 0u;
        var to = Bearing(0.0, 0.0, 0.0);
        while tier > 0u || !has_lines {
            at = tier_start(tier) + (range.x >> (tier * CLUSTER_BITS));
            to = cluster_bearing(place, is_above, at, is_lowered);
            if tier == 0u || serves(at, to, is_lowered) {
                break;
            }
            tier--;
        }
        cursor = range.x + (1u << (tier * CLUSTER_BITS));

        // The term is `height`·2^`own` times `shapes`, which are near 1 at the nearest sample.
        var shapes: array<Lanes, QUADS>;
        var height: Scaled;
        if tier == 0u && has_lines {
            let line = lines[range.x];
            to = bearing(place, is_above, line.centre, wide(line.shift.x, line.shift.y), wide(line.reach.x, line.reach.y), is_lowered);
            let gamma = line.gamma * family.gamma_unit;
            let norm = to.nearest * to.nearest + gamma * gamma;
            height = scaled(Lanes(line.strength * line.gamma * VOIGT_FRAC_1_PI / norm), vec4(line.exponent + family.gamma_exponent));
            for (var q = 0; q < QUADS; q++) { // unrolled
                let distance = to.nearest + select(from_high[q], from_low[q], is_above);
                if is_lowered {
                    let gap = to.gap + select(from_low[q], from_high[q], is_above);
                    shapes[q] = norm * lowered_wing(distance, gap, line, gamma);
                } else {
                    shapes[q] = norm * wing(distance, line.doppler, gamma).value;
                }
            }
        } else {
            let cluster = clusters[at];
            let edge = cluster.radius / to.nearest;
            let size = scaled(Lanes(edge), vec4(0));
            height = Scaled(cluster.height * size.value * size.value, cluster.exponent + 2 * size.exponent);
            for (var q = 0; q < QUADS; q++) { // unrolled
                let ratio = to.nearest / (to.nearest + select(from_high[q], from_low[q], is_above));
                let gap = to.gap + select(from_low[q], from_high[q], is_above);
                shapes[q] = ratio * ratio * cluster_shape(cluster, edge * ratio, Lanes(to.sign), gap, is_lowered);
            }
        }
        let keep = shrink(min(exponent - height.exponent.x, 0));
        exponent = max(exponent, height.exponent.x);
        let weight = height.value.x * shrink(height.exponent.x - exponent);
        for (var q = 0; q < QUADS; q++) { // unrolled
            sums[q] = sums[q] * keep + shapes[q] * weight;
        }
    }
    for (var q = 0; q < QUADS; q++) { // unrolled
        deposit(place.slot, 0u, first_quad + q, sums[q], exponent);
    }
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_far_lines(@builtin(global_invocation_id) id: vec3<u32>) {
    add_far(id.x, false, true);
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_far_lines_lowered(@builtin(global_invocation_id) id: vec3<u32>) {
    add_far(id.x, true, true);
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_far_pieces(@builtin(global_invocation_id) id: vec3<u32>) {
    add_far(id.x, false, false);
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_far_pieces_lowered(@builtin(global_invocation_id) id: vec3<u32>) {
    add_far(id.x, true, false);
}
