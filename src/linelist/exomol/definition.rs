//! The definition of an ExoMol or ExoAtom dataset, in its text form or as JSON.

use std::path::Path;

use serde_json::Value;

use super::broad::Width;
use crate::linelist::names::has_extension;
use crate::linelist::number::{Words, number};
use crate::linelist::store::Store;
use crate::linelist::text::Text;
use crate::linelist::{Error, Result, json};

/// The columns that a `.states` file may have between J and the quantum numbers, in their order.
const OPTIONAL_COLUMNS: [&str; 3] = ["unc", LIFETIME, "gfactor"];
pub(super) const LIFETIME: &str = "tau";

/// What a definition says that matters to a spectrum.
#[derive(Debug, Default)]
pub(super) struct Definition {
    pub isotopologue: Option<String>,
    pub doi: Option<String>,
    /// In daltons.
    pub mass: Option<f64>,
    pub default_width: Option<Width>,
    pub gases: Vec<DefinedGas>,
    /// The names of the levels' columns after the fourth, as far as the last quantum number.
    pub columns: Vec<String>,
    /// Whether the fourth column is F, and not J.
    pub is_hyperfine: bool,
    pub has_continuum: bool,
    pub has_predissociation: bool,
    pub states: Option<u64>,
    pub transitions: Option<u64>,
    /// The highest temperature for which the list is complete.
    pub hottest: Option<f64>,
}

#[derive(Debug, Default)]
pub(super) struct DefinedGas {
    pub name: String,
    /// The name of its `.broad` file.
    pub file: Option<String>,
    /// The width for a J beyond that file.
    pub default: Option<Width>,
    /// Each code of its rows, with the quantum numbers that follow J″ in them, such as `Ka'`.
    pub codes: Vec<(String, Vec<String>)>,
}

impl Definition {
    pub(super) fn read(store: &Store, path: &Path) -> Result<Self> {
        let text = Text::open(store, path)?;
        if has_extension(path, "json") {
            let json = json::parse(&text.read_small()?);
            Ok(Self::from_json(&json.map_err(|reason| Error::in_file(path, reason))?))
        } else {
            Self::from_text(text)
        }
    }

    pub(super) fn gas(&self, name: &str) -> Option<&DefinedGas> {
        self.gases.iter().find(|gas| gas.name.eq_ignore_ascii_case(name))
    }

    /// The place among [`columns`](Self::columns) of the only one of this name.
    pub(super) fn column(&self, name: &str) -> Option<usize> {
        let only = |fits: &dyn Fn(&str) -> bool| {
            let mut places = (0..self.columns.len()).filter(|&place| fits(&self.columns[place]));
            places.next().filter(|_| places.next().is_none())
        };
        only(&|known| known == name).or_else(|| only(&|known| known.eq_ignore_ascii_case(name)))
    }

    /// Each line is a value and a comment. Only the comments are alike from one dataset to the next.
    fn from_text(text: Text) -> Result<Self> {
        let (mut this, mut flags, mut labels) = (Self::default(), [false; 3], Vec::new());
        // Of all the lines, and then of each gas.
        let mut widths = vec![[None; 2]];
        text.each_record(|record, _| {
            let record = String::from_utf8_lossy(record);
            let Some((value, comment)) = record.split_once('#') else { return Ok(()) };
            let comment = comment.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
            let (value, is) = (value.trim(), |start: &str| comment.starts_with(start));
            let optional = |name| match stated(value.split(' ').next().unwrap_or_default()) {
                Some(_) => Words::of(value.as_bytes()).number(name).map(Some),
                None => Ok(None),
            };
            let positive = number(value.as_bytes()).filter(|&number| number > 0.0);
            let (is_set, gases) = (positive.is_some() || is_yes(value), this.gases.len());
            match this.gases.last_mut() {
                _ if is("iso-slug") => this.isotopologue = stated(value).map(String::from),
                _ if is("doi") => this.doi = stated(value).map(String::from),
                _ if is("isotopologue mass") => this.mass = optional("the mass")?,
                _ if is("no. of states") => this.states = positive.map(|count| count as u64),
                _ if is("total number of transitions") => {
                    this.transitions = positive.map(|count| count as u64);
                }
                _ if is("maximum temperature of line") => this.hottest = positive,
                _ if is("uncertainty availab") => flags[0] = is_set,
                _ if is("lifetime availab") => flags[1] = is_set,
                _ if is("lande g-factor availab") => flags[2] = is_set,
                _ if is("hyperfine") => this.is_hyperfine = is_set,
                _ if is("predissociat") => this.has_predissociation = is_set,
                _ if is("photo-absorption continuum") || is("continuum") => {
                    this.has_continuum = is_set
                }
                _ if is("quantum label") => labels.push(label(value)),
                _ if is("default value of lorentzian half-width") => {
                    widths[0][0] = optional("the default half-width")?;
                }
                _ if is("default value of temperature exponent") => {
                    widths[0][1] = optional("the default exponent")?;
                }
                _ if is("label for a particular broadener") => {
                    this.gases.push(DefinedGas { name: value.into(), ..DefinedGas::default() });
                    widths.push([None; 2]);
                }
                Some(gas) if is("filename of particular") => gas.file = Some(value.into()),
                Some(_) if is("value of lorentzian half-width") => {
                    widths[gases][0] = optional("the broadener's half-width")?;
                }
                Some(_) if is("value of temperature exponent") => {
                    widths[gases][1] = optional("the broadener's exponent")?;
                }
                Some(gas) if is("a code that defines") => {
                    gas.codes.push((value.to_lowercase(), vec![]))
                }
                Some(gas) if is("defined quantum number") => {
                    gas.codes
                        .last_mut()
                        .into_iter()
                        .for_each(|(_, names)| names.push(value.into()));
                }
                _ => {}
            }
            Ok(())
        })?;
        this.mass = this.mass.filter(|&mass| mass > 0.0);
        this.default_width = width(widths[0]);
        this.gases.iter_mut().zip(&widths[1..]).for_each(|(gas, &own)| gas.default = width(own));
        this.columns = flagged(flags).chain(labels).collect();
        Ok(this)
    }

