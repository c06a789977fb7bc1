//! Writing a whole file, with no error lost in a buffer.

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
    // Dropping the buffer would flush it too, but in silence.
    output.flush()
}

/// Replaces `path` in one move: a reader sees the old file or the new one, never a part.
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

/// The outcome of opening a file again to add to it, with `None` for one that is missing or ends too soon.
pub(crate) fn unless_lost<T>(
    path: &Path,
    opened: io::Result<Option<T>>,
) -> Result<Option<T>, WriteError> {
    opened.or_else(|cause| match cause.kind() {
        io::ErrorKind::NotFound | io::ErrorKind::UnexpectedEof => Ok(None),
        _ => Err(WriteError::io(path, cause)),
    })
}
