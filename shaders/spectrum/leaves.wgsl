// The leaves of the tree of clusters. An invocation takes one, whose lines go four at a time.
// src/spectrum/cpu/moments.rs has the recurrence.

struct Recurrence {
    t: VoigtComplex,
    s: Lanes,
    newer: VoigtComplex,
    older: VoigtComplex,
}

var<private> recurrence: Recurrence;
// The moments in hand. They are only indexed by constants, and so stay in registers.
var<private> moments: array<Lanes, PAIRS>;
var<private> own: u32;

// Moment k of the four lines.
fn next_moment(k: i32) -> vec2<Real> {
    let r = recurrence;
    let spread = Real(k) * r.s;
    recurrence.older = r.newer;
    recurrence.newer = VoigtComplex(
        r.t.re * r.newer.re - r.t.im * r.newer.im + spread * r.older.re,
        r.t.re * r.newer.im + r.t.im * r.newer.re + spread * r.older.im,
    );
    return vec2(dot(r.newer.re, ONE), dot(r.newer.im, ONE));
}

fn clear_pair(pair: i32) {
    moments[pair] = ZERO;
}

fn add_pair(pair: i32) {
    let even = next_moment(2 * pair);
    moments[pair] += Lanes(even, next_moment(2 * pair + 1));
}

fn store_wing_pair(pair: i32) {
    clusters[own].wing[pair] = moments[pair];
}

fn store_core_pair(pair: i32) {
    clusters[own].core[pair] = moments[pair];
}

// How far a line's peak lies above the middle.
fn peak_of(line: Line, bounds: Bounds) -> Wide {
    let offset = minus(wide(bounds.offset, 0.0), wide(line.shift.x, line.shift.y));
    return from_middle(position(line.centre), bounds.anchor, offset);
}

fn bounds_of(first: u32, end: u32) -> Bounds {
    var bounds = Bounds();
    var peaks = vec2(FAR, -FAR);
    var least_doppler = FAR;
    bounds.anchor = lines[first].centre;
    bounds.gammas = vec2(FAR, 0.0);
    bounds.inner = FAR;
    bounds.window = lines[first].window.xxyy;
    bounds.exponent = NOTHING;
    for (var index = first; index < end; index++) {
        let line = lines[index];
        let peak = above(line.centre, bounds.anchor) + line.shift.x;
        // A cut is centred on the unshifted line.
        let shift = select(abs(line.shift.x), 0.0, batch.has_windows != 0u);
        peaks = vec2(min(peaks.x, peak), max(peaks.y, peak));
        least_doppler = min(least_doppler, line.doppler);
        bounds.doppler = max(bounds.doppler, line.doppler);
        bounds.gammas = vec2(min(bounds.gammas.x, line.gamma), max(bounds.gammas.y, line.gamma));
        bounds.inner = min(bounds.inner, line.reach.x - shift);
        bounds.outer = max(bounds.outer, line.reach.x + shift);
        bounds.window = joined_windows(bounds.window, line.window.xxyy);
        // A pure Gaussian has no wing, and must not crowd out one that is far weaker.
        bounds.exponent = max(bounds.exponent, select(NOTHING, line.exponent, line.gamma > 0.0));
    }
    bounds = centred(bounds, peaks);
    bounds.inner -= bounds.extent + 0x1p-20 * bounds.outer;
    bounds.outer += bounds.extent + 0x1p-20 * bounds.outer;
    if batch.has_windows != 0u && batch.has_pedestal == 0u {
        bounds.inner = FAR;
        bounds.outer = FAR;
    }
    bounds.gamma = reference_gamma(bounds.gammas);
    bounds.sigma = (least_doppler + bounds.doppler) * (0.5 / VOIGT_SQRT_2);
    return bounds;
}

