// The Laplace continued fraction: w far from the origin.
//
// It is summed as partial fractions, whose poles ±t are the nodes of Gauss–Hermite quadrature:
//
//     √π·w = (i/z)·(1 + Σ c/(z² − t²)),    Σ c = ½
//
// This is the function that the CPU path collapses to one ratio. Here it takes more divisions but
// fewer operations, and no division waits for another.
//
// The argument comes as a distance and a width, z = (x + iy)/width, and is never formed. So the
// Voigt profile passes smoothly into the Lorentzian as its Gaussian width goes to zero.

// With P = 1/((x + iy)² − t²·width²), these are Σ c·P and Σ c·(1 − 2t²)·P. Their imaginary parts
// lack the common factor −2xy.
struct VoigtPoleSums {
    plain: VoigtComplex,
    stretched: VoigtComplex,
}

// Adds the poles at ±t, where `square` is (x − iy)². The prelude's `voigt_laplace_sums` adds all.
fn voigt_add_laplace_poles(
    sums: VoigtPoleSums,
    square: VoigtComplex,
    width_squared: voigt_lanes,
    t_squared: voigt_real,
    c: voigt_real,
) -> VoigtPoleSums {
    let bottom = VoigtComplex(square.re - t_squared * width_squared, square.im);
    let weight = c / voigt_norm(bottom);
    let re = weight * bottom.re;
    let stretch = 1.0 - 2.0 * t_squared;
    return VoigtPoleSums(
        VoigtComplex(sums.plain.re + re, sums.plain.im + weight),
        VoigtComplex(sums.stretched.re + re * stretch, sums.stretched.im + weight * stretch),
    );
}

// f(x + iy) = area·√π·w(z)/width, and its derivatives.
struct VoigtFraction {
    value: VoigtComplex,
    // In x + iy.
    slope: VoigtComplex,
    // The real part of that in the width.
    width_slope: voigt_lanes,
}

// For x, y ≥ 0 with z in the fraction's region, all scaled so that (x² + y²)² stays in range.
fn voigt_fraction(
    x: voigt_lanes,
    y: voigt_lanes,
    width: voigt_lanes,
    area: voigt_real,
) -> VoigtFraction {
    // area·i/(x + iy).
    let leading = voigt_scaled(VoigtComplex(y, x), area / (x * x + y * y));
    let square = VoigtComplex(x * x - y * y, x * y * -2.0);
    let sums = voigt_laplace_sums(square, width * width);
    let plain = VoigtComplex(sums.plain.re, sums.plain.im * square.im);
    let stretched = VoigtComplex(sums.stretched.re, sums.stretched.im * square.im);

    let correction = voigt_product(leading, voigt_scaled(plain, width * width));
    // Neither w′ = 2i/√π − 2zw nor w + zw′ cancels, since their leading terms are left out.
    return VoigtFraction(
        VoigtComplex(correction.re + leading.re, correction.im + leading.im),
        voigt_scaled(VoigtComplex(plain.im, -plain.re), voigt_lanes(2.0 * area)),
        -voigt_product(leading, stretched).re * width,
    );
}
