//! The library's errors as Python's exceptions.

use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use voigt_gpu::{Error, linelist};

pyo3::create_exception!(
    voigt_gpu,
    GpuError,
    PyRuntimeError,
    "There is no GPU adapter, or it cannot do the work."
);

pub fn exception(error: impl Into<linelist::Error>) -> PyErr {
    let error = error.into();
    let message = error.to_string();
    match error {
        linelist::Error::Io { path, source, .. } => match source.raw_os_error() {
            // From these three Python picks a subclass such as FileNotFoundError.
            Some(code) if cfg!(unix) => {
                let reason = source.to_string().replace(&format!(" (os error {code})"), "");
                PyOSError::new_err((code, reason, path.into_os_string()))
            }
            _ => std::io::Error::new(source.kind(), message).into(),
        },
        linelist::Error::Sum(
            Error::NoAdapter { .. }
            | Error::F64Unsupported { .. }
            | Error::OutOfMemory { .. }
            | Error::DeviceLost { .. }
            | Error::Driver { .. },
        ) => GpuError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}
