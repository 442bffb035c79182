//! What a sum should be: its definition, one scalar `voigt_profile` at a time.

use rayon::prelude::*;
use voigt_gpu::spectrum::{Line, Options, Precision, Wing};
use voigt_gpu::voigt_profile;

use crate::support::contract::{self, assert_worst};

/// The sum at some points of a grid, by their indices.
pub struct Expected(Vec<(usize, f64)>);

impl Expected {
    /// At every `stride`th point.
    pub fn new(lines: &[Line], points: &[f64], options: &Options, stride: usize) -> Self {
        let cuts: Vec<_> = lines.iter().map(|line| cut(line, options)).collect();
        let sample = |index: usize| {
            let (x, mut sum) = (points[index], 0.0);
            for (line, &(reach, pedestal)) in lines.iter().zip(&cuts) {
                if line.centre - reach < x && x <= line.centre + reach {
                    let height =
                        voigt_profile(x - line.centre - line.shift, line.sigma, line.gamma);
                    sum += line.strength * (height - pedestal).max(0.0);
                }
            }
            (index, sum)
        };
        Self((0..points.len()).into_par_iter().step_by(stride).map(sample).collect())
    }

    /// Asserts the spectrum contract.
    #[track_caller]
    pub fn assert_met(&self, what: &str, found: &[f64], precision: Precision) {
        assert!(found.iter().all(|&value| value >= 0.0), "{what}: a value is negative or NaN");
        let peak = self.0.iter().map(|&(_, value)| value).fold(0.0, f64::max);
        let errors = self.0.iter().map(|&(index, value)| {
            let distance = (found[index] - value).abs();
            let error = if distance > 0.0 { distance / value.max(1e-12 * peak) } else { 0.0 };
            (error, (index, found[index], value))
        });
        assert_worst(what, tolerance(precision), errors);
    }
}

pub fn tolerance(precision: Precision) -> f64 {
    match precision {
        Precision::F32 => <f32 as contract::Precision>::SPECTRUM_TOLERANCE,
        _ => <f64 as contract::Precision>::SPECTRUM_TOLERANCE,
    }
}

/// A line's reach and the height of its pedestal.
fn cut(line: &Line, options: &Options) -> (f64, f64) {
    let reach = match options.wing {
        Wing::Distance(distance) => distance,
        Wing::HalfWidths(count) => count * line.gamma.max(line.sigma * 4f64.ln().sqrt()),
        _ => f64::INFINITY,
    };
    let height = || voigt_profile(reach, line.sigma, line.gamma);
    (reach, if options.remove_pedestal { height() } else { 0.0 })
}
