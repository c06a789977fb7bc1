//! `comparison.json`, which `granule compare` writes.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::ReportError;
use super::results::{self, Results, read_json, require_version};

const FILE: &str = "comparison.json";

#[derive(Deserialize)]
pub(super) struct Comparison {
    runs: [Compared; 2],
    #[serde(flatten)]
    pub figures: Figures,
}

#[derive(Deserialize)]
struct Compared {
    name: String,
    /// The run's folder, relative to the comparison's.
    folder: PathBuf,
    /// The run's summary when it was compared, which shows whether the folder still holds the same run.
    summary: Option<Value>,
}

#[derive(Deserialize, Serialize)]
pub(super) struct Figures {
    table: Vec<Section>,
    notes: Vec<String>,
    speed_up: Option<f64>,
    /// The sentence that says which run was faster. Release 0.1.0 wrote none.
    verdict: Option<String>,
}

#[derive(Deserialize, Serialize)]
struct Section {
    title: String,
    rows: Vec<[String; 5]>,
}

pub(super) fn is_in(folder: &Path) -> bool {
    folder.join(FILE).exists()
}

impl Comparison {
    pub fn read(folder: &Path) -> Result<Self, ReportError> {
        let path = folder.join(FILE);
        let json = read_json(&path).map_err(|cause| ReportError::Comparison { cause })?;
        require_version(&path, &json)?;
        serde_json::from_value(json).map_err(|cause| ReportError::Comparison {
            cause: format!("{}: {cause}", path.display()),
        })
    }

    /// Reads the reference run and the other. It fails if either has changed since the comparison, because the figures
    /// of one run must not be shown with the curves of another.
    pub fn runs(&self, folder: &Path) -> Result<Vec<Results>, ReportError> {
        let read = |run: &Compared| {
            let folder = folder.join(&run.folder);
            let now = read_json(&folder.join(results::SUMMARY));
            if now.is_ok_and(|now| run.summary.as_ref().is_none_or(|then| *then == now)) {
                Results::read(&folder, run.name.clone())
            } else {
                Err(ReportError::Stale(folder))
            }
        };
        self.runs.iter().map(read).collect()
    }
}
