//! `Model`: the library's prepared list, kept between calls.

use numpy::PyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use voigt_gpu::absorption::{self, Source};
use voigt_gpu::linelist::LineList;
use voigt_gpu::spectrum::{Device, Grid};

use crate::errors::{GpuError, exception};
use crate::line_list::{Notes, notes};
use crate::signals::interruptible;
use crate::spectra::{Array, Lines, Options, with_request};

#[pyclass(frozen, module = "voigt_gpu._native")]
pub struct Model {
    model: absorption::Model,
    /// The process whose GPU holds the lines.
    owner: Option<u32>,
}

#[pymethods]
impl Model {
    /// The conditions in `options` only tell `auto` how much work to expect.
    #[new]
    fn new(py: Python<'_>, lines: Lines<'_>, options: Options<'_>) -> PyResult<Self> {
        with_request(py, &lines, &options, |source, request, device, progress| {
            let grid = match (&request.grid, request.range, request.step) {
                (Some(grid), None, None) => grid.clone(),
                (None, Some((low, high)), Some(step)) => Grid::uniform(low, high, step)?,
                _ => return Ok(None),
            };
            let prepare = |list| absorption::Model::new(list, &grid, &request.options, device);
            let model = match source {
                Source::List(list) => prepare(list),
                Source::Files(files) => prepare(&files.load(progress)?),
                Source::Lines(lines) => prepare(&LineList::from(lines.to_vec())),
                Source::Shaped(lines, shapes) => {
                    prepare(&lines.iter().copied().zip(shapes.iter().copied()).collect())
                }
                _ => unreachable!("`with_request` makes no other source"),
            }?;
            Ok(Some(Self { model, owner: matches!(device, Device::Gpu(_)).then(std::process::id) }))
        })?
        .ok_or_else(|| {
            PyValueError::new_err("a model takes a grid, or a range with a step or a resolution")
        })
    }

    fn grid<'py>(&self, py: Python<'py>) -> Array<'py> {
        PyArray1::from_slice(py, self.model.grid().points())
    }

    /// The spectra end to end, and the notes. Of `options`, only the gas and the quantity count.
    fn compute<'py>(
        &self,
        py: Python<'py>,
        options: Options<'py>,
    ) -> PyResult<(Array<'py>, Notes)> {
        if self.owner.is_some_and(|owner| owner != std::process::id()) {
            return Err(GpuError::new_err(
                "this model is on the GPU of the process from which this one was forked: \
                 make the model in the worker",
            ));
        }
        let request = options.request().map_err(exception)?;
        let spectra = py.detach(|| {
            interruptible(|progress| {
                self.model.compute(
                    &request.conditions,
                    request.quantity,
                    request.path_length,
                    progress,
                )
            })
        })?;
        Ok((PyArray1::from_vec(py, spectra.values), notes(&spectra.notes)))
    }
}
