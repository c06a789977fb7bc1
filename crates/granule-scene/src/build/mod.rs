//! From a checked scene to a world that is ready to step.

mod bodies;
mod file;
mod materials;
mod misspelt;
mod reduction;
mod sources;
mod timing;

use std::path::PathBuf;
use std::time::Instant;

use granule_aggregate::Aggregates;
use granule_geom::{Aabb, Region};
use granule_mcp::{Backend, SimdLevel};
use granule_world::{Settings, SetupError, World};

use crate::error::SceneError;
use crate::format::{self, Description};
use crate::scene::Scene;
use crate::text::Place;
use sources::Prepared;
pub(crate) use timing::Timing;

/// A scene with its files read and its particles placed, ready to [`run`](Self::run).
#[derive(Debug)]
pub struct Simulation {
    /// Its merged particles are up to date only after [`publish`](Self::publish).
    pub(crate) world: World,
    /// Absent when every particle is resolved.
    pub(crate) aggregates: Option<Aggregates>,
    /// The scene, with the step and the output interval filled in.
    pub(crate) description: Description,
    /// What the scene's paths are relative to.
    pub(crate) folder: PathBuf,
    pub(crate) timing: Timing,
    /// The box around the first particles, the emitters and the bodies that have an end.
    pub(crate) extent: Aabb,
    /// Each emitter's index in the scene's `particles`.
    pub(crate) emitters: Vec<usize>,
    pub(crate) overview: Overview,
    pub(crate) setup_seconds: f64,
}

/// What a simulation holds at its start.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Overview {
    /// The number of particles.
    pub particles: usize,
    /// Their mass, in kg.
    pub mass: f64,
    /// The least and greatest diameter of any source, in m.
    pub diameters: Option<(f64, f64)>,
    /// The least and greatest corner of the box around particles, emitters and bodies other than planes, in m.
    pub extent: Option<[[f64; 3]; 2]>,
    /// The number of materials.
    pub materials: usize,
    /// The number of bodies.
    pub bodies: usize,
    /// The number of triangles in all meshes.
    pub triangles: usize,
    /// The number of emitters.
    pub emitters: usize,
    /// The number of sinks.
    pub sinks: usize,
    /// The step, in s.
    pub time_step: f64,
    /// Whether the scene gives the step.
    pub time_step_given: bool,
    /// The number of steps.
    pub steps: u64,
    /// The time after the last of them, in s.
    pub duration: f64,
    /// What is probably not as intended, each with what to change.
    pub warnings: Vec<String>,
}

