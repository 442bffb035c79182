// Lines with a shape, as in src/spectrum/cpu/shaped.rs. The host scales them, and makes their clusters.

// Its lengths are in a unit of its own.
struct Line {
    peak: vec3<Real>,
    // What the position of its peak lacks, in the grid's unit.
    offset: Real,
    // σ, γ, Γ₂ and Δ₂.
    widths: Lanes,
    // ν_vc, for an unshifted line, and η.
    collisions: Lanes,
    per_unit: Real,
    strength: Real,
    mixing: Real,
    reach: Real,
    // The pedestal's height and slope, for unit strength.
    pedestal: vec2<Real>,
    window: vec2<u32>,
    exponent: i32,
}

@group(0) @binding(4) var<storage, read_write> lines: array<Line>;

fn line_term(index: u32, at: Positions, indices: vec4<u32>, tail: Real, work: ptr<function, i32>) -> Term {
    let line = lines[index];
    let x = from_middle(at, line.peak, wide(line.offset, 0.0)).high * line.per_unit;
    let counts = is_within(indices, line.window.x, line.window.y) & (voigt_abs(x) < Lanes(line.reach));
    // The lanes that are left, as bits, since the profile needs nearly all of a GPU's registers.
    var left = dot(vec4<u32>(counts), vec4(1u, 2u, 4u, 8u));
    var values = only(counts, -(line.pedestal.x + line.pedestal.y * x));
    while left != 0u {
        let lane = firstTrailingBit(left);
        let w = lines[index].widths;
        let rates = lines[index].collisions;
        let profile = voigt_hartmann_tran(dot(only(is_lane(lane), x), ONE), w.x, w.y, w.z, 0.0, w.w, rates.xy, rates.zw);
        values += only(is_lane(lane), Lanes(profile.x + lines[index].mixing * profile.y));
        left &= left - 1u;
    }
    *work += SHAPED_WORK;
    return Term(values * lines[index].strength, lines[index].exponent);
}

fn is_lane(lane: u32) -> voigt_mask {
    return vec4(0u, 1u, 2u, 3u) == vec4(lane);
}

fn cluster_term(index: u32, bounds: Bounds, x: Wide, in_wing: voigt_mask, work: ptr<function, i32>) -> Term {
    let wing = cluster_wing(index, bounds, x, in_wing, false, work);
    let pedestal = only(in_wing, bounds.edges.x + bounds.edges.y * x.high);
    return Term(wing.values - pedestal * conversion(bounds.exponent, wing.exponent), wing.exponent);
}

// These clusters have none.
fn cluster_core(index: u32, bounds: Bounds, x: Wide, wanted: voigt_mask) -> Term {
    return Term(ZERO, NOTHING);
}

// No block takes such a line by itself, since its leaf is hardly larger.
fn line_wing(index: u32, at: Positions) -> Term {
    return Term(ZERO, NOTHING);
}

fn line_bounds(index: u32) -> Bounds {
    var bounds = Bounds();
    bounds.anchor = lines[index].peak;
    bounds.window = lines[index].window.xxyy;
    bounds.outer = FAR;
    return bounds;
}
