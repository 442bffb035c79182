//! Every line at every point.

use std::f64::consts::{PI, SQRT_2};

use num_complex::Complex64;
use rayon::prelude::*;

use super::{Line, Options};

pub(super) fn add(lines: &[Line], points: &[f64], options: &Options, values: &mut [f64]) {
    values.par_iter_mut().zip(points).for_each(|(value, &x)| {
        for line in lines.iter().filter(|line| line.strength > 0.0) {
            let reach = options.wing.reach(line);
            if line.centre - reach < x && x <= line.centre + reach {
                let pedestal = if options.remove_pedestal { profile(reach, line) } else { 0.0 };
                let height = profile(x - line.centre - line.shift, line) - pedestal;
                *value += line.strength * height.max(0.0);
            }
        }
    });
}

/// The Voigt profile by the trapezoidal rule with a pole correction, on nodes that straddle x.
fn profile(x: f64, &Line { sigma, gamma, .. }: &Line) -> f64 {
    const STEP: f64 = 0.5;
    let z = Complex64::new(x, gamma) / (SQRT_2 * sigma);
    if sigma == 0.0 || z.norm_sqr() > 1e12 {
        return gamma / (PI * (x * x + gamma * gamma));
    }
    let first = (z.re + STEP / 2.0).rem_euclid(STEP) - 14.0 * STEP;
    let nodes = (0..28).map(|k| first + f64::from(k) * STEP);
    let mut real =
        STEP / PI * nodes.map(|t| (-t * t).exp() * z.im / (z - t).norm_sqr()).sum::<f64>();
    if z.im < PI / STEP {
        real += 2.0 * (-z * z).exp().re / (1.0 + (2.0 * PI * z.im / STEP).exp());
    }
    real / (sigma * (2.0 * PI).sqrt())
}
