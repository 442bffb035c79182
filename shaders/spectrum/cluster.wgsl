// The far wings of many lines as one series: the twin of src/spectrum/cpu/cluster.rs.

alias Moments = array<Lanes, MOMENTS / 4>;

// The distance from their middle at which the moments hold of centres within `half_width`.
fn radius_of(half_width: Real) -> Real {
    let extent = half_width + family.shift;
    let poles = CONVERGENCE * CONVERGENCE * (extent * extent + family.widest * family.widest);
    return sqrt((extent + family.core) * (extent + family.core) + poles);
}

// The distance from the middle up to which no line has met its cut.
fn brink_of(half_width: Real) -> Wide {
    return minus(least_reach(), exact_sum(Lanes(half_width), Lanes(family.shift)));
}

fn series(moments: Moments, q: Lanes) -> Lanes {
    var sum = ZERO;
    for (var k = 0; k < MOMENTS; k++) { // unrolled
        sum = sum * q + moments[(MOMENTS - 1 - k) / 4][(MOMENTS - 1 - k) % 4];
    }
    return sum;
}

// The series at q less the pedestals, as its fall to the brink plus what is left there.
// `edge` is q at the brink, and `gap` the part of the way to it that is still to go.
fn lowered(moments: Moments, q: Lanes, edge: Lanes, gap: Lanes, remainder: Lanes) -> Lanes {
    var at_edge = ZERO;
    var divided = ZERO;
    for (var k = 0; k < MOMENTS; k++) { // unrolled
        divided = divided * q + at_edge;
        at_edge = at_edge * edge + moments[(MOMENTS - 1 - k) / 4][(MOMENTS - 1 - k) % 4];
    }
    let gone = 1.0 - gap;
    return gap * (divided * q + (gone + 1.0) * at_edge) + remainder * gone * gone;
}

// What multiplies height·q², on the side of the cluster that `sign` gives, `gap` short of the brink.
fn cluster_shape(cluster: Cluster, q: Lanes, sign: Lanes, gap: Lanes, is_lowered: bool) -> Lanes {
    if !is_lowered {
        return series(cluster.moments, q * sign);
    }
    let brink = family.least_reach - (cluster.half_width + family.shift);
    let per_brink = 1.0 / brink;
    let scale = brink / family.least_reach;
    let remainder = select(Lanes(cluster.remainders.y), Lanes(cluster.remainders.x), sign < ZERO);
    let edge = sign * (cluster.radius * per_brink);
    return lowered(cluster.moments, q * sign, edge, gap * per_brink, remainder * (scale * scale));
}
