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

// How a block lies from a cluster's middle: its near end's distance, and how far its other end is
// short of the brink. Each sample is measured from one of those ends, so nothing cancels.
struct Bearing {
    sign: Real,
    nearest: Real,
    gap: Real,
    // Whether the cluster's series holds on all of the block.
    serves: bool,
}

fn bearing(place: Place, is_above: bool, at: u32, is_lowered: bool) -> Bearing {
    let anchor = clusters[at].anchor;
    let half_width = clusters[at].half_width;
    let sign = select(Real(-1.0), Real(1.0), is_above);
    let nearest = sign * (above(select(place.high, place.low, is_above), anchor) - half_width);
    var gap = Real(0.0);
    if is_lowered {
        let far_end = position(select(place.low, place.high, is_above));
        let farthest = minus(wide_difference(far_end, position(anchor)), wide(half_width, 0.0));
        gap = rounded(minus(brink_of(half_width), signed(farthest, Lanes(sign)))).x;
    }
    let radius = clusters[at].radius;
    let is_clear = radius <= RADIUS_PER_REACH * family.least_reach && gap >= CUT_CLEARANCE * (half_width + family.shift);
    return Bearing(sign, nearest, gap, nearest >= radius && (is_clear || !is_lowered));
}

fn add_far(invocation: u32, is_lowered: bool) {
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
        var at = tier_start(tier) + (range.x >> (tier * CLUSTER_BITS));
        var to = bearing(place, is_above, at, is_lowered);
        // The test comes first: Mesa's OpenGL driver mixes up what is found before a `break`.
        while tier > 0u && !to.serves {
            tier--;
            at = tier_start(tier) + (range.x >> (tier * CLUSTER_BITS));
            to = bearing(place, is_above, at, is_lowered);
        }
        cursor = range.x + (1u << (tier * CLUSTER_BITS));

        let cluster = clusters[at];
        let edge = cluster.radius / to.nearest;
        let size = scaled(Lanes(edge), vec4(0));
        let own = cluster.exponent + 2 * size.exponent.x;
        let keep = shrink(min(exponent - own, 0));
        exponent = max(exponent, own);
        let weight = cluster.height * size.value.x * size.value.x * shrink(own - exponent);
        for (var q = 0; q < QUADS; q++) { // unrolled
            let ratio = to.nearest / (to.nearest + select(from_high[q], from_low[q], is_above));
            let gap = to.gap + select(from_low[q], from_high[q], is_above);
            let shape = ratio * ratio * cluster_shape(cluster, edge * ratio, Lanes(to.sign), gap, is_lowered);
            sums[q] = sums[q] * keep + shape * weight;
        }
    }
    for (var q = 0; q < QUADS; q++) { // unrolled
        deposit(place.slot, 0u, first_quad + q, sums[q], exponent);
    }
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_far(@builtin(global_invocation_id) id: vec3<u32>) {
    add_far(id.x, false);
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_far_lowered(@builtin(global_invocation_id) id: vec3<u32>) {
    add_far(id.x, true);
}
