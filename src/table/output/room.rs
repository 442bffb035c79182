//! Whether a table fits on its disk.

use std::path::Path;

use crate::linelist::{Error, Note, Result};

/// Refuses a table that needs at `least` more bytes than the disk of `path` has, and warns if it
/// has fewer than it is `likely` to need. What `partial` takes already counts as free.
pub(super) fn check(
    path: &Path,
    partial: &Path,
    [least, likely]: [f64; 2],
) -> Result<Option<Note>> {
    let Some(free) = free_bytes(partial) else { return Ok(None) };
    let sizes =
        |needed: f64| format!("{:.1} GB, and its disk has {:.1} GB free", needed / 1e9, free / 1e9);
    if least > free {
        return Err(Error::invalid(format!(
            "cannot write {}: it needs at least {}",
            path.display(),
            sizes(least)
        )));
    }
    Ok((likely > free)
        .then(|| Note::warning(format!("{} may need {}", path.display(), sizes(likely)))))
}

/// Unless the file system does not say, as some that are mounted from afar do not.
#[cfg(any(unix, windows))]
fn free_bytes(partial: &Path) -> Option<f64> {
    let folder = std::path::absolute(partial).ok()?.parent()?.to_owned();
    let disk = fs4::statvfs(folder).ok().filter(|disk| disk.total_space() > 0)?;
    let taken = std::fs::File::open(partial).and_then(|file| fs4::FileExt::allocated_size(&file));
    Some(disk.available_space() as f64 + taken.unwrap_or(0) as f64)
}

#[cfg(not(any(unix, windows)))]
fn free_bytes(_: &Path) -> Option<f64> {
    None
}
