//! A CSV of the user's own lines.

mod cells;

use std::path::{Path, PathBuf};

use cells::{DELIMITERS, Numbers, Splitter};

use super::census::Census;
use super::error::quoted;
use super::files::Sink;
use super::text::Text;
use super::{Error, Note, Result, counted};
use crate::spectrum::Line;

/// The headings of each column, ours first. `intensity` is not one: it often means the height.
const COLUMNS: [&[&str]; 4] = [
    &["centre", "center", "position", "wavenumber"],
    &["strength", "area"],
    &["sigma", "σ"],
    &["gamma", "γ"],
];
/// Words that may stand beside a heading, as in `Gaussian sigma` or `line_centre`.
const QUALIFIERS: [&str; 6] = ["gaussian", "gauss", "lorentzian", "lorentz", "line", "peak"];

/// What the header row says.
pub(super) struct Table {
    path: PathBuf,
    delimiter: u8,
    header: Vec<u8>,
    /// Where each of [`COLUMNS`] is.
    places: [usize; 4],
    /// The number of cells, up to the last that has a heading and in all.
    named_width: usize,
    width: usize,
}

impl Table {
    /// The table whose header is among the first records of a file, if there is one.
    pub(super) fn recognise(path: &Path, head: &[&[u8]]) -> Result<Option<Self>> {
        let mut nearest = (1, Vec::new());
        for &record in head {
            let uncommented = record.trim_ascii_start().strip_prefix(b"#").unwrap_or(record);
            for delimiter in DELIMITERS {
                let mut splitter = Splitter::new(delimiter);
                let Ok(Some(cells)) = splitter.row(uncommented) else { continue };
                let columns: Vec<_> = cells.iter().map(|cell| column_of(cell)).collect();
                let places =
                    [0, 1, 2, 3].map(|c| columns.iter().position(|&found| found == Some(c)));
                let found = places.iter().flatten().count();
                let [Some(centre), Some(strength), Some(sigma), Some(gamma)] = places else {
                    if found > nearest.0 {
                        nearest = (found, vec![missing_column(places, record)]);
                    }
                    continue;
                };
                // A title may mention all four among other words.
                if delimiter == b' ' && !next_row_fits(head, record, cells.len()) {
                    continue;
                }
                check_headings(&cells, &columns).map_err(|reason| Error::in_file(path, reason))?;
                return Ok(Some(Self {
                    path: path.into(),
                    delimiter,
                    header: record.into(),
                    places: [centre, strength, sigma, gamma],
                    named_width: filled_width(&cells),
                    width: cells.len(),
                }));
            }
        }
        nearest.1.pop().map_or(Ok(None), |reason| Err(Error::in_file(path, reason)))
    }

    pub(super) fn read(&self, mut text: Text, census: &mut Census, sink: Sink) -> Result<()> {
        let (mut splitter, mut numbers) = (Splitter::new(self.delimiter), Numbers::default());
        let (mut titles, mut below_header, mut row_start, mut count) = (0, false, 0, 0);
        loop {
            let mut lines = Vec::new();
            let bytes = text.visit_block(|record, line| {
                if !splitter.is_mid_row() {
                    row_start = line;
                    // Files that were joined repeat their header.
                    below_header |= record == self.header;
                    titles += u64::from(!below_header);
                    if !below_header || record == self.header || self.is_comment(record) {
                        return Ok(());
                    }
                }
                if let Some(cells) = splitter.row(record)?.filter(|cells| filled_width(cells) > 0) {
                    lines.push(self.line(&cells, &mut numbers, line)?);
                }
                Ok(())
            })?;
            let Some(bytes) = bytes else { break };
            count += lines.len();
            sink(census.admit_own(lines)?, bytes)?;
        }

        if splitter.is_mid_row() {
            return Err(Error::at_line(&self.path, row_start, "a quotation mark is never closed"));
        }
        // Semicolons are what spreadsheets use where the comma is decimal.
        if let Some((line, reason)) = numbers.doubt().filter(|_| self.delimiter != b';') {
            return Err(Error::at_line(&self.path, line, reason));
        }
        if count == 0 {
            return Err(Error::in_file(&self.path, "there are no lines below the header"));
        }
        if titles > 0 {
            let (path, rows) = (self.path.display(), counted(titles, "row"));
            census.notes.push(Note::remark(format!("{path}: skipped {rows} above the header")));
        }
        Ok(())
    }

