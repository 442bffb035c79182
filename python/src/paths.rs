//! Paths of layers, slits, and the convolution of a user's own spectrum.

use std::path::PathBuf;

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use voigt_gpu::absorption::{
    self, Background, Curve, Derivatives, Layers, MeasuredSlit, Pixels, Request, Sampling,
};
use voigt_gpu::linelist::{Parameter, Result};

use crate::errors::exception;
use crate::line_list::{Notes, notes};
use crate::model::Model;
use crate::signals::interruptible;
use crate::spectra::{Array, Options};

type Column<'py> = PyReadonlyArray1<'py, f64>;

/// A slit as the command takes it, or positions, a signal, and whether the positions are in nm.
#[derive(FromPyObject)]
pub enum Slit {
    Text(String),
    Table(Vec<f64>, Vec<f64>, bool),
}

impl Slit {
    pub fn sampling(&self) -> Result<Sampling> {
        match self {
            Self::Text(text) => text.parse().map(Sampling::Slit),
            Self::Table(x, y, false) => MeasuredSlit::new(x, y).map(Sampling::Measured),
            Self::Table(x, y, true) => MeasuredSlit::in_nanometres(x, y).map(Sampling::Measured),
        }
    }
}

#[derive(FromPyObject)]
enum Given<'py> {
    Number(f64),
    Table(Column<'py>, Column<'py>),
}

/// What a path has beside the conditions of its layers.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Path<'py> {
    lengths: Vec<f64>,
    extra_depths: Vec<Given<'py>>,
    background: Option<Given<'py>>,
    shift: f64,
    velocity: f64,
}

fn table(points: &Column<'_>, values: &Column<'_>) -> Result<Curve> {
    Curve::new(&points.as_array().to_vec(), &values.as_array().to_vec())
}

impl Path<'_> {
    fn layers(&self, request: Request) -> Result<Layers> {
        let mut layers = Layers::default();
        (layers.conditions, layers.lengths) = (request.conditions, self.lengths.clone());
        (layers.shift, layers.velocity) = (self.shift, self.velocity);
        for depth in &self.extra_depths {
            layers.extra_depths.push(match depth {
                Given::Number(depth) => Curve::from(*depth),
                Given::Table(points, values) => table(points, values)?,
            });
        }
        layers.background = match &self.background {
            None => None,
            Some(Given::Number(kelvin)) => Some(Background::BlackBody(*kelvin)),
            Some(Given::Table(points, values)) => {
                Some(Background::Spectrum(table(points, values)?))
            }
        };
        Ok(layers)
    }
}

/// The spectrum of one path, its derivatives by each of `parameters`, and the notes.
#[pyfunction]
pub fn path<'py>(
    py: Python<'py>,
    model: &Model,
    options: Options<'py>,
    layers: Path<'py>,
    parameters: Vec<String>,
) -> PyResult<(Array<'py>, Vec<Array<'py>>, Notes)> {
    let request = model.request(&options)?;
    let (quantity, layers) = (request.quantity, layers.layers(request).map_err(exception)?);
    let parameters: Result<Vec<Parameter>> = parameters.iter().map(|name| name.parse()).collect();
    let parameters = parameters.map_err(exception)?;
    let Derivatives { spectra, slopes, .. } = py.detach(|| {
        interruptible(|go_on| model.model.path_derivatives(&layers, quantity, &parameters, go_on))
    })?;
    let slopes = slopes.into_iter().map(|slope| PyArray1::from_vec(py, slope)).collect();
    Ok((PyArray1::from_vec(py, spectra.values), slopes, notes(&spectra.notes)))
}

/// The values at the pixels, and the notes.
#[pyfunction]
pub fn convolve<'py>(
    py: Python<'py>,
    points: Column<'py>,
    values: Column<'py>,
    slit: Slit,
    pixels: Column<'py>,
) -> PyResult<(Array<'py>, Notes)> {
    let (spectrum, pixels) = (table(&points, &values), pixels.as_array().to_vec());
    let (values, told) = py.detach(|| {
        interruptible(|_| {
            absorption::convolve(&spectrum?, &slit.sampling()?, &Pixels::new(&pixels)?)
        })
    })?;
    Ok((PyArray1::from_vec(py, values), notes(&told)))
}

/// A file's slit, as a [`Slit::Table`].
#[pyfunction]
pub fn read_slit(path: PathBuf) -> PyResult<(Vec<f64>, Vec<f64>, bool)> {
    let slit = MeasuredSlit::read(path).map_err(exception)?;
    let (positions, signal) = slit.table();
    Ok((positions, signal, slit.is_in_nanometres()))
}
