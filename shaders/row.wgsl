// The sums of Wang's series where many points share a y: polynomials in x², whose coefficients the
// host has put in the uniforms of grid.wgsl.

fn voigt_sums(t: voigt_lanes, y: voigt_lanes) -> VoigtSums {
    var sums = VoigtSums();
    for (var n = i32(head.order); n >= 0; n--) {
        let term = tile.rows[row].terms[n];
        sums = VoigtSums(
            sums.alpha * t + term.plain.x,
            sums.beta * t + term.plain.y,
            sums.gamma * t + term.plain.z,
            sums.alpha_prime * t + term.primed.x,
            sums.beta_prime * t + term.primed.y,
            sums.gamma_prime * t + term.primed.z,
        );
    }
    return sums;
}

fn voigt_in_series(x: voigt_lanes, y: voigt_lanes) -> voigt_mask {
    return x < vec4(head.boundary);
}