    /// A row that starts with `#`, unless that is a label (`#1`) or a spreadsheet's error (`#N/A`)
    /// in an otherwise whole row.
    fn is_comment(&self, record: &[u8]) -> bool {
        let cells = || record.split(|&byte| byte == self.delimiter).count();
        matches!(record, [b'#'] | [b'#', b' ', ..])
            || (record[0] == b'#' && cells() < self.named_width)
    }

    fn line(&self, cells: &[&[u8]], numbers: &mut Numbers, line: u64) -> Result<Line, String> {
        if cells.len() < self.named_width || filled_width(cells) > self.width {
            let is_split = self.delimiter == b',' && cells.len() > self.width;
            let hint = if is_split { "; with decimal commas, separate by semicolons" } else { "" };
            let found = counted(cells.len() as u64, "cell");
            return Err(format!("the row has {found}, and the header has {}{hint}", self.width));
        }
        let mut read =
            |column: usize| numbers.read(cells[self.places[column]], COLUMNS[column][0], line);
        let line = Line::new(read(0)?, read(1)?, read(2)?, read(3)?);
        line.fault().map_or(Ok(line), |reason| Err(format!("this line cannot be summed: {reason}")))
    }
}

/// Which of [`COLUMNS`] a heading names, whatever its case and its unit.
fn column_of(heading: &[u8]) -> Option<usize> {
    let heading = String::from_utf8_lossy(heading).to_lowercase();
    let name = heading.split(['(', '[', '/']).next()?;
    let words = name.split(|c: char| !c.is_alphanumeric());
    let name: String = words.filter(|word| !QUALIFIERS.contains(word)).collect();
    COLUMNS.iter().position(|names| names.contains(&name.as_str()))
}

fn check_headings(cells: &[&[u8]], columns: &[Option<usize>]) -> Result<(), String> {
    for (place, (cell, column)) in cells.iter().zip(columns).enumerate() {
        let Some(name) = column.map(|column| COLUMNS[column][0]) else { continue };
        if let Some(first) = columns[..place].iter().position(|other| other == column) {
            return Err(format!(
                "both {} and {} could be {name}",
                quoted(cells[first]),
                quoted(cell)
            ));
        }
        if String::from_utf8_lossy(cell).to_lowercase().contains("fwhm") {
            let rule = "sigma is the Gaussian FWHM / 2.3548, and gamma the Lorentzian FWHM / 2";
            return Err(format!("{} is a full width, but {rule}", quoted(cell)));
        }
    }
    Ok(())
}

fn missing_column(places: [Option<usize>; 4], header: &[u8]) -> String {
    let missing = COLUMNS.iter().zip(places).filter(|(_, place)| place.is_none());
    format!(
        "the header {} has no column {}; a CSV of lines needs centre, strength (the area), \
         sigma (the Gaussian standard deviation) and gamma (the Lorentzian half-width)",
        quoted(header),
        missing.map(|(names, _)| names[0]).collect::<Vec<_>>().join(" or ")
    )
}

/// Whether the record after `header` has `width` words, four of them starting as numbers do.
fn next_row_fits(head: &[&[u8]], header: &[u8], width: usize) -> bool {
    head.iter().skip_while(|&&record| record != header).nth(1).is_none_or(|row| {
        let words = row.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        let numbers = words.clone().filter(|word| b"+-.0123456789".contains(&word[0]));
        words.count() == width && numbers.count() >= COLUMNS.len()
    })
}

fn filled_width(cells: &[&[u8]]) -> usize {
    cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
}
