//! Which of the text above a table's rows belongs to which column.

use super::cells::split;
use crate::linelist::number::whole_number;

/// The headings of a column that only counts the rows.
const COUNTERS: [&str; 10] = ["", "#", "i", "n", "no", "no.", "id", "index", "row", "unnamed: 0"];

/// The heading of each column of `rows`, and the first column that holds values.
pub(super) fn find(above: &[Vec<u8>], rows: &[Vec<&[u8]>], separator: u8) -> (Vec<String>, usize) {
    let filled =
        |cells: &Vec<&[u8]>| cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |i| i + 1);
    let columns = rows.first().map_or(0, filled);
    let is_empty =
        |&column: &usize| rows.iter().all(|row| row.get(column).is_none_or(|cell| cell.is_empty()));
    let margin = (0..columns).take_while(is_empty).count();
    let number = |row: &Vec<&[u8]>| whole_number(row.get(margin)?);
    let counts = columns > margin + 1
        && [0, 1]
            .iter()
            .any(|&start| rows.iter().zip(start..).all(|(row, count)| number(row) == Some(count)));

    let is_text = |record: &&Vec<u8>| {
        record.iter().any(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii())
    };
    let mut candidates =
        above.iter().rev().filter(is_text).map(|record| cells(record, columns, separator));
    let Some(mut headings) = candidates.next() else {
        return (vec![String::new(); columns], margin);
    };
    // R leaves out the heading of its row numbers.
    if counts && headings.len() + 1 == columns {
        headings.insert(0, String::new());
    }
    // A row of units may stand below the names.
    let is_unit = |cell: &String| cell.chars().count() <= 10;
    if let Some(names) = candidates.next().filter(|names| names.len() == columns)
        && headings.iter().all(is_unit)
    {
        headings.resize(columns, String::new());
        let joined = |(name, unit): (String, &String)| format!("{name} {unit}").trim().to_owned();
        headings = names.into_iter().zip(&headings).map(joined).collect();
    }
    let is_counter = counts && headings.get(margin).is_some_and(|name| COUNTERS.contains(&&**name));
    headings.resize(columns, String::new());
    (headings, margin + usize::from(is_counter))
}

/// The cells of a row of text, by whichever separator gives as many as the table has `columns`.
fn cells(record: &[u8], columns: usize, separator: u8) -> Vec<String> {
    let text = String::from_utf8_lossy(record).to_lowercase();
    let text = text.trim_start_matches(['#', '%', '!', '/', ' ']);
    if columns == 1 {
        return vec![text.replace('"', "").trim_end_matches([',', ';']).trim().into()];
    }
    let by = |mark: u8| {
        let mut cells: Vec<String> = Vec::new();
        for cell in split(text.as_bytes(), mark).into_iter().map(String::from_utf8_lossy) {
            match cells.last_mut() {
                // The unit of `T (K)` or `T / K`.
                Some(name)
                    if mark == b' '
                        && (cell.starts_with(['(', '[', '/']) || name.ends_with('/'))
                        && !name.starts_with(['(', '[']) =>
                {
                    *name += &format!(" {cell}");
                }
                _ => cells.push(cell.into()),
            }
        }
        while cells.len() > columns && cells.last().is_some_and(String::is_empty) {
            cells.pop();
        }
        cells
    };
    let marks = [separator, b'\t', b',', b';', b'|', b' '];
    marks.into_iter().map(by).find(|cells| cells.len() == columns).unwrap_or_else(|| by(separator))
}
