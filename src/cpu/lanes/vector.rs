//! A SIMD register as lanes.

use fearless_simd::prelude::*;
use fearless_simd::{ExtractToken, SimdFloatElement};

use super::{Lanes, Mask, Operand, arithmetic, has_fma};
use crate::real::Real;

/// How many numbers a [`Vector`] holds.
pub(crate) trait Width<T: Real>: Copy {
    type Register<S: Simd>: SimdFloat<S, Element = T>;
}

/// As many as one register of the instruction set does.
#[derive(Clone, Copy)]
pub(crate) struct Widest;

impl<T: Real> Width<T> for Widest {
    type Register<S: Simd> = <T as SimdFloatElement>::Native<S>;
}

/// Eight on every instruction set, so that sums across the lanes do not depend on it.
#[derive(Clone, Copy)]
pub(crate) struct Eight;

impl Width<f64> for Eight {
    type Register<S: Simd> = fearless_simd::f64x8<S>;
}

/// A vector of `T` in the instruction set `S`.
#[derive(Clone, Copy)]
pub(crate) struct Vector<T: Real, S: Simd, W: Width<T> = Widest>(pub W::Register<S>);

/// The result of comparing two [`Vector`]s.
#[derive(Clone, Copy)]
pub(crate) struct VectorMask<T: Real, S: Simd, W: Width<T>>(<W::Register<S> as SimdBase<S>>::Mask);

impl<S: Simd> Vector<f64, S, Eight> {
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn eight_zeros(simd: S) -> Self {
        Vector(SimdBase::splat(simd, 0.0))
    }
}

impl<T: Real, S: Simd> Vector<T, S> {
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn zero(simd: S) -> Self {
        Vector(SimdBase::splat(simd, T::default()))
    }

    /// The lanes whose bits are set, moved to the front.
    #[cfg_attr(optimised, inline(always))]
    pub(crate) fn compress(self, bits: u64) -> Self {
        Self(self.0.compress(SimdMask::from_bitmask(self.0.token(), bits)))
    }
}

macro_rules! on_the_register {
    ($operation:path, $left:expr, $right:expr) => {
        Self($operation($left.0, $right.0))
    };
}
arithmetic!([T: Real, S: Simd, W: Width<T>] Vector<T, S, W>, on_the_register);

impl<T: Real, S: Simd, W: Width<T>> std::ops::Neg for Vector<T, S, W> {
    type Output = Self;
    #[cfg_attr(optimised, inline(always))]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl<T: Real, S: Simd, W: Width<T>> std::ops::BitAnd for VectorMask<T, S, W> {
    type Output = Self;
    #[cfg_attr(optimised, inline(always))]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl<T: Real, S: Simd, W: Width<T>> std::ops::BitOr for VectorMask<T, S, W> {
    type Output = Self;
    #[cfg_attr(optimised, inline(always))]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl<T: Real, S: Simd, W: Width<T>> std::ops::Not for VectorMask<T, S, W> {
    type Output = Self;
    #[cfg_attr(optimised, inline(always))]
    fn not(self) -> Self {
        Self(!self.0)
    }
}

impl<T: Real, S: Simd, W: Width<T>> Mask for VectorMask<T, S, W> {
    #[cfg_attr(optimised, inline(always))]
    fn any(self) -> bool {
        self.0.any_true()
    }
    #[cfg_attr(optimised, inline(always))]
    fn all(self) -> bool {
        self.0.all_true()
    }
    #[cfg_attr(optimised, inline(always))]
    fn bits(self) -> u64 {
        self.0.to_bitmask()
    }
}

impl<T: Real, S: Simd, W: Width<T>> Lanes for Vector<T, S, W> {
    type Real = T;
    type Mask = VectorMask<T, S, W>;
    const LEN: usize = <W::Register<S> as SimdBase<S>>::LEN;

    #[cfg_attr(optimised, inline(always))]
    fn broadcast(self, value: T) -> Self {
        Self(SimdBase::splat(self.0.token(), value))
    }
    #[cfg_attr(optimised, inline(always))]
    fn load(self, from: &[T]) -> Self {
        Self(SimdBase::from_slice(self.0.token(), &from[..Self::LEN]))
    }
    #[cfg_attr(optimised, inline(always))]
    fn store(self, to: &mut [T]) {
        self.0.store_slice(&mut to[..Self::LEN]);
    }
    #[cfg_attr(optimised, inline(always))]
    fn interleave(self, other: Self) -> (Self, Self) {
        let (first, second) = self.0.interleave(other.0);
        (Self(first), Self(second))
    }
    #[cfg_attr(optimised, inline(always))]
    fn is_fused(self) -> bool {
        has_fma(self.0.token())
    }
    #[cfg_attr(optimised, inline(always))]
    fn mul_add(self, factor: impl Operand<Self>, term: impl Operand<Self>) -> Self {
        Self(self.0.mul_add(factor.lanes(self).0, term.lanes(self).0))
    }
    #[cfg_attr(optimised, inline(always))]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }
    #[cfg_attr(optimised, inline(always))]
    fn abs(self) -> Self {
        Self(self.0.abs())
    }
    #[cfg_attr(optimised, inline(always))]
    fn max(self, other: impl Operand<Self>) -> Self {
        Self(self.0.max(other.lanes(self).0))
    }
    #[cfg_attr(optimised, inline(always))]
    fn min(self, other: impl Operand<Self>) -> Self {
        Self(self.0.min(other.lanes(self).0))
    }
    #[cfg_attr(optimised, inline(always))]
    fn lt(self, other: impl Operand<Self>) -> Self::Mask {
        VectorMask(self.0.simd_lt(other.lanes(self).0))
    }
    #[cfg_attr(optimised, inline(always))]
    fn le(self, other: impl Operand<Self>) -> Self::Mask {
        VectorMask(self.0.simd_le(other.lanes(self).0))
    }
    #[cfg_attr(optimised, inline(always))]
    fn select(mask: Self::Mask, if_true: Self, if_false: Self) -> Self {
        Self(mask.0.select(if_true.0, if_false.0))
    }
    #[cfg_attr(optimised, inline(always))]
    fn times_sign_of(self, other: Self) -> Self {
        let sign = other.0.to_bits() & self.splat(-0.0).0.to_bits();
        Self(SimdFloat::from_bits(self.0.to_bits() ^ sign))
    }
    #[cfg_attr(optimised, inline(always))]
    fn low_bits_as_exponent(self) -> Self {
        Self(SimdFloat::from_bits(self.0.to_bits() << T::FRACTION_BITS))
    }
    #[cfg_attr(optimised, inline(always))]
    fn inverse_binade(self) -> Self {
        Self(SimdFloat::from_bits(!self.0.to_bits() & self.splat(f64::INFINITY).0.to_bits()))
    }
}
