//! File names, whatever their case and compression.

use std::path::{Path, PathBuf};
use std::{fs, io};

/// `path` without `.bz2` or `.gz`, in any case.
fn unpacked(path: &Path) -> PathBuf {
    let kind = path.extension().unwrap_or_default();
    let is_packed = kind.eq_ignore_ascii_case("bz2") || kind.eq_ignore_ascii_case("gz");
    if is_packed { path.with_extension("") } else { path.into() }
}

/// A file's name in lower case, without `.bz2` or `.gz`.
pub(super) fn plain_name(path: &Path) -> String {
    unpacked(path).file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub(super) fn has_extension(path: &Path, extension: &str) -> bool {
    plain_name(path).strip_suffix(extension).is_some_and(|stem| stem.ends_with('.'))
}

/// The same for every path to a file, and for a packed copy beside it.
pub(super) fn identity(path: &Path) -> PathBuf {
    unpacked(&fs::canonicalize(path).unwrap_or_else(|_| path.into()))
}

pub(super) fn file_size(path: &Path) -> u64 {
    fs::metadata(path).map_or(0, |metadata| metadata.len())
}

/// The folder that holds `path`.
pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The files in `folder`, by name. Of one that is there both packed and unpacked, the latter.
pub(super) fn listing(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = paths.collect::<io::Result<Vec<_>>>()?;
    // Hidden files include the `._name` that macOS leaves beside each real one.
    paths.retain(|path| !path.is_dir() && !plain_name(path).starts_with('.'));
    paths.sort_by_cached_key(|path| (plain_name(path), path.as_os_str().len()));
    paths.dedup_by_key(|path| plain_name(path));
    Ok(paths)
}

/// The file beside `path` that differs from it only in having this extension.
pub(super) fn companion(path: &Path, extension: &str) -> Option<PathBuf> {
    let wanted = format!("{}.{extension}", plain_name(path).rsplit_once('.')?.0);
    listing(folder_of(path)).ok()?.into_iter().find(|other| plain_name(other) == wanted)
}
