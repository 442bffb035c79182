//! A table with a row for each layer of a path.

use std::path::Path;

use super::sheet::{Row, Sheet};
use super::species::HITRAN;
use super::store::Store;
use super::{Conditions, Error, Mixture, Note, Result, Shares};
use crate::units;

/// A layer's gas, its length in cm, and its extra optical depth.
pub(crate) type Layer = (Conditions, f64, f64);

#[derive(Clone, Debug, PartialEq)]
enum Role {
    Temperature,
    Pressure,
    Length,
    ExtraDepth,
    SelfFraction,
    MoleFraction,
    Absorber(String),
    Broadener(String),
}

/// The names of each role, without blanks or underscores.
const NAMES: [(Role, &[&str]); 6] = [
    (Role::Temperature, &["t", "temp", "temperature", "tgas"]),
    (Role::Pressure, &["p", "pres", "press", "pressure"]),
    (Role::Length, &["l", "length", "path", "pathlength", "thickness", "dz", "ds"]),
    (Role::ExtraDepth, &["extradepth", "extraopticaldepth"]),
    (Role::SelfFraction, &["selffraction"]),
    (Role::MoleFraction, &["x", "molefraction", "vmr", "mixingratio", "volumemixingratio"]),
];
/// The units of a fraction, and how many of each make the whole.
const FRACTIONS: [(&[&str], f64); 5] = [
    (&["", "1", "-", "mol/mol", "ppv", "vmr"], 1.0),
    (&["%", "percent"], 1e2),
    (&["ppm", "ppmv"], 1e6),
    (&["ppb", "ppbv"], 1e9),
    (&["ppt", "pptv"], 1e12),
];

struct Column {
    index: usize,
    heading: String,
    role: Role,
    unit: String,
}

impl Role {
    fn named(words: &[&str]) -> Option<Self> {
        let plain = |words: &[&str]| {
            let name = words.concat();
            NAMES.into_iter().find(|(_, names)| names.contains(&&*name)).map(|own| own.0)
        };
        let is_fraction = |words| plain(words) == Some(Self::MoleFraction);
        let in_hitran = |name: &str| {
            let mut all = (0..HITRAN.len()).map(|place| HITRAN.identity(place).molecule);
            all.find(|formula| formula.eq_ignore_ascii_case(name))
        };
        let gas = |name: &str| in_hitran(name).unwrap_or_else(|| name.into());
        let is_exomols = |name: &str| name.starts_with(char::is_numeric) && name.contains('-');
        plain(words).or_else(|| match *words {
            ["broadener", name] | [name, "broadener"] => Some(Self::Broadener(gas(name))),
            [name] if is_exomols(name) => Some(Self::Absorber(name.into())),
            [name] => in_hitran(name).map(Self::Absorber),
            [name, ref rest @ ..] if is_fraction(rest) && in_hitran(name).is_some() => {
                Some(Self::Absorber(gas(name)))
            }
            [ref rest @ .., name] if is_fraction(rest) => in_hitran(name).map(Self::Absorber),
            _ => None,
        })
    }

    /// A `value` in `unit`, in the library's unit.
    fn convert(&self, value: f64, unit: &str) -> Result<f64, String> {
        let convert = match self {
            Self::Temperature => units::kelvin,
            Self::Pressure => units::atmospheres,
            Self::Length => units::centimetres,
            Self::ExtraDepth if unit.is_empty() => return Ok(value),
            Self::ExtraDepth => return Err("an optical depth has none".into()),
            _ => {
                let whole = FRACTIONS.iter().find(|(names, _)| names.contains(&unit));
                return Ok(value / whole.ok_or("expected none, or %, ppm, ppb or ppt")?.1);
            }
        };
        convert(&format!("{value:e} {unit}")).map_err(|error| error.to_string())
    }
}

