//! A single f64 as lanes, for the scalar functions.

use fearless_simd::Simd;

use super::{Lanes, Mask, Operand, arithmetic, has_fma};

/// One lane. It rounds exactly as a vector of the instruction set `S` does.
#[derive(Clone, Copy)]
pub(crate) struct One<S>(pub f64, pub S);

macro_rules! on_the_number {
    ($operation:path, $left:expr, $right:expr) => {
        One($operation($left.0, $right.0), $left.1)
    };
}
arithmetic!([S: Simd] One<S>, on_the_number);

impl<S: Simd> std::ops::Neg for One<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        One(-self.0, self.1)
    }
}

impl Mask for bool {
    #[inline(always)]
    fn any(self) -> bool {
        self
    }
    #[inline(always)]
    fn all(self) -> bool {
        self
    }
    #[inline(always)]
    fn bits(self) -> u64 {
        u64::from(self)
    }
}

impl<S: Simd> Lanes for One<S> {
    type Real = f64;
    type Mask = bool;
    const LEN: usize = 1;

    #[inline(always)]
    fn broadcast(self, value: f64) -> Self {
        One(value, self.1)
    }
    #[inline(always)]
    fn load(self, from: &[f64]) -> Self {
        self.broadcast(from[0])
    }
    #[inline(always)]
    fn store(self, to: &mut [f64]) {
        to[0] = self.0;
    }
    #[inline(always)]
    fn interleave(self, other: Self) -> (Self, Self) {
        (self, other)
    }
    #[inline(always)]
    fn is_fused(self) -> bool {
        has_fma(self.1)
    }
    #[inline(always)]
    fn mul_add(self, factor: impl Operand<Self>, term: impl Operand<Self>) -> Self {
        let (a, b, c) = (self.0, factor.lanes(self).0, term.lanes(self).0);
        self.broadcast(if self.is_fused() { a.mul_add(b, c) } else { a * b + c })
    }
    #[inline(always)]
    fn abs(self) -> Self {
        self.broadcast(self.0.abs())
    }
    #[inline(always)]
    fn max(self, other: impl Operand<Self>) -> Self {
        let other = other.lanes(self);
        self.broadcast(if self.0 > other.0 { self.0 } else { other.0 })
    }
    #[inline(always)]
    fn lt(self, other: impl Operand<Self>) -> bool {
        self.0 < other.lanes(self).0
    }
    #[inline(always)]
    fn le(self, other: impl Operand<Self>) -> bool {
        self.0 <= other.lanes(self).0
    }
    #[inline(always)]
    fn select(mask: bool, if_true: Self, if_false: Self) -> Self {
        if mask { if_true } else { if_false }
    }
    #[inline(always)]
    fn times_sign_of(self, other: Self) -> Self {
        let sign = other.0.to_bits() & (-0.0_f64).to_bits();
        self.broadcast(f64::from_bits(self.0.to_bits() ^ sign))
    }
    #[inline(always)]
    fn low_bits_as_exponent(self) -> Self {
        self.broadcast(f64::from_bits(self.0.to_bits() << (f64::MANTISSA_DIGITS - 1)))
    }
    #[inline(always)]
    fn inverse_binade(self) -> Self {
        self.broadcast(f64::from_bits(!self.0.to_bits() & f64::INFINITY.to_bits()))
    }
}
