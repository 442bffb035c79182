//! Packing lists.

use std::collections::HashMap;
use std::fs::{self, File, OpenOptions, TryLockError};
use std::io;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use tempfile::{NamedTempFile, TempPath};

use super::{Files, Input};
use crate::linelist::broadeners::Broadener;
use crate::linelist::census::Offers;
use crate::linelist::names::folder_of;
use crate::linelist::species::Species;
use crate::linelist::store::Store;
use crate::linelist::stored::{Description, Packed, Sorter};
use crate::linelist::{
    Error, LineList, Note, Observer, Progress, ReadOptions, Result, Shares, Stage, tell,
};

/// The most lines that are held at once: 256 MB of them.
pub(crate) const LINES_IN_MEMORY: usize = 1 << 22;

/// What was read.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The number of lines.
    pub lines: u64,
    /// The molecules that they belong to; none for one's own lines.
    pub molecules: Vec<String>,
    /// What the user should be told.
    pub notes: Vec<Note>,
}

/// Reads the lists at `paths`, as [`Files::open`] does, and stores them at `output` in order of
/// position. [`Files::open`] takes that file in their place, and reads it far faster.
///
/// The file keeps the widths of every gas that the lists have, and their parameters beyond Voigt, so
/// broadeners and a profile can still be chosen. Those in `options` become its default.
/// Memory is about 600 MB however long the lists are, and
/// as much disk as the file takes is needed beside it for a while. `output` is written whole or not
/// at all.
///
/// # Errors
///
/// Those of [`Files::open`] and [`Files::stream`], or if `output` cannot be written, is an input,
/// or is some other kind of file.
pub fn pack<P: AsRef<Path>>(
    paths: impl IntoIterator<Item = P>,
    options: &ReadOptions,
    output: impl AsRef<Path>,
    mut progress: impl FnMut(Progress) -> ControlFlow<()>,
) -> Result<Summary> {
    let files = Files::open(paths, &ReadOptions { keeps_everything: true, ..options.clone() })?;
    files.pack(output.as_ref(), &mut progress)
}

impl Files {
    fn pack(&self, output: &Path, observer: Observer) -> Result<Summary> {
        let (target, failure) = (Store::Disk.identity(output), |error| Error::io(output, error));
        let (folder, partial) = (folder_of(&target), target.with_added_extension("partial"));
        [output, &partial].iter().try_for_each(|path| check_output(path, &self.paths()))?;
        if Store::Disk.size(output) > 0 && !Packed::seems_to_be(&Store::Disk, output)? {
            let reason = "it exists, and is not a packed list";
            return Err(Error::invalid(format!("cannot write {}: {reason}", output.display())));
        }
        // A run that is killed leaves this file, and the next one takes it over.
        let file = open_locked(&partial).map_err(failure)?;
        let file =
            NamedTempFile::from_parts(file, TempPath::try_from_path(partial).map_err(failure)?);
        file.as_file().set_len(0).map_err(failure)?;

        let (sorter, account, offers) = self.sort(folder, observer)?;
        let (lines, molecules) = (sorter.len(), account.molecules());
        let (sorter, mut description) = self.with_every_gas(sorter, account, offers, folder)?;
        description.has_usual_abundances = self.options.abundances.is_empty()
            && description.species.values().all(|species| species.has_usual_abundance())
            && self.packed().all(|packed| packed.has_usual_abundances());
        description.own_choice = molecules.is_empty().then(|| self.options.choice());
        let notes = description.notes.clone();
        sorter.write(description, (file.as_file(), output), observer)?;
        file.as_file().sync_data().map_err(failure)?;
        file.persist(&target).map_err(|failed| failure(failed.error))?;
        Ok(Summary { lines, molecules, notes })
    }

    pub(super) fn sort(
        &self,
        folder: &Path,
        observer: Observer,
    ) -> Result<(Sorter, LineList, Offers)> {
        let (mut sorter, mut census) = (Sorter::new(folder, LINES_IN_MEMORY), self.census());
        self.pass_with(&mut census, &mut |part, _, fraction| {
            sorter.add(&part)?;
            tell(observer, Stage::Loading, fraction)
        })?;
        let offers = std::mem::take(&mut census.offers);
        Ok((sorter, census.close()?, offers))
    }

