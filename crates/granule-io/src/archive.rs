//! The container of models and checkpoints: a version, a header, raw numbers and a checksum.
//!
//! | Bytes | Content |
//! |---|---|
//! | A line | `granule KIND VERSION`, in ASCII |
//! | 8 | The length of the header, little-endian |
//! | | The header, in CBOR |
//! | | The payload |
//! | 4 | The CRC-32 of all that comes before, little-endian |

use std::io::Write;
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::excerpt;
use crate::limits::ARCHIVE_BYTES;
use crate::text::read_within;
use crate::{ReadError, WriteError, output};

/// A binary file format for models and checkpoints: a line that gives the kind and version, a header in CBOR, a
/// payload of raw bytes, and a checksum.
///
/// ```
/// let (format, folder) = (granule_io::Archive { kind: "bed", version: 1 }, tempfile::tempdir()?);
/// format.write(&folder.path().join("bed"), &"header", &[1, 2])?;
/// assert_eq!(format.read(&folder.path().join("bed"))?, ("header".to_owned(), vec![1, 2]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Archive {
    /// The name of the format: one ASCII word of up to 40 letters. Files of other kinds are refused.
    pub kind: &'static str,
    /// The version that is written. Files of later versions are refused, and those of earlier ones are read.
    pub version: u32,
}

/// An archive that cannot be read or written.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
#[non_exhaustive]
pub struct ArchiveError {
    /// The file.
    pub path: PathBuf,
    /// What is wrong, and what to do.
    pub cause: String,
}

impl ArchiveError {
    /// An error in the file at `path`, for a caller that finds a fault in the header or payload that it has read.
    pub fn new(path: &Path, cause: impl ToString) -> Self {
        let (path, cause) = (path.to_owned(), cause.to_string());
        Self { path, cause }
    }
}

impl Archive {
    /// Writes an archive. An existing file is replaced only once the new one is complete and on the disk.
    pub fn write(
        self,
        path: &Path,
        header: &impl Serialize,
        payload: &[u8],
    ) -> Result<(), ArchiveError> {
        self.write_parts(path, header, &[payload])
    }

    /// Like [`write`](Self::write), for a payload that is the concatenation of several slices.
    pub fn write_parts(
        self,
        path: &Path,
        header: &impl Serialize,
        payload: &[&[u8]],
    ) -> Result<(), ArchiveError> {
        let line = format!("granule {} {}\n", self.kind, self.version);
        let mut encoded = Vec::new();
        ciborium::into_writer(header, &mut encoded)
            .map_err(|error| ArchiveError::new(path, error))?;
        let length = (encoded.len() as u64).to_le_bytes();
        let written = output::replace(path, |output| {
            let mut checksum = crc32fast::Hasher::new();
            for part in [line.as_bytes(), &length, &encoded].iter().chain(payload) {
                checksum.update(part);
                output.write_all(part)?;
            }
            output.write_all(&checksum.finalize().to_le_bytes())
        });
        written.map_err(|error| match error {
            WriteError::Io { cause, .. } => {
                ArchiveError::new(path, format!("cannot write it: {cause}"))
            }
            other => ArchiveError::new(path, other),
        })
    }

    /// Reads the header and the payload. It fails if the file is unreadable, too large, damaged, of another kind or of
    /// a later version, or if its header does not deserialise as a `Header`.
    pub fn read<Header: DeserializeOwned>(
        self,
        path: &Path,
    ) -> Result<(Header, Vec<u8>), ArchiveError> {
        let fail = |cause: String| ArchiveError::new(path, cause);
        let bytes = read_within(path, ARCHIVE_BYTES).map_err(|error| {
            fail(match error {
                ReadError::Io { cause, .. } => format!("cannot read it: {cause}"),
                ReadError::NotAFile { .. } => "it is not a file".into(),
                ReadError::Invalid { cause, fix, .. } => format!("{cause}; {fix}"),
            })
        })?;
        let line = (bytes.iter().take(64).position(|&byte| byte == b'\n')).unwrap_or(0);
        let first_line = str::from_utf8(&bytes[..line]).unwrap_or_default();
        let words = Vec::from_iter(first_line.split_whitespace());
        let ["granule", kind, version] = words[..] else {
            let cause = format!("it is not a {} that Granule saved", self.kind);
            return Err(fail(cause));
        };
        if kind != self.kind {
            let kind = excerpt(kind);
            return Err(fail(format!("it holds a {kind}, and not a {}", self.kind)));
        }
        if !(version.parse()).is_ok_and(|found: u32| found <= self.version) {
            let version = excerpt(version);
            let cause = format!("it has version {version}, which needs a later Granule");
            return Err(fail(cause));
        }
        let parts = || {
            let (body, checksum) = bytes.split_last_chunk::<4>()?;
            let (length, rest) = body.get(line + 1..)?.split_first_chunk::<8>()?;
            let (header, payload) =
                rest.split_at_checked(u64::from_le_bytes(*length).try_into().ok()?)?;
            (crc32fast::hash(body).to_le_bytes() == *checksum)
                .then(|| Some((ciborium::from_reader(header).ok()?, payload.to_vec())))?
        };
        parts().ok_or_else(|| {
            fail("it is damaged or cut short; copy it again, or make it anew".into())
        })
    }
}
