// Clusters from lines, from pieces and from smaller clusters: the twin of src/spectrum/cpu/join.rs.
// An invocation makes one cluster.

const MEMBERS = 1u << CLUSTER_BITS;

// Divides out the first moment, which is the height.
fn finished(unfinished: Cluster) -> Cluster {
    var cluster = unfinished;
    let first = cluster.moments[0].x;
    let unit = select(0.0, inverse_of(first), first > 0x1p-100);
    for (var k = 0; k < MOMENT_QUADS; k++) { // unrolled
        cluster.moments[k] *= unit;
    }
    cluster.remainders *= unit;
    let height = scaled(Lanes(cluster.height * first), vec4(cluster.exponent));
    cluster.height = height.value.x;
    cluster.exponent = height.exponent.x;
    return cluster;
}

fn empty_cluster(anchor: vec3<Real>, half_width: Real) -> Cluster {
    var cluster: Cluster;
    cluster.anchor = anchor;
    cluster.half_width = half_width;
    cluster.radius = radius_of(half_width);
    cluster.height = 1.0;
    cluster.exponent = NOTHING;
    return cluster;
}

// Brings the sums of `cluster` to the exponent of `height` if that is greater, and gives that
// height in the unit that they then have.
fn make_room(cluster: ptr<function, Cluster>, height: Scaled) -> Real {
    let keep = shrink(min((*cluster).exponent - height.exponent.x, 0));
    for (var k = 0; k < MOMENT_QUADS; k++) { // unrolled
        (*cluster).moments[k] *= keep;
    }
    (*cluster).remainders *= keep;
    (*cluster).exponent = max((*cluster).exponent, height.exponent.x);
    return height.value.x * shrink(height.exponent.x - (*cluster).exponent);
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_join_lines(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= tier_len(0u) {
        return;
    }
    let line = line_at(id.x);
    var cluster = empty_cluster(line.centre, 0.0);
    let unit = inverse_of(cluster.radius);
    let size = line.strength * (line.gamma * unit) * (unit * VOIGT_FRAC_1_PI);
    let height = scaled(Lanes(size), vec4(line.exponent + family.gamma_exponent));
    cluster.height = height.value.x;
    cluster.exponent = height.exponent.x;

    let gamma = line.gamma * family.gamma_unit;
    let x = line.shift.x * unit;
    let y = gamma * unit;
    let spread = 0.5 * (line.doppler * unit) * (line.doppler * unit);
    // Re mₖ and Im mₖ/y, so that a tiny y cannot underflow.
    var older = vec2<Real>(1.0, 0.0);
    var newer = vec2(x, 1.0);
    for (var k = 0; k < MOMENTS; k++) { // unrolled
        cluster.moments[k / 4][k % 4] = newer.y;
        let next = x * newer + vec2(-y * y * newer.y, newer.x) + (Real(k + 1) * spread) * older;
        older = newer;
        newer = next;
    }
    if family.has_pedestal != 0u {
        let spare = rounded(minus(wide(line.reach.x, line.reach.y), least_reach())).x;
        cluster.remainders = remainders_of(line.shift.x, 0.0, spare, line.doppler, gamma);
    }
    clusters[id.x] = cluster;
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_join_clusters(@builtin(global_invocation_id) id: vec3<u32>) {
    let tier = stage.x;
    if id.x >= tier_len(tier) {
        return;
    }
    let first = tier_start(tier - 1u) + id.x * MEMBERS;
    let last = first + MEMBERS - 1u;
    let anchor = clusters[first].anchor;
    var cluster = empty_cluster(anchor, 0.5 * above(clusters[last].anchor, anchor) + clusters[last].half_width);
    let unit = inverse_of(cluster.radius);
    for (var i = first; i <= last; i++) {
        let part = clusters[i];
        let start = above(part.anchor, anchor);
        let ratio = part.radius * unit;
        let size = scaled(Lanes(ratio), vec4(0));
        let height = make_room(&cluster, scaled(part.height * size.value * size.value, part.exponent + 2 * size.exponent));
        let offset = start + part.half_width - cluster.half_width;
        if family.has_pedestal != 0u {
            let gap = Lanes(2.0 * (cluster.half_width - part.half_width) - start, start, 0.0, 0.0);
            let distance = family.least_reach - (part.half_width + family.shift) - gap;
            let shape = cluster_shape(part, part.radius / distance, Lanes(-1.0, 1.0, 1.0, 1.0), gap, true);
            let nearer = family.least_reach / distance;
            cluster.remainders += height * (shape * nearer * nearer).xy;
        }
        var moved: array<Real, MOMENTS>;
        var power = height;
        for (var k = 0; k < MOMENTS; k++) { // unrolled
            moved[k] = part.moments[k / 4][k % 4] * power;
            power *= ratio;
        }
        // Pascal's triangle moves the origin. Im m₀ is zero.
        let step = offset * unit;
        for (var row = 0; row < MOMENTS; row++) { // unrolled
            for (var k = row; k < MOMENTS; k++) { // unrolled
                const at = MOMENTS - 1 + row - k;
                moved[at] += select(step * moved[max(at - 1, 0)], 0.0, at == 0);
            }
        }
        for (var k = 0; k < MOMENTS; k++) { // unrolled
            cluster.moments[k / 4][k % 4] += moved[k];
        }
    }
    clusters[tier_start(tier) + id.x] = finished(cluster);
}

// A line's moments are the binomial convolution of those about its piece's reference with the
// reference's own. Over k!, it is a plain one. Imaginary parts are divided by y throughout.
@compute @workgroup_size(WORKGROUP)
fn spectrum_join_pieces(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= tier_len(0u) {
        return;
    }
    let piece = pieces[id.x];
    var cluster = empty_cluster(piece.anchor, piece.half_width);
    let unit = inverse_of(cluster.radius);
    let y = piece.gamma * unit;
    let per_y = 1.0 / y;
    let doppler = piece.doppler * unit;

    // The reference's even moments are real and its odd ones imaginary.
    var reference: array<Real, MOMENTS + 1>;
    reference[0] = 1.0;
    reference[1] = 1.0;
    for (var k = 1; k < MOMENTS; k++) { // unrolled
        let turned = select(1.0, -y * y, k % 2 == 1);
        reference[k + 1] = (turned * reference[k] + 0.5 * doppler * doppler * reference[k - 1]) * (1.0 / Real(k + 1));
    }
    var power = Real(1.0);
    for (var j = 0; j < MOMENTS; j++) { // unrolled
        let re = piece.re[j / 4][j % 4] * power;
        let im = piece.im[j / 4][j % 4] * per_y * power;
        for (var k = j; k < MOMENTS; k++) { // unrolled
            cluster.moments[k / 4][k % 4] += reference[k + 1 - j] * select(re, im, (k + 1 - j) % 2 == 0);
        }
        cluster.moments[max(j - 1, 0) / 4][max(j - 1, 0) % 4] += select(im, 0.0, j == 0);
        power *= max(y, doppler) * (1.0 / Real(j + 1));
    }
    var factorial = Real(1.0);
    for (var k = 0; k < MOMENTS; k++) { // unrolled
        factorial *= Real(k + 1);
        cluster.moments[k / 4][k % 4] *= factorial;
    }
    cluster.height = y * unit * VOIGT_FRAC_1_PI;
    cluster.exponent = piece.exponent;
    cluster = finished(cluster);
    cluster.remainders = piece.remainders;
    cluster.first_line = piece.first_line;
    clusters[id.x] = cluster;
    if family.has_pedestal != 0u {
        let edge = cluster.radius / (family.least_reach - (cluster.half_width + family.shift));
        let least = cluster.radius / family.least_reach;
        let level = edge * edge * series(cluster.moments, Lanes(edge)).x - cluster.remainders.y * least * least;
        pieces[id.x].pedestal = cluster.height * level * conversion(cluster.exponent, piece.exponent);
    }
}
