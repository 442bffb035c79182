//! What may make a list's spectrum wrong under some conditions, though not under others.

use super::broadeners::mixed;
use super::constants::REFERENCE_KELVIN;
use super::species::{Database, Species};
use super::{Conditions, LineList, Mixture, Note, counted};

/// A mole fraction may differ this much from the mix's share of `self` without a warning.
const NEGLIGIBLE_SHARE: f64 = 0.01;
/// The width from lifetimes may be this part of that from collisions without a warning.
const NEGLIGIBLE_WIDENING: f64 = 0.01;

impl LineList {
    /// The notes for `conditions`, at a cost that does not grow with the lines. None of them
    /// quotes the conditions, so those of several spectra can be merged by equality.
    pub(crate) fn cautions(&self, conditions: &Conditions) -> Vec<Note> {
        let mut warnings = Vec::new();
        if let Mixture::Named(shares) = &conditions.mixture {
            let is_absent = |name: &&str| !self.species.values().any(|s| s.is_molecule(name));
            let absent = shares.iter().map(|(name, _)| name).filter(is_absent);
            warnings.extend(absent.map(|name| format!("no line belongs to {name}")));
        }
        let mut gases = self.species.values().flat_map(|species| &species.broadeners);
        let has_mix =
            gases.any(|mixed| !mixed.gas.is_empty() && !mixed.gas.eq_ignore_ascii_case("air"));
        let (mut placeholders, mut without_self_width) = (0, 0);
        for (&place, species) in &self.species {
            let Ok((weight, mole_fraction)) = conditions.share_of(species) else { continue };
            if weight == 0.0 {
                continue;
            }
            let Ok(shares) = conditions.gas_shares(species) else { continue };
            let is_own = |gas: &str| gas.eq_ignore_ascii_case("self") || species.is_molecule(gas);
            let own = species.gases().into_iter().zip(&shares).filter(|(gas, _)| is_own(gas));
            let own: f64 = own.map(|(_, share)| share).sum();
            let counts = self.oddities.at(place);
            if conditions.temperature != REFERENCE_KELVIN {
                placeholders += counts.placeholder_energies;
            }
            if conditions.pressure * own > 0.0 {
                without_self_width += counts.without_self_width;
            }
            let warning =
                caution(species, conditions, mole_fraction > own + NEGLIGIBLE_SHARE, has_mix);
            warnings.extend(warning.filter(|warning| !warnings.contains(warning)));
            let left_out = self.oddities.lifetime_widths(place);
            warnings.extend(short_lives(species, left_out, &shares, conditions));
        }
        if placeholders > 0 {
            warnings.push(format!(
                "{} with a placeholder for the lower-state energy, such as 555.5555: \
                 the intensity is right only at 296 K",
                counted(placeholders, "line")
            ));
        }
        if without_self_width > 0 {
            warnings.push(format!(
                "{} with gamma_self 0 in a self-broadened gas: too narrow, by the self fraction",
                counted(without_self_width, "line")
            ));
        }
        warnings
            .into_iter()
            .map(Note::warning)
            .chain(super::shapes::account(self, conditions))
            .collect()
    }
}

/// A warning, if the widths that are `left_out` of some row would add to those from collisions.
fn short_lives(
    species: &Species,
    left_out: &[f64],
    shares: &[f64],
    conditions: &Conditions,
) -> Option<String> {
    let widest = left_out.iter().copied().reduce(f64::max)?;
    let least = NEGLIGIBLE_WIDENING * conditions.pressure * species.per_atm();
    let rows = mixed(&species.broadeners, shares, conditions.temperature);
    left_out.iter().zip(rows).any(|(&width, [collisions, _])| width > least * collisions).then(|| {
        format!(
            "{}: some lines are too narrow, since the lifetimes of their levels would add \
             half-widths of up to {widest:.2e} cm-1: --lifetime-widths (`lifetime_widths`) adds them",
            species.molecule
        )
    })
}

fn caution(
    species: &Species,
    conditions: &Conditions,
    lacks_self: bool,
    has_mix: bool,
) -> Option<String> {
    let name = &species.molecule;
    match species.database {
        Database::Exomol { hottest, .. } => {
            hottest.filter(|&limit| conditions.temperature > limit).map(|limit| {
                format!(
                    "{name}: the .def limits the list to {limit} K, and above that lines are missing"
                )
            })
        }
        _ if species.broadeners.is_empty() && conditions.broadeners.is_none() => has_mix.then(|| {
            format!(
                "{name}: broadened by air and self, since the mix chosen suits only ExoMol's files"
            )
        }),
        _ => lacks_self.then(|| {
            format!(
                "{name}: the broadeners alone set the widths, and give `self` less than \
                 the mole fraction"
            )
        }),
    }
}
