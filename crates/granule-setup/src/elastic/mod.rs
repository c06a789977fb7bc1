//! From a scene to an elastic body that is ready to step.

mod body;
mod coupled;
pub(crate) mod lone;

use granule_format::limits::MOST_FRAMES;
use granule_format::{Description, Place, Scene, SceneError, figure};
use granule_klt::{Body, Dynamics, Integrator, KltError, Model, Settings};
use granule_mcp::SimdLevel;

use crate::timing::Timing;
pub use body::ElasticBody;
pub(crate) use coupled::PreparedBody;

/// The body at rest, in full or as the hybrid of the scene's model.
fn dynamics(
    scene: &Scene,
    body: Body,
    integrator: Integrator,
    simd: SimdLevel,
) -> Result<Dynamics, SceneError> {
    let refuse = |error| refusal(error, scene.document.root());
    let mut settings = Settings::default();
    (settings.simd, settings.integrator) = (simd, integrator);
    let model = (scene.description.hybrid_model()).map(|path| Model::load(scene.folder.join(path)));
    let model = model.transpose().map_err(refuse)?;
    let dynamics = match &model {
        Some(model) => Dynamics::hybrid(body, model, &settings),
        None => Dynamics::full(body, &settings),
    };
    dynamics.map_err(refuse)
}

/// The run's timing with the snapshot interval as its `every`. A default interval is written into the scene.
fn snapshots(
    scene: &mut Description,
    mut timing: Timing,
    at: Place<'_>,
) -> Result<Timing, SceneError> {
    if let Some(given) = &mut scene.elastic {
        let plain = Timing::default_snapshot_every(scene.duration, timing.step);
        timing.every = *given.snapshot_every.get_or_insert(plain);
    }
    at.key("elastic").key("snapshot_every").require(
        (scene.duration / timing.every).min(timing.steps as f64) <= MOST_FRAMES + 0.5,
        &format!("the run would write more than the limit of {MOST_FRAMES} snapshots"),
        "lengthen `snapshot_every`; training needs a few hundred",
    )?;
    Ok(timing)
}

/// The bytes that a run's snapshots take on disk, with so many single-precision vectors for each particle.
fn snapshot_bytes(snapshots: Timing, particles: usize, vectors: u64) -> u64 {
    let count =
        (snapshots.time_at(snapshots.steps as f64) / snapshots.every).min(snapshots.steps as f64);
    (count as u64 + 1) * 12 * vectors * particles as u64
}

fn body_warnings(dynamics: &Dynamics, at: Place<'_>) -> impl Iterator<Item = String> {
    let is_loose = dynamics.largest_stable_step(0.0).is_infinite() && dynamics.rest().len() > 2;
    let loose = is_loose.then(|| {
        at.key("potential").warning(
            "no particle that can move is within the potential's range of another",
            "check that its lengths are in metres, like the particles' positions",
        )
    });
    let unrelaxed = (!dynamics.is_relaxed()).then(|| {
        at.key("relax").warning(
            "the body has no exact equilibrium near its positions, so it will tremble from the start",
            "move `cutoff` away from the distances between neighbours, and check that the supports can bear the body",
        )
    });
    loose.into_iter().chain(unrelaxed)
}

/// Turns the elastic engine's refusal into an error at the key that is most likely at fault.
fn refusal(error: KltError, scene: Place<'_>) -> SceneError {
    let elastic = scene.key("elastic");
    let (at, fix) = match error {
        KltError::Unstable { step, largest, .. } => {
            // The largest step is rounded down, so that the printed figure is itself stable.
            let [step, largest] = [step, 0.999 * largest].map(figure);
            let cause =
                format!("a step of {step} s is unstable; the largest stable one is {largest} s");
            return scene.key("time_step").error(
                cause,
                "leave `time_step` out to have one chosen; a resumed run keeps its step, and must start again with `--force`",
            );
        }
        KltError::Potential(_) => (elastic.key("potential"), "correct it"),
        KltError::Crowded(_) => (
            elastic.key("potential"),
            "shorten its range, and check that its lengths are in metres",
        ),
        KltError::Coincident(..) => (
            scene.key("particles"),
            "remove one of them; particles count from 0",
        ),
        KltError::OtherBody(_) => (
            scene.key("reduction"),
            "only the drives, damping and first velocities may differ, and gravity unless `relax` is `Loaded`; train a model on this body",
        ),
        KltError::File(_) => (
            scene.key("reduction").key("model"),
            "name the file that `granule train` wrote for this body",
        ),
        _ => (elastic, "check these values and their units, which are SI"),
    };
    at.error(error.to_string(), fix)
}
