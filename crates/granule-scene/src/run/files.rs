//! Replacing and removing single files of results, and the errors of doing so.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use serde::Serialize;

use crate::error::{RunError, SceneError};

/// The extension that a file has while it is being written.
pub(super) const PARTIAL: &str = "partial";

/// Removes a file, if there is one.
pub(crate) fn remove(path: &Path) -> Result<(), RunError> {
    match fs::remove_file(path) {
        Err(cause) if cause.kind() != ErrorKind::NotFound => Err(failure(path)(cause)),
        _ => Ok(()),
    }
}

/// Replaces a file in one move.
pub(crate) fn save(path: &Path, text: io::Result<String>) -> Result<(), RunError> {
    let draft = path.with_added_extension(PARTIAL);
    text.and_then(|text| fs::write(&draft, text))
        .and_then(|()| fs::rename(&draft, path))
        .map_err(|cause| {
            let _ = fs::remove_file(&draft);
            RunError::Save {
                path: path.to_owned(),
                cause,
            }
        })
}

/// Likewise, with JSON for a person to read.
pub(crate) fn save_json(path: &Path, content: &impl Serialize) -> Result<(), RunError> {
    let text = serde_json::to_string_pretty(content).map(|text| text + "\n");
    save(path, text.map_err(io::Error::other))
}

/// The error for a file that has lost some of what a checkpoint counts in it.
pub(crate) fn cut_short(path: &Path) -> RunError {
    let cause = format!(
        "{} no longer holds what the run wrote before its checkpoint",
        path.display()
    );
    SceneError::new(cause, "restore the file, or start again with `--force`").into()
}

pub(crate) fn failure(path: &Path) -> impl FnOnce(io::Error) -> RunError {
    move |cause| RunError::Folder {
        path: path.to_owned(),
        cause,
    }
}
