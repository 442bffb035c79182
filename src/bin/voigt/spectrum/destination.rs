//! Output files, written whole or not at all, and never over an input.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::Result;

/// A place that has been found fit to write to.
pub struct Destination {
    /// As the user named it, and with any links followed.
    name: PathBuf,
    target: PathBuf,
    /// A device or a pipe, which must be written to rather than replaced.
    is_special: bool,
}

/// A file that is complete but not yet in its place. Dropping it leaves no trace.
pub struct Staged<'a>(&'a Destination, Option<NamedTempFile>);

impl Destination {
    /// Finds out now, and not after a long calculation, whether `path` can be written.
    pub fn check(path: &Path, inputs: &[&Path]) -> Result<Self> {
        let refuse = |reason| Err(format!("cannot write {}: {reason}", path.display()).into());
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        if inputs.iter().any(|input| fs::canonicalize(input).is_ok_and(|input| input == target)) {
            return refuse("it is one of the inputs");
        }
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|file| file.is_dir()) {
            return refuse("it is a folder");
        }
        if existing.as_ref().is_some_and(|file| file.permissions().readonly()) {
            return refuse("it is read-only");
        }
        let is_special = existing.is_some_and(|file| !file.is_file());
        let destination = Self { name: path.into(), target, is_special };
        if !is_special {
            destination.scratch().map_err(|error| destination.failure(error))?;
        }
        Ok(destination)
    }

    /// Which of `extensions` the name has, in any case. A device or a pipe gets the first.
    pub fn format(&self, extensions: &[&'static str]) -> Result<&'static str> {
        let found = self.name.extension().unwrap_or_default();
        let known = extensions.iter().find(|&extension| found.eq_ignore_ascii_case(extension));
        known.or(extensions.first().filter(|_| self.is_special)).copied().ok_or_else(|| {
            let (name, choices) = (self.name.display(), extensions.join(" or ."));
            format!("cannot write {name}: its name must end in .{choices}").into()
        })
    }

    /// The folder of the file, unless it is a device or a pipe.
    pub fn folder(&self) -> Option<&Path> {
        let folder = self.target.parent().filter(|folder| !folder.as_os_str().is_empty());
        (!self.is_special).then(|| folder.unwrap_or(".".as_ref()))
    }

    pub fn stage(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Staged<'_>> {
        let fill = |file: &File| {
            let mut out = BufWriter::with_capacity(1 << 16, file);
            write(&mut out).and_then(|()| out.flush())
        };
        let scratch = if self.is_special {
            File::create(&self.name).and_then(|file| fill(&file)).map(|()| None)
        } else {
            self.scratch().and_then(|scratch| {
                fill(scratch.as_file())?;
                scratch.as_file().sync_data()?;
                Ok(Some(scratch))
            })
        };
        Ok(Staged(self, scratch.map_err(|error| self.failure(error))?))
    }

    /// An empty file beside the target, with the target's permissions or a new file's.
    fn scratch(&self) -> io::Result<NamedTempFile> {
        let create = |path: &Path| File::create_new(path);
        let scratch = tempfile::Builder::new()
            .prefix(".voigt-")
            .make_in(self.folder().unwrap_or(".".as_ref()), create)?;
        if let Ok(existing) = fs::metadata(&self.target) {
            scratch.as_file().set_permissions(existing.permissions())?;
        }
        Ok(scratch)
    }

    /// The error with the file's name, of the same kind, so that a closed pipe is still known.
    fn failure(&self, error: io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("cannot write {}: {error}", self.name.display()))
    }
}

impl Staged<'_> {
    pub fn commit(self) -> Result {
        let Self(destination, Some(scratch)) = self else { return Ok(()) };
        scratch.persist(&destination.target).map_err(|failed| destination.failure(failed.error))?;
        Ok(())
    }
}
