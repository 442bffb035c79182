// A walk through the lines in their order, by one invocation with four points or nodes.
//
// It looks at the largest cluster that starts at the next line, and if that will not do, at its first
// member. So it needs no stack. Blocks walk first, the largest first. Each takes what is smooth on
// it, and leaves a few ranges of lines to those within it.

// Where a walk stands: at a line, within a range, and looking at a level.
struct Place {
    line: u32,
    end: u32,
    level: u32,
}

// The highest level at which something starts at `line` and ends by `end`. Level 0 is the lines,
// and 1 the leaves.
fn level_at(line: u32, end: u32) -> u32 {
    let bits = min(countTrailingZeros(line), select(firstLeadingBit(max(end - line, 1u)), 31u, end >= batch.line_count));
    return min(select(0u, (bits - batch.leaf_bits) / 2u + 1u, bits >= batch.leaf_bits), batch.tier_count);
}

// The next range from `line` on, of those that the block at `parent` has left.
fn next_range(parent: u32, line: u32) -> vec2<u32> {
    if step.quads_a_parent == 0u {
        return vec2(line, batch.line_count);
    }
    var range = vec2(batch.line_count);
    for (var quad = 0u; quad < 4u; quad++) {
        let left = quads[parent + quad].left;
        if max(left.y, left.w) > line {
            range = select(left.zw, left.xy, left.y > line);
            break;
        }
    }
    return vec2(max(range.x, line), range.y);
}

fn slot_of(id: vec3<u32>) -> u32 {
    return (batch.first_spectrum + id.y) * step.slot_count + step.first_quad + id.x;
}

// The first slot of the block around this invocation.
fn parent_of(id: vec3<u32>) -> u32 {
    return slot_of(vec3(step.quad_count + 4u * (id.x / max(step.quads_a_parent, 1u)), id.yz));
}

// The place at `line`, or at the next range if the one that ends at `end` is done.
fn place_at(parent: u32, line: u32, end: u32) -> Place {
    var range = vec2(line, end);
    if line >= end {
        range = next_range(parent, line);
    }
    return Place(range.x, range.y, level_at(range.x, range.y));
}

// What is looked at holds 2 to this many lines.
fn bits_at(place: Place) -> u32 {
    return select(batch.leaf_bits + 2u * place.level - 2u, 0u, place.level == 0u);
}

fn line_after(place: Place) -> u32 {
    return min(place.line + (1u << bits_at(place)), batch.line_count);
}

fn cluster_at(spectrum: u32, place: Place) -> u32 {
    return cluster_index(spectrum, max(place.level, 1u) - 1u, place.line >> max(bits_at(place), batch.leaf_bits));
}

fn total_at(slot: u32) -> Total {
    return Total(Wide(quads[slot].high, quads[slot].low), quads[slot].exponent + NOTHING);
}

fn keep_total(slot: u32, total: Total) {
    quads[slot].high = total.sum.high;
    quads[slot].low = total.sum.low;
    quads[slot].exponent = total.exponent - NOTHING;
}
