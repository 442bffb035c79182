//! Which column holds which parameter, and the numbers of one row.

use std::collections::BTreeSet;

use crate::linelist::Shares;
use crate::linelist::parameters::Parameters;
use crate::linelist::shapes::is_shape_column;
use crate::linelist::species::{Transition, UNKNOWN_ENERGY};

/// The parameters of a line. MATS divides `sw` by the last, in the lists that it fits.
pub(super) const LINE: [&str; 7] =
    ["molec_id", "local_iso_id", "nu", "sw", "elower", "gamma_self", "sw_scale_factor"];
const REQUIRED: usize = 4;

/// What comes before a gas's name, for its half-width, exponent, shift and the shift's slope:
/// in HITRAN's names, and in MATS's.
pub(super) const OF_A_GAS: [[&str; 2]; 4] =
    [["gamma_", "gamma0_"], ["n_", "n_gamma0_"], ["delta_", "delta0_"], ["deltap_", "n_delta0_"]];

/// A gas's numbers in the order of [`OF_A_GAS`], with NaN for those that are missing.
pub(super) type GasCells = [f64; 4];

/// One row, with its gaps still open.
pub(in crate::linelist) struct Row {
    pub(super) transition: Transition,
    pub(super) air: GasCells,
    pub(super) gases: Vec<GasCells>,
    /// In the order of [`Places::shapes`].
    pub(super) shape: Vec<f64>,
}

/// For each parameter, the columns that bear its name: none, one, or copies that must agree.
pub(in crate::linelist) struct Places {
    names: Vec<String>,
    line: [Vec<usize>; LINE.len()],
    air: [Vec<usize>; 4],
    gases: Vec<[Vec<usize>; 4]>,
    /// The parameters beyond Voigt that are read, by their names in lower case.
    pub(super) shapes: Vec<(String, Vec<usize>)>,
}

/// HITRAN's name for a heading, in lower case.
pub(super) fn canonical(heading: &str) -> String {
    let name = heading.trim().to_lowercase();
    let renamed =
        |[ours, theirs]: &[&str; 2]| Some(format!("{ours}{}", name.strip_prefix(theirs)?));
    OF_A_GAS.iter().find_map(renamed).unwrap_or(name)
}

impl Places {
    /// The gases that have a half-width among `names`, in capitals but for air and self.
    pub(in crate::linelist) fn gases(names: &[String]) -> Vec<String> {
        let gas = |name: &String| match canonical(name).strip_prefix("gamma_")? {
            gas if gas.contains(['_', '-', '.']) => None,
            gas @ ("air" | "self") => Some(gas.to_owned()),
            gas => Some(gas.to_uppercase().replace("HE", "He").replace("AR", "Ar")),
        };
        names.iter().filter_map(gas).collect()
    }

    /// Those of `names` that are of parameters beyond Voigt, in lower case and each once.
    pub(in crate::linelist) fn shape_names(names: &[String]) -> Vec<String> {
        let (gases, names) = (Self::gases(names), names.iter().map(|name| canonical(name)));
        Vec::from_iter(BTreeSet::from_iter(names.filter(|name| is_shape_column(name, &gases))))
    }

    /// Finds the parameters that lines need in the `mix`, or in air if it is empty; and these `shapes`.
    pub(in crate::linelist) fn find(
        names: &[String],
        mix: &Shares,
        shapes: &[String],
    ) -> Result<Self, String> {
        let known: Vec<_> = names.iter().map(|name| canonical(name)).collect();
        let find = |name: &str| Vec::from_iter((0..known.len()).filter(|&i| known[i] == name));
        let of_gas =
            |gas: &str| OF_A_GAS.map(|[start, _]| find(&(start.to_owned() + &gas.to_lowercase())));
        let places = Self {
            names: names.into(),
            line: LINE.map(find),
            air: of_gas("air"),
            gases: mix.iter().map(|(gas, _)| of_gas(gas)).collect(),
            shapes: shapes.iter().map(|name| (name.clone(), find(name))).collect(),
        };
        let absent = (0..REQUIRED).filter(|&i| places.line[i].is_empty()).map(|i| LINE[i]);
        let lacks_air = places.gases.is_empty() && places.air[0].is_empty();
        let absent: Vec<_> = absent.chain(lacks_air.then_some("gamma_air")).collect();
        if !absent.is_empty() {
            return Err(format!(
                "there is no column {}; HITRAN's lines need molec_id, local_iso_id, nu, sw \
                 and gamma_air, or the widths of the broadeners chosen",
                absent.join(" or ")
            ));
        }
        match mix.iter().zip(&places.gases).find(|(_, columns)| columns[0].is_empty()) {
            Some(((gas, _), _)) => Err(format!(
                "there is no column gamma_{gas}, only widths for [{}]; HITRANonline and HAPI give \
                 other gases' as extra columns, as .broad files do for ExoMol",
                Self::gases(names).join(", ")
            )),
            None => Ok(places),
        }
    }

