//! Complex lanes with operators, for formulas that would be unreadable without them.

use std::ops::{Add, Mul, Sub};

use super::lanes::Lanes;

/// A complex number in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Z<L> {
    pub re: L,
    pub im: L,
}

impl<L: Lanes> Z<L> {
    #[inline(always)]
    pub(crate) fn real(re: L) -> Self {
        Self { re, im: re.splat(0.0) }
    }

    /// |z|².
    #[inline(always)]
    pub(crate) fn norm(self) -> L {
        self.im.mul_add(self.im, self.re * self.re)
    }

    /// The greater component, in size.
    #[inline(always)]
    pub(crate) fn size(self) -> L {
        self.re.abs().max(self.im.abs())
    }

    #[inline(always)]
    pub(crate) fn times(self, factor: L) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    /// `self`·`factor` + `term`.
    #[inline(always)]
    pub(crate) fn times_plus(self, factor: L, term: Self) -> Self {
        Self { re: self.re.mul_add(factor, term.re), im: self.im.mul_add(factor, term.im) }
    }

    /// `self`·`factor` + `term`.
    #[inline(always)]
    pub(crate) fn mul_add(self, factor: Self, term: Self) -> Self {
        Self {
            re: self.re.mul_add(factor.re, (-self.im).mul_add(factor.im, term.re)),
            im: self.re.mul_add(factor.im, self.im.mul_add(factor.re, term.im)),
        }
    }

    /// `numerator`/`self`.
    #[inline(always)]
    pub(crate) fn dividing(self, numerator: f64) -> Self {
        let factor = self.re.splat(numerator) / self.norm();
        Self { re: self.re * factor, im: -self.im * factor }
    }

    #[inline(always)]
    pub(crate) fn select(mask: L::Mask, if_true: Self, if_false: Self) -> Self {
        Self {
            re: L::select(mask, if_true.re, if_false.re),
            im: L::select(mask, if_true.im, if_false.im),
        }
    }
}

impl<L: Lanes> Add for Z<L> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<L: Lanes> Add<f64> for Z<L> {
    type Output = Self;
    #[inline(always)]
    fn add(self, term: f64) -> Self {
        Self { re: self.re + term, im: self.im }
    }
}

impl<L: Lanes> Sub for Z<L> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<L: Lanes> Mul for Z<L> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self {
            re: (-self.im).mul_add(other.im, self.re * other.re),
            im: self.re.mul_add(other.im, self.im * other.re),
        }
    }
}

impl<L: Lanes> Mul<f64> for Z<L> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }
}
