//! `Model`: the library's prepared list, kept between calls.

use numpy::PyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use voigt_gpu::absorption::{self, Derivatives, Request};
use voigt_gpu::spectrum::{Device, Grid};

use crate::errors::{GpuError, exception};
use crate::line_list::{Loaded, Notes, notes};
use crate::signals::interruptible;
use crate::spectra::{Array, Lines, Options, copied, with_request};

#[pyclass(frozen, module = "voigt_gpu._native")]
pub struct Model {
    pub model: absorption::Model,
    /// The process whose GPU holds the lines.
    owner: Option<u32>,
}

#[pymethods]
impl Model {
    /// The conditions in `options` only tell `auto` how much work to expect.
    #[new]
    fn new(py: Python<'_>, lines: Bound<'_, Loaded>, options: Options<'_>) -> PyResult<Self> {
        let (list, sampling) = (&lines.get().0, options.sampling()?);
        with_request(py, &Lines::Loaded(lines.clone()), &options, None, |_, request, device, _| {
            let grid = match (&request.grid, request.range, request.step) {
                (Some(grid), None, None) => grid.clone(),
                (None, Some((low, high)), Some(step)) => Grid::uniform(low, high, step)?,
                _ => return Ok(None),
            };
            let model =
                absorption::Model::sampled(list, &grid, &sampling, &request.options, device)?;
            Ok(Some(Self { model, owner: matches!(device, Device::Gpu(_)).then(std::process::id) }))
        })?
        .ok_or_else(|| {
            PyValueError::new_err("a model takes a grid, or a range with a step or a resolution")
        })
    }

    fn points<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        copied(py, self.model.points().points())
    }

    /// The spectra end to end, and the notes. Of `options`, only the gas and the quantity count.
    fn compute<'py>(
        &self,
        py: Python<'py>,
        options: Options<'py>,
    ) -> PyResult<(Array<'py>, Notes)> {
        let Request { conditions, quantity, path_length, .. } = self.request(&options)?;
        let spectra = py.detach(|| {
            interruptible(|progress| {
                self.model.compute(&conditions, quantity, path_length, progress)
            })
        })?;
        Ok((PyArray1::from_vec(py, spectra.values), notes(&spectra.notes)))
    }

    /// The same, with the derivatives by each of `parameters` between them.
    fn derivatives<'py>(
        &self,
        py: Python<'py>,
        options: Options<'py>,
        parameters: Vec<String>,
    ) -> PyResult<(Array<'py>, Vec<Array<'py>>, Notes)> {
        let Request { conditions, quantity, path_length, .. } = self.request(&options)?;
        let parameters: Result<Vec<_>, _> = parameters.iter().map(|name| name.parse()).collect();
        let parameters = parameters.map_err(exception)?;
        let Derivatives { spectra, slopes, .. } = py.detach(|| {
            interruptible(|progress| {
                self.model.derivatives(&conditions, quantity, path_length, &parameters, progress)
            })
        })?;
        let slopes = slopes.into_iter().map(|slope| PyArray1::from_vec(py, slope)).collect();
        Ok((PyArray1::from_vec(py, spectra.values), slopes, notes(&spectra.notes)))
    }
}

impl Model {
    pub fn request(&self, options: &Options<'_>) -> PyResult<Request> {
        if self.owner.is_some_and(|owner| owner != std::process::id()) {
            return Err(GpuError::new_err(
                "this model is on the GPU of the process from which this one was forked: \
                 make the model in the worker",
            ));
        }
        options.request().map_err(exception)
    }
}