    pub(super) fn name(&self, column: usize) -> &str {
        &self.names[column]
    }

    pub(super) fn is_isotopologue(&self, column: usize) -> bool {
        self.line[1].contains(&column)
    }

    /// Whether the table has this parameter of [`OF_A_GAS`] for this gas of the mix.
    pub(super) fn has(&self, gas: usize, parameter: usize) -> bool {
        !self.gases[gas][parameter].is_empty()
    }

    /// The row whose number in each column `cell` gives, with NaN for one that is missing.
    pub(in crate::linelist) fn row(
        &self,
        cell: impl Fn(usize) -> Result<f64, String>,
        chosen: Option<&str>,
    ) -> Result<Row, String> {
        let read = |columns: &[usize], least: f64| {
            let Some((&first, copies)) = columns.split_first() else { return Ok(f64::NAN) };
            let (value, name) = (cell(first)?, self.name(first));
            for &copy in copies {
                let other = cell(copy)?;
                if other != value && !(other.is_nan() && value.is_nan()) {
                    return Err(format!("two columns give {name}, as {value} and as {other}"));
                }
            }
            match value {
                _ if value.is_infinite() => Err(format!("{name} is {value}, not a finite number")),
                _ if value < least => Err(format!("{name} is {value:?}, and must not be negative")),
                _ => Ok(value),
            }
        };
        let gas = |[width, exponent, shift, slope]: &[Vec<usize>; 4]| -> Result<_, String> {
            let any = |columns| read(columns, f64::MIN);
            Ok([read(width, 0.0)?, any(exponent)?, any(shift)?, any(slope)?])
        };
        let required = |i: usize| match read(&self.line[i], 0.0)? {
            value if value.is_nan() => Err(format!("{} is missing", LINE[i])),
            value => Ok(value),
        };
        let whole = |i: usize| match required(i)? {
            value if value.fract() == 0.0 => Ok(value as u64),
            value => Err(format!("{} is {value}, not a whole number", LINE[i])),
        };
        let air = gas(&self.air)?;
        let scale = if self.line[6].is_empty() { 1.0 } else { required(6)? };
        let parameters = Parameters {
            molecule: whole(0)?,
            // HAPI keeps the 0 that stands for 10 in a record.
            isotopologue: Some(whole(1)?).filter(|&number| number > 0).unwrap_or(10),
            wavenumber: required(2)?,
            intensity: required(3)? * scale,
            lower_energy: or(read(&self.line[4], f64::MIN)?, UNKNOWN_ENERGY),
            gamma_air: or(air[0], 0.0),
            gamma_self: or(read(&self.line[5], 0.0)?, 0.0),
            exponent: or(air[1], 0.0),
            shift: or(air[2], 0.0),
        };
        let gases = self.gases.iter().map(gas).collect::<Result<_, _>>()?;
        let shape = self.shapes.iter().map(|(_, columns)| read(columns, f64::MIN));
        let shape = shape.collect::<Result<_, _>>()?;
        Ok(Row { transition: parameters.transition(chosen)?, air, gases, shape })
    }
}

/// `value`, unless it is missing.
pub(super) fn or(value: f64, fallback: f64) -> f64 {
    if value.is_nan() { fallback } else { value }
}
