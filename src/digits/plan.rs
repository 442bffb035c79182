//! The boundary, order, depths and guard digits for one request, from error estimates in `f64`.

use std::f64::consts::{LN_10, LOG10_E};

use crate::paper::decimal::Decimal;
use crate::paper::fractions::laplace_depth;

/// Every error is aimed this many digits below the last one printed. That covers the constant
/// factors that the estimates leave out, and the rounding of some thousands of steps.
const GUARD_DIGITS: f64 = 10.0;

pub struct Plan {
    pub method: Method,
    pub working_digits: usize,
}

pub enum Method {
    /// y = 0, where w = exp(−x²) + (2i/√π) D(x).
    Axis { dawson_depth: usize },
    /// Eqs. 17 and 21.
    Series { order: usize, dawson_depth: usize },
    /// Eq. 23.
    Laplace { depth: usize },
}

impl Plan {
    pub fn new(x: &Decimal, y: &Decimal, digits: usize) -> Self {
        let target = digits as f64 + GUARD_DIGITS;
        // Both fractions converge faster outside this range than at its ends.
        let size = 10f64.powf(x.log10().clamp(-100.0, 100.0));
        // Eq. 21 cancels by a factor 2x², and exp(−x²) magnifies the rounding of x as much.
        let lost_to_x = 2.0 * x.log10().max(0.0) + 1.0;

        let (method, working) = if y.is_zero() {
            (Method::Axis { dawson_depth: dawson_depth(size, target) }, target + lost_to_x)
        } else if size >= boundary(y.log10(), target) {
            (Method::Laplace { depth: laplace_depth(size, target) }, target)
        } else {
            // The polynomials in x² alternate like the series of cos 2xy, with terms up to e^2xy.
            let lost_to_signs = 2.0 * size * 10f64.powf(y.log10()) * LOG10_E;
            let working = target + lost_to_x + lost_to_signs;
            let order = series_order(size, y.log10(), target);
            (Method::Series { order, dawson_depth: dawson_depth(size, working) }, working)
        };
        Self { method, working_digits: working.ceil() as usize }
    }
}

/// Table 1's z_ε(y) for any ε and y. Eq. 23 lacks the term exp(−x²), so it serves once that is
/// below ε times the rest of Re w, y/(√π x²).
fn boundary(log_y: f64, digits: f64) -> f64 {
    let x2 = (digits - log_y) * LN_10;
    (x2 + 2.0 * (2.0 * x2).ln()).sqrt()
}

/// The N that leaves `digits` digits in Eq. 21, and so in Eq. 17, which converges faster.
///
/// With |sin xt| ≤ xt in Eq. 5, the first term left out of K, for n = 2N + 2, is at most
/// n(n + 1) yⁿ⁻¹ / (2 (N + 1)!), while K is at least y / (2 (1 + x²)).
fn series_order(x: f64, log_y: f64, digits: f64) -> usize {
    let (mut order, mut log_factorial) = (0, 0.0);
    loop {
        order += 1;
        log_factorial += (order as f64 + 1.0).log10();
        let n = 2.0 * order as f64 + 2.0;
        let log_error = (n * (n + 1.0) * (1.0 + x * x)).log10() + (n - 2.0) * log_y - log_factorial;
        if log_error < -digits {
            return order;
        }
    }
}

/// The N_D at which the step between convergents of Eq. 15 falls below 10^−`digits` of the first.
fn dawson_depth(x: f64, digits: f64) -> usize {
    let two_x2 = 2.0 * x * x;
    let (mut depth, mut log_step, mut denominator) = (0, 0.0, 1.0 + two_x2);
    while log_step >= -digits {
        depth += 1;
        let ratio = 2.0 * depth as f64 * two_x2 / denominator;
        denominator = 2.0 * depth as f64 + 1.0 + two_x2 - ratio;
        log_step += (ratio / denominator).log10();
    }
    depth
}
