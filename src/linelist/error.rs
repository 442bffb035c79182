//! The errors of reading a line list and of computing with it.

use std::io;
use std::path::{Path, PathBuf};

/// Why a line list could not be read or used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system could not open or read a file.
    #[error("{}: {source}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// The system's account.
        source: io::Error,
    },
    /// A file is damaged, cut short, or not what it should be.
    #[error("{}{}: {reason}", path.display(), line.map_or_else(String::new, |n| format!(", line {n}")))]
    #[non_exhaustive]
    Format {
        /// The file.
        path: PathBuf,
        /// The line of text, counted from 1, if the fault is in one.
        line: Option<u64>,
        /// What is wrong, and in which field.
        reason: String,
    },
    /// The lines belong to several molecules, and nothing says how to mix them.
    #[error(
        "the lines belong to several molecules ({}): give the mole fraction of each by name, \
         or choose one molecule",
        molecules.join(", ")
    )]
    #[non_exhaustive]
    MixedMolecules {
        /// The molecules that had been met.
        molecules: Vec<String>,
    },
    /// A condition or an option is out of range, or does not suit the lines.
    #[error("{reason}")]
    #[non_exhaustive]
    Invalid {
        /// What is wrong, and what would be valid.
        reason: String,
    },
    /// The progress callback asked to stop.
    #[error("cancelled")]
    Cancelled,
    /// The grid, the sum or the device failed.
    #[error(transparent)]
    Sum(#[from] crate::Error),
}

/// A result whose error is a line list's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn invalid(reason: impl Into<String>) -> Self {
        Self::Invalid { reason: reason.into() }
    }

    pub(crate) fn io(path: &Path, source: io::Error) -> Self {
        Self::Io { path: path.into(), source }
    }

    pub(crate) fn in_file(path: &Path, reason: impl Into<String>) -> Self {
        Self::Format { path: path.into(), line: None, reason: reason.into() }
    }

    pub(super) fn at_line(path: &Path, line: u64, reason: impl Into<String>) -> Self {
        Self::Format { path: path.into(), line: Some(line), reason: reason.into() }
    }
}

/// The start of some text from a file, quoted, and safe to print on a terminal.
pub(super) fn quoted(text: &[u8]) -> String {
    const SHOWN: usize = 60;
    let more = if text.len() > SHOWN { "..." } else { "" };
    format!("{:?}{more}", String::from_utf8_lossy(&text[..text.len().min(SHOWN)]))
}
