//! Total internal partition sums, Q(T).

use std::convert::Infallible;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::names::has_extension;
use super::number::{Words, number};
use super::store::Store;
use super::text::Text;
use super::{Error, Result};

/// A table of the user's to take the place of a partition sum: two columns, T in K and Q.
///
/// Parsed from `FILE`, `CO:2=FILE`, `5:2=FILE` or `12C-16O=FILE`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PartitionFile {
    /// HITRAN's `molecule:number`, or ExoMol's name. Without it the list must have only one.
    pub isotopologue: Option<String>,
    /// The table.
    pub path: PathBuf,
}

impl PartitionFile {
    /// The table at `path`, for the named isotopologue or for the list's only one.
    pub fn new(isotopologue: Option<&str>, path: impl Into<PathBuf>) -> Self {
        Self { isotopologue: isotopologue.map(String::from), path: path.into() }
    }
}

impl FromStr for PartitionFile {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        Ok(match text.split_once('=') {
            Some((name, path)) if !Path::new(text).exists() => Self::new(Some(name), path),
            _ => Self::new(None, text),
        })
    }
}

/// Q at increasing temperatures.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct PartitionSum {
    /// Where the table is from, for messages.
    pub source: String,
    /// Pairs of T and Q.
    pub table: Vec<[f64; 2]>,
}

impl PartitionSum {
    /// Reads T and Q from the first two columns, in that order unless a heading puts Q first.
    pub(super) fn read(store: &Store, path: &Path) -> Result<Self> {
        let mut table: Vec<[f64; 2]> = Vec::new();
        let mut sum_is_first = false;
        let full_width = if has_extension(path, "pf") { usize::MAX } else { 0 };
        Text::open(store, path)?.aligned_to(full_width).each_record(|record, _| {
            let record = separated_by_blanks(record);
            let mut ahead = Words::of(&record);
            let [first, second] = [ahead.word(""), ahead.word("")].map(Result::unwrap_or_default);
            // A spreadsheet's `#N/A` or `#DIV/0!` is a damaged cell, not a comment.
            let is_error = matches!(first, b"#N/A" | [b'#', .., b'!' | b'?']);
            if first.is_empty() || (first.starts_with(b"#") && !is_error) {
                return Ok(());
            }
            if table.is_empty() && number(first).or(number(second)).is_none() {
                sum_is_first |= matches!((first, second), ([b'Q' | b'q', ..], [b'T' | b't', ..]));
                return Ok(());
            }
            let mut words = Words::of(&record);
            let early = sum_is_first.then(|| words.non_negative("the partition sum"));
            let kelvin = words.non_negative("the temperature")?;
            let sum = early.unwrap_or_else(|| words.non_negative("the partition sum"))?;
            match table.last() {
                Some([last, _]) if kelvin <= *last => {
                    Err(format!("temperatures must increase, but {kelvin} follows {last}"))
                }
                _ => {
                    table.push([kelvin, sum]);
                    Ok(())
                }
            }
        })?;
        if table.is_empty() {
            return Err(Error::in_file(path, "there is no row of temperature and partition sum"));
        }
        Ok(Self { source: path.display().to_string(), table })
    }

    /// Q at `kelvin`, interpolated as TIPS prescribes: through the four nearest rows, or three in
    /// the first and the last interval. `owner` names the isotopologue in an error.
    pub(super) fn at(&self, kelvin: f64, owner: &str) -> Result<f64> {
        let Self { source, table } = self;
        let (Some([lowest, _]), Some([highest, _])) = (table.first(), table.last()) else {
            let advice = "give a table of your own";
            return Err(Error::invalid(format!("{source} has no Q(T) for {owner}: {advice}")));
        };
        if !(*lowest..=*highest).contains(&kelvin) {
            return Err(Error::invalid(format!(
                "{kelvin} K is outside the partition sum of {owner}, \
                 which runs from {lowest} to {highest} K ({source})"
            )));
        }
        let above = table.partition_point(|row| row[0] < kelvin).max(1);
        let rows = &table[above.saturating_sub(2)..table.len().min(above + 2)];
        let term = |&[t, q]: &[f64; 2]| {
            let others = rows.iter().filter(|other| other[0] != t);
            q * others.map(|other| (kelvin - other[0]) / (t - other[0])).product::<f64>()
        };
        let sum: f64 = rows.iter().map(term).sum();
        if !(sum.is_finite() && sum > 0.0) {
            let fault = format!("the partition sum of {owner} comes to {sum} at {kelvin} K");
            return Err(Error::invalid(format!("{fault}, and must be positive ({source})")));
        }
        Ok(sum)
    }
}

/// A row of a spreadsheet's, with blanks between its fields. Commas are decimal if something else
/// separates two numbers.
fn separated_by_blanks(record: &[u8]) -> Vec<u8> {
    let replaced = |comma: u8| -> Vec<u8> {
        let swap = |&byte| match byte {
            b';' | b'"' => b' ',
            b',' => comma,
            _ => byte,
        };
        record.iter().map(swap).collect()
    };
    let decimal = replaced(b'.');
    let mut words = Words::of(&decimal);
    let mut is_number = || words.word("").is_ok_and(|w| !w.ends_with(b".") && number(w).is_some());
    if is_number() && is_number() { decimal } else { replaced(b' ') }
}
