//! What the library tells its caller along the way, since it never prints.

use std::fmt;
use std::ops::ControlFlow;

use super::{Error, Result};

/// Something that the user should be told: a choice made for them, or a doubt about the result.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// Whether the result may not be what the user wanted.
    pub is_warning: bool,
    /// One line of text.
    pub message: String,
}

impl Note {
    pub(crate) fn remark(message: impl Into<String>) -> Self {
        Self { is_warning: false, message: message.into() }
    }

    pub(crate) fn warning(message: impl Into<String>) -> Self {
        Self { is_warning: true, message: message.into() }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", if self.is_warning { "warning" } else { "note" }, self.message)
    }
}

/// How far the work has come. A callback that returns `Break` ends it with [`Error::Cancelled`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done.
    pub stage: Stage,
    /// The part of this stage that is done, from 0 to 1. It stays 0 while a pipe is read.
    pub fraction: f64,
}

/// A pass over the lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Reading files into memory.
    Loading,
    /// Finding the lines' positions and widths, to choose a grid.
    Surveying,
    /// Summing the lines.
    Summing,
    /// Putting the lines in order, to pack them.
    Sorting,
    /// Turning a finished table into rows.
    Writing,
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Loading => "loading",
            Self::Surveying => "surveying",
            Self::Summing => "summing",
            Self::Sorting => "sorting",
            Self::Writing => "writing",
        })
    }
}

/// A progress callback.
pub(crate) type Observer<'a> = &'a mut dyn FnMut(Progress) -> ControlFlow<()>;

pub(crate) fn tell(observer: Observer, stage: Stage, fraction: f64) -> Result<()> {
    match observer(Progress { stage, fraction }) {
        ControlFlow::Continue(()) => Ok(()),
        ControlFlow::Break(()) => Err(Error::Cancelled),
    }
}

/// "1 line", "2 lines".
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
