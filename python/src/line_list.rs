//! Line lists on disk and in memory.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use voigt_gpu::linelist::{self, Files, LineList, Note, PartitionFile, ReadOptions, Shares};

use crate::errors::exception;
use crate::signals::interruptible;

/// Notes as pairs: whether it is a warning, and its text.
pub type Notes = Vec<(bool, String)>;

pub fn notes(notes: &[Note]) -> Notes {
    notes.iter().map(|note| (note.is_warning, note.message.clone())).collect()
}

/// Files, and how to read them.
#[derive(FromPyObject)]
pub struct Reading {
    paths: Vec<PathBuf>,
    molecule: Option<String>,
    broadeners: Option<String>,
    partitions: Vec<(Option<String>, PathBuf)>,
}

impl Reading {
    pub fn open(&self) -> linelist::Result<Files> {
        let mut options = ReadOptions::default();
        options.molecule = self.molecule.clone();
        options.broadeners =
            self.broadeners.as_deref().map_or(Ok(Shares::default()), str::parse)?;
        let partitions = self.partitions.iter();
        options.partitions =
            partitions.map(|(name, path)| PartitionFile::new(name.as_deref(), path)).collect();
        Files::open(&self.paths, &options)
    }
}

/// Reads every line into memory.
#[pyfunction]
pub fn load(py: Python<'_>, reading: Reading) -> PyResult<Loaded> {
    py.detach(|| interruptible(|progress| reading.open()?.load(progress))).map(Loaded)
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
