//! From the paths that a user names to datasets. A file that is named is always used.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::members::{Members, Named, listed};
use super::naming::{Folder, is_definition, isotopologue, stem};
use crate::linelist::names::{folder_of, has_extension, plain_name};
use crate::linelist::store::Store;
use crate::linelist::text::Text;
use crate::linelist::{Error, Result};

/// In the order in which they are sorted into datasets.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Definition,
    Folder,
    Transitions,
    States,
    Partition,
    Broadening,
}

/// The user's paths that are ExoMol's.
pub(in crate::linelist) struct Selection {
    store: Store,
    paths: Vec<(Kind, PathBuf)>,
    identities: HashSet<PathBuf>,
}

impl Selection {
    pub(in crate::linelist) fn new(store: &Store) -> Self {
        Self { store: store.clone(), paths: Vec::new(), identities: HashSet::new() }
    }

    /// Takes `path` if it is ExoMol's.
    pub(in crate::linelist) fn claim(&mut self, path: &Path) -> bool {
        let kind = match () {
            () if self.store.is_folder(path) => Kind::Folder,
            () if has_extension(path, "trans") => Kind::Transitions,
            () if has_extension(path, "states") => Kind::States,
            () if has_extension(path, "pf") => Kind::Partition,
            () if has_extension(path, "broad") => Kind::Broadening,
            () if is_definition(path) || begins_as_definition(&self.store, path) => {
                Kind::Definition
            }
            () => return false,
        };
        if self.identities.insert(self.store.identity(path)) {
            self.paths.push((kind, path.into()));
        }
        true
    }

    pub(in crate::linelist) fn datasets(&self) -> Result<Vec<Members>> {
        let of_kind = |wanted| {
            self.paths.iter().filter(move |(kind, _)| *kind == wanted).map(|(_, path)| path)
        };
        let defined: Vec<_> = of_kind(Kind::Definition).map(|path| stem(path)).collect();
        let mut paths: Vec<_> =
            self.paths.iter().zip(0..).filter(|((kind, _), _)| *kind != Kind::Broadening).collect();
        paths.sort_by_key(|((kind, _), _)| *kind);

        // Each with the position of its first path.
        let mut datasets: Vec<(Named, usize)> = Vec::new();
        for ((kind, path), position) in paths {
            let place = if *kind == Kind::Folder { path } else { folder_of(path) };
            let folder = Folder::read(&self.store, place, &defined)?;
            let dataset = match kind {
                Kind::Definition => stem(path),
                Kind::Folder => only_dataset(path, &folder)?,
                _ => folder.dataset_of(path),
            };
            let named = Named::new(path, self.store.canonical(place), folder, dataset);
            let index = self.home(*kind, &named, &datasets).unwrap_or_else(|| {
                datasets.push((named, position));
                datasets.len() - 1
            });
            let (named, first) = &mut datasets[index];
            *first = position.min(*first);
            match kind {
                Kind::Definition => drop(named.definition.get_or_insert_with(|| path.clone())),
                Kind::Transitions => named.transitions.push(path.clone()),
                Kind::States => named.states.push(path.clone()),
                Kind::Partition => named.partitions.push(path.clone()),
                Kind::Folder | Kind::Broadening => {}
            }
        }
        datasets.sort_by_key(|(_, first)| *first);
        let mut datasets = datasets
            .into_iter()
            .map(|(named, _)| named.complete(&self.store))
            .collect::<Result<Vec<_>>>()?;
        for path in of_kind(Kind::Broadening) {
            if datasets.is_empty() {
                return Err(Error::in_file(
                    path,
                    "this holds no lines: give its ExoMol folder or .def",
                ));
            }
            // Another isotopologue's widths serve, unless that one is read too.
            let has_owner = datasets.iter().any(|members| members.owns(path));
            let served = datasets.iter_mut().filter(|members| !has_owner || members.owns(path));
            served.for_each(|members| members.name_broad_file(path));
        }
        Ok(datasets)
    }

    /// The dataset that a file joins, unless it starts one of its own.
    fn home(&self, kind: Kind, file: &Named, datasets: &[(Named, usize)]) -> Option<usize> {
        let only = |fits: &dyn Fn(&Named) -> bool| {
            let mut found = (0..datasets.len()).filter(|&index| fits(&datasets[index].0));
            found.next().filter(|_| found.next().is_none())
        };
        let same_name = only(&|other| other.stem == file.stem);
        let here = only(&|other| other.stem == file.stem && other.place == file.place);
        let has_beside = |kind| !file.folder.of(&file.stem, kind).is_empty();
        let is_whole = has_beside("states") && has_beside("trans");
        let is_plain = |named: &Named| !named.stem.contains("__");
        let could_share = |other: &Named| is_plain(file) || is_plain(other);
        match kind {
            _ if here.is_some() => here,
            Kind::Definition | Kind::Folder => None,
            Kind::Transitions if is_whole => {
                same_name.filter(|&index| datasets[index].0.is_only_defined())
            }
            _ if is_whole || same_name.is_some() => same_name,
            // Another dataset's levels would have the same ids, and give wrong lines.
            Kind::Transitions if !self.paths.iter().any(|(kind, _)| *kind == Kind::States) => None,
            Kind::Partition => {
                let owner = |named: &Named| isotopologue(Path::new(&named.stem));
                only(&|other| could_share(other) || owner(other) == owner(file))
            }
            _ => only(&could_share),
        }
    }
}

fn begins_as_definition(store: &Store, path: &Path) -> bool {
    let is_small = store.is_file(path) && store.size(path) < 1 << 16;
    let has_mark = |text: Text| text.head().first().is_some_and(|r| r.starts_with(b"EXOMOL.def"));
    is_small && Text::open(store, path).is_ok_and(has_mark)
}

/// The stem of the folder's one definition or, if it has none, of its one set of transitions.
fn only_dataset(path: &Path, folder: &Folder) -> Result<String> {
    let mut found: Vec<_> =
        folder.files.iter().filter(|file| is_definition(file)).cloned().collect();
    if found.is_empty() {
        found.extend(
            folder.files.iter().filter(|file| plain_name(file).ends_with(".trans")).cloned(),
        );
    }
    found.dedup_by_key(|file| folder.dataset_of(file));
    match &found[..] {
        [only] => Ok(folder.dataset_of(only)),
        [] => Err(Error::in_file(
            path,
            "a folder is read as an ExoMol dataset, and this one has no .def file and no .trans \
             file; other lists are named one by one",
        )),
        several => {
            Err(Error::in_file(path, format!("name one of its datasets: {}", listed(several))))
        }
    }
}
