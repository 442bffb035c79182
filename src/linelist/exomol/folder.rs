//! Finding the files of an ExoMol dataset.

use std::fs;
use std::path::{Path, PathBuf};

use super::Dataset;
use crate::linelist::names::{folder_of, has_extension, listing, plain_name};
use crate::linelist::text::Text;
use crate::linelist::{Error, Result, Shares};

/// The files of one dataset.
#[derive(Debug)]
pub(super) struct Members {
    pub definition: PathBuf,
    pub states: PathBuf,
    pub transitions: Vec<PathBuf>,
    pub partition: Option<PathBuf>,
    /// Each `.broad` file, with the name of its gas.
    pub broadening: Vec<(String, PathBuf)>,
    /// ExoMol's name of the isotopologue, if the definition's file name has it.
    pub isotopologue: Option<String>,
}

impl Members {
    /// `NAME.trans`, if `NAME__00000-00100.trans` or the like is read too.
    pub(super) fn whole_beside_parts(&self) -> Option<&Path> {
        let whole = format!("{}.trans", stem(&self.definition));
        let found = self.transitions.iter().find(|path| plain_name(path) == whole);
        found.filter(|_| self.transitions.len() > 1).map(PathBuf::as_path)
    }
}

/// The datasets that the user's paths point to: each definition, with any `.trans` files named.
#[derive(Default)]
pub(in crate::linelist) struct Selection {
    datasets: Vec<(PathBuf, Vec<PathBuf>)>,
    broadening: Option<PathBuf>,
}

impl Selection {
    /// Takes `path` if it is ExoMol's.
    pub(in crate::linelist) fn claim(&mut self, path: &Path) -> Result<bool> {
        let is_member = ["trans", "states", "pf"].iter().any(|kind| has_extension(path, kind));
        let definition = if path.is_dir() {
            only_definition(path, path, |_| true)?
        } else if is_member {
            only_definition(path, folder_of(path), |definition| belongs(path, definition))?
        } else if is_definition(path) || begins_as_definition(path) {
            path.into()
        } else if has_extension(path, "broad") {
            self.broadening = Some(path.into());
            return Ok(true);
        } else {
            return Ok(false);
        };
        let key = |path: &Path| (fs::canonicalize(folder_of(path)).ok(), stem(path));
        let known = self.datasets.iter().position(|(other, _)| key(other) == key(&definition));
        let place = known.unwrap_or_else(|| {
            self.datasets.push((definition, Vec::new()));
            self.datasets.len() - 1
        });
        let named = &mut self.datasets[place].1;
        if has_extension(path, "trans") && !named.iter().any(|p| plain_name(p) == plain_name(path))
        {
            named.push(path.into());
        }
        Ok(true)
    }

    pub(in crate::linelist) fn open(self, broadeners: &Shares) -> Result<Vec<Dataset>> {
        if let (Some(path), true) = (&self.broadening, self.datasets.is_empty()) {
            return Err(Error::in_file(
                path,
                "this holds no lines: give its ExoMol folder or .def",
            ));
        }
        let open = |(definition, named)| Dataset::open(members(definition, named)?, broadeners);
        self.datasets.into_iter().map(open).collect()
    }
}

fn is_definition(path: &Path) -> bool {
    has_extension(path, "def") || has_extension(path, "def.json")
}

fn begins_as_definition(path: &Path) -> bool {
    let is_small = fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() < 1 << 16);
    let has_mark = |text: Text| text.head().first().is_some_and(|r| r.starts_with(b"EXOMOL.def"));
    is_small && Text::open(path).is_ok_and(has_mark)
}

/// `12c-16o__li2015`, for the definition of that dataset.
fn stem(definition: &Path) -> String {
    let name = plain_name(definition);
    let end = name.rfind(".def").or_else(|| name.rfind('.'));
    name[..end.unwrap_or(name.len())].to_owned()
}

fn belongs(path: &Path, definition: &Path) -> bool {
    let name = plain_name(path);
    name.strip_prefix(&stem(definition)).is_some_and(|r| r.starts_with('.') || r.starts_with("__"))
}

fn only_definition(path: &Path, folder: &Path, fits: impl Fn(&Path) -> bool) -> Result<PathBuf> {
    let mut found = listing(folder).map_err(|error| Error::io(folder, error))?;
    found.retain(|file| is_definition(file) && fits(file));
    found.dedup_by_key(|file| stem(file));
    match &found[..] {
        [only] => Ok(only.clone()),
        [] if path.is_dir() => Err(Error::in_file(
            path,
            "a folder is read as an ExoMol dataset, and this one has no .def file",
        )),
        [] => Err(Error::in_file(path, "the .def file of its ExoMol dataset is not beside it")),
        [first, second, ..] => Err(Error::in_file(
            path,
            format!(
                "name one of its datasets, such as {} or {}",
                first.display(),
                second.display()
            ),
        )),
    }
}

fn members(definition: PathBuf, named_transitions: Vec<PathBuf>) -> Result<Members> {
    let folder = folder_of(&definition);
    let files = listing(folder).map_err(|error| Error::io(folder, error))?;
    let of_kind = |kind: &str| -> Vec<PathBuf> {
        let fits = |file: &&PathBuf| has_extension(file, kind) && belongs(file, &definition);
        files.iter().filter(fits).cloned().collect()
    };
    let missing = |kind: &str| {
        Error::in_file(&definition, format!("there is no .{kind} file of the same name beside it"))
    };
    let states = of_kind("states").pop().ok_or_else(|| missing("states"))?;
    let transitions =
        if named_transitions.is_empty() { of_kind("trans") } else { named_transitions };
    if transitions.is_empty() {
        return Err(missing("trans"));
    }
    let name = definition.file_name().unwrap_or_default().to_string_lossy();
    let isotopologue = name.split_once("__").map(|(first, _)| first.to_owned());

    // ExoMol's own tree keeps these one level up, since the isotopologue's datasets share them.
    let above = isotopologue.as_ref().and_then(|_| listing(&folder.join("..")).ok());
    let mut broadening: Vec<(String, PathBuf)> = Vec::new();
    for file in files.iter().chain(above.iter().flatten()) {
        if let Some(gas) = broadening_gas(file, isotopologue.as_deref())
            && !broadening.iter().any(|(other, _)| other.eq_ignore_ascii_case(&gas))
        {
            broadening.push((gas, file.clone()));
        }
    }
    let partition = of_kind("pf").pop();
    Ok(Members { definition, states, transitions, partition, broadening, isotopologue })
}

/// The `H2` of `12C-16O__H2.broad`, unless the file is another isotopologue's.
fn broadening_gas(file: &Path, isotopologue: Option<&str>) -> Option<String> {
    let stem = file.file_name()?.to_str()?.split('.').next()?;
    let is_ours = stem
        .split_once("__")
        .is_none_or(|(owner, _)| isotopologue.is_none_or(|name| name.eq_ignore_ascii_case(owner)));
    (is_ours && has_extension(file, "broad")).then_some(stem.rsplit("__").next()?.to_owned())
}
