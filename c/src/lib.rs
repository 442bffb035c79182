//! The C interface: it checks pointers and calls `voigt-gpu`, where all the mathematics is.
//!
//! `tools/c_header.py` and `tools/fortran_module.py` turn the public items of these files, with
//! their comments, into the header and the Fortran module.

pub mod batches;
pub mod device;
pub mod model;
mod pointers;
pub mod scalars;
mod settings;
pub mod status;
