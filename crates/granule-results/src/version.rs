//! Refusing the JSON files of a later Granule.

use std::path::Path;

use granule_format::SceneError;
use granule_io::read_text;
use serde_json::Value;

/// The version of `summary.json`, which also stands for the tables and frames beside it. It rises when a key is
/// removed or changes its meaning.
pub const SUMMARY_VERSION: u32 = 1;

/// Refuses a JSON file whose key `version` is above `latest`. No other key is read, since a later version may have
/// different ones. A file that is missing or malformed passes, so that its own reader can say what is wrong.
pub fn require_known_version(path: &Path, latest: u32) -> Result<(), SceneError> {
    let content = (read_text(path).ok()).and_then(|text| serde_json::from_str::<Value>(&text).ok());
    let version = content.and_then(|content| content["version"].as_u64());
    let Some(version) = version.filter(|&version| version > u64::from(latest)) else {
        return Ok(());
    };
    let cause = format!("it is of version {version}");
    let fix = format!("this Granule reads version {latest}; later results need a later Granule");
    Err(SceneError::in_file(path, None, cause, fix))
}