// Keeps σ₀ only if the core's series holds, for which γ₀ may be raised to where its recurrence falls.
fn with_core(plain: Bounds, gas: Gas) -> Bounds {
    var bounds = plain;
    let doppler = VOIGT_SQRT_2 * plain.sigma;
    let is_falling = MOST_RAISING * plain.gammas.x >= FALLING_HEIGHT * doppler;
    if is_falling {
        bounds.gamma = max(plain.gamma, FALLING_HEIGHT * doppler);
    }
    let spread = SIZE_PER_DOPPLER * sqrt(max(plain.doppler - doppler, 0.0) * (plain.doppler + doppler));
    let growth = 2.0 * SIZE_PER_DOPPLER * doppler;
    var limit = gas.core_size * 0.5 * (bounds.gamma + sqrt(bounds.gamma * bounds.gamma + growth * growth));
    if !is_falling {
        limit = min(limit, gas.rising_size * doppler);
    }
    if poles_of(bounds) + spread < limit && plain.gammas.x > 0.0 && bounds.gamma < HIGHEST_CORE * doppler {
        bounds = sized(bounds, gas);
        if 0.0 < bounds.radius && bounds.radius < FAR {
            // Its sign says which recurrence serves.
            bounds.sigma = select(plain.sigma, -plain.sigma, is_falling);
            return bounds;
        }
    }
    bounds = sized(plain, gas);
    bounds.sigma = 0.0;
    return bounds;
}

// A line's Re t, Im t, s and strength, about a reference of this σ₀.
fn departures(index: u32, end: u32, bounds: Bounds, sigma: Real, per_unit: Real) -> Lanes {
    let line = lines[min(index, end - 1u)];
    let own_sigma = line.doppler * (1.0 / VOIGT_SQRT_2);
    let s = opaque(Lanes((own_sigma - sigma) * per_unit)).x * ((own_sigma + sigma) * per_unit);
    let counts = index < end && line.gamma > 0.0;
    let strength = select(0.0, line.strength * shrink(min(line.exponent - bounds.exponent, 0)), counts);
    return Lanes(peak_of(line, bounds).high.x * per_unit, (bounds.gamma - line.gamma) * per_unit, s, strength);
}

// What the lines less their pedestals leave at ±inner, and then their pedestals.
fn pedestals_of(first: u32, end: u32, bounds: Bounds) -> vec3<Real> {
    var sums = vec3<Real>(0.0);
    for (var index = first; index < end; index++) {
        let line = lines[index];
        let sides = Lanes(-1.0, 1.0, -1.0, 1.0);
        let distance = minus(wide(bounds.inner, 0.0), signed(peak_of(line, bounds), sides));
        let gap = rounded(minus(wide(line.reach.x, line.reach.y), distance));
        let falls = far_fall(distance.high, gap, line.doppler, line.gamma);
        let term = wing_term(line, Lanes(falls.xy, far_wing(Lanes(line.reach.x), line.doppler, line.gamma).xy));
        // In units of 1/inner, so that they stay in range.
        sums += opaque(term.values * bounds.inner).xyz * conversion(term.exponent, bounds.exponent);
    }
    return sums;
}

@compute @workgroup_size(WORKGROUP)
fn spectrum_leaves(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= batch.tiers[0].y {
        return;
    }
    own = cluster_index(id.y, 0u, id.x);
    let first = id.y * batch.line_count + (id.x << batch.leaf_bits);
    let end = min(first + (1u << batch.leaf_bits), (id.y + 1u) * batch.line_count);
    var bounds = with_core(bounds_of(first, end), batch.gases[id.y]);
    if batch.has_pedestal != 0u && bounds.radius < FAR {
        let sums = pedestals_of(first, end, bounds);
        bounds.edges = sums.xy;
        clusters[own].pedestal = sums.z;
    }
    clusters[own].bounds = bounds;

    // The wing's moments, and then the core's.
    for (var turn = 0u; turn < select(2u, 1u, bounds.sigma == 0.0); turn++) {
        let sigma = select(abs(bounds.sigma), 0.0, turn == 0u);
        let per_unit = inverse_of(select(sigma, bounds.size, turn == 0u));
        each_clear_pair();
        for (var index = first; index < end; index += 4u) {
            let a = departures(index, end, bounds, sigma, per_unit);
            let b = departures(index + 1u, end, bounds, sigma, per_unit);
            let c = departures(index + 2u, end, bounds, sigma, per_unit);
            let d = departures(index + 3u, end, bounds, sigma, per_unit);
            recurrence = Recurrence(
                VoigtComplex(Lanes(a.x, b.x, c.x, d.x), Lanes(a.y, b.y, c.y, d.y)),
                Lanes(a.z, b.z, c.z, d.z),
                VoigtComplex(Lanes(a.w, b.w, c.w, d.w), ZERO),
                VoigtComplex(ZERO, ZERO),
            );
            each_add_pair();
        }
        if turn == 0u {
            each_store_wing_pair();
        } else {
            each_store_core_pair();
        }
    }
}
