//! The cells of a record: some in fixed columns, and then some between separators.

use std::ops::Range;

use super::places::{Places, Row};
use crate::linelist::counted;
use crate::linelist::error::quoted;
use crate::linelist::hitran::{FIELDS, FULL_WIDTH, isotopologue_number};
use crate::linelist::number::number;

/// How HITRANonline, pandas, R, astropy and spreadsheets write a value that is missing.
const MISSING: [&str; 9] = ["", "#", "nan", "na", "n/a", "#n/a", "<na>", "--", "none"];

/// How to take a table's records apart.
#[derive(Clone, Debug)]
pub(in crate::linelist) struct Cells {
    /// Of the fixed cells, and then of the others.
    pub names: Vec<String>,
    fixed: Vec<Range<usize>>,
    fixed_width: usize,
    /// A blank stands for any run of blanks.
    separator: u8,
    pub(super) has_decimal_commas: bool,
}

impl Cells {
    pub(in crate::linelist) fn new(
        fixed: Vec<(String, Range<usize>)>,
        separated: Vec<String>,
        separator: u8,
    ) -> Self {
        let (mut names, fixed): (Vec<_>, Vec<_>) = fixed.into_iter().unzip();
        names.extend(separated);
        let fixed_width = fixed.iter().map(|columns| columns.end).max().unwrap_or(0);
        Self { names, fixed, fixed_width, separator, has_decimal_commas: false }
    }

    /// A standard record, followed by these cells.
    pub(in crate::linelist) fn standard(separated: Vec<String>, separator: u8) -> Self {
        let fixed = FIELDS.map(|(name, _, columns)| (name.into(), columns));
        Self { fixed_width: FULL_WIDTH, ..Self::new(fixed.into(), separated, separator) }
    }

    pub(super) fn split<'a>(&self, record: &'a [u8]) -> Result<Vec<&'a [u8]>, String> {
        let part = |columns: &Range<usize>| {
            record
                .get(columns.start..columns.end.min(record.len()))
                .unwrap_or_default()
                .trim_ascii()
        };
        let mut cells: Vec<_> = self.fixed.iter().map(part).collect();
        let wanted = self.names.len();
        if cells.len() == wanted {
            return Ok(cells);
        }
        let rest = record.get(self.fixed_width..).unwrap_or_default();
        let after_fixed = rest.strip_prefix(&[self.separator]).filter(|_| self.fixed_width > 0);
        cells.extend(separated(after_fixed.unwrap_or(rest), self.separator));
        // Records come without their last blanks, and so without the tabs before empty cells.
        if self.separator == b'\t' && cells.len() < wanted {
            cells.resize(wanted, b"");
        }
        if cells.len() < wanted || cells[wanted..].iter().any(|cell| !cell.is_empty()) {
            let found = counted(cells.len() as u64, "cell");
            return Err(format!("the row has {found}, and the header has {wanted}"));
        }
        Ok(cells)
    }

    pub(in crate::linelist) fn row(
        &self,
        record: &[u8],
        places: &Places,
        chosen: Option<&str>,
    ) -> Result<Row, String> {
        let cells = self.split(record)?;
        let cell = |column: usize| {
            let text = cells[column];
            let letter = || isotopologue_number(text).filter(|_| places.is_isotopologue(column));
            self.value(text).or_else(|| Some(letter()? as f64)).ok_or_else(|| {
                let mark = if self.has_decimal_commas { "comma" } else { "point" };
                let (name, text) = (places.name(column), quoted(text));
                format!("{name} is {text}, not a finite number with a decimal {mark}")
            })
        };
        places.row(cell, chosen)
    }

    /// A file keeps to one decimal mark, since the other would separate thousands.
    fn value(&self, text: &[u8]) -> Option<f64> {
        let value = match self.has_decimal_commas {
            true if could_group(text) => None,
            true => number(&Vec::from_iter(text.iter().map(|&b| if b == b',' { b'.' } else { b }))),
            false => number(text),
        };
        value.or_else(|| is_missing(text).then_some(f64::NAN))
    }
}

/// Whether the cell has a point that, among decimal commas, might separate thousands.
pub(super) fn could_group(cell: &[u8]) -> bool {
    cell.contains(&b'.') && !cell.iter().any(|byte| b"eE".contains(byte))
}

pub(super) fn is_missing(cell: &[u8]) -> bool {
    MISSING.iter().any(|mark| cell.eq_ignore_ascii_case(mark.as_bytes()))
}

/// The cells of `text`, without the blanks and the quotation marks around them.
pub(super) fn separated(text: &[u8], separator: u8) -> impl Iterator<Item = &[u8]> {
    let mut is_quoted = false;
    let ends_cell = move |&byte: &u8| {
        is_quoted ^= byte == b'"';
        !is_quoted && (byte == separator || (separator == b' ' && byte == b'\t'))
    };
    let cells = text.split(ends_cell).filter(move |cell| separator != b' ' || !cell.is_empty());
    cells.map(|cell| match cell.trim_ascii() {
        [b'"', inner @ .., b'"'] => inner.trim_ascii(),
        cell => cell,
    })
}
