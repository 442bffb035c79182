//! Small tables of numbers, such as grids and partition sums, as people and spreadsheets write them.

mod cells;
mod headings;

use std::path::Path;

use cells::{Marks, is_comment, is_gap, is_group, is_numeric, separator, split, words};

use super::error::quoted;
use super::store::Store;
use super::text::Text;
use super::{Error, Result};

/// The rows from which a table's form is judged, and the most that are kept of those above them.
const SAMPLE_ROWS: usize = 200;

/// A record, with its line number.
type Numbered = (u64, Vec<u8>);

pub(super) struct Sheet {
    text: Text,
    /// The rows that have been taken from `text` already.
    held: Vec<Numbered>,
    form: Form,
    /// The titles, comments and headings above the first row.
    above: Vec<Vec<u8>>,
    /// One for each column, in lower case, and empty if it has none.
    pub headings: Vec<String>,
    /// The first column that is not a spreadsheet's margin, or the row numbers of pandas or R.
    pub first_column: usize,
}

#[derive(Clone, Copy)]
struct Form {
    /// A blank stands for any run of blanks and tabs.
    separator: u8,
    marks: Marks,
}

pub(super) struct Row<'a> {
    cells: Vec<&'a [u8]>,
    marks: Marks,
}

impl Sheet {
    /// Finds the form of a table whose rows have at least `least_columns`. Rows that should be
    /// alike in width up to `full_width` are checked as [`Text::aligned_to`] says.
    pub(super) fn open(
        store: &Store,
        path: &Path,
        least_columns: usize,
        full_width: usize,
    ) -> Result<Self> {
        let mut text = Text::open(store, path)?.aligned_to(full_width);
        let (mut above, mut held) = (Vec::<Numbered>::new(), Vec::<Numbered>::new());
        while held.len() < SAMPLE_ROWS {
            let sort = |record: &[u8], line| {
                let Some(first) = words(record).next() else { return Ok(()) };
                if held.is_empty() && !is_numeric(first) {
                    above.truncate(SAMPLE_ROWS);
                    above.push((line, record.into()));
                } else if !is_comment(record) {
                    held.push((line, record.into()));
                }
                Ok(())
            };
            if text.visit_block(sort)?.is_none() {
                break;
            }
        }
        // pandas heads an unnamed column with 0, and a title may begin with a number.
        match &held[..] {
            [(_, first), (_, second), ..] if first == b",0" && !second.starts_with(b",") => {
                above.push(held.remove(0))
            }
            [(line, first), (_, second), ..] if is_numbered_title(first, second) => {
                let is_row = |(_, record): &Numbered| words(record).next().is_some_and(is_numeric);
                match held[1..].iter().take_while(|record| !is_row(record)).count() {
                    0 => {
                        let fault = "may be a title or a row: put # in front of its words";
                        return Err(Error::at_line(
                            path,
                            *line,
                            format!("{} {fault}", quoted(first)),
                        ));
                    }
                    headings => above.extend(held.drain(..=headings)),
                }
            }
            _ => {}
        }
        let last = above.iter().rposition(|(_, record)| !is_comment(record));
        if let (Some(last), Some((_, first))) = (last, held.first())
            && is_damaged_row(&above[last].1, first)
        {
            held.insert(0, above.remove(last));
        }

        let above = Vec::from_iter(above.into_iter().map(|(_, record)| record));
        let sample = Vec::from_iter(held.iter().take(SAMPLE_ROWS).map(|(_, record)| &record[..]));
        let Some(separator) = separator(&sample, above.last().map(Vec::as_slice), least_columns)
        else {
            let (line, record) = &held[0];
            let fault = "may be one number or two: write a decimal point, or head the columns";
            return Err(Error::at_line(path, *line, format!("{} {fault}", quoted(record))));
        };
        let rows = Vec::from_iter(sample.iter().map(|record| split(record, separator)));
        let form = Form { separator, marks: Marks::of(&rows, separator) };
        let (headings, first_column) = headings::find(&above, &rows, separator);
        Ok(Self { text, held, form, above, headings, first_column })
    }

    /// All that stands above the first row, in lower case.
    #[cfg(feature = "table")]
    pub(super) fn preamble(&self) -> String {
        String::from_utf8_lossy(&self.above.join(&b'\n')).to_lowercase()
    }

    pub(super) fn each_row(self, mut visit: impl FnMut(&Row) -> Result<(), String>) -> Result<()> {
        let Self { text, held, form, above, .. } = self;
        // Files that were joined repeat their headings.
        let mut take = |record: &[u8]| match words(record).next() {
            Some(_) if !is_comment(record) && !above.iter().any(|title| title == record) => {
                visit(&Row { cells: split(record, form.separator), marks: form.marks })
            }
            _ => Ok(()),
        };
        for (line, record) in held {
            take(&record).map_err(|reason| Error::at_line(text.path(), line, reason))?;
        }
        text.each_record(|record, _| take(record))
    }
}

impl Row<'_> {
    #[cfg(feature = "table")]
    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    /// The number in `column`, which errors call `name`.
    pub(super) fn number(&self, column: usize, name: &str) -> Result<f64, String> {
        let cell = self.cells.get(column).ok_or_else(|| format!("the row ends before {name}"))?;
        self.marks.number(cell).map_err(|fault| format!("{name} is {}, {fault}", quoted(cell)))
    }

    /// The cell after `column`, if the two may be one number that a thousands separator has split.
    pub(super) fn group_after(&self, column: usize) -> Option<&[u8]> {
        let [first, second] = self.cells.get(column..)?.first_chunk()?;
        is_group(first, second).then_some(*second)
    }

    /// What to say if they are.
    pub(super) fn split_number(&self, column: usize) -> String {
        let cells = Vec::from_iter(self.cells.iter().skip(column).take(2).map(|cell| quoted(cell)));
        format!("{} may be one number: write it with no thousands separator", cells.join(" and "))
    }
}

/// Whether `first` is a whole number and some words, unlike the `second` record if that is a row.
fn is_numbered_title(first: &[u8], second: &[u8]) -> bool {
    let is_text = |word: &[u8]| word[0].is_ascii_alphabetic();
    let is_plain_row = words(second).next().is_some_and(is_text) || !words(second).any(is_text);
    matches!(Vec::from_iter(words(first))[..], [number, a, b, ..]
        if number.iter().all(u8::is_ascii_digit) && is_text(a) && is_text(b) && is_plain_row)
}

/// Whether `record`, which does not begin with a number, is otherwise like the `first` row.
fn is_damaged_row(record: &[u8], first: &[u8]) -> bool {
    let [cells, usual] = [record, first].map(|record| Vec::from_iter(words(record)));
    let start = String::from_utf8_lossy(cells[0]);
    let is_value = |cell: &&[u8]| is_numeric(cell) || is_gap(cell);
    match &cells[1..] {
        _ if is_numeric(cells[0]) => false,
        _ if is_gap(cells[0]) => true,
        [] => {
            let count = |is: fn(char) -> bool| start.chars().filter(|&c| is(c)).count();
            usual.len() == 1 && count(char::is_numeric) > count(char::is_alphabetic) + 1
        }
        // A word stands in the place of the first number, or before it.
        rest if rest.len() == usual.len() => rest.iter().all(is_value) && record.contains(&b'.'),
        rest => cells.len() == usual.len() && rest.iter().all(is_value),
    }
}
