// The Hartmann-Tran profile, one point at a time: the twin of src/cpu/hartmann_tran.rs, which has
// the formulas. A complex number is a vec2.

alias voigt_z = vec2<voigt_real>;

fn voigt_times(a: voigt_z, b: voigt_z) -> voigt_z {
    return vec2(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

fn voigt_square_of_size(z: voigt_z) -> voigt_real {
    return z.x * z.x + z.y * z.y;
}

fn voigt_dividing(z: voigt_z, numerator: voigt_real) -> voigt_z {
    return vec2(z.x, -z.y) * (numerator / voigt_square_of_size(z));
}

// The root whose real part is not negative. Left of the origin, `side` says which side of the cut.
fn voigt_square_root(z: voigt_z, side: voigt_real) -> voigt_z {
    let greater = sqrt(0.5 * (sqrt(voigt_square_of_size(z)) + abs(z.x)));
    let lesser = 0.5 * z.y / max(greater, 0x1p-100);
    return select(vec2(greater, lesser), vec2(abs(lesser), select(greater, -greater, side < 0.0)), z.x < 0.0);
}

struct VoigtTerms {
    a: voigt_real,
    lorentz: voigt_z,
    c: voigt_z,
    h: voigt_z,
    v: voigt_z,
    s: voigt_z,
}

// The sums of k, kq and kq², for k = weight/((s + cq)² + a²q).
struct VoigtHermiteSums {
    plain: voigt_z,
    first: voigt_z,
    second: voigt_z,
}

// The prelude's `voigt_hermite_sums` adds all the nodes.
fn voigt_add_hermite_node(
    sums: VoigtHermiteSums,
    cc: voigt_z,
    mixed: voigt_z,
    ss: voigt_z,
    q: voigt_real,
    weight: voigt_real,
) -> VoigtHermiteSums {
    let k = voigt_dividing((cc * q + mixed) * q + ss, weight);
    return VoigtHermiteSums(sums.plain + k, sums.first + k * q, sums.second + k * (q * q));
}

fn voigt_hartmann_tran_wing(t: VoigtTerms) -> voigt_z {
    let cs = voigt_times(t.c, t.s);
    let cc = voigt_times(t.c, t.c);
    let sums = voigt_hermite_sums(cc, 2.0 * cs + vec2(t.a * t.a, 0.0), voigt_times(t.s, t.s));
    let centred = sums.first - 0.5 * sums.plain;
    let mean = voigt_times(t.s, sums.plain) - voigt_times(t.c, sums.first);
    let excess = voigt_times(t.s, centred) - voigt_times(t.c, sums.second - 0.5 * sums.first);
    let rest = 3.0 * voigt_times(cs, centred) + voigt_times(cc, sums.second + 1.5 * sums.first) + sums.first * (t.a * t.a);
    let small = voigt_times(voigt_times(t.h, excess) + rest, voigt_dividing(mean, 1.0));
    return voigt_dividing(t.lorentz + small, 1.0);
}

// The difference quotients of F and of F″ between z − d and z + d, for |d| < ¼.
fn voigt_divided_differences(z: voigt_z, d: voigt_z, f: voigt_z, g: voigt_z) -> voigt_lanes {
    let square = voigt_times(d, d);
    var even = f;
    var odd = -2.0 * g;
    var weight = voigt_z(1.0, 0.0);
    var sums = voigt_lanes(0.0);
    for (var j = 0; j < select(6, 10, VOIGT_IS_DOUBLE); j++) {
        let n = voigt_real(2 * j + 1);
        let lower = voigt_times(weight, odd);
        even = 2.0 * (voigt_times(z, odd) + n * even);
        odd = 2.0 * (voigt_times(z, even) + (n + 1.0) * odd);
        sums += vec4(lower, voigt_times(weight, odd));
        weight = voigt_times(weight, square) / ((n + 1.0) * (n + 2.0));
    }
    return sums;
}

fn voigt_hartmann_tran_core(t: VoigtTerms, root: voigt_z, per_sum: voigt_z) -> voigt_z {
    // From this |Z₂| on, two terms of its asymptotic series serve.
    const DISTANT = 16384.0;
    let is_close = 4.0 * t.a * t.a < voigt_square_of_size(t.c);
    let per_second = voigt_times(t.c, per_sum);
    let is_distant = !is_close && voigt_square_of_size(per_second) < 1.0 / (DISTANT * DISTANT);
    let half_per_c = voigt_dividing(select(t.c, voigt_z(1.0, 0.0), is_distant), 0.5);
    var first = voigt_times(t.s, per_sum);
    // A Gaussian magnifies the error of Z₁, so one Newton step on cZ² + aZ = s takes out the device's.
    if !is_close && 4.0 * voigt_square_of_size(root) > t.a * t.a {
        let residual = (first * t.a - t.s) + voigt_times(voigt_times(t.c, first), first);
        first -= voigt_times(residual, voigt_dividing(root, 1.0));
    }
    first = select(first, voigt_times(root, half_per_c), is_close);
    let second = select(first + 2.0 * t.a * half_per_c, first, is_close || is_distant);

    // F and G = 1 − Z·F, with a lane for each point.
    let across = vec4(first.y, second.y, first.y, second.y);
    let local = voigt_quadrant(abs(across), abs(vec4(first.x, second.x, first.x, second.x)));
    let side = select(voigt_lanes(1.0), voigt_lanes(-1.0), across < voigt_lanes(0.0)).xy;
    let f = vec4(local.w.re.xy, -local.w.im.xy * side) * (1.0 / VOIGT_FRAC_1_SQRT_PI);
    let g = vec4(local.slope.im.xy, local.slope.re.xy * side) * (0.5 / VOIGT_FRAC_1_SQRT_PI);

    var mean: voigt_z;
    var excess: voigt_z;
    var kept: voigt_z;
    if is_close {
        let quotients = voigt_divided_differences(first, t.a * half_per_c, f.xz, g.xz);
        mean = -2.0 * voigt_times(quotients.xy, half_per_c);
        excess = 0.5 * voigt_times(quotients.zw, half_per_c);
        kept = voigt_z(1.0, 0.0) - voigt_times(t.v, mean);
    } else {
        let square = voigt_times(per_second, per_second);
        let series = 0.5 * per_second - 0.75 * voigt_times(per_second, square);
        let zg2 = select(voigt_times(second, g.yw), series, is_distant);
        let g2 = select(g.yw, voigt_times(per_second, zg2), is_distant);
        let f2 = select(f.yw, per_second - voigt_times(per_second, g2), is_distant);
        let per_a = 1.0 / t.a;
        mean = (f.xz - f2) * per_a;
        excess = (voigt_times(first, g.xz) - zg2) * per_a - 0.5 * mean;
        // If v is large, 1 − vA cancels; but 1 − sA is known, and s − v is small.
        let rest = voigt_times(voigt_times(t.c, first), g.xz - g2) * per_a + g.xz;
        kept = select(
            voigt_z(1.0, 0.0) - voigt_times(t.v, mean),
            voigt_times(t.lorentz - 1.5 * t.c, mean) + rest,
            t.a * t.a < voigt_square_of_size(t.v),
        );
    }
    return voigt_times(mean, voigt_dividing(voigt_times(t.h, excess) + kept, 1.0));
}

// π·I.
fn voigt_hartmann_tran_in_unit(t: VoigtTerms) -> voigt_z {
    let root = voigt_square_root(4.0 * voigt_times(t.s, t.c) + vec2(t.a * t.a, 0.0), t.c.y);
    let sum = root + vec2(t.a, 0.0);
    let reach = 0.25 * voigt_square_of_size(sum);
    let distance = voigt_square_of_size(t.s);
    if distance <= 784.0 * reach {
        let per_sum = voigt_dividing(sum, 2.0);
        let z = voigt_times(t.s, per_sum);
        // Gauss's rule has f32's digits much nearer in, where w's would not survive the difference.
        let is_wing = (distance > select(36.0 * reach, 49.0 * reach, VOIGT_IS_DOUBLE) && z.x >= 1e-6)
            || (!VOIGT_IS_DOUBLE && z.x >= 0.25 && z.y * z.y + 9.0 * z.x >= 21.5);
        if !is_wing {
            return voigt_hartmann_tran_core(t, root, per_sum);
        }
    }
    return voigt_hartmann_tran_wing(t);
}

// Re I and Im I. `nu_vc` and `eta` are complex.
fn voigt_hartmann_tran(
    x: voigt_real,
    sigma: voigt_real,
    gamma: voigt_real,
    gamma2: voigt_real,
    shift: voigt_real,
    shift2: voigt_real,
    nu_vc: vec2<voigt_real>,
    eta: vec2<voigt_real>,
) -> vec2<voigt_real> {
    let words = max(
        max(voigt_magnitude(vec4(sigma, gamma, gamma2, shift)), voigt_magnitude(vec4(nu_vc, eta))),
        voigt_magnitude(vec4(shift2)),
    );
    let c2 = vec2(gamma2, shift2);
    let h = voigt_times(eta, c2);
    let v = nu_vc - voigt_times(eta, vec2(gamma, shift));
    let c = c2 - h;
    let lorentz = vec2(gamma, shift - x);
    let s = lorentz + v - 1.5 * c;
    // The slack forgives the rounding of γ₂ = 2γ/3.
    let slack = select(gamma * 0x1p-21, gamma * 0x1p-50, VOIGT_IS_DOUBLE);
    let is_valid = all(words < vec4(VOIGT_INFINITY)) && !voigt_is_nan(vec4(x)).x
        && min(min(sigma, gamma2), c.x) >= 0.0 && min(s.x, gamma - 1.5 * gamma2) >= -slack;

    let size = sigma + gamma + gamma2 + abs(shift2) + abs(v.x) + abs(v.y) + abs(lorentz.y);
    let is_infinitely_far = voigt_is_infinite(vec4(x)).x;
    var value = voigt_z(0.0);
    if is_valid && !is_infinitely_far && size > 0.0 {
        let unit = voigt_inverse_binade(vec4(size)).x;
        let terms = VoigtTerms(sigma * unit * VOIGT_SQRT_2, lorentz * unit, c * unit, h * unit, v * unit, vec2(max(s.x, 0.0), s.y) * unit);
        value = voigt_hartmann_tran_in_unit(terms) * (unit * VOIGT_FRAC_1_PI);
    }
    let is_spike = !is_infinitely_far && size == 0.0;
    let special = vec4(select(VOIGT_NAN, VOIGT_INFINITY, is_valid));
    return voigt_replaced(value.xyxy, special, vec4(!is_valid || is_spike, !is_valid, false, false)).xy;
}
