// The series of a cluster's wing, as in src/spectrum/cpu/series.rs.

// sum·q + moment.
fn horner(sum: VoigtComplex, q: VoigtComplex, re: Lanes, im: Lanes) -> VoigtComplex {
    return VoigtComplex(sum.re * q.re - sum.im * q.im + re, sum.re * q.im + sum.im * q.re + im);
}

// The pairs of moments that count at so many sizes from the reference.
fn pairs_at(sizes: Real, bits: i32) -> i32 {
    let square = clamp(sizes * sizes, 1.25, 0x1p30);
    return min(2 * bits / voigt_exponent(Lanes(square * square)).x + 2, PAIRS);
}

// 1/(x + iy).
fn inverted(x: Lanes, y: Real) -> VoigtComplex {
    let l = 1.0 / (x * x + y * y);
    return VoigtComplex(x * l, -y * l);
}

// The cluster at `index`, at distances `x` from its middle. The pairs of moments are added to `work`.
//
// Less its pedestals, it is its value at the edge plus the rise from there. That rise is a divided
// difference, so nothing cancels however near the cut is.
fn cluster_wing(index: u32, bounds: Bounds, x: Wide, wanted: voigt_mask, has_edges: bool, work: ptr<function, i32>) -> Term {
    // Lengths are in a unit near the least distance, to stay in range.
    let nearest = least(select(Lanes(FAR), max(voigt_abs(x.high), Lanes(bounds.gamma)), wanted));
    let exponent = voigt_exponent(Lanes(nearest)).x;
    let per_unit = voigt_power_of_two(vec4(-exponent)).x;
    let gamma = bounds.gamma * per_unit;
    let along = clamp(select(Lanes(2.0), x.high * per_unit, wanted), Lanes(-0x1p60), Lanes(0x1p60));
    let inverse = inverted(along, gamma);
    let size = bounds.size * per_unit;
    let q = VoigtComplex(inverse.re * size, inverse.im * size);
    let pairs = pairs_at(nearest / bounds.size, select(BITS, BITS + 6, has_edges));
    *work += pairs;
    var sum = VoigtComplex(ZERO, ZERO);
    if !has_edges {
        for (var pair = pairs - 1; pair >= 0; pair--) {
            let m = clusters[index].wing[pair];
            sum = horner(horner(sum, q, m.zzzz, m.wwww), q, m.xxxx, m.yyyy);
        }
        let values = -(inverse.re * sum.im + inverse.im * sum.re) * VOIGT_FRAC_1_PI;
        return Term(only(wanted, values), bounds.exponent - exponent);
    }
    let side = sign_of(x.high);
    let per_inner = inverse_of(bounds.inner);
    let at_edge = inverted(side, bounds.gamma * per_inner);
    let edge_size = bounds.size * per_inner;
    let edge_q = VoigtComplex(at_edge.re * edge_size, at_edge.im * edge_size);
    var partial = sum;
    for (var pair = pairs - 1; pair >= 0; pair--) {
        let m = clusters[index].wing[pair];
        partial = horner(partial, edge_q, m.zzzz, m.wwww);
        sum = horner(sum, q, partial.re, partial.im);
        partial = horner(partial, edge_q, m.xxxx, m.yyyy);
        sum = horner(sum, q, partial.re, partial.im);
    }
    let gap = rounded(minus(wide(bounds.inner, 0.0), signed(x, side))) * per_inner;
    // Im(1/(Z·Zₑ)) is a sum of two terms of one sign.
    let both = horner(inverse, at_edge, ZERO, ZERO);
    let rise = -(both.re * sum.im + both.im * sum.re) * (side * gap) * VOIGT_FRAC_1_PI;
    let edge = select(bounds.edges.yyyy, bounds.edges.xxxx, side < ZERO) * (per_inner / per_unit);
    return Term(only(wanted, rise + edge), bounds.exponent - exponent);
}
