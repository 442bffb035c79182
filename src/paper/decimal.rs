//! Decimal numbers, read exactly.

use crate::{Error, Result};

/// The largest power of ten accepted. The cube of such a number still has a 32-bit binary exponent.
const MAX_EXPONENT: i64 = 100_000_000;

/// ±d.ddd… × 10^`exponent`.
#[derive(Clone, Debug)]
pub struct Decimal {
    pub negative: bool,
    /// No leading or trailing zeros, so empty for zero.
    pub digits: String,
    pub exponent: isize,
}

impl Decimal {
    /// Reads forms such as `-12`, `.5` and `1.5E+30`. An error calls the argument `name`.
    pub fn parse(name: &'static str, text: &str) -> Result<Self> {
        let text = text.trim();
        let (significand, power) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (negative, significand) = split_sign(significand);
        let (whole, fraction) = significand.split_once('.').unwrap_or((significand, ""));
        let (power_is_negative, power) = split_sign(power);
        let digits = [whole, fraction].concat();
        if !is_digits(&digits) || !is_digits(power) {
            let valid = "a finite decimal number, such as -1.5 or 2e-30";
            return Err(Error::out_of_domain(name, format!("{text:?}"), valid));
        }

        let Some(leading_zeros) = digits.find(|digit| digit != '0') else {
            return Ok(Self { negative: false, digits: String::new(), exponent: 0 });
        };
        // Only overflow is left to fail on.
        let power = i128::from(power.parse().unwrap_or(i64::MAX));
        let power = if power_is_negative { -power } else { power };
        let exponent = power + whole.len() as i128 - leading_zeros as i128 - 1;
        if exponent.abs() > MAX_EXPONENT.into() {
            let valid = format!("a number whose power of ten is within ±{MAX_EXPONENT}");
            return Err(Error::out_of_domain(name, text, valid));
        }
        Ok(Self { negative, digits: digits.trim_matches('0').into(), exponent: exponent as isize })
    }

    pub fn is_zero(&self) -> bool {
        self.digits.is_empty()
    }

    /// log₁₀ of the magnitude, which may be far outside the range of `f64`.
    pub fn log10(&self) -> f64 {
        let leading = self.digits.bytes().take(17).rev();
        let significand = leading.fold(0.0, |rest, digit| f64::from(digit - b'0') + rest / 10.0);
        significand.log10() + self.exponent as f64
    }
}

fn split_sign(text: &str) -> (bool, &str) {
    (text.starts_with('-'), text.strip_prefix(['-', '+']).unwrap_or(text))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
