//! The quantum numbers beyond J that choose some rows of a `.broad` file.

use std::collections::HashMap;

use super::broad::Width;
use super::definition::Definition;
use super::states::Level;

/// The most that are kept of a level. Water's rows use five.
pub(super) const MOST_LABELS: usize = 6;

/// Twice each number of a row: J″, J′ and the labels of both levels at most.
pub(super) type Key = [i16; 2 + 2 * MOST_LABELS];

/// The levels' columns that the definition's codes name, by their places among its own.
pub(super) fn label_columns(definition: &Definition) -> Vec<usize> {
    let names = definition.gases.iter().flat_map(|gas| &gas.codes).flat_map(|(_, names)| names);
    let labels = names.filter_map(|name| split(name)).filter(|(label, _)| !is_j(label));
    let mut columns = Vec::new();
    for column in labels.filter_map(|(label, _)| definition.column(label)) {
        if !columns.contains(&column) && columns.len() < MOST_LABELS {
            columns.push(column);
        }
    }
    columns
}

/// The label in `Ka'` or `Ka"`, and whether it is the upper level's.
fn split(name: &str) -> Option<(&str, bool)> {
    let lower = name.strip_suffix('"').or(name.strip_suffix("''"));
    lower.map(|label| (label, false)).or(name.strip_suffix('\'').map(|label| (label, true)))
}

fn is_j(label: &str) -> bool {
    label.eq_ignore_ascii_case("j")
}

/// Whether a row with these quantum numbers is chosen by J″ and J′ alone.
pub(super) fn is_upper_j(names: &[String]) -> bool {
    matches!(names, [only] if is_j(only.trim_end_matches(['\'', '"'])))
}

#[derive(Clone, Copy, Debug)]
enum Number {
    UpperJ,
    /// By its place among a level's labels.
    Label {
        index: usize,
        is_upper: bool,
    },
}

/// The rows of one code.
#[derive(Debug)]
pub(super) struct LabelledRows {
    /// What follows J″ in a row.
    numbers: Vec<Number>,
    pub widths: HashMap<Key, Width>,
}

impl LabelledRows {
    /// With no rows yet, unless some of `names` cannot be found in the levels.
    pub(super) fn new(names: &[String], definition: &Definition) -> Option<Self> {
        let columns = label_columns(definition);
        let number = |name: &String| match split(name)? {
            (label, is_upper) if is_j(label) => is_upper.then_some(Number::UpperJ),
            (label, is_upper) => {
                let column = definition.column(label)?;
                Some(Number::Label { index: columns.iter().position(|&c| c == column)?, is_upper })
            }
        };
        let numbers = names.iter().map(number).collect::<Option<Vec<_>>>()?;
        (numbers.len() < Key::default().len()).then(|| Self { numbers, widths: HashMap::new() })
    }

    /// The more numbers a row has, the better it describes a line.
    pub(super) fn detail(&self) -> usize {
        self.numbers.len()
    }

    pub(super) fn find(&self, lower: Level, upper: Level) -> Option<Width> {
        let mut key = Key::default();
        key[0] = lower.state.twice_j?.try_into().ok()?;
        for (slot, number) in key[1..].iter_mut().zip(&self.numbers) {
            *slot = match *number {
                Number::UpperJ => upper.state.twice_j?.try_into().ok()?,
                Number::Label { index, is_upper } => {
                    if is_upper { upper } else { lower }.labels[index]
                }
            };
        }
        self.widths.get(&key).copied()
    }
}
