// The walk of four points, which take all that their block has left.
//
// They walk twice, for the clusters and for the single lines, since one kernel for both would run out
// of registers. The two make the same choices, which rest on exact sums alone. An invocation stops
// when it has done its share of work, since a device may not be kept waiting, and the next pass goes
// on from there.

// How a cluster stands to the points.
struct View {
    x: Wide,
    in_wing: voigt_mask,
    in_core: voigt_mask,
    // Whether its series give it at every point that it reaches.
    is_served: bool,
}

fn view_of(bounds: Bounds, at: Positions, indices: vec4<u32>) -> View {
    let x = from_middle(at, bounds.anchor, wide(bounds.offset, 0.0));
    let distance = voigt_abs(x.high);
    let reached = is_within(indices, bounds.window.x, bounds.window.w) & (distance <= Lanes(bounds.outer));
    let covered = is_within(indices, bounds.window.y, bounds.window.z) & (distance < Lanes(bounds.inner));
    let in_wing = covered & (distance >= Lanes(bounds.radius));
    let in_core = covered & !in_wing & vec4(bounds.sigma != 0.0);
    return View(x, in_wing, in_core, !any(reached & !(in_wing | in_core)));
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_points(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= step.quad_count {
        return;
    }
    let slot = slot_of(id);
    let parent = parent_of(id);
    let at = points[id.x];
    let indices = vec4(0u, 1u, 2u, 3u) + vec4(step.first_point + 4u * id.x);
    var total = total_at(slot);
    var place = place_at(parent, select(quads[slot].next_line, 0u, step.is_first != 0u), 0u);
    var work = 0;
    while place.line < batch.line_count && work < WORK_A_PASS {
        // Neighbours meet again after this search, and so evaluate together.
        var is_found = false;
        while !is_found && place.line < batch.line_count && work < WORK_A_PASS {
            work += 2;
            var is_served = false;
            if place.level > 0u {
                is_served = view_of(clusters[cluster_at(id.y, place)].bounds, at, indices).is_served;
            }
            if !is_served && place.level > 1u {
                place.level -= 1u;
            } else if is_served != TAKES_LINES {
                is_found = true;
            } else {
                place = place_at(parent, line_after(place), place.end);
            }
        }
        let end = select(place.line, line_after(place), is_found);
        if TAKES_LINES {
            for (; place.line < end && work < WORK_A_PASS; place.line++) {
                work += 1;
                total = added(total, line_term(id.y * batch.line_count + place.line, at, indices, batch.gases[id.y].tail, &work));
            }
        } else if is_found {
            let index = cluster_at(id.y, place);
            let bounds = clusters[index].bounds;
            let view = view_of(bounds, at, indices);
            if any(view.in_wing) {
                total = added(total, cluster_term(index, bounds, view.x, view.in_wing, &work));
            }
            if any(view.in_core) {
                total = added(total, cluster_core(index, bounds, view.x, view.in_core));
                work += FALLING_DEPTH;
            }
            place.line = end;
        }
        place = place_at(parent, place.line, place.end);
    }
    keep_total(slot, total);
    quads[slot].next_line = place.line;
    quads[slot].is_unfinished |= u32(step.is_last != 0u && place.line < batch.line_count);
}
