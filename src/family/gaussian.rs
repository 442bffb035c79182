//! Products with exp(±z²) that neither lose digits nor overflow before the product does.
//!
//! Rounding z² would cost a relative error of |z|² ulp, which is 1e-13 at the edge of the range.
//! So each exponent is kept as an unevaluated sum of two numbers.

use num_complex::Complex64;

/// exp is finite and normal for arguments smaller than this in size.
const EXP_RANGE: f64 = 700.0;
/// Below this exponent, a product with a factor of order one is zero.
const UNDERFLOW: f64 = -750.0;
/// Above this exponent, a product with any factor but zero is infinite.
const OVERFLOW: f64 = 1500.0;
/// Below this angle, the cosine rounds to one and the sine to the angle.
const TINY_ANGLE: f64 = 1e-8;

/// `factor` · exp(x²).
pub(super) fn times_exp_square(factor: f64, x: f64) -> f64 {
    Exponential::of(Exact::product(x, x)).times(factor)
}

/// 2·exp(x²) − `term`, with one rounding beside that of exp.
pub(super) fn twice_exp_square_less(term: f64, x: f64) -> f64 {
    let Exact { high, low } = Exact::product(x, x);
    let rough = 2.0 * high.exp();
    if rough.is_finite() { rough + (rough * low - term) } else { rough }
}

/// `factor` · exp(−x²).
pub(super) fn times_gaussian(factor: f64, x: f64) -> f64 {
    Exponential::of(Exact::product(x, -x)).times(factor)
}

/// `factor` · exp(−z²), for a factor of modulus at most 2.
pub(super) fn times_complex_gaussian(factor: Complex64, z: Complex64) -> Complex64 {
    let exponent = Exact::difference_of_squares(z.im.abs(), z.re.abs());
    if exponent.high < UNDERFLOW {
        // The phase does not matter, and need not be finite.
        return Complex64::ZERO;
    }
    let phase = Exact::product(z.re, z.im);
    let (high, low) = (-2.0 * phase.high, -2.0 * phase.low);
    let correction =
        if low.abs() < TINY_ANGLE { Complex64::new(1.0, low) } else { Complex64::cis(low) };
    let turned = factor * (Complex64::cis(high) * correction);
    let modulus = Exponential::of(exponent);
    Complex64::new(modulus.times(turned.re), modulus.times(turned.im))
}

/// The number `high + low`, to about twice the working precision.
#[derive(Clone, Copy)]
struct Exact {
    high: f64,
    low: f64,
}

impl Exact {
    /// Knuth's two-sum.
    fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let b_kept = high - a;
        Self { high, low: (a - (high - b_kept)) + (b - b_kept) }
    }

    fn product(a: f64, b: f64) -> Self {
        let high = a * b;
        Self { high, low: a.mul_add(b, -high) }
    }

    /// a² − b², as a product so that nothing cancels near the diagonals.
    fn difference_of_squares(a: f64, b: f64) -> Self {
        let (difference, sum) = (Self::sum(a, -b), Self::sum(a, b));
        let Self { high, low } = Self::product(difference.high, sum.high);
        Self { high, low: low + (difference.high * sum.low + difference.low * sum.high) }
    }
}

/// An exponential as the product of two factors, which doubles its range.
#[derive(Clone, Copy)]
struct Exponential(f64, f64);

impl Exponential {
    fn of(Exact { high, low }: Exact) -> Self {
        if high.abs() < EXP_RANGE {
            let rough = high.exp();
            return Self(rough + rough * low, 1.0);
        }
        let root = (0.5 * high).exp();
        // Far out of range `low` is large or NaN, and irrelevant.
        Self(if high.abs() < OVERFLOW { root * (1.0 + low) } else { root }, root)
    }

    fn times(self, factor: f64) -> f64 {
        factor * self.0 * self.1
    }
}
