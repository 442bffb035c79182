//! Wang's series: w near the real axis, from exp(−x²), Dawson's integral D and its derivative.
//!
//! The formula is in `scheme/row.rs`. Its six sums come from per-y coefficients where many points
//! share a y, and from a recurrence where they do not.

use std::f64::consts::FRAC_2_SQRT_PI;

use num_complex::Complex;

use super::elementary::{lifted_gaussian, polynomial};
use super::lanes::Lanes;
use super::regions::Local;
use crate::real::Float;
use crate::scheme::{INVERSE_FACTORIALS, Row, Sums};

/// A way to the six sums.
pub(crate) trait Summation<L: Lanes>: Copy {
    fn sums(self, x_squared: L, y: L) -> Sums<L>;

    #[inline(always)]
    fn axis(self, x: L) -> Axis<L> {
        Axis::at(x)
    }
}

/// A summation at points whose [`Axis`] is already known.
#[derive(Clone, Copy)]
pub(crate) struct WithAxis<S, L>(pub S, pub Axis<L>);

impl<L: Lanes, S: Summation<L>> Summation<L> for WithAxis<S, L> {
    #[inline(always)]
    fn sums(self, t: L, y: L) -> Sums<L> {
        self.0.sums(t, y)
    }
    #[inline(always)]
    fn axis(self, _: L) -> Axis<L> {
        self.1
    }
}

impl<L: Lanes> Summation<L> for &Row<L::Real> {
    #[inline(always)]
    fn sums(self, t: L, _: L) -> Sums<L> {
        let (highest, lower) = self.terms().split_last().expect("every order has a term");
        let mut sums = Sums {
            alpha: t.broadcast(highest.alpha),
            beta: t.broadcast(highest.beta),
            gamma: t.broadcast(highest.gamma),
            alpha_prime: t.broadcast(highest.alpha_prime),
            beta_prime: t.broadcast(highest.beta_prime),
            gamma_prime: t.broadcast(highest.gamma_prime),
        };
        for term in lower.iter().rev() {
            sums = Sums {
                alpha: sums.alpha.mul_add(t, t.broadcast(term.alpha)),
                beta: sums.beta.mul_add(t, t.broadcast(term.beta)),
                gamma: sums.gamma.mul_add(t, t.broadcast(term.gamma)),
                alpha_prime: sums.alpha_prime.mul_add(t, t.broadcast(term.alpha_prime)),
                beta_prime: sums.beta_prime.mul_add(t, t.broadcast(term.beta_prime)),
                gamma_prime: sums.gamma_prime.mul_add(t, t.broadcast(term.gamma_prime)),
            };
        }
        sums
    }
}

/// The sums by Clenshaw's recurrence, always to the highest order:
///
/// ```text
/// Cₖ = 1/k! − 2ixy·Cₖ₊₁ + 2(k + 1)y²·Cₖ₊₂
/// w(x + iy) = (1 + 2y²C₂)·w(x) + iy·C₁·w′(x),    exp(−z²) = C₀·exp(−x²)
/// ```
///
/// No power of y above the second is formed, so nothing sinks into the subnormal numbers.
#[derive(Clone, Copy)]
pub(crate) struct Recurrence;

impl<L: Lanes> Summation<L> for Recurrence {
    #[inline(always)]
    fn sums(self, t: L, y: L) -> Sums<L> {
        let last = 2 * L::Real::SCHEME.highest_order() + 1;
        let (two_y, two_y_squared) = (y + y, (y + y) * y);
        let two_y_t = two_y * t;
        // The imaginary parts are kept divided by x.
        let mut older = Complex { re: y.splat(INVERSE_FACTORIALS[last]), im: y.splat(0.0) };
        let mut newer =
            Complex { re: y.splat(INVERSE_FACTORIALS[last - 1]), im: -two_y * older.re };
        let mut oldest = older;
        for k in (0..last - 1).rev() {
            let weight = two_y_squared * (k + 1) as f64;
            let next = Complex {
                re: two_y_t.mul_add(newer.im, weight.mul_add(older.re, INVERSE_FACTORIALS[k])),
                im: (-two_y).mul_add(newer.re, weight * older.im),
            };
            (oldest, older, newer) = (older, newer, next);
        }
        Sums {
            alpha: two_y_squared * oldest.re,
            beta: newer.im,
            gamma: -y * older.im,
            alpha_prime: -(two_y_t * y) * oldest.im,
            beta_prime: newer.re,
            gamma_prime: -y * older.re,
        }
    }
}

/// What the series takes from the real axis.
#[derive(Clone, Copy)]
pub(crate) struct Axis<L> {
    /// (2/√π)·D/x.
    pub dawson: L,
    /// xD′/D.
    pub log_slope: L,
    /// exp(−x²), times 2 to the scheme's `lift_bits`.
    pub gaussian: L,
}

impl<L: Lanes> Axis<L> {
    /// For 0 ≤ x ≤ `series_edge`.
    ///
    /// One fit gives D and D′, since x/D = 2x² + xD′/D. So D′ never comes from 1 − 2xD, which loses
    /// a factor 2x², and the fit is only a correction that fades as x grows.
    #[inline(always)]
    pub(crate) fn at(x: L) -> Self {
        let (scheme, t) = (L::Real::SCHEME, x * x);
        let log_slope =
            polynomial(t, scheme.dawson_numerator) / polynomial(t, scheme.dawson_denominator) - 1.0;
        let dawson = x.splat(FRAC_2_SQRT_PI) / (x + x).mul_add(x, log_slope);
        Self { dawson, log_slope, gaussian: lifted_gaussian(x) }
    }
}

/// w and w′ in the series' region.
#[inline(always)]
pub(crate) fn series<L: Lanes>(x: L, y: L, summation: impl Summation<L>) -> Local<L> {
    let Axis { dawson, log_slope, gaussian } = summation.axis(x);
    let drop = 1.0 / (1_u128 << L::Real::SCHEME.lift_bits) as f64;
    let sums = summation.sums(x * x, y);

    let dawson_real = dawson * log_slope.mul_add(sums.gamma_prime, sums.alpha_prime);
    let re = gaussian.mul_add(sums.beta_prime * drop, dawson_real);
    let growth = log_slope.mul_add(sums.gamma, sums.alpha);
    let im = x * gaussian.mul_add(sums.beta * drop, dawson.mul_add(growth, dawson));
    // Im w / x less its value on the axis, which would cancel in w′.
    let rise = gaussian.mul_add(sums.beta * drop, dawson * growth);

    Local {
        w: Complex { re, im },
        slope: Complex {
            re: (y * im - x * re) * 2.0,
            im: dawson * log_slope - (x * x).mul_add(rise, y * re) * 2.0,
        },
    }
}
