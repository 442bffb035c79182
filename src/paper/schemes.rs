//! The choice between the series and Laplace's fraction, Eqs. 26 and 27.

use num_complex::{Complex, Complex64};

use super::float::Float;
use super::fractions::{laplace_depth, laplace_fraction};
use super::series::Series;
use super::tables::{Parameters, check_y, table_1, table_3};
use crate::{Error, Result};

/// w(x + iy) for one y: Eqs. 17 and 21 inside a boundary in |z|, and Eq. 23 from there on.
#[derive(Clone, Debug)]
pub struct Scheme<T> {
    y: T,
    parameters: Parameters,
    boundary: f64,
    series: Series<T>,
}

impl<T: Float> Scheme<T> {
    /// Eq. 26: the boundary is Table 1's z_ε(y), for ε = 10^−`digits`.
    ///
    /// The N_C of Tables 2 and 3 is chosen for |z| ≥ 22, and is too small near this boundary.
    ///
    /// # Errors
    ///
    /// As [`table_1`] and [`Scheme::equation_27`].
    pub fn equation_26(y: T, parameters: Parameters, digits: usize) -> Result<Self> {
        let boundary = table_1(digits, y.nearest_f64())?;
        Self::new(y, parameters, boundary)
    }

    /// Eq. 27: the boundary is |z| = 22.
    ///
    /// # Errors
    ///
    /// If y is outside [1e-100, 0.1], or the order is above 16 for `f64` or 300 for `BigFloat`.
    pub fn equation_27(y: T, parameters: Parameters) -> Result<Self> {
        Self::new(y, parameters, 22.0)
    }

    fn new(y: T, parameters: Parameters, boundary: f64) -> Result<Self> {
        check_y(y.nearest_f64())?;
        if parameters.order > T::MAX_ORDER {
            let valid = format!("at most {} for this number type", T::MAX_ORDER);
            return Err(Error::out_of_domain("order", parameters.order, valid));
        }
        let series = Series::new(&y, parameters.order);
        Ok(Self { y, parameters, boundary, series })
    }

    /// w(x + iy). Give x the precision of y. In `f64`, x² must not overflow.
    pub fn w(&self, x: &T) -> Complex<T> {
        if x.nearest_f64().hypot(self.y.nearest_f64()) < self.boundary {
            self.series.w(x, self.parameters.dawson_depth)
        } else {
            laplace_fraction(x, &self.y, self.parameters.laplace_depth)
        }
    }
}

/// The paper's algorithm for double precision (its section 4.2): Eq. 26 with ε = 1e-16, Table 3,
/// and an N_C that grows from Table 3's as |z| falls towards the boundary.
///
/// # Errors
///
/// If y is outside [1e-100, 0.1], or |x| is not at most 1e150.
pub fn w(z: Complex64) -> Result<Complex64> {
    if !(0.0..=1e150).contains(&z.re.abs()) {
        return Err(Error::out_of_domain("x", format!("{:?}", z.re), "from -1e150 to 1e150"));
    }
    let mut parameters = table_3(z.im)?;
    parameters.laplace_depth = parameters.laplace_depth.max(laplace_depth(z.norm(), 16.0));
    Ok(Scheme::equation_26(z.im, parameters, 16)?.w(&z.re))
}
