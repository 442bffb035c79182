//! The result of a request, and what the user should be told with it.

use super::source::Account;
use super::work::Findings;
use super::{Quantity, Request};
use crate::linelist::{Mixture, Note, counted};
use crate::spectrum::Grid;

/// One spectrum for each of a request's conditions.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spectra {
    /// The points, or the centres of the bins.
    pub grid: Grid,
    /// `values[j * grid.len() + i]` belongs to conditions `j` and point `i`. For k-coefficients, each
    /// of those stands for as many values as g has points.
    pub values: Vec<f64>,
    /// The number of lines in each sum.
    pub lines: u64,
    /// The molecules that they belong to; none for one's own lines.
    pub molecules: Vec<String>,
    /// What the user should be told.
    pub notes: Vec<Note>,
}

/// Spectra with their derivatives.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Derivatives {
    /// The values, and what the user should be told.
    pub spectra: Spectra,
    /// For each parameter in the order given, the derivative of each of the values.
    pub slopes: Vec<Vec<f64>>,
}

/// The notes on the lines, the conditions and the sums.
pub(super) fn notes(
    Account { list, .. }: &Account,
    request: &Request,
    findings: &Findings,
) -> Vec<Note> {
    let (mut notes, conditions) = (list.notes().to_vec(), request.each_conditions());
    for note in conditions.iter().flat_map(|conditions| list.cautions(conditions)) {
        if !notes.contains(&note) {
            notes.push(note);
        }
    }
    if findings.is_shared {
        notes.push(Note::remark(
            "the CPU summed some lines whose widths or distances are beyond a GPU's range",
        ));
    }
    if findings.negatives > 0 {
        notes.push(Note::warning(format!(
            "the sum is negative at {}, and is left so: line mixing and negative strengths \
             make terms of either sign",
            counted(findings.negatives, "point")
        )));
    }
    if list.molecules().is_empty() && !request.conditions.is_empty() {
        notes.push(Note::warning("your own lines do not depend on the conditions given"));
    } else if request.quantity == Quantity::CrossSection
        && matches!(conditions[0].mixture, Mixture::Named(_))
    {
        let meaning = "is weighted by the mole fractions: it is per molecule of the whole gas";
        notes.push(Note::remark(format!("the cross-section {meaning}")));
    }
    notes
}
