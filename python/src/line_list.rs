//! Line lists on disk and in memory.

use std::path::PathBuf;
use std::str::FromStr;

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use voigt_gpu::linelist::{
    self, Abundance, DefaultWidth, Files, LineList, Note, PartitionFile, ReadOptions, Shares,
};

use crate::errors::exception;
use crate::signals::interruptible;

/// Notes as pairs: whether it is a warning, and its text.
pub type Notes = Vec<(bool, String)>;

pub fn notes(notes: &[Note]) -> Notes {
    notes.iter().map(|note| (note.is_warning, note.message.clone())).collect()
}

/// Files, if the lines are in files, and how to read the lines.
#[derive(FromPyObject)]
pub struct Reading {
    pub paths: Vec<PathBuf>,
    molecule: Option<String>,
    broadeners: Option<String>,
    partitions: Vec<(Option<String>, PathBuf)>,
    abundances: Vec<(Option<String>, f64)>,
    mass: Option<f64>,
    default_width: Option<String>,
    profile: Option<String>,
    line_mixing: bool,
    lifetime_widths: bool,
}

impl Reading {
    pub fn open(&self) -> linelist::Result<Files> {
        Files::open(&self.paths, &self.options()?)
    }

    pub fn options(&self) -> linelist::Result<ReadOptions> {
        let mut options = ReadOptions::default();
        options.molecule = self.molecule.clone();
        options.broadeners =
            self.broadeners.as_deref().map_or(Ok(Shares::default()), str::parse)?;
        let partitions = self.partitions.iter();
        options.partitions =
            partitions.map(|(name, path)| PartitionFile::new(name.as_deref(), path)).collect();
        let abundances = self.abundances.iter();
        options.abundances =
            abundances.map(|(name, share)| Abundance::new(name.as_deref(), *share)).collect();
        options.mass = self.mass;
        options.default_width =
            self.default_width.as_deref().map(DefaultWidth::from_str).transpose()?;
        options.profile = self.profile.as_deref().map(str::parse).transpose()?;
        options.line_mixing = self.line_mixing;
        options.lifetime_widths = self.lifetime_widths;
        Ok(options)
    }
}

/// Reads every line into memory.
#[pyfunction]
pub fn load(py: Python<'_>, reading: Reading) -> PyResult<Loaded> {
    py.detach(|| interruptible(|progress| reading.open()?.load(progress))).map(Loaded)
}

/// The illustration of CO.
#[pyfunction]
pub fn sample() -> PyResult<Loaded> {
    LineList::illustration().map(Loaded).map_err(exception)
}

/// Whether the files hold one's own lines; `None` for a pipe.
#[pyfunction]
pub fn are_own_lines(py: Python<'_>, reading: Reading) -> PyResult<Option<bool>> {
    py.detach(|| interruptible(|_| reading.open()?.are_own_lines()))
}

/// The lines behind a `voigt_gpu.LineList`.
#[pyclass(frozen, module = "voigt_gpu._native")]
pub struct Loaded(pub LineList);

#[pymethods]
impl Loaded {
    /// Restores a pickled list.
    #[new]
    fn new(py: Python<'_>, state: &[u8]) -> PyResult<Self> {
        py.detach(|| LineList::from_bytes(state)).map(Self).map_err(exception)
    }

    #[staticmethod]
    fn from_columns(
        py: Python<'_>,
        columns: Vec<(String, PyReadonlyArray1<'_, f64>)>,
        reading: Reading,
    ) -> PyResult<Self> {
        // Another thread could change the arrays once the GIL is let go.
        let copies: Vec<_> = columns.iter().map(|(_, values)| values.as_array().to_vec()).collect();
        let columns: Vec<_> =
            columns.iter().zip(&copies).map(|((name, _), x)| (&**name, &**x)).collect();
        py.detach(|| interruptible(|_| LineList::from_columns(&columns, &reading.options()?)))
            .map(Self)
    }

    fn column_names(&self) -> Vec<String> {
        self.0.column_names()
    }

    fn column<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyArray1<f64>>> {
        Ok(PyArray1::from_vec(py, py.detach(|| interruptible(|_| self.0.column(name)))?))
    }

    fn select(&self, py: Python<'_>, keep: PyReadonlyArray1<'_, bool>) -> PyResult<Self> {
        let keep = keep.as_array().to_vec();
        py.detach(|| self.0.select(&keep)).map(Self).map_err(exception)
    }

    fn state<'py>(&self, py: Python<'py>) -> Bound<'py, PyBytes> {
        PyBytes::new(py, &py.detach(|| self.0.to_bytes()))
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn molecules(&self) -> Vec<String> {
        self.0.molecules()
    }

    fn notes(&self) -> Notes {
        notes(self.0.notes())
    }
}
