//! A number with a unit, kept as the user wrote it so that a plot can quote it.

use std::fmt;

#[derive(Clone)]
pub struct Typed {
    /// In the library's unit.
    pub value: f64,
    number: String,
    unit: String,
}

impl Typed {
    /// A bare number is in `usual_unit`.
    pub fn new(
        text: &str,
        convert: fn(&str) -> voigt_gpu::Result<f64>,
        usual_unit: &str,
    ) -> voigt_gpu::Result<Self> {
        let text = text.trim();
        let number = text.trim_end_matches(|c: char| !c.is_ascii_digit() && c != '.');
        let unit = match text[number.len()..].trim() {
            "" => usual_unit,
            "C" | "c" | "degC" => "°C",
            unit => unit,
        };
        Ok(Self { value: convert(text)?, number: number.into(), unit: unit.into() })
    }
}

impl fmt::Display for Typed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.number, self.unit)
    }
}