    /// HITRAN's columns for other gases are read only if they are chosen. So each is, in its turn.
    fn with_every_gas(
        &self,
        mut sorter: Sorter,
        mut account: LineList,
        Offers { gases, notes: mut gas_notes }: Offers,
        folder: &Path,
    ) -> Result<(Sorter, Description)> {
        let has_foreign_gas = gases.iter().any(|gas| gas != "air" && gas != "self");
        let is_single = |input: &Input| matches!(input, Input::Single { .. });
        let can_reread = self.inputs.iter().all(is_single) && !self.is_fleeting();
        if has_foreign_gas && can_reread && sorter.len() <= LINES_IN_MEMORY as u64 {
            let mut list = sorter.into_list(&account);
            let mut alone = Vec::new();
            for gas in gases {
                let options = ReadOptions {
                    broadeners: Shares::new([(&*gas, 1.0)])?,
                    ..self.options.clone()
                };
                let files = Files::open(self.inputs.iter().flat_map(Input::bulk), &options);
                match files.and_then(|files| files.load(|_| ControlFlow::Continue(()))) {
                    Ok(other) if other.len() == list.len() => {
                        let own = other.notes.iter().filter(|note| !list.notes.contains(note));
                        gas_notes.extend(own.map(|note| (gas.clone(), note.clone())));
                        alone.push(other);
                    }
                    Ok(_) => {
                        return Err(Error::invalid("the files changed while they were packed"));
                    }
                    Err(error @ Error::Io { .. }) => return Err(error),
                    Err(error) => account
                        .notes
                        .push(Note::remark(format!("no widths for {gas} are kept: {error}"))),
                }
            }
            join_gases(&mut list, &alone, &self.options.broadeners);
            account.species = list.species.clone();
            sorter = Sorter::new(folder, LINES_IN_MEMORY);
            sorter.add(&list)?;
        } else if has_foreign_gas {
            account.notes.push(Note::warning(format!(
                "only the chosen widths of HITRAN's lines are kept: for those of every gas, pack \
                 them from files, by themselves, and at most {LINES_IN_MEMORY} at a time"
            )));
        }
        let LineList { species, notes, .. } = account;
        Ok((sorter, Description { species, notes, gas_notes, ..Description::default() }))
    }
}

/// Refuses to let a file be put in the place of an input, or of anything but a writable file.
pub(crate) fn check_output(output: &Path, inputs: &[impl AsRef<Path>]) -> Result<()> {
    let reason = match fs::metadata(output) {
        Ok(_)
            if inputs.iter().any(|input| {
                Store::Disk.identity(input.as_ref()) == Store::Disk.identity(output)
            }) =>
        {
            "it is one of the inputs"
        }
        Ok(existing) if existing.is_dir() => "it is a folder",
        Ok(existing) if !existing.is_file() => "it is a device or a pipe, and a file is needed",
        Ok(existing) if existing.permissions().readonly() => "it is read-only",
        _ => return Ok(()),
    };
    Err(Error::invalid(format!("cannot write {}: {reason}", output.display())))
}

/// Opens or creates a file that no other run may write while it is open.
pub(crate) fn open_locked(path: &Path) -> io::Result<File> {
    let file = OpenOptions::new().read(true).write(true).create(true).truncate(false).open(path)?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => Err(io::Error::other("another run is writing it")),
        // Some clusters' file systems have no locks.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(file),
    }
}

/// Gives each species of `list` a broadener from each of `alone`, which are the same lines in one
/// gas each. The lines keep their own widths, and `mix` gives the gases their shares.
fn join_gases(list: &mut LineList, alone: &[LineList], mix: &Shares) {
    for (place, species) in &mut list.species {
        let blank = |Broadener { gas, .. }: &Broadener| {
            let share = mix.iter().find(|(name, _)| name.eq_ignore_ascii_case(gas));
            Broadener {
                gas: gas.clone(),
                fraction: share.map_or(0.0, |share| share.1),
                rows: Vec::new(),
            }
        };
        let gases = alone.iter().flat_map(|other| &other.species[place].broadeners);
        Arc::make_mut(species).broadeners = gases.map(blank).collect();
    }
    // The rows are numbered afresh, and those of the shapes with them.
    let take = |(&place, species): (&u32, &mut Arc<Species>)| {
        (place, std::mem::take(&mut Arc::make_mut(species).shapes.rows))
    };
    let shapes: HashMap<_, _> = list.species.iter_mut().map(take).collect();
    let mut known = HashMap::new();
    for (index, transition) in list.transitions.iter_mut().enumerate() {
        let place = transition.species;
        let rows: Vec<u32> = alone.iter().map(|other| other.transitions[index].width_row).collect();
        transition.width_row = *known
            .entry((place, rows, transition.width_row))
            .or_insert_with_key(|(_, rows, old)| {
                let species =
                    list.species.get_mut(&place).expect("a list knows its lines' species");
                let Species { broadeners: gases, shapes: table, .. } = Arc::make_mut(species);
                if !shapes[&place].is_empty() {
                    table.rows.push(shapes[&place].get(*old as usize).cloned().unwrap_or_default());
                }
                for ((gas, other), &row) in gases.iter_mut().zip(alone).zip(rows) {
                    gas.rows.push(other.species[&place].broadeners[0].row(row as usize));
                }
                gases.first().map_or(table.rows.len().max(1), |gas| gas.rows.len()) as u32 - 1
            });
    }
}
