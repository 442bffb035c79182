//! File names, whatever their case and compression.

use std::path::{Path, PathBuf};

/// `path` without `.bz2` or `.gz`, in any case.
pub(super) fn unpacked(path: &Path) -> PathBuf {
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

/// The folder that holds `path`.
pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
