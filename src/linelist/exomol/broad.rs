//! A `.broad` file: one gas's widths, by the rotational quantum number J and perhaps by others.

use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;
use std::path::Path;

use super::definition::Definition;
use super::labels::{Key, LabelledRows, is_upper_j};
use crate::linelist::error::quoted;
use crate::linelist::number::{Words, number};
use crate::linelist::store::Store;
use crate::linelist::text::Text;
use crate::linelist::{Error, Result, counted};

/// A half-width in cm⁻¹/bar at 296 K, and its temperature exponent.
pub(super) type Width = [f64; 2];

/// The branches O, P, Q, R and S: J′ − J″ from −2 to 2.
pub(super) const BRANCHES: u32 = 5;
const LARGEST_J: f64 = 10_000.0;

/// The row for a transition, from twice its J″ and twice its J′.
pub(super) fn row(lower: u16, upper: u16) -> u32 {
    let (lower, upper) = (u32::from(lower), u32::from(upper));
    lower * BRANCHES + ((upper + 4).saturating_sub(lower) / 2).min(BRANCHES - 1)
}

/// Twice the next quantum number, which may be half an integer.
pub(super) fn twice_j(words: &mut Words, name: &str) -> Result<u16, String> {
    Ok(doubled(words.non_negative(name)?, name)?.unsigned_abs())
}

pub(super) fn doubled(number: f64, name: &str) -> Result<i16, String> {
    if number.abs() > LARGEST_J {
        return Err(format!("{name} is {number}, and the limit is {LARGEST_J}"));
    }
    Ok((2.0 * number).round() as i16)
}

/// The rows that have one code and as many quantum numbers as each other, with twice those.
type Group = Vec<(Vec<i16>, Width)>;

/// One gas's rows. Keys are twice the quantum numbers.
#[derive(Default)]
pub(super) struct BroadFile {
    /// Code `a0`, by J″.
    by_lower: HashMap<u16, Width>,
    /// Code `m1`, by m: −J″ in the P branch, J″ in the Q branch and J″ + 1 in the R branch.
    by_m: HashMap<i16, Width>,
    /// Code `m0`, by |m|.
    by_size_of_m: HashMap<u16, Width>,
    /// Code `a1`, by [`row`].
    by_row: HashMap<u32, Width>,
    /// The codes that need more than J, the most detailed first.
    pub labelled: Vec<LabelledRows>,
    /// What was not used, and why.
    pub faults: Vec<String>,
}

impl BroadFile {
    /// `paths` are one file, or several with a code each.
    pub(super) fn read(
        store: &Store,
        paths: &[&Path],
        gas: &str,
        definition: &Definition,
    ) -> Result<Self> {
        let (mut file, mut groups) = (Self::default(), BTreeMap::<_, Group>::new());
        for path in paths {
            let text = Text::open(store, path)?.aligned_to(usize::MAX);
            if text.head().is_empty() {
                return Err(Error::in_file(path, "the file holds no widths"));
            }
            text.each_record(|record, _| {
                if !record.trim_ascii().starts_with(b"#") {
                    let (code, numbers, width) = parse(record)?;
                    groups.entry((code, numbers.len())).or_default().push((numbers, width));
                }
                Ok(())
            })?;
        }
        let codes = definition.gas(gas).map_or(&[][..], |gas| &gas.codes);
        for ((code, _), group) in groups {
            let names = codes.iter().find(|(known, _)| known.as_bytes() == code);
            let fault = file.take(&code, &group, names.map(|(_, names)| &names[..]), definition);
            file.faults.extend(fault);
        }
        file.labelled.sort_by_key(|rows| std::cmp::Reverse(rows.detail()));
        Ok(file)
    }

