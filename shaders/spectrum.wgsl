// Sums lines by gathering: the twin of src/spectrum/cpu.rs. src/spectrum/work.rs defines the records.
//
// An invocation owns four samples of one job and adds up that job's terms, so nothing is shared
// and no atomics are needed. The host supplies WORKGROUP_SIZE, QUADS, IS_CORE and wing_series.

alias Quad = vec4<voigt_real>;

struct Job {
    positions: u32,
    first_sample: u32,
    first_term: u32,
    end_term: u32,
}

struct Positions {
    coarse: array<Quad, QUADS>,
    fine: array<Quad, QUADS>,
}

struct Term {
    coarse: voigt_real,
    fine: voigt_real,
    scale: voigt_real,
    y: voigt_real,
    spread: voigt_real,
    weight: voigt_real,
    pedestal: voigt_real,
    first: voigt_real,
    end: voigt_real,
}

@group(0) @binding(0) var<storage, read> jobs: array<Job>;
@group(0) @binding(1) var<storage, read> positions: array<Positions>;
@group(0) @binding(2) var<storage, read> terms: array<Term>;
@group(0) @binding(3) var<storage, read_write> sums: array<Quad>;

struct Samples {
    coarse: Quad,
    fine: Quad,
    number: Quad,
}

fn samples(job: Job, quad: u32) -> Samples {
    let number = vec4<f32>(job.first_sample + 4u * quad + vec4(0u, 1u, 2u, 3u));
    return Samples(positions[job.positions].coarse[quad], positions[job.positions].fine[quad], Quad(number));
}

fn reduced(at: Samples, term: Term) -> Quad {
    // The coarse parts must cancel first. A compiler may regroup a sum, but not through `max`.
    let ahead = max(at.coarse - term.coarse, Quad(0.0));
    let behind = max(term.coarse - at.coarse, Quad(0.0));
    return ((ahead - behind) + (at.fine - term.fine)) * term.scale;
}

fn weighted(at: Samples, term: Term, shape: Quad) -> Quad {
    let value = max(shape * term.weight - term.pedestal, Quad(0.0));
    let is_within = (Quad(term.first) <= at.number) & (at.number < Quad(term.end));
    return select(Quad(0.0), value, is_within);
}

// 2 Re q and −|q|², for q = spread/z².
struct Ratio {
    twice_real: Quad,
    minus_norm: Quad,
}

struct Clenshaw {
    newer: Quad,
    older: Quad,
}

fn clenshaw_step(b: Clenshaw, q: Ratio, coefficient: voigt_real) -> Clenshaw {
    return Clenshaw(q.twice_real * b.newer + (q.minus_norm * b.older + coefficient), b.newer);
}

// −Im(Σ cⱼqʲ/z)/y for z = x + iy.
fn wing(x: Quad, y: voigt_real, spread: voigt_real) -> Quad {
    let lorentzian = 1.0 / (x * x + y * y);
    let modulus = spread * lorentzian;
    let b = wing_series(Ratio(modulus * (2.0 - 4.0 * y * y * lorentzian), -modulus * modulus));
    return (modulus * b.older + b.newer) * lorentzian;
}

// The region is a constant, so each pipeline holds one formula and no lanes diverge on it.
fn formula(x: Quad, term: Term) -> Quad {
    if IS_CORE {
        return voigt_re_w4(abs(x), Quad(term.y));
    }
    return wing(x, term.y, term.spread);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn spectrum_sum(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= arrayLength(&sums) {
        return;
    }
    let job = jobs[id.x / QUADS];
    let at = samples(job, id.x % QUADS);
    var sum = Quad(0.0);
    for (var i = job.first_term; i < job.end_term; i++) {
        let term = terms[i];
        sum += weighted(at, term, formula(reduced(at, term), term));
    }
    sums[id.x] = sum;
}
