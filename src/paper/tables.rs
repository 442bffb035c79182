//! Tables 1, 2 and 3.

use crate::{Error, Result};

/// Where the series and the two continued fractions are cut: a row of Table 2 or 3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parameters {
    /// N, the order of the series of Eqs. 17 and 21.
    pub order: usize,
    /// N_D, the depth of the fraction for Dawson's integral, Eq. 15.
    pub dawson_depth: usize,
    /// N_C, the depth of Laplace's fraction, Eq. 23.
    pub laplace_depth: usize,
}

/// −log₁₀ ε, and the coefficients of z_ε(y) in rising powers of ln y.
const TABLE_1: [(usize, [f64; 4]); 6] = [
    (16, [6.4908, -6.9856e-2, -1.8237e-4, -3.0026e-7]),
    (20, [7.1461, -6.5589e-2, -1.6308e-4, -2.6500e-7]),
    (40, [9.8625, -5.0156e-2, -9.3640e-5, -1.3861e-7]),
    (60, [11.9611, -4.2288e-2, -6.5582e-5, -9.4912e-8]),
    (80, [13.7687, -3.6042e-2, -3.6111e-5, -3.1788e-8]),
    (100, [15.3784, -3.1655e-2, -1.9984e-5, -2.0282e-9]),
];

/// The y at which the row starts, N, N_D and N_C.
type Row = (f64, usize, usize, usize);

const TABLE_2: [Row; 16] = [
    (1e-100, 1, 344, 65),
    (6.3096e-49, 2, 344, 65),
    (1.5849e-24, 3, 344, 65),
    (1.5849e-16, 4, 344, 65),
    (1.5849e-12, 5, 344, 65),
    (3.9811e-10, 6, 344, 65),
    (1.5849e-8, 7, 344, 65),
    (1.5849e-7, 8, 344, 65),
    (1.5849e-6, 9, 344, 65),
    (6.3096e-6, 10, 344, 65),
    (2.5119e-5, 11, 344, 65),
    (6.3096e-5, 12, 344, 65),
    (1.5849e-4, 13, 254, 43),
    (3.9811e-3, 14, 197, 30),
    (0.025119, 15, 169, 25),
    (0.063096, 16, 154, 22),
];

const TABLE_3: [Row; 7] = [
    (1e-100, 1, 61, 6),
    (1e-7, 2, 61, 6),
    (2.5119e-4, 3, 61, 6),
    (3.9811e-3, 4, 61, 6),
    (0.015849, 5, 61, 6),
    (0.039811, 6, 61, 6),
    (0.063096, 7, 61, 6),
];

/// Table 1: the boundary z_ε(y) beyond which Eq. 23 can reach ε = 10^−`digits`.
///
/// # Errors
///
/// If `digits` is not 16, 20, 40, 60, 80 or 100, or y is outside [1e-100, 0.1].
pub fn table_1(digits: usize, y: f64) -> Result<f64> {
    check_y(y)?;
    let (_, fit) = TABLE_1.iter().find(|row| row.0 == digits).ok_or_else(|| {
        Error::out_of_domain("digits", digits, "16, 20, 40, 60, 80 or 100, the rows of Table 1")
    })?;
    Ok(fit.iter().rev().fold(0.0, |sum, c| sum * y.ln() + c))
}

/// Table 2: the parameters of scheme 27 for 100 digits below y = 1.5849e-4, falling to 44 digits
/// at y = 0.1.
///
/// # Errors
///
/// If y is outside [1e-100, 0.1].
pub fn table_2(y: f64) -> Result<Parameters> {
    look_up(&TABLE_2, y)
}

/// Table 3: the parameters of scheme 27 for 16 digits.
///
/// # Errors
///
/// If y is outside [1e-100, 0.1].
pub fn table_3(y: f64) -> Result<Parameters> {
    look_up(&TABLE_3, y)
}

fn look_up(table: &[Row], y: f64) -> Result<Parameters> {
    check_y(y)?;
    let (_, order, dawson_depth, laplace_depth) =
        table[table.partition_point(|row| row.0 <= y) - 1];
    Ok(Parameters { order, dawson_depth, laplace_depth })
}

pub(super) fn check_y(y: f64) -> Result<()> {
    if (1e-100..=0.1).contains(&y) {
        return Ok(());
    }
    Err(Error::out_of_domain("y", format!("{y:?}"), "from 1e-100 to 0.1, the paper's domain"))
}
