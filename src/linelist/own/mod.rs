//! A CSV of the user's own lines.

mod cells;
mod headings;

use std::ops::Range;
use std::path::{Path, PathBuf};

use cells::{DELIMITERS, Numbers, Splitter};
use headings::{COLUMNS, SHAPE_COLUMNS, column_of, missing_column, shape_places};

use super::census::{Census, Sink};
use super::shapes::Choice;
use super::text::Text;
use super::{Error, Note, Profile, Result, counted};
use crate::spectrum::{Line, Shape, ShapedLine};

/// What the header row says.
pub(super) struct Table {
    path: PathBuf,
    delimiter: u8,
    header: Vec<u8>,
    /// Where each of [`COLUMNS`] is.
    places: [usize; 4],
    /// And each of [`SHAPE_COLUMNS`], if anywhere.
    shape_places: [Vec<usize>; 5],
    /// The number of cells, up to the last that has a heading and in all.
    named_width: usize,
    width: usize,
}

/// What a `#` at the start of a row is.
enum Hash {
    Remark,
    CommentedRow,
    /// Part of a label (`#1`) or of a spreadsheet's error (`#N/A`), in an otherwise whole row.
    Label,
}

/// How many rows are of some kind, and the line of the first.
#[derive(Default)]
struct Marked {
    count: u64,
    first: u64,
}

impl Marked {
    fn add(&mut self, line: u64) {
        if self.count == 0 {
            self.first = line;
        }
        self.count += 1;
    }
}

