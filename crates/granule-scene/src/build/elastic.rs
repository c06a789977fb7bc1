//! From a scene's particles to an elastic body that is ready to step.

use glam::DVec3;
use granule_geom::Schedule;
use granule_klt::{
    Body, Drive, Dynamics, Integrator, KltError, Model, Potential, Relax, Settings, Support,
};
use granule_mcp::SimdLevel;
use granule_world::World;

use super::{Timing, region};
use crate::error::SceneError;
use crate::format::{self, Description, Reduction};
use crate::limits::MOST_FRAMES;
use crate::scene::Scene;
use crate::text::Place;
use crate::wording::figure;

/// Intervals between snapshots when the scene does not say. It is no round number, so that they do not all meet a
/// periodic drive in one phase.
const PLAIN_SNAPSHOTS: f64 = 404.83;

/// Glösmann's cutoff, in neutral distances.
const PLAIN_CUTOFF: f64 = 2.5;

/// A scene's `elastic`, at work.
#[derive(Debug)]
pub(crate) struct Elastic {
    pub dynamics: Dynamics,
    /// Absent for the full model.
    pub model: Option<Model>,
    pub simd: SimdLevel,
    pub timing: Timing,
    /// The same, with the time between snapshots in place of that between outputs.
    pub snapshots: Timing,
}

impl Elastic {
    /// The disk space that a run's snapshots take, with six numbers in single precision for each particle.
    pub fn snapshot_bytes(&self) -> u64 {
        let count = (self.timing.time_at(self.timing.steps) / self.snapshots.every)
            .min(self.timing.steps as f64);
        (count as u64 + 1) * 24 * self.dynamics.rest().len() as u64
    }
}

/// The time between snapshots when the scene does not say.
pub(crate) fn plain_snapshot_every(duration: f64, step: f64) -> f64 {
    (duration / PLAIN_SNAPSHOTS).max(step)
}

/// `world` holds the particles as the scene placed them.
pub(super) fn prepare(
    scene: &Scene,
    given: &format::Elastic,
    world: &World,
    simd: SimdLevel,
    warnings: &mut Vec<String>,
) -> Result<Elastic, SceneError> {
    let (description, at) = (&scene.description, scene.document.root());
    let (body, mut settings) = (body(description, given, world, at)?, Settings::default());
    settings.simd = simd;
    settings.integrator = match given.integrator {
        format::Integrator::Verlet => Integrator::Verlet,
        format::Integrator::Gear => Integrator::Gear,
    };
    let model = match &description.reduction {
        Some(Reduction::KarhunenLoeve { model }) => Some(Model::load(scene.folder.join(&model.0))),
        _ => None,
    };
    let refuse = |error| refusal(error, at);
    let model = model.transpose().map_err(refuse)?;
    let mut dynamics = match &model {
        Some(model) => Dynamics::hybrid(body, model, &settings),
        None => Dynamics::full(body, &settings),
    }
    .map_err(refuse)?;

    let (duration, longest) = (
        description.duration,
        dynamics.suggested_step(description.duration),
    );
    // The warning of a step that is far above the suggested one speaks of flow, and any stable step is allowed here.
    let timing = Timing::new(description, at, Some(longest), &mut Vec::new())?;
    dynamics
        .set_time_step(timing.step, duration)
        .map_err(refuse)?;
    let mut snapshots = timing;
    snapshots.every = (given.snapshot_every).unwrap_or(plain_snapshot_every(duration, timing.step));
    at.key("elastic").key("snapshot_every").require(
        (duration / snapshots.every).min(timing.steps as f64) <= MOST_FRAMES + 0.5,
        &format!("the run would write more than the limit of {MOST_FRAMES} snapshots"),
        "lengthen `snapshot_every`; training needs a few hundred",
    )?;
    warnings.extend(doubts(&dynamics, at.key("elastic")));
    Ok(Elastic {
        dynamics,
        model,
        simd,
        timing,
        snapshots,
    })
}

