//! Writing whole files, with every error reported.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::error::WriteError;

pub(crate) type Output = BufWriter<File>;

/// Creates or truncates `path` and fills it.
pub(crate) fn write(
    path: &Path,
    fill: impl FnOnce(&mut Output) -> io::Result<()>,
) -> io::Result<()> {
    let mut output = BufWriter::with_capacity(1 << 16, File::create(path)?);
    fill(&mut output)?;
    // Dropping the buffer would flush it too, but would discard any error.
    output.flush()
}

/// Replaces `path` atomically, so that a reader sees the old file or the new one, and never a part of it.
pub(crate) fn replace(
    path: &Path,
    fill: impl FnOnce(&mut Output) -> io::Result<()>,
) -> Result<(), WriteError> {
    let mut draft = path.as_os_str().to_owned();
    draft.push(".partial");
    let draft = PathBuf::from(draft);
    let outcome = write(&draft, fill).and_then(|()| fs::rename(&draft, path));
    outcome.map_err(|cause| {
        // The first error is the one to report, and the draft may never have been created.
        let _ = fs::remove_file(&draft);
        WriteError::io(path, cause)
    })
}

/// Converts the result of reopening a file for appending. A missing or truncated file gives `None`, not an error.
pub(crate) fn none_if_missing<T>(
    path: &Path,
    opened: io::Result<Option<T>>,
) -> Result<Option<T>, WriteError> {
    opened.or_else(|cause| match cause.kind() {
        io::ErrorKind::NotFound | io::ErrorKind::UnexpectedEof => Ok(None),
        _ => Err(WriteError::io(path, cause)),
    })
}
