//! Values against Arb and scipy.

use std::f64::consts::{PI, TAU};
use std::path::Path;
use std::process::Command;

use approx::assert_relative_eq;
use libtest_mimic::Trial;
use voigt_gpu::{Complex, Complex64, Real, VoigtGradient, cpu, voigt_profile, w};

use crate::support::contract::*;
use crate::support::points::{Family, dense};
use crate::support::tables::{self, column};
use crate::support::{python, test, test_data, test_with};

pub fn tests() -> Vec<Trial> {
    let mut tests = vec![
        test_with("w_matches_the_public_points", test_data(), |data| public_points(&data)),
        test_with("fresh_points_match_arb", python(), |python| fresh_points(&python)),
        test("inputs_that_other_libraries_get_wrong", hard_inputs),
        test("huge_arguments_overflow_as_scipy_does", huge_arguments),
    ];
    tests.extend(in_precision::<f32>().into_iter().chain(in_precision::<f64>()));
    for family in Family::ALL {
        tests.push(test(format!("f32_matches_f64::{family:?}"), move || single_precision(family)));
    }
    tests
}

fn in_precision<T: Real + Precision>() -> [Trial; 3] {
    [
        test(format!("w_matches_arb::{}", T::NAME), || check_w::<T>(&tables::w::<T>())),
        test(format!("voigt_matches_arb::{}", T::NAME), || check_voigt::<T>(&tables::voigt::<T>())),
        test(format!("special_values_are_scipys::{}", T::NAME), special_values::<T>),
    ]
}

