//! Refusing the JSON files of a later Granule.

use std::path::Path;

use granule_io::read_text;
use serde_json::Value;

use crate::error::SceneError;
use crate::scene::in_file;

/// Only the version is looked at, since a later one may have other keys. A file that is missing or malformed is left
/// to its own reader.
pub(crate) fn require_known(path: &Path, latest: u32) -> Result<(), SceneError> {
    let content = (read_text(path).ok()).and_then(|text| serde_json::from_str::<Value>(&text).ok());
    match content.and_then(|content| content["version"].as_u64()) {
        Some(version) if version > u64::from(latest) => Err(in_file(
            path,
            None,
            format!("it is of version {version}"),
            format!("this Granule reads version {latest}; later results need a later Granule"),
        )),
        _ => Ok(()),
    }
}
