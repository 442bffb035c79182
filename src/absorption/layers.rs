//! A path through homogeneous layers, as it is asked for.

use super::curve::Curve;
use crate::linelist::constants::LIGHT_SPEED;
use crate::linelist::{Conditions, Error, Result};

/// In km/s.
const LIGHT: f64 = LIGHT_SPEED / 1e3;

/// Homogeneous layers in a row, from the far end of a path to the observer.
///
/// They absorb and, in local thermodynamic equilibrium, emit. Nothing is scattered.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Layers {
    /// The gas in each layer, with its mole fractions.
    pub conditions: Vec<Conditions>,
    /// The length of the path within each, in cm.
    pub lengths: Vec<f64>,
    /// An optical depth over wavenumber that is added to each layer's, such as a continuum's: one
    /// for each layer, or none at all. It emits as the layer does, and no derivative changes it.
    pub extra_depths: Vec<Curve>,
    /// What shines into the far end, for a radiance.
    pub background: Option<Background>,
    /// Moves the spectrum up by so many cm⁻¹ before it meets the slit.
    pub shift: f64,
    /// The speed at which the gas and the background recede, in km/s. It multiplies each wavenumber
    /// by √((c − v)/(c + v)) before the shift is added, and leaves the values as they are.
    pub velocity: f64,
}

/// The light behind some [`Layers`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Background {
    /// A black body at this temperature, in K.
    BlackBody(f64),
    /// A radiance over wavenumber, in W/(m² sr cm⁻¹).
    Spectrum(Curve),
}

impl Layers {
    /// The layers with these conditions and these lengths in cm, the farthest first.
    pub fn new(layers: impl IntoIterator<Item = (Conditions, f64)>) -> Self {
        let (conditions, lengths) = layers.into_iter().unzip();
        Self { conditions, lengths, ..Self::default() }
    }

    pub(super) fn check(&self) -> Result<()> {
        let refuse = |reason: String| Err(Error::invalid(reason));
        let (count, lengths, extras) =
            (self.conditions.len(), self.lengths.len(), self.extra_depths.len());
        if count == 0 {
            return refuse("a path needs one layer at least".into());
        } else if lengths != count || ![0, count].contains(&extras) {
            return refuse(format!(
                "{count} layers need as many lengths, and as many extra depths or none, \
                 not {lengths} and {extras}"
            ));
        }
        for (index, (conditions, &length)) in self.conditions.iter().zip(&self.lengths).enumerate()
        {
            let extra = self.extra_depths.get(index).map_or(&[][..], Curve::values);
            (conditions.check())
                .and_then(|()| check_amount("the path length", length))
                .and_then(|()| extra.iter().try_for_each(|&x| check_amount("the extra depth", x)))
                .or_else(|error| refuse(format!("in layer {} of {count}, {error}", index + 1)))?;
        }
        match &self.background {
            Some(Background::BlackBody(kelvin)) => {
                check_amount("the background's temperature", *kelvin)?
            }
            Some(Background::Spectrum(curve)) => {
                curve.values().iter().try_for_each(|&x| check_amount("the background", x))?
            }
            None => {}
        }
        if !(self.shift.is_finite() && self.velocity.abs() < LIGHT) {
            return refuse(format!(
                "a shift must be finite and a velocity below that of light, not {} cm-1 and {} km/s",
                self.shift, self.velocity
            ));
        }
        Ok(())
    }

    /// The user's curves, with what to call each.
    fn curves(&self) -> impl Iterator<Item = (&'static str, &Curve)> {
        let behind = match &self.background {
            Some(Background::Spectrum(curve)) => Some(("background", curve)),
            _ => None,
        };
        self.extra_depths.iter().map(|curve| ("extra depth", curve)).chain(behind)
    }

    /// Refuses a table that would have to be extrapolated.
    pub(super) fn check_cover(&self, (low, high): (f64, f64)) -> Result<()> {
        let is_short = |(first, last): (f64, f64)| low < first || last < high;
        let Some((name, curve)) = self.curves().find(|own| is_short(own.1.ends())) else {
            return Ok(());
        };
        let (first, last) = curve.ends();
        Err(Error::invalid(format!(
            "the {name} is given from {first} to {last} cm-1, but is needed from {low} to {high}"
        )))
    }

    /// The increasing wavenumbers at which the user's tables have corners.
    pub(super) fn corners(&self) -> Vec<f64> {
        let mut curves = Vec::from_iter(self.curves().map(|own| own.1.points()));
        curves.dedup();
        let mut corners = curves.concat();
        corners.sort_unstable_by(f64::total_cmp);
        corners.dedup();
        corners
    }

    pub(super) fn motion(&self) -> Motion {
        Motion { shift: self.shift, beta: self.velocity / LIGHT }
    }
}

fn check_amount(name: &str, value: f64) -> Result<()> {
    if value.is_finite() && value >= 0.0 {
        return Ok(());
    }
    Err(Error::invalid(format!("{name} must be finite and at least 0, not {value}")))
}

/// How the wavenumbers at which the instrument sees a spectrum differ from the gas's own.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Motion {
    shift: f64,
    /// The velocity over that of light.
    beta: f64,
}

impl Motion {
    fn stretch(self) -> f64 {
        ((1.0 - self.beta) / (1.0 + self.beta)).sqrt()
    }

    pub(super) fn seen(self, own: f64) -> f64 {
        own * self.stretch() + self.shift
    }

    /// The gas's own range that is seen as this one.
    pub(super) fn source_of(self, (low, high): (f64, f64)) -> (f64, f64) {
        ((low - self.shift) / self.stretch(), (high - self.shift) / self.stretch())
    }

    /// How far a feature that is `seen` here moves for each km/s.
    pub(super) fn per_velocity(self, seen: f64) -> f64 {
        (self.shift - seen) / (LIGHT * (1.0 - self.beta * self.beta))
    }
}