impl Column {
    /// The unit is in brackets, after a stroke, or the last word.
    fn headed(index: usize, heading: &str) -> Option<Self> {
        let (name, unit) = heading.split_once(['(', '[', '（', '/', ',']).unwrap_or((heading, ""));
        let words = Vec::from_iter(name.split([' ', '_']).filter(|word| !word.is_empty()));
        let unit = &*unit.split([')', ']', '）']).next().unwrap_or_default().replace(' ', "");
        let (role, unit) = match (Role::named(&words), &words[..]) {
            (Some(role), _) => (role, unit),
            (None, [name @ .., "in", last] | [name @ .., last]) if unit.is_empty() => {
                (Role::named(name)?, *last)
            }
            _ => return None,
        };
        // `x (CO)` names a gas, and no unit.
        let of_gas = Role::named(&["x", unit]).filter(|_| role == Role::MoleFraction);
        let (role, unit) = match of_gas {
            Some(gas @ Role::Absorber(_)) => (gas, ""),
            _ => (role, unit),
        };
        Some(Self { index, heading: heading.into(), role, unit: unit.into() })
    }
}

/// The layers in the order of their rows, and what the user should be told.
pub(crate) fn read_layers(path: &Path) -> Result<(Vec<Layer>, Vec<Note>)> {
    let sheet = Sheet::open(&Store::Disk, path, 3, 0)?;
    let (mut columns, mut notes, name) = (Vec::<Column>::new(), Vec::new(), path.display());
    let mut unused = Vec::new();
    for (index, heading) in sheet.headings.iter().enumerate().skip(sheet.first_column) {
        let Some(column) = Column::headed(index, heading) else {
            unused.push(format!("{heading:?}"));
            continue;
        };
        if let Some(Column { heading: other, .. }) = columns.iter().find(|c| c.role == column.role)
        {
            return Err(Error::in_file(path, format!("{other:?} and {heading:?} mean the same")));
        } else if let Err(fault) = column.role.convert(1.0, &column.unit) {
            return Err(Error::in_file(
                path,
                format!("the unit of {heading:?} is unknown: {fault}"),
            ));
        }
        columns.push(column);
    }
    let needed = [("temperature", "K"), ("pressure", "atm"), ("length", "cm")];
    for ((role, _), (what, usual)) in NAMES.iter().zip(needed) {
        match columns.iter().find(|column| column.role == *role) {
            Some(column) if !column.unit.is_empty() => {}
            Some(Column { heading, .. }) => notes.push(Note::warning(format!(
                "{name}: {heading:?} has no unit, and was read in {usual}"
            ))),
            None => {
                return Err(Error::in_file(
                    path,
                    format!(
                        "no column is headed as the {what}: each row is a homogeneous layer, under \
                         headings such as `T (K)`, `p (hPa)`, `length (km)` and `CO (ppm)`"
                    ),
                ));
            }
        }
    }
    if !unused.is_empty() {
        notes.push(Note::warning(format!("{name}: made no use of {}", unused.join(", "))));
    }
    let (mut layers, width) = (Vec::new(), sheet.headings.len());
    sheet.each_row(|row| {
        if (width..row.len()).any(|column| row.number(column, "").is_ok()) {
            return Err(format!("the row has more numbers than the {width} headings"));
        }
        layers.push(layer(row, &columns)?);
        Ok(())
    })?;
    Ok((layers, notes))
}

fn layer(row: &Row, columns: &[Column]) -> Result<Layer, String> {
    let (mut gas, mut length, mut extra) = (Conditions::default(), 0.0, 0.0);
    let (mut absorbers, mut broadeners) = (Vec::new(), Vec::new());
    for Column { index, heading, role, unit } in columns {
        let value = role.convert(row.number(*index, &format!("{heading:?}"))?, unit)?;
        match role {
            Role::Temperature => gas.temperature = value,
            Role::Pressure => gas.pressure = value,
            Role::Length => length = value,
            Role::ExtraDepth => extra = value,
            Role::SelfFraction => gas.self_fraction = Some(value),
            Role::MoleFraction => gas.mixture = Mixture::Fraction(value),
            Role::Absorber(name) => absorbers.push((name, value)),
            Role::Broadener(name) => broadeners.push((name, value)),
        }
    }
    let shares = |named| Shares::new(named).map_err(|error| error.to_string());
    if !absorbers.is_empty() {
        if gas.mixture != Mixture::Unstated {
            return Err("one mole fraction has no gas in its heading, though others do".into());
        }
        gas.mixture = Mixture::Named(shares(absorbers)?);
    }
    if !broadeners.is_empty() {
        gas.broadeners = Some(shares(broadeners)?);
    }
    gas.check().map_err(|error| error.to_string())?;
    Ok((gas, length, extra))
}
