//! How much faster a hybrid would be than the full model. Work is counted and not timed, so every machine agrees.

use std::path::Path;

use granule_format::{Description, Scene, SceneError, figure};
use granule_klt::{Dynamics, Model, Settings};
use granule_mcp::SimdLevel;
use granule_results::names::SUMMARY;
use granule_setup::{GranularSetup, StepHints};
use serde::Deserialize;

/// The work of a contact in a step of a world, in the unit of [`Dynamics::work`].
const CONTACT: f64 = 250.0;

/// With this many modes, a hybrid's contacts double the work of a step's solve.
const DOUBLING_MODES: f64 = 100.0;

/// A gain of less than this is within the error of counting.
const WORTHWHILE: f64 = 1.5;

/// What is read from the `summary.json` of a body in a world.
#[derive(Deserialize)]
struct Summary {
    steps: f64,
    solver: Solver,
}

#[derive(Deserialize)]
struct Solver {
    mean_contacts: f64,
    step_limited_by: Limits,
}

#[derive(Deserialize)]
struct Limits {
    /// The share of the steps that nothing shortened.
    #[serde(default)]
    longest: f64,
}

/// The work of the full model's steps in a `run`, over that of the hybrid's in its `reduced` scene. The model must be
/// saved in `folder`.
pub(super) fn speed_up(
    full: &Dynamics,
    model: &Model,
    run: &Path,
    reduced: &Description,
    folder: &Path,
) -> Result<f64, SceneError> {
    let mut scene = Scene::parse("reduced.ron", &reduced.to_text(), folder, &[])?;
    if reduced.is_lone_elastic_body() {
        let hybrid = Dynamics::hybrid(full.body().clone(), model, &Settings::default())
            .map_err(|error| SceneError::new(error.to_string(), "train the model again"))?;
        let work =
            |body: &Dynamics| body.work(reduced.duration / body.suggested_step(reduced.duration));
        return Ok(work(full) / work(&hybrid));
    }
    let path = run.join(SUMMARY);
    let summary: Summary = (std::fs::read(&path).ok())
        .and_then(|bytes| serde_json::from_slice(&bytes).ok())
        .ok_or_else(|| granule_results::damaged(&path, None, "it lacks the solver's figures"))?;
    let setup = GranularSetup::new(&mut scene, SimdLevel::best(), StepHints::default())?;
    // The steps that the grains shortened in the full run will be as short with the hybrid.
    let shortened = summary.steps * (1.0 - summary.solver.step_limited_by.longest);
    let steps =
        (setup.timing.steps as f64 + shortened).min(summary.steps.max(setup.timing.steps as f64));
    let modes = (model.pieces().iter().map(|piece| piece.modes())).fold(0, usize::max);
    let solve = CONTACT * summary.solver.mean_contacts;
    let own = setup.coupled_body.map_or(0.0, |body| body.work(steps));
    Ok((full.work(summary.steps) + summary.steps * solve)
        / (own + steps * solve * (1.0 + modes as f64 / DOUBLING_MODES)))
}

/// A warning if a hybrid gains too little to be worth its error.
pub(super) fn warning(speed_up: f64) -> Option<String> {
    let verdict = if speed_up < 1.0 {
        "no faster"
    } else {
        "hardly faster"
    };
    (speed_up < WORTHWHILE).then(|| {
        format!(
            "the hybrid would be {verdict} than the full model, as its steps are about {} times the work; \
             run the body in full, or train with fewer modes, the default force, and all particles in the `--cluster`",
            figure(speed_up.recip())
        )
    })
}
