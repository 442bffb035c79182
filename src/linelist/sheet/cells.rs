//! What separates a table's cells, and what its commas and points mean.

use crate::linelist::number::number;

/// The pieces of `record` between anything that could separate cells.
pub(super) fn words(record: &[u8]) -> impl Iterator<Item = &[u8]> {
    record.split(|byte| b" \t,;|\"".contains(byte)).filter(|word| !word.is_empty())
}

/// Whether this is a number, though perhaps one that will be refused.
pub(super) fn is_numeric(word: &[u8]) -> bool {
    number(word).is_some() || has_thousands(word)
}

/// Whether this is a missing value, or a spreadsheet's error such as `#DIV/0!`.
pub(super) fn is_gap(word: &[u8]) -> bool {
    let gaps = ["nan", "inf", "-inf", "infinity", "n/a", "na", "null", "#n/a"];
    gaps.iter().any(|gap| word.eq_ignore_ascii_case(gap.as_bytes()))
        || matches!(word, [b'#', b'A'..=b'Z', .., b'!' | b'?'])
}

pub(super) fn is_comment(record: &[u8]) -> bool {
    let is_marked = |word: &[u8]| matches!(word, [b'#' | b'%' | b'!', ..] | [b'/', b'/', ..]);
    words(record).next().is_some_and(|word| is_marked(word) && !is_gap(word))
}

/// The cells of `record`, without quotation marks, and without any comment that ends it.
pub(super) fn split(record: &[u8], separator: u8) -> Vec<&[u8]> {
    let comment = record.windows(3).position(|text| matches!(text, [b' ' | b'\t', b'#', b' ']));
    let mut is_quoted = false;
    let ends_cell = |&byte: &u8| {
        is_quoted ^= byte == b'"';
        !is_quoted && (byte == separator || (separator == b' ' && byte == b'\t'))
    };
    let cells = record[..comment.unwrap_or(record.len())].split(ends_cell).map(<[u8]>::trim_ascii);
    let cells = cells.filter(|cell| !(separator.is_ascii_whitespace() && cell.is_empty()));
    cells
        .map(|cell| if let [b'"', inner @ .., b'"'] = cell { inner.trim_ascii() } else { cell })
        .collect()
}

/// What separates the cells of these rows. `None` if they are whole numbers with a comma between,
/// and neither the `heading` nor the `least` number of columns tells whether it is a decimal mark.
pub(super) fn separator(rows: &[&[u8]], heading: Option<&[u8]>, least: usize) -> Option<u8> {
    let Some(first) = rows.first() else { return Some(b' ') };
    if let Some(mark) = b";|".iter().copied().find(|&mark| split(first, mark).len() > 1) {
        return Some(mark);
    }
    let by_commas = Vec::from_iter(rows.iter().map(|row| split(row, b',')));
    let has_comma = rows.iter().zip(&by_commas).find(|(_, cells)| cells.len() > 1);
    let is_blank = has_comma.is_none_or(|(row, _)| match split(row, b' ')[..] {
        [first, second, ..] => is_one_number(first) && !second.starts_with(b","),
        _ => false,
    });
    if is_blank {
        // Between tabs, a blank may be a thousands separator.
        let has_groups = |row: &&[u8]| {
            let is_grouped =
                |cell: &&[u8]| matches!(split(cell, b' ')[..], [a, b, ..] if is_group(a, b));
            row.trim_ascii().contains(&b'\t') && split(row, b'\t').iter().any(is_grouped)
        };
        return Some(if rows.iter().any(has_groups) { b'\t' } else { b' ' });
    }
    let is_whole = |cell: &&[u8]| is_digits(cell.strip_prefix(b"-").unwrap_or(cell));
    let could_be_decimal = |cells: &Vec<&[u8]>| match cells[..] {
        [whole, fraction] => {
            is_whole(&whole)
                && is_digits(fraction.split(|b| b"eE".contains(b)).next().unwrap_or_default())
        }
        _ => cells.len() == 1 && is_whole(&cells[0]),
    };
    let has_spaces = rows.iter().any(|row| row.trim_ascii().contains(&b' '));
    match () {
        () if least > 1 || has_spaces || !by_commas.iter().all(could_be_decimal) => Some(b','),
        () if heading.is_some_and(|row| split(row, b',').len() > 1) => Some(b','),
        () if by_commas.iter().any(|cells| cells.len() == 1) => Some(b' '),
        () => None,
    }
}

fn is_digits(text: &[u8]) -> bool {
    !text.is_empty() && text.iter().all(u8::is_ascii_digit)
}

/// Whether `second` could be the next three digits of `first`, with any decimals.
pub(super) fn is_group(first: &[u8], second: &[u8]) -> bool {
    let first = first.strip_prefix(b"-").unwrap_or(first);
    let whole = second.split(|byte| b".,".contains(byte)).next().unwrap_or_default();
    first.len() <= 3 && is_digits(first) && first[0] != b'0' && whole.len() == 3 && is_digits(whole)
}

/// Whether the first comma or point in `cell` could separate thousands.
fn could_group(cell: &[u8]) -> bool {
    let mark = cell.iter().position(|byte| b".,".contains(byte));
    mark.is_some_and(|at| is_group(&cell[..at], &cell[at + 1..]))
}

fn with_point(cell: &[u8]) -> Option<f64> {
    number(&Vec::from_iter(cell.iter().map(|&byte| if byte == b',' { b'.' } else { byte })))
}

fn is_one_number(cell: &[u8]) -> bool {
    !cell.ends_with(b",")
        && !cell.starts_with(b",")
        && (with_point(cell).is_some() || could_group(cell))
}

/// Which mark is decimal in a number such as `1,317` or `1.317`, which could be either.
#[derive(Clone, Copy)]
pub(super) struct Marks {
    is_comma_decimal: bool,
    is_point_decimal: bool,
}

impl Marks {
    pub(super) fn of(rows: &[Vec<&[u8]>], separator: u8) -> Self {
        let cells = || rows.iter().flatten().copied().filter(|cell| with_point(cell).is_some());
        let proves = |mark: u8| cells().any(|cell| cell.contains(&mark) && !could_group(cell));
        let has_points = cells().any(|cell| cell.contains(&b'.'));
        let has_no_groups = cells().any(|cell| cell.len() > 3 && is_digits(cell));
        Self {
            is_comma_decimal: (proves(b',') && !proves(b'.'))
                || (!has_points && (has_no_groups || separator == b';')),
            is_point_decimal: proves(b'.') || !proves(b','),
        }
    }

    /// An error says what the cell is instead.
    pub(super) fn number(self, cell: &[u8]) -> Result<f64, &'static str> {
        let has_comma = cell.contains(&b',');
        let value = if has_comma { with_point(cell) } else { number(cell) };
        let is_decimal = if has_comma { self.is_comma_decimal } else { self.is_point_decimal };
        match value {
            Some(_) if !is_decimal && could_group(cell) => Err(
                "whose mark may separate thousands or decimals: write a decimal point throughout, \
                 and no thousands separator",
            ),
            Some(value) => Ok(value),
            None if has_thousands(cell) => {
                Err("not a number: write it with no thousands separator")
            }
            None => Err("not a number"),
        }
    }
}

fn has_thousands(cell: &[u8]) -> bool {
    let text = String::from_utf8_lossy(cell);
    let parts = text.split_once([',', '.', ' ', '\'', '_', '\u{a0}', '\u{202f}', '\u{2019}']);
    parts.is_some_and(|(first, second)| is_group(first.as_bytes(), second.as_bytes()))
}
