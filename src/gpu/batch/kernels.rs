//! The modules of the batched functions, and which of them a batch gets.

use super::rows;
use crate::gpu::shader::{
    Domain, Float, Kernel, Library, Module, Sums, hartmann_tran_source, shader,
};
use crate::real::Real;
use crate::scheme::SERIES_HEIGHT;

/// The invocations in a workgroup: a multiple of every GPU's wave size.
pub(super) const WORKGROUP: usize = 64;
/// The points that a shader takes at once.
pub(super) const QUAD: usize = 4;

/// What is computed at each point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Function {
    W,
    WDerivative,
    Profile,
    Gradient,
}

impl Function {
    /// How many numbers a point's result has.
    pub(super) fn outputs(self) -> usize {
        match self {
            Self::Profile => 1,
            Self::W | Self::WDerivative => 2,
            Self::Gradient => 4,
        }
    }

    /// The rows of a grid that one invocation takes.
    pub(super) fn rows_per_band(self) -> usize {
        if self == Self::W { rows::FULL_BAND } else { 1 }
    }

    /// The domains that it has modules for. A narrower one gives w and w′ more waves on a SIMD unit
    /// of AMD's, as `scripts/portability` shows, but seldom a profile.
    fn domains(self) -> &'static [Domain] {
        match self {
            Self::W | Self::WDerivative => &[Domain::Strip, Domain::Upper, Domain::Plane],
            Self::Profile | Self::Gradient => &[Domain::Plane],
        }
    }

    /// The narrowest of them that holds the points with these `[y]` or `[σ, γ]`.
    pub(super) fn domain_for<T: Real>(self, parameters: &[&[T]]) -> Domain {
        if let [only] = self.domains() {
            return *only;
        }
        let (mut below, mut above) = (false, false);
        for &y in parameters[0] {
            below |= y < T::default();
            above |= y >= T::narrow(SERIES_HEIGHT);
        }
        match (below, above) {
            (true, _) => Domain::Plane,
            (false, true) => Domain::Upper,
            (false, false) => Domain::Strip,
        }
    }

    /// The module for points that each have all their own arguments.
    pub(super) fn on_points(self, domain: Domain, float: Float) -> Module {
        let entry = match self {
            Self::W => "w_points",
            Self::WDerivative => "w_derivative_points",
            Self::Profile => "profile_points",
            Self::Gradient => "gradient_points",
        };
        let header = format!("const WORKGROUP = {WORKGROUP};\n");
        let kernel = Kernel { entry, source: shader!("buffers", "points"), header };
        Module { kernel, library: Library { sums: Sums::Recurrence, domain }, float }
    }

    /// The module for a grid.
    pub(super) fn on_grid(self, domain: Domain, float: Float) -> Module {
        // A row's coefficients stop at the order that serves w, too low for its derivatives.
        let (entry, sums) = match self {
            Self::W => ("w_grid", Sums::Row),
            Self::Profile => ("profile_grid", Sums::Row),
            Self::Gradient => ("gradient_grid", Sums::Recurrence),
            Self::WDerivative => unreachable!("no method asks for w′ on a grid"),
        };
        let header = format!(
            "const ROWS = {};\n\
             const ROWS_PER_BAND = {}u;\n\
             const TERMS = {};\n\
             const ROWS_SHARE_X = {};\n\
             fn evaluate(quad: u32) {{ {entry}_quad(quad); }}\n\
             @compute @workgroup_size({WORKGROUP})\n\
             fn {entry}(@builtin(global_invocation_id) id: vec3<u32>) {{ walk_band(id.x); }}\n",
            rows::capacity(float),
            self.rows_per_band(),
            float.scheme().highest_order() + 1,
            self == Self::W,
        );
        let kernel = Kernel { entry, source: shader!("buffers", "grid"), header };
        Module { kernel, library: Library { sums, domain }, float }
    }
}

/// The module for Hartmann-Tran profiles.
pub(super) fn on_runs(float: Float) -> Module {
    let header = format!("const WORKGROUP = {WORKGROUP};\n{}", hartmann_tran_source(float));
    let kernel = Kernel { entry: "hartmann_tran_runs", source: shader!("runs"), header };
    Module { kernel, library: Library::WHOLE, float }
}

/// Every module of the batched functions.
pub(crate) fn modules(float: Float) -> Vec<Module> {
    use Function::{Gradient, Profile, W, WDerivative};
    let on_points = [W, WDerivative, Profile, Gradient].into_iter().flat_map(|function| {
        function.domains().iter().map(move |&domain| function.on_points(domain, float))
    });
    let on_grids = [W, Profile, Gradient].into_iter().flat_map(|function| {
        function.domains().iter().map(move |&domain| function.on_grid(domain, float))
    });
    on_points.chain(on_grids).chain([on_runs(float)]).collect()
}
