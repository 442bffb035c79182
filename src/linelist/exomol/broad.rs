//! A `.broad` file: one gas's widths, by the rotational quantum number J.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use crate::linelist::error::quoted;
use crate::linelist::number::Words;
use crate::linelist::store::Store;
use crate::linelist::text::Text;
use crate::linelist::{Error, Result};

/// A half-width in cm⁻¹/bar at 296 K, and its temperature exponent.
pub(super) type Width = [f64; 2];

/// The branches O, P, Q, R and S: J′ − J″ from −2 to 2.
const BRANCHES: u32 = 5;
const LARGEST_J: f64 = 10_000.0;

/// The row for a transition, from twice its J″ and twice its J′.
pub(super) fn row(lower: u32, upper: u32) -> u32 {
    lower * BRANCHES + ((upper + 4).saturating_sub(lower) / 2).min(BRANCHES - 1)
}

/// Twice the next quantum number, which may be half an integer.
pub(super) fn twice_j(words: &mut Words, name: &str) -> Result<u32, String> {
    Ok(doubled(words.non_negative(name)?, name)?.unsigned_abs())
}

fn doubled(number: f64, name: &str) -> Result<i32, String> {
    if number.abs() > LARGEST_J {
        return Err(format!("{name} is {number}, and the limit is {LARGEST_J}"));
    }
    Ok((2.0 * number).round() as i32)
}

/// The rows that J alone selects. Keys are twice the quantum numbers.
#[derive(Default)]
pub(super) struct BroadFile {
    /// Code `a0`, by J″.
    by_lower: HashMap<u32, Width>,
    /// Code `m1`, by m: −J″ in the P branch, J″ in the Q branch and J″ + 1 in the R branch.
    by_m: HashMap<i32, Width>,
    /// Code `m0`, by |m|.
    by_size_of_m: HashMap<u32, Width>,
    /// Code `a1`, by [`row`].
    by_row: HashMap<u32, Width>,
    pub unused_codes: BTreeSet<String>,
}

impl BroadFile {
    pub(super) fn read(store: &Store, path: &Path, a1_is_upper_j: bool) -> Result<Self> {
        let mut file = Self::default();
        let text = Text::open(store, path)?.aligned_to(usize::MAX);
        if text.head().is_empty() {
            return Err(Error::in_file(path, "the file holds no widths"));
        }
        text.each_record(|record, _| {
            let mut words = Words::of(record);
            let code = words.word("the code")?.to_ascii_lowercase();
            let width = [words.non_negative("the half-width")?, words.number("the exponent")?];
            match &code[..] {
                b"a0" => drop(file.by_lower.insert(twice_j(&mut words, "J")?, width)),
                b"m0" => drop(file.by_size_of_m.insert(twice_j(&mut words, "|m|")?, width)),
                b"m1" => drop(file.by_m.insert(doubled(words.number("m")?, "m")?, width)),
                b"a1" if a1_is_upper_j => {
                    let lower = twice_j(&mut words, "the lower J")?;
                    file.by_row.insert(row(lower, twice_j(&mut words, "the upper J")?), width);
                }
                _ => drop(file.unused_codes.insert(quoted(&code))),
            }
            Ok(())
        })?;
        Ok(file)
    }

    /// The most specific width for each [`row`], up to the last J that has one.
    pub(super) fn rows(&self) -> Vec<Option<Width>> {
        let plain = self.by_lower.keys().chain(self.by_size_of_m.keys()).copied();
        let highest = plain
            .chain(self.by_m.keys().map(|m| m.unsigned_abs()))
            .chain(self.by_row.keys().map(|row| row / BRANCHES))
            .max();
        let width = |row: u32| {
            let lower = row / BRANCHES;
            let m = match row % BRANCHES {
                0 | 1 => -(lower as i32),
                2 => lower as i32,
                _ => lower as i32 + 2,
            };
            let by_m = self.by_m.get(&m).or(self.by_size_of_m.get(&m.unsigned_abs()));
            self.by_row.get(&row).or(by_m).or(self.by_lower.get(&lower)).copied()
        };
        (0..highest.map_or(0, |j| (j + 1) * BRANCHES)).map(width).collect()
    }
}
