//! Which column holds which parameter, and the numbers of one row.

use std::collections::BTreeSet;

use crate::linelist::census::Census;
use crate::linelist::parameters::Parameters;
use crate::linelist::refinements::is_refinement;
use crate::linelist::shapes::is_shape_column;
use crate::linelist::species::{Transition, UNKNOWN_ENERGY};
use crate::linelist::{Note, Shares};

/// The parameters of a line. MATS divides `sw` by the last, in the lists that it fits.
pub(super) const LINE: [&str; 7] =
    ["molec_id", "local_iso_id", "nu", "sw", "elower", "gamma_self", "sw_scale_factor"];
const REQUIRED: usize = 4;

/// What a list's own columns add to HITRAN's, so that it can be made again from them: the abundance
/// that `sw` includes, the mass of an isotopologue that has no `molec_id`, and a half-width that
/// such a line has at any pressure.
pub(in crate::linelist) const ADDED: [&str; 3] = ["sw_abundance", "mass", "lifetime_width"];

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
    pub(super) abundance: Option<f64>,
    /// The mass and the width from lifetimes, if the transition's species is yet to be found by them.
    pub(super) unlisted: Option<(f64, Option<f64>)>,
}

/// For each parameter, the columns that bear its name: none, one, or copies that must agree.
pub(in crate::linelist) struct Places {
    names: Vec<String>,
    line: [Vec<usize>; LINE.len()],
    added: [Vec<usize>; ADDED.len()],
    air: [Vec<usize>; 4],
    gases: Vec<[Vec<usize>; 4]>,
    /// The refinements and the parameters beyond Voigt that are read, by their names in lower case.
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

    /// Those of `names` that go into rows of shapes, in lower case and each once. `census` is told
    /// of the columns of `source` that could change a spectrum, and do not.
    pub(in crate::linelist) fn further_names(
        names: &[String],
        mix: &Shares,
        source: &str,
        census: &mut Census,
    ) -> Vec<String> {
        let gases = Self::gases(names);
        let names = BTreeSet::from_iter(names.iter().map(|name| canonical(name)));
        let (mut further, rest): (Vec<_>, Vec<_>) =
            names.into_iter().partition(|name| is_shape_column(name, &gases));
        if !further.is_empty() && !census.takes_shapes(source) {
            further.clear();
        }
        let unknown = Vec::from_iter(rest.iter().filter(|name| is_unknown(name, &gases)).cloned());
        if !unknown.is_empty() {
            let unknown = unknown.join(", ");
            census.notes.push(Note::remark(format!("{source}: no profile here uses {unknown}")));
        }
        let is_in_air = mix.iter().next().is_none();
        further.extend(rest.into_iter().filter(|name| is_in_air && is_refinement(name)));
        further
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
            added: ADDED.map(find),
            air: of_gas("air"),
            gases: mix.iter().map(|(gas, _)| of_gas(gas)).collect(),
            shapes: shapes.iter().map(|name| (name.clone(), find(name))).collect(),
        };
        let first = if places.line[0].is_empty() && !places.added[1].is_empty() { 2 } else { 0 };
        let absent = (first..REQUIRED).filter(|&i| places.line[i].is_empty()).map(|i| LINE[i]);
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

    pub(super) fn states_abundances(&self) -> bool {
        !self.added[0].is_empty()
    }

    pub(super) fn has_lifetime_widths(&self) -> bool {
        !self.added[2].is_empty() && !self.gases.is_empty()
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
        let added = |i: usize| read(&self.added[i], 0.0).map(present);
        let is_listed = self.added[1].is_empty() || !read(&self.line[0], 0.0)?.is_nan();
        let unlisted = match is_listed {
            true => None,
            false => {
                let mass = added(1)?.filter(|&mass| mass > 0.0);
                Some((mass.ok_or("a line needs a molec_id, or a mass above 0")?, added(2)?))
            }
        };
        let abundance = added(0)?;
        if let Some(share) = abundance.filter(|&share| share > 1.0) {
            return Err(format!("{} is {share}, and must not exceed 1", ADDED[0]));
        }
        let [molecule, isotopologue] = if is_listed { [whole(0)?, whole(1)?] } else { [0; 2] };
        let parameters = Parameters {
            molecule,
            // HAPI keeps the 0 that stands for 10 in a record.
            isotopologue: if isotopologue == 0 { 10 } else { isotopologue },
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
        let transition =
            if is_listed { parameters.transition(chosen)? } else { parameters.transition_of(0) };
        Ok(Row { transition, air, gases, shape, abundance, unlisted })
    }
}

/// Whether a name that is of no shape looks like a line's parameter, and is of no gas either.
fn is_unknown(name: &str, gases: &[String]) -> bool {
    const PARAMETERS: [&str; 12] =
        ["gamma", "n", "delta", "deltap", "nu", "nuvc", "beta", "kappa", "eta", "sd", "y", "g"];
    const NOT_VALUES: [&str; 6] = ["err", "ref", "vary", "unc", "up", "low"];
    let Some((parameter, rest)) = name.split_once('_') else { return false };
    let is_of_a_gas = PARAMETERS[..4].contains(&parameter)
        && gases.iter().any(|gas| gas.eq_ignore_ascii_case(rest));
    PARAMETERS.contains(&parameter)
        && !is_of_a_gas
        && !is_refinement(name)
        && !NOT_VALUES.iter().any(|word| rest.contains(word))
}

pub(super) fn present(value: f64) -> Option<f64> {
    (!value.is_nan()).then_some(value)
}

/// `value`, unless it is missing.
pub(super) fn or(value: f64, fallback: f64) -> f64 {
    if value.is_nan() { fallback } else { value }
}
