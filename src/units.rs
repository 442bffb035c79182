//! Numbers with a unit, as people type them. A bare number is in the library's unit.
//!
//! ```
//! use voigt_gpu::units;
//!
//! assert_eq!(units::kelvin("25C")?, 298.15);
//! assert_eq!(units::atmospheres("380 Torr")?, 0.5);
//! assert_eq!(units::range("4um".parse()?, "5um".parse()?)?, (2000.0, 2500.0));
//! # Ok::<(), voigt_gpu::Error>(())
//! ```
//!
//! Text that cannot be read is an [`Error::InvalidOption`] that says what can. Whether a value is in
//! range is for the function that takes it to say.

use std::str::FromStr;

use crate::{Error, Result};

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

/// A pressure in atm, from `atm`, `bar`, `mbar`, `Pa`, `hPa`, `kPa`, `MPa`, `Torr`, `mTorr` or `mmHg`.
pub fn atmospheres(text: &str) -> Result<f64> {
    converted(text, &PRESSURES).ok_or_else(|| expected(&PRESSURES))
}

/// A length in cm, from `km`, `m`, `cm`, `mm`, `um`, `µm`, `nm` or `Å`.
pub fn centimetres(text: &str) -> Result<f64> {
    converted(text, &LENGTHS).ok_or_else(|| expected(&LENGTHS))
}

/// A temperature in K, from `K`, `C`, `°C` or `degC`.
pub fn kelvin(text: &str) -> Result<f64> {
    let scales = [("", 0.0), ("K", 0.0), ("C", 273.15), ("°C", 273.15), ("degC", 273.15)];
    let kelvin = scales.iter().find_map(|&(symbol, zero)| Some(number_of(text, symbol)? + zero));
    kelvin.ok_or_else(|| refusal("expected a number, alone or followed by K or C"))
}

/// A place in the spectrum, for [`range`] and [`step`].
///
/// Parsed from a bare number, a wavenumber (`cm-1`), a frequency (`kHz` to `THz`), or a wavelength
/// in vacuum, in the units of [`centimetres`].
#[derive(Clone, Copy, Debug)]
pub struct Position {
    /// In cm⁻¹, unless it is bare.
    value: f64,
    written_as: Written,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Written {
    Bare,
    Wavenumber(Unit),
    Wavelength(Unit),
}

impl Position {
    /// Refuses a position that has a unit, since one's own lines need not be in cm⁻¹.
    #[doc(hidden)]
    pub fn check_for_own_lines(self) -> Result<()> {
        if !self.has_unit() {
            return Ok(());
        }
        Err(refusal(
            "your own lines have their own unit: give the range, the step and a slit without one",
        ))
    }

    /// The symbol of the unit that it was written in, if any.
    pub fn unit(self) -> Option<&'static str> {
        match self.written_as {
            Written::Bare => None,
            Written::Wavenumber((symbol, ..)) | Written::Wavelength((symbol, ..)) => Some(symbol),
        }
    }

    /// A wavenumber in cm⁻¹, converted to the unit that this position was written in.
    #[doc(hidden)]
    pub fn in_its_unit(self, wavenumber: f64) -> f64 {
        match self.written_as {
            Written::Bare => wavenumber,
            Written::Wavenumber((_, above, below)) => wavenumber * below / above,
            Written::Wavelength((_, above, below)) => below / (wavenumber * above),
        }
    }

    /// What to call an axis in that unit, such as `Wavelength (µm)`.
    #[doc(hidden)]
    pub fn axis_name(self) -> String {
        match self.written_as {
            Written::Bare | Written::Wavenumber(("cm-1", ..)) => "Wavenumber (cm⁻¹)".into(),
            Written::Wavenumber((symbol, ..)) => format!("Frequency ({symbol})"),
            Written::Wavelength((symbol, ..)) => {
                format!("Wavelength ({})", symbol.replace('u', "µ"))
            }
        }
    }

