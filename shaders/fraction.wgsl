// The Laplace continued fraction: w far from the origin.
//
// It is collapsed to a ratio of polynomials, which takes two divisions at any depth:
//
//     √π·w = (i/z)·(1 + s·F),    F = ½ + s·G(s),    s = 1/z²
//
// The argument comes as a distance and a width, z = (x + iy)/width, and is never formed. So the
// Voigt profile passes smoothly into the Lorentzian as its Gaussian width goes to zero.

// The fraction at one point, for the function f(x + iy) = area·√π·w(z)/width.
struct VoigtFraction {
    // i/(x + iy), and the same times the area.
    inverse: VoigtComplex,
    leading: VoigtComplex,
    width: voigt_lanes,
    s: VoigtComplex,
    f: VoigtComplex,
    g: VoigtComplex,
}

// For x, y ≥ 0 with z in the fraction's region, all scaled so that x² + y² stays in range.
fn voigt_fraction(
    x: voigt_lanes,
    y: voigt_lanes,
    width: voigt_lanes,
    area: voigt_real,
) -> VoigtFraction {
    let mirrored = VoigtComplex(y, x);
    let factor = area / voigt_norm(mirrored);
    let leading = voigt_scaled(mirrored, factor);
    let inverse = voigt_scaled(leading, voigt_lanes(1.0 / area));

    let root = factor * (width * (1.0 / area));
    let s = voigt_scaled(VoigtComplex(x * x - y * y, x * y * -2.0), root * root);
    let bottom = voigt_fraction_denominator(s);
    let top = voigt_product(voigt_fraction_numerator(s), VoigtComplex(bottom.re, -bottom.im));
    let g = voigt_scaled(top, 1.0 / voigt_norm(bottom));
    let s_g = voigt_product(s, g);
    return VoigtFraction(inverse, leading, width, s, VoigtComplex(s_g.re + 0.5, s_g.im), g);
}

fn voigt_fraction_value(at: VoigtFraction) -> VoigtComplex {
    let correction = voigt_product(at.leading, voigt_product(at.s, at.f));
    return VoigtComplex(correction.re + at.leading.re, correction.im + at.leading.im);
}

// The derivative in x + iy: w′ = −2i·s·F/√π.
fn voigt_fraction_slope(at: VoigtFraction) -> VoigtComplex {
    let q = voigt_product(voigt_product(at.leading, at.inverse), at.f);
    return VoigtComplex(q.im * -2.0, q.re * 2.0);
}

// The real part of the derivative in the width: w + zw′ = (i/z)·s·(F − 2G)/√π.
fn voigt_fraction_width_slope(at: VoigtFraction) -> voigt_lanes {
    let cube = voigt_product(voigt_product(at.leading, at.inverse), at.inverse);
    let bracket = VoigtComplex(at.f.re - 2.0 * at.g.re, at.f.im - 2.0 * at.g.im);
    return voigt_product(cube, bracket).re * at.width;
}
