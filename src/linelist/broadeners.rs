//! A chosen mix of gases, and what each does to each kind of line.

use bytemuck::{Pod, Zeroable};

use super::constants::REFERENCE_KELVIN;

/// What collisions with one gas do to a line at 296 K, in cm⁻¹ per atm (HITRAN) or bar (ExoMol).
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Collision {
    pub half_width: f64,
    /// The half-width goes as (296/T) to this power.
    pub exponent: f64,
    pub shift: f64,
    /// The shift's change per kelvin.
    pub shift_slope: f64,
}

impl Collision {
    pub(super) fn unshifted([half_width, exponent]: [f64; 2]) -> Self {
        Self { half_width, exponent, ..Self::default() }
    }

    pub(super) fn shift_at(&self, kelvin: f64) -> f64 {
        self.shift + self.shift_slope * (kelvin - REFERENCE_KELVIN)
    }
}

/// One gas of the mix.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Broadener {
    /// Empty for a default width, and in lists that were stored without the names.
    pub gas: String,
    pub fraction: f64,
    /// By a transition's `width_row`. Never empty: the last serves every row after it too.
    pub rows: Vec<Collision>,
}

impl Broadener {
    pub(super) fn row(&self, row: usize) -> Collision {
        self.rows[row.min(self.rows.len() - 1)]
    }
}

/// The most rows that any of them has.
pub(super) fn row_count(broadeners: &[Broadener]) -> usize {
    broadeners.iter().map(|gas| gas.rows.len()).max().unwrap_or(1)
}

/// The half-width and the shift of each row, at unit pressure, if the gases have these `shares`.
pub(super) fn mixed(broadeners: &[Broadener], shares: &[f64], kelvin: f64) -> Vec<[f64; 2]> {
    let add = |[width, shift]: [f64; 2], fraction: f64, gas: Collision| {
        [
            width + fraction * gas.half_width * (REFERENCE_KELVIN / kelvin).powf(gas.exponent),
            shift + fraction * gas.shift_at(kelvin),
        ]
    };
    let gases = || broadeners.iter().zip(shares);
    let row = |i| gases().fold([0.0; 2], |sum, (gas, &share)| add(sum, share, gas.row(i)));
    (0..row_count(broadeners)).map(row).collect()
}
