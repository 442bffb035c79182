//! What the names of ExoMol's files say: `ISOTOPOLOGUE__DATASET__PART.KIND`.

use std::path::{Path, PathBuf};

use crate::linelist::names::{has_extension, plain_name};
use crate::linelist::store::Store;
use crate::linelist::{Error, Result};

pub(super) fn is_definition(path: &Path) -> bool {
    ["def", "def.json", "adef.json"].iter().any(|extension| has_extension(path, extension))
}

/// `12c-16o__li2015`, for the definition of that dataset.
pub(super) fn stem(path: &Path) -> String {
    let name = plain_name(path);
    let end = name.rfind(".def").or_else(|| name.rfind(".adef")).or_else(|| name.rfind('.'));
    name[..end.unwrap_or(name.len())].to_owned()
}

/// The `12C-16O` of `12C-16O__Li2015.def`.
pub(super) fn isotopologue(path: &Path) -> Option<String> {
    Some(path.file_name()?.to_string_lossy().split_once("__")?.0.to_owned())
}

/// The `H2` and the `a1` of a file that is named `…__H2_a1.broad` or `…__H2__a1.broad`.
pub(super) fn gas_and_code(name: &str) -> (String, Option<String>) {
    let start = name.rfind("__").unwrap_or(0);
    let name = &name[..name[start..].find('.').map_or(name.len(), |end| start + end)];
    let is_code =
        |word: &str| matches!(word.as_bytes(), [b'a' | b'b' | b'm' | b'A' | b'M', b'0'..=b'9']);
    let (rest, code) = match name.rsplit_once('_') {
        Some((rest, code)) if is_code(code) => {
            (rest.trim_end_matches('_'), Some(code.to_lowercase()))
        }
        _ => (name, None),
    };
    (rest.rsplit("__").next().unwrap_or_default().into(), code)
}

/// Whether a `.trans` file holds a range of wavenumbers, as in `__00100-00200`.
pub(super) fn is_range(path: &Path) -> bool {
    let is_number = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    let is_part =
        |part: &str| part.split_once('-').is_some_and(|(a, b)| is_number(a) && is_number(b));
    stem(path).split("__").skip(1).any(is_part)
}

/// Whether it holds electric quadrupole or magnetic dipole lines, which add to the others.
pub(super) fn is_multipole(path: &Path) -> bool {
    stem(path).split("__").skip(1).any(|part| part == "e2" || part == "m1")
}

/// The files in a folder, and the datasets that are defined there.
pub(super) struct Folder {
    pub files: Vec<PathBuf>,
    defined: Vec<String>,
}

impl Folder {
    /// `also_defined` are the stems of definitions that are not named as such, or lie elsewhere.
    pub(super) fn read(store: &Store, path: &Path, also_defined: &[String]) -> Result<Self> {
        let files = store.listing(path).map_err(|error| Error::io(path, error))?;
        let defined = files.iter().filter(|file| is_definition(file)).map(|file| stem(file));
        Ok(Self { defined: defined.chain(also_defined.iter().cloned()).collect(), files })
    }

    /// The stem of the dataset that `file` belongs to: the longest defined one that its name begins
    /// with, or else its first two parts.
    pub(super) fn dataset_of(&self, file: &Path) -> String {
        let name = plain_name(file);
        let begins = |stem: &&String| {
            name.strip_prefix(*stem)
                .is_some_and(|rest| rest.starts_with('.') || rest.starts_with("__"))
        };
        self.defined.iter().filter(begins).max_by_key(|stem| stem.len()).cloned().unwrap_or_else(
            || {
                let whole = stem(file);
                let parts: Vec<_> = whole.split("__").collect();
                let has_no_dataset = parts.len() == 2 && (is_range(file) || is_multipole(file));
                parts[..parts.len().min(if has_no_dataset { 1 } else { 2 })].join("__")
            },
        )
    }

    /// The dataset's files with this extension.
    pub(super) fn of(&self, dataset: &str, kind: &str) -> Vec<PathBuf> {
        let fits = |file: &&PathBuf| has_extension(file, kind) && self.dataset_of(file) == dataset;
        self.files.iter().filter(fits).cloned().collect()
    }
}
