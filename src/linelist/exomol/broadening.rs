//! Pressure broadening of ExoMol lines, from `.broad` files and the definition's defaults.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use super::definition::Definition;
use super::folder::Members;
use crate::linelist::broadeners::{Broadener, Collision};
use crate::linelist::error::quoted;
use crate::linelist::number::Words;
use crate::linelist::text::Text;
use crate::linelist::{Error, Note, Result, Shares};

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
    match words.non_negative(name)? {
        j if j <= LARGEST_J => Ok((2.0 * j).round() as u32),
        j => Err(format!("{name} is {j}, and the limit is {LARGEST_J}")),
    }
}

/// The chosen gases' widths, and notes that say where they came from.
pub(super) fn choose(
    members: &Members,
    definition: &Definition,
    shares: &Shares,
    owner: &str,
) -> Result<(Vec<Broadener>, Vec<Note>)> {
    let default = |gas: &str| {
        let own = definition.gas_defaults.iter().find(|(name, _)| name.eq_ignore_ascii_case(gas));
        own.map(|&(_, width)| width).or(definition.default_width).ok_or_else(|| {
            Error::in_file(&members.definition, "the default half-width or exponent is missing")
        })
    };
    let described = |[half_width, exponent]: Width| {
        format!("the .def default ({half_width} cm-1/bar, exponent {exponent})")
    };
    let gases: Vec<&str> = members.broadening.iter().map(|(gas, _)| gas.as_str()).collect();
    let on_offer = match gases[..] {
        [] => "there are no .broad files".to_owned(),
        _ => format!("there are .broad files for {}", gases.join(", ")),
    };
    if *shares == Shares::default() {
        let width = default("")?;
        let note = format!("{owner}: every line broadened by {}; {on_offer}", described(width));
        return Ok((vec![broadener("", 1.0, vec![width])], vec![Note::remark(note)]));
    }
    if shares.total() < 1.0 - Shares::ROUNDING {
        return Err(Error::invalid(format!("the broadeners {shares} must add up to 1")));
    }

    let (mut broadeners, mut notes) = (Vec::new(), Vec::new());
    for (gas, fraction) in shares.iter() {
        let fallback = default(gas)?;
        let (start, default) = (format!("{owner}: {gas} ({fraction})"), described(fallback));
        // Some of ExoMol's files carry the code of their rows, as in `1H2-16O__air_a0.broad`.
        let file = [gas.to_owned(), format!("{gas}_a0")].into_iter().find_map(|wanted| {
            members.broadening.iter().find(|(name, _)| name.eq_ignore_ascii_case(&wanted))
        });
        let Some((_, path)) = file else {
            notes.push(Note::warning(format!("{start} broadens by {default}; {on_offer}")));
            broadeners.push(broadener(gas, fraction, vec![fallback]));
            continue;
        };
        let table = BroadFile::read(path, definition.a1_is_upper_j)?;
        let name = path.file_name().unwrap_or_default().display();
        notes.push(Note::remark(format!("{start} broadens by {name}, and beyond it by {default}")));
        if !table.unused_codes.is_empty() {
            let codes = Vec::from_iter(table.unused_codes.iter().cloned()).join(", ");
            let reason = "which need quantum numbers other than J";
            notes.push(Note::warning(format!("{name}: left out the rows of {codes}, {reason}")));
        }
        broadeners.push(broadener(gas, fraction, table.rows(fallback)));
    }
    Ok((broadeners, notes))
}

fn broadener(gas: &str, fraction: f64, widths: Vec<Width>) -> Broadener {
    Broadener {
        gas: gas.into(),
        fraction,
        rows: widths.into_iter().map(Collision::unshifted).collect(),
    }
}

/// The rows of a `.broad` file that J alone selects. Keys are twice the quantum numbers.
#[derive(Default)]
struct BroadFile {
    /// Code `a0`, by J″.
    by_lower: HashMap<u32, Width>,
    /// Code `m0`, by |m|: J″ + 1 in the R branch, and J″ in the others.
    by_m: HashMap<u32, Width>,
    /// Code `a1`, by [`row`].
    by_row: HashMap<u32, Width>,
    unused_codes: BTreeSet<String>,
}

impl BroadFile {
    fn read(path: &Path, a1_is_upper_j: bool) -> Result<Self> {
        let mut file = Self::default();
        let text = Text::open(path)?.aligned_to(usize::MAX);
        if text.head().is_empty() {
            return Err(Error::in_file(path, "the file holds no widths"));
        }
        text.each_record(|record, _| {
            let mut words = Words::of(record);
            let code = words.word("the code")?.to_ascii_lowercase();
            let width = [words.non_negative("the half-width")?, words.number("the exponent")?];
            match &code[..] {
                b"a0" => drop(file.by_lower.insert(twice_j(&mut words, "J")?, width)),
                b"m0" => drop(file.by_m.insert(twice_j(&mut words, "|m|")?, width)),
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

    /// The most specific width for each row, then `default`.
    fn rows(&self, default: Width) -> Vec<Width> {
        let by_row = self.by_row.keys().map(|row| row / BRANCHES);
        let highest = self.by_lower.keys().chain(self.by_m.keys()).copied().chain(by_row).max();
        let width = |row: u32| {
            let lower = row / BRANCHES;
            let m = if row % BRANCHES > 2 { lower + 2 } else { lower };
            *self
                .by_row
                .get(&row)
                .or(self.by_m.get(&m))
                .or(self.by_lower.get(&lower))
                .unwrap_or(&default)
        };
        (0..highest.map_or(0, |j| (j + 1) * BRANCHES)).map(width).chain([default]).collect()
    }
}
