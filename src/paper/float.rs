//! What the equations need of a number type.

use std::ops::{Add, Div, Mul, Sub};

/// A number type that the equations run on: `f64`, or `BigFloat` with the feature
/// `multiprecision`. The trait is sealed, and the methods of its private supertrait may change.
pub trait Float: Arithmetic {}

impl<T: Arithmetic> Float for T {}

/// The four operations, with a right operand of type `Rhs`.
pub trait Operators<Rhs = Self>:
    Sized
    + Add<Rhs, Output = Self>
    + Sub<Rhs, Output = Self>
    + Mul<Rhs, Output = Self>
    + Div<Rhs, Output = Self>
{
}

impl<T, Rhs> Operators<Rhs> for T where
    T: Add<Rhs, Output = T> + Sub<Rhs, Output = T> + Mul<Rhs, Output = T> + Div<Rhs, Output = T>
{
}

/// An exact integer, for the coefficients of the polynomials.
pub trait Integer: Clone + From<i64> + Operators + for<'a> Operators<&'a Self> {}

impl<I: Clone + From<i64> + Operators + for<'a> Operators<&'a I>> Integer for I {}

/// The private side of [`Float`]. A number carries its precision, so constants are made from a
/// number whose precision they are to share.
pub trait Arithmetic: Clone + Operators + for<'a> Operators<&'a Self> {
    /// Holds every coefficient up to `MAX_ORDER` exactly.
    type Integer: Integer;
    /// The largest order N of the series.
    const MAX_ORDER: usize;

    /// `n`, rounded to the precision of `self`.
    fn integer(&self, n: Self::Integer) -> Self;
    /// √π, to the precision of `self`.
    fn sqrt_pi(&self) -> Self;
    /// exp(−self).
    fn exp_minus(&self) -> Self;
    /// Whether the number is exactly zero.
    fn is_zero(&self) -> bool;
    /// The nearest `f64`.
    fn nearest_f64(&self) -> f64;

    /// A small whole number, at the precision of `self`.
    fn whole(&self, n: usize) -> Self {
        self.integer((n as i64).into())
    }
}

impl Arithmetic for f64 {
    type Integer = i128;
    // Eq. 8 needs (2N + 1)!, and 33! is the last factorial that fits. Table 2 ends at N = 16 too.
    const MAX_ORDER: usize = 16;

    fn integer(&self, n: i128) -> f64 {
        n as f64
    }

    fn sqrt_pi(&self) -> f64 {
        // Correctly rounded, which `PI.sqrt()` is not.
        1.772_453_850_905_516
    }

    fn exp_minus(&self) -> f64 {
        (-self).exp()
    }

    fn is_zero(&self) -> bool {
        *self == 0.0
    }

    fn nearest_f64(&self) -> f64 {
        *self
    }
}
