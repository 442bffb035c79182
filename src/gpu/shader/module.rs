//! The library's source, and the complete modules that are built on it.

use super::prelude::{hartmann_tran_prelude, prelude};
use super::variant::{Domain, Float, Library, Sums};
use crate::real::Real;

/// The library, less its way to the sums of the series.
const FUNCTIONS: &str = shader!(
    "lanes",
    "elementary",
    "series",
    "remainder",
    "fraction",
    "regions",
    "reflection",
    "special",
    "faddeeva",
    "voigt"
);

/// WGSL source to put in front of your own, for `f32` or `f64`.
///
/// It declares no bindings, and every name in it starts with `voigt_`, `Voigt` or `VOIGT_`. With
/// `voigt_real` an alias of `T`, these are its stable names:
///
/// | function | result |
/// |---|---|
/// | `voigt_w(x, y)` | `vec2`: Re w, Im w |
/// | `voigt_w_derivative(x, y)` | `vec2`: Re w′, Im w′ |
/// | `voigt_profile(x, sigma, gamma)` | V |
/// | `voigt_gradient(x, sigma, gamma)` | `vec4`: V, ∂V/∂x, ∂V/∂σ, ∂V/∂γ |
/// | `voigt_hartmann_tran(x, sigma, gamma, gamma2, shift, shift2, nu_vc, eta)` | `vec2`: Re I, Im I; the last two arguments are `vec2` too |
///
/// ```
/// let mine = "fn doppler(x: f32) -> f32 { return voigt_profile(x, 1.0, 0.0); }";
/// let source = voigt_gpu::gpu::wgsl::<f32>() + mine;
/// ```
pub fn wgsl<T: Real>() -> String {
    users_library(Float::of::<T>())
}

pub(crate) fn users_library(float: Float) -> String {
    library_source(Library::WHOLE, float) + &hartmann_tran_source(float)
}

/// It is apart from the rest, so that modules with no use for it need not parse it.
pub(crate) fn hartmann_tran_source(float: Float) -> String {
    hartmann_tran_prelude(float) + shader!("hartmann_tran")
}

fn library_source(library: Library, float: Float) -> String {
    let summation = match library.sums {
        Sums::Recurrence => shader!("recurrence"),
        Sums::Row => shader!("row"),
    };
    [&prelude(float, library), FUNCTIONS, summation].concat()
}

/// An entry point that is built on the library.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Kernel {
    /// The function's name.
    pub entry: &'static str,
    /// The WGSL that defines it.
    pub source: &'static str,
    /// Generated declarations that `source` needs.
    pub header: String,
}

/// All that a pipeline is compiled from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Module {
    pub kernel: Kernel,
    pub library: Library,
    pub float: Float,
}

impl Module {
    pub(crate) fn name(&self) -> String {
        let suffix = match self.library.domain {
            Domain::Strip => "_strip",
            Domain::Upper => "_upper",
            Domain::Plane => "",
        };
        format!("{}{suffix}", self.kernel.entry)
    }

    /// The WGSL. Its first line names the entry point, since a kernel's file may hold several.
    pub(crate) fn source(&self) -> String {
        let Kernel { entry, source, header } = &self.kernel;
        let library = library_source(self.library, self.float);
        format!("// Entry point: {entry}\n{library}\n{header}\n{source}")
    }
}
