//! `voigt_gpu._native`: arrays in, arrays out. The mathematics is all in the `voigt-gpu` crate.

mod block;
mod desktop;
mod errors;
mod functions;
mod line_list;
mod model;
mod numba;
mod paths;
mod process;
mod schedule;
mod signals;
mod spectra;
mod tables;
mod ufunc;
mod words;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `voigt` command, and returns its exit status.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| voigt_gpu_command::execute(arguments))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("GPU_BATCH", schedule::SLAB)?;
    module.add("GpuError", module.py().get_type::<errors::GpuError>())?;
    module.add_class::<line_list::Loaded>()?;
    module.add_function(wrap_pyfunction!(line_list::load, module)?)?;
    module.add_function(wrap_pyfunction!(line_list::sample, module)?)?;
    module.add_function(wrap_pyfunction!(line_list::are_own_lines, module)?)?;
    module.add_function(wrap_pyfunction!(words::parse_number, module)?)?;
    module.add_function(wrap_pyfunction!(words::parse_range, module)?)?;
    module.add_function(wrap_pyfunction!(words::axis_in, module)?)?;
    module.add_function(wrap_pyfunction!(words::quantity_name, module)?)?;
    module.add_function(wrap_pyfunction!(words::quadrature, module)?)?;
    module.add_function(wrap_pyfunction!(words::usual_conditions, module)?)?;
    module.add_function(wrap_pyfunction!(spectra::compute, module)?)?;
    module.add_function(wrap_pyfunction!(spectra::loaded, module)?)?;
    module.add_class::<model::Model>()?;
    module.add_function(wrap_pyfunction!(paths::path, module)?)?;
    module.add_function(wrap_pyfunction!(paths::convolve, module)?)?;
    module.add_function(wrap_pyfunction!(paths::read_slit, module)?)?;
    module.add_class::<tables::Table>()?;
    module.add_function(wrap_pyfunction!(tables::pack, module)?)?;
    module.add_function(wrap_pyfunction!(tables::is_packed, module)?)?;
    module.add_function(wrap_pyfunction!(tables::read_grid, module)?)?;
    module.add_function(wrap_pyfunction!(process::open_gpu, module)?)?;
    module.add_function(wrap_pyfunction!(functions::wofz_of_number, module)?)?;
    module.add_function(wrap_pyfunction!(numba::scalar_addresses, module)?)?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    functions::add_all(module)
}
