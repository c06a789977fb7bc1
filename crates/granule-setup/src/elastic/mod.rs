//! From a scene to an elastic body that is ready to step.

mod body;
mod coupled;

use granule_format::limits::MOST_FRAMES;
use granule_format::{Description, Place, Scene, SceneError, figure};
use granule_klt::{Body, Dynamics, Integrator, KltError, Model, Settings};
use granule_mcp::SimdLevel;

use crate::inspect::{Footprint, frame_count};
use crate::memory::ElasticMemory;
use crate::overview::Overview;
use crate::timing::Timing;
pub use body::ElasticBody;
pub(crate) use coupled::PreparedBody;

/// A scene of an elastic body at time zero, in full or as a Karhunen-Loève hybrid.
#[derive(Debug)]
#[non_exhaustive]
pub struct ElasticSetup {
    /// The body and its integrator, ready to step.
    pub dynamics: Dynamics,
    /// The hybrid's model. It is absent when every particle is resolved.
    pub model: Option<Model>,
    /// Each particle's diameter, in m.
    pub diameters: Vec<f64>,
    /// The number of each particle's material.
    pub materials: Vec<usize>,
    /// The scene, with the step and the intervals of outputs and snapshots filled in.
    pub description: Description,
    /// Counts, sizes and warnings.
    pub overview: Overview,
    /// The vector instructions that the force loops use.
    pub simd: SimdLevel,
    /// The time step, the number of steps and the output interval.
    pub timing: Timing,
    /// The same timing, with the interval between snapshots in place of the output interval.
    pub snapshots: Timing,
}

/// For each of a body's `particles`, the number of the reduced piece that holds it, or -1 if it is resolved. Panics if
/// the model is of a body with more particles.
pub fn piece_labels(model: Option<&Model>, particles: usize) -> Vec<i64> {
    let mut labels = vec![-1; particles];
    for (piece, number) in model.into_iter().flat_map(Model::pieces).zip(0..) {
        (piece.particles().iter()).for_each(|&particle| labels[particle as usize] = number);
    }
    labels
}

impl ElasticSetup {
    /// Places the scene's particles, relaxes the body, reads its model and chooses its step.
    ///
    /// # Errors
    ///
    /// If the scene is not of an elastic body, a file cannot be used, the step is unstable, or a limit is passed.
    pub fn new(scene: Scene, simd: SimdLevel) -> Result<Self, SceneError> {
        let mut warnings = Vec::new();
        scene.document.root().key("elastic").key("of").require(
            scene.description.elastic_material().is_none(),
            "this body touches the grains and walls of a world",
            "build the scene as a `GranularSetup`",
        )?;
        let placed = ElasticBody::new(&scene, &mut warnings)?.ok_or_else(|| {
            SceneError::new("the scene is not of an elastic body", "give it `elastic`")
        })?;
        let memory = ElasticMemory::new(&scene, &placed.body, placed.integrator)?;
        let (mut dynamics, model) = dynamics(&scene, placed.body, placed.integrator, simd)?;
        let (mut description, at) = (scene.description, scene.document.root());
        let duration = description.duration;
        let count = placed.diameters.len();
        let refuse = |error| refusal(error, at);

        // The timing's warnings are dropped. They are about the accuracy of flow, and an elastic body may take any
        // stable step.
        let longest = dynamics.suggested_step(duration);
        let timing = Timing::new(&description, at, Some(longest), None, &mut Vec::new())?;
        (dynamics.set_time_step(timing.step, duration)).map_err(refuse)?;
        let snapshots = snapshots(&mut description, timing, at)?;
        warnings.extend(body_warnings(&dynamics, at.key("elastic")));

        let frames = frame_count(&description, timing);
        let mut footprint = Footprint::of_particles(count, frames, memory.with_frames(frames, at)?);
        footprint.frame_bytes += snapshot_bytes(snapshots, count, 2);
        let (extent, diameters) = (placed.extent, placed.diameter_range);
        let overview = Overview {
            particles: count,
            mass: dynamics.body().masses.iter().sum(),
            warnings,
            ..Overview::new(&description, timing, extent, diameters, &footprint)
        };
        timing.fill_in(&mut description);
        Ok(Self {
            dynamics,
            model,
            diameters: placed.diameters,
            materials: placed.materials,
            description,
            overview,
            simd,
            timing,
            snapshots,
        })
    }
}

/// The body at rest, in full or as the hybrid of the scene's model, with that model.
fn dynamics(
    scene: &Scene,
    body: Body,
    integrator: Integrator,
    simd: SimdLevel,
) -> Result<(Dynamics, Option<Model>), SceneError> {
    let refuse = |error| refusal(error, scene.document.root());
    let mut settings = Settings::default();
    (settings.simd, settings.integrator) = (simd, integrator);
    let model = (scene.description.hybrid_model()).map(|path| Model::load(scene.folder.join(path)));
    let model = model.transpose().map_err(refuse)?;
    let dynamics = match &model {
        Some(model) => Dynamics::hybrid(body, model, &settings),
        None => Dynamics::full(body, &settings),
    };
    Ok((dynamics.map_err(refuse)?, model))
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
