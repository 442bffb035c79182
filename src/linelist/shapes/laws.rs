//! The columns that may give each parameter, in the order in which they are tried.

use super::Profile::{self, HartmannTran as HT, SpeedDependentVoigt as SDV, Voigt};
use super::ShapeTable;
use crate::linelist::constants::REFERENCE_KELVIN;

/// The temperatures at which HITRAN gives the Hartmann-Tran set, and those at which the next takes over.
const REFERENCES: [u32; 4] = [50, 150, 296, 700];
const BOUNDARIES: [f64; 3] = [100.0, 200.0, 400.0];
/// Within so many kelvins of a boundary the two sets are blended, so that nothing jumps.
const BLEND: f64 = 10.0;

/// The least profile that uses a column, its name, and that of its temperature coefficient.
/// `G` stands for a gas, and `T` for a reference temperature.
type Entry = (Profile, &'static str, &'static str);

/// In the order of [`Parameter`]. Where two entries have one profile, the last is MATS's.
const ENTRIES: [&[Entry]; 7] = [
    &[(HT, "gamma_ht_0_G_T", "n_ht_G_T"), (SDV, "gamma_sdv_0_G_296", "n_sdv_G_296")],
    &[(HT, "delta_ht_0_G_T", "deltap_ht_G_T"), (SDV, "delta_sdv_0_G_296", "deltap_sdv_G_296")],
    &[
        (HT, "gamma_ht_2_G_T", "n_gamma_ht_2_G_T"),
        (SDV, "gamma_sdv_2_G_296", "n_gamma_sdv_2_G_296"),
        (SDV, "sd_G", "n_sd_G"),
        (SDV, "sd_gamma_G", "n_gamma2_G"),
    ],
    &[
        (HT, "delta_ht_2_G_T", "deltap_ht_2_G_T"),
        (SDV, "delta_sdv_2_G_296", "deltap_sdv_2_G_296"),
        (SDV, "sd_delta_G", "n_delta2_G"),
    ],
    &[(HT, "nu_ht_G", "kappa_ht_G"), (HT, "nuvc_G", "n_nuvc_G")],
    &[(HT, "eta_ht_G", ""), (HT, "eta_G", "")],
    &[
        (HT, "y_ht_G_296", "n_y_ht_G_296"),
        (SDV, "y_sdv_G_296", "n_y_sdv_G_296"),
        (Voigt, "y_G", "n_y_G"),
    ],
];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Parameter {
    Gamma,
    Shift,
    Gamma2,
    Shift2,
    NuVc,
    Eta,
    Mixing,
}

impl Parameter {
    pub(super) const ALL: [Self; 7] =
        [Self::Gamma, Self::Shift, Self::Gamma2, Self::Shift2, Self::NuVc, Self::Eta, Self::Mixing];

    pub(super) fn name(self) -> &'static str {
        ["the width", "the shift", "gamma2", "shift2", "nu_vc", "eta", "Y"][self as usize]
    }
}

/// Whether this name, in lower case, is of a parameter beyond Voigt for one of `gases`.
pub(in crate::linelist) fn is_shape_column(name: &str, gases: &[String]) -> bool {
    let fits = |(pattern, word): (&str, &str)| match pattern {
        "G" => gases.iter().any(|gas| gas.eq_ignore_ascii_case(word)),
        "T" => word.parse().is_ok_and(|kelvin| REFERENCES.contains(&kelvin)),
        _ => pattern == word,
    };
    let matches = |pattern: &str| {
        pattern.split('_').count() == name.split('_').count()
            && pattern.split('_').zip(name.split('_')).all(fits)
    };
    !name.is_empty()
        && ENTRIES.iter().flat_map(|all| *all).any(|entry| matches(entry.1) || matches(entry.2))
}

/// The reference temperatures that serve at `kelvin`, with their weights.
pub(super) fn references(profile: Profile, kelvin: f64) -> Vec<(u32, f64)> {
    if profile < HT {
        return vec![(296, 1.0)];
    }
    let past =
        BOUNDARIES.map(|boundary| (0.5 + (kelvin - boundary) / (2.0 * BLEND)).clamp(0.0, 1.0));
    let weights = [1.0 - past[0], past[0] - past[1], past[1] - past[2], past[2]];
    REFERENCES.into_iter().zip(weights).filter(|&(_, weight)| weight > 0.0).collect()
}

/// A column that a table has for a parameter, at some temperature.
pub(super) struct Law {
    pub column: usize,
    coefficient: Option<usize>,
    /// Whether it is a multiple of the Voigt width or shift.
    pub is_ratio: bool,
    /// ln(T₀/T), and T − T₀.
    pub log_cooling: f64,
    pub warming: f64,
}

/// For one gas near one reference temperature: the laws of each parameter, the best first.
pub(super) struct Laws([Vec<Law>; 7]);

impl Laws {
    pub(super) fn new(table: &ShapeTable, gas: &str, reference: u32, kelvin: f64) -> Self {
        let gas = gas.to_lowercase();
        let law = |&(_, value, coefficient): &Entry, reference: u32| {
            let find = |pattern: &str| {
                let name = pattern.replace('T', &reference.to_string()).replace('G', &gas);
                table.names.iter().position(|known| *known == name)
            };
            let at = if value.ends_with('T') { f64::from(reference) } else { REFERENCE_KELVIN };
            Some(Law {
                column: find(value)?,
                coefficient: find(coefficient),
                is_ratio: value.starts_with("sd_"),
                log_cooling: (at / kelvin).ln(),
                warming: kelvin - at,
            })
        };
        Self(Parameter::ALL.map(|parameter| {
            let is_wanted = parameter != Parameter::Mixing || table.choice.line_mixing;
            let entries = ENTRIES[parameter as usize].iter();
            let entries = entries.filter(|entry| is_wanted && entry.0 <= table.choice.profile);
            let laws = entries.flat_map(|entry| {
                let has_own = entry.1.ends_with('T') && reference != 296;
                [has_own.then(|| law(entry, reference)).flatten(), law(entry, 296)]
            });
            laws.flatten().collect()
        }))
    }

    pub(super) fn has_any(&self, parameter: Parameter) -> bool {
        !self.0[parameter as usize].is_empty()
    }

    /// The first law for which `row` has a value; that value; and its temperature coefficient.
    #[inline]
    pub(super) fn find(
        &self,
        parameter: Parameter,
        row: &[Option<f64>],
    ) -> Option<(&Law, f64, Option<f64>)> {
        let cell = |column: usize| *row.get(column)?;
        let mut laws = self.0[parameter as usize].iter();
        laws.find_map(|law| Some((law, cell(law.column)?, law.coefficient.and_then(cell))))
    }
}
