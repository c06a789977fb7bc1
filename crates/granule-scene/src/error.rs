//! What can be wrong with a scene, and what can go wrong in a run.

use std::fmt;
use std::io;
use std::ops::Range;
use std::path::PathBuf;

use granule_io::WriteError;

/// The fix for a file of results that has been changed or cut.
pub(crate) const RESTORE: &str = "restore the file as the run wrote it, or run the scene again";

/// A scene, a file that it names, or a file of a run's results cannot be used.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SceneError {
    /// What is wrong.
    pub cause: String,
    /// What is likely to mend it.
    pub fix: String,
    /// The text at fault, unless there is none to show.
    pub excerpt: Option<Box<Excerpt>>,
}

impl SceneError {
    pub(crate) fn new(cause: impl Into<String>, fix: impl Into<String>) -> Self {
        Self {
            cause: cause.into(),
            fix: fix.into(),
            excerpt: None,
        }
    }

    pub(crate) fn showing(self, excerpt: Excerpt) -> Self {
        Self {
            excerpt: Some(Box::new(excerpt)),
            ..self
        }
    }
}

impl fmt::Display for SceneError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(excerpt) = &self.excerpt {
            write!(formatter, "{}:{}: ", excerpt.origin, excerpt.line)?;
        }
        write!(formatter, "{}; {}", self.cause, self.fix)
    }
}

impl std::error::Error for SceneError {}

/// One line of input, with the part that is at fault.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Excerpt {
    /// The path of a file, the name of an example, or `--set` for an override.
    pub origin: String,
    /// The line's number, counted from 1.
    pub line: usize,
    /// The line, without its ending.
    pub text: String,
    /// The bytes of `text` that are at fault.
    pub mark: Range<usize>,
}

impl Excerpt {
    /// The line of `source` on which the bytes `span` begin.
    pub(crate) fn new(origin: &str, source: &str, span: Range<usize>) -> Self {
        let (before, after) = source.split_at(span.start);
        let start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let end = span.start + after.find('\n').unwrap_or(after.len());
        Self {
            origin: origin.to_owned(),
            line: before.matches('\n').count() + 1,
            text: source[start..end].to_owned(),
            mark: span.start - start..span.end.min(end) - start,
        }
    }
}

/// A run could not start, or could not write its results.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RunError {
    /// The folder holds the results of another run, and was left alone.
    #[error("{} already holds results", .0.display())]
    Occupied(PathBuf),
    /// The folder holds a `scene.ron` that no run wrote, and was left alone.
    #[error("{} was not written by a run, and this run would replace it", .0.display())]
    ForeignScene(PathBuf),
    /// A campaign's folder holds this, which came from other inputs, and was left alone.
    #[error("{} holds results of a different campaign, or of other inputs", .0.display())]
    OtherCampaign(PathBuf),
    /// A campaign reads this file, which lies among the results that it would write.
    #[error("the campaign reads {}, and might replace it", .0.display())]
    InputAmongResults(PathBuf),
    /// The folder could not be made or cleared.
    #[error("cannot prepare {} for results: {cause}", path.display())]
    #[non_exhaustive]
    Folder {
        /// The folder, or the file in it.
        path: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },
    /// The scene or the summary could not be saved.
    #[error("{}: cannot write it: {cause}; check that its folder is writable and has room", path.display())]
    #[non_exhaustive]
    Save {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },
    /// A checkpoint could not be written. Any earlier one is still there.
    #[error("{}: {cause}; make room in its folder, and go on with `--resume` from the last good checkpoint", path.display())]
    #[non_exhaustive]
    Checkpoint {
        /// The file.
        path: PathBuf,
        /// What went wrong.
        cause: String,
    },
    /// The scene cannot be built, or cannot go on from what the folder holds.
    #[error(transparent)]
    Input(#[from] SceneError),
    /// A table or a frame could not be written.
    #[error(transparent)]
    Write(#[from] WriteError),
}
