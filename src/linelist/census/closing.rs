//! What can be refused or remarked on only when every file has been read.

use std::collections::{BTreeMap, BTreeSet};

use super::{Census, applies};
use crate::linelist::species::{Database, Lifetimes};
use crate::linelist::{Error, LineList, Note, Result, Shares, counted};

impl Census<'_> {
    /// A list with no lines, but with every species and note.
    pub(in crate::linelist) fn close(mut self) -> Result<LineList> {
        self.refuse_idle_options()?;
        self.warn_of_excess_abundances();
        self.account_for_lifetimes()?;
        if let Some(repeats) = self.repeats.take() {
            self.notes.extend(repeats.close()?);
        }
        let is_kept = |molecule| self.species.values().any(|species| species.is_molecule(molecule));
        let described = |molecule| match is_kept(molecule) {
            true => format!("other isotopologues of {molecule}"),
            false => molecule.to_owned(),
        };
        let others =
            BTreeSet::from_iter(self.others.iter().map(|(molecule, _)| described(molecule)));
        let others = Vec::from_iter(others).join(", ");

        let Self { species, mut notes, oddities, .. } = self;
        let mut tell = |is_warning, count, message: &dyn Fn(String) -> String| {
            notes.extend(
                (count > 0).then(|| Note { is_warning, message: message(counted(count, "line")) }),
            );
        };
        tell(false, self.unwanted_lines, &|lines| format!("left out {lines} of {others}"));
        tell(true, self.without_wavenumber, &|lines| {
            format!("left out {lines} with no positive wavenumber")
        });
        tell(true, oddities.total(|counts| counts.unknown_energies), &|lines| {
            format!(
                "{lines} with an unknown lower-state energy: right at 296 K, \
                 and scaled to other temperatures as if from the ground state"
            )
        });
        tell(true, oddities.total(|counts| counts.without_air_width), &|lines| {
            format!("{lines} with gamma_air 0: no width from air")
        });
        // A remark here, and a warning under conditions with a self fraction.
        tell(false, oddities.total(|counts| counts.without_self_width), &|lines| {
            format!("{lines} with gamma_self 0: no self-broadening")
        });
        Ok(LineList { species, notes, oddities, ..LineList::default() })
    }

    /// Refuses an option that names what the files do not hold.
    fn refuse_idle_options(&self) -> Result<()> {
        let kept = || self.species.values();
        for name in self.molecule.iter().flat_map(|chosen| chosen.split(',')) {
            if !kept().any(|species| species.is_among(name)) {
                let all = kept().map(|s| (s.molecule.clone(), s.name())).chain(self.others.clone());
                let held =
                    all.map(|(molecule, full)| if name.contains(':') { full } else { molecule });
                let held = Vec::from_iter(BTreeSet::from_iter(held)).join(", ");
                return Err(Error::invalid(format!(
                    "no line belongs to {name}; the files hold {held}"
                )));
            }
        }
        let tables =
            self.partitions.iter().map(|(name, q)| (name, format!("partition table {}", q.source)));
        let shares = self
            .options
            .abundances
            .iter()
            .map(|a| (&a.isotopologue, format!("abundance {}", a.share)));
        match tables.chain(shares).find(|(name, _)| !kept().any(|species| applies(name, species))) {
            Some((name, option)) => Err(Error::invalid(format!(
                "the {option} is for {}, but the lines' isotopologues are [{}]",
                name.as_deref().unwrap_or("a molecule"),
                Vec::from_iter(kept().map(|species| species.name())).join(", ")
            ))),
            None => Ok(()),
        }
    }

    fn account_for_lifetimes(&mut self) -> Result<()> {
        if !self.options.lifetime_widths {
            return Ok(());
        }
        let (with, without): (Vec<_>, Vec<_>) =
            self.species.values().partition(|species| species.lifetimes == Lifetimes::Included);
        if with.is_empty() {
            return Err(Error::invalid(
                "these lines have no lifetimes to take widths from. Only ExoMol's .states files \
                 may have them, and a list that was packed in format 2 has lost them",
            ));
        }
        let names = BTreeSet::from_iter(without.iter().map(|species| &species.molecule));
        let warning = |name| Note::warning(format!("{name} has no lifetimes to take widths from"));
        self.notes.extend(names.into_iter().map(warning));
        Ok(())
    }

    fn warn_of_excess_abundances(&mut self) {
        let mut totals = BTreeMap::new();
        for species in self.species.values().filter(|_| !self.gains.is_empty()) {
            if matches!(species.database, Database::Hitran { .. }) {
                *totals.entry(&species.molecule).or_insert(0.0) += species.abundance;
            }
        }
        for (molecule, total) in
            totals.into_iter().filter(|&(_, total)| total > 1.0 + Shares::ROUNDING)
        {
            self.notes.push(Note::warning(format!(
                "the abundances of {molecule} add up to {total:.3}: those not set stay natural"
            )));
        }
    }
}
