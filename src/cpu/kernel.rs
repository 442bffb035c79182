//! Each function of the crate in one shape: so many numbers in, so many out.

use super::faddeeva::{self, Evaluated};
use super::lanes::Lanes;
use super::regions::classify;
use super::series::{Axis, Recurrence, WithAxis};
use super::{special, strip, voigt};
use crate::real::Real;
use crate::scheme::Row;

/// A function from `IN` numbers of type `T` to `OUT`.
pub(crate) trait Kernel<T: Real, const IN: usize, const OUT: usize> {
    /// Whether all its points have one y.
    const IS_ROW: bool = IN == 1;

    /// The lanes that the series serves, and those that the fitted remainder does.
    fn regions<L: Lanes<Real = T>>(&self, arguments: [L; IN]) -> (L::Mask, L::Mask);
    /// The results, and the lanes in which they hold.
    fn ordinary<L: Lanes<Real = T>>(&self, arguments: [L; IN]) -> Evaluated<L, OUT>;
    /// The results for one of the other lanes.
    fn special(&self, arguments: [f64; IN]) -> [f64; OUT];

    /// Writes the same results, sooner, for as many of the first points as are of the commonest
    /// kind. Returns their number.
    #[inline(always)]
    fn shortcut<L: Lanes<Real = T>>(&self, _like: L, _: [&[T]; IN], _out: &mut [T]) -> usize {
        0
    }
}

/// w(x + iy).
pub(crate) struct W;

impl<T: Real> Kernel<T, 2, 2> for W {
    #[inline(always)]
    fn regions<L: Lanes<Real = T>>(&self, [x, y]: [L; 2]) -> (L::Mask, L::Mask) {
        classify([x.abs(), y.abs()], Recurrence)
    }
    #[inline(always)]
    fn ordinary<L: Lanes<Real = T>>(&self, [x, y]: [L; 2]) -> Evaluated<L, 2> {
        faddeeva::w(x, y, Recurrence)
    }
    fn special(&self, arguments: [f64; 2]) -> [f64; 2] {
        special::w(arguments)
    }
    #[inline(always)]
    fn shortcut<L: Lanes<Real = T>>(&self, like: L, points: [&[T]; 2], out: &mut [T]) -> usize {
        strip::w_while_in_strip(like, points, out)
    }
}

/// w′(x + iy).
pub(crate) struct WDerivative;

impl<T: Real> Kernel<T, 2, 2> for WDerivative {
    #[inline(always)]
    fn regions<L: Lanes<Real = T>>(&self, [x, y]: [L; 2]) -> (L::Mask, L::Mask) {
        classify([x.abs(), y.abs()], Recurrence)
    }
    #[inline(always)]
    fn ordinary<L: Lanes<Real = T>>(&self, [x, y]: [L; 2]) -> Evaluated<L, 2> {
        faddeeva::w_derivative(x, y)
    }
    fn special(&self, arguments: [f64; 2]) -> [f64; 2] {
        special::w_derivative(arguments)
    }
}

/// V(x, σ, γ).
pub(crate) struct Voigt;

impl<T: Real> Kernel<T, 3, 1> for Voigt {
    #[inline(always)]
    fn regions<L: Lanes<Real = T>>(&self, [x, sigma, gamma]: [L; 3]) -> (L::Mask, L::Mask) {
        classify(voigt::position(x, sigma, gamma), Recurrence)
    }
    #[inline(always)]
    fn ordinary<L: Lanes<Real = T>>(&self, [x, sigma, gamma]: [L; 3]) -> Evaluated<L, 1> {
        voigt::voigt(x, sigma, gamma, Recurrence)
    }
    fn special(&self, arguments: [f64; 3]) -> [f64; 1] {
        special::voigt(arguments)
    }
}

/// V(x, σ, γ) and its gradient.
pub(crate) struct Gradient;

