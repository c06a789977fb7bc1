//! Hashes that tell whether saved results came from the same inputs.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use granule_format::SceneError;

/// A 64-bit FNV-1a hash. It is saved with results, so it cannot be the standard library's hash, which may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fingerprint(u64);

impl Fingerprint {
    const EMPTY: Self = Self(0xcbf2_9ce4_8422_2325);

    fn add(self, bytes: &[u8]) -> Self {
        let mix = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        Self(bytes.iter().fold(self.0, mix))
    }

    /// The fingerprint of a file's bytes. It is an error if the path is not that of an ordinary, readable file.
    pub fn of_file(path: &Path) -> io::Result<Self> {
        // A pipe or a device might never end.
        if !fs::metadata(path)?.is_file() {
            return Err(io::Error::other("it is not an ordinary file"));
        }
        let (mut reader, mut hash) = (BufReader::new(File::open(path)?), Self::EMPTY);
        loop {
            let bytes = reader.fill_buf()?;
            if bytes.is_empty() {
                return Ok(hash);
            }
            let length = bytes.len();
            hash = hash.add(bytes);
            reader.consume(length);
        }
    }

    /// The fingerprint of a text.
    pub fn of_text(text: &str) -> Self {
        Self::EMPTY.add(text.as_bytes())
    }

    /// A fingerprint that depends on this one and on `other`, in that order.
    pub fn and(self, other: Self) -> Self {
        self.add(&other.0.to_le_bytes())
    }

    /// The sixteen hexadecimal digits by which files record it.
    pub fn text(self) -> String {
        format!("{:016x}", self.0)
    }
}

/// A file that is about to be read, so that the fingerprint taken afterwards is known to be of what was read.
#[derive(Debug)]
pub struct FileWatch {
    path: PathBuf,
    before: Option<(u64, SystemTime)>,
}

impl FileWatch {
    /// Notes the file's length and the time of its last change.
    pub fn begin(path: PathBuf) -> Self {
        let before = length_and_date(&path);
        Self { path, before }
    }

    /// The file's fingerprint. It is an error if the file cannot be read, or has changed since the watch began.
    pub fn end(self) -> Result<Fingerprint, SceneError> {
        let (found, path) = (Fingerprint::of_file(&self.path), self.path.display());
        let fingerprint = found.map_err(|cause| {
            let cause = format!("cannot read `{path}`: {cause}");
            SceneError::new(cause, "check the path and its permissions")
        })?;
        if length_and_date(&self.path) != self.before {
            let cause = format!("`{path}` changed while it was being read");
            return Err(SceneError::new(cause, "start again once it is complete"));
        }
        Ok(fingerprint)
    }
}

fn length_and_date(path: &Path) -> Option<(u64, SystemTime)> {
    let file = fs::metadata(path).ok()?;
    Some((file.len(), file.modified().ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_changes_while_it_is_read_has_no_fingerprint() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("bed.csv");
        fs::write(&path, "old").unwrap();
        let [early, late] = [0; 2].map(|_| FileWatch::begin(path.clone()));
        assert_eq!(early.end().unwrap(), Fingerprint::of_text("old"));
        fs::write(&path, "newer").unwrap();
        assert!(late.end().unwrap_err().cause.contains("changed while"));
    }
}
