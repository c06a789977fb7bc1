//! A short name for all that decides a result, wherever its files lie.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use granule_io::ReadError;

use crate::error::SceneError;
use crate::scene::{Scene, file_error};
use crate::text::Place;

/// A 64-bit FNV-1a hash. It is saved in folders, so it cannot be the standard library's, which may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fingerprint(u64);

impl Fingerprint {
    const EMPTY: Self = Self(0xcbf2_9ce4_8422_2325);

    fn add(self, bytes: &[u8]) -> Self {
        let mix = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        Self(bytes.iter().fold(self.0, mix))
    }

    pub fn and(self, other: Self) -> Self {
        self.add(&other.0.to_le_bytes())
    }

    pub fn text(self) -> String {
        format!("{:016x}", self.0)
    }
}

/// Takes fingerprints, and reads each file only once.
#[derive(Default)]
pub(super) struct Fingerprints(HashMap<PathBuf, Fingerprint>);

impl Fingerprints {
    /// That of a scene's values, with the content of each file in place of its path. An empty path stands for an
    /// initial state, which the caller adds.
    pub fn scene(&mut self, mut scene: Scene, at: Place<'_>) -> Result<Fingerprint, SceneError> {
        for path in scene.description.paths_mut() {
            if !path.is_empty() {
                *path = self.file(&scene.folder.join(&*path), at)?.text();
            }
        }
        let text = (scene.description.to_text())
            .map_err(|error| at.error(error.to_string(), "check the scene"))?;
        Ok(Fingerprint::EMPTY.add(text.as_bytes()))
    }

    /// Every file that has been read.
    pub fn into_paths(self) -> Vec<PathBuf> {
        self.0.into_keys().collect()
    }

    pub fn file(&mut self, path: &Path, at: Place<'_>) -> Result<Fingerprint, SceneError> {
        if let Some(&known) = self.0.get(path) {
            return Ok(known);
        }
        let path = path.to_owned();
        match content(&path) {
            Ok(found) => Ok(*self.0.entry(path).or_insert(found)),
            Err(cause) => Err(file_error(ReadError::Io { path, cause }, at)),
        }
    }
}

fn content(path: &Path) -> io::Result<Fingerprint> {
    // A pipe or a device might never end.
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    let (mut reader, mut hash) = (BufReader::new(File::open(path)?), Fingerprint::EMPTY);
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
