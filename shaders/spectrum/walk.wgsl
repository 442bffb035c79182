// The sum at the points. An invocation takes four, and walks through the lines in their order.
//
// It takes the largest cluster that starts at the next line, if that cluster's series holds at its
// points, and otherwise looks at the first member. So it needs no stack. It stops when it has done
// its share of work, since a device may not be kept waiting, and the next pass goes on from there.
//
// Blocks of points go first, the largest first, with their nodes in the place of points. A block
// takes what is smooth on it, and leaves a few ranges of lines to those within it.

const RANGES = 8u;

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
fn verdict_of(block: Block, bounds: Bounds, gas: Gas) -> u32 {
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
    let is_served = nearest >= bounds.radius || bounds.sigma != 0.0;
    let tail = gas.tail * bounds.doppler;
    let is_pole = max(nearest - bounds.extent, bounds.gammas.x) >= tail;
    let along = select(0.0, max(apart - rounding - bounds.extent, 0.0) / ELLIPSE, is_pole);
    let is_smooth = along * along + bounds.gammas.x * bounds.gammas.x / (ELLIPSE * ELLIPSE - 1.0) >= h * h;
    if covers && is_served && is_smooth {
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
fn spectrum_walk(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= step.quad_count {
        return;
    }
    let first_slot = (batch.first_spectrum + id.y) * step.slot_count;
    let slot = first_slot + step.first_quad + id.x;
    var line = select(quads[slot].next_line, 0u, step.is_first != 0u);
    if line >= batch.line_count {
        return;
    }
    let gas = batch.gases[id.y];
    let at = points[step.first_quad + id.x];
    let parent = first_slot + step.first_quad + step.quad_count + 4u * (id.x / max(step.quads_a_parent, 1u));
    let is_block = step.points_a_block > 0u;
    var indices = vec4(0u, 1u, 2u, 3u) + vec4(step.first_point + 4u * id.x);
    var block = Block();
    if is_block {
        let first_quad = step.first_quad + (id.x & ~3u);
        let low = points[first_quad];
        indices = vec4(step.first_point + id.x / 4u * step.points_a_block);
        block.indices = vec2(indices.x, min(indices.x + step.points_a_block, step.end_point));
        block.low = vec3(low.first.x, low.second.x, low.third.x);
        block.half_width = 0.5 * block_width(first_quad);
    }

    var total = Total(Wide(quads[slot].high, quads[slot].low), quads[slot].exponent + NOTHING);
    var left = Left();
    var end = line;
    var level = 0u;
    var work = 0;
    // A block's four invocations must stop at the same line, so there every turn counts alike.
    for (var turn = 0; select(work + turn, turn * HARDEST_TURN, is_block) < WORK_A_PASS; turn++) {
        if line >= end {
            let range = next_range(parent, line);
            line = range.x;
            end = range.y;
            level = level_at(line, end);
            work += 4;
        }
        if line >= batch.line_count {
            break;
        }
        let bits = select(batch.leaf_bits + 2u * level - 2u, 0u, level == 0u);
        let next = min(line + (1u << bits), batch.line_count);
        let index = select(cluster_index(id.y, max(level, 1u) - 1u, line >> bits), id.y * batch.line_count + line, level == 0u);
        var bounds = Bounds();
        if level > 0u {
            bounds = clusters[index].bounds;
        }
        var verdict = TAKE;
        if is_block {
            if level == 0u {
                bounds = line_bounds(index);
            }
            verdict = verdict_of(block, bounds, gas);
        }

        // There must always be room to leave the rest of this range, and each of the parent's later ones.
        if is_block && verdict <= TAKE && left.count + ranges_from(parent, next) > RANGES {
            break;
        }

        var term = Term(ZERO, NOTHING);
        if verdict == TAKE && level == 0u {
            term = line_term(index, at, indices, gas, &work);
        } else if verdict == TAKE {
            let x = from_middle(at, bounds.anchor, wide(bounds.offset, 0.0));
            let distance = voigt_abs(x.high);
            let reached = is_within(indices, bounds.window.x, bounds.window.w) & (distance <= Lanes(bounds.outer));
            let covered = is_within(indices, bounds.window.y, bounds.window.z) & (distance < Lanes(bounds.inner));
            let in_wing = covered & (distance >= Lanes(bounds.radius));
            let in_core = covered & !in_wing & vec4(bounds.sigma != 0.0);
            if !is_block && any(reached & !(in_wing | in_core)) {
                verdict = OPEN;
            } else {
                if any(in_core) {
                    total = added(total, cluster_core(index, bounds, x, in_core));
                    work += FALLING_DEPTH;
                }
                if any(in_wing) {
                    term = cluster_term(index, bounds, x, in_wing, &work);
                }
            }
        }
        if verdict == OPEN && level > 0u {
            level -= 1u;
            continue;
        } else if verdict == TAKE {
            total = added(total, term);
        } else if verdict != DROP {
            left = also_left(left, id.x % 4u, vec2(line, next));
        }
        line = next;
        level = level_at(line, end);
    }

    if is_block {
        // Of what remains, only the parent's ranges are this block's to leave.
        for (var count = 0u; count < RANGES; count++) {
            let range = next_range(parent, line);
            if range.x >= range.y {
                break;
            }
            left = also_left(left, id.x % 4u, range);
            line = range.y;
        }
    }
    let is_unfinished = quads[slot].is_unfinished | u32(step.is_last != 0u && line < batch.line_count);
    quads[slot] = Quad(total.sum.high, total.sum.low, left.own, total.exponent - NOTHING, line, is_unfinished);
}
