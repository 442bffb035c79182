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

use super::lanes::Lanes;
use super::series::Local;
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
    // e = u + r.
    let p = (y.mul_add(sum_p, -(t * sum_q)) + y) + scheme.remainder_at_origin;
    let q = y.mul_add(sum_q, sum_p) + 1.0;

    // √π·w = e/f = (|e|²·ū + e/2)/|f|², with f = ue + ½: one division, and nothing magnifies it.
    let t_q = t * q;
    let norm = p.mul_add(p, t_q * q);
    let (f_p, f_xq) = (y.mul_add(p, -t_q) + 0.5, x * y.mul_add(q, p));
    let scale = x.splat(FRAC_1_SQRT_PI) / f_p.mul_add(f_p, f_xq * f_xq);
    Local {
        w: Complex {
            re: norm.mul_add(y, p * 0.5) * scale,
            im: x * (q.mul_add(-0.5, norm) * scale),
        },
        // √π·w′ = i/f, which does not cancel as 2i − 2√π·zw does.
        slope: Complex { re: -f_xq * scale, im: f_p * scale },
    }
}
