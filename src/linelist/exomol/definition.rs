//! ExoMol's `.def` file, in its text form or as JSON.

use std::path::Path;

use serde_json::Value;

use super::broad::Width;
use crate::linelist::names::has_extension;
use crate::linelist::number::{Words, number};
use crate::linelist::store::Store;
use crate::linelist::text::Text;
use crate::linelist::{Error, Result};

/// What a definition says that matters to a spectrum.
#[derive(Debug, Default)]
pub(super) struct Definition {
    pub isotopologue: Option<String>,
    /// In daltons.
    pub mass: Option<f64>,
    pub default_width: Option<Width>,
    /// The widths, by gas, for a J beyond the `.broad` file.
    pub gas_defaults: Vec<(String, Width)>,
    /// Whether the code `a1` adds the upper J to the lower, rather than another quantum number.
    pub a1_is_upper_j: bool,
    pub states: Option<u64>,
    pub transitions: Option<u64>,
    /// The highest temperature for which the list is complete.
    pub hottest: Option<f64>,
}

impl Definition {
    pub(super) fn read(store: &Store, path: &Path) -> Result<Self> {
        let text = Text::open(store, path)?;
        if has_extension(path, "json") {
            Self::from_json(path, text)
        } else {
            Self::from_text(text)
        }
    }

    /// Each line is a value and a comment. Only the comments are alike from one dataset to the next.
    fn from_text(text: Text) -> Result<Self> {
        let (mut isotopologue, mut mass, mut states, mut transitions) = (None, None, None, None);
        let (mut default, mut gases) = ([None; 2], Vec::<(String, [Option<f64>; 2])>::new());
        let (mut in_a1, mut a1_is_upper_j, mut hottest) = (false, true, None);
        text.each_record(|record, _| {
            let record = String::from_utf8_lossy(record);
            let Some((value, comment)) = record.split_once('#') else { return Ok(()) };
            let comment = comment.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
            let (value, is) = (value.trim(), |start: &str| comment.starts_with(start));
            let optional = |name| match value {
                "" | "NaN" | "nan" | "NA" => Ok(None),
                _ => Words::of(value.as_bytes()).number(name).map(Some),
            };
            let gas = gases.last_mut().map(|(_, width)| width);
            if is("iso-slug") {
                isotopologue = Some(value.to_owned());
            } else if is("isotopologue mass") {
                mass = optional("the mass")?;
            } else if is("no. of states") {
                states = number(value.as_bytes()).map(|count| count as u64);
            } else if is("total number of transitions") {
                transitions = number(value.as_bytes()).map(|count| count as u64);
            } else if is("maximum temperature of line") {
                hottest = number(value.as_bytes()).filter(|&kelvin| kelvin > 0.0);
            } else if is("default value of lorentzian half-width") {
                default[0] = optional("the default half-width")?;
            } else if is("default value of temperature exponent") {
                default[1] = optional("the default exponent")?;
            } else if is("value of lorentzian half-width")
                && let Some(width) = gas
            {
                width[0] = optional("the broadener's half-width")?;
            } else if is("value of temperature exponent")
                && let Some(width) = gas
            {
                width[1] = optional("the broadener's exponent")?;
            } else if is("label for a particular broadener") {
                gases.push((value.to_owned(), [None; 2]));
            } else if is("a code that defines") {
                in_a1 = value == "a1";
            } else if is("defined quantum number") && in_a1 {
                a1_is_upper_j &= is_a_j(value);
            }
            Ok(())
        })?;
        Ok(Self {
            isotopologue,
            mass: mass.filter(|&mass| mass > 0.0),
            default_width: width(default),
            gas_defaults: gases.into_iter().filter_map(|(gas, w)| Some((gas, width(w)?))).collect(),
            a1_is_upper_j,
            states,
            transitions,
            hottest,
        })
    }

    fn from_json(path: &Path, text: Text) -> Result<Self> {
        let json: Value = serde_json::from_str(&text.read_small()?)
            .map_err(|error| Error::in_file(path, format!("this is not valid JSON: {error}")))?;
        let width_of =
            |object: &Value, keys: [&str; 2]| width(keys.map(|key| object[key].as_f64()));
        let gases = || json["broad"].as_object().into_iter().flatten();
        let gas_default = |(gas, object): (&String, _)| {
            let width = width_of(object, ["Lorentzian_half_width", "temperature_exponent"])?;
            Some((gas.clone(), width))
        };
        let mut a1_numbers = gases()
            .flat_map(|(_, gas)| items(&gas["quantum_number_sets"]))
            .filter(|set| set["code"] == "a1")
            .flat_map(|set| items(&set["quantum_numbers"]));
        let default_keys = ["default_Lorentzian_half-width", "default_temperature_exponent"];
        Ok(Self {
            isotopologue: json["isotopologue"]["iso_slug"].as_str().map(String::from),
            mass: json["isotopologue"]["mass_in_Da"].as_f64().filter(|&mass| mass > 0.0),
            default_width: width_of(&json["broad"], default_keys),
            gas_defaults: gases().filter_map(gas_default).collect(),
            a1_is_upper_j: a1_numbers.all(|name| name.as_str().is_some_and(is_a_j)),
            states: json["dataset"]["states"]["number_of_states"].as_u64(),
            transitions: json["dataset"]["transitions"]["number_of_transitions"].as_u64(),
            hottest: json["dataset"]["max_temperature"].as_f64().filter(|&kelvin| kelvin > 0.0),
        })
    }
}

fn items(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().into_iter().flatten()
}

fn is_a_j(quantum_number: &str) -> bool {
    quantum_number.trim_end_matches(['\'', '"']).eq_ignore_ascii_case("j")
}

fn width([half_width, exponent]: [Option<f64>; 2]) -> Option<Width> {
    Some([half_width.filter(|&value| value >= 0.0)?, exponent?])
}