impl Table {
    /// The table whose header is among the first records of a file, if there is one.
    pub(super) fn recognise(path: &Path, head: &[&[u8]]) -> Result<Option<Self>> {
        let mut nearest = (1, Vec::new());
        for &record in head {
            let uncommented = record.trim_ascii_start().strip_prefix(b"#").unwrap_or(record);
            for delimiter in DELIMITERS {
                let mut splitter = Splitter::new(delimiter);
                let Ok(Some(mut cells)) = splitter.row(uncommented) else { continue };
                if delimiter == b' ' {
                    cells = with_their_units(uncommented);
                }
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
                headings::check(&cells, &columns).map_err(|reason| Error::in_file(path, reason))?;
                return Ok(Some(Self {
                    path: path.into(),
                    delimiter,
                    header: record.into(),
                    places: [centre, strength, sigma, gamma],
                    shape_places: shape_places(&cells),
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
        // The lines on which a `#` may or may not have been meant to comment a row out.
        let (mut left_out, mut summed) = (Marked::default(), Marked::default());
        let (choice, keeps_all) = (census.options.choice(), census.options.keeps_everything);
        let has_shapes = self.shape_places.iter().any(|places| !places.is_empty());
        let takes_shapes = has_shapes && census.takes_shapes(self.path.display());
        census.notes.extend(self.lacks(choice));
        loop {
            let mut lines = Vec::new();
            let bytes = text.visit_block(|record, line| {
                if !splitter.is_mid_row() {
                    row_start = line;
                    // Files that were joined repeat their header.
                    below_header |= record == self.header;
                    titles += u64::from(!below_header);
                    if !below_header || record == self.header {
                        return Ok(());
                    }
                    match self.meaning_of_hash(record) {
                        None => {}
                        Some(Hash::Label) => summed.add(line),
                        Some(Hash::Remark) => return Ok(()),
                        Some(Hash::CommentedRow) => {
                            left_out.add(line);
                            return Ok(());
                        }
                    }
                }
                if let Some(cells) = splitter.row(record)?.filter(|cells| filled_width(cells) > 0) {
                    let mut own = ShapedLine::from(self.line(&cells, &mut numbers, line)?);
                    if takes_shapes {
                        let shape = self.shape(&cells, &mut numbers, line)?;
                        own.shape = choice.part_of(shape);
                        own.fault().map_or(Ok(()), refusal)?;
                        own.shape = if keeps_all { shape } else { own.shape };
                    }
                    lines.push(own);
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
        for (Marked { count, first }, fate) in [(left_out, "left out"), (summed, "summed")] {
            if count > 0 {
                let (path, rows) = (self.path.display(), counted(count, "row"));
                census.notes.push(Note::warning(format!(
                    "{path}: {fate} {rows} with `#` in front, from line {first} on: \
                     `# ` starts a comment, and `#1` is a label"
                )));
            }
        }
        Ok(())
    }

    /// A warning for the profile, and one for line mixing, if it is chosen and has no column.
    fn lacks(&self, choice: Choice) -> impl Iterator<Item = Note> {
        let of_profile = match choice.profile {
            Profile::Voigt => 0..0,
            Profile::SpeedDependentVoigt => 0..2,
            Profile::HartmannTran => 0..4,
        };
        let wanted = [of_profile, 4..4 + usize::from(choice.line_mixing)];
        let is_absent = |columns: &Range<usize>| {
            !columns.is_empty() && self.shape_places[columns.clone()].iter().all(Vec::is_empty)
        };
        wanted.into_iter().filter(is_absent).map(|columns| {
            let (path, names) = (self.path.display(), SHAPE_COLUMNS[columns].join(" or "));
            Note::warning(format!("{path}: there is no column {names}: 0 was used"))
        })
    }

    fn meaning_of_hash(&self, record: &[u8]) -> Option<Hash> {
        let rest = record.strip_prefix(b"#")?;
        let mut cells: Vec<_> = rest.split(|&byte| byte == self.delimiter).collect();
        cells.retain(|cell| self.delimiter != b' ' || !cell.is_empty());
        let is_row = self.line(&cells, &mut Numbers::default(), 0).is_ok();
        let is_set_apart = rest.first().is_none_or(u8::is_ascii_whitespace);
        Some(if is_row && (is_set_apart || self.places.contains(&0)) {
            Hash::CommentedRow
        } else if is_set_apart || cells.len() < self.named_width {
            Hash::Remark
        } else {
            Hash::Label
        })
    }

    fn line(&self, cells: &[&[u8]], numbers: &mut Numbers, line: u64) -> Result<Line, String> {
        if cells.len() < self.named_width || filled_width(cells) > self.width {
            let is_split = self.delimiter == b',' && cells.len() > self.width;
            let hint = if is_split { "; with decimal commas, separate by semicolons" } else { "" };
            let found = counted(cells.len() as u64, "cell");
            return Err(format!("the row has {found}, and the header has {}{hint}", self.width));
        }
        let is_total = |word: &&&str| cells[0].eq_ignore_ascii_case(word.as_bytes());
        if let Some(word) = ["total", "sum", "mean", "average"].iter().find(is_total) {
            return Err(format!("a row called {word} is not a line: remove it, or rename it"));
        }
        let mut read =
            |column: usize| numbers.read(cells[self.places[column]], COLUMNS[column][0], line);
        let line = Line::new(read(0)?, read(1)?, read(2)?, read(3)?);
        line.fault().map_or(Ok(line), refusal)
    }

    /// Of a row that has a line. An empty cell is 0.
    fn shape(&self, cells: &[&[u8]], numbers: &mut Numbers, line: u64) -> Result<Shape, String> {
        let mut read = |column: usize| match self.shape_places[column][..] {
            [place] if !cells[place].is_empty() => {
                numbers.read(cells[place], SHAPE_COLUMNS[column], line)
            }
            [] | [_] => Ok(0.0),
            _ => Err(format!("two columns could be {}", SHAPE_COLUMNS[column])),
        };
        Ok(Shape {
            gamma2: read(0)?,
            shift2: read(1)?,
            nu_vc: read(2)?.into(),
            eta: read(3)?.into(),
            mixing: read(4)?,
        })
    }
}

fn refusal<T>(reason: &str) -> Result<T, String> {
    Err(format!("this line cannot be summed: {reason}"))
}

/// The words of a header, each with what follows it in brackets.
fn with_their_units(header: &[u8]) -> Vec<&[u8]> {
    let starts_word = |i: usize| i == 0 || header[i - 1].is_ascii_whitespace();
    let starts_cell = |&i: &usize| starts_word(i) && !b" \t([".contains(&header[i]);
    let starts: Vec<_> = (0..header.len()).filter(starts_cell).chain([header.len()]).collect();
    starts.windows(2).map(|cell| header[cell[0]..cell[1]].trim_ascii()).collect()
}

/// Whether the row after `header` has `width` words, four of them starting as numbers do.
fn next_row_fits(head: &[&[u8]], header: &[u8], width: usize) -> bool {
    let mut below = head.iter().skip_while(|&&record| record != header).skip(1);
    below.find(|row| !row.starts_with(b"#")).is_none_or(|row| {
        let words = row.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        let numbers = words.clone().filter(|word| b"+-.0123456789".contains(&word[0]));
        words.count() == width && numbers.count() >= COLUMNS.len()
    })
}

fn filled_width(cells: &[&[u8]]) -> usize {
    cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
}
