//! The two continued fractions, Eqs. 15 and 23.

use num_complex::Complex;

use super::float::Float;

/// Eq. 15: Dawson's integral as
/// F(x, N_D) = x / (1 + 2x² − 4x² / (3 + 2x² − 8x² / (5 + 2x² − …))), with N_D = `depth`.
pub fn dawson_fraction<T: Float>(x: &T, depth: usize) -> T {
    let two_x2 = x.whole(2) * x * x;
    let mut denominator = x.whole(2) * x.whole(depth) + x.whole(1) + &two_x2;
    for k in (1..=depth).rev() {
        denominator = x.whole(2 * k - 1) + &two_x2 - x.whole(2 * k) * &two_x2 / denominator;
    }
    x.clone() / denominator
}

/// Eq. 23: Laplace's fraction C(z, N_C) = (i/√π) / (z − (1/2) / (z − (2/2) / (z − …))), with
/// N_C = `depth` and y > 0.
pub fn laplace_fraction<T: Float>(x: &T, y: &T, depth: usize) -> Complex<T> {
    let norm = |u: &T, v: &T| u.clone() * u + v.clone() * v;
    // The denominator is u + iv. Every term of v is positive, so a tiny Re w keeps its digits.
    let (mut u, mut v) = (x.clone(), y.clone());
    for k in (1..=depth).rev() {
        let scale = y.whole(k) / (y.whole(2) * norm(&u, &v));
        u = x.clone() - u * &scale;
        v = y.clone() + v * &scale;
    }
    let divisor = y.sqrt_pi() * norm(&u, &v);
    Complex::new(v / &divisor, u / &divisor)
}

/// The N_C at which Eq. 23 has converged to `digits` digits in each component, at |z| = `radius`
/// near the real axis. The paper gives this for 16 digits only, in its Fig. 3b.
///
/// The error is taken as the step to the next convergent. Re w is y times a derivative in x,
/// which multiplies its relative error by the step's degree in 1/x.
pub fn laplace_depth(radius: f64, digits: f64) -> usize {
    /// Digits allowed for the steps after the first that is left out.
    const MARGIN: f64 = 0.3;
    // Past this depth the fraction has poles at |z|, and gets no better.
    let turning_point = (radius * radius / 2.0) as usize;
    let (mut log_step, mut denominator) = (0.0, radius);
    for depth in 0..turning_point {
        let numerator = (depth + 1) as f64 / 2.0;
        let next = radius - numerator / denominator;
        log_step += (numerator / denominator / next).log10();
        if log_step + (2.0 * depth as f64 + 3.0).log10() + MARGIN < -digits {
            return depth;
        }
        denominator = next;
    }
    turning_point
}
