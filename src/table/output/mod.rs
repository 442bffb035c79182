//! A table's files.

mod columns;
mod file;
mod hdf5;
mod journal;
mod partial;
mod room;

pub use file::Output;
pub(super) use hdf5::read_grid;
