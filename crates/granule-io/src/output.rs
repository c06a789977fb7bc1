//! Writing whole files, with every error reported.

use std::fs::{self, File};
use std::io::{self, BufWriter, IntoInnerError};
use std::path::Path;

use crate::error::WriteError;

pub(crate) type Output = BufWriter<File>;

/// Creates or truncates `path` and fills it. Its bytes may not have reached the disk yet.
pub(crate) fn write(
    path: &Path,
    fill: impl FnOnce(&mut Output) -> io::Result<()>,
) -> io::Result<File> {
    let mut output = BufWriter::with_capacity(1 << 16, File::create(path)?);
    fill(&mut output)?;
    // Dropping the buffer would flush it too, but would discard any error.
    output.into_inner().map_err(IntoInnerError::into_error)
}

/// Replaces `path` by way of the file `draft`, which must be in the same folder and which no other writer may use.
///
/// A reader finds the old file or the whole new one, also after a kill or a power cut, since the draft is flushed to the
/// disk before it is renamed. The new name is on the disk too when this returns.
///
/// # Errors
///
/// If the file cannot be written in full. The old one is then left as it was, and the draft is removed.
pub fn replace_file(
    path: &Path,
    draft: &Path,
    fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
) -> io::Result<()> {
    let written = write(draft, fill).and_then(|file| sync(&file));
    (written.and_then(|()| fs::rename(draft, path))).inspect_err(|_| {
        // The first error is the one to report, and the draft may never have been created.
        let _ = fs::remove_file(draft);
    })?;
    sync_folder(path.parent().unwrap_or(path));
    Ok(())
}

/// Replaces a file that has only one writer, as [`replace_file`] does.
pub(crate) fn replace(
    path: &Path,
    fill: impl FnOnce(&mut Output) -> io::Result<()>,
) -> Result<(), WriteError> {
    let draft = path.with_added_extension("partial");
    replace_file(path, &draft, fill).map_err(|cause| WriteError::io(path, cause))
}

/// Waits until a file's bytes are on the disk, if its file system can tell.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    file.sync_data().or_else(|cause| match cause.kind() {
        io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput => Ok(()),
        _ => Err(cause),
    })
}

/// Makes the files that have been created, renamed and removed in a folder outlast a power cut. It does nothing on a
/// system that cannot open or flush a folder.
pub fn sync_folder(folder: &Path) {
    let _ = File::open(Path::new(".").join(folder)).and_then(|folder| folder.sync_all());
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
