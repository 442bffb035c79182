// A tier of clusters from the one below. An invocation joins four, as in src/spectrum/cpu/tree.rs.
//
// Over factorials, moving a member's moments by t multiplies their series by that of exp(tz).
// Horner's rule does it, with one of the member's moments at each turn.

// Moments over factorials are of moderate size in this part of the cluster's size.
const UNIT = 0.125;

// tᵏ/k!, and the product so far.
var<private> powers: array<Lanes, PAIRS>;
var<private> product: array<Lanes, PAIRS>;
// What the functions of a pair work on, and carry to the next pair.
var<private> factor: vec2<Real>;
var<private> scale: Real;
var<private> carried: vec2<Real>;

fn times_factor(z: vec2<Real>) -> vec2<Real> {
    return factor.x * z + factor.y * vec2(-z.y, z.x);
}

fn start_pair(pair: i32) {
    let odd = times_factor(carried) * inverse_of(Real(2 * pair + 1));
    powers[pair] = Lanes(carried, odd);
    carried = times_factor(odd) * inverse_of(Real(2 * pair + 2));
    product[pair] = ZERO;
}

fn advance_pair(pair: i32) {
    let before = product[pair] * scale;
    product[pair] = Lanes(carried + times_factor(powers[pair].xy), before.xy + times_factor(powers[pair].zw));
    carried = before.zw;
}

// `carried.x` is the weight of the pair's first moment.
fn gather_pair(pair: i32) {
    let odd = carried.x * (UNIT * Real(2 * pair + 1));
    moments[pair] += product[pair] * Lanes(carried.xx, odd, odd);
    carried.x = odd * (UNIT * Real(2 * pair + 2));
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
    own = cluster_index(id.y, step.tier, id.x);
    let first = cluster_index(id.y, step.tier - 1u, 4u * id.x);
    let end = first + min(4u, batch.tiers[step.tier - 1u].y - 4u * id.x);
    let around = bounds_around(first, end);
    var bounds = sized(around, batch.gases[id.y]);
    if batch.has_pedestal != 0u && around.radius > bounds.inner - bounds.extent {
        bounds.radius = FAR;
    }
    let per_unit = inverse_of(UNIT * bounds.size);
    var work = 0;
    each_clear_pair();
    for (var index = first; index < end; index++) {
        let member = clusters[index].bounds;
        let offset = minus(wide(bounds.offset, 0.0), wide(member.offset, 0.0));
        let apart = from_middle(position(member.anchor), bounds.anchor, offset);
        if batch.has_pedestal != 0u && bounds.radius < FAR {
            let edges = normalised(minus(Wide(Lanes(-1.0, 1.0, -1.0, 1.0) * bounds.inner, ZERO), apart));
            let term = cluster_wing(index, member, edges, vec4(true), true, &work);
            bounds.edges += opaque(term.values * bounds.inner).xy * conversion(term.exponent, bounds.exponent);
        }

        factor = vec2(apart.high.x, bounds.gamma - member.gamma) * per_unit;
        let nearest = (CONVERGENCE - UNIT * sqrt(dot(factor, factor))) * bounds.size;
        let pairs = pairs_at(nearest / member.size, BITS + select(0, 6, batch.has_pedestal != 0u));
        carried = vec2<Real>(1.0, 0.0);
        each_start_pair();
        // The powers of the two units' ratio, and the factorials, are taken in on the way.
        let ratio = member.size * per_unit;
        for (var k = 2 * pairs - 1; k >= 0; k--) {
            let m = clusters[index].wing[k / 2];
            factor = select(m.xy, m.zw, k % 2 == 1);
            carried = vec2<Real>(0.0);
            scale = ratio * inverse_of(Real(k + 1));
            each_advance_pair();
        }
        carried.x = shrink(member.exponent - bounds.exponent);
        each_gather_pair();
    }
    clusters[own].bounds = bounds;
    each_store_wing_pair();
}
