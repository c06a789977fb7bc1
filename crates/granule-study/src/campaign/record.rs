//! `sweep.json`, which says what a folder was run from and how that ended.

use std::io::Write;
use std::path::Path;
use std::{fs, io};

use granule_io::replace_file;
use granule_results::names::{COLLECTION, FINAL, SCENE, SERIES, SWEEP_RECORD};
use granule_results::{Fingerprint, RunError, has_whole_final, is_blank, saved_summary};
use serde::{Deserialize, Serialize};

use super::Shard;
use super::figures::Figures;

/// The version of `sweep.json`. It rises when a key is removed or changes its meaning.
pub(super) const VERSION: u32 = 1;

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(super) struct Record {
    pub version: u32,
    /// The fingerprint of the scene and its files.
    pub inputs: String,
    pub status: Status,
    pub error: Option<String>,
    /// The run's figures. They are copied here so that making the table never reads a file that another process is
    /// writing.
    pub figures: Figures,
    /// The length of `final.csv` when the simulation finished. Release 0.1.0 did not record it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub final_bytes: Option<u64>,
    /// Likewise that of `series.csv`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub series_bytes: Option<u64>,
    /// The fingerprint of a finished state's `final.csv`, which is an input of the runs that start from it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub final_fingerprint: Option<String>,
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
        serde_json::from_slice(&fs::read(folder.join(SWEEP_RECORD)).ok()?).ok()
    }

    /// Notes the lengths of the tables in `folder`, and if it `is_a_state` also the fingerprint of its `final.csv`.
    pub fn describe_tables(&mut self, folder: &Path, is_a_state: bool) -> io::Result<()> {
        let path = folder.join(FINAL);
        self.final_bytes = Some(fs::metadata(&path)?.len());
        self.series_bytes = Some(fs::metadata(folder.join(SERIES))?.len());
        if is_a_state {
            self.final_fingerprint = Some(Fingerprint::of_file(&path)?.text());
        }
        Ok(())
    }

    /// Whether `folder` still holds the results that this record describes. A run's `final.csv` is judged by its length,
    /// since every shard looks at every run several times.
    pub fn has_results_in(&self, folder: &Path) -> bool {
        let (path, Some(summary)) = (folder.join(FINAL), saved_summary(folder)) else {
            return false;
        };
        let is_whole = match (&self.final_fingerprint, self.final_bytes) {
            (Some(saved), _) => Fingerprint::of_file(&path).is_ok_and(|now| now.text() == *saved),
            (_, Some(saved)) => fs::metadata(&path).is_ok_and(|now| now.len() >= saved),
            _ => has_whole_final(folder, &summary),
        };
        let has_series =
            |saved| fs::metadata(folder.join(SERIES)).is_ok_and(|now| now.len() >= saved);
        let is_lost = |name| is_blank(&folder.join(name));
        is_whole
            && self.series_bytes.is_none_or(has_series)
            && ![FINAL, SERIES, SCENE, COLLECTION].into_iter().any(is_lost)
    }

    pub fn write(&self, folder: &Path, writer: Shard) -> Result<(), RunError> {
        let path = folder.join(SWEEP_RECORD);
        let content = fs::create_dir_all(folder).and_then(|()| Ok(serde_json::to_vec(self)?));
        content
            .and_then(|content| replace(&path, &content, writer))
            .map_err(RunError::save(&path))
    }
}

/// Replaces a file atomically, by way of a temporary file whose name no other shard uses.
pub(super) fn replace(path: &Path, content: &[u8], writer: Shard) -> io::Result<()> {
    let draft = path.with_extension(format!("partial-{}", writer.label()));
    replace_file(path, &draft, |file| file.write_all(content))
}
