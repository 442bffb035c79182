// The sums of Wang's series where many points share a y: polynomials in x², whose coefficients are
// in the current row of grid.wgsl. The prelude's `voigt_sums` adds the terms, highest first.

// Horner's step for the coefficients of one power of x². They are zero above the row's order.
fn voigt_add_term(sums: VoigtSums, t: voigt_lanes, term: Term) -> VoigtSums {
    return VoigtSums(
        sums.alpha * t + term.plain.x,
        sums.beta * t + term.plain.y,
        sums.gamma * t + term.plain.z,
        sums.alpha_prime * t + term.primed.x,
        sums.beta_prime * t + term.primed.y,
        sums.gamma_prime * t + term.primed.z,
    );
}

fn voigt_in_series(x: voigt_lanes, y: voigt_lanes) -> voigt_mask {
    return x < vec4(row.boundary);
}

fn voigt_axis_below(x: voigt_lanes) -> VoigtAxis {
    if ROWS_SHARE_X {
        return column.axis;
    }
    return voigt_axis(x);
}
