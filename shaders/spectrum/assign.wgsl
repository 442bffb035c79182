// Which sources a block takes: the twin of src/spectrum/cpu/assign.rs.
// An invocation takes one block, and the levels are dispatched from the top down.

fn anchor_of(source: u32) -> vec3<Real> {
    if family.source_count != family.line_count {
        return clusters[source].anchor;
    }
    return line_at(source).centre;
}

fn first_line_of(source: u32) -> u32 {
    if family.source_count == family.line_count {
        return source;
    }
    return select(family.line_count, clusters[source].first_line, source < family.source_count);
}

// The first source from `start` to `end` that is at least `distance` above `edge`.
fn first_from(start: u32, end: u32, edge: vec3<Real>, distance: Real) -> u32 {
    var range = vec2(start, end);
    while range.x < range.y {
        let middle = (range.x + range.y) / 2u;
        range = select(vec2(range.x, middle), vec2(middle + 1u, range.y), above(anchor_of(middle), edge) < distance);
    }
    return range.x;
}

fn around(within: vec2<u32>, place: Place, distance: Real) -> vec2<u32> {
    let start = first_from(within.x, within.y, place.low, -(distance + family.source_width));
    return vec2(start, first_from(start, within.y, place.high, distance));
}

fn child_of(parent: Assignment, place: Place) -> Assignment {
    var reaching = parent.reaching;
    var inside = parent.reaching;
    let is_leaf = place.level == 0u;
    if family.is_cut != 0u {
        let is_lowered = family.has_pedestal != 0u && !is_leaf;
        let sure = family.inside - select(0.0, (SEPARATION - 1.0) * place.half_width, is_lowered);
        inside.x = first_from(reaching.x, parent.inside.x, place.high, -sure);
        inside.y = first_from(parent.inside.y, reaching.y, place.low, sure - family.source_width);
        reaching.x = first_from(reaching.x, inside.x, place.low, -(family.outside + family.source_width));
        reaching.y = first_from(inside.y, reaching.y, place.high, family.outside);
    }
    var rough = parent.rough.xx;
    if !is_leaf && place.half_width > family.gentle {
        let to_pole = SEPARATION * place.half_width;
        let to_middle = sqrt(max(to_pole * to_pole - family.narrowest * family.narrowest, 0.0));
        rough = around(parent.rough, place, max(to_middle - place.half_width, family.rough) + family.shift);
    }
    return Assignment(reaching, inside, rough, around(parent.near, place, family.near));
}

// Those below the rough sources, and those above.
fn settled(a: Assignment) -> vec4<u32> {
    return vec4(a.inside.x, min(a.rough.x, a.inside.y), max(a.rough.y, a.inside.x), a.inside.y);
}

// What is left of `outer` on each side of `inner`, which is within it or empty.
fn without(outer: vec2<u32>, inner: vec2<u32>) -> vec4<u32> {
    return select(vec4(outer.x, inner.x, inner.y, outer.y), vec4(outer, 0u, 0u), inner.x >= inner.y);
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_assign(@builtin(global_invocation_id) id: vec3<u32>) {
    let level = stage.x;
    if id.x >= family.levels[level].z {
        return;
    }
    let place = place_of(level, family.levels[level].y + id.x);
    let every = vec2(0u, family.source_count);
    var parent = Assignment(every, every.yx, every, every);
    if level < family.top_level {
        parent = blocks[family.levels[level + 1u].x + place.index / 2u].assignment;
    }
    let own = child_of(parent, place);
    let below = without(settled(own).xy, settled(parent).xy);
    let beyond = without(settled(own).zw, settled(parent).zw);
    blocks[place.slot].assignment = own;
    blocks[place.slot].taken = Ranges(vec4(below.xz, beyond.xz), vec4(below.yw, beyond.yw));
    if family.is_cut != 0u && level == 0u {
        let ends = without(own.reaching, own.inside);
        blocks[place.slot].at_cuts = vec4(first_line_of(ends.x), first_line_of(ends.y), first_line_of(ends.z), first_line_of(ends.w));
    }
}
