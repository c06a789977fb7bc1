//! `sweep.json`, which says what a folder was run from and how that ended.

use std::path::Path;
use std::{fs, io};

use granule_results::RunError;
use serde::{Deserialize, Serialize};

use super::Shard;
use super::figures::Figures;

pub(super) const RECORD: &str = "sweep.json";

/// The version of `sweep.json`. It rises when a key is removed or changes its meaning.
pub(super) const VERSION: u32 = 1;

#[derive(Debug, Deserialize, Serialize)]
pub(super) struct Record {
    pub version: u32,
    /// The fingerprint of the scene and its files.
    pub inputs: String,
    pub status: Status,
    pub error: Option<String>,
    /// The run's figures. They are copied here so that making the table never reads a file that another process is
    /// writing.
    pub figures: Figures,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Status {
    /// The job has not begun, is under way, or was interrupted.
    Pending,
    Finished,
    Failed,
}

impl Record {
    pub fn read(folder: &Path) -> Option<Self> {
        serde_json::from_slice(&fs::read(folder.join(RECORD)).ok()?).ok()
    }

    pub fn write(&self, folder: &Path, writer: Shard) -> Result<(), RunError> {
        let path = folder.join(RECORD);
        let content = fs::create_dir_all(folder).and_then(|()| Ok(serde_json::to_vec(self)?));
        content
            .and_then(|content| replace(&path, &content, writer))
            .map_err(RunError::save(&path))
    }
}

/// Replaces a file atomically, by way of a temporary file whose name no other shard uses.
pub(super) fn replace(path: &Path, content: &[u8], writer: Shard) -> io::Result<()> {
    let draft = path.with_extension(format!("partial-{}", writer.index));
    fs::write(&draft, content)?;
    fs::rename(&draft, path)
}
