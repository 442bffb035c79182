//! What both devices share: the regions, the orders and every coefficient.
//!
//! Three methods divide the quadrant x ≥ 0, y ≥ 0; symmetry gives the rest of the plane.
//!
//! | region | method |
//! |---|---|
//! | y ≤ [`SERIES_HEIGHT`], x < `series_edge`, xy < [`SERIES_PHASE`] | Wang's series |
//! | y > [`SERIES_HEIGHT`], max(x, y) < [`FRACTION_EDGE`] | the fraction with a fitted remainder |
//! | elsewhere | the Laplace continued fraction |
//!
//! The Laplace fraction has no Gaussian term, so the series keeps every point where exp(−x²)
//! shows: at `series_edge` it has underflowed, and at xy = 1 it is 10⁻⁴⁰ of Re w. The CPU's
//! recurrence goes on to [`STRIP_EDGE`] at every y of the strip.

mod fitted;
mod row;

pub(crate) use fitted::*;
pub(crate) use row::{Row, Sums, meets_series};

/// 1/√π.
pub(crate) const FRAC_1_SQRT_PI: f64 = std::f64::consts::FRAC_2_SQRT_PI / 2.0;
/// 1/√(2π).
pub(crate) const FRAC_1_SQRT_2PI: f64 = 0.398_942_280_401_432_7;
/// ln 2 to 16 bits, so that its product with a binary exponent is exact.
pub(crate) const LN_2_HIGH: f64 = 45_426.0 / 65_536.0;
/// ln 2 − [`LN_2_HIGH`].
pub(crate) const LN_2_LOW: f64 = 1.428_606_820_309_417_3e-6;
/// The squares of the 16-point Gauss-Hermite rule's positive nodes, with weights that add up to 1.
pub(crate) const HERMITE_RULE: [[f64; 2]; 8] = [
    [0.074_791_882_596_818_27, 0.573_137_042_476_024_3],
    [0.677_249_087_649_289_1, 0.316_676_745_501_899_2],
    [1.905_113_635_031_428_4, 0.094_569_504_708_028_05],
    [3.809_476_361_484_907, 0.014_533_875_202_369_467],
    [6.483_145_428_627_171, 0.001_051_969_853_147_818_5],
    [10.093_323_675_221_344, 3.060_006_432_497_454_5e-5],
    [14.972_627_088_426_393, 2.618_946_432_573_645_3e-7],
    [21.984_272_840_962_65, 2.995_629_446_323_679_4e-10],
];
/// The first terms of G(s) in √π·w = (i/z)(1 + s/2 + s²G), s = 1/z².
pub(crate) const DISTANT_TAIL: [f64; 2] = [3.0 / 4.0, 15.0 / 8.0];

/// 1/k!, for the series by recurrence.
pub(crate) const INVERSE_FACTORIALS: [f64; 16] = {
    let (mut table, mut factorial, mut k) = ([1.0; 16], 1.0, 1);
    while k < table.len() {
        factorial *= k as f64;
        table[k] = 1.0 / factorial;
        k += 1;
    }
    table
};

/// One precision's approximations. Polynomials start with their constant term.
pub(crate) struct Scheme {
    /// Where exp(−x²) rounds to zero.
    pub series_edge: f64,
    /// Times 2 to this, exp(−x²) stays a normal number up to `series_edge`.
    pub lift_bits: i32,
    /// Entry N is the greatest y for which the series may stop after y²ᴺ⁺¹.
    pub series_order_heights: &'static [f64],
    /// With the denominator, x/D(x) − 2x² + 1 as a function of x², D being Dawson's integral.
    pub dawson_numerator: &'static [f64],
    pub dawson_denominator: &'static [f64],
    /// r(0), for the remainder r(u) in √π·w = 1/(u + ½/(u + r)), u = −iz.
    pub remainder_at_origin: f64,
    /// `[a, b, c, d]` in r(u) = r(0) + u·Σ (au + b)/(u² + cu + d).
    pub remainder_pole_pairs: &'static [[f64; 4]],
    /// With the denominator, G(s) as the Laplace fraction gives it.
    pub fraction_numerator: &'static [f64],
    pub fraction_denominator: &'static [f64],
    /// The same as `[t², c]` in √π·w = (i/z)·(1 + Σ c/(z² − t²)), the least c first.
    #[cfg_attr(not(feature = "gpu"), expect(dead_code, reason = "the shaders' form"))]
    pub fraction_pole_pairs: &'static [[f64; 2]],
    /// From this max(x, y) on, [`DISTANT_TAIL`] gives w, though not its derivatives, as well.
    pub distant_edge: f64,
    /// exp(r), for |r| ≤ ½ ln 2.
    pub exp: &'static [f64],
    /// sin(πf)/f as a function of f², for |f| ≤ ½.
    pub sin_pi: &'static [f64],
    /// cos(πf) as a function of f², for |f| ≤ ½.
    pub cos_pi: &'static [f64],
}

impl Scheme {
    /// The order N that serves every y up to [`SERIES_HEIGHT`].
    pub(crate) const fn highest_order(&self) -> usize {
        self.series_order_heights.len() - 1
    }

    /// The lowest order that serves a y of at most [`SERIES_HEIGHT`].
    pub(crate) fn order_at(&self, y: f64) -> usize {
        let lower = &self.series_order_heights[..self.highest_order()];
        lower.iter().filter(|&&height| y > height).count()
    }
}
