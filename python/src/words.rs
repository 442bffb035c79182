//! What the command takes as text, read by the library's own parsers.

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use voigt_gpu::absorption::Quantity;
use voigt_gpu::linelist::Conditions;
use voigt_gpu::table::Sampling;
use voigt_gpu::units::{self, Position};

use crate::errors::exception;
use crate::spectra::Array;

/// A number with a unit, in `unit`: K, atm, cm or, for a step, 1/cm.
#[pyfunction]
pub fn parse_number(text: &str, unit: &str) -> PyResult<f64> {
    match unit {
        "K" => units::kelvin(text),
        "atm" => units::atmospheres(text),
        "cm" => units::centimetres(text),
        "1/cm" => text.parse().and_then(units::step),
        _ => return Err(PyValueError::new_err(format!("no text is read as {unit}"))),
    }
    .map_err(exception)
}

/// The ends in cm⁻¹, and the unit of the first as it was written.
#[pyfunction]
pub fn parse_range(first: &str, last: &str) -> PyResult<((f64, f64), Option<&'static str>)> {
    let first: Position = first.parse().map_err(exception)?;
    let ends = last.parse().and_then(|last| units::range(first, last)).map_err(exception)?;
    Ok((ends, first.unit()))
}

/// Wavenumbers in `unit`, and the name of an axis in that unit.
#[pyfunction]
pub fn axis_in<'py>(
    py: Python<'py>,
    unit: &str,
    wavenumbers: PyReadonlyArray1<'py, f64>,
) -> PyResult<(Array<'py>, String)> {
    let one: Position = format!("1 {unit}").parse().map_err(exception)?;
    let wavenumbers = wavenumbers.as_array();
    Ok((PyArray1::from_iter(py, wavenumbers.iter().map(|&x| one.in_its_unit(x))), one.axis_name()))
}

/// The one name of a quantity that may be spelled in several ways.
#[pyfunction]
pub fn quantity_name(text: &str) -> PyResult<String> {
    text.parse().map(|quantity: Quantity| quantity.to_string()).map_err(exception)
}

/// The points of g and their weights, if `bins` are correlated-k.
#[pyfunction]
pub fn quadrature(bins: &str) -> PyResult<Option<(Vec<f64>, Vec<f64>)>> {
    Ok(match Sampling::bins(bins).map_err(exception)? {
        Sampling::K(rule) => Some((rule.samples().into(), rule.weights().into())),
        _ => None,
    })
}

/// The temperature and the pressure that apply when none is given.
#[pyfunction]
pub fn usual_conditions() -> (f64, f64) {
    let Conditions { temperature, pressure, .. } = Conditions::default();
    (temperature, pressure)
}
