//! Numbers with a unit. A bare number is in the library's unit.

use std::str::FromStr;

/// A unit's symbol, and its size in the library's unit, as a numerator and a denominator.
type Unit = (&'static str, f64, f64);

/// In Pa, and in cm/s.
const ATMOSPHERE: f64 = 101_325.0;
const LIGHT_SPEED: f64 = 29_979_245_800.0;

const PRESSURES: [Unit; 10] = [
    ("atm", 1.0, 1.0),
    ("bar", 1e5, ATMOSPHERE),
    ("mbar", 1e2, ATMOSPHERE),
    ("Pa", 1.0, ATMOSPHERE),
    ("hPa", 1e2, ATMOSPHERE),
    ("kPa", 1e3, ATMOSPHERE),
    ("MPa", 1e6, ATMOSPHERE),
    ("Torr", 1.0, 760.0),
    ("mTorr", 1.0, 760e3),
    ("mmHg", 133.322_387_415, ATMOSPHERE),
];
const LENGTHS: [Unit; 8] = [
    ("km", 1e5, 1.0),
    ("m", 1e2, 1.0),
    ("cm", 1.0, 1.0),
    ("mm", 1.0, 10.0),
    ("um", 1.0, 1e4),
    ("µm", 1.0, 1e4),
    ("nm", 1.0, 1e7),
    ("Å", 1.0, 1e8),
];
const WAVENUMBERS: [Unit; 5] = [
    ("cm-1", 1.0, 1.0),
    ("kHz", 1e3, LIGHT_SPEED),
    ("MHz", 1e6, LIGHT_SPEED),
    ("GHz", 1e9, LIGHT_SPEED),
    ("THz", 1e12, LIGHT_SPEED),
];

pub fn atmospheres(text: &str) -> Result<f64, String> {
    converted(text, &PRESSURES).ok_or_else(|| expected(&PRESSURES))
}

pub fn centimetres(text: &str) -> Result<f64, String> {
    converted(text, &LENGTHS).ok_or_else(|| expected(&LENGTHS))
}

pub fn kelvin(text: &str) -> Result<f64, String> {
    let scales = [("", 0.0), ("K", 0.0), ("C", 273.15), ("°C", 273.15), ("degC", 273.15)];
    let kelvin = scales.iter().find_map(|&(symbol, zero)| Some(number_of(text, symbol)? + zero));
    kelvin.ok_or_else(|| "expected a number, alone or followed by K or C".into())
}

/// A place in the spectrum, as the user wrote it.
#[derive(Clone, Copy)]
pub enum Position {
    Bare(f64),
    /// In cm⁻¹, from a wavenumber or a frequency.
    Wavenumber(f64),
    /// In cm⁻¹, from a wavelength in vacuum.
    Wavelength(f64),
}

impl Position {
    pub fn has_unit(self) -> bool {
        !matches!(self, Self::Bare(_))
    }

    fn value(self) -> f64 {
        let (Self::Bare(value) | Self::Wavenumber(value) | Self::Wavelength(value)) = self;
        value
    }
}

impl FromStr for Position {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let inverse =
            |&(symbol, above, below): &Unit| Some(below / (number_of(text, symbol)? * above));
        (number_of(text, "").map(Self::Bare))
            .or_else(|| converted(text, &WAVENUMBERS).map(Self::Wavenumber))
            .or_else(|| LENGTHS.iter().find_map(inverse).map(Self::Wavelength))
            .ok_or_else(|| expected(&[&WAVENUMBERS[..], &LENGTHS].concat()))
    }
}

/// Wavelengths may come in either order.
pub fn range(first: Position, last: Position) -> Result<(f64, f64), &'static str> {
    let (a, b) = (first.value(), last.value());
    match (first, last) {
        _ if first.has_unit() != last.has_unit() => {
            Err("give both ends of the range a unit, or neither")
        }
        (Position::Wavelength(_), _) | (_, Position::Wavelength(_)) if a > b => Ok((b, a)),
        _ => Ok((a, b)),
    }
}

pub fn step(step: Position) -> Result<f64, &'static str> {
    match step {
        Position::Wavelength(_) => {
            Err("the grid is even in wavenumber, so its step cannot be a wavelength")
        }
        _ => Ok(step.value()),
    }
}

fn converted(text: &str, units: &[Unit]) -> Option<f64> {
    let scaled = |&(symbol, above, below): &Unit| Some(number_of(text, symbol)? * above / below);
    number_of(text, "").or_else(|| units.iter().find_map(scaled))
}

/// The number before `symbol`. Case is free, but for the first letter of milli and mega.
fn number_of(text: &str, symbol: &str) -> Option<f64> {
    // Greek mu looks the same as the micro sign.
    let text = text.trim().replace('\u{3bc}', "\u{b5}");
    let (number, unit) = text.split_at_checked(text.len().checked_sub(symbol.len())?)?;
    let keeps_prefix = !symbol.starts_with(['m', 'M']) || unit.get(..1) == symbol.get(..1);
    number.trim_end().parse().ok().filter(|_| unit.eq_ignore_ascii_case(symbol) && keeps_prefix)
}

fn expected(units: &[Unit]) -> String {
    let symbols = Vec::from_iter(units.iter().map(|unit| unit.0)).join(", ");
    format!("expected a number, alone or followed by one of {symbols}")
}
