//! The Taylor series in y, Eqs. 16–18 and 21–22.

use num_complex::Complex;

use super::float::Float;
use super::fractions::dawson_fraction;
use super::polynomials::{self, factorials, sign};

/// Eq. 16 cut after N + 1 terms, for one y, gathered into polynomials in x².
#[derive(Clone, Debug)]
pub struct Series<T> {
    /// α, β, γ.
    plain: Coefficients<T>,
    /// α′, β′, γ′.
    primed: Coefficients<T>,
    sqrt_pi: T,
}

#[derive(Clone, Debug)]
struct Coefficients<T> {
    alpha: Vec<T>,
    beta: Vec<T>,
    gamma: Vec<T>,
}

impl<T: Float> Series<T> {
    /// Eqs. 18 and 22, for N = `order`, which must not exceed `T::MAX_ORDER`.
    pub fn new(y: &T, order: usize) -> Self {
        let p = polynomials::p::<T::Integer>(order);
        let q = polynomials::q::<T::Integer>(order);
        let h = polynomials::hermite::<T::Integer>(order);
        let p = |m: usize, n: usize| y.integer(p[m][n].clone());
        let q = |m: usize, n: usize| y.integer(q[m][n].clone());
        // h always comes with this sign.
        let h = |m: usize, n: usize| y.integer(sign::<T::Integer>(m + 1) * &h[m][n]);

        let t = powers_over_factorials(y, 2 * order + 1);
        let sum_from = |first: usize, term: &dyn Fn(usize) -> T| {
            (first..=order).fold(y.whole(0), |sum, m| sum + term(m))
        };

        // Eq. 18.
        let plain = Coefficients {
            alpha: (0..=order).map(|n| sum_from(n, &|m| p(m, n) * &t[2 * m])).collect(),
            beta: (0..=order).map(|n| sum_from(n, &|m| h(m, n) * &t[2 * m + 1])).collect(),
            gamma: (0..order).map(|n| sum_from(n + 1, &|m| q(m, n) * &t[2 * m])).collect(),
        };

        // Eq. 22. Its factor sign(m) removes the term m = 0 from α′.
        let prime = |plain: &[T], sum: &dyn Fn(usize) -> T| {
            plain.iter().enumerate().map(|(n, c)| y.clone() * c - sum(n) / y.whole(2)).collect()
        };
        let primed = Coefficients {
            alpha: prime(&plain.alpha, &|n| sum_from(n.max(1), &|m| p(m, n) * &t[2 * m - 1])),
            beta: prime(&plain.beta, &|n| sum_from(n, &|m| h(m, n) * &t[2 * m])),
            gamma: prime(&plain.gamma, &|n| sum_from(n + 1, &|m| q(m, n) * &t[2 * m - 1])),
        };

        Self { plain, primed, sqrt_pi: y.sqrt_pi() }
    }

    /// Eqs. 21 and 17: w = K + iL, with Dawson's integral from Eq. 15 at N_D = `dawson_depth`.
    pub fn w(&self, x: &T, dawson_depth: usize) -> Complex<T> {
        let x2 = x.clone() * x;
        let f = dawson_fraction(x, dawson_depth);
        let gaussian = x2.exp_minus();
        let sum = |c: &[T]| c.iter().rev().fold(x.whole(0), |sum, c| sum * &x2 + c);

        // Eq. 21. Its case x = 0 is the other case with F/x at its limit.
        let Coefficients { alpha, beta, gamma } = &self.primed;
        let f_over_x = if x.is_zero() { x.whole(1) } else { f.clone() / x };
        let k = f_over_x * sum(alpha) / &self.sqrt_pi
            + gaussian.clone() * sum(beta)
            + sum(gamma) / &self.sqrt_pi;

        // Eq. 17.
        let Coefficients { alpha, beta, gamma } = &self.plain;
        let l = f * sum(alpha) / &self.sqrt_pi
            + gaussian * x * sum(beta)
            + sum(gamma) * x / &self.sqrt_pi;

        Complex::new(k, l)
    }
}

/// yᵏ/k! for k = 0 to `last`.
fn powers_over_factorials<T: Float>(y: &T, last: usize) -> Vec<T> {
    let powers = std::iter::successors(Some(y.whole(1)), |power| Some(power.clone() * y));
    let factorials = factorials::<T::Integer>(last).into_iter();
    factorials.zip(powers).map(|(factorial, power)| power / y.integer(factorial)).collect()
}
