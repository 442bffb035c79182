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

fn line_term(index: u32, at: Positions, indices: vec4<u32>, gas: Gas, work: ptr<function, i32>) -> Term {
    let line = lines[index];
    let x = from_middle(at, line.peak, wide(line.offset, 0.0)).high * line.per_unit;
    let counts = is_within(indices, line.window.x, line.window.y) & (voigt_abs(x) < Lanes(line.reach));
    var values = ZERO;
    for (var lane = 0u; lane < 4u; lane++) {
        let is_own = vec4(0u, 1u, 2u, 3u) == vec4(lane);
        if any(is_own & counts) {
            let w = line.widths;
            let profile = voigt_hartmann_tran(dot(only(is_own, x), ONE), w.x, w.y, w.z, 0.0, w.w, line.collisions.xy, line.collisions.zw);
            values = select(values, Lanes(profile.x + line.mixing * profile.y), is_own);
        }
    }
    *work += SHAPED_WORK;
    return Term(only(counts, values - (line.pedestal.x + line.pedestal.y * x)) * line.strength, line.exponent);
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
fn line_bounds(index: u32) -> Bounds {
    var bounds = Bounds();
    bounds.anchor = lines[index].peak;
    bounds.window = lines[index].window.xxyy;
    bounds.outer = FAR;
    return bounds;
}