    fn has_unit(self) -> bool {
        self.written_as != Written::Bare
    }

    fn is_wavelength(self) -> bool {
        matches!(self.written_as, Written::Wavelength(_))
    }
}

impl FromStr for Position {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let proportional = |&unit @ (symbol, above, below): &Unit| {
            Some((number_of(text, symbol)? * above / below, Written::Wavenumber(unit)))
        };
        let inverse = |&unit @ (symbol, above, below): &Unit| {
            Some((below / (number_of(text, symbol)? * above), Written::Wavelength(unit)))
        };
        (number_of(text, "").map(|value| (value, Written::Bare)))
            .or_else(|| WAVENUMBERS.iter().find_map(proportional))
            .or_else(|| LENGTHS.iter().find_map(inverse))
            .map(|(value, written_as)| Self { value, written_as })
            .ok_or_else(|| expected(&[&WAVENUMBERS[..], &LENGTHS].concat()))
    }
}

/// The ends of a range, in cm⁻¹. Both have a unit or neither, and wavelengths may come in either order.
pub fn range(first: Position, last: Position) -> Result<(f64, f64)> {
    if first.has_unit() != last.has_unit() {
        return Err(refusal("give both ends of the range a unit, or neither"));
    }
    let has_wavelength = first.is_wavelength() || last.is_wavelength();
    let (a, b) = (first.value, last.value);
    Ok(if has_wavelength && a > b { (b, a) } else { (a, b) })
}

/// The step of a grid, in cm⁻¹. It cannot be a wavelength.
pub fn step(step: Position) -> Result<f64> {
    if step.is_wavelength() {
        return Err(refusal("the grid is even in wavenumber, so its step cannot be a wavelength"));
    }
    Ok(step.value)
}

/// Turns decimal commas into points, for text that was typed in a form. The other functions take
/// no comma, since on a command line `10,20` is two numbers.
///
/// A comma is decimal if it stands between a whole number and more digits. Others are left alone,
/// and one that may as well separate thousands is refused.
///
/// ```
/// use voigt_gpu::units::with_decimal_points;
///
/// assert_eq!(with_decimal_points("-0,2 C")?, "-0.2 C");
/// assert_eq!(with_decimal_points("2143,271")?, "2143.271");
/// assert_eq!(with_decimal_points("H2=0,850,He=0,150")?, "H2=0.850,He=0.150");
/// for list in ["0.07,1", "0,0.5", "1=0,2=1"] {
///     assert_eq!(with_decimal_points(list)?, list);
/// }
/// assert!(with_decimal_points("1,013 hPa").is_err());
/// # Ok::<(), voigt_gpu::Error>(())
/// ```
pub fn with_decimal_points(text: &str) -> Result<String> {
    let leading_digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let mut items = text.split(',');
    let mut pointed = String::from(items.next().unwrap_or_default());
    for item in items {
        let before = pointed.rsplit([',', '=']).next().unwrap_or_default();
        let whole = before.trim_start().trim_start_matches(['+', '-']);
        let decimals = if item.contains(['.', '=']) { 0 } else { leading_digits(item) };
        let is_decimal = decimals > 0 && leading_digits(whole) == whole.len();
        if is_decimal && decimals == 3 && (1..=3).contains(&whole.len()) && !whole.starts_with('0')
        {
            return Err(refusal(format!(
                "the comma in {whole},{item} may separate thousands or decimals: \
                 write {whole}{item} or {whole}.{item}"
            )));
        }
        pointed.push(if is_decimal { '.' } else { ',' });
        pointed.push_str(item);
    }
    Ok(pointed)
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

fn expected(units: &[Unit]) -> Error {
    let symbols = Vec::from_iter(units.iter().map(|unit| unit.0)).join(", ");
    refusal(format!("expected a number, alone or followed by one of {symbols}"))
}

fn refusal(reason: impl Into<String>) -> Error {
    Error::InvalidOption { reason: reason.into() }
}
