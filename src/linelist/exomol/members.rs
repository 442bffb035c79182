//! The files of one ExoMol dataset: those that the user named, and the rest found beside them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::naming::{
    Folder, gas_and_code, is_definition, is_multipole, is_range, isotopologue, stem,
};
use crate::linelist::names::{folder_of, has_extension, plain_name};
use crate::linelist::store::Store;
use crate::linelist::{Error, Result};

/// A dataset as the user named it.
pub(super) struct Named {
    /// The first path that pointed to it.
    origin: PathBuf,
    /// Its folder, in the one form that all paths to it share, and the files there.
    pub place: PathBuf,
    pub folder: Folder,
    pub stem: String,
    pub definition: Option<PathBuf>,
    pub states: Vec<PathBuf>,
    pub transitions: Vec<PathBuf>,
    pub partitions: Vec<PathBuf>,
}

#[derive(Debug)]
pub(in crate::linelist) struct Members {
    pub(super) store: Store,
    pub(super) definition: Option<PathBuf>,
    pub(super) states: PathBuf,
    pub(super) transitions: Vec<PathBuf>,
    pub(super) partition: Option<PathBuf>,
    broadening: Vec<Broad>,
    /// The `.broad` files nearby that are named for other isotopologues.
    foreign: Vec<PathBuf>,
    /// ExoMol's name of the isotopologue, if the files' names have it.
    pub(super) isotopologue: Option<String>,
}

#[derive(Debug)]
struct Broad {
    gas: String,
    /// The code of its rows, if its name has one.
    code: Option<String>,
    /// What follows the last `__` of its name, which serves as the gas's name too.
    ending: String,
    path: PathBuf,
    found: Found,
}

/// How a `.broad` file was found, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Found {
    Named,
    NamedForAnother,
    Beside,
    /// ExoMol's own tree keeps them one level up, since the isotopologue's datasets share them.
    Above,
    /// The definition names it, though it is another isotopologue's.
    Defined,
}

impl Named {
    pub(super) fn new(origin: &Path, place: PathBuf, folder: Folder, stem: String) -> Self {
        Self {
            origin: origin.into(),
            place,
            folder,
            stem,
            definition: None,
            states: Vec::new(),
            transitions: Vec::new(),
            partitions: Vec::new(),
        }
    }

    /// Whether its definition lies apart from its levels.
    pub(super) fn is_only_defined(&self) -> bool {
        self.folder.of(&self.stem, "states").is_empty()
    }

    /// Finds what was not named: in its folder, or else beside its transitions.
    pub(super) fn complete(self, store: &Store) -> Result<Members> {
        let Self { origin, folder, stem: dataset, .. } = &self;
        let transitions = self.transitions()?;
        let other = Folder::read(store, folder_of(&transitions[0]), std::slice::from_ref(dataset))?;
        let one = |named: &[PathBuf], kind: &str| {
            let choices = [named.to_vec(), folder.of(dataset, kind), other.of(dataset, kind)];
            let mut found = choices.into_iter().find(|files| !files.is_empty()).unwrap_or_default();
            if found.len() > 1 {
                let fault = format!(
                    "several .{kind} files could serve: name just one of {}",
                    listed(&found)
                );
                return Err(Error::in_file(origin, fault));
            }
            Ok(found.pop())
        };
        let states = one(&self.states, "states")?.ok_or_else(|| self.missing("states"))?;
        let beside = folder.files.iter().find(|file| is_definition(file) && stem(file) == *dataset);
        let definition = self.definition.clone().or(beside.cloned());
        let isotopologue = match &definition {
            Some(path) => isotopologue(path),
            None => isotopologue(&transitions[0])
                .filter(|_| dataset.contains("__"))
                .or(isotopologue(&states)),
        };
        let partition = one(&self.partitions, "pf")?;
        let mut members = Members {
            store: store.clone(),
            definition,
            states,
            transitions,
            partition,
            broadening: vec![],
            foreign: vec![],
            isotopologue,
        };

        let here = if store.is_folder(origin) { origin } else { folder_of(origin) };
        let above =
            members.isotopologue.as_ref().and_then(|_| store.listing(&here.join("..")).ok());
        for (files, found) in
            [(&folder.files, Found::Beside), (&above.unwrap_or_default(), Found::Above)]
        {
            for path in files.iter().filter(|path| has_extension(path, "broad")) {
                if members.owns(path) {
                    members.add_broad_file(path, found);
                } else {
                    members.foreign.push(path.clone());
                }
            }
        }
        Ok(members)
    }

    fn transitions(&self) -> Result<Vec<PathBuf>> {
        if !self.transitions.is_empty() {
            return Ok(self.transitions.clone());
        }
        let found = self.folder.of(&self.stem, "trans");
        let wholes: Vec<_> =
            found.iter().filter(|file| !is_range(file) && !is_multipole(file)).cloned().collect();
        match (&found[..], &wholes[..]) {
            ([], _) => Err(self.missing("trans")),
            (_, [_, _, ..]) => Err(Error::in_file(
                &self.origin,
                format!(
                    "several .trans files could serve: name those to read, of {}",
                    listed(&wholes)
                ),
            )),
            _ => Ok(found),
        }
    }

