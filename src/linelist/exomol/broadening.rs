//! Where each gas's widths come from: a `.broad` file, or else a default.

use std::collections::HashMap;

use super::broad::{BRANCHES, BroadFile, Width};
use super::definition::Definition;
use super::labels::LabelledRows;
use super::members::Members;
use super::states::{Level, State};
use crate::linelist::broadeners::{Broadener, Collision};
use crate::linelist::{Error, Note, ReadOptions, Result, counted};

const ADVICE: &str = "give one with --default-width (`default_width`), as in 0.07,0.5";

/// The gases that broaden one dataset.
#[derive(Debug)]
pub(super) struct Mix {
    owner: String,
    pub gases: Vec<Gas>,
    /// Which `.broad` files there are, in words.
    on_offer: String,
    warnings: Vec<Note>,
}

#[derive(Debug)]
pub(super) struct Gas {
    /// Empty if every line has the default width.
    pub name: String,
    fraction: f64,
    file: Option<String>,
    rows: Vec<Option<Width>>,
    labelled: Vec<LabelledRows>,
    /// With whose it is.
    default: Option<(Width, &'static str)>,
}

/// The number of lines in each row that J chooses.
pub(super) struct Tally {
    pub all: Vec<u64>,
    /// By gas, in lower case: those of them that took a row with more quantum numbers instead.
    pub labelled: HashMap<String, Vec<u64>>,
}

impl Mix {
    pub(super) fn choose(
        members: &Members,
        definition: &Definition,
        options: &ReadOptions,
        owner: &str,
    ) -> Result<Self> {
        let default = |gas: &str| {
            let defined =
                definition.gas(gas).and_then(|gas| gas.default).or(definition.default_width);
            let given = options.default_width.map(|width| [width.half_width, width.exponent]);
            given.map(|width| (width, "given")).or(defined.map(|width| (width, ".def")))
        };
        let (all, named) = (members.gases(false), members.gases(true));
        let on_offer = match all[..] {
            [] => "there are no .broad files".to_owned(),
            _ => format!("there are .broad files for {}", all.join(", ")),
        };
        let shares = match (&named[..], &all[..]) {
            _ if options.has_broadeners() => options.broadeners.iter().collect(),
            (&[only], _) => vec![(only, 1.0)],
            (_, &[only]) if default("").is_none() => vec![(only, 1.0)],
            _ => vec![("", 1.0)],
        };
        let mut mix =
            Self { owner: owner.into(), gases: Vec::new(), on_offer, warnings: Vec::new() };
        if named.len() > 1 && !options.has_broadeners() {
            let fault = "the .broad files named are not used until broadeners are chosen";
            mix.warnings.push(Note::warning(format!("{owner}: {fault}")));
        }
        for (name, fraction) in shares {
            let mut gas = Gas {
                name: name.into(),
                fraction,
                file: None,
                rows: vec![],
                labelled: vec![],
                default: default(name),
            };
            if let paths @ [_, ..] = &members.files_of(name)?[..] {
                let table = BroadFile::read(&members.store, paths, name, definition)?;
                let file =
                    Vec::from_iter(paths.iter().map(|path| members.shown(path))).join(" and ");
                let warning = |fault| Note::warning(format!("{file}: {fault}"));
                mix.warnings.extend(table.faults.iter().map(warning));
                if definition.is_hyperfine && definition.column("J").is_none() {
                    mix.warnings.push(warning(
                        &"its rows were chosen by F, since the levels have no J".into(),
                    ));
                }
                (gas.rows, gas.labelled, gas.file) = (table.rows(), table.labelled, Some(file));
            } else if gas.default.is_none() {
                let choice =
                    if all.is_empty() { "" } else { ", or choose among them with --broadeners" };
                let whose = if name.is_empty() { String::new() } else { format!(" in {name}") };
                return Err(Error::invalid(format!(
                    "{owner}: the lines have no width{whose}: {ADVICE}; {}{choice}",
                    mix.on_offer
                )));
            }
            mix.gases.push(gas);
        }
        Ok(mix)
    }

    /// If `options` keep every gas: a mix of each one that has a width for any line.
    pub(super) fn of_each_gas(
        members: &Members,
        definition: &Definition,
        options: &ReadOptions,
        owner: &str,
    ) -> Vec<(String, Self)> {
        let alone = |gas: &str| {
            let broadeners = crate::linelist::Shares::new([(gas, 1.0)]).ok()?;
            let options = ReadOptions { broadeners, ..options.clone() };
            let mix = Self::choose(members, definition, &options, owner).ok()?;
            mix.gases.iter().all(|gas| gas.default.is_some()).then(|| (gas.to_owned(), mix))
        };
        members
            .gases(false)
            .into_iter()
            .filter(|_| options.keeps_everything)
            .filter_map(alone)
            .collect()
    }

