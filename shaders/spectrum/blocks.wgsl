// The walk of a block, whose four invocations have four nodes each and make the same choices.

const RANGES = 8u;

// How many of those ranges end after `line`.
fn ranges_from(parent: u32, line: u32) -> u32 {
    if step.quads_a_parent == 0u {
        return 1u;
    }
    let ends = vec4(quads[parent].left.yw, quads[parent + 1u].left.yw);
    let later_ends = vec4(quads[parent + 2u].left.yw, quads[parent + 3u].left.yw);
    return dot(vec4<u32>(ends > vec4(line)) + vec4<u32>(later_ends > vec4(line)), vec4(1u));
}

// A block's first point and the end of them, its first node, and its half-width.
struct Block {
    indices: vec2<u32>,
    low: vec3<Real>,
    half_width: Real,
}

const DROP = 0u;
const TAKE = 1u;
const OPEN = 2u;
const LEAVE = 3u;

// What a block does with some lines, as in src/spectrum/cpu/walk.rs.
fn verdict_of(block: Block, bounds: Bounds, tail_per_doppler: Real) -> u32 {
    let h = block.half_width;
    if h == 0.0 {
        return LEAVE;
    }
    let apart = abs(above(block.low, bounds.anchor) - bounds.offset + h);
    let rounding = 0x1p-21 * (apart + h + abs(bounds.offset));
    let nearest = max(apart - h - rounding, 0.0);
    if block.indices.y <= bounds.window.x || block.indices.x >= bounds.window.w || nearest > bounds.outer {
        return DROP;
    }
    // Little is left of a line near its cut once its pedestal is gone.
    let farthest = apart + select(h, 1.5 * h, HAS_PEDESTAL) + rounding;
    let covers = block.indices.x >= bounds.window.y && block.indices.y <= bounds.window.z && farthest < bounds.inner;
    let tail = tail_per_doppler * bounds.doppler;
    let is_pole = max(nearest - bounds.extent, bounds.gammas.x) >= tail;
    let along = select(0.0, max(apart - rounding - bounds.extent, 0.0) / ELLIPSE, is_pole);
    let is_smooth = along * along + bounds.gammas.x * bounds.gammas.x / (ELLIPSE * ELLIPSE - 1.0) >= h * h;
    if covers && is_smooth && nearest >= bounds.radius {
        return TAKE;
    }
    let is_large = 2.0 * bounds.extent > h || (covers && is_smooth);
    return select(LEAVE, OPEN, is_large && bounds.sigma == 0.0);
}

// The ranges that a block has left so far. Each of its four invocations keeps two of them.
struct Left {
    count: u32,
    end: u32,
    own: vec4<u32>,
}

fn also_left(left: Left, quad: u32, range: vec2<u32>) -> Left {
    let is_new = left.count == 0u || range.x != left.end;
    var more = Left(left.count + u32(is_new), range.y, left.own);
    let is_first = more.count == 2u * quad + 1u;
    let is_second = more.count == 2u * quad + 2u;
    more.own = select(left.own, range.xyxy, vec4(is_first && is_new, is_first, is_second && is_new, is_second));
    return more;
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_blocks(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= step.quad_count {
        return;
    }
    let parent = parent_of(id);
    let at = points[step.first_quad + id.x];
    let first_quad = step.first_quad + (id.x & ~3u);
    let low = points[first_quad];
    let first = step.first_point + id.x / 4u * step.points_a_block;
    let indices = vec2(first, min(first + step.points_a_block, step.end_point));
    let block = Block(indices, vec3(low.first.x, low.second.x, low.third.x), 0.5 * block_width(first_quad));

    var total = total_at(slot_of(id));
    var left = Left();
    var place = place_at(parent, 0u, 0u);
    var work = 0;
    for (var turn = 0; turn < TURNS_A_BLOCK && place.line < batch.line_count; turn++) {
        let cluster = cluster_at(id.y, place);
        let line = id.y * batch.line_count + place.line;
        var bounds = line_bounds(line);
        if place.level > 0u {
            bounds = clusters[cluster].bounds;
        }
        let verdict = verdict_of(block, bounds, batch.gases[id.y].tail);
        if verdict == OPEN && place.level > 0u {
            place.level -= 1u;
            continue;
        }
        let next = line_after(place);
        if verdict >= OPEN {
            left = also_left(left, id.x % 4u, vec2(place.line, next));
        } else if left.count + ranges_from(parent, next) > RANGES {
            // There must be room to leave the rest of this range, and each of the parent's later ones.
            break;
        } else if verdict == TAKE {
            var term: Term;
            if place.level == 0u {
                term = line_wing(line, at);
            } else {
                term = cluster_term(cluster, bounds, from_middle(at, bounds.anchor, wide(bounds.offset, 0.0)), vec4(true), &work);
            }
            total = added(total, term);
        }
        place = place_at(parent, next, place.end);
    }
    while place.line < batch.line_count {
        left = also_left(left, id.x % 4u, vec2(place.line, place.end));
        place = place_at(parent, place.end, place.end);
    }
    keep_total(slot_of(id), total);
    quads[slot_of(id)].left = left.own;
}
