//! `summary.json`.

use std::path::Path;
use std::{fs, io};

use serde_json::{Map, Value, json};

use super::engine::Engine;
use super::folder::{self, SUMMARY};
use super::stepping::Clock;
use super::{Outcome, Summary};
use crate::error::RunError;

/// It changes when a key is removed or changes its meaning.
pub(crate) const VERSION: u32 = 1;

pub(super) const FINISHED: &str = "finished";
pub(super) const FAILED: &str = "failed";

pub(super) fn write(
    folder: &Path,
    engine: &mut dyn Engine,
    summary: &Summary,
    clock: &Clock,
) -> Result<(), RunError> {
    let (status, error) = match &summary.outcome {
        Outcome::Finished => (FINISHED, None),
        Outcome::Interrupted => ("interrupted", None),
        Outcome::Failed(reason) => (FAILED, Some(reason)),
    };
    let phases = [("setup", clock.setup)]
        .into_iter()
        .chain(engine.phases())
        .chain([("output", clock.output), ("checkpoints", clock.checkpoints)])
        .map(|(name, seconds)| (name.to_owned(), json!(seconds)));
    let mut content = json!({
        "version": VERSION,
        "status": status,
        "error": error,
        "particles": summary.reached.particles,
        "steps": summary.reached.steps,
        "time_step": engine.timing().step,
        "simulated_seconds": summary.reached.time,
        "wall_seconds": summary.wall_seconds,
        "reduction_level": summary.reached.reduction_level.unwrap_or(0.0),
        "threads": rayon::current_num_threads(),
        "materials": engine.scene().materials.keys().collect::<Vec<_>>(),
        "warnings": engine.overview().warnings.iter().chain(&summary.warnings).collect::<Vec<_>>(),
        "phase_seconds": phases.collect::<Map<_, _>>(),
    });
    for (key, value) in engine.summary() {
        content[key] = value;
    }
    let text = serde_json::to_string_pretty(&content).map(|text| text + "\n");
    folder::save(&folder.join(SUMMARY), text.map_err(io::Error::other))
}

/// Whether the folder has a summary with this status.
pub(super) fn says(folder: &Path, status: &str) -> bool {
    let content = fs::read(folder.join(SUMMARY)).ok();
    (content.and_then(|bytes| serde_json::from_slice::<Value>(&bytes).ok()))
        .is_some_and(|summary| summary["status"] == status)
}
