//! The two floating-point types.

use std::fmt::Debug;

use crate::scheme::{self, Scheme};

/// `f32` or `f64`: the precisions that the batched functions work in. Sealed.
#[expect(private_bounds, reason = "the private supertrait is the seal")]
pub trait Real: Copy + Debug + Default + PartialOrd + Send + Sync + 'static + Float {}

impl Real for f32 {}
impl Real for f64 {}

/// What the kernels need to know about a floating-point type.
pub(crate) trait Float: bytemuck::Pod + fearless_simd::SimdFloatElement {
    /// The approximations that reach this type's accuracy.
    const SCHEME: Scheme;
    /// Whether this is `f64`.
    const DOUBLE: bool;
    /// The stored bits of the significand.
    const FRACTION_BITS: u32;
    /// The greatest binary exponent.
    const EXPONENT_BIAS: i32;
    /// The smallest normal number.
    const SMALLEST_NORMAL: f64;

    /// The nearest number of this type.
    fn narrow(value: f64) -> Self;
    /// The same number as an `f64`.
    fn widen(self) -> f64;
    /// The low bits of the significand.
    fn low_bits(self) -> usize;
}

macro_rules! float {
    ($type:ident, $scheme:expr) => {
        impl Float for $type {
            const SCHEME: Scheme = $scheme;
            const DOUBLE: bool = size_of::<$type>() == 8;
            const FRACTION_BITS: u32 = $type::MANTISSA_DIGITS - 1;
            const EXPONENT_BIAS: i32 = $type::MAX_EXP - 1;
            const SMALLEST_NORMAL: f64 = $type::MIN_POSITIVE as f64;

            #[inline(always)]
            fn narrow(value: f64) -> Self {
                value as $type
            }

            #[inline(always)]
            fn widen(self) -> f64 {
                self as f64
            }

            #[inline(always)]
            fn low_bits(self) -> usize {
                self.to_bits() as usize
            }
        }
    };
}

float!(f32, scheme::F32);
float!(f64, scheme::F64);
