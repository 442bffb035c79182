//! Wang's series: w near the real axis, from exp(−x²), Dawson's integral D and its derivatives.
//!
//! Where many points share a y, it is summed from the coefficients of `scheme/row.rs`, and where
//! they do not, by a recurrence.

use std::f64::consts::FRAC_2_SQRT_PI;

use num_complex::Complex;

use super::elementary::{lifted_gaussian, split_polynomial};
use super::lanes::Lanes;
use crate::real::Float;
use crate::scheme::{INVERSE_FACTORIALS, Row, SERIES_PHASE, STRIP_EDGE, Sums};

/// w and w′ at a point. Whatever a caller does not read is optimised away.
pub(crate) struct Local<L> {
    pub w: Complex<L>,
    pub slope: Complex<L>,
}

/// What the series takes from the real axis.
#[derive(Clone, Copy)]
pub(crate) struct Axis<L> {
    /// (2/√π)·D/x.
    pub dawson: L,
    /// h = −D″/2D, which is also 1 + xD′/D.
    pub curvature: L,
    /// exp(−x²), times 2 to the scheme's `lift_bits`.
    pub gaussian: L,
}

impl<L: Lanes> Axis<L> {
    /// For 0 ≤ x ≤ [`STRIP_EDGE`].
    ///
    /// One fit gives D and its derivatives, since x/D = 2x² − 1 + h. So D′ never comes from 1 − 2xD,
    /// which loses a factor 2x², and the fit is only a correction that fades as x grows.
    #[inline(always)]
    pub(crate) fn at(x: L) -> Self {
        let [numerator, denominator] = curvature_fit(x);
        Self::new(x, numerator / denominator, gaussian(x))
    }

    #[inline(always)]
    pub(crate) fn new(x: L, curvature: L, gaussian: L) -> Self {
        let dawson = x.splat(FRAC_2_SQRT_PI) / (x + x).mul_add(x, curvature - 1.0);
        Self { dawson, curvature, gaussian }
    }
}

/// The numerator and the denominator of [`Axis::curvature`].
#[inline(always)]
pub(super) fn curvature_fit<L: Lanes>(x: L) -> [L; 2] {
    let (scheme, t) = (L::Real::SCHEME, x * x);
    [split_polynomial(t, scheme.dawson_numerator), split_polynomial(t, scheme.dawson_denominator)]
}

/// [`Axis::gaussian`].
#[inline(always)]
pub(super) fn gaussian<L: Lanes>(x: L) -> L {
    let underflow = L::Real::SCHEME.series_edge;
    lifted_gaussian(if underflow < STRIP_EDGE { x.min(underflow) } else { x })
}

/// The series, summed. With q = (2/√π)·D/x,
///
/// ```text
/// w = q·[real + ix·(1 + growth)] + exp(−x²)·(turn.re + ix·turn.im)
/// ```
pub(crate) struct Summed<L> {
    real: L,
    growth: L,
    /// y·(1 + growth) − real, for Re w′.
    skew: L,
    turn: Complex<L>,
}

/// A way to sum the series.
pub(crate) trait Summation<L: Lanes>: Copy {
    /// The lanes that it serves, among those no higher than the strip.
    fn reaches(x: L, y: L) -> L::Mask;

    fn sum(self, x_squared: L, y: L, curvature: L) -> Summed<L>;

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
    fn reaches(x: L, y: L) -> L::Mask {
        S::reaches(x, y)
    }
    #[inline(always)]
    fn sum(self, t: L, y: L, curvature: L) -> Summed<L> {
        self.0.sum(t, y, curvature)
    }
    #[inline(always)]
    fn axis(self, _: L) -> Axis<L> {
        self.1
    }
}

impl<L: Lanes> Summation<L> for &Row<L::Real> {
    #[inline(always)]
    fn reaches(x: L, y: L) -> L::Mask {
        x.lt(L::Real::SCHEME.series_edge) & (x * y).lt(SERIES_PHASE)
    }