impl Simulation {
    /// Reads the scene's files, chooses its step and places its particles. `simd` changes only the speed of the run.
    ///
    /// # Errors
    ///
    /// If a file cannot be used, particles do not fit, or the run would pass a stated limit.
    pub fn new(scene: Scene, simd: SimdLevel) -> Result<Self, SceneError> {
        let start = Instant::now();
        let (description, at) = (&scene.description, scene.document.root());
        let mut warnings = Vec::new();
        let table = materials::table(description, at)?;
        let aggregates = (description.reduction.as_ref())
            .map(|given| reduction::prepare(given, at.key("reduction")))
            .transpose()?;
        let bodies = bodies::prepare(&scene)?;
        let sources = sources::prepare(&scene, &mut warnings)?;

        let extent = (sources.iter().map(Prepared::bounds))
            .chain(bodies.iter().filter_map(|body| body.shape.bounds()))
            .fold(Aabb::EMPTY, Aabb::union);
        let diameters = sources
            .iter()
            .filter_map(Prepared::diameters)
            .reduce(widest);
        let fastest = (sources.iter().map(Prepared::fastest_speed))
            .chain(
                bodies
                    .iter()
                    .map(|body| bodies::fastest_speed(body, extent)),
            )
            .fold(0.0, f64::max);
        let timing = Timing::new(
            description,
            at,
            diameters.map(|range| range.0),
            fastest,
            &mut warnings,
        )?;

        let mut world = World::new(settings(description, timing.step, simd), table)
            .map_err(|error| refusal(error, at))?;
        let triangles = bodies.iter().map(bodies::triangle_count).sum();
        for (body, name) in bodies.into_iter().zip(description.bodies.keys()) {
            world
                .add_body(body)
                .map_err(|error| refusal(error, at.key("bodies").key(name)))?;
        }
        for (name, &sink) in &description.sinks {
            world
                .add_sink(region(sink))
                .map_err(|error| refusal(error, at.key("sinks").key(name)))?;
        }
        let emitters = sources::add(sources, &mut world, at.key("particles"))?;
        if world.particle_count() == 0 && emitters.is_empty() {
            warnings.push(at.key("particles").warning(
                "the scene has no particles",
                "add a `File`, `Fill`, `Emit` or `List`",
            ));
        }

        let overview = Overview {
            particles: world.particle_count(),
            mass: world
                .particles()
                .fold(0.0, |sum, particle| sum + particle.mass()),
            diameters,
            extent: extent
                .min
                .is_finite()
                .then(|| [extent.min.into(), extent.max.into()]),
            materials: description.materials.len(),
            bodies: description.bodies.len(),
            triangles,
            emitters: emitters.len(),
            sinks: description.sinks.len(),
            time_step: timing.step,
            time_step_given: description.time_step.is_some(),
            steps: timing.steps,
            duration: timing.time_at(timing.steps),
            warnings,
        };
        let Scene {
            mut description,
            folder,
            ..
        } = scene;
        description.time_step = Some(timing.step);
        description.output.every = Some(timing.every);
        let setup_seconds = start.elapsed().as_secs_f64();
        Ok(Self {
            world,
            aggregates,
            description,
            folder,
            timing,
            extent,
            emitters,
            overview,
            setup_seconds,
        })
    }

    /// Counts, sizes, the step and warnings.
    pub fn overview(&self) -> &Overview {
        &self.overview
    }
}

fn settings(scene: &Description, time_step: f64, simd: SimdLevel) -> Settings {
    let mut settings = Settings::new(time_step);
    settings.gravity = scene.gravity.into();
    settings.seed = scene.seed;
    settings.warm_start = scene.solver.warm_start;
    settings.impact_speed = scene.solver.impact_speed;
    settings.solver.tolerance = scene.solver.tolerance;
    settings.solver.max_sweeps = scene.solver.max_iterations;
    settings.solver.accelerate = scene.solver.accelerate;
    settings.solver.backend = if scene.solver.reference {
        Backend::Reference
    } else {
        Backend::Simd(simd)
    };
    settings
}

/// The least range that holds two others.
fn widest(first: (f64, f64), second: (f64, f64)) -> (f64, f64) {
    (first.0.min(second.0), first.1.max(second.1))
}

pub(crate) fn region(region: format::Region) -> Region {
    match region {
        format::Region::Box { min, max } => Region::Box {
            min: min.into(),
            max: max.into(),
        },
        format::Region::Sphere { centre, radius } => Region::Sphere {
            centre: centre.into(),
            radius,
        },
        format::Region::Cylinder { from, to, radius } => Region::Cylinder {
            from: from.into(),
            to: to.into(),
            radius,
        },
    }
}

/// The engine's objection to the part of the scene at `at`.
fn refusal(error: SetupError, at: Place<'_>) -> SceneError {
    let (at, fix) = match error {
        SetupError::RegionTooNarrow(_) => (
            at.key("region"),
            "widen the region, and check that `sizes` are diameters in metres",
        ),
        SetupError::RegionTooFull { .. } => (
            at.key("count"),
            "lower the count, or enlarge the region and keep it clear of bodies",
        ),
        _ => (at, "check these values and their units, which are SI"),
    };
    at.error(error.to_string(), fix)
}
