//! The result of differentiating the Voigt profile.

use crate::real::Real;

/// The Voigt profile at a point, with its partial derivatives.
///
/// In memory it is `[V, ∂V/∂x, ∂V/∂σ, ∂V/∂γ]`.
#[derive(Clone, Copy, Debug, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub struct VoigtGradient<T>(pub(crate) [T; 4]);

impl<T: Real> VoigtGradient<T> {
    /// The profile V.
    pub fn value(&self) -> T {
        self.0[0]
    }

    /// ∂V/∂x.
    pub fn dx(&self) -> T {
        self.0[1]
    }

    /// ∂V/∂σ.
    pub fn dsigma(&self) -> T {
        self.0[2]
    }

    /// ∂V/∂γ.
    pub fn dgamma(&self) -> T {
        self.0[3]
    }
}

impl<T> From<VoigtGradient<T>> for [T; 4] {
    fn from(gradient: VoigtGradient<T>) -> Self {
        gradient.0
    }
}
