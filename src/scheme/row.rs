//! The coefficients of Wang's series for one y.
//!
//! Since w″ = −2xw′ − 2w, each Taylor coefficient of w about a real x is aₖ(x)·w + bₖ(x)·w′, with
//! polynomials aₖ and bₖ. Put in w = exp(−x²) + 2iD/√π, sum over (iy)ᵏ, and collect:
//!
//! ```text
//! Im w / x = (2/√π)·[(D/x)·(1 + α) + D′·γ ] + exp(−x²)·β
//! Re w     = (2/√π)·[(D/x)·α′      + D′·γ′] + exp(−x²)·β′
//! ```
//!
//! These are the paper's Eqs. 17 and 21, with 1 = D′ + 2xD substituted in their last sums so that
//! nothing cancels. α to γ′ are polynomials in x² whose coefficients depend on y alone.

use super::{F64, SERIES_HEIGHT};
use crate::real::Real;

/// The most coefficients that a polynomial of the series has.
const TERMS: usize = F64.highest_order() + 1;

/// The six sums of the series, or one coefficient of each.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sums<T> {
    pub alpha: T,
    pub beta: T,
    pub gamma: T,
    pub alpha_prime: T,
    pub beta_prime: T,
    pub gamma_prime: T,
}

/// Whether the series serves any x at this y, compared as the kernels compare it.
pub(crate) fn meets_series<T: Real>(y: T) -> bool {
    y.widen().abs() <= T::narrow(SERIES_HEIGHT).widen()
}

/// The series for one y: built in f64, rounded once.
pub(crate) struct Row<T> {
    terms: [Sums<T>; TERMS],
    order: usize,
}

impl<T: Real> Row<T> {
    /// The series at |y|, of the lowest order that serves. All zero above [`SERIES_HEIGHT`].
    pub(crate) fn new(y: T) -> Self {
        let mut row = Self { terms: [Sums::default(); TERMS], order: 0 };
        if meets_series(y) {
            let y = y.widen().abs();
            row.order = T::SCHEME.order_at(y);
            for n in 0..=row.order {
                row.terms[n] = coefficient(n, row.order, y);
            }
        }
        row
    }

    /// The coefficients of x⁰, x², … x²ᴺ.
    #[inline(always)]
    pub(crate) fn terms(&self) -> &[Sums<T>] {
        &self.terms[..=self.order]
    }
}

/// The coefficient of x²ⁿ in each sum (Eqs. 18 and 22).
fn coefficient<T: Real>(n: usize, order: usize, y: f64) -> Sums<T> {
    let mut sums = [0.0; 6];
    for term in TABLE[n][..=order].iter().rev() {
        for (sum, term) in sums.iter_mut().zip(term) {
            *sum = *sum * (y * y) + term;
        }
    }
    let [alpha, beta, gamma, alpha_prime, beta_prime, gamma_prime] = sums;
    Sums {
        alpha: T::narrow(alpha),
        beta: T::narrow(beta * y),
        gamma: T::narrow(gamma),
        alpha_prime: T::narrow(alpha_prime * y),
        beta_prime: T::narrow(beta_prime),
        gamma_prime: T::narrow(gamma_prime * y),
    }
}

/// `TABLE[n][m]` multiplies x²ⁿy²ᵐ in α, β/y, γ, α′/y, β′ and γ′/y.
static TABLE: [[[f64; 6]; TERMS]; TERMS] = {
    let (a, b) = (taylor(1.0, [0.0, 0.0]), taylor(0.0, [1.0, 0.0]));
    let gaussian = taylor(1.0, [0.0, -2.0]);
    let mut table = [[[0.0; 6]; TERMS]; TERMS];
    let mut entry = 0;
    while entry < TERMS * TERMS {
        let (n, m) = (entry / TERMS, entry % TERMS);
        let (even, odd) = (2 * m, 2 * m + 1);
        let sign = if m % 2 == 0 { 1.0 } else { -1.0 };
        table[n][m] = [
            if m == 0 { 0.0 } else { sign * a[even][2 * n] },
            sign * gaussian[odd][2 * n + 1],
            sign * b[even][2 * n + 1],
            if n == 0 { 0.0 } else { -sign * a[odd][2 * n - 1] },
            sign * gaussian[even][2 * n],
            -sign * b[odd][2 * n],
        ];
        entry += 1;
    }
    table
};

/// The polynomials cₖ(x) with (k + 1)·cₖ₊₁ = −2(x·cₖ + cₖ₋₁), from a constant c₀ and a linear c₁.
const fn taylor(first: f64, second: [f64; 2]) -> [[f64; 2 * TERMS]; 2 * TERMS] {
    let mut c = [[0.0; 2 * TERMS]; 2 * TERMS];
    c[0][0] = first;
    (c[1][0], c[1][1]) = (second[0], second[1]);
    let mut k = 1;
    while k + 1 < 2 * TERMS {
        let mut power = 0;
        while power <= k + 1 {
            let times_x = if power == 0 { 0.0 } else { c[k][power - 1] };
            c[k + 1][power] = -2.0 * (times_x + c[k - 1][power]) / (k + 1) as f64;
            power += 1;
        }
        k += 1;
    }
    c
}
