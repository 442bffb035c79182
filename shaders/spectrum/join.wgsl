// A tier of clusters from the one below. An invocation joins four, as in src/spectrum/cpu/tree.rs.

// Moment k of the cluster at `index`, about a reference that lies t below its own, in a unit of which
// its own is `ratio`. By the binomial theorem, of its first so many `pairs` of moments.
fn moved_moment(index: u32, k: i32, t: vec2<Real>, ratio: Real, pairs: i32) -> vec2<Real> {
    var sum = vec2<Real>(0.0);
    var weight = Real(1.0);
    for (var j = 0; j <= k; j++) {
        let pair = select(ZERO, clusters[index].wing[j / 2], j < 2 * pairs);
        sum = t.x * sum + t.y * vec2(-sum.y, sum.x) + weight * select(pair.xy, pair.zw, j % 2 == 1);
        weight *= ratio * Real(k - j) * inverse_of(Real(j + 1));
    }
    return sum;
}

fn bounds_around(first: u32, end: u32) -> Bounds {
    var bounds = clusters[first].bounds;
    var peaks = vec2(FAR, -FAR);
    // The least and the greatest of the members' inner cuts below and above, and their outer ones.
    var inner = vec2(-FAR, FAR);
    var outer = vec2(FAR, -FAR);
    var radius = Real(0.0);
    for (var index = first; index < end; index++) {
        let member = clusters[index].bounds;
        let middle = above(member.anchor, bounds.anchor) + member.offset;
        peaks = vec2(min(peaks.x, middle - member.extent), max(peaks.y, middle + member.extent));
        inner = vec2(max(inner.x, middle - member.inner), min(inner.y, middle + member.inner));
        outer = vec2(min(outer.x, middle - member.outer), max(outer.y, middle + member.outer));
        radius = max(radius, member.radius);
        bounds.doppler = max(bounds.doppler, member.doppler);
        bounds.gammas = vec2(min(bounds.gammas.x, member.gammas.x), max(bounds.gammas.y, member.gammas.y));
        bounds.window = joined_windows(bounds.window, member.window);
        bounds.exponent = max(bounds.exponent, member.exponent);
    }
    bounds = centred(bounds, peaks);
    let rounding = 0x1p-21 * max(-outer.x, outer.y);
    bounds.inner = min(bounds.offset - inner.x, inner.y - bounds.offset) - rounding;
    bounds.outer = max(bounds.offset - outer.x, outer.y - bounds.offset) + rounding;
    bounds.gamma = reference_gamma(bounds.gammas);
    bounds.sigma = 0.0;
    bounds.edges = vec2<Real>(0.0);
    // Its values at the edges come from the members' series.
    bounds.radius = radius;
    return bounds;
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_join(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= batch.tiers[step.tier].y {
        return;
    }
    let own = cluster_index(id.y, step.tier, id.x);
    let first = cluster_index(id.y, step.tier - 1u, 4u * id.x);
    let end = first + min(4u, batch.tiers[step.tier - 1u].y - 4u * id.x);
    let around = bounds_around(first, end);
    var bounds = sized(around, batch.gases[id.y]);
    if batch.has_pedestal != 0u && around.radius > bounds.inner - bounds.extent {
        bounds.radius = FAR;
    }
    let per_unit = inverse_of(bounds.size);
    var work = 0;
    for (var index = first; index < end; index++) {
        let member = clusters[index].bounds;
        let offset = minus(wide(bounds.offset, 0.0), wide(member.offset, 0.0));
        let apart = from_middle(position(member.anchor), bounds.anchor, offset);
        if batch.has_pedestal != 0u && bounds.radius < FAR {
            let edges = normalised(minus(Wide(Lanes(-1.0, 1.0, -1.0, 1.0) * bounds.inner, ZERO), apart));
            let term = cluster_wing(index, member, edges, vec4(true), true, &work);
            bounds.edges += opaque(term.values * bounds.inner).xy * conversion(term.exponent, bounds.exponent);
        }

        let t = vec2(apart.high.x, bounds.gamma - member.gamma) * per_unit;
        let nearest = (CONVERGENCE - sqrt(dot(t, t))) * bounds.size;
        let pairs = pairs_at(nearest / member.size, BITS + select(0, 6, batch.has_pedestal != 0u));
        let ratio = member.size * per_unit;
        let strength = shrink(member.exponent - bounds.exponent);
        for (var pair = 0; pair < PAIRS; pair++) {
            let even = moved_moment(index, 2 * pair, t, ratio, pairs);
            let moved = Lanes(even, moved_moment(index, 2 * pair + 1, t, ratio, pairs));
            clusters[own].wing[pair] = select(clusters[own].wing[pair], ZERO, index == first) + strength * moved;
        }
    }
    clusters[own].bounds = bounds;
}