    /// Refuses a line that some gas has no width for, in this row or among its `labelled` ones.
    #[inline]
    pub(super) fn check(
        &self,
        row: u32,
        labelled: &[Option<Width>],
        lower: &State,
    ) -> Result<(), String> {
        let lacks = |&(index, gas): &(usize, &Gas)| {
            gas.default.is_none()
                && gas.width(row as usize).is_none()
                && labelled.get(index).is_none_or(Option::is_none)
        };
        let Some((_, gas)) = self.gases.iter().enumerate().find(lacks) else { return Ok(()) };
        let faults = self.warnings.iter().map(|note| format!("; {}", note.message));
        Err(format!(
            "{} has no row for this line, whose lower J is {}, and there is no default width: {ADVICE}{}",
            gas.file.as_deref().unwrap_or_default(),
            lower.twice_j.map_or(f64::NAN, f64::from) / 2.0,
            String::from_iter(faults)
        ))
    }

    /// Where the widths came from.
    pub(super) fn notes(&self, tally: &Tally) -> Vec<Note> {
        let Self { owner, on_offer, .. } = self;
        let (mut remarks, mut notes) = (Vec::new(), self.warnings.clone());
        let mut warn = |message| notes.push(Note::warning(format!("{owner}: {message}")));
        for gas in &self.gases {
            let labelled =
                tally.labelled.get(&gas.name.to_lowercase()).map_or(&[][..], Vec::as_slice);
            let count = |fits: &dyn Fn(usize) -> bool| -> u64 {
                let rows = (0..tally.all.len()).filter(|&row| fits(row));
                rows.map(|row| tally.all[row] - labelled.get(row).unwrap_or(&0)).sum()
            };
            let mut start = format!("{} ({})", gas.name, gas.fraction);
            let unlisted = count(&|row| gas.listed(row).is_none());
            let (lines, default) = (counted(unlisted, "line"), gas.described_default());
            match &gas.file {
                None if gas.name.is_empty() => {
                    remarks.push(format!("{lines} broadened by {default}; {on_offer}"))
                }
                None => warn(format!("{start} broadens by {default}, for {lines}; {on_offer}")),
                Some(file) if unlisted > 0 && gas.default.is_none() => warn(format!(
                    "{file} ends too early for {lines}, and there is no default width, so {start} \
                     broadens by its last row; or {ADVICE}"
                )),
                Some(file) if unlisted == tally.all.iter().sum::<u64>() => {
                    warn(format!(
                        "no row of {file} matches, so {start} broadens {lines} by {default}"
                    ));
                }
                Some(file) => {
                    start += &format!(" broadens by {file}");
                    if !gas.labelled.is_empty() {
                        let lines = counted(labelled.iter().sum(), "line");
                        start += &format!(" ({lines} by more quantum numbers than J)");
                    }
                    if unlisted > 0 {
                        start += &format!(", but {lines} by {default}");
                    }
                    remarks.push(start);
                }
            }
            let is_chosen =
                |row| gas.listed(row).is_none() && matches!(gas.default, Some((_, "given")));
            if let lines @ 1.. =
                count(&|row| matches!(gas.width(row), Some([0.0, _])) && !is_chosen(row))
            {
                let gas = if gas.name.is_empty() { "pressure" } else { &gas.name };
                warn(format!(
                    "{} with a half-width of 0: no width from {gas}",
                    counted(lines, "line")
                ));
            }
        }
        if !remarks.is_empty() {
            notes.insert(0, Note::remark(format!("{owner}: {}", remarks.join("; "))));
        }
        notes
    }
}

impl Gas {
    fn listed(&self, row: usize) -> Option<Width> {
        *self.rows.get(row)?
    }

    /// With no default, the file's last row serves from its last J on.
    fn width(&self, row: usize) -> Option<Width> {
        let last = || self.rows.iter().rev().find_map(|&width| width);
        let is_beyond = row + BRANCHES as usize >= self.rows.len();
        let listed = self.listed(row).or(self.default.map(|(width, _)| width));
        listed.or_else(|| is_beyond.then(last).flatten())
    }

    pub(super) fn has_labelled_rows(&self) -> bool {
        !self.labelled.is_empty()
    }

    /// The most detailed row for a line, of those that need more than J.
    pub(super) fn labelled_width(&self, lower: Level, upper: Level) -> Option<Width> {
        self.labelled.iter().find_map(|rows| rows.find(lower, upper))
    }

    pub(super) fn broadener(&self) -> Broadener {
        // No line keeps the stand-in, since `check` refuses those that would.
        let widths = (0..=self.rows.len()).map(|row| self.width(row).unwrap_or_default());
        let rows = widths.map(Collision::unshifted).collect();
        Broadener { gas: self.name.clone(), fraction: self.fraction, rows }
    }

    fn described_default(&self) -> String {
        self.default.map_or_else(String::new, |([half_width, exponent], whose)| {
            format!("the {whose} default ({half_width} cm-1/bar, exponent {exponent})")
        })
    }
}
