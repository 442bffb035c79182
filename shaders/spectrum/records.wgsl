// What the stages hand to each other. src/spectrum/gpu/records.rs has the host's side, and writes
// the `Family` structure. Lengths are in the grid's unit, a power of two.

@group(0) @binding(0) var<uniform> family: Family;
// The tier, level or round that a dispatch works on.
@group(1) @binding(0) var<uniform> stage: vec4<u32>;

struct Entry {
    centre: vec3<Real>,
    sigma: Real,
    sigma_low: Real,
    // The strength's binary logarithm.
    whole: Real,
    fraction: Real,
    row: Real,
    // The leading bits, and the rest.
    energy: vec2<Real>,
    gamma: vec2<Real>,
    shift: vec2<Real>,
    gamma_low: vec2<Real>,
}

struct Row {
    // The factors of the two widths and of the shift, and the added shift.
    high: Lanes,
    low: Lanes,
    // A number, and its binary exponent.
    strength: vec2<Real>,
}

// A line under the conditions.
struct Line {
    centre: vec3<Real>,
    strength: Real,
    // In units of 2^family.gamma_exponent, since γ may be far below σ.
    gamma: Real,
    doppler: Real,
    shift: vec2<Real>,
    per_doppler: vec2<Real>,
    reach: vec2<Real>,
    // The points at which it counts, if the conditions do not move its cuts.
    window: vec2<u32>,
    exponent: i32,
}

// See src/spectrum/cpu/piece.rs.
struct Piece {
    anchor: vec3<Real>,
    half_width: Real,
    doppler: Real,
    gamma: Real,
    per_length: vec2<Real>,
    re: array<Lanes, MOMENTS / 4>,
    im: array<Lanes, MOMENTS / 4>,
    remainders: vec2<Real>,
    pedestal: Real,
    exponent: i32,
    first_line: u32,
}

// See src/spectrum/cpu/cluster.rs.
struct Cluster {
    anchor: vec3<Real>,
    half_width: Real,
    radius: Real,
    height: Real,
    remainders: vec2<Real>,
    moments: array<Lanes, MOMENTS / 4>,
    exponent: i32,
    first_line: u32,
}

// See src/spectrum/cpu/assign.rs.
struct Assignment {
    reaching: vec2<u32>,
    inside: vec2<u32>,
    rough: vec2<u32>,
    near: vec2<u32>,
}

// Four ranges, any of which may be empty.
struct Ranges {
    starts: vec4<u32>,
    ends: vec4<u32>,
}

// The running sum at four samples, with the rounding errors that it has met.
struct Quad {
    high: Lanes,
    low: Lanes,
}

struct Block {
    quads: array<Quad, 4>,
    // Less NOTHING, so that a cleared block is empty.
    exponents: array<i32, 4>,
    assignment: Assignment,
    taken: Ranges,
    // The two ranges of lines whose cut may fall within a leaf.
    at_cuts: vec4<u32>,
}

@group(0) @binding(1) var<storage, read> entries: array<array<Lanes, 4>>;
@group(0) @binding(2) var<storage, read> rows: array<Row>;
@group(0) @binding(3) var<storage, read> windows: array<vec2<u32>>;
// The first line of each piece, and the stored σ about which it is expanded.
@group(0) @binding(4) var<storage, read> references: array<vec2<Real>>;
@group(0) @binding(5) var<storage, read_write> lines: array<StoredLine>;
@group(0) @binding(6) var<storage, read_write> pieces: array<Piece>;
@group(0) @binding(7) var<storage, read_write> clusters: array<Cluster>;
@group(0) @binding(8) var<storage, read> points: array<Positions>;
@group(0) @binding(9) var<storage, read_write> blocks: array<Block>;
@group(0) @binding(10) var<storage, read_write> results: array<Lanes>;

// Entries and lines are most of the traffic, so they move as whole vectors.
fn entry_at(index: u32) -> Entry {
    let e = entries[index];
    return Entry(e[0].xyz, e[0].w, e[1].x, e[1].y, e[1].z, e[1].w, e[2].xy, e[2].zw, e[3].xy, e[3].zw);
}

struct StoredLine {
    reals: array<Lanes, 3>,
    words: vec3<u32>,
}

fn line_at(index: u32) -> Line {
    let r = lines[index].reals;
    let words = lines[index].words;
    return Line(r[0].xyz, r[0].w, r[1].x, r[1].y, r[1].zw, r[2].xy, r[2].zw, words.xy, i32(words.z));
}

fn stored(line: Line) -> StoredLine {
    let place = Lanes(line.centre, line.strength);
    let widths = Lanes(line.gamma, line.doppler, line.shift);
    return StoredLine(array(place, widths, Lanes(line.per_doppler, line.reach)), vec3(line.window, u32(line.exponent)));
}

// Clusters of 4ⁿ sources start here.
fn tier_start(tier: u32) -> u32 {
    return family.tiers[tier].x;
}

fn tier_len(tier: u32) -> u32 {
    return family.tiers[tier].y;
}

fn least_reach() -> Wide {
    return wide(family.least_reach, family.least_reach_low);
}
