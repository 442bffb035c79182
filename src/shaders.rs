//! Every WGSL module that a device can be given, as `voigt shaders` writes them.

use crate::gpu::batch;
use crate::gpu::shader::{Float, Library, Module, users_library};
use crate::spectrum;

/// WGSL source, with the name of a file for it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct File {
    /// `NAME.f32.wgsl` or `NAME.f64.wgsl`.
    pub name: String,
    /// The text.
    pub source: String,
}

/// The library of [`wgsl`](crate::gpu::wgsl) as `voigt.f32.wgsl` and `voigt.f64.wgsl`, and every
/// complete module. Only the library's names are stable.
pub fn files() -> Vec<File> {
    let mut files = Vec::new();
    for float in Float::ALL {
        let mut add = |name: &str, source| {
            files.push(File { name: format!("{name}.{}.wgsl", float.name()), source });
        };
        add("voigt", users_library(float));
        let modules = modules(float);
        let names: Vec<_> = modules.iter().map(Module::name).collect();
        for (index, (module, name)) in modules.iter().zip(&names).enumerate() {
            // Kernels that differ only in their headers are numbered.
            match names[..index].iter().filter(|&earlier| earlier == name).count() {
                0 => add(name, module.source()),
                earlier => add(&format!("{name}_{}", earlier + 1), module.source()),
            }
        }
    }
    files
}

/// A [`Gpu`](crate::Gpu) is handed this list when it is made, and compiles nothing else.
pub(crate) fn modules(float: Float) -> Vec<Module> {
    let on_library = |kernel| Module { kernel, library: Library::WHOLE, float };
    let mut modules = batch::modules(float);
    modules.extend(spectrum::kernels(float).into_iter().map(on_library));
    modules
}
