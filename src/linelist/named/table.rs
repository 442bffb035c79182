//! A table that is headed with HITRAN's names.

use super::cells::{Cells, could_group, is_missing, separated};
use super::places::{LINE, canonical};

const SEPARATORS: [u8; 5] = *b",;\t| ";
/// HITRANonline's name for a whole standard record.
const RECORD: &str = "par_line";

/// What the first records of such a table say.
pub(in crate::linelist) struct Headed {
    pub cells: Cells,
    /// The records above the header, and the header. Files that were joined repeat them.
    top: Vec<Vec<u8>>,
    separator: u8,
}

impl Headed {
    pub(in crate::linelist) fn recognise(head: &[&[u8]]) -> Option<Self> {
        let tries = (0..head.len()).flat_map(|index| SEPARATORS.map(|mark| (index, mark)));
        let candidates = tries.map(|(index, separator)| {
            let header = head[index].strip_prefix(b"#").unwrap_or(head[index]);
            let names =
                separated(header, separator).map(|name| String::from_utf8_lossy(name).into());
            let names: Vec<String> = names.collect();
            let known = match names.first() {
                Some(first) if canonical(first) == RECORD => LINE.len(),
                _ => names.iter().filter(|name| LINE.contains(&&*canonical(name))).count(),
            };
            (known, index, separator, names)
        });
        // A title may mention a few of the names too.
        let (_, index, separator, mut names) =
            candidates.filter(|(known, ..)| *known >= 2).min_by_key(|(known, ..)| !known)?;
        let mut cells = match canonical(&names[0]) == RECORD {
            true => Cells::standard(names.split_off(1), separator),
            false => Cells::new(Vec::new(), names, separator),
        };
        let is_decimal =
            |name: &String| ["nu", "sw", "elower", "gamma_air"].contains(&&*canonical(name));
        let rows = head[index + 1..].iter().filter_map(|record| cells.split(record).ok());
        let named = rows.flat_map(|row| row.into_iter().zip(&cells.names));
        let numbers: Vec<_> =
            named.filter(|(_, name)| is_decimal(name)).map(|(cell, _)| cell).collect();
        cells.has_decimal_commas = numbers.iter().any(|cell| cell.contains(&b','))
            && !numbers.iter().any(|cell| could_group(cell));
        Some(Self {
            cells,
            top: head[..=index].iter().map(|&record| record.into()).collect(),
            separator,
        })
    }

    /// The number of records above the header.
    pub(in crate::linelist) fn titles(&self) -> u64 {
        self.top.len() as u64 - 1
    }

    /// Whether `record` is the header, a title, or a row of empty cells.
    pub(in crate::linelist) fn is_frame(&self, record: &[u8]) -> bool {
        self.top.iter().any(|top| top == record)
            || separated(record, self.separator).all(<[u8]>::is_empty)
    }

    /// Whether `record` starts with a `#` that is not the missing first cell of a whole row.
    pub(in crate::linelist) fn is_comment(&self, record: &[u8]) -> bool {
        record.starts_with(b"#")
            && !self.cells.split(record).is_ok_and(|cells| is_missing(cells[0]))
    }
}
