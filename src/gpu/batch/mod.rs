//! The batched functions. Each file uses only those after it:
//!
//! | file | job |
//! |---|---|
//! | `slices`, `own_buffers` | the public methods, on the host's memory and on the device's |
//! | `runs` | the same for Hartmann-Tran profiles, with their own layout in buffers |
//! | `transfers` | cuts slices into batches, and lays each out in buffers |
//! | `ring` | keeps several batches in flight |
//! | `dispatches` | cuts the work on buffers to the device's limits |
//! | `kernels` | the modules, and which one a batch gets |
//! | `rows` | a grid's per-row uniforms |

mod dispatches;
mod kernels;
mod own_buffers;
mod ring;
mod rows;
mod runs;
mod slices;
mod transfers;

pub(crate) use kernels::modules;
