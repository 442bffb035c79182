//! What a heading says that a grid's points are.

use crate::units;

/// One electronvolt, in cm⁻¹ (CODATA 2022).
const ELECTRONVOLT: f64 = 8_065.543_937;

/// The words for each unit of length, with its symbol. The last few are words in other senses too.
const LENGTHS: [(&str, &[&str]); 6] = [
    ("nm", &["nm", "nanometer", "nanometre"]),
    ("um", &["um", "µm", "μm", "mum", "micron", "micrometer", "micrometre"]),
    ("Å", &["å", "angstrom", "ångström", "angstroem"]),
    ("mm", &["mm"]),
    ("cm", &["cm"]),
    ("m", &["m"]),
];
const PLAIN_LENGTHS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Axis {
    /// In cm⁻¹ for a molecule.
    Unstated,
    Wavenumber,
    /// Proportional to the wavenumber: with its unit, and the size of that in cm⁻¹.
    Scaled(&'static str, f64),
    /// In vacuum: with its unit, and the size of that in cm.
    Wavelength(&'static str, f64),
    /// Why it cannot be turned into wavenumbers.
    Unconvertible(&'static str),
}

impl Axis {
    /// As [`of`](Self::of), but a sentence, such as `converted from nm`, states no unit.
    pub(super) fn of_heading(heading: &str) -> Self {
        const MOST_WORDS: usize = 6;
        let is_sentence =
            words(heading).count() > MOST_WORDS || words(heading).any(|word| word == "from");
        Some(Self::of(heading))
            .filter(|axis| !(is_sentence && axis.is_foreign()))
            .unwrap_or(Self::Unstated)
    }

    /// `heading` is in lower case.
    pub(super) fn of(heading: &str) -> Self {
        let (is_wavelength, is_wavenumber) =
            (names_wavelengths(heading), names_wavenumbers(heading));
        let has = |names: &[&str]| {
            words(heading)
                .any(|word| names.contains(&word) || names.contains(&word.trim_end_matches('s')))
        };
        let lengths = &LENGTHS[..if is_wavelength { LENGTHS.len() } else { PLAIN_LENGTHS }];
        let length = lengths.iter().find(|(_, names)| has(names)).map(|&(symbol, _)| symbol);
        let length = length.or((is_wavelength && has(&["a", "aa"])).then_some("Å"));
        let frequency = ["Hz", "kHz", "MHz", "GHz", "THz"]
            .into_iter()
            .find(|unit| has(&[&unit.to_lowercase()]));
        match (length, frequency) {
            _ if is_per(heading, "cm") => Self::Wavenumber,
            _ if is_per(heading, "m") => Self::Scaled("m-1", 0.01),
            (Some(_), _) if is_wavenumber => {
                Self::Unconvertible("both wavenumbers and wavelengths")
            }
            (Some(_), _) if has(&["air"]) => {
                Self::Unconvertible("wavelengths in air, and not in vacuum")
            }
            (Some(symbol), _) => Self::Wavelength(
                symbol,
                units::centimetres(&format!("1{symbol}")).unwrap_or(f64::NAN),
            ),
            (_, Some(symbol)) => {
                let one = if symbol == "Hz" { "0.001kHz".into() } else { format!("1{symbol}") };
                Self::Scaled(symbol, one.parse().and_then(units::step).unwrap_or(f64::NAN))
            }
            _ if has(&["ev"]) => Self::Scaled("eV", ELECTRONVOLT),
            _ if has(&["mev"]) => Self::Scaled("meV", 1e-3 * ELECTRONVOLT),
            _ if is_wavenumber => Self::Wavenumber,
            _ if is_wavelength => Self::Unconvertible("wavelengths with no unit"),
            _ => Self::Unstated,
        }
    }

    /// Whether the points are said to be in another unit than cm⁻¹.
    pub(crate) fn is_foreign(self) -> bool {
        !matches!(self, Self::Unstated | Self::Wavenumber)
    }
}

/// The words of `heading`, but for any that follows a number, as the unit does in `near 4.6 um`.
fn words(heading: &str) -> impl Iterator<Item = &str> {
    let all = heading.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let mut follows_number = false;
    let free = all.filter(move |word| {
        !std::mem::replace(&mut follows_number, word.bytes().all(|byte| byte.is_ascii_digit()))
    });
    // `wavelengthnm` was `wavelengthNm`.
    let parts = free.flat_map(|word| match word.strip_prefix("wavelength") {
        Some(rest) => ["wavelength", rest],
        None => [word, ""],
    });
    parts.filter(|word| !word.is_empty())
}

pub(super) fn names_wavelengths(heading: &str) -> bool {
    words(heading)
        .any(|word| ["wavelength", "wavelen", "wl", "wvl", "lambda", "lam", "λ"].contains(&word))
}

fn is_wavenumber_by_name(heading: &str) -> bool {
    heading.replace([' ', '_', '-'], "").contains("wavenumber")
}

pub(super) fn names_wavenumbers(heading: &str) -> bool {
    is_wavenumber_by_name(heading) || matches!(words(heading).next(), Some("nu" | "wn"))
}

/// Whether `heading` has the inverse of this unit.
fn is_per(heading: &str, unit: &str) -> bool {
    let tight =
        heading.replace(['^', '*', '{', '}', '$'], "").replace(['−', '⁻'], "-").replace('¹', "1");
    let is_apart = |other: Option<char>| other.is_none_or(|c| !c.is_alphabetic());
    [format!("{unit}-1"), format!("1/{unit}")].iter().any(|form| {
        tight.match_indices(form).any(|(at, _)| {
            is_apart(tight[..at].chars().next_back())
                && is_apart(tight[at + form.len()..].chars().next())
        })
    })
}
