//! Total internal partition sums, Q(T).

use std::convert::Infallible;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::names::has_extension;
use super::sheet::{Row, Sheet};
use super::store::Store;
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
    /// Reads T and Q from the columns that are headed so, or else from the first two.
    pub(super) fn read(store: &Store, path: &Path) -> Result<Self> {
        let full_width = if has_extension(path, "pf") { usize::MAX } else { 0 };
        let sheet = Sheet::open(store, path, 2, full_width)?;
        let (columns, mut source) = (Columns::of(&sheet), path.display().to_string());
        let columns = columns.map_err(|reason| Error::in_file(path, reason))?;
        if sheet.headings.len() > sheet.first_column + 2 && !sheet.headings[columns.sum].is_empty()
        {
            source += &format!(", column {:?}", sheet.headings[columns.sum]);
        }
        let mut table: Vec<[f64; 2]> = Vec::new();
        sheet.each_row(|row| {
            let next = columns.read(row)?;
            let is_falling = matches!(table[..], [first, second, ..] if second[0] < first[0]);
            match table[..] {
                [.., last] if last == next => {}
                [.., last]
                    if last[0] == next[0]
                        || (table.len() > 1 && (next[0] < last[0]) != is_falling) =>
                {
                    let way = if is_falling { "keep falling" } else { "increase" };
                    return Err(format!(
                        "temperatures must {way}, but {} follows {}",
                        next[0], last[0]
                    ));
                }
                _ => table.push(next),
            }
            Ok(())
        })?;
        if table.is_empty() {
            return Err(Error::in_file(path, "there is no row of temperature and partition sum"));
        }
        // A comment such as `Q(T), T in K` is no heading, and temperatures are the rounder numbers.
        let are_whole = |column: usize| table.iter().all(|row| row[column].fract() == 0.0);
        if columns.sum < columns.temperature && are_whole(1) && !are_whole(0) {
            let fault =
                "the text above the numbers puts Q before T, but they look the other way round";
            return Err(Error::in_file(path, format!("{fault}: head them with T and Q alone")));
        }
        table.sort_by(|a, b| a[0].total_cmp(&b[0]));
        Ok(Self { source, table })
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
        let rows = self.rows_around(kelvin);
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

    /// The slope of ln Q, by the same interpolation. At a row of the table, it is the slope from below.
    pub(super) fn growth(&self, kelvin: f64, owner: &str) -> Result<f64> {
        let (sum, rows) = (self.at(kelvin, owner)?, self.rows_around(kelvin));
        let slope = |&[t, q]: &[f64; 2]| {
            let others = rows.iter().filter(|other| other[0] != t);
            let times = |(value, slope): (f64, f64), other: &[f64; 2]| {
                let (above, apart) = (kelvin - other[0], t - other[0]);
                (value * above / apart, (slope * above + value) / apart)
            };
            others.fold((q, 0.0), times).1
        };
        Ok(rows.iter().map(slope).sum::<f64>() / sum)
    }

    fn rows_around(&self, kelvin: f64) -> &[[f64; 2]] {
        let above = self.table.partition_point(|row| row[0] < kelvin).max(1);
        &self.table[above.saturating_sub(2)..self.table.len().min(above + 2)]
    }
}

/// Where a table has T and Q.
struct Columns {
    temperature: usize,
    /// The zero of its scale, in K.
    zero: f64,
    sum: usize,
}

impl Columns {
    fn of(sheet: &Sheet) -> Result<Self, String> {
        let words = |column: usize| {
            let heading = sheet.headings.get(column).map_or("", String::as_str);
            heading.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty())
        };
        let find = |fits: fn(&str) -> bool| {
            (sheet.first_column..sheet.headings.len())
                .find(|&column| words(column).next().is_some_and(fits))
        };
        let headed = find(|word| word == "t" || word.starts_with("temp"));
        let sum = find(|word| word.starts_with('q') || word.starts_with("partition"));
        let (temperature, sum) =
            headed.zip(sum).unwrap_or((sheet.first_column, sheet.first_column + 1));
        let is_logarithm =
            |word: &str| word.starts_with("log") || ["ln", "lnq", "lnt"].contains(&word);
        if let Some(column) = [temperature, sum].into_iter().find(|&i| words(i).any(is_logarithm)) {
            let heading = &sheet.headings[column];
            return Err(format!(
                "the column {heading:?} holds logarithms: give T and Q themselves"
            ));
        }
        let is_celsius = headed == Some(temperature)
            && words(temperature).any(|word| ["c", "degc", "celsius"].contains(&word));
        Ok(Self { temperature, zero: if is_celsius { 273.15 } else { 0.0 }, sum })
    }

    fn read(&self, row: &Row) -> Result<[f64; 2], String> {
        let kelvin = row.number(self.temperature, "the temperature")? + self.zero;
        let sum = row.number(self.sum, "the partition sum")?;
        let is_split = |column| row.group_after(column).is_some();
        match () {
            () if self.sum > self.temperature && is_split(self.sum) => {
                Err(row.split_number(self.sum))
            }
            () if kelvin < 0.0 => {
                Err(format!("the temperature is {kelvin} K, and must not be negative"))
            }
            () if sum < 0.0 => Err(format!("the partition sum is {sum}, and must not be negative")),
            () => Ok([kelvin, sum]),
        }
    }
}