    /// Takes what can be used of `group`, whose quantum numbers after the first have these `names`.
    fn take(
        &mut self,
        code: &[u8],
        group: &Group,
        names: Option<&[String]>,
        definition: &Definition,
    ) -> Option<String> {
        let (count, shown) = (group[0].0.len(), quoted(code));
        let left_out = |reason: &str| Some(format!("left out the rows of {shown}, {reason}"));
        let size = |number: i16| number.unsigned_abs();
        let mut labelled = names
            .filter(|names| {
                !names.is_empty() && names.len() + 1 == count && !code.starts_with(b"m")
            })
            .and_then(|names| LabelledRows::new(names, definition));
        let is_by_upper_j = || names.map_or_else(|| could_be_upper_j(group), is_upper_j);
        let is_ambiguous = || fill(&mut HashMap::new(), group, |numbers| numbers[0]) > 0;
        let (repeats, used) = match (code, count, &mut labelled) {
            (b"a1", 2, _) if is_by_upper_j() => (
                fill(&mut self.by_row, group, |numbers| row(size(numbers[0]), size(numbers[1]))),
                2,
            ),
            (_, _, Some(rows)) => {
                let key = |numbers: &[i16]| -> Key {
                    std::array::from_fn(|i| *numbers.get(i).unwrap_or(&0))
                };
                (fill(&mut rows.widths, group, key), count)
            }
            (b"a0" | b"m0" | b"m1", 2.., _) if is_ambiguous() => {
                return left_out("which differ by more quantum numbers than that code has");
            }
            (b"a0", ..) => (fill(&mut self.by_lower, group, |numbers| size(numbers[0])), 1),
            (b"m0", ..) => (fill(&mut self.by_size_of_m, group, |numbers| size(numbers[0])), 1),
            (b"m1", ..) => (fill(&mut self.by_m, group, |numbers| numbers[0]), 1),
            _ if names.is_none() => return left_out("whose quantum numbers only a .def can name"),
            _ => {
                return left_out(
                    "whose quantum numbers in the .def are not those of the rows and the levels",
                );
            }
        };
        self.labelled.extend(labelled.filter(|rows| !rows.widths.is_empty()));
        match repeats {
            _ if used < count => {
                Some(format!("the rows of {shown} have further numbers, which were not used"))
            }
            0 => None,
            _ => Some(format!(
                "the same quantum numbers as before, with another width, in {} of {shown}: the last was used",
                counted(repeats, "row")
            )),
        }
    }

    /// The most specific width for each [`row`], up to the last J that has one.
    pub(super) fn rows(&self) -> Vec<Option<Width>> {
        let plain = self.by_lower.keys().chain(self.by_size_of_m.keys()).copied();
        let plain = plain.chain(self.by_m.keys().map(|m| m.unsigned_abs())).map(u32::from);
        let highest = plain.chain(self.by_row.keys().map(|row| row / BRANCHES)).max();
        let width = |row: u32| {
            let lower = (row / BRANCHES) as i16;
            let m = match row % BRANCHES {
                0 | 1 => -lower,
                2 => lower,
                _ => lower + 2,
            };
            let by_m = self.by_m.get(&m).or(self.by_size_of_m.get(&m.unsigned_abs()));
            self.by_row.get(&row).or(by_m).or(self.by_lower.get(&lower.unsigned_abs())).copied()
        };
        (0..highest.map_or(0, |j| (j + 1) * BRANCHES)).map(width).collect()
    }
}

/// A row's code, twice its quantum numbers up to any that is not a number, and its width.
fn parse(record: &[u8]) -> Result<(Vec<u8>, Vec<i16>, Width), String> {
    let mut words = Words::of(record);
    let code = words.word("the code")?.to_ascii_lowercase();
    let width = [words.non_negative("the half-width")?, words.number("the exponent")?];
    let mut numbers = Vec::new();
    match &code[..] {
        b"a0" | b"a1" => numbers.push(twice_j(&mut words, "J")?.cast_signed()),
        b"m0" => numbers.push(twice_j(&mut words, "|m|")?.cast_signed()),
        b"m1" => numbers.push(doubled(words.number("m")?, "m")?),
        _ => {}
    }
    let further = std::iter::from_fn(|| doubled(number(words.word("").ok()?)?, "").ok());
    numbers.extend(further);
    Ok((code, numbers, width))
}

/// Returns the number of rows that replaced another width.
fn fill<K: Hash + Eq>(
    widths: &mut HashMap<K, Width>,
    group: &Group,
    key: impl Fn(&[i16]) -> K,
) -> u64 {
    let mut replaces = |(numbers, width): &(Vec<i16>, Width)| {
        widths.insert(key(numbers), *width).is_some_and(|earlier| earlier != *width)
    };
    group.iter().map(|row| u64::from(replaces(row))).sum()
}

/// Whether the second numbers are J′, which stays within 2 of J″, and not K″, which runs from 0 to J″.
fn could_be_upper_j(group: &Group) -> bool {
    let pairs = || group.iter().map(|(numbers, _)| (numbers[0], numbers[1]));
    pairs().all(|(lower, second)| second >= 0 && lower.abs_diff(second) <= 4)
        && pairs().any(|(lower, second)| second > lower || lower > 4)
}
