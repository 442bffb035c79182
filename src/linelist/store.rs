//! Where the readers find files: on disk, or among some that are held in memory.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::{self, Cursor, Read, Seek};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::{fmt, fs};

use super::names::{folder_of, plain_name, unpacked};
use super::{Error, Result};

/// An open file.
pub(super) type Handle = Box<dyn Bytes>;

pub(super) trait Bytes: Read + Seek + Send {}
impl<T: Read + Seek + Send> Bytes for T {}

#[derive(Clone)]
pub(super) enum Store {
    Disk,
    /// By [`resolved`] path. The folders are those that the paths imply.
    Memory(Arc<BTreeMap<PathBuf, Contents>>),
}

#[derive(Clone)]
pub(super) struct Contents(Arc<Vec<u8>>);

/// What a path leads to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Found {
    File {
        size: u64,
    },
    Folder,
    /// A pipe or a device.
    Stream,
}

impl Store {
    pub(super) fn holding(files: Vec<(PathBuf, Vec<u8>)>) -> Result<Self> {
        let mut held = BTreeMap::new();
        for (path, bytes) in files {
            if held.insert(resolved(&path), Contents(Arc::new(bytes))).is_some() {
                return Err(Error::in_file(&path, "two files have this name"));
            }
        }
        Ok(Self::Memory(Arc::new(held)))
    }

    pub(super) fn find(&self, path: &Path) -> io::Result<Found> {
        match self {
            Self::Disk => fs::metadata(path).map(|metadata| match metadata {
                file if file.is_file() => Found::File { size: file.len() },
                folder if folder.is_dir() => Found::Folder,
                _ => Found::Stream,
            }),
            Self::Memory(held) => match held.get(&resolved(path)) {
                Some(contents) => Ok(Found::File { size: contents.0.len() as u64 }),
                None => names_in(held, path).map(|_| Found::Folder),
            },
        }
    }

    pub(super) fn open(&self, path: &Path) -> Result<Handle> {
        let handle = match self {
            Self::Disk => fs::File::open(path).map(|file| Box::new(file) as Handle),
            Self::Memory(held) => match held.get(&resolved(path)) {
                Some(contents) => Ok(Box::new(Cursor::new(contents.clone())) as Handle),
                None => Err(not_held()),
            },
        };
        handle.map_err(|error| Error::io(path, error))
    }

    /// The one form that all paths to a file or a folder share.
    pub(super) fn canonical(&self, path: &Path) -> PathBuf {
        match self {
            Self::Disk => fs::canonicalize(path).unwrap_or_else(|_| path.into()),
            Self::Memory(_) => resolved(path),
        }
    }

    /// The files in `folder`, by name. Of one that is there both packed and unpacked, the latter.
    pub(super) fn listing(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let names = match self {
            Self::Disk => fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name())).collect(),
            Self::Memory(held) => names_in(held, folder),
        };
        let mut paths = Vec::from_iter(names?.iter().map(|name| folder.join(name)));
        // Hidden files include the `._name` that macOS leaves beside each real one.
        paths.retain(|path| !self.is_folder(path) && !plain_name(path).starts_with('.'));
        paths.sort_by_cached_key(|path| (plain_name(path), path.as_os_str().len()));
        paths.dedup_by_key(|path| plain_name(path));
        Ok(paths)
    }

    pub(super) fn is_file(&self, path: &Path) -> bool {
        matches!(self.find(path), Ok(Found::File { .. }))
    }

    pub(super) fn is_folder(&self, path: &Path) -> bool {
        matches!(self.find(path), Ok(Found::Folder))
    }

    /// Zero for anything but a file.
    pub(super) fn size(&self, path: &Path) -> u64 {
        if let Ok(Found::File { size }) = self.find(path) { size } else { 0 }
    }

    /// The same for every path to a file, and for a packed copy beside it.
    pub(super) fn identity(&self, path: &Path) -> PathBuf {
        unpacked(&self.canonical(path))
    }

    /// The file beside `path` that differs from it only in having this extension.
    pub(super) fn companion(&self, path: &Path, extension: &str) -> Option<PathBuf> {
        let wanted = format!("{}.{extension}", plain_name(path).rsplit_once('.')?.0);
        self.listing(folder_of(path)).ok()?.into_iter().find(|other| plain_name(other) == wanted)
    }
}

/// `path` without `.`, and without the `..` that can be resolved.
fn resolved(path: &Path) -> PathBuf {
    let mut resolved = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if resolved.file_name().is_some() => drop(resolved.pop()),
            other => resolved.push(other),
        }
    }
    resolved
}

/// The names of the files and the folders in `folder`.
fn names_in(held: &BTreeMap<PathBuf, Contents>, folder: &Path) -> io::Result<Vec<OsString>> {
    let folder = resolved(folder);
    let name = |path: &PathBuf| Some(path.strip_prefix(&folder).ok()?.iter().next()?.to_owned());
    let mut names = Vec::from_iter(held.keys().filter_map(name));
    names.dedup();
    if names.is_empty() { Err(not_held()) } else { Ok(names) }
}

fn not_held() -> io::Error {
    io::Error::new(io::ErrorKind::NotFound, "it is not among the files that were given")
}

impl AsRef<[u8]> for Contents {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl fmt::Debug for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if matches!(self, Self::Disk) { "Disk" } else { "Memory" })
    }
}
