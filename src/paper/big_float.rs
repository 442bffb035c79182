//! A multiprecision float, on `dashu`.

use std::f64::consts::{LOG2_10, LOG10_2};
use std::fmt;
use std::ops::{Add, Div, Mul, Sub};

use dashu_float::round::mode::HalfEven;
use dashu_float::{Context, FBig};
use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;

use super::decimal::Decimal;
use super::float::Arithmetic;
use crate::{Error, Result};

type Binary = FBig<HalfEven, 2>;

/// With only a few digits, a denominator of Eq. 15 could round to zero.
const MIN_DIGITS: usize = 16;
const MAX_DIGITS: usize = 10_000;

/// A conversion to or from decimal rounds three times, so it works with this many more bits.
const CONVERSION_BITS: usize = 32;

/// A finite binary floating-point number that carries a chosen number of decimal digits.
///
/// The result of `+`, `-`, `*` or `/` has the larger precision of its operands. As with integers,
/// dividing by zero panics. `Display` prints the digits carried, or with `{:.n}`, n after the point.
///
/// ```
/// use voigt_gpu::paper::{BigFloat, Scheme, table_2};
///
/// let (x, y) = (BigFloat::parse("3", 110)?, BigFloat::parse("1e-4", 110)?);
/// let w = Scheme::equation_27(y, table_2(1e-4)?)?.w(&x);
/// assert_eq!(format!("{:.29}", w.re), "1.31266256603324993223004003888e-4");
/// # Ok::<(), voigt_gpu::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct BigFloat(Binary);

impl BigFloat {
    /// Reads a decimal number, such as `-1.5e-30`, to a precision of `digits` decimal digits.
    ///
    /// # Errors
    ///
    /// If `text` is not a finite number with a power of ten within ±100,000,000, or `digits` is
    /// not from 16 to 10,000.
    pub fn parse(text: &str, digits: usize) -> Result<Self> {
        if !(MIN_DIGITS..=MAX_DIGITS).contains(&digits) {
            let valid = format!("from {MIN_DIGITS} to {MAX_DIGITS}");
            return Err(Error::out_of_domain("digits", digits, valid));
        }
        Ok(Self::from_decimal(&Decimal::parse("text", text)?, digits))
    }

    /// The nearest `f64`.
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().value()
    }

    pub(crate) fn from_decimal(decimal: &Decimal, digits: usize) -> Self {
        let bits = bits_for(digits);
        // A decimal digit is worth more than three bits, so the rest cannot matter.
        let kept = &decimal.digits[..decimal.digits.len().min((bits + CONVERSION_BITS) / 3)];
        let magnitude: IBig = kept.parse().unwrap_or(IBig::ZERO);
        let significand = if decimal.negative { -magnitude } else { magnitude };
        let power = decimal.exponent + 1 - kept.len() as isize;
        let value = times_power_of_ten(&Binary::from(significand), power, bits);
        Self(value.with_precision(bits).value())
    }

    /// `self` × 10^`shift` as `d.ddde-5`, rounded to `digits` significant digits; zero as `0`.
    pub(crate) fn scientific(&self, digits: usize, shift: IBig) -> String {
        if self.is_zero() {
            return "0".into();
        }
        let sign = if self.0.repr().significand() < &IBig::ZERO { "-" } else { "" };
        let top_bit = self.0.repr().exponent() as f64 + self.0.digits() as f64 - 1.0;
        // Never too high, and raised until the rounded significand is short enough.
        let mut exponent = (top_bit * LOG10_2 - 1e-3).floor() as isize;
        loop {
            let power = digits as isize - 1 - exponent;
            let scaled = times_power_of_ten(&self.0, power, bits_for(digits));
            let significand = scaled.to_int().value().unsigned_abs().to_string();
            if significand.len() <= digits {
                let (first, rest) = significand.split_at(1);
                let point = if rest.is_empty() { "" } else { "." };
                return format!("{sign}{first}{point}{rest}e{}", shift + exponent);
            }
            exponent += 1;
        }
    }

    /// exp(−self) as a factor and a power of ten, which may be far beyond any float's exponent.
    pub(crate) fn exp_minus_scaled(&self) -> (Self, IBig) {
        let ln_10 = self.whole(10).0.ln();
        let decades = (&self.0 / &ln_10).floor();
        let rest = Self(&self.0 - &decades * ln_10);
        (rest.exp_minus(), -decades.to_int().value())
    }
}

fn bits_for(digits: usize) -> usize {
    (digits as f64 * LOG2_10).ceil() as usize + 1
}

/// `value` × 10^`power`, good to well over `bits` bits.
fn times_power_of_ten(value: &Binary, power: isize, bits: usize) -> Binary {
    let ten = Context::new(bits + CONVERSION_BITS).convert_int(10.into()).value();
    let scale: Binary = ten.powi(power.unsigned_abs().into());
    if power < 0 { value / scale } else { value * scale }
}

impl Arithmetic for BigFloat {
    type Integer = IBig;
    // The coefficients take memory as N³. A thousand digits at y = 0.1 need N = 256.
    const MAX_ORDER: usize = 300;

    fn integer(&self, n: IBig) -> Self {
        Self(self.0.context().convert_int(n).value())
    }

    fn sqrt_pi(&self) -> Self {
        Self(Binary::pi(self.0.precision()).sqrt())
    }

    fn exp_minus(&self) -> Self {
        // dashu's `exp` takes time and memory in proportion to a tiny argument's exponent.
        let one = self.whole(1);
        if one.clone() - self == one { one } else { Self((-&self.0).exp()) }
    }

    fn is_zero(&self) -> bool {
        self.0.repr().significand().is_zero()
    }

    fn nearest_f64(&self) -> f64 {
        self.to_f64()
    }
}

macro_rules! operator {
    ($name:ident, $method:ident) => {
        impl $name for BigFloat {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }

        impl $name<&Self> for BigFloat {
            type Output = Self;
            fn $method(self, other: &Self) -> Self {
                Self(self.0.$method(&other.0))
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

impl fmt::Display for BigFloat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let carried = ((self.0.precision() - 1) as f64 * LOG10_2) as usize;
        let digits = f.precision().map_or(carried, |decimals| decimals + 1);
        f.write_str(&self.scientific(digits, IBig::ZERO))
    }
}

impl fmt::Debug for BigFloat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
