//! From the columns to each line's shape, at a temperature and pressure.

use num_complex::Complex64;

use super::laws::{Laws, Parameter, references};
use crate::linelist::Conditions;
use crate::linelist::broadeners::{Broadener, Collision};
use crate::linelist::constants::REFERENCE_KELVIN;
use crate::linelist::list::SpeciesMap;
use crate::linelist::refinements::Refinements;
use crate::linelist::species::{Lifetimes, Species, Transition};
use crate::spectrum::{Line, Shape};
use crate::tasks::{LINES_A_TASK, share};

/// One gas, by the laws of one reference temperature.
pub(super) struct Term<'a> {
    pub gas: &'a str,
    /// The chosen broadener that it is, unless it is the lines' own air or self.
    broadener: Option<&'a Broadener>,
    refinements: Refinements<'a>,
    /// In atm, times the weight of the reference temperature.
    pressure: f64,
    pub laws: Laws,
}

/// The terms that add up to the parameters of `species`. With no pressure there are none.
pub(super) fn terms<'a>(species: &'a Species, conditions: &Conditions) -> Vec<Term<'a>> {
    let gases = species.gases().into_iter().zip(conditions.gas_shares(species).unwrap_or_default());
    let mut terms = Vec::new();
    for (index, (gas, fraction)) in
        gases.enumerate().filter(|(_, (_, share))| share * conditions.pressure > 0.0)
    {
        let broadener = species.broadeners.get(index);
        for (reference, weight) in references(species.shapes.choice.profile, conditions.temperature)
        {
            let laws = Laws::new(&species.shapes, gas, reference, conditions.temperature);
            terms.push(Term {
                gas,
                broadener,
                refinements: Refinements::of(&species.shapes),
                pressure: conditions.pressure * fraction * weight,
                laws,
            });
        }
    }
    terms
}

/// Gives lines their shapes under one set of conditions.
pub(in crate::linelist) struct Shaper<'a> {
    /// By a transition's `species`, for those whose columns are in use.
    species: Vec<Option<(&'a Species, Vec<Term<'a>>)>>,
    /// ln(296 K/T), and T − 296 K.
    log_cooling: f64,
    warming: f64,
}

impl<'a> Shaper<'a> {
    /// `None` if every line is a Voigt line.
    pub(in crate::linelist) fn new(all: &'a SpeciesMap, conditions: &Conditions) -> Option<Self> {
        let mut by_place = Vec::new();
        for (&place, species) in all.iter().filter(|(_, species)| species.is_shaped()) {
            by_place.resize_with(place as usize, || None);
            by_place.push(Some((&**species, terms(species, conditions))));
        }
        let kelvin = conditions.temperature;
        let (log_cooling, warming) = ((REFERENCE_KELVIN / kelvin).ln(), kelvin - REFERENCE_KELVIN);
        (!by_place.is_empty()).then_some(Self { species: by_place, log_cooling, warming })
    }

    /// Replaces `shapes` with those of `transitions`, and the width and shift of their Voigt `lines`.
    pub(in crate::linelist) fn apply(
        &self,
        transitions: &[Transition],
        lines: &mut [Line],
        shapes: &mut Vec<Shape>,
    ) {
        const TASK: usize = LINES_A_TASK / 4;
        shapes.clear();
        shapes.resize(lines.len(), Shape::default());
        let tasks =
            transitions.chunks(TASK).zip(lines.chunks_mut(TASK).zip(shapes.chunks_mut(TASK)));
        share(tasks, |(transitions, (lines, shapes))| {
            for (transition, (line, shape)) in transitions.iter().zip(lines.iter_mut().zip(shapes))
            {
                if let Some(Some((species, terms))) = self.species.get(transition.species as usize)
                    && let row @ [_, ..] = species.shapes.row(transition.width_row)
                {
                    let each = terms.iter().map(|term| self.rates(term, transition, row));
                    mix(each, line, shape);
                    if species.lifetimes == Lifetimes::Included {
                        line.gamma += transition.gamma_self;
                    }
                }
            }
        });
    }

    #[inline]
    fn rates(&self, term: &Term, transition: &Transition, row: &[Option<f64>]) -> Rates {
        let &Transition { gamma_air, gamma_self, exponent, shift, width_row, .. } = transition;
        let voigt = match term.broadener {
            Some(broadener) => broadener.row(width_row as usize),
            None => match term.refinements.collisions(width_row, exponent) {
                [air, _] if term.gas == "air" => Collision { half_width: gamma_air, shift, ..air },
                [_, own] => Collision { half_width: gamma_self, ..own },
            },
        };
        let find = |parameter| term.laws.find(parameter, row);
        let power = |parameter, exponent: f64| {
            find(parameter).map(|(law, value, own)| {
                let unit = if law.is_ratio { voigt.half_width } else { 1.0 };
                term.pressure * unit * value * (law.log_cooling * own.unwrap_or(exponent)).exp()
            })
        };
        let linear = |parameter, slope: f64| {
            find(parameter).map(|(law, value, own)| {
                let unit = if law.is_ratio { voigt.shift } else { 1.0 };
                term.pressure * (unit * value + own.unwrap_or(slope) * law.warming)
            })
        };
        let exponent = find(Parameter::Gamma).and_then(|found| found.2).unwrap_or(voigt.exponent);
        let gamma = power(Parameter::Gamma, exponent).unwrap_or_else(|| {
            term.pressure * voigt.half_width * (self.log_cooling * exponent).exp()
        });
        let shift = linear(Parameter::Shift, voigt.shift_slope)
            .unwrap_or(term.pressure * (voigt.shift + voigt.shift_slope * self.warming));
        let [gamma2, shift2, nu_vc, eta, mixing] = [
            power(Parameter::Gamma2, exponent),
            linear(Parameter::Shift2, 0.0),
            power(Parameter::NuVc, exponent),
            find(Parameter::Eta).map(|found| found.1),
            power(Parameter::Mixing, 0.0),
        ]
        .map(|value| value.unwrap_or(0.0));
        Rates {
            c0: Complex64::new(gamma, shift),
            c2: Complex64::new(gamma2, shift2),
            nu_vc,
            eta,
            mixing,
        }
    }
}

/// What one gas does to a line.
struct Rates {
    c0: Complex64,
    c2: Complex64,
    nu_vc: f64,
    eta: f64,
    mixing: f64,
}

/// In a mixture it is ηC₂ and ν_vc − ηC₀ that add, not η and ν_vc.
#[inline]
fn mix(gases: impl Iterator<Item = Rates>, line: &mut Line, shape: &mut Shape) {
    let ([mut c0, mut c2, mut h, mut v], mut mixing) = ([Complex64::ZERO; 4], 0.0);
    for gas in gases {
        (c0, c2, mixing) = (c0 + gas.c0, c2 + gas.c2, mixing + gas.mixing);
        (h, v) = (h + gas.eta * gas.c2, v + (gas.nu_vc - gas.eta * gas.c0));
    }
    let eta = if c2.norm_sqr() > 0.0 { h / c2 } else { Complex64::ZERO };
    (line.gamma, line.shift) = (c0.re, c0.im);
    *shape = Shape { gamma2: c2.re, shift2: c2.im, nu_vc: v + eta * c0, eta, mixing };
}
