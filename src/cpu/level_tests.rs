//! The contract at every SIMD level that this machine can run. The public functions reach only the
//! widest.

#[path = "../../tests/support"]
#[allow(dead_code, reason = "shared with the integration tests")]
mod support {
    pub mod contract;
    pub mod points;
    pub mod tables;
}

use bytemuck::{Pod, cast_slice, zeroed_vec};
use fearless_simd::Level;
use num_complex::{Complex, Complex64};

use super::batch::Batch;
use super::lanes::runnable_levels;
use crate::Real;
use support::contract::*;
use support::points::{Family, dense};
use support::tables::{self, column};

/// The batch over all the points at once, or over `step` of them at a time.
fn evaluate<T: Real, O: Pod>(level: Level, batch: Batch, points: [&[T]; 3], step: usize) -> Vec<O> {
    let mut out = zeroed_vec(points[0].len());
    for (index, out) in out.chunks_mut(step).enumerate() {
        batch.run(level, points.map(|column| &column[index * step..][..out.len()]), out);
    }
    out
}

fn at_every_level(check_f32: fn(Level), check_f64: fn(Level)) {
    for level in runnable_levels() {
        check_f32(level);
        check_f64(level);
    }
}

#[test]
fn values_match_arb() {
    fn check<T: Real + Precision>(level: Level) {
        let label = format!("{} at {level:?}", T::NAME);
        let rows = tables::w::<T>();
        let (x, y) = (column::<T, 6>(&rows, 0), column::<T, 6>(&rows, 1));
        for (batch, step) in [(Batch::WPoints, rows.len()), (Batch::WGrid, 1)] {
            let found: Vec<Complex<T>> = evaluate(level, batch, [&x, &y, &y], step);
            let errors = rows.iter().zip(found).map(|(&[x, y, re, im, ..], found)| {
                (w_error::<T>(Complex64::new(x, y), widen(found), Complex64::new(re, im)), (x, y))
            });
            assert_worst(&format!("w, {label}"), T::TOLERANCE, errors);
        }

        let rows = tables::voigt::<T>();
        let [x, sigma, gamma] = &[0, 1, 2].map(|index| column::<T, 7>(&rows, index));
        for (batch, step) in [(Batch::VoigtPoints, rows.len()), (Batch::VoigtGrid, 1)] {
            let found: Vec<T> = evaluate(level, batch, [x, sigma, gamma], step);
            let errors = rows.iter().zip(found).map(|(row, found)| {
                (voigt_error::<T>([row[0], row[1], row[2]], found.into(), row[3]), row)
            });
            assert_worst(&format!("profile, {label}"), T::TOLERANCE, errors);
        }
        let found: Vec<[T; 4]> = evaluate(level, Batch::GradientPoints, [x, sigma, gamma], x.len());
        let errors = rows.iter().zip(found);
        let errors = errors.map(|(r, g)| (vector_error::<T>(&g.map(Into::into)[1..], &r[4..]), r));
        assert_worst(&format!("gradient, {label}"), T::DERIVATIVE_TOLERANCE, errors);
    }
    at_every_level(check::<f32>, check::<f64>);
}

#[test]
fn the_real_axis_has_its_last_digit() {
    let rows = tables::axes();
    let (x, y) = (column::<f64, 5>(&rows, 0), vec![0.0; rows.len()]);
    for level in runnable_levels() {
        let found: Vec<Complex64> = evaluate(level, Batch::WPoints, [&x, &y, &y], x.len());
        let pairs = rows.iter().zip(found);
        let errors = pairs.map(|(&[x, high, low, ..], w)| (unrounded_error(w.im, [high, low]), x));
        assert_worst(&format!("Im w at {level:?}"), AXIS_TOLERANCE, errors);
    }
}

#[test]
fn dense_points_match_the_reference() {
    fn check<T: Real + Precision>(level: Level) {
        for family in Family::ALL {
            let (x, y) = family.draw::<T>(dense(200_000) + 3);
            let found: Vec<Complex<T>> = evaluate(level, Batch::WPoints, [&x, &y, &y], x.len());
            let errors = found.into_iter().enumerate().map(|(i, found)| {
                let z = Complex64::new(x[i].into(), y[i].into());
                (w_error::<T>(z, widen(found), crate::w(z)), z)
            });
            assert_worst(&format!("{} {family:?} at {level:?}", T::NAME), T::TOLERANCE, errors);
        }
    }
    at_every_level(check::<f32>, check::<f64>);
}

#[test]
fn special_values_are_scipys() {
    fn check<T: Real + Precision>(level: Level) {
        let rows = tables::scipy_wofz();
        let (x, y) = (column::<T, 4>(&rows, 0), column::<T, 4>(&rows, 1));
        let found: Vec<[T; 2]> = evaluate(level, Batch::WPoints, [&x, &y, &y], rows.len());
        for (row, found) in rows.iter().zip(found) {
            let same = (0..2).all(|part| same_kind::<T>(found[part].into(), row[2 + part]));
            assert!(same, "{found:?} at {level:?}, and scipy {row:?}");
        }
    }
    at_every_level(check::<f32>, check::<f64>);
}

/// The whole batch is mixed enough to be sorted; the short ones leave a tail of every length.
#[test]
fn tails_and_sorting_change_no_bit() {
    fn check<T: Real + Precision>(level: Level) {
        let (x, y) = Family::Seams.draw::<T>(1500);
        let bytes = |step| {
            let found: Vec<Complex<T>> = evaluate(level, Batch::WPoints, [&x, &y, &y], step);
            cast_slice::<_, u8>(&found).to_vec()
        };
        let whole = bytes(x.len());
        for step in 1..=65 {
            assert!(bytes(step) == whole, "{} in steps of {step} at {level:?}", T::NAME);
        }
    }
    at_every_level(check::<f32>, check::<f64>);
}
