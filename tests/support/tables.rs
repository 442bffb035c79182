//! The committed reference tables. The generators in `tools/` say how each was made.

use super::contract::Precision;

/// Rows of `x, y, Re w, Im w, Re w′, Im w′` from Arb, whose arguments `T` holds exactly.
pub fn w<T: Precision>() -> Vec<[f64; 6]> {
    held_by::<T, 6>(include_str!("../data/w.csv"), 2)
}

/// Rows of `x, σ, γ, V, ∂V/∂x, ∂V/∂σ, ∂V/∂γ` from Arb, whose arguments `T` holds exactly.
pub fn voigt<T: Precision>() -> Vec<[f64; 7]> {
    held_by::<T, 7>(include_str!("../data/voigt.csv"), 3)
}

/// Rows of `x, Im w(x), erfcx x` from Arb, each value as the sum of two numbers.
pub fn axes() -> Vec<[f64; 5]> {
    held_by::<f64, 5>(include_str!("../data/axes.csv"), 1)
}

/// Rows of `x, y, Re w, Im w` from scipy's `wofz`.
pub fn scipy_wofz() -> Vec<[f64; 4]> {
    scipy("wofz,")
}

/// Rows of `x, σ, γ, V` from scipy's `voigt_profile`.
pub fn scipy_voigt_profile() -> Vec<[f64; 4]> {
    scipy("voigt_profile,")
}

fn scipy(function: &str) -> Vec<[f64; 4]> {
    let lines = include_str!("../data/scipy_special.csv").lines();
    lines.filter_map(|line| line.strip_prefix(function)).map(numbers).collect()
}

/// The rows of a CSV with a header, whose first `arguments` columns `T` holds exactly.
pub fn held_by<T: Precision, const N: usize>(csv: &str, arguments: usize) -> Vec<[f64; N]> {
    let rows = csv.lines().skip(1).map(numbers);
    rows.filter(|row: &[f64; N]| row[..arguments].iter().all(|&value| T::holds(value))).collect()
}

/// One column, in `T`.
pub fn column<T: Precision, const N: usize>(rows: &[[f64; N]], index: usize) -> Vec<T> {
    rows.iter().map(|row| T::nearest(row[index])).collect()
}

fn numbers<const N: usize>(line: &str) -> [f64; N] {
    let fields: Vec<f64> = line.split(',').map(|field| field.parse().expect(line)).collect();
    fields.try_into().expect(line)
}
