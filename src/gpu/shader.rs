//! Composing a shader: the generated prelude, the shared functions, and a file of entry points.

use super::function::{Function, Needs};
use super::prelude::prelude;
use super::rows::Walk;
use crate::real::Real;
use crate::scheme::{self, Scheme};

/// The invocations in a workgroup: a multiple of every GPU's wave size.
pub(super) const WORKGROUP: usize = 64;
/// The points that a shader takes at once.
pub(super) const QUAD: usize = 4;

macro_rules! shader {
    ($($name:literal),+) => {
        concat!($(include_str!(concat!("../../shaders/", $name, ".wgsl")), "\n"),+)
    };
}
pub(super) use shader;

/// The kernel, less its way to the sums of the series.
const KERNEL: &str = shader!(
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
///
/// ```
/// let mine = "fn doppler(x: f32) -> f32 { return voigt_profile(x, 1.0, 0.0); }";
/// let source = voigt_gpu::gpu::wgsl::<f32>() + mine;
/// ```
pub fn wgsl<T: Real>() -> String {
    library(Float::of::<T>(), Needs::ALL, Sums::Recurrence)
}

/// The type behind the WGSL alias `voigt_real`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Float {
    F32,
    F64,
}

impl Float {
    pub(crate) fn of<T: Real>() -> Self {
        if T::DOUBLE { Self::F64 } else { Self::F32 }
    }

    pub(super) fn scheme(self) -> &'static Scheme {
        match self {
            Self::F32 => &scheme::F32,
            Self::F64 => &scheme::F64,
        }
    }
}

/// Where the sums of Wang's series come from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sums {
    Recurrence,
    Row,
}

fn library(float: Float, needs: Needs, sums: Sums) -> String {
    let summation = match sums {
        Sums::Recurrence => shader!("recurrence"),
        Sums::Row => shader!("row"),
    };
    [&prelude(float, needs, sums), KERNEL, summation].concat()
}

/// An entry point that another part of the crate builds on [`wgsl`].
pub(crate) struct Kernel {
    /// The function's name, unique in the crate: with `header` it identifies the pipeline.
    pub entry: &'static str,
    /// The file that defines it.
    pub source: &'static str,
    /// Generated declarations that the file needs.
    pub header: String,
}

impl Kernel {
    /// The whole WGSL module.
    pub(crate) fn compose(&self, float: Float) -> String {
        [&library(float, Needs::ALL, Sums::Recurrence), &self.header, self.source].join("\n")
    }
}

/// How a batch gives its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Points,
    /// With the number of rows that the uniforms have room for.
    Grid(usize),
}

/// The entry point of one batched function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct BatchKernel {
    pub function: Function,
    pub shape: Shape,
    pub needs: Needs,
}

impl BatchKernel {
    pub(super) fn entry(&self) -> String {
        match self.shape {
            Shape::Points => format!("{}_points", self.function.name()),
            Shape::Grid(_) => "grid".to_owned(),
        }
    }

    /// The whole WGSL module.
    pub(super) fn compose(&self, float: Float) -> String {
        let (sums, entries) = match self.shape {
            Shape::Points => (Sums::Recurrence, shader!("points").to_owned()),
            Shape::Grid(rows) => {
                let sums = if self.function.sums_by_row() { Sums::Row } else { Sums::Recurrence };
                (sums, self.grid_header(float, rows) + shader!("grid"))
            }
        };
        let library = library(float, self.needs, sums);
        format!("{library}const WORKGROUP = {WORKGROUP};\n{}{entries}", shader!("buffers"))
    }

    fn grid_header(&self, float: Float, rows: usize) -> String {
        let terms = float.scheme().highest_order() + 1;
        let (name, shared) = (self.function.name(), self.function == Function::W);
        let quads = Walk::of(self.needs).quads;
        format!(
            "const ROWS = {rows};\n\
             const QUADS = {quads}u;\n\
             const TERMS = {terms};\n\
             const ROWS_SHARE_X = {shared};\n\
             fn evaluate(quad: u32) {{ {name}_grid(quad); }}\n"
        )
    }
}