    #[inline(always)]
    fn sum(self, t: L, y: L, curvature: L) -> Summed<L> {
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
        let log_slope = curvature - 1.0;
        let real = log_slope.mul_add(sums.gamma_prime, sums.alpha_prime);
        let growth = log_slope.mul_add(sums.gamma, sums.alpha);
        let turn = Complex { re: sums.beta_prime, im: sums.beta };
        Summed { real, growth, skew: y.mul_add(growth, y) - real, turn }
    }
}

/// The series by Clenshaw's recurrence, always to the highest order:
///
/// ```text
/// Cₖ = 1/k! − 2ixy·Cₖ₊₁ + 2(k + 1)y²·Cₖ₊₂
/// w(x + iy) = w(x) + iy·(1 + 4y²C₃)·w′(x) − y²C₂·w″(x),    exp(−z²) = C₀·exp(−x²)
/// ```
///
/// The Cₖ swing with the phase 2xy and lose digits as it grows. Stopping at C₂, where w″ is known,
/// leaves them only small terms to multiply. So one method serves the whole strip, and the lanes of
/// a vector seldom part ways.
///
/// No power of y above the second is formed, so nothing sinks into the subnormal numbers.
#[derive(Clone, Copy)]
pub(crate) struct Recurrence;

impl<L: Lanes> Summation<L> for Recurrence {
    #[inline(always)]
    fn reaches(x: L, _: L) -> L::Mask {
        x.lt(STRIP_EDGE)
    }

    #[inline(always)]
    fn sum(self, t: L, y: L, curvature: L) -> Summed<L> {
        let last = 2 * L::Real::SCHEME.highest_order() + 1;
        let (two_y_squared, four_y_squared) = ((y + y) * y, (y + y) * (y + y));
        let phase_squared = four_y_squared * t;
        // The imaginary parts are kept divided by −2xy, which saves a multiplication in each step.
        let step = {
            #[inline(always)]
            |k: usize, newer: Complex<L>, older: Complex<L>| {
                let weight = if k == 1 { four_y_squared } else { two_y_squared * (k + 1) as f64 };
                let re = weight.mul_add(older.re, INVERSE_FACTORIALS[k]);
                Complex {
                    re: (-phase_squared).mul_add(newer.im, re),
                    im: if k + 2 == last { newer.re } else { weight.mul_add(older.im, newer.re) },
                }
            }
        };
        let mut c3 = Complex { re: y.splat(INVERSE_FACTORIALS[last]), im: y.splat(0.0) };
        let mut c2 = Complex { re: y.splat(INVERSE_FACTORIALS[last - 1]), im: c3.re };
        for k in (2..last - 1).rev() {
            (c2, c3) = (step(k, c2, c3), c2);
        }
        let c0 = step(0, step(1, c2, c3), c2);

        let log_slope = curvature - 1.0;
        let weighted_slope = four_y_squared * log_slope;
        let bend = (-phase_squared * c2.im).mul_add(curvature, weighted_slope * c3.re);
        let growth = two_y_squared * weighted_slope.mul_add(c3.im, curvature * c2.re);
        Summed {
            real: -y * (log_slope + bend),
            growth,
            skew: y * (curvature + (growth + bend)),
            turn: Complex { re: c0.re, im: -(y + y) * c0.im },
        }
    }
}

/// w and w′ in the series' region.
#[inline(always)]
pub(crate) fn series<L: Lanes>(x: L, y: L, summation: impl Summation<L>) -> Local<L> {
    let Axis { dawson, curvature, gaussian } = summation.axis(x);
    let Summed { real, growth, skew, turn } = summation.sum(x * x, y, curvature);
    let drop = 1.0 / (1_u128 << L::Real::SCHEME.lift_bits) as f64;
    let (turn_re, turn_im) = (turn.re * drop, turn.im * drop);

    let re = gaussian.mul_add(turn_re, dawson * real);
    let im = x * gaussian.mul_add(turn_im, dawson.mul_add(growth, dawson));
    // Im w / x less its value on the axis, which would cancel in w′.
    let rise = gaussian.mul_add(turn_im, dawson * growth);
    Local {
        w: Complex { re, im },
        slope: Complex {
            re: (x + x) * gaussian.mul_add(y.mul_add(turn_im, -turn_re), dawson * skew),
            im: dawson * (curvature - 1.0) - (x * x).mul_add(rise, y * re) * 2.0,
        },
    }
}
