//! Where each gas's widths come from: a `.broad` file, or else a default.

use super::broad::{BroadFile, Width};
use super::definition::Definition;
use super::members::Members;
use crate::linelist::broadeners::{Broadener, Collision};
use crate::linelist::{Error, Note, ReadOptions, Result, counted};

const ADVICE: &str = "give one with --default-width (`default_width`), as in 0.07,0.5";

/// The gases that broaden one dataset.
#[derive(Debug)]
pub(super) struct Mix {
    owner: String,
    gases: Vec<Gas>,
    /// Which `.broad` files there are, in words.
    on_offer: String,
    warnings: Vec<Note>,
}

#[derive(Debug)]
struct Gas {
    /// Empty if every line has the default width.
    name: String,
    fraction: f64,
    file: Option<String>,
    rows: Vec<Option<Width>>,
    /// With whose it is.
    default: Option<(Width, &'static str)>,
}

impl Mix {
    pub(super) fn choose(
        members: &Members,
        definition: &Definition,
        options: &ReadOptions,
        owner: &str,
    ) -> Result<Self> {
        let default = |gas: &str| {
            let own =
                definition.gas_defaults.iter().find(|(name, _)| name.eq_ignore_ascii_case(gas));
            let defined = own.map(|&(_, width)| width).or(definition.default_width);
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
                default: default(name),
            };
            if let Some(path) = members.broad_file(name)? {
                let (table, file) = (
                    BroadFile::read(&members.store, path, definition.a1_is_upper_j)?,
                    members.shown(path),
                );
                if !table.unused_codes.is_empty() {
                    let codes = Vec::from_iter(table.unused_codes.iter().cloned()).join(", ");
                    let reason = "which are not chosen by J alone";
                    mix.warnings.push(Note::warning(format!(
                        "{file}: left out the rows of {codes}, {reason}"
                    )));
                }
                (gas.file, gas.rows) = (Some(file), table.rows());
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
            mix.check(u32::MAX, 0).is_ok().then(|| (gas.to_owned(), mix))
        };
        members
            .gases(false)
            .into_iter()
            .filter(|_| options.keeps_everything)
            .filter_map(alone)
            .collect()
    }

    pub(super) fn broadeners(&self) -> Vec<Broadener> {
        let broadener = |gas: &Gas| {
            // No line keeps the stand-in, since `check` refuses those that would.
            let default = gas.default.map_or([0.0; 2], |(width, _)| width);
            let widths = gas.rows.iter().map(|width| width.unwrap_or(default)).chain([default]);
            let rows = widths.map(Collision::unshifted).collect();
            Broadener { gas: gas.name.clone(), fraction: gas.fraction, rows }
        };
        self.gases.iter().map(broadener).collect()
    }

    /// Refuses a line that some gas has no width for.
    #[inline]
    pub(super) fn check(&self, row: u32, twice_lower_j: u32) -> Result<(), String> {
        match self
            .gases
            .iter()
            .find(|gas| gas.default.is_none() && gas.listed(row as usize).is_none())
        {
            Some(gas) => Err(format!(
                "{} has no row for this line, whose lower J is {}, and there is no default width: {ADVICE}",
                gas.file.as_deref().unwrap_or_default(),
                f64::from(twice_lower_j) / 2.0
            )),
            None => Ok(()),
        }
    }

    /// Where the widths came from, given the number of lines in each row.
    pub(super) fn notes(&self, lines_by_row: &[u64]) -> Vec<Note> {
        let Self { owner, on_offer, .. } = self;
        let (mut remarks, mut notes) = (Vec::new(), self.warnings.clone());
        let mut warn = |message| notes.push(Note::warning(format!("{owner}: {message}")));
        let count = |fits: &dyn Fn(usize) -> bool| -> u64 {
            lines_by_row
                .iter()
                .enumerate()
                .filter(|&(row, _)| fits(row))
                .map(|(_, lines)| lines)
                .sum()
        };
        for gas in &self.gases {
            let (start, unlisted) = (
                format!("{} ({})", gas.name, gas.fraction),
                count(&|row| gas.listed(row).is_none()),
            );
            let (lines, default) = (counted(unlisted, "line"), gas.described_default());
            match &gas.file {
                None if gas.name.is_empty() => {
                    remarks.push(format!("{lines} broadened by {default}; {on_offer}"))
                }
                None => warn(format!("{start} broadens by {default}, for {lines}; {on_offer}")),
                Some(file) if unlisted == 0 => remarks.push(format!("{start} broadens by {file}")),
                Some(file) if unlisted == count(&|_| true) => {
                    warn(format!(
                        "no row of {file} matches, so {start} broadens {lines} by {default}"
                    ));
                }
                Some(file) => {
                    remarks.push(format!("{start} broadens by {file}, but {lines} by {default}"))
                }
            }
            let width = |row| gas.listed(row).or(gas.default.map(|(width, _)| width));
            let is_chosen =
                |row| gas.listed(row).is_none() && matches!(gas.default, Some((_, "given")));
            if let lines @ 1.. =
                count(&|row| matches!(width(row), Some([0.0, _])) && !is_chosen(row))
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

    fn described_default(&self) -> String {
        self.default.map_or_else(String::new, |([half_width, exponent], whose)| {
            format!("the {whose} default ({half_width} cm-1/bar, exponent {exponent})")
        })
    }
}
