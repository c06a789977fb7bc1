//! `summary.json`.

use std::path::Path;

use granule_results::names::SUMMARY;
use granule_results::{Outcome, RunError, SUMMARY_VERSION, save_json};
use serde_json::{Map, json};

use super::recorder::WallSeconds;
use crate::engine::Engine;
use crate::readings::Progress;

/// The gist of `summary.json`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// How the run ended.
    pub outcome: Outcome,
    /// Where it ended.
    pub reached: Progress,
    /// The wall time of the run, building the simulation included, in s.
    pub wall_seconds: f64,
    /// What went wrong on the way, each with a fix. The warnings of the [`Overview`](crate::Overview) are not repeated.
    pub warnings: Vec<String>,
}

/// Writes the keys that every run has, and then the engine's own.
pub(super) fn write(
    folder: &Path,
    engine: &mut Engine,
    summary: &Summary,
    seconds: &WallSeconds,
) -> Result<(), RunError> {
    let (status, error) = summary.outcome.status_and_error();
    let mut phases = vec![("setup", seconds.setup)];
    phases.extend(engine.phases());
    phases.push(("output", seconds.output));
    phases.push(("checkpoints", seconds.checkpoints));
    let phases = (phases.into_iter()).map(|(name, seconds)| (name.to_owned(), json!(seconds)));
    let (timing, reached) = (engine.timing(), summary.reached);
    let mean_step = match timing.is_adaptive && reached.steps > 0 {
        true => reached.time / reached.steps as f64,
        false => timing.step,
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
