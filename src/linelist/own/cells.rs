//! Cells and numbers as spreadsheets write them.

use csv_core::{ReadRecordResult, ReaderBuilder, Terminator};

use crate::linelist::MAX_RECORD_BYTES;
use crate::linelist::error::quoted;

/// The delimiters that are tried. A blank stands for any run of blanks.
pub(super) const DELIMITERS: [u8; 5] = *b",;\t| ";

/// Splits lines into rows of cells, in fixed memory.
pub(super) struct Splitter {
    delimiter: u8,
    reader: csv_core::Reader,
    text: Vec<u8>,
    ends: Vec<usize>,
    /// How much of `text` and of `ends` an unfinished row has filled.
    filled: (usize, usize),
}

impl Splitter {
    pub(super) fn new(delimiter: u8) -> Self {
        let reader =
            ReaderBuilder::new().delimiter(delimiter).terminator(Terminator::Any(b'\n')).build();
        let room = MAX_RECORD_BYTES + 1;
        Self { delimiter, reader, text: vec![0; room], ends: vec![0; room], filled: (0, 0) }
    }

    /// Whether a quoted cell is still open.
    pub(super) fn is_mid_row(&self) -> bool {
        self.filled != (0, 0)
    }

    /// The cells of the row that `line` ends, or nothing if a quoted cell runs on.
    pub(super) fn row<'a>(&'a mut self, line: &'a [u8]) -> Result<Option<Vec<&'a [u8]>>, String> {
        if self.delimiter == b' ' {
            return Ok(Some(
                line.split(u8::is_ascii_whitespace).filter(|c| !c.is_empty()).collect(),
            ));
        }
        for input in [line, b"\n"] {
            let (bytes, cells) = self.filled;
            let (outcome, _, more_bytes, more_cells) =
                self.reader.read_record(input, &mut self.text[bytes..], &mut self.ends[cells..]);
            self.filled = (bytes + more_bytes, cells + more_cells);
            match outcome {
                ReadRecordResult::InputEmpty => {}
                ReadRecordResult::Record | ReadRecordResult::End => {
                    let (_, cells) = std::mem::take(&mut self.filled);
                    let mut start = 0;
                    let cell =
                        |&end| self.text[std::mem::replace(&mut start, end)..end].trim_ascii();
                    return Ok(Some(self.ends[..cells].iter().map(cell).collect()));
                }
                _ => {
                    return Err(format!(
                        "a quotation mark stays open for {MAX_RECORD_BYTES} bytes"
                    ));
                }
            }
        }
        Ok(None)
    }
}

/// Reads numbers with a decimal point or a decimal comma, and holds a file to one of the two, since
/// the other would be a thousands separator.
#[derive(Default)]
pub(super) struct Numbers {
    /// The first number with a point, and the first with a comma, each with its line.
    point: Option<(String, u64)>,
    comma: Option<(String, u64)>,
    /// Whether some comma could not have been a thousands separator.
    comma_is_decimal: bool,
}

impl Numbers {
    pub(super) fn read(&mut self, cell: &[u8], name: &str, line: u64) -> Result<f64, String> {
        let text = String::from_utf8_lossy(cell);
        let text = text.trim().trim_matches('"');
        let respelled = || text.replace(',', ".").replace('\u{2212}', "-").replace(['D', 'd'], "e");
        let value = text.parse::<f64>().or_else(|_| respelled().parse()).ok();
        let Some(value) = value.filter(|value| value.is_finite()) else {
            let is_grouped =
                text.chars().all(|c| c.is_ascii_digit() || ",.'’ \u{a0}\u{202f}".contains(c));
            let hint =
                if is_grouped && text.len() > 4 { " without thousands separators" } else { "" };
            return Err(format!("{name} is {}, not a finite number{hint}", quoted(cell)));
        };
        if text.contains('.') {
            self.point.get_or_insert_with(|| (quoted(cell), line));
        } else if let Some((whole, decimals)) = text.split_once(',') {
            self.comma.get_or_insert_with(|| (quoted(cell), line));
            let whole = whole.trim_start_matches(['-', '+']);
            let could_group = (1..=3).contains(&whole.len()) && whole != "0" && decimals.len() == 3;
            self.comma_is_decimal |= !could_group;
        }
        match (&self.point, &self.comma) {
            (Some((point, first)), Some((comma, second))) => Err(format!(
                "{point} (line {first}) has a point and {comma} (line {second}) a comma, so one may \
                 separate thousands: use one decimal mark, and no thousands separators"
            )),
            _ => Ok(value),
        }
    }

    /// A line and a complaint, if every comma in the file could be read either way.
    pub(super) fn doubt(&self) -> Option<(u64, String)> {
        let (number, line) = self.comma.as_ref().filter(|_| !self.comma_is_decimal)?;
        let fault = "could be a decimal comma or a thousands separator: use decimal points";
        Some((*line, format!("the comma in {number} {fault}")))
    }
}
