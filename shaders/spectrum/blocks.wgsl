// Where a block is, where it is sampled, and how terms are added to it.
//
// Blocks are stored by level, the leaves first. Of each level, a family visits one stretch.

struct Place {
    level: u32,
    index: u32,
    // In `blocks`.
    slot: u32,
    // Its first and its last point, and half the distance between them.
    low: vec3<Real>,
    high: vec3<Real>,
    half_width: Real,
}

fn place_of(level: u32, index: u32) -> Place {
    let first = points[(4u * index) << level];
    let last = points[4u * min((index + 1u) << level, family.leaf_count) - 1u];
    let low = vec3(first.first.x, first.second.x, first.third.x);
    let high = vec3(last.first.w, last.second.w, last.third.w);
    return Place(level, index, family.levels[level].x + index, low, high, 0.5 * above(high, low));
}

// The nth block that the family visits.
fn visited(n: u32) -> Place {
    var level = 0u;
    while n >= family.levels[level + 1u].w {
        level++;
    }
    return place_of(level, family.levels[level].y + n - family.levels[level].w);
}

// Four samples of a block, as unevaluated sums.
struct Samples {
    coarse: Positions,
    fine: Lanes,
}

fn samples_of(place: Place, quad: u32) -> Samples {
    if place.level == 0u {
        return Samples(points[4u * place.index + quad], ZERO);
    }
    return Samples(position(place.low), opaque(place.half_width * node_offsets(quad)));
}

fn wide_distances(at: Samples, anchor: vec3<Real>) -> Wide {
    return plus(wide_difference(at.coarse, position(anchor)), Wide(at.fine, ZERO));
}

// A long sum, in units of 2^exponent. The low part is what rounding has dropped.
struct Total {
    sum: Wide,
    exponent: i32,
}

fn no_total() -> Total {
    return Total(Wide(ZERO, ZERO), NOTHING);
}

// The exponent of the greatest of some values that are in units of 2^exponent.
fn leading_exponent(values: Lanes, exponent: i32) -> i32 {
    return scaled(Lanes(greatest(values)), vec4(exponent)).exponent.x;
}

// sum·keep + values, by Kahan's summation: no term is negative.
fn accumulated(sum: Wide, keep: Real, values: Lanes) -> Wide {
    let kept = signed(sum, Lanes(keep));
    let term = opaque(values + kept.low);
    let high = opaque(kept.high + term);
    return Wide(high, opaque(term - opaque(high - kept.high)));
}

fn added(total: Total, values: Lanes, exponent: i32) -> Total {
    let own = max(total.exponent, leading_exponent(values, exponent));
    return Total(accumulated(total.sum, shrink(total.exponent - own), values * conversion(exponent, own)), own);
}

// Adds to a quad of one of the copies of the blocks.
fn deposit(slot: u32, copy: u32, quad: u32, values: Lanes, exponent: i32) {
    if any(values > ZERO) {
        let at = copy * family.block_count + slot;
        let old = blocks[at].quads[quad];
        let total = added(Total(Wide(old.high, old.low), blocks[at].exponents[quad] + NOTHING), values, exponent);
        blocks[at].quads[quad] = Quad(total.sum.high, total.sum.low);
        blocks[at].exponents[quad] = total.exponent - NOTHING;
    }
}

// The sources of some ranges that one invocation takes in this round, by their rank in all four.
// The copies take turns, and the last round takes whatever is left.
struct Share {
    // What to add to a rank in each range, and the rank at which each ends.
    offsets: vec4<u32>,
    ends: vec4<u32>,
    first: u32,
    end: u32,
}

fn share_of(ranges: Ranges, copy: u32) -> Share {
    let lens = max(ranges.ends, ranges.starts) - ranges.starts;
    let ends = lens + vec4(0u, lens.xyz) + vec4(0u, 0u, lens.xy) + vec4(0u, 0u, 0u, lens.x);
    let first = stage.x * stage.y;
    let end = select(min(first + stage.y, ends.w), ends.w, stage.z != 0u);
    return Share(ranges.starts + lens - ends, ends, first + copy, end);
}

fn source_at(share: Share, rank: u32) -> u32 {
    let is_past = vec4(rank) >= share.ends;
    let offsets = share.offsets;
    return rank + select(select(offsets.x, offsets.y, is_past.x), select(offsets.z, offsets.w, is_past.z), is_past.y);
}

fn near_ranges(slot: u32) -> Ranges {
    let taken = blocks[slot].taken;
    let near = blocks[slot].assignment.near;
    return Ranges(max(taken.starts, vec4(near.x)), min(taken.ends, vec4(near.y)));
}

fn ranges_at_cuts(slot: u32) -> Ranges {
    let at_cuts = blocks[slot].at_cuts;
    return Ranges(vec4(at_cuts.xz, 0u, 0u), vec4(at_cuts.yw, 0u, 0u));
}

// The points of a quad of a leaf at which a line counts. They lie `to_cuts` within its cuts.
fn counted(window: vec2<u32>, leaf: u32, quad: u32, to_lower_cut: Lanes, to_upper_cut: Lanes) -> voigt_mask {
    let index = family.first_point + 16u * leaf + 4u * quad + vec4(0u, 1u, 2u, 3u);
    let is_in_window = (vec4(window.x) <= index) & (index < vec4(window.y));
    let is_in_reach = (to_lower_cut > ZERO) & (to_upper_cut >= ZERO);
    return is_in_window & (is_in_reach | vec4(family.has_windows != 0u));
}
