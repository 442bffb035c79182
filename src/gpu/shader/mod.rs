//! Composing WGSL: a generated prelude, the library of functions, and a kernel's entry point.

/// The named files of `shaders/`, joined.
macro_rules! shader {
    ($($name:literal),+) => {
        concat!($(include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $name, ".wgsl")), "\n"),+)
    };
}
pub(super) use shader;

mod module;
mod prelude;
mod variant;

pub use module::wgsl;
pub(crate) use module::{Kernel, Module, hartmann_tran_source, users_library};
pub(super) use variant::{Domain, Sums};
pub(crate) use variant::{Float, Library};
