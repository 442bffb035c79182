//! w above the series' strip, where the Laplace fraction converges slowly or not at all.
//!
//! Two levels of the fraction are kept, and all the rest is replaced by a rational fit r:
//!
//! ```text
//! √π·w = 1/(u + ½/(u + r(u))),    u = y − ix
//! ```
//!
//! Every real part in it is positive, so Re w is found without cancellation however small it is
//! beside |w|, and the two levels damp the errors of the fit. r is summed as partial fractions: as
//! a ratio of polynomials it would lose two digits.

use num_complex::Complex;

use super::elementary::product;
use super::lanes::Lanes;
use super::regions::Local;
use crate::real::Float;
use crate::scheme::FRAC_1_SQRT_PI;

/// w and w′ in the remainder's region.
#[inline(always)]
pub(crate) fn fitted_fraction<L: Lanes>(x: L, y: L) -> Local<L> {
    // Here a complex number is a pair (p, q) that stands for p − ixq; u is (y, 1).
    let (scheme, t) = (L::Real::SCHEME, x * x);
    let u_squared = y.mul_add(y, -t);
    let (mut sum_p, mut sum_q) = (x.splat(0.0), x.splat(0.0));
    for &[a, b, c, d] in scheme.remainder_pole_pairs {
        let top = y.mul_add(a, b);
        let (p, q) = (y.mul_add(c, d) + u_squared, (y + y) + c);
        let t_q = t * q;
        let inverse_norm = x.splat(1.0) / p.mul_add(p, t_q * q);
        sum_p = top.mul_add(p, t_q * a).mul_add(inverse_norm, sum_p);
        sum_q = p.mul_add(a, -(top * q)).mul_add(inverse_norm, sum_q);
    }
    let p = y.mul_add(sum_p, -(t * sum_q)) + scheme.remainder_at_origin + y;
    let x_q = x.mul_add(y.mul_add(sum_q, sum_p), x);

    let half_over_norm = x.splat(0.5) / p.mul_add(p, x_q * x_q);
    let (re, im) = (p.mul_add(half_over_norm, y), (-x_q).mul_add(half_over_norm, x));
    let scale = x.splat(FRAC_1_SQRT_PI) / re.mul_add(re, im * im);
    let w = Complex { re: re * scale, im: im * scale };

    // w′ = 2iw·½/(u + r), which does not cancel as −2zw + 2i/√π does.
    let twice = half_over_norm + half_over_norm;
    Local { w, slope: product(w, Complex { re: -x_q * twice, im: p * twice }) }
}
