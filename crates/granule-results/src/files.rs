//! Replacing and removing single files of results.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use granule_io::replace_file;
use serde::Serialize;

use crate::error::RunError;

/// The extension that is added to a file's name while it is being written.
pub(super) const PARTIAL: &str = "partial";

/// Removes a file, if there is one.
pub fn remove(path: &Path) -> Result<(), RunError> {
    match fs::remove_file(path) {
        Err(cause) if cause.kind() != ErrorKind::NotFound => Err(RunError::folder(path)(cause)),
        _ => Ok(()),
    }
}

/// Replaces a file atomically, so that a kill or a power cut leaves either the old text or the new.
pub fn save(path: &Path, text: &str) -> Result<(), RunError> {
    let draft = path.with_added_extension(PARTIAL);
    replace_file(path, &draft, |file| file.write_all(text.as_bytes())).map_err(RunError::save(path))
}

/// Replaces a file atomically with `content` as indented JSON.
pub fn save_json(path: &Path, content: &impl Serialize) -> Result<(), RunError> {
    let text = serde_json::to_string_pretty(content).map_err(io::Error::other);
    save(path, &(text.map_err(RunError::save(path))? + "\n"))
}
