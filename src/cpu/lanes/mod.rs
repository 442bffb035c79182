//! The arithmetic that the kernels are written in: one number, a SIMD vector, or a pair of vectors.
//!
//! Code on lanes must be inlined into the function that [`dispatch!`] compiles for
//! each instruction set. So everything generic over [`Lanes`], closures included, is
//! `#[inline(always)]`, and uses plain loops rather than `map` or `fold`. The vector operations
//! themselves are left as calls in an unoptimised build, where inlining them would give a kernel a
//! stack frame of a megabyte.

mod dispatch;
mod one;
mod pair;
mod vector;

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

#[cfg(any(test, target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64"))]
use fearless_simd::Level;
use fearless_simd::Simd;

use crate::real::{Float, Real};
pub(crate) use dispatch::{busiest, dispatch};
pub(crate) use one::One;
pub(crate) use pair::Pair;
pub(crate) use vector::Vector;

/// The most lanes that any implementation has.
pub(crate) const MOST_LANES: usize = 32;

/// One truth value for each lane.
pub(crate) trait Mask:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self>
{
    fn any(self) -> bool;
    fn all(self) -> bool;
    /// Bit i is lane i.
    fn bits(self) -> u64;
}

/// Lanes, or a constant that stands for the same number in every lane.
pub(crate) trait Operand<L>: Copy {
    fn lanes(self, like: L) -> L;
}

impl<L: Lanes> Operand<L> for L {
    #[inline(always)]
    fn lanes(self, _: L) -> L {
        self
    }
}

impl<L: Lanes> Operand<L> for f64 {
    #[inline(always)]
    fn lanes(self, like: L) -> L {
        like.splat(self)
    }
}

/// Floating-point numbers that are operated on together.
///
/// A value carries the proof that its instruction set is present, so new values are made from an
/// existing one: `x.splat(1.0)`.
pub(crate) trait Lanes:
    Copy
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    type Real: Real;
    type Mask: Mask;
    const LEN: usize;

    fn broadcast(self, value: Self::Real) -> Self;
    /// The first [`Self::LEN`] numbers of `from`.
    fn load(self, from: &[Self::Real]) -> Self;
    /// Fills the first [`Self::LEN`] places of `to`.
    fn store(self, to: &mut [Self::Real]);
    /// Lanes taken from `self` and `other` in turn: the first half, then the second.
    fn interleave(self, other: Self) -> (Self, Self);

    /// Whether [`Self::mul_add`] rounds once.
    fn is_fused(self) -> bool;
    fn mul_add(self, factor: impl Operand<Self>, term: impl Operand<Self>) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    /// The greater; unspecified if either is NaN.
    fn max(self, other: impl Operand<Self>) -> Self;
    /// The lesser; unspecified if either is NaN.
    fn min(self, other: impl Operand<Self>) -> Self;
    fn lt(self, other: impl Operand<Self>) -> Self::Mask;
    fn le(self, other: impl Operand<Self>) -> Self::Mask;
    fn select(mask: Self::Mask, if_true: Self, if_false: Self) -> Self;

    /// Negated where the sign bit of `other` is set.
    fn times_sign_of(self, other: Self) -> Self;
    /// The number whose exponent field is the low bits of this one's significand.
    fn low_bits_as_exponent(self) -> Self;
    /// The power of two that brings a normal number into [2, 4).
    fn inverse_binade(self) -> Self;

    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        self.broadcast(Float::narrow(value))
    }

    /// The lanes at `start` in each of several slices.
    #[inline(always)]
    fn load_each<const N: usize>(self, from: [&[Self::Real]; N], start: usize) -> [Self; N] {
        let mut loaded = [self; N];
        for (lanes, from) in loaded.iter_mut().zip(from) {
            *lanes = self.load(&from[start..start + Self::LEN]);
        }
        loaded
    }
}

/// Whether an instruction set has a fused multiply-add. Folds to a constant.
#[inline(always)]
fn has_fma(simd: impl Simd) -> bool {
    match simd.level() {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Level::Avx2(_) | Level::Avx512(_) => true,
        #[cfg(target_arch = "aarch64")]
        Level::Neon(_) => true,
        _ => false,
    }
}

/// Every instruction set that this machine can run.
#[cfg(test)]
pub(crate) fn runnable_levels() -> Vec<Level> {
    let widest = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let levels = [
        widest.as_sse2().map(Level::Sse2),
        widest.as_sse4_2().map(Level::Sse4_2),
        widest.as_avx2().map(Level::Avx2),
        widest.as_avx512().map(Level::Avx512),
    ];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let levels = [Some(widest)];
    levels.into_iter().flatten().collect()
}

/// Implements the four operations, between lanes by the given rule and with a constant on the right.
macro_rules! arithmetic {
    ([$($generics:tt)*] $type:ty, $rule:ident) => {
        arithmetic!(@one [$($generics)*] $type, $rule, Add add);
        arithmetic!(@one [$($generics)*] $type, $rule, Sub sub);
        arithmetic!(@one [$($generics)*] $type, $rule, Mul mul);
        arithmetic!(@one [$($generics)*] $type, $rule, Div div);
    };
    (@one [$($generics:tt)*] $type:ty, $rule:ident, $trait:ident $method:ident) => {
        impl<$($generics)*> std::ops::$trait for $type {
            type Output = Self;
            #[cfg_attr(optimised, inline(always))]
            fn $method(self, other: Self) -> Self {
                $rule!(std::ops::$trait::$method, self, other)
            }
        }

        impl<$($generics)*> std::ops::$trait<f64> for $type {
            type Output = Self;
            #[cfg_attr(optimised, inline(always))]
            fn $method(self, other: f64) -> Self {
                std::ops::$trait::$method(self, self.splat(other))
            }
        }
    };
}
use arithmetic;
