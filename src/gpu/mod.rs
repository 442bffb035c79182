//! w(z) and the Voigt profile in WGSL compute shaders, through [`wgpu`].
//!
//! [`Gpu`] has the batched functions of [`cpu`](crate::cpu), with the same signatures and the same
//! accuracy:
//!
//! ```no_run
//! use voigt_gpu::{Complex32, Gpu};
//!
//! let gpu = Gpu::new()?;
//! let (x, y) = ([0.0, 1.0, 2.0], [1e-4, 0.5]);
//! let mut out = [Complex32::ZERO; 6];
//! gpu.w_grid(&x, &y, &mut out)?;
//! # Ok::<(), voigt_gpu::Error>(())
//! ```
//!
//! A program that already uses wgpu can pass its device to [`Gpu::from_device`], record passes over
//! its own buffers with [`Gpu::record_w_points`] and its kin, and call the functions of [`wgsl`]
//! from its own shaders.
//!
//! # In a browser
//!
//! Every call that waits for a device has a form whose name ends in `_async`. On wasm32 only that
//! form can wait, and the blocking one fails with [`WouldBlock`](crate::Error::WouldBlock). A fault
//! in a call that does not wait is reported there by a later call on the same object.
//!
//! Elsewhere the two forms are alike: wgpu needs a thread to drive the device, so the async form
//! occupies its thread too.

mod adapter;
pub(crate) mod batch;
mod capabilities;
mod device;
mod faults;
mod queue;
pub(crate) mod shader;
mod slot;

pub use adapter::Adapter;
pub use device::Gpu;
pub(crate) use queue::Submission;
pub use shader::wgsl;
/// The version of wgpu that this crate's interfaces use.
pub use wgpu;
