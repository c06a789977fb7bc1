//! What can go wrong in reading and writing.

use std::io;
use std::path::{Path, PathBuf};

/// A file could not be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The operating system could not open or read the file.
    #[error("{}: cannot read it: {cause}; check the path and its permissions", path.display())]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },
    /// The path names a folder, a pipe or a device.
    #[error("{}: this is {found}; give the path of an ordinary file", path.display())]
    #[non_exhaustive]
    NotAFile {
        /// The path.
        path: PathBuf,
        /// What is there, such as "a folder".
        found: &'static str,
    },
    /// The content is malformed or ambiguous.
    #[error("{}{}: {cause}; {fix}", path.display(), line_suffix(*line))]
    #[non_exhaustive]
    Invalid {
        /// The file.
        path: PathBuf,
        /// The line, counted from 1, unless the fault is in the file as a whole.
        line: Option<usize>,
        /// What is wrong.
        cause: String,
        /// The likely fix.
        fix: String,
    },
}

impl ReadError {
    /// The error for a file that the operating system would not open or read, worded as this crate's readers word it.
    pub fn io(path: &Path, cause: io::Error) -> Self {
        let path = path.to_owned();
        Self::Io { path, cause }
    }
}

fn line_suffix(line: Option<usize>) -> String {
    line.map(|line| format!(":{line}")).unwrap_or_default()
}

/// A doubt about a file that was read all the same. Its text does not name the file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadWarning {
    /// What may be wrong.
    pub cause: String,
    /// What to do about it.
    pub fix: String,
}

impl ReadWarning {
    pub(crate) fn new(cause: impl Into<String>, fix: impl Into<String>) -> Self {
        let (cause, fix) = (cause.into(), fix.into());
        Self { cause, fix }
    }

    /// The warning as one line that begins with the file's path, as a [`ReadError`] does.
    pub fn in_file(&self, path: &Path) -> String {
        format!("{}: {}; {}", path.display(), self.cause, self.fix)
    }
}

/// A file could not be written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The operating system could not create or write the file.
    #[error(
        "{}: cannot write it: {cause}; check that its folder exists, is writable and has room",
        path.display()
    )]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },
    /// The caller gave an array or a row of the wrong length. None of it was written.
    #[error("{}: {what} has {found} values where {expected} are needed", path.display())]
    #[non_exhaustive]
    Length {
        /// The file.
        path: PathBuf,
        /// The array or row.
        what: String,
        /// The length that fits the file.
        expected: usize,
        /// The length given.
        found: usize,
    },
}

impl WriteError {
    pub(crate) fn io(path: &Path, cause: io::Error) -> Self {
        let path = path.to_owned();
        Self::Io { path, cause }
    }

    /// Refuses an array or row, which `what` names, unless it has the expected length.
    pub(crate) fn check_length(
        path: &Path,
        what: &str,
        expected: usize,
        found: usize,
    ) -> Result<(), Self> {
        if found == expected {
            return Ok(());
        }
        Err(Self::Length {
            path: path.to_owned(),
            what: what.to_owned(),
            expected,
            found,
        })
    }
}

/// An error in a file's content, without its path. Parsers see only text, and the public readers add the path.
#[derive(Debug)]
pub(crate) struct Fault {
    line: Option<usize>,
    cause: String,
    fix: String,
}

impl Fault {
    pub(crate) fn whole_file(cause: impl Into<String>, fix: impl Into<String>) -> Self {
        Self {
            line: None,
            cause: cause.into(),
            fix: fix.into(),
        }
    }

    pub(crate) fn at(line: usize, cause: impl Into<String>, fix: impl Into<String>) -> Self {
        Self {
            line: Some(line),
            ..Self::whole_file(cause, fix)
        }
    }

    pub(crate) fn in_file(self, path: &Path) -> ReadError {
        ReadError::Invalid {
            path: path.to_owned(),
            line: self.line,
            cause: self.cause,
            fix: self.fix,
        }
    }
}

/// Quotes a piece of a file for a message, shortened and with control characters replaced by spaces.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let mut characters = text.chars();
    let shown: String = (characters.by_ref().take(LONGEST))
        .map(|letter| if letter.is_control() { ' ' } else { letter })
        .collect();
    let more = characters.next().map_or("", |_| "...");
    format!("`{shown}{more}`")
}
