//! HITRAN's parameters of a line, however they were written, and the transition that they make.

use super::constants::{C2, REFERENCE_KELVIN};
use super::species::{HITRAN, Transition, UNKNOWN_ENERGY};

pub(super) struct Parameters {
    pub molecule: u64,
    pub isotopologue: u64,
    pub wavenumber: f64,
    /// At 296 K, with the natural abundance.
    pub intensity: f64,
    /// Negative if it is not known.
    pub lower_energy: f64,
    pub gamma_air: f64,
    pub gamma_self: f64,
    pub exponent: f64,
    pub shift: f64,
}

impl Parameters {
    /// An unknown isotopologue passes if it is not among the `chosen`, since it is then left out.
    #[inline]
    pub(super) fn transition(self, chosen: Option<&str>) -> Result<Transition, String> {
        let place = HITRAN.find(self.molecule, self.isotopologue);
        let place = place.or_else(|fault| stand_in(self.molecule, chosen).ok_or(fault))?;
        Ok(self.transition_of(place))
    }

    #[inline]
    pub(super) fn transition_of(self, species: u32) -> Transition {
        let Self { wavenumber, gamma_air, gamma_self, .. } = self;
        let lower_energy = if self.lower_energy < 0.0 { UNKNOWN_ENERGY } else { self.lower_energy };
        let per_energy = C2 / REFERENCE_KELVIN;
        let emission = -(-per_energy * wavenumber).exp_m1();
        Transition {
            wavenumber,
            log_strength: (self.intensity / emission).ln() + per_energy * lower_energy,
            lower_energy,
            gamma_air,
            gamma_self,
            exponent: self.exponent,
            shift: self.shift,
            species,
            width_row: 0,
        }
    }
}

/// An isotopologue of this molecule whose lines are left out.
#[cold]
pub(super) fn stand_in(molecule: u64, chosen: Option<&str>) -> Option<u32> {
    let chosen = chosen?;
    let mut places = (1..).map_while(|isotopologue| HITRAN.find(molecule, isotopologue).ok());
    places.find(|&place| !HITRAN.identity(place).is_among(chosen))
}
