// What the kernels hand to each other. src/spectrum/gpu/records.rs has the host's side, and writes
// the structures `Batch`, `Gas` and `Step`. Lengths are in the grid's unit, a power of two.
//
// The second index of a dispatch is the spectrum. Each has its own lines, clusters and sums.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(1) @binding(0) var<uniform> step: Step;

// From this |x + iy| on, three terms in σ² give a line and its fall to the cut.
const LORENTZIAN_RADIUS = 100.0;

// See src/spectrum/cpu/cluster.rs.
struct Bounds {
    // The middle is the sum of these two.
    anchor: vec3<Real>,
    offset: Real,
    // How far from the middle the peaks lie.
    extent: Real,
    // γ₀, and the unit of the wing's series.
    gamma: Real,
    size: Real,
    // The wing's series holds from this distance on, and the core's within it if σ₀ is not zero.
    radius: Real,
    sigma: Real,
    // Where cuts are not told by `window` alone: every line counts within the first of these
    // distances, and none beyond the second.
    inner: Real,
    outer: Real,
    // The greatest σ√2, and the bounds on γ.
    doppler: Real,
    gammas: vec2<Real>,
    // For Voigt lines less their pedestals, the values at −inner and +inner. For shaped lines, the
    // height of the pedestals at the middle, and their slope.
    edges: vec2<Real>,
    // The first point at which any line counts, and at which all do; then the same for the ends.
    window: vec4<u32>,
    // The strengths are in units of 2 to this.
    exponent: i32,
}

// Each vector has the real and the imaginary parts of two moments.
struct Cluster {
    bounds: Bounds,
    wing: array<Lanes, PAIRS>,
    core: array<Lanes, PAIRS>,
    // For the core.
    pedestal: Real,
}

// The running sum at four points, or at four of a block's sixteen nodes.
struct Quad {
    high: Lanes,
    low: Lanes,
    // Two of the eight ranges of lines that a block leaves to those within it.
    left: vec4<u32>,
    // Less NOTHING, so that a cleared quad is empty.
    exponent: i32,
    // The line at which the next pass goes on, and whether the last pass left any.
    next_line: u32,
    is_unfinished: u32,
}

@group(0) @binding(5) var<storage, read_write> clusters: array<Cluster>;
@group(0) @binding(6) var<storage, read> points: array<Positions>;
@group(0) @binding(7) var<storage, read_write> quads: array<Quad>;

// From the first of a block's nodes to the last, which are its first and last points.
fn block_width(first_quad: u32) -> Real {
    let low = points[first_quad];
    return difference(points[first_quad + 3u], position(vec3(low.first.x, low.second.x, low.third.x))).w;
}

fn cluster_index(spectrum: u32, tier: u32, index: u32) -> u32 {
    return spectrum * batch.cluster_count + batch.tiers[tier].x + index;
}

// How far `at` lies above `anchor + offset`.
fn from_middle(at: Positions, anchor: vec3<Real>, offset: Wide) -> Wide {
    return normalised(minus(wide_difference(at, position(anchor)), offset));
}

fn is_within(indices: vec4<u32>, first: u32, end: u32) -> voigt_mask {
    return (indices >= vec4(first)) & (indices < vec4(end));
}
