//! A table's pieces and its file, for Python to drive on one machine or many.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use voigt_gpu::absorption::{Request, Source};
use voigt_gpu::linelist;
use voigt_gpu::spectrum::Grid;
use voigt_gpu::table::{self, Output};

use crate::errors::exception;
use crate::line_list::{Notes, Reading, notes};
use crate::signals::interruptible;
use crate::spectra::{Array, Lines, Options, with_request};

#[pyclass(frozen, module = "voigt_gpu._native")]
pub struct Table {
    table: table::Table,
    output: Mutex<Option<Output>>,
}

#[pymethods]
impl Table {
    #[new]
    fn new(
        lines: Lines<'_>,
        options: Options<'_>,
        scratch: PathBuf,
        py: Python<'_>,
    ) -> PyResult<Self> {
        let sampling = options.sampling()?;
        with_request(py, &lines, &options, None, |source, request: &Request, device, progress| {
            Ok(Self {
                table: table::Table::new(source, request, &sampling, device, &scratch, progress)?,
                output: Mutex::default(),
            })
        })
    }

    fn grid<'py>(&self, py: Python<'py>) -> Array<'py> {
        PyArray1::from_slice(py, self.table.grid().points())
    }

    fn points<'py>(&self, py: Python<'py>) -> Array<'py> {
        PyArray1::from_slice(py, self.table.points().points())
    }

    fn shape(&self) -> [usize; 3] {
        self.table.shape()
    }

    /// Of each: the start and the end of its conditions, and those of its points.
    fn pieces(&self) -> Vec<[usize; 4]> {
        let ends = |table::Piece { conditions, points, .. }| {
            [conditions.start, conditions.end, points.start, points.end]
        };
        self.table.pieces().map(ends).collect()
    }

    fn fingerprint(&self, py: Python<'_>) -> u64 {
        py.detach(|| self.table.fingerprint())
    }

    fn inspect(&self, py: Python<'_>) -> PyResult<Notes> {
        Ok(notes(&py.detach(|| interruptible(|progress| self.table.inspect(progress)))?.notes))
    }

    fn compute_piece<'py>(&self, py: Python<'py>, index: usize) -> PyResult<Array<'py>> {
        let values =
            py.detach(|| interruptible(|progress| self.table.compute_piece(index, progress)))?;
        Ok(PyArray1::from_vec(py, values))
    }

    /// Opens the file, and returns the notes and the pieces that it lacks.
    fn open(&self, py: Python<'_>, path: PathBuf) -> PyResult<(Notes, Vec<usize>)> {
        let output =
            py.detach(|| interruptible(|progress| Output::open(&self.table, path, progress)))?;
        let state = (notes(&output.summary().notes), output.missing());
        *self.output() = Some(output);
        Ok(state)
    }

    fn put(&self, py: Python<'_>, index: usize, values: PyReadonlyArray1<'_, f64>) -> PyResult<()> {
        let values = values.as_slice()?;
        py.detach(|| {
            self.output()
                .as_mut()
                .ok_or_else(closed)?
                .put(&self.table, index, values)
                .map_err(exception)
        })
    }

    fn finish(&self, py: Python<'_>) -> PyResult<()> {
        let output = self.output().take().ok_or_else(closed)?;
        py.detach(|| interruptible(|progress| output.finish(&self.table, progress)))
    }

    /// Lets go of an unfinished file, so that another call can take it up.
    fn close(&self, py: Python<'_>) {
        py.detach(|| drop(self.output().take()));
    }
}

impl Table {
    fn output(&self) -> MutexGuard<'_, Option<Output>> {
        self.output.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn closed() -> PyErr {
    PyValueError::new_err("the table's file is not open")
}

/// Returns the number of lines, and the notes.
#[pyfunction]
pub fn pack(py: Python<'_>, reading: Reading, output: PathBuf) -> PyResult<(u64, Notes)> {
    let pack = |progress: &dyn Fn(_) -> _| {
        linelist::pack(&reading.paths, &reading.options()?, output, progress)
    };
    let summary = py.detach(|| interruptible(pack))?;
    Ok((summary.lines, notes(&summary.notes)))
}

#[pyfunction]
pub fn is_packed(py: Python<'_>, reading: Reading) -> PyResult<bool> {
    py.detach(|| interruptible(|_| Ok(reading.open()?.is_packed())))
}

/// The points in the unit of `lines`, and the notes.
#[pyfunction]
pub fn read_grid<'py>(
    py: Python<'py>,
    path: PathBuf,
    are_edges: bool,
    lines: Lines<'py>,
) -> PyResult<(Array<'py>, Notes)> {
    let files;
    let source = match &lines {
        Lines::Loaded(list) => Source::List(&list.get().0),
        Lines::Files(reading) => {
            files = py.detach(|| interruptible(|_| reading.open()))?;
            Source::Files(&files)
        }
        _ => Source::Lines(&[]),
    };
    let (grid, told) = py.detach(|| interruptible(|_| Grid::read_for(source, path, are_edges)))?;
    Ok((PyArray1::from_slice(py, grid.points()), notes(&told)))
}
