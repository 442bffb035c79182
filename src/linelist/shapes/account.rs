//! Which column gave each parameter to how many lines.

use std::collections::BTreeMap;

use super::Profile;
use super::laws::Parameter;
use super::shaper::terms;
use crate::linelist::constants::REFERENCE_KELVIN;
use crate::linelist::{Conditions, LineList, Note, counted};

/// The lines that took a parameter from each column, and from none.
#[derive(Default)]
struct Tally<'a> {
    columns: BTreeMap<&'a str, u64>,
    without: u64,
    without_coefficient: u64,
    is_on_offer: bool,
}

/// The notes on the shapes of `list` under `conditions`, none of which they quote.
pub(in crate::linelist) fn account(list: &LineList, conditions: &Conditions) -> Vec<Note> {
    let mut choices = list.species.values().map(|species| species.shapes.choice);
    let Some(choice) = choices.find(|choice| !choice.is_plain()) else { return Vec::new() };
    // By the gas, the term among that gas's, and the parameter.
    let mut tallies = BTreeMap::<_, Tally>::new();
    for (&place, species) in &list.species {
        let (table, terms) = (&species.shapes, terms(species, conditions));
        for (index, term) in terms.iter().enumerate() {
            let turn = terms[..index].iter().filter(|earlier| earlier.gas == term.gas).count();
            for parameter in Parameter::ALL {
                let tally = tallies.entry((term.gas, turn, parameter)).or_default();
                tally.is_on_offer |= term.laws.has_any(parameter);
                for (row, &lines) in (0..).zip(list.oddities.lines_by_row(place)) {
                    match term.laws.find(parameter, table.row(row)) {
                        _ if lines == 0 => {}
                        Some((law, _, coefficient)) => {
                            *tally.columns.entry(&*table.names[law.column]).or_default() += lines;
                            tally.without_coefficient +=
                                if coefficient.is_none() { lines } else { 0 };
                        }
                        None => tally.without += lines,
                    }
                }
            }
        }
    }

    let is_used = |wanted: &dyn Fn(Parameter) -> bool| {
        tallies.iter().any(|(key, tally)| wanted(key.2) && !tally.columns.is_empty())
    };
    let has_profile = is_used(&|parameter| parameter != Parameter::Mixing);
    let has_mixing = is_used(&|parameter| parameter == Parameter::Mixing);
    let mut notes = Vec::new();
    for (&(gas, _, parameter), tally) in &tallies {
        let is_expected = match parameter {
            Parameter::Gamma2 => has_profile,
            Parameter::Mixing => has_mixing,
            _ => false,
        };
        let note = tally.note(gas, parameter, conditions.temperature != REFERENCE_KELVIN);
        if (tally.is_on_offer || is_expected) && !notes.contains(&note) {
            notes.push(note);
        }
    }
    if !tallies.is_empty() && choice.profile != Profile::Voigt && !has_profile {
        let fault = format!("no line has parameters for the profile `{}`", choice.profile);
        notes.push(Note::warning(format!("{fault} in these gases: all have Voigt's")));
    }
    if !tallies.is_empty() && choice.line_mixing && !has_mixing {
        notes.push(Note::warning(
            "no line has a line-mixing parameter in these gases: none is mixed",
        ));
    }
    notes
}

impl Tally<'_> {
    fn note(&self, gas: &str, parameter: Parameter, is_scaled: bool) -> Note {
        let (fallback, coefficient) = match parameter {
            Parameter::Gamma => ("Voigt's", "Voigt's exponent"),
            Parameter::Shift => ("Voigt's", "Voigt's temperature coefficient"),
            Parameter::Gamma2 | Parameter::NuVc => ("0", "the width's exponent"),
            Parameter::Shift2 | Parameter::Mixing => ("0", "a temperature coefficient of 0"),
            Parameter::Eta => ("0", ""),
        };
        let used = self.columns.iter().map(|(&name, &lines)| (name, lines));
        let all = used.chain((self.without > 0).then_some((fallback, self.without)));
        let parts: Vec<_> =
            all.map(|(name, lines)| format!("{name} for {}", counted(lines, "line"))).collect();
        let mut message = format!("{} in {gas} is {}", parameter.name(), parts.join(", and "));
        if is_scaled && self.without_coefficient > 0 && !coefficient.is_empty() {
            message += &format!(
                "; {coefficient} was used for {}",
                counted(self.without_coefficient, "line")
            );
        }
        Note::remark(message)
    }
}
