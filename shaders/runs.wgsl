// The entry point for Hartmann-Tran profiles. Each serves an equally long run of the points.

struct Profile {
    sigma: voigt_real,
    gamma: voigt_real,
    gamma2: voigt_real,
    shift: voigt_real,
    shift2: voigt_real,
    nu_re: voigt_real,
    nu_im: voigt_real,
    eta_re: voigt_real,
    eta_im: voigt_real,
}

@group(0) @binding(0) var<storage, read_write> results: array<vec2<voigt_real>>;
// They repeat if there are more results.
@group(0) @binding(1) var<storage, read> xs: array<voigt_real>;
@group(0) @binding(2) var<storage, read> profiles: array<Profile>;

@compute @workgroup_size(WORKGROUP)
fn hartmann_tran_runs(@builtin(global_invocation_id) id: vec3<u32>) {
    let count = arrayLength(&results);
    if id.x < count {
        let p = profiles[id.x / (count / arrayLength(&profiles))];
        let x = xs[id.x % arrayLength(&xs)];
        results[id.x] = voigt_hartmann_tran(x, p.sigma, p.gamma, p.gamma2, p.shift, p.shift2, vec2(p.nu_re, p.nu_im), vec2(p.eta_re, p.eta_im));
    }
}
