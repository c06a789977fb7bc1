//! The errors of preparing and writing a folder of results.

use std::io;
use std::path::{Path, PathBuf};

use granule_format::SceneError;
use granule_io::WriteError;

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
    /// A campaign's folder holds results at this path that came from other inputs. They were left alone.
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
        /// The operating system's error.
        cause: io::Error,
    },
    /// The scene or the summary could not be saved.
    #[error("{}: cannot write it: {cause}; check that its folder is writable and has room", path.display())]
    #[non_exhaustive]
    Save {
        /// The file that was to be saved.
        path: PathBuf,
        /// The operating system's error.
        cause: io::Error,
    },
    /// A checkpoint could not be written. Any earlier one is still there.
    #[error("{}: {cause}; make room in its folder, and go on with `--resume` from the last good checkpoint", path.display())]
    #[non_exhaustive]
    Checkpoint {
        /// The checkpoint's file.
        path: PathBuf,
        /// A sentence that says what went wrong.
        cause: String,
    },
    /// The scene cannot be built, or cannot go on from what the folder holds.
    #[error(transparent)]
    Input(#[from] SceneError),
    /// A table or a frame could not be written.
    #[error(transparent)]
    Write(#[from] WriteError),
}

impl RunError {
    /// Makes a [`Folder`](Self::Folder) error for `path` from the system's error. It is meant for `map_err`.
    pub fn folder(path: &Path) -> impl FnOnce(io::Error) -> Self {
        let path = path.to_owned();
        move |cause| Self::Folder { path, cause }
    }

    /// Whether the folder could not be claimed because other work is writing it.
    pub fn is_in_use(&self) -> bool {
        matches!(self, Self::Folder { cause, .. } if cause.kind() == io::ErrorKind::ResourceBusy)
    }

    /// Makes a [`Save`](Self::Save) error for `path` from the system's error. It is meant for `map_err`.
    pub fn save(path: &Path) -> impl FnOnce(io::Error) -> Self {
        let path = path.to_owned();
        move |cause| Self::Save { path, cause }
    }

    /// A [`Checkpoint`](Self::Checkpoint) error for the checkpoint at `path`.
    pub fn checkpoint(path: &Path, cause: String) -> Self {
        let path = path.to_owned();
        Self::Checkpoint { path, cause }
    }

    /// The error for a file that holds fewer rows than a checkpoint says were written to it.
    pub fn cut_short(path: &Path) -> Self {
        let file = path.display();
        let cause = format!("{file} no longer holds what the run wrote before its checkpoint");
        SceneError::new(cause, "restore the file, or start again with `--force`").into()
    }
}

/// The error for a file of results that has been changed or cut since the run wrote it. `line` counts from 1.
pub fn damaged(path: &Path, line: Option<usize>, cause: impl Into<String>) -> SceneError {
    let fix = "restore the file as the run wrote it, or run the scene again";
    SceneError::in_file(path, line, cause, fix)
}