    fn missing(&self, kind: &str) -> Error {
        let others =
            Vec::from_iter(self.folder.files.iter().filter(|f| has_extension(f, kind)).cloned());
        let hint = if others.is_empty() {
            String::new()
        } else {
            format!(", such as {}", listed(&others))
        };
        Error::in_file(
            &self.origin,
            format!("there is no .{kind} file of the same name beside it: name one{hint}"),
        )
    }
}

impl Members {
    /// Whether a `.broad` file's name is this isotopologue's, or nobody's.
    pub(super) fn owns(&self, path: &Path) -> bool {
        let names = isotopologue(path).zip(self.isotopologue.as_ref());
        names.is_none_or(|(owner, name)| owner.eq_ignore_ascii_case(name))
    }

    pub(super) fn name_broad_file(&mut self, path: &Path) {
        self.broadening
            .retain(|broad| self.store.identity(&broad.path) != self.store.identity(path));
        self.add_broad_file(
            path,
            if self.owns(path) { Found::Named } else { Found::NamedForAnother },
        );
    }

    fn add_broad_file(&mut self, path: &Path, found: Found) {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let ending = name.rsplit("__").next().and_then(|end| end.split('.').next());
        let (ending, (gas, code)) = (ending.unwrap_or_default().into(), gas_and_code(&name));
        self.broadening.push(Broad { gas, code, ending, path: path.into(), found });
    }

    /// Takes the file of this name, if it is there, for the gas that the definition has it for.
    pub(super) fn define_broad_file(&mut self, gas: &str, name: &str) {
        let is_it = |path: &Path| plain_name(path) == plain_name(name.as_ref());
        let is_known = self.broadening.iter().any(|broad| is_it(&broad.path));
        if let Some(path) = self.foreign.iter().find(|path| !is_known && is_it(path)).cloned() {
            self.add_broad_file(&path, Found::Defined);
        }
        // A name such as `…__H2.broad` says more than a definition's label, which may be a slip.
        let is_nameless =
            |broad: &&mut Broad| is_it(&broad.path) && isotopologue(&broad.path).is_none();
        self.broadening.iter_mut().filter(is_nameless).for_each(|broad| broad.gas = gas.into());
    }

    /// The gases that have a `.broad` file, or only those whose file the user named.
    pub(super) fn gases(&self, only_named: bool) -> Vec<&str> {
        let files =
            self.broadening.iter().filter(|broad| !only_named || broad.found < Found::Beside);
        let mut gases: Vec<_> = files.map(|broad| &*broad.gas).collect();
        gases.sort_by_key(|gas| gas.to_lowercase());
        gases.dedup_by(|a, b| a.eq_ignore_ascii_case(b));
        gases
    }

    /// The gas's best file; or its files with a code each, such as `1H2-16O__air_a0.broad`.
    pub(super) fn files_of(&self, gas: &str) -> Result<Vec<&Path>> {
        let rank = |broad: &Broad| {
            let fits =
                [&broad.gas, &broad.ending].iter().any(|name| name.eq_ignore_ascii_case(gas));
            let (found, is_coded) = (broad.found, broad.code.is_some());
            let rank = (found >= Found::Beside, found == Found::Defined, is_coded, found);
            (fits && !gas.is_empty()).then_some(rank)
        };
        let Some(best) = self.broadening.iter().filter_map(rank).min() else { return Ok(vec![]) };
        let files =
            Vec::from_iter(self.broadening.iter().filter(|broad| rank(broad) == Some(best)));
        let paths = Vec::from_iter(files.iter().map(|broad| &*broad.path));
        if BTreeSet::from_iter(files.iter().map(|broad| &broad.code)).len() < files.len() {
            return Err(Error::invalid(format!(
                "several .broad files could serve for {gas}: name just one of {}",
                listed(&paths)
            )));
        }
        Ok(paths)
    }

    pub(super) fn broad_files(&self) -> impl Iterator<Item = &PathBuf> {
        self.broadening.iter().map(|broad| &broad.path)
    }

    /// A file's bare name if it lies beside the levels, and otherwise its path.
    pub(super) fn shown(&self, path: &Path) -> String {
        let name = path.file_name().filter(|_| folder_of(path) == folder_of(&self.states));
        name.unwrap_or(path.as_os_str()).display().to_string()
    }

    /// A file of all the dipole lines, if others of them are read too.
    pub(super) fn whole_beside_parts(&self) -> Option<&Path> {
        let dipoles = Vec::from_iter(self.transitions.iter().filter(|path| !is_multipole(path)));
        dipoles.iter().find(|path| dipoles.len() > 1 && !is_range(path)).map(|path| path.as_path())
    }
}

pub(super) fn listed(paths: &[impl AsRef<Path>]) -> String {
    Vec::from_iter(paths.iter().map(|path| path.as_ref().display().to_string())).join(", ")
}
