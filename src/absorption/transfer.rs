//! Light on its way through the layers of a path, one after another.

use super::Quantity;
use super::layers::{Background, Layers};
use crate::linelist::Parameter;
use crate::linelist::constants::{C1, C2};
use crate::tasks::share_items;

/// The light that has crossed some of the layers.
pub(super) struct Beam<'a> {
    layers: &'a Layers,
    quantity: Quantity,
    points: &'a [f64],
    parameters: &'a [Parameter],
    /// The radiance so far, or else the optical depth.
    values: Vec<f64>,
    /// For each layer and then each parameter, the derivative of `values` as the light left the layer.
    slopes: Vec<Vec<f64>>,
    /// What each layer lets through, for the derivatives of a radiance.
    passed: Vec<Vec<f64>>,
}

impl<'a> Beam<'a> {
    pub(super) fn new(
        layers: &'a Layers,
        quantity: Quantity,
        points: &'a [f64],
        parameters: &'a [Parameter],
    ) -> Self {
        let mut values = vec![0.0; points.len()];
        if let Some(background) = &layers.background {
            share_items(&mut values, |i, value| {
                *value = match background {
                    Background::BlackBody(kelvin) => planck(points[i], *kelvin),
                    Background::Spectrum(curve) => curve.at(points[i]),
                }
            });
        }
        Self {
            layers,
            quantity,
            points,
            parameters,
            values,
            slopes: Vec::new(),
            passed: Vec::new(),
        }
    }

    /// Crosses the next `layer`. `channels` has the optical depth of its lines, and its derivatives.
    pub(super) fn cross(&mut self, layer: usize, channels: &[f64]) {
        let (points, kelvin) = (self.points, self.layers.conditions[layer].temperature);
        let (extra, emits) =
            (self.layers.extra_depths.get(layer), self.quantity == Quantity::Radiance);
        let depth = |i: usize| channels[i] + extra.map_or(0.0, |curve| curve.at(points[i]));
        for (channel, parameter) in self.parameters.iter().enumerate() {
            let mut slopes = channels[(channel + 1) * points.len()..][..points.len()].to_vec();
            if emits {
                share_items(&mut slopes, |i, slope| {
                    let ((passed, taken), source) = (split(depth(i)), planck(points[i], kelvin));
                    *slope *= (source - self.values[i]) * passed;
                    if *parameter == Parameter::Temperature && source > 0.0 {
                        let x = C2 * points[i] / kelvin;
                        *slope += taken * source * x / (kelvin * split(x).1);
                    }
                });
            }
            self.slopes.push(slopes);
        }
        if emits && !self.parameters.is_empty() {
            self.passed.push((0..points.len()).map(|i| (-depth(i)).exp()).collect());
        }
        share_items(&mut self.values, |i, value| {
            if emits {
                let (passed, taken) = split(depth(i));
                *value = *value * passed + planck(points[i], kelvin) * taken;
            } else {
                *value += depth(i);
            }
        });
    }

    /// What reaches the observer, then its derivatives by each parameter for each layer.
    pub(super) fn arrive(mut self) -> Vec<f64> {
        // How the result changes with what leaves a layer, from the nearest layer back.
        let mut weights = vec![1.0; if self.slopes.is_empty() { 0 } else { self.points.len() }];
        if self.quantity == Quantity::Transmittance {
            share_items(&mut self.values, |_, value| *value = (-*value).exp());
            weights.iter_mut().zip(&self.values).for_each(|(weight, value)| *weight = -value);
        }
        let multiply = |a: &mut [f64], b: &[f64]| a.iter_mut().zip(b).for_each(|(a, b)| *a *= b);
        let count = self.parameters.len();
        for own in self.slopes.chunks_mut(count.max(1)).rev() {
            own.iter_mut().for_each(|slopes| multiply(slopes, &weights));
            multiply(&mut weights, &self.passed.pop().unwrap_or_default());
        }
        for channel in 0..count {
            for slopes in self.slopes.iter_mut().skip(channel).step_by(count) {
                self.values.extend(std::mem::take(slopes));
            }
        }
        self.values
    }
}

/// exp(−depth) and 1 less that, each to its own last digits.
#[inline]
fn split(depth: f64) -> (f64, f64) {
    if depth < 0.5 {
        let taken = -(-depth).exp_m1();
        (1.0 - taken, taken)
    } else {
        let passed = (-depth).exp();
        (passed, 1.0 - passed)
    }
}

/// A black body's radiance, in W/(m² sr cm⁻¹). A slit may reach below 0 cm⁻¹, where there is none.
#[inline]
fn planck(wavenumber: f64, kelvin: f64) -> f64 {
    if wavenumber <= 0.0 || kelvin == 0.0 {
        return 0.0;
    }
    let (above, below) = split(C2 * wavenumber / kelvin);
    C1 * wavenumber.powi(3) * above / below
}
