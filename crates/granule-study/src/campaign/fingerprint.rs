//! Fingerprints of all the inputs that decide a run's result. They do not depend on where its files lie.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use granule_format::{Place, Scene, SceneError};
use granule_io::ReadError;
use granule_results::Fingerprint;

/// The fingerprints of the files that have been read, by path, so that each file is read only once.
#[derive(Default)]
pub(super) struct Fingerprints(HashMap<PathBuf, Fingerprint>);

impl Fingerprints {
    /// The fingerprint of a scene's values, with the content of each file in place of its path. An empty path stands
    /// for an initial state, whose fingerprint the caller adds.
    pub fn scene(&mut self, mut scene: Scene, at: Place<'_>) -> Result<Fingerprint, SceneError> {
        for path in scene.description.paths_mut() {
            if !path.is_empty() {
                *path = self.file(&scene.folder.join(&*path), at)?.text();
            }
        }
        Ok(Fingerprint::of_text(&scene.description.to_text()))
    }

    /// Every file that has been read.
    pub fn into_files(self) -> HashMap<PathBuf, Fingerprint> {
        self.0
    }

    pub fn file(&mut self, path: &Path, at: Place<'_>) -> Result<Fingerprint, SceneError> {
        if let Some(&known) = self.0.get(path) {
            return Ok(known);
        }
        match Fingerprint::of_file(path) {
            Ok(found) => Ok(*self.0.entry(path.to_owned()).or_insert(found)),
            Err(cause) => Err(at.file_error(ReadError::io(path, cause))),
        }
    }
}
