//! w(z) and the Voigt profile in WGSL compute shaders, through [`wgpu`].

#![allow(dead_code)]

mod adapter;
mod device;
pub(crate) mod shader;

pub use adapter::Adapter;
pub use device::Gpu;
/// The version of wgpu that this crate's interfaces use.
pub use wgpu;
