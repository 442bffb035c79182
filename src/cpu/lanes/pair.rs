//! Two sets of lanes as one, so that each fills the other's waits in a chain of multiply-adds.

use super::{Lanes, Mask, Operand, arithmetic};

/// Twice the lanes of `L`.
#[derive(Clone, Copy)]
pub(crate) struct Pair<L>(pub L, pub L);

/// The masks of both halves, and the lanes in each.
#[derive(Clone, Copy)]
pub(crate) struct PairMask<L: Lanes>(L::Mask, L::Mask);

macro_rules! on_both {
    ($operation:path $(, $operand:expr)+) => {
        Self($operation($($operand.0),+), $operation($($operand.1),+))
    };
}
arithmetic!([L: Lanes] Pair<L>, on_both);

impl<L: Lanes> std::ops::Neg for Pair<L> {
    type Output = Self;
    #[cfg_attr(optimised, inline(always))]
    fn neg(self) -> Self {
        on_both!(L::neg, self)
    }
}

impl<L: Lanes> std::ops::BitAnd for PairMask<L> {
    type Output = Self;
    #[cfg_attr(optimised, inline(always))]
    fn bitand(self, other: Self) -> Self {
        on_both!(L::Mask::bitand, self, other)
    }
}

impl<L: Lanes> std::ops::BitOr for PairMask<L> {
    type Output = Self;
    #[cfg_attr(optimised, inline(always))]
    fn bitor(self, other: Self) -> Self {
        on_both!(L::Mask::bitor, self, other)
    }
}

impl<L: Lanes> std::ops::Not for PairMask<L> {
    type Output = Self;
    #[cfg_attr(optimised, inline(always))]
    fn not(self) -> Self {
        on_both!(L::Mask::not, self)
    }
}

impl<L: Lanes> Mask for PairMask<L> {
    #[cfg_attr(optimised, inline(always))]
    fn any(self) -> bool {
        (self.0 | self.1).any()
    }
    #[cfg_attr(optimised, inline(always))]
    fn all(self) -> bool {
        (self.0 & self.1).all()
    }
    #[cfg_attr(optimised, inline(always))]
    fn bits(self) -> u64 {
        self.0.bits() | self.1.bits() << L::LEN
    }
}

impl<L: Lanes> Lanes for Pair<L> {
    type Real = L::Real;
    type Mask = PairMask<L>;
    const LEN: usize = 2 * L::LEN;

    #[cfg_attr(optimised, inline(always))]
    fn broadcast(self, value: L::Real) -> Self {
        let half = self.0.broadcast(value);
        Self(half, half)
    }
    #[cfg_attr(optimised, inline(always))]
    fn load(self, from: &[L::Real]) -> Self {
        Self(self.0.load(from), self.1.load(&from[L::LEN..]))
    }
    #[cfg_attr(optimised, inline(always))]
    fn store(self, to: &mut [L::Real]) {
        self.0.store(to);
        self.1.store(&mut to[L::LEN..]);
    }
    #[cfg_attr(optimised, inline(always))]
    fn interleave(self, other: Self) -> (Self, Self) {
        let (first, second) = (self.0.interleave(other.0), self.1.interleave(other.1));
        (Self(first.0, first.1), Self(second.0, second.1))
    }
    #[cfg_attr(optimised, inline(always))]
    fn is_fused(self) -> bool {
        self.0.is_fused()
    }
    #[cfg_attr(optimised, inline(always))]
    fn mul_add(self, factor: impl Operand<Self>, term: impl Operand<Self>) -> Self {
        on_both!(L::mul_add, self, factor.lanes(self), term.lanes(self))
    }
    #[cfg_attr(optimised, inline(always))]
    fn sqrt(self) -> Self {
        on_both!(L::sqrt, self)
    }
    #[cfg_attr(optimised, inline(always))]
    fn abs(self) -> Self {
        on_both!(L::abs, self)
    }
    #[cfg_attr(optimised, inline(always))]
    fn max(self, other: impl Operand<Self>) -> Self {
        on_both!(L::max, self, other.lanes(self))
    }
    #[cfg_attr(optimised, inline(always))]
    fn min(self, other: impl Operand<Self>) -> Self {
        on_both!(L::min, self, other.lanes(self))
    }
    #[cfg_attr(optimised, inline(always))]
    fn lt(self, other: impl Operand<Self>) -> Self::Mask {
        let other = other.lanes(self);
        PairMask(self.0.lt(other.0), self.1.lt(other.1))
    }
    #[cfg_attr(optimised, inline(always))]
    fn le(self, other: impl Operand<Self>) -> Self::Mask {
        let other = other.lanes(self);
        PairMask(self.0.le(other.0), self.1.le(other.1))
    }
    #[cfg_attr(optimised, inline(always))]
    fn select(mask: Self::Mask, if_true: Self, if_false: Self) -> Self {
        on_both!(L::select, mask, if_true, if_false)
    }
    #[cfg_attr(optimised, inline(always))]
    fn times_sign_of(self, other: Self) -> Self {
        on_both!(L::times_sign_of, self, other)
    }
    #[cfg_attr(optimised, inline(always))]
    fn low_bits_as_exponent(self) -> Self {
        on_both!(L::low_bits_as_exponent, self)
    }
    #[cfg_attr(optimised, inline(always))]
    fn inverse_binade(self) -> Self {
        on_both!(L::inverse_binade, self)
    }
}