    fn from_json(json: &Value) -> Self {
        let (dataset, states) = (&json["dataset"], &json["dataset"]["states"]);
        let real = |value: &Value| value.as_f64().or_else(|| number(value.as_str()?.as_bytes()));
        let text = |value: &Value| stated(value.as_str()?).map(String::from);
        let is_set = |value: &Value| {
            *value == true || real(value) > Some(0.0) || value.as_str().is_some_and(is_yes)
        };
        let width_of = |object: &Value, keys: [&str; 2]| width(keys.map(|key| real(&object[key])));
        let code = |set: &Value| {
            let names = items(&set["quantum_numbers"]).filter_map(text).collect();
            Some((text(&set["code"])?.to_lowercase(), names))
        };
        let gas = |(name, object): (&String, &Value)| DefinedGas {
            name: name.clone(),
            file: text(&object["filename"]),
            default: width_of(object, ["Lorentzian_half_width", "temperature_exponent"]),
            codes: items(&object["quantum_number_sets"]).filter_map(code).collect(),
        };
        let gases = json["broad"].as_object().into_iter().flatten();
        let fields = items(&states["states_file_fields"]).map(|field| field["name"].as_str());
        let fields = Vec::from_iter(fields.map(Option::unwrap_or_default));
        // ExoAtom has other names for the flag of the uncertainties.
        let has_uncertainty = is_set(&states["uncertainties_available"])
            || is_set(&states["uncertainty_available"])
            || states["uncertainty_description"] == true;
        let flags = [
            has_uncertainty,
            is_set(&states["lifetime_available"]),
            is_set(&states["lande_g_available"]),
        ];
        let named = fields.iter().skip(4).take_while(|name| !name.starts_with("Auxiliary"));
        let masses = [&json["isotopologue"]["mass_in_Da"], &json["species"]["mass_in_Da"]];
        let default_keys = ["default_Lorentzian_half-width", "default_temperature_exponent"];
        Self {
            isotopologue: text(&json["isotopologue"]["iso_slug"]),
            doi: text(&dataset["doi"]),
            mass: masses.into_iter().filter_map(real).find(|&mass| mass > 0.0),
            default_width: width_of(&json["broad"], default_keys),
            gases: gases.filter(|(_, object)| object.is_object()).map(gas).collect(),
            columns: match fields[..] {
                [] => flagged(flags).collect(),
                _ => named.map(|name| label(name)).collect(),
            },
            is_hyperfine: is_set(&states["hyperfine_resolved_dataset"])
                || fields.get(3) == Some(&"F"),
            has_continuum: is_set(&dataset["continuum"]),
            has_predissociation: is_set(&dataset["predis"]),
            states: states["number_of_states"].as_u64(),
            transitions: dataset["transitions"]["number_of_transitions"].as_u64(),
            hottest: real(&dataset["max_temperature"]).filter(|&kelvin| kelvin > 0.0),
        }
    }
}

fn items(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().into_iter().flatten()
}

/// `value`, unless it is one of the words that definitions have for nothing.
fn stated(value: &str) -> Option<&str> {
    let gaps = ["", "-", "nan", "na", "n/a", "none", "null"];
    Some(value.trim()).filter(|value| !gaps.iter().any(|gap| gap.eq_ignore_ascii_case(value)))
}

fn is_yes(value: &str) -> bool {
    value.eq_ignore_ascii_case("true") || value.eq_ignore_ascii_case("yes")
}

/// The `Ka` of `nltcs:Ka`.
fn label(name: &str) -> String {
    name.rsplit(':').next().unwrap_or_default().into()
}

fn flagged(flags: [bool; 3]) -> impl Iterator<Item = String> {
    OPTIONAL_COLUMNS.into_iter().zip(flags).filter(|column| column.1).map(|column| column.0.into())
}

fn width([half_width, exponent]: [Option<f64>; 2]) -> Option<Width> {
    Some([half_width.filter(|&value| value >= 0.0)?, exponent?])
}
