//! `cross_section`: its options as the library's [`Request`], and the result as arrays.

use std::ops::ControlFlow;
use std::str::FromStr;

use numpy::{Complex64, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use voigt_gpu::absorption::{self, DeviceChoice, Request, Source};
use voigt_gpu::linelist::{self, Conditions, Mixture, Progress};
use voigt_gpu::spectrum::{Device, Grid, Line, Shape};

use crate::errors::exception;
use crate::line_list::{Loaded, Notes, Reading, notes};
use crate::process::Process;
use crate::signals::interruptible;

type Column<'py> = PyReadonlyArray1<'py, f64>;
pub type Array<'py> = Bound<'py, PyArray1<f64>>;
/// The temperature, pressure, self fraction and mole fraction of one spectrum, if given.
type Gas = (Option<f64>, Option<f64>, Option<f64>, Option<String>);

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
}

/// The grid, the spectra end to end, and the notes.
#[pyfunction]
pub fn compute<'py>(
    py: Python<'py>,
    lines: Lines<'py>,
    options: Options<'py>,
) -> PyResult<(Array<'py>, Array<'py>, Notes)> {
    let spectra = with_request(py, &lines, &options, |source, request, device, progress| {
        absorption::compute(source, request, device, progress)
    })?;
    let grid = PyArray1::from_slice(py, spectra.grid.points());
    Ok((grid, PyArray1::from_vec(py, spectra.values), notes(&spectra.notes)))
}

/// Opens the lines and the device, and runs `work` on them without the GIL.
pub fn with_request<R: Send>(
    py: Python<'_>,
    lines: &Lines<'_>,
    options: &Options<'_>,
    work: impl FnOnce(
        Source,
        &Request,
        &Device,
        &dyn Fn(Progress) -> ControlFlow<()>,
    ) -> linelist::Result<R>
    + Send,
) -> PyResult<R> {
    let mut request = options.request().map_err(exception)?;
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
        let choice = choice.for_work(source, &request);
        let (device, precision) = Process::current().device(choice, precision)?;
        request.options.precision = precision;
        interruptible(|progress| work(source, &request, &device, progress))
    })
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