impl<T: Real> Kernel<T, 3, 4> for Gradient {
    #[inline(always)]
    fn regions<L: Lanes<Real = T>>(&self, [x, sigma, gamma]: [L; 3]) -> (L::Mask, L::Mask) {
        classify(voigt::position(x, sigma, gamma), Recurrence)
    }
    #[inline(always)]
    fn ordinary<L: Lanes<Real = T>>(&self, [x, sigma, gamma]: [L; 3]) -> Evaluated<L, 4> {
        voigt::voigt_gradient(x, sigma, gamma)
    }
    fn special(&self, arguments: [f64; 3]) -> [f64; 4] {
        special::voigt_gradient(arguments)
    }
}

/// w at one y, as a function of x and of the fields of the [`Axis`] there.
pub(crate) struct WRow<T> {
    y: T,
    series: Row<T>,
}

impl<T: Real> WRow<T> {
    pub(crate) fn new(y: T) -> Self {
        Self { y, series: Row::new(y) }
    }
}

impl<T: Real> Kernel<T, 4, 2> for WRow<T> {
    const IS_ROW: bool = true;

    #[inline(always)]
    fn regions<L: Lanes<Real = T>>(&self, [x, ..]: [L; 4]) -> (L::Mask, L::Mask) {
        classify([x.abs(), x.broadcast(self.y).abs()], &self.series)
    }
    #[inline(always)]
    fn ordinary<L: Lanes<Real = T>>(&self, arguments: [L; 4]) -> Evaluated<L, 2> {
        let [x, dawson, curvature, gaussian] = arguments;
        let axis = Axis { dawson, curvature, gaussian };
        faddeeva::w(x, x.broadcast(self.y), WithAxis(&self.series, axis))
    }
    fn special(&self, [x, ..]: [f64; 4]) -> [f64; 2] {
        special::w([x, self.y.widen()])
    }
}

/// One profile, as a function of x.
pub(crate) struct VoigtRow<T> {
    sigma: T,
    gamma: T,
    series: Row<T>,
}

impl<T: Real> VoigtRow<T> {
    pub(crate) fn new([sigma, gamma]: [T; 2]) -> Self {
        // Rounded as the kernel rounds it, so that both put the row in the same region.
        let y = gamma / sigma * T::narrow(std::f64::consts::FRAC_1_SQRT_2);
        Self { sigma, gamma, series: Row::new(y) }
    }
}

impl<T: Real> Kernel<T, 1, 1> for VoigtRow<T> {
    #[inline(always)]
    fn regions<L: Lanes<Real = T>>(&self, [x]: [L; 1]) -> (L::Mask, L::Mask) {
        classify(voigt::position(x, x.broadcast(self.sigma), x.broadcast(self.gamma)), &self.series)
    }
    #[inline(always)]
    fn ordinary<L: Lanes<Real = T>>(&self, [x]: [L; 1]) -> Evaluated<L, 1> {
        voigt::voigt(x, x.broadcast(self.sigma), x.broadcast(self.gamma), &self.series)
    }
    fn special(&self, [x]: [f64; 1]) -> [f64; 1] {
        special::voigt([x, self.sigma.widen(), self.gamma.widen()])
    }
}

/// One profile and its gradient, as functions of x. Holds σ and γ.
pub(crate) struct GradientRow<T>(pub [T; 2]);

impl<T: Real> Kernel<T, 1, 4> for GradientRow<T> {
    #[inline(always)]
    fn regions<L: Lanes<Real = T>>(&self, [x]: [L; 1]) -> (L::Mask, L::Mask) {
        classify(voigt::position(x, x.broadcast(self.0[0]), x.broadcast(self.0[1])), Recurrence)
    }
    #[inline(always)]
    fn ordinary<L: Lanes<Real = T>>(&self, [x]: [L; 1]) -> Evaluated<L, 4> {
        voigt::voigt_gradient(x, x.broadcast(self.0[0]), x.broadcast(self.0[1]))
    }
    fn special(&self, [x]: [f64; 1]) -> [f64; 4] {
        special::voigt_gradient([x, self.0[0].widen(), self.0[1].widen()])
    }
}