fn doubts(dynamics: &Dynamics, at: Place<'_>) -> impl Iterator<Item = String> {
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

fn body(
    scene: &Description,
    given: &format::Elastic,
    world: &World,
    at: Place<'_>,
) -> Result<Body, SceneError> {
    let particles = Vec::from_iter(world.particles());
    at.key("particles").require(
        !particles.is_empty() && particles.iter().all(|particle| particle.clump().is_none()),
        "an elastic body needs particles, and they cannot be in clumps",
        "give it a `File`, `Lattice`, `Fill` or `List` of single particles",
    )?;
    let positions = Vec::from_iter(particles.iter().map(|particle| particle.position));
    let masses = particles.iter().map(|particle| particle.mass()).collect();
    let mut body = Body::new(positions, masses, potential(given.potential));
    body.velocities = particles.iter().map(|particle| particle.velocity).collect();
    (body.planar, body.gravity, body.damping) =
        (scene.planar.is_some(), scene.gravity.into(), given.damping);
    body.relax = match given.relax {
        format::Relax::Off => Relax::Off,
        format::Relax::Free => Relax::Free,
        format::Relax::Loaded => Relax::Loaded,
    };
    let mut holders = vec![None; particles.len()];
    for (name, support) in &given.supports {
        let (at, space) = (
            at.key("elastic").key("supports").key(name),
            region(support.region),
        );
        let held = Vec::from_iter(
            (0..particles.len() as u32)
                .filter(|&particle| space.contains(body.positions[particle as usize])),
        );
        at.key("region").require(
            !held.is_empty(),
            "this region holds no particle's centre",
            "move it or enlarge it; `granule check` prints the extent of the particles",
        )?;
        if let Some(other) = held
            .iter()
            .find_map(|&particle| holders[particle as usize].replace(name))
        {
            let cause = format!("this region shares particles with that of `{other}`");
            return Err(at
                .key("region")
                .error(cause, "a particle can follow only one support"));
        }
        let drive = drive(&support.drive, body.planar).map_err(|cause| {
            at.key("drive")
                .error(cause, "begin it with the row `(0, (0, 0, 0))`")
        })?;
        body.supports.push(Support::new(held, drive));
    }
    Ok(body)
}

fn potential(given: format::Potential) -> Potential {
    match given {
        format::Potential::LennardJones {
            epsilon,
            sigma,
            exponents,
            cutoff,
        } => {
            let cut_at = |cutoff| Potential::LennardJones {
                epsilon,
                sigma,
                exponents,
                cutoff,
            };
            // Exponents in the wrong order have no neutral distance, and are refused later.
            let neutral = || {
                cut_at(sigma)
                    .validate()
                    .ok()
                    .and_then(|()| cut_at(sigma).neutral_distance())
            };
            cut_at(cutoff.unwrap_or_else(|| PLAIN_CUTOFF * neutral().unwrap_or(sigma)))
        }
        format::Potential::Harmonic {
            stiffness,
            length,
            cutoff,
        } => Potential::Harmonic {
            stiffness,
            length,
            cutoff,
        },
        format::Potential::Bonds { stiffness, reach } => Potential::Bonds { stiffness, reach },
    }
}

fn drive(given: &format::Drive, planar: bool) -> Result<Drive, String> {
    let drive = match *given {
        format::Drive::Clamped => Drive::Clamped,
        format::Drive::Sine {
            amplitude,
            frequency,
        } => Drive::Sine {
            amplitude: amplitude.into(),
            frequency,
        },
        format::Drive::Step { amplitude, rise } => Drive::Step {
            amplitude: amplitude.into(),
            rise,
        },
        format::Drive::Triangle {
            amplitude,
            frequency,
        } => Drive::Triangle {
            amplitude: amplitude.into(),
            frequency,
        },
        format::Drive::Table(ref rows) => {
            let rows = rows.iter().map(|&(time, shift)| (time, DVec3::from(shift)));
            Drive::Table(Schedule::table(rows.collect()).map_err(|error| error.to_string())?)
        }
    };
    drive.validate(planar).map_err(|error| error.to_string())?;
    Ok(drive)
}

/// The engine's objection, at the key that it is most likely to come from.
fn refusal(error: KltError, scene: Place<'_>) -> SceneError {
    let elastic = scene.key("elastic");
    let (at, fix) = match error {
        KltError::Unstable { step, largest } => {
            // Rounded down, so that the figure can be used as it is printed.
            let cause = format!(
                "a step of {} s is unstable; the largest stable one is {} s",
                figure(step),
                figure(0.999 * largest)
            );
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
            "only the drives, gravity, damping and first velocities may differ; train a model on this body",
        ),
        KltError::File(_) => (
            scene.key("reduction").key("model"),
            "name the file that `granule train` wrote for this body",
        ),
        _ => (elastic, "check these values and their units, which are SI"),
    };
    at.error(error.to_string(), fix)
}
