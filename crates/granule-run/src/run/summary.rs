//! `summary.json`.

use std::fs;
use std::path::Path;

use granule_results::names::SUMMARY;
use granule_results::{RunError, SUMMARY_VERSION, save_json};
use serde_json::{Map, Value, json};

use super::Summary;
use super::engine::Engine;
use super::stepping::Clock;

pub(super) fn write(
    folder: &Path,
    engine: &mut dyn Engine,
    summary: &Summary,
    clock: &Clock,
) -> Result<(), RunError> {
    let (status, error) = summary.outcome.status_and_error();
    let phases = [("setup", clock.setup)]
        .into_iter()
        .chain(engine.phases())
        .chain([("output", clock.output), ("checkpoints", clock.checkpoints)])
        .map(|(name, seconds)| (name.to_owned(), json!(seconds)));
    let mean_step = match (engine.timing(), summary.reached) {
        (timing, reached) if timing.is_adaptive && reached.steps > 0 => {
            reached.time / reached.steps as f64
        }
        (timing, _) => timing.step,
    };
    let mut content = json!({
        "version": SUMMARY_VERSION,
        "status": status,
        "error": error,
        "particles": summary.reached.particles,
        "steps": summary.reached.steps,
        "time_step": mean_step,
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
    save_json(&folder.join(SUMMARY), &content)
}

/// Whether the folder has a summary with this status.
pub(super) fn says(folder: &Path, status: &str) -> bool {
    let content = fs::read(folder.join(SUMMARY)).ok();
    (content.and_then(|bytes| serde_json::from_slice::<Value>(&bytes).ok()))
        .is_some_and(|summary| summary["status"] == status)
}
