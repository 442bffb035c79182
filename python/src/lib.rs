//! `voigt_gpu._native`: arrays in, arrays out. The mathematics is all in the `voigt-gpu` crate.

mod block;
mod desktop;
mod errors;
mod functions;
mod line_list;
mod process;
mod schedule;
mod signals;
mod spectra;
mod tables;
mod ufunc;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("GPU_BATCH", schedule::SLAB)?;
    module.add("GpuError", module.py().get_type::<errors::GpuError>())?;
    module.add_class::<line_list::Loaded>()?;
    module.add_function(wrap_pyfunction!(line_list::load, module)?)?;
    module.add_function(wrap_pyfunction!(spectra::compute, module)?)?;
    module.add_class::<tables::Table>()?;
    module.add_function(wrap_pyfunction!(tables::pack, module)?)?;
    module.add_function(wrap_pyfunction!(tables::read_grid, module)?)?;
    module.add_function(wrap_pyfunction!(process::open_gpu, module)?)?;
    module.add_function(wrap_pyfunction!(functions::wofz_of_number, module)?)?;
    functions::add_all(module)
}
