//! `cross_section`: its options as the library's [`Request`], and the result as arrays.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::str::FromStr;

use numpy::{Complex64, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use voigt_gpu::absorption::{self, DeviceChoice, Request, Source};
use voigt_gpu::linelist::{self, Conditions, LineList, Mixture, Progress};
use voigt_gpu::spectrum::{Device, Grid, Line, Shape};
use voigt_gpu::table::{Sampling, Table};

use crate::errors::exception;
use crate::line_list::{Loaded, Notes, Reading, load, notes};
use crate::paths::Slit;
use crate::process::Process;
use crate::signals::{interruptible, watched};

type Column<'py> = PyReadonlyArray1<'py, f64>;
pub type Array<'py> = Bound<'py, PyArray1<f64>>;
/// The temperature, pressure, self fraction, mole fraction and broadeners of one spectrum, if given.
type Gas = (Option<f64>, Option<f64>, Option<f64>, Option<String>, Option<String>);

/// Where the lines come from.
#[derive(FromPyObject)]
pub enum Lines<'py> {
    Loaded(Bound<'py, Loaded>),
    Files(Reading),
    /// Centre, strength, sigma, gamma and shift, all of one length.
    Arrays([Column<'py>; 5]),
    /// Those, and then the seven real numbers of a shape.
    Shaped([Column<'py>; 12]),
}

/// The options of `cross_section`. Those that the command takes as text come as the same text.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options<'py> {
    grid: Option<Column<'py>>,
    range: Option<(f64, f64)>,
    step: Option<f64>,
    resolution: Option<f64>,
    bins: Option<String>,
    slit: Option<Slit>,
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
    pub fn request(&self) -> linelist::Result<Request> {
        let mut request = Request::default();
        for (temperature, pressure, self_fraction, mixture, broadeners) in &self.conditions {
            let mut conditions = Conditions::default();
            conditions.temperature = temperature.unwrap_or(conditions.temperature);
            conditions.pressure = pressure.unwrap_or(conditions.pressure);
            conditions.self_fraction = *self_fraction;
            conditions.mixture = mixture.as_deref().map_or(Ok(Mixture::Unstated), str::parse)?;
            conditions.broadeners = broadeners.as_deref().map(str::parse).transpose()?;
            request.conditions.push(conditions);
        }
        let points = self.grid.as_ref().map(|points| points.as_array().to_vec());
        request.grid = points.map(Grid::from_points).transpose()?;
        request.range = self.range;
        request.step = self.step;
        if let Some((resolution, (low, high))) = self.resolution.zip(self.range) {
            (request.grid, request.range) =
                (Some(Grid::with_resolution(low, high, resolution)?), None);
        }
        request.options.wing = self.wing.parse()?;
        request.options.remove_pedestal = self.remove_pedestal;
        request.options.method = self.method.parse()?;
        request.quantity = self.quantity.parse()?;
        request.path_length = self.path_length;
        Ok(request)
    }

    pub fn sampling(&self) -> PyResult<Sampling> {
        match (&self.bins, &self.slit) {
            (None, None) => Ok(Sampling::Points),
            (Some(bins), None) => Sampling::bins(bins).map_err(exception),
            (None, Some(slit)) => slit.sampling().map_err(exception),
            _ => Err(PyValueError::new_err("give either bins or a slit")),
        }
    }
}

/// The points, the spectra end to end, and the notes.
#[pyfunction]
pub fn compute<'py>(
    py: Python<'py>,
    lines: Lines<'py>,
    options: Options<'py>,
    scratch: Bound<'py, PyAny>,
    watcher: Option<Py<PyAny>>,
) -> PyResult<(Array<'py>, Array<'py>, Notes)> {
    let sampling = options.sampling()?;
    // Only bins and slits may need a folder, so the others work where there is none.
    let scratch: Option<PathBuf> =
        (sampling != Sampling::Points).then(|| scratch.call0()?.extract()).transpose()?;
    let watcher = watcher.as_ref();
    let spectra =
        with_request(py, &lines, &options, watcher, |source, request, device, progress| {
            match &scratch {
                None => absorption::compute(source, request, device, progress),
                Some(scratch) => Table::new(source, request, &sampling, device, scratch, progress)?
                    .compute(progress),
            }
        })?;
    Ok((
        copied(py, spectra.grid.points())?,
        PyArray1::from_vec(py, spectra.values),
        notes(&spectra.notes),
    ))
}

/// A copy for NumPy. `PyArray1::from_slice` would crash if memory ran out.
pub fn copied<'py>(py: Python<'py>, points: &[f64]) -> PyResult<Array<'py>> {
    let mut copy = Vec::new();
    copy.try_reserve_exact(points.len()).map_err(|_| {
        PyMemoryError::new_err(format!("a grid of {} points does not fit in memory", points.len()))
    })?;
    copy.extend_from_slice(points);
    Ok(PyArray1::from_vec(py, copy))
}

/// Opens the lines and the device, and runs `work` on them without the GIL.
pub fn with_request<R: Send>(
    py: Python<'_>,
    lines: &Lines<'_>,
    options: &Options<'_>,
    watcher: Option<&Py<PyAny>>,
    work: impl FnOnce(
        Source,
        &Request,
        &Device,
        &dyn Fn(Progress) -> ControlFlow<()>,
    ) -> linelist::Result<R>
    + Send,
) -> PyResult<R> {
    let mut request = options.request().map_err(exception)?;
    let sampling = options.sampling()?;
    let choice: DeviceChoice = parse(&options.device)?;
    let precision = options.precision.as_deref().map(parse).transpose()?;
    let (files, own, shapes);
    let source = match lines {
        Lines::Loaded(list) => Source::List(&list.get().0),
        Lines::Files(reading) => {
            files = py.detach(|| interruptible(|_| reading.open()))?;
            Source::Files(&files)
        }
        Lines::Arrays(columns) => {
            own = gather(columns);
            Source::Lines(&own)
        }
        Lines::Shaped(columns) => {
            (own, shapes) = (gather(columns), gather_shapes(columns));
            Source::Shaped(&own, &shapes)
        }
    };
    py.detach(|| {
        let choice = choice.for_sampled_work(source, &request, &sampling);
        let (device, precision) = Process::current().device(choice, precision)?;
        request.options.precision = precision;
        watched(watcher, |progress| work(source, &request, &device, progress))
    })
}

/// The lines in memory, wherever they came from.
#[pyfunction]
pub fn loaded<'py>(py: Python<'py>, lines: Lines<'py>) -> PyResult<Bound<'py, Loaded>> {
    let list = match lines {
        Lines::Loaded(list) => return Ok(list),
        Lines::Files(reading) => load(py, reading)?,
        Lines::Arrays(columns) => Loaded(LineList::from(gather(&columns))),
        Lines::Shaped(columns) => {
            Loaded(gather(&columns).into_iter().zip(gather_shapes(&columns)).collect())
        }
    };
    Bound::new(py, list)
}

fn parse<T: FromStr<Err: Into<linelist::Error>>>(text: &str) -> PyResult<T> {
    text.parse().map_err(exception)
}

fn gather(columns: &[Column<'_>]) -> Vec<Line> {
    let [centre, strength, sigma, gamma, shift] = std::array::from_fn(|k| columns[k].as_array());
    let line = |i| Line::new(centre[i], strength[i], sigma[i], gamma[i]).with_shift(shift[i]);
    (0..centre.len()).map(line).collect()
}

fn gather_shapes(columns: &[Column<'_>; 12]) -> Vec<Shape> {
    let [.., gamma2, shift2, nu_re, nu_im, eta_re, eta_im, mixing] =
        columns.each_ref().map(Column::as_array);
    let shape = |i| Shape {
        gamma2: gamma2[i],
        shift2: shift2[i],
        nu_vc: Complex64::new(nu_re[i], nu_im[i]),
        eta: Complex64::new(eta_re[i], eta_im[i]),
        mixing: mixing[i],
    };
    (0..mixing.len()).map(shape).collect()
}
