//! `cross_section`: its options as the library's [`Request`], and the result as arrays.

use std::str::FromStr;

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use voigt_gpu::absorption::{self, DeviceChoice, Request, Source};
use voigt_gpu::linelist::{self, Conditions, Mixture};
use voigt_gpu::spectrum::{Grid, Line};

use crate::errors::exception;
use crate::line_list::{Loaded, Notes, Reading, notes};
use crate::process::Process;
use crate::signals::interruptible;

type Column<'py> = PyReadonlyArray1<'py, f64>;
type Array<'py> = Bound<'py, PyArray1<f64>>;
/// The temperature, pressure, self fraction and mole fraction of one spectrum, if given.
type Gas = (Option<f64>, Option<f64>, Option<f64>, Option<String>);

/// Where the lines come from.
#[derive(FromPyObject)]
pub enum Lines<'py> {
    Loaded(Bound<'py, Loaded>),
    Files(Reading),
    /// Centre, strength, sigma, gamma and shift, all of one length.
    Arrays([Column<'py>; 5]),
}

/// The options of `cross_section`. Those that the command takes as text come as the same text.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options<'py> {
    grid: Option<Column<'py>>,
    range: Option<(f64, f64)>,
    step: Option<f64>,
    conditions: Vec<Gas>,
    wing: String,
    remove_pedestal: bool,
    device: String,
    precision: Option<String>,
    method: String,
    quantity: String,
    path_length: Option<f64>,
}

impl Options<'_> {
    /// All but the precision, which depends on the device.
    fn request(&self) -> linelist::Result<Request> {
        let mut request = Request::default();
        for (temperature, pressure, self_fraction, mixture) in &self.conditions {
            let mut conditions = Conditions::default();
            conditions.temperature = temperature.unwrap_or(conditions.temperature);
            conditions.pressure = pressure.unwrap_or(conditions.pressure);
            conditions.self_fraction = *self_fraction;
            conditions.mixture = mixture.as_deref().map_or(Ok(Mixture::Unstated), str::parse)?;
            request.conditions.push(conditions);
        }
        let points = self.grid.as_ref().map(|points| points.as_array().to_vec());
        request.grid = points.map(Grid::from_points).transpose()?;
        request.range = self.range;
        request.step = self.step;
        request.options.wing = self.wing.parse()?;
        request.options.remove_pedestal = self.remove_pedestal;
        request.options.method = self.method.parse()?;
        request.quantity = self.quantity.parse()?;
        request.path_length = self.path_length;
        Ok(request)
    }
}

/// The grid, the spectra end to end, and the notes.
#[pyfunction]
pub fn compute<'py>(
    py: Python<'py>,
    lines: Lines<'py>,
    options: Options<'py>,
) -> PyResult<(Array<'py>, Array<'py>, Notes)> {
    let mut request = options.request().map_err(exception)?;
    let choice: DeviceChoice = parse(&options.device)?;
    let precision = options.precision.as_deref().map(parse).transpose()?;
    let (files, own);
    let source = match &lines {
        Lines::Loaded(list) => Source::List(&list.get().0),
        Lines::Files(reading) => {
            files = py.detach(|| interruptible(|_| reading.open()))?;
            Source::Files(&files)
        }
        Lines::Arrays(columns) => {
            own = gather(columns);
            Source::Lines(&own)
        }
    };
    let spectra = py.detach(|| {
        let choice = choice.for_work(source, &request);
        let (device, precision) = Process::current().device(choice, precision)?;
        request.options.precision = precision;
        interruptible(|progress| absorption::compute(source, &request, &device, progress))
    })?;
    let grid = PyArray1::from_slice(py, spectra.grid.points());
    Ok((grid, PyArray1::from_vec(py, spectra.values), notes(&spectra.notes)))
}

fn parse<T: FromStr<Err: Into<linelist::Error>>>(text: &str) -> PyResult<T> {
    text.parse().map_err(exception)
}

fn gather(columns: &[Column<'_>; 5]) -> Vec<Line> {
    let [centre, strength, sigma, gamma, shift] = columns.each_ref().map(Column::as_array);
    let line = |i| Line::new(centre[i], strength[i], sigma[i], gamma[i]).with_shift(shift[i]);
    (0..centre.len()).map(line).collect()
}
