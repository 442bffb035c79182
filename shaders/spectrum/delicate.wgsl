// Single lines for which f32 is not enough: Gaussian tails, and the neighbourhood of a cut.
// src/spectrum/cpu/lines.rs takes them in f64. An invocation takes one quad of one block.

// V, and its derivative times the distance.
struct Shape {
    value: Scaled,
    slope: Scaled,
}

fn shape_of(line: Line, distance: Wide) -> Shape {
    let gamma = line.gamma * family.gamma_unit;
    let radius = WING_RADIUS * line.doppler;
    let is_core = in_core(line, distance.high);
    let is_tail = !is_core & (distance.high < Lanes(family.tail_radius * line.doppler)) & vec4(gamma < NEARLY_GAUSSIAN * line.doppler);
    var value = ZERO;
    var slope = ZERO;
    var exponent = vec4(family.gamma_exponent);
    if !all(is_core) {
        let far = wing(select(distance.high, Lanes(radius), is_core), line.doppler, gamma);
        value = far.value * (line.gamma * VOIGT_FRAC_1_PI);
        slope = far.slope * (line.gamma * VOIGT_FRAC_1_PI);
    }
    let x = in_doppler_widths(line, distance, is_core | is_tail);
    if any(is_core) {
        let core = core_of(line, x);
        value = select(value, core.value, is_core);
        slope = select(slope, core.slope, is_core);
        exponent = select(exponent, vec4(0), is_core);
    }
    var shape = Shape(scaled(value, exponent), scaled(slope, exponent));
    if any(is_tail) {
        let power = times(times(x, x), wide(-LOG2_E_HIGH, -LOG2_E_LOW));
        let gaussian = power_of_two(power.high, power.low);
        let height = line.per_doppler.x * VOIGT_FRAC_1_SQRT_PI;
        let tail = scaled(select(ZERO, gaussian.value * height, is_tail), gaussian.exponent);
        shape.value = scaled_sum(shape.value, tail);
        shape.slope = scaled_sum(shape.slope, Scaled(-2.0 * x.high * x.high * tail.value, tail.exponent));
    }
    return shape;
}

fn negated(a: Scaled) -> Scaled {
    return Scaled(-a.value, a.exponent);
}

// V(distance) − V(reach). Where that would cancel, it is the integral of −V′, by Gauss's rule.
fn lowered_shape(line: Line, distance: Wide, is_far_from_cut: bool) -> Scaled {
    let gap = normalised(minus(wide(line.reach.x, line.reach.y), distance));
    var here = Scaled(ZERO, vec4(NOTHING));
    var result = here;
    var cancels = vec4(false);
    // Three panels, of which the first two are 4 and 10 e-folds of a Gaussian tail at most.
    let e_fold = 0.5 * line.doppler * line.doppler / max(distance.high, Lanes(line.doppler + 0x1p-60));
    let first = min(4.0 * e_fold, gap.high * (1.0 / 3.0));
    let second = min(14.0 * e_fold, gap.high * (2.0 / 3.0));
    // One loop, so that the profile is compiled once: the point, the cut, and then the rule's nodes.
    for (var turn = 0u; turn < 2u || (turn < 2u + 3u * GAUSS_NODES && any(cancels)); turn++) {
        let panel = (turn + 3u) / 5u;
        let node = gauss_node((turn + 3u) % 5u);
        let start = select(select(ZERO, first, panel == 2u), second, panel == 3u);
        let width = select(select(first, second, panel == 2u), gap.high, panel == 3u) - start;
        var at = normalised(plus(distance, Wide(opaque(select(start + width * node.x, ZERO, turn == 0u)), ZERO)));
        if turn == 1u {
            at = normalised(wide(line.reach.x, line.reach.y));
        }
        let shape = shape_of(line, at);
        if turn == 0u {
            here = shape.value;
            if is_far_from_cut {
                let level = pedestal_of(line);
                return scaled_sum(here, scaled(Lanes(-level * line.gamma * VOIGT_FRAC_1_PI), vec4(family.gamma_exponent)));
            }
        } else if turn == 1u {
            result = scaled_sum(here, negated(shape.value));
            cancels = (result.value < 0.4 * here.value * shrinking(here.exponent - result.exponent)) & (gap.high > ZERO);
            result = Scaled(select(result.value, ZERO, cancels), select(result.exponent, vec4(NOTHING), cancels));
        } else {
            let weight = select(ZERO, -node.y * width / max(at.high, Lanes(0x1p-100)), cancels);
            result = scaled_sum(result, scaled(shape.slope.value * weight, shape.slope.exponent));
        }
    }
    return Scaled(select(ZERO, max(result.value, ZERO), gap.high > ZERO), result.exponent);
}

// The same in f64, which has the digits to spare.
fn subtracted_shape(line: Line, distance: Wide) -> Scaled {
    let level = shape_of(line, wide(line.reach.x, line.reach.y)).value;
    let result = scaled_sum(shape_of(line, distance).value, negated(level));
    return Scaled(select(ZERO, max(result.value, ZERO), distance.high < Lanes(line.reach.x)), result.exponent);
}

fn add_lines(id: vec3<u32>, is_lowered: bool) {
    let is_at_cut = stage.w != 0u;
    if id.x >= 4u * select(family.visited_count, family.levels[0].z, is_at_cut) {
        return;
    }
    let place = visited(id.x / 4u);
    let quad = id.x % 4u;
    let at = samples_of(place, quad);
    var ranges = near_ranges(place.slot);
    if is_at_cut {
        ranges = ranges_at_cuts(place.slot);
    }
    let share = share_of(ranges, id.y);
    var total = no_total();
    for (var rank = share.first; rank < share.end; rank += family.copies) {
        let line = line_at(source_at(share, rank));
        let from_centre = wide_distances(at, line.centre);
        let distance = from_peak(line, from_centre);
        var shape: Scaled;
        if is_lowered && !HAS_LOW_PARTS {
            shape = subtracted_shape(line, distance);
        } else if is_lowered {
            shape = lowered_shape(line, distance, !is_at_cut && family.are_cores_far_from_cuts != 0u);
        } else {
            shape = shape_of(line, distance).value;
        }
        var counts = shape.value > ZERO;
        if is_at_cut {
            let reach = wide(line.reach.x, line.reach.y);
            counts &= counted(line.window, place.index, quad, rounded(plus(reach, from_centre)), rounded(minus(reach, from_centre)));
        }
        let exponents = select(vec4(NOTHING), shape.exponent, counts);
        let exponent = max(max(exponents.x, exponents.y), max(exponents.z, exponents.w));
        let values = select(ZERO, shape.value * shrinking(exponents - exponent), counts);
        total = added(total, values * line.strength, exponent + line.exponent);
    }
    deposit(place.slot, id.y, quad, total.sum.high, total.exponent);
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_delicate(@builtin(global_invocation_id) id: vec3<u32>) {
    add_lines(id, false);
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_delicate_lowered(@builtin(global_invocation_id) id: vec3<u32>) {
    add_lines(id, true);
}
