//! Values against Arb, scipy and the f64 CPU path.

use std::f64::consts::{PI, SQRT_2, TAU};

use fastrand::Rng;
use libtest_mimic::Trial;
use voigt_gpu::{Complex64, Gpu, voigt_gradient, voigt_profile, w, w_derivative};

use crate::harness::*;
use crate::support::contract::*;
use crate::support::points::{Family, log_uniform};
use crate::support::tables::{self, column};

pub fn tests() -> Vec<Trial> {
    in_both_precisions![
        w_matches_arb,
        voigt_matches_arb,
        w_points_match_the_cpu,
        w_grids_match_the_cpu,
        w_derivative_matches_the_cpu,
        profiles_and_gradients_match_the_cpu,
        special_values_are_scipys,
        extreme_arguments_give_what_the_cpu_gives,
        overflow_has_the_right_signs,
        subnormal_widths_are_not_flushed,
        a_subnormal_x_counts_below_the_axis,
        an_infinity_does_not_spoil_its_neighbours,
        inputs_that_other_libraries_get_wrong,
    ]
}

fn both_shapes<T: Number>(gpu: &Gpu, x: &[T], y: &[T]) -> [(&'static str, Vec<Complex64>); 2] {
    let by_grid = diagonal(x.len(), |i| w_grid(gpu, &x[i.clone()], &y[i]));
    [("w_points", w_points(gpu, x, y)), ("w_grid", by_grid)]
}

fn both_profiles<T: Number>(
    gpu: &Gpu,
    [x, sigma, gamma]: &[Vec<T>; 3],
) -> [(&'static str, Vec<f64>); 2] {
    let by_grid =
        diagonal(x.len(), |i| voigt_grid(gpu, &x[i.clone()], &sigma[i.clone()], &gamma[i]));
    [("voigt_points", voigt_points(gpu, x, sigma, gamma)), ("voigt_grid", by_grid)]
}

fn both_gradients<T: Number>(gpu: &Gpu, [x, sigma, gamma]: &[Vec<T>; 3]) -> [Vec<[f64; 4]>; 2] {
    let by_grid =
        diagonal(x.len(), |i| gradient_grid(gpu, &x[i.clone()], &sigma[i.clone()], &gamma[i]));
    [gradient_points(gpu, x, sigma, gamma), by_grid]
}

fn slope_error<T: Number>([x, y]: [f64; 2], found: Complex64, expected: Complex64) -> f64 {
    let conditioning = if y < 0.0 { 1.0 + 2.0 * (x * x + y * y) } else { 1.0 };
    vector_error::<T>(&[found.re, found.im], &[expected.re, expected.im]) / conditioning
}

fn w_matches_arb<T: Number>(gpu: &Gpu) {
    let rows = tables::w::<T>();
    let (x, y) = (column::<T, 6>(&rows, 0), column::<T, 6>(&rows, 1));
    for (shape, found) in both_shapes(gpu, &x, &y) {
        let errors = rows.iter().zip(found).map(|(&[x, y, re, im, ..], found)| {
            (w_error::<T>(Complex64::new(x, y), found, Complex64::new(re, im)), (x, y))
        });
        assert_worst(&format!("{} {shape}, Arb", T::NAME), T::TOLERANCE, errors);
    }
    let slopes = rows.iter().zip(w_derivative_points(gpu, &x, &y));
    let errors = slopes.map(|(&[x, y, _, _, re, im], found)| {
        (slope_error::<T>([x, y], found, Complex64::new(re, im)), (x, y))
    });
    assert_worst(&format!("{} w′, Arb", T::NAME), T::DERIVATIVE_TOLERANCE, errors);
}

fn voigt_matches_arb<T: Number>(gpu: &Gpu) {
    let rows = tables::voigt::<T>();
    let arguments = [0, 1, 2].map(|index| column::<T, 7>(&rows, index));
    for (shape, found) in both_profiles(gpu, &arguments) {
        let errors = rows.iter().zip(found).map(|(&[x, sigma, gamma, value, ..], found)| {
            (voigt_error::<T>([x, sigma, gamma], found, value), (x, sigma, gamma))
        });
        assert_worst(&format!("{} {shape}, Arb", T::NAME), T::TOLERANCE, errors);
    }
    for found in both_gradients(gpu, &arguments) {
        let pairs = rows.iter().zip(found);
        let errors =
            pairs.map(|(row, found)| (vector_error::<T>(&found[1..], &row[4..]), &row[..3]));
        assert_worst(&format!("{} gradient, Arb", T::NAME), T::DERIVATIVE_TOLERANCE, errors);
    }
}

fn w_points_match_the_cpu<T: Number>(gpu: &Gpu) {
    for family in Family::ALL {
        let (x, y) = family.draw::<T>(1 << 19);
        assert_is_w(&format!("w_points, {family:?}"), &x, &y, &w_points(gpu, &x, &y));
    }
}

fn w_grids_match_the_cpu<T: Number>(gpu: &Gpu) {
    for family in Family::ALL {
        let (x, y) = family.draw::<T>(700);
        let (each_x, each_y) = spread(&x, &y);
        assert_is_w(&format!("w_grid, {family:?}"), &each_x, &each_y, &w_grid(gpu, &x, &y));
    }
}

fn w_derivative_matches_the_cpu<T: Number>(gpu: &Gpu) {
    for family in Family::ALL {
        let (x, y) = family.draw::<T>(1 << 17);
        let errors = w_derivative_points(gpu, &x, &y).into_iter().enumerate().map(|(i, found)| {
            let at = [x[i].into(), y[i].into()];
            (slope_error::<T>(at, found, w_derivative(Complex64::new(at[0], at[1]))), at)
        });
        assert_worst(&format!("{} w′, {family:?}", T::NAME), T::DERIVATIVE_TOLERANCE, errors);
    }
}

fn profiles_and_gradients_match_the_cpu<T: Number>(gpu: &Gpu) {
    let mut rng = Rng::with_seed(5);
    for family in [Family::Strip, Family::Wing, Family::Box, Family::Centre, Family::Seams] {
        let (x, y) = family.draw::<f64>(1 << 16);
        let sigma = numbers::<T>(x.iter().map(|_| log_uniform(&mut rng, 1e-3, 1e3)));
        let [x, gamma] = [x, y].map(|reduced| {
            numbers::<T>(reduced.iter().zip(&sigma).map(|(v, &sigma)| v * SQRT_2 * sigma.into()))
        });
        let arguments = [x, sigma, gamma];
        let [x, sigma, gamma] = &arguments;
        for (shape, found) in both_profiles(gpu, &arguments) {
            assert_is_profile(&format!("{shape}, {family:?}"), [x, sigma, gamma], &found);
        }

        let found = gradient_points(gpu, x, sigma, gamma);
        let values: Vec<_> = found.iter().map(|found| found[0]).collect();
        assert_is_profile(&format!("the gradient's value, {family:?}"), [x, sigma, gamma], &values);
        let errors = found.iter().enumerate().map(|(i, found)| {
            let at = [x[i], sigma[i], gamma[i]].map(Into::into);
            (vector_error::<T>(&found[1..], &parts(voigt_gradient(at[0], at[1], at[2]))[1..]), at)
        });
        assert_worst(&format!("{} gradient, {family:?}", T::NAME), T::DERIVATIVE_TOLERANCE, errors);
    }
}

fn special_values_are_scipys<T: Number>(gpu: &Gpu) {
    let rows = tables::scipy_wofz();
    for (shape, found) in both_shapes::<T>(gpu, &column(&rows, 0), &column(&rows, 1)) {
        for (row @ [_, _, re, im], found) in rows.iter().zip(found) {
            let same = same_kind::<T>(found.re, *re) && same_kind::<T>(found.im, *im);
            assert!(same, "{shape} gives {found:?}, and scipy {row:?}");
        }
    }
    let rows = tables::scipy_voigt_profile();
    for (shape, found) in both_profiles(gpu, &[0, 1, 2].map(|i| column::<T, 4>(&rows, i))) {
        for (row, found) in rows.iter().zip(found) {
            assert!(same_kind::<T>(found, row[3]), "{shape} gives {found:?}, and scipy {row:?}");
        }
    }
}

fn extremes<T: Number>() -> Vec<T> {
    let root = T::LARGEST.sqrt();
    let sizes =
        [0.0, 4.0 / root, 1e-3, 1.0, 30.0, 1e9, root / 4.0, T::LARGEST, f64::INFINITY, f64::NAN];
    numbers(sizes.into_iter().flat_map(|size| [size, -size]))
}

/// The same NaN or infinity, or else a nearby number.
fn alike<T: Number>(found: &[f64], expected: &[f64]) -> bool {
    let rounded: Vec<f64> = expected.iter().map(|&value| T::nearest(value).into()).collect();
    if rounded.iter().all(|value| value.is_finite()) {
        return vector_error::<T>(found, expected) < 1e-3;
    }
    let mut pairs = found.iter().zip(rounded);
    pairs.all(|(&f, e)| if e.is_finite() { f.is_finite() } else { same_kind::<T>(f, e) })
}

fn extreme_arguments_give_what_the_cpu_gives<T: Number>(gpu: &Gpu) {
    let (x, y) = spread(&extremes::<T>(), &extremes::<T>());
    let at = |i: usize| Complex64::new(x[i].into(), y[i].into());
    let compare = |what: &str, found: Vec<Complex64>, function: fn(Complex64) -> Complex64| {
        for (i, found) in found.into_iter().enumerate() {
            let expected = function(at(i));
            let same = alike::<T>(&[found.re, found.im], &[expected.re, expected.im]);
            assert!(same, "{what} at {:?} is {found:?}, not {expected:?}", at(i));
        }
    };
    for (shape, found) in both_shapes(gpu, &x, &y) {
        compare(shape, found, w);
    }
    compare("w′", w_derivative_points(gpu, &x, &y), w_derivative);

    let (sigma, gamma) = (spread(&x, &extremes()), spread(&y, &extremes::<T>()).0);
    let arguments = [sigma.0, sigma.1, gamma];
    let at = |i: usize| [0, 1, 2].map(|k| arguments[k][i].into());
    for (shape, found) in both_profiles(gpu, &arguments) {
        for (i, found) in found.into_iter().enumerate() {
            let expected = voigt_profile(at(i)[0], at(i)[1], at(i)[2]);
            assert!(
                alike::<T>(&[found], &[expected]),
                "{shape} at {:?} is {found:?}, not {expected:?}",
                at(i)
            );
        }
    }
    for found in both_gradients(gpu, &arguments) {
        for (i, found) in found.into_iter().enumerate() {
            let expected = parts(voigt_gradient(at(i)[0], at(i)[1], at(i)[2]));
            let same = alike::<T>(&found[1..], &expected[1..]);
            assert!(same, "the gradient at {:?} is {found:?}, not {expected:?}", at(i));
        }
    }
}

/// Far below the axis w is infinite, in the direction of exp(−2ixy) however long that phase is.
fn overflow_has_the_right_signs<T: Number>(gpu: &Gpu) {
    let mut rng = Rng::with_seed(6);
    let y = numbers::<T>((0..4096).map(|_| -log_uniform(&mut rng, 100.0, T::LARGEST.min(1e153))));
    let x = numbers::<T>(y.iter().map(|&y| y.into() * (rng.f64() - 0.5)));
    for (i, found) in w_points(gpu, &x, &y).into_iter().enumerate() {
        let direction = Complex64::cis(-2.0 * (x[i].into() * y[i].into()));
        let expected = Complex64::new(direction.re * f64::INFINITY, direction.im * f64::INFINITY);
        assert_eq!(found, expected, "at {:?}", (x[i], y[i]));
    }
}

fn subnormal_widths_are_not_flushed<T: Number>(gpu: &Gpu) {
    let (tiny, small) = (T::UNDERFLOW / 64.0, T::UNDERFLOW.sqrt());
    let cases = [[small, 0.0, tiny], [small, tiny, tiny], [0.0, 8.0 * tiny, 0.0], [tiny, 0.0, 0.0]];
    let arguments = [0, 1, 2].map(|k| numbers::<T>(cases.map(|case| case[k])));
    for (shape, found) in both_profiles(gpu, &arguments) {
        let errors = found.into_iter().enumerate().map(|(i, found)| {
            let at: [f64; 3] = [0, 1, 2].map(|k| arguments[k][i].into());
            let lorentzian = at[2] / at[0] / at[0] / PI;
            let expected = if at[0] == 0.0 { 1.0 / TAU.sqrt() / at[1] } else { lorentzian };
            (component_error::<T>(found, expected), at)
        });
        assert_worst(shape, T::TOLERANCE, errors);
    }
}

/// There w = 2·exp(y²)·(1 − 2ixy) and w′ = −2zw, and exp(y²) makes up for any x.
fn a_subnormal_x_counts_below_the_axis<T: Number>(gpu: &Gpu) {
    let tiny: f64 = T::nearest(T::UNDERFLOW / 256.0).into();
    let x = numbers::<T>([tiny, -tiny, tiny, tiny]);
    let y = numbers::<T>([-50.0, -50.0, -T::LARGEST / 4.0, -8.0]);
    let (infinity, size) = (f64::INFINITY, 64_f64.exp() * tiny);
    for (shape, found) in both_shapes(gpu, &x, &y) {
        let expected = [infinity, -infinity, infinity].map(|im| Complex64::new(infinity, im));
        assert_eq!(found[..3], expected, "{shape}");
        assert!(component_error::<T>(found[3].im, 32.0 * size) < 129.0 * T::TOLERANCE, "{found:?}");
    }
    let slopes = w_derivative_points(gpu, &x, &y);
    assert_eq!(slopes[0], Complex64::new(-infinity, infinity));
    assert!(component_error::<T>(slopes[3].re, -516.0 * size) < 129.0 * T::TOLERANCE, "{slopes:?}");
}

fn an_infinity_does_not_spoil_its_neighbours<T: Number>(gpu: &Gpu) {
    let x = numbers::<T>([20.0, f64::INFINITY, 5000.0, f64::NAN]);
    let y = numbers::<T>([-20.0, -1.0, -5000.0, -f64::INFINITY]);
    let together = w_points(gpu, &x, &y);
    for i in [0, 2] {
        assert_eq!(w_points(gpu, &x[i..=i], &y[i..=i]), [together[i]]);
    }
}

fn inputs_that_other_libraries_get_wrong<T: Number>(gpu: &Gpu) {
    let x = numbers::<T>([3.0, 6.0, 7.0003, 0.00077, 1.0]);
    let y = numbers::<T>([1e-4, 0.0, 3.6e-7, 5.56, -30.0]);
    for (shape, found) in both_shapes(gpu, &x, &y) {
        assert!(found[0].re > 0.0);
        assert!(component_error::<T>(found[1].re, (-36.0_f64).exp()) < T::TOLERANCE);
        assert_is_w(shape, &x[..4], &y[..4], &found[..4]);
        assert_eq!(found[4], Complex64::new(-f64::INFINITY, -f64::INFINITY));
    }
    let (subnormal, tiny) = if T::holds(1e-200) { (1e-310, 1e-200) } else { (1e-40, 1e-30) };
    let arguments = [[1.0, 0.0], [subnormal, 0.0], [1.0, tiny]].map(numbers::<T>);
    for (_, found) in both_profiles(gpu, &arguments) {
        assert!(component_error::<T>(found[0], 1.0 / TAU) < T::TOLERANCE);
        assert!(component_error::<T>(found[1], 1.0 / (PI * arguments[2][1].into())) < T::TOLERANCE);
    }
}
