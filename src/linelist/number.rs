//! Numbers as Fortran and C write them.

use super::error::quoted;

/// Every power of ten that f64 holds exactly.
const POWERS_OF_TEN: [f64; 23] = {
    let mut powers = [1.0; 23];
    let mut k = 1;
    while k < powers.len() {
        powers[k] = 10.0 * powers[k - 1];
        k += 1;
    }
    powers
};

/// A finite number, correctly rounded, with any blanks around it.
///
/// The exponent's letter may be E or D, or be crowded out by three digits, as in `2.700-164`.
#[inline]
pub(super) fn number(field: &[u8]) -> Option<f64> {
    let field = field.trim_ascii();
    short_decimal(field).or_else(|| any_number(field))
}

/// Up to 15 digits with no exponent. They and the power of ten are exact, so one division rounds
/// correctly. Most fields of a line list are of this kind.
#[inline]
fn short_decimal(field: &[u8]) -> Option<f64> {
    let (sign, text) = match field {
        [b'-', rest @ ..] => (-1.0, rest),
        _ => (1.0, field),
    };
    if text.len() > 15 || matches!(text, b"" | b".") {
        return None;
    }
    let (mut digits, mut places) = (0, None);
    for (i, &byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' => digits = 10 * digits + i64::from(byte - b'0'),
            b'.' if places.is_none() => places = Some(text.len() - 1 - i),
            _ => return None,
        }
    }
    Some(sign * digits as f64 / POWERS_OF_TEN[places.unwrap_or(0)])
}

fn any_number(field: &[u8]) -> Option<f64> {
    let text = std::str::from_utf8(field).ok()?;
    let value: f64 = text.parse().ok().or_else(|| respelled(text)?.parse().ok())?;
    value.is_finite().then_some(value)
}

/// Fortran's other exponents, spelled with an E.
fn respelled(text: &str) -> Option<String> {
    let (mantissa, exponent) = text.split_once(['D', 'd']).or_else(|| {
        let (mantissa, exponent) = text.split_at(text.rfind(['-', '+'])?);
        (mantissa.contains('.') && exponent.len() >= 3).then_some((mantissa, exponent))
    })?;
    Some([mantissa, "e", exponent].concat())
}

/// A whole number without a sign.
#[inline]
pub(super) fn whole_number(field: &[u8]) -> Option<u64> {
    let digits = Some(field.trim_ascii()).filter(|digits| (1..=18).contains(&digits.len()))?;
    digits.iter().try_fold(0, |sum, b| b.is_ascii_digit().then(|| 10 * sum + u64::from(b - b'0')))
}

/// The fields of a record that blanks separate, read in turn and named in errors.
#[derive(Clone)]
pub(super) struct Words<'a>(&'a [u8]);

impl<'a> Words<'a> {
    pub(super) fn of(record: &'a [u8]) -> Self {
        Self(record.trim_ascii())
    }

    pub(super) fn at_end(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn rest(self) -> impl Iterator<Item = &'a [u8]> {
        self.0.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
    }

    #[inline]
    pub(super) fn word(&mut self, name: &str) -> Result<&'a [u8], String> {
        if self.at_end() {
            return Err(format!("the record ends before {name}"));
        }
        let end = self.0.iter().position(u8::is_ascii_whitespace).unwrap_or(self.0.len());
        let (word, rest) = self.0.split_at(end);
        self.0 = rest.trim_ascii_start();
        Ok(word)
    }

    #[inline]
    fn parsed<T>(
        &mut self,
        name: &str,
        kind: &str,
        parse: impl Fn(&[u8]) -> Option<T>,
    ) -> Result<T, String> {
        let word = self.word(name)?;
        parse(word).ok_or_else(|| format!("{name} is {}, not {kind}", quoted(word)))
    }

    pub(super) fn number(&mut self, name: &str) -> Result<f64, String> {
        self.parsed(name, "a finite number", number)
    }

    pub(super) fn non_negative(&mut self, name: &str) -> Result<f64, String> {
        self.parsed(name, "a finite number from 0 up", |word| number(word).filter(|&x| x >= 0.0))
    }

    pub(super) fn whole_number(&mut self, name: &str) -> Result<u64, String> {
        self.parsed(name, "a whole number", whole_number)
    }
}

#[cfg(test)]
mod tests {
    use super::number;

    #[test]
    fn decimals_round_as_the_standard_library_rounds_them() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..100_000 {
            let value = (rng.f64() - 0.5) * 10_f64.powi(rng.i32(-3..12));
            let text = format!("{value:.*}", rng.usize(0..12));
            assert_eq!(number(text.as_bytes()), text.parse().ok(), "{text}");
        }
    }

    #[test]
    fn fortran_forms_are_read() {
        let forms = [
            ("2.700-164", 2.7e-164),
            ("1.000+100", 1e100),
            (" 1.077E-031", 1.077e-31),
            ("1.5D-3 ", 1.5e-3),
            ("-.002750", -0.00275),
            ("+.5", 0.5),
        ];
        for (text, value) in forms {
            assert_eq!(number(text.as_bytes()), Some(value), "{text}");
        }
    }

    #[test]
    fn other_text_is_not_a_number() {
        for text in ["", " ", ".", "-", "-.", "1.2.3", "1 2", "12-34", "NaN", "inf", "1e999", "***"]
        {
            assert_eq!(number(text.as_bytes()), None, "{text}");
        }
    }
}