/// w by points, and by a grid of one point for each row.
fn both_shapes<T: Real + Precision>(x: &[T], y: &[T]) -> [(&'static str, Vec<Complex64>); 2] {
    let [mut points, mut grid] = [(); 2].map(|()| vec![Complex::<T>::default(); x.len()]);
    cpu::w_points(x, y, &mut points).unwrap();
    for i in 0..x.len() {
        cpu::w_grid(&x[i..=i], &y[i..=i], &mut grid[i..=i]).unwrap();
    }
    [("w_points", points), ("w_grid", grid)]
        .map(|(n, out)| (n, out.into_iter().map(widen).collect()))
}

fn both_profiles<T: Real + Precision>(
    [x, sigma, gamma]: &[Vec<T>; 3],
) -> [(&'static str, Vec<T>); 2] {
    let [mut points, mut grid] = [(); 2].map(|()| vec![T::default(); x.len()]);
    cpu::voigt_points(x, sigma, gamma, &mut points).unwrap();
    for i in 0..x.len() {
        cpu::voigt_grid(&x[i..=i], &sigma[i..=i], &gamma[i..=i], &mut grid[i..=i]).unwrap();
    }
    [("voigt_points", points), ("voigt_grid", grid)]
}

fn check_w<T: Real + Precision>(rows: &[[f64; 6]]) {
    let (x, y) = (column::<T, 6>(rows, 0), column::<T, 6>(rows, 1));
    for (shape, found) in both_shapes(&x, &y) {
        for (half, below) in [("y ≥ 0", false), ("y < 0", true)] {
            let pairs = rows.iter().zip(&found).filter(|(row, _)| (row[1] < 0.0) == below);
            let errors = pairs.map(|(&[x, y, re, im, ..], &found)| {
                (w_error::<T>(Complex64::new(x, y), found, Complex64::new(re, im)), (x, y))
            });
            assert_worst(&format!("{} {shape}, {half}", T::NAME), T::TOLERANCE, errors);
        }
    }

    let mut slopes = vec![Complex::<T>::default(); rows.len()];
    cpu::w_derivative_points(&x, &y, &mut slopes).unwrap();
    let errors = rows.iter().zip(slopes).map(|(&[x, y, _, _, re, im], found)| {
        let conditioning = if y < 0.0 { 1.0 + 2.0 * (x * x + y * y) } else { 1.0 };
        (vector_error::<T>(&[found.re.into(), found.im.into()], &[re, im]) / conditioning, (x, y))
    });
    assert_worst(&format!("{} w′", T::NAME), T::DERIVATIVE_TOLERANCE, errors);
}

fn check_voigt<T: Real + Precision>(rows: &[[f64; 7]]) {
    let arguments = [0, 1, 2].map(|index| column::<T, 7>(rows, index));
    for (shape, found) in both_profiles(&arguments) {
        let errors = rows.iter().zip(found).map(|(&[x, sigma, gamma, value, ..], found)| {
            (voigt_error::<T>([x, sigma, gamma], found.into(), value), (x, sigma, gamma))
        });
        assert_worst(&format!("{} {shape}", T::NAME), T::TOLERANCE, errors);
    }

    let [x, sigma, gamma] = &arguments;
    let mut gradients = vec![VoigtGradient::<T>::default(); rows.len()];
    cpu::voigt_gradient_points(x, sigma, gamma, &mut gradients).unwrap();
    let errors = rows.iter().zip(gradients).map(|(row, found)| {
        let found = [found.dx(), found.dsigma(), found.dgamma()].map(Into::into);
        (vector_error::<T>(&found, &row[4..]), &row[..3])
    });
    assert_worst(&format!("{} gradient", T::NAME), T::DERIVATIVE_TOLERANCE, errors);
}

/// New points from a generator. `VOIGT_TEST_ROUNDS` asks for more.
pub fn fresh_table(python: &Path, module: &str) -> String {
    let rounds = std::env::var("VOIGT_TEST_ROUNDS").unwrap_or_else(|_| "500".into());
    let output = Command::new(python)
        .args(["-c", &format!("import {module}; print({module}.table({rounds}, 7), end='')")])
        .current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tools"))
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn fresh_points(python: &Path) {
    let [w, voigt] = ["w_reference", "voigt_reference"].map(|module| fresh_table(python, module));
    check_w::<f32>(&tables::held_by::<f32, 6>(&w, 2));
    check_w::<f64>(&tables::held_by::<f64, 6>(&w, 2));
    check_voigt::<f32>(&tables::held_by::<f32, 7>(&voigt, 3));
    check_voigt::<f64>(&tables::held_by::<f64, 7>(&voigt, 3));
}

fn public_points(data: &Path) {
    let csv = std::fs::read_to_string(data.join("reference/public_points.csv")).unwrap();
    let errors = tables::held_by::<f64, 4>(&csv, 2).into_iter().map(|[x, y, re, im]| {
        let z = Complex64::new(x, y);
        (w_error::<f64>(z, w(z), Complex64::new(re, im)), z)
    });
    assert_worst("public points", f64::TOLERANCE, errors);
}

fn single_precision(family: Family) {
    let (x, y) = family.draw::<f32>(dense(1 << 20));
    for (shape, found) in both_shapes(&x, &y) {
        let errors = found.into_iter().enumerate().map(|(i, found)| {
            let z = Complex64::new(x[i].into(), y[i].into());
            (w_error::<f32>(z, found, w(z)), z)
        });
        assert_worst(&format!("f32 {shape}, {family:?}"), f32::TOLERANCE, errors);
    }
}

fn special_values<T: Real + Precision>() {
    let rows = tables::scipy_wofz();
    for (shape, found) in both_shapes::<T>(&column(&rows, 0), &column(&rows, 1)) {
        for (row @ [_, _, re, im], found) in rows.iter().zip(found) {
            let same = same_kind::<T>(found.re, *re) && same_kind::<T>(found.im, *im);
            assert!(same, "{shape} gives {found:?}, and scipy {row:?}");
        }
    }
    let rows = tables::scipy_voigt_profile();
    for (shape, found) in both_profiles(&[0, 1, 2].map(|index| column::<T, 4>(&rows, index))) {
        for (row, found) in rows.iter().zip(found) {
            assert!(same_kind::<T>(found.into(), row[3]), "{shape} gives {found:?}, scipy {row:?}");
        }
    }
    let negative = [[1.0, 1.0], [-1.0, 1.0], [1.0, -1.0]].map(|v| v.map(T::nearest).to_vec());
    for (_, found) in both_profiles(&negative) {
        assert!(found.into_iter().all(|value| value.into().is_nan()));
    }
}

/// The expected values are Arb's.
fn hard_inputs() {
    let close = |x, y, re: f64, im: f64| {
        let found = w(Complex64::new(x, y));
        assert_relative_eq!(found.re, re, epsilon = 0.0, max_relative = f64::TOLERANCE);
        assert_relative_eq!(found.im, im, epsilon = 0.0, max_relative = f64::TOLERANCE);
    };
    close(3.0, 0.0001, 0.000131266256603325, 0.20115724264635276);
    close(6.0, 0.0, 2.3195228302435696e-16, 0.09539620896911076);
    close(7.0003, 3.6e-07, 4.278561630356077e-09, 0.08144394243912144);
    close(0.00077, 5.56, 0.09990554516930754, 1.3420703255903986e-05);
    assert_eq!(w(Complex64::new(1.0, -30.0)), Complex64::new(-f64::INFINITY, -f64::INFINITY));
    assert_relative_eq!(voigt_profile(1.0, 1e-310, 1.0), 1.0 / TAU, max_relative = f64::TOLERANCE);
    assert_relative_eq!(voigt_profile(0.0, 0.0, 1e-200), 1e200 / PI, max_relative = f64::TOLERANCE);
}

/// The expected values are scipy's.
fn huge_arguments() {
    let kind = |x, y| format!("{:?}", bytemuck::cast::<_, [f64; 2]>(w(Complex64::new(x, y))));
    assert_eq!(kind(1.0, -1e150), "[inf, -inf]");
    assert_eq!(kind(30.0, -1e200), "[inf, inf]");
    assert_eq!(kind(1e200, -1e200), "[NaN, NaN]");
    assert_eq!(kind(1.0, -1.7e308), "[inf, NaN]");
    assert_eq!(kind(-0.0, -1.7e308), "[inf, -0.0]");
    let slope = voigt_gpu::w_derivative(Complex64::new(0.0, -1.7e308));
    assert_eq!(slope, Complex64::new(0.0, f64::INFINITY), "2i/√π − 2zw, with w = ∞");
}
