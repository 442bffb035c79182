//! A single f64 as lanes, for the scalar functions.

use super::{Lanes, Mask, Operand, arithmetic};

/// One lane, with or without a fused multiply-add.
#[derive(Clone, Copy)]
pub(crate) struct One<const FUSED: bool>(pub f64);

macro_rules! on_the_number {
    ($operation:path, $left:expr, $right:expr) => {
        One($operation($left.0, $right.0))
    };
}
arithmetic!([const FUSED: bool] One<FUSED>, on_the_number);

impl<const FUSED: bool> std::ops::Neg for One<FUSED> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        One(-self.0)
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

impl<const FUSED: bool> Lanes for One<FUSED> {
    type Real = f64;
    type Mask = bool;
    const LEN: usize = 1;

    #[inline(always)]
    fn broadcast(self, value: f64) -> Self {
        One(value)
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
        FUSED
    }
    #[inline(always)]
    fn mul_add(self, factor: impl Operand<Self>, term: impl Operand<Self>) -> Self {
        let (a, b, c) = (self.0, factor.lanes(self).0, term.lanes(self).0);
        self.broadcast(if self.is_fused() { a.mul_add(b, c) } else { a * b + c })
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        self.broadcast(self.0.sqrt())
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
    fn min(self, other: impl Operand<Self>) -> Self {
        let other = other.lanes(self);
        self.broadcast(if self.0 < other.0 { self.0 } else { other.0 })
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
        self * 1.0_f64.copysign(other.0)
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
