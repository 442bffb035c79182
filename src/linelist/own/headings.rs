//! What the headings of a CSV of lines mean.

use crate::linelist::error::quoted;

/// The headings of each column, ours first. `intensity` is not one: it often means the height.
pub(super) const COLUMNS: [&[&str]; 4] = [
    &["centre", "center", "position", "wavenumber"],
    &["strength", "area"],
    &["sigma", "σ"],
    &["gamma", "γ"],
];
/// The headings of a shape's numbers, which are read only if a profile or line mixing is chosen.
pub(super) const SHAPE_COLUMNS: [&str; 5] = ["gamma2", "shift2", "nu_vc", "eta", "mixing"];
/// Words that may stand beside a heading, as in `Gaussian sigma` or `line_centre`.
const QUALIFIERS: [&str; 6] = ["gaussian", "gauss", "lorentzian", "lorentz", "line", "peak"];
/// Units of a position or a width, in lower case. `cm` is all that is left of cm⁻¹ as a word.
const UNITS: [&str; 15] = [
    "cm", "nm", "pm", "ev", "mev", "kev", "hz", "khz", "mhz", "ghz", "thz", "ppm", "deg", "rad",
    "mrad",
];

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric())
}

fn lowered(heading: &[u8]) -> String {
    String::from_utf8_lossy(heading).to_lowercase()
}

/// A heading's letters and digits, whatever their case, without its unit.
fn bare(heading: &[u8]) -> Option<String> {
    let heading = lowered(heading);
    let name = heading.split(['(', '[', '/']).next()?;
    let before_unit = words(name).take_while(|word| !UNITS.contains(word));
    Some(before_unit.filter(|word| !QUALIFIERS.contains(word)).collect())
}

/// Which of [`COLUMNS`] a heading names.
pub(super) fn column_of(heading: &[u8]) -> Option<usize> {
    let name = bare(heading)?;
    COLUMNS.iter().position(|names| names.contains(&name.as_str()))
}

/// The cells that bear each of [`SHAPE_COLUMNS`].
pub(super) fn shape_places(cells: &[&[u8]]) -> [Vec<usize>; 5] {
    SHAPE_COLUMNS
        .map(|name| (0..cells.len()).filter(|&i| bare(cells[i]) == bare(name.as_bytes())).collect())
}

/// Refuses headings that say that their numbers are not what the sum takes them for.
pub(super) fn check(cells: &[&[u8]], columns: &[Option<usize>]) -> Result<(), String> {
    let mut first_unit = None;
    for (place, (cell, column)) in cells.iter().zip(columns).enumerate() {
        let Some(name) = column.map(|column| COLUMNS[column][0]) else { continue };
        let (heading, shown) = (lowered(cell), quoted(cell));
        if let Some(first) = columns[..place].iter().position(|other| other == column) {
            return Err(format!("both {} and {shown} could be {name}", quoted(cells[first])));
        }
        if let Some(fault) = other_convention(name, &heading) {
            return Err(format!("{shown} is {fault}"));
        }
        let unit = UNITS.iter().find(|&&unit| words(&heading).any(|word| word == unit));
        if let Some(unit) = unit.filter(|_| name != "strength") {
            let (first, wanted) = first_unit.get_or_insert((shown.clone(), unit));
            if unit != *wanted {
                let rule = "centre, sigma and gamma must share one";
                return Err(format!("{first} and {shown} have different units, but {rule}"));
            }
        }
    }
    Ok(())
}

fn other_convention(name: &str, heading: &str) -> Option<&'static str> {
    let says = |marks: &[&str]| marks.iter().any(|mark| heading.contains(mark));
    if says(&["fwhm", "full"]) {
        Some(
            "a full width, but sigma is the Gaussian FWHM / 2.3548, and gamma the Lorentzian FWHM / 2",
        )
    } else if name == "sigma" && says(&["hwhm", "half"]) {
        Some("a half-width, but sigma is the Gaussian HWHM / 1.1774")
    } else if name == "strength" && says(&["height"]) {
        Some("a height, but the strength is the area under the line")
    } else {
        None
    }
}

pub(super) fn missing_column(places: [Option<usize>; 4], header: &[u8]) -> String {
    let missing = COLUMNS.iter().zip(places).filter(|(_, place)| place.is_none());
    format!(
        "the header {} has no column {}; a CSV of lines needs centre, strength (the area), \
         sigma (the Gaussian standard deviation) and gamma (the Lorentzian half-width)",
        quoted(header),
        missing.map(|(names, _)| names[0]).collect::<Vec<_>>().join(" or ")
    )
}
