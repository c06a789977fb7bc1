//! From a checked scene to a world that is ready to step.

mod bodies;
mod dense;
pub(crate) mod elastic;
pub(crate) mod facts;
mod file;
mod inspect;
mod joints;
mod materials;
mod misspelt;
mod overview;
mod reduction;
mod sources;
mod speeds;
pub(crate) mod tables;
mod timing;
mod velocity_field;

use std::path::PathBuf;
use std::time::Instant;

use granule_aggregate::Aggregates;
use granule_geom::{Aabb, Cell, Region};
use granule_mcp::{Backend, SimdLevel};
use granule_rom::VelocityField;
use granule_world::{Body, Motion, Scheme, Settings, SetupError, World, suggested_time_step};

use crate::error::SceneError;
use crate::fields::Sampler;
use crate::format::{self, AXES, Description};
use crate::scene::Scene;
use crate::text::Place;
use crate::wording::figure;
pub(crate) use elastic::Elastic;
use inspect::{Footprint, Inspection};
pub use overview::{JointOverview, Overview};
use sources::Prepared;
pub(crate) use timing::Timing;

/// Where there are no particles, this share of the least free body stands in for their diameter.
const BODY_DETAIL: f64 = 0.1;

/// A scene's `reduction`, at work.
#[derive(Debug)]
pub(crate) enum Reducer {
    Aggregates(Box<Aggregates>),
    VelocityField(Box<VelocityField>),
}

/// A scene with its files read and its particles placed, ready to [`run`](Self::run).
#[derive(Debug)]
pub struct Simulation {
    /// Its merged or carried particles are up to date only after [`publish`](Self::publish).
    pub(crate) world: World,
    /// Absent when every particle is resolved.
    pub(crate) reducer: Option<Reducer>,
    /// What steps in place of the world, if the scene has `elastic`.
    pub(crate) elastic: Option<Box<Elastic>>,
    /// Absent when the scene has no `fields`.
    pub(crate) sampler: Option<Sampler>,
    /// What a model that is trained on its fields may take for granted.
    pub(crate) facts: facts::Facts,
    /// The scene, with the step and the output interval filled in.
    pub(crate) description: Description,
    /// What the scene's paths are relative to.
    pub(crate) folder: PathBuf,
    pub(crate) timing: Timing,
    /// The box around the first particles, the emitters and the bodies that have an end. Along an axis that
    /// repeats it is the cell, and across a planar scene the discs.
    pub(crate) extent: Aabb,
    /// Each emitter's index in the scene's `particles`.
    pub(crate) emitters: Vec<usize>,
    /// Whether any source gives clumps.
    pub(crate) has_clumps: bool,
    pub(crate) overview: Overview,
    pub(crate) setup_seconds: f64,
}

impl Simulation {
    /// Reads the scene's files, chooses its step and places its particles. `simd` changes only the speed of the run.
    ///
    /// # Errors
    ///
    /// If a file cannot be used, particles do not fit, or the run would pass a stated limit.
    pub fn new(mut scene: Scene, simd: SimdLevel) -> Result<Self, SceneError> {
        let start = Instant::now();
        let mut model = velocity_field::prepare(&mut scene)?;
        let (description, at) = (&scene.description, scene.document.root());
        let mut warnings = Vec::new();
        let table = materials::table(description, at)?;
        let aggregates = (description.reduction.as_ref())
            .map(|given| reduction::prepare(given, at.key("reduction")))
            .transpose()?
            .flatten();
        let mut bodies = bodies::prepare(&scene)?;
        let joints = joints::prepare(description);
        let sources = sources::prepare(&scene, &mut warnings)?;

        let extent = extent(description, &sources, &bodies);
        let diameters = sources
            .iter()
            .filter_map(Prepared::diameters)
            .reduce(widest);
        let smallest = (diameters.map(|range| range.0)).or_else(|| body_detail(&bodies));
        let outlets = Vec::from_iter(
            (description.outlets.values()).map(|outlet| tables::vectors(&outlet.velocity)),
        );
        let fastest = (sources.iter().map(Prepared::fastest_speed))
            .chain(outlets.iter().map(speeds::peak))
            .fold(speeds::fastest(&bodies, &joints, extent), f64::max);
        let suggested = (model.as_ref().and_then(velocity_field::Prepared::own_step))
            .or_else(|| suggested_time_step(smallest?, description.gravity.into(), fastest))
            // An elastic body chooses its own, once it has its particles.
            .filter(|_| description.elastic.is_none());
        let timing = Timing::new(description, at, suggested, &mut warnings)?;
        if let Some(model) = &mut model {
            model.adopt_step(&mut scene.description, timing.step);
        }
        bodies::choose_press_speeds(
            &mut scene,
            &mut bodies,
            smallest.map(|size| size / timing.step),
        )?;

        let (description, at) = (&scene.description, scene.document.root());
        let mut world = settings(description, timing.step, simd)
            .and_then(|settings| World::new(settings, table))
            .map_err(|error| refusal(error, at))?;
        let triangles = bodies.iter().map(bodies::triangle_count).sum();
        bodies::add(bodies, &mut world, description, at.key("bodies"))?;
        joints::add(joints, &mut world, description, at.key("joints"))?;
        warnings.extend(bodies::overlaps(&world, description, at.key("bodies")));
        for (name, &sink) in &description.sinks {
            world
                .add_sink(region(sink))
                .map_err(|error| refusal(error, at.key("sinks").key(name)))?;
        }
        for ((name, outlet), velocity) in description.outlets.iter().zip(outlets) {
            world
                .add_outlet(region(outlet.region), velocity)
                .map_err(|error| refusal(error, at.key("outlets").key(name)))?;
        }
        let has_clumps = sources.iter().any(Prepared::has_clumps);
        if aggregates.is_some() && has_clumps {
            warnings.push(at.key("reduction").warning(
                "clumps never merge into aggregates, so the reduction saves nothing on them",
                "remove `reduction`, or use spheres with `rolling` resistance",
            ));
        }
        at.key("reduction").require(
            model.is_none() || !has_clumps,
            "a velocity field cannot carry clumps",
            "remove `reduction`, or use spheres with `rolling` resistance",
        )?;
        if has_clumps && !description.outlets.is_empty() {
            warnings.push(at.key("outlets").warning(
                "an outlet does not move clumps",
                "use a `Belt`, or spheres with `rolling` resistance",
            ));
        }
        let inspection = Inspection::new(&scene, &sources, extent, timing);
        let footprint = Footprint::new(&inspection, &world, &mut warnings)?;
        let emitters = sources::add(sources, &mut world, description, at.key("particles"))?;
        let elastic = (description.elastic.as_ref())
            .map(|given| elastic::prepare(&scene, given, &world, simd, &mut warnings).map(Box::new))
            .transpose()?;
        if elastic.is_none() {
            warnings.extend(inspection.warnings(&world)?);
        }
        let timing = elastic.as_ref().map_or(timing, |elastic| elastic.timing);
        let free_bodies = overview::free_bodies(description, &world);
        if world.particle_count() == 0 && emitters.is_empty() && free_bodies.is_empty() {
            warnings.push(at.key("particles").warning(
                "the scene has no particles",
                "add a `File`, `Fill`, `Emit` or `List`",
            ));
        }

        let facts = facts::of(description, &world, diameters);
        let field = model
            .map(|model| model.couple(description, &world, &facts, at, &mut warnings))
            .transpose()?;
        let reducer = (aggregates.map(Box::new).map(Reducer::Aggregates))
            .or(field.map(Box::new).map(Reducer::VelocityField));
        let sampler = (description.fields.as_ref())
            .map(|given| {
                Sampler::new(
                    given,
                    description,
                    &world,
                    timing,
                    at.key("fields"),
                    &mut warnings,
                )
            })
            .transpose()?;

        let overview = Overview {
            particles: world.particle_count(),
            clumps: overview::clumps(&world),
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
            free_bodies,
            joints: overview::joints(description),
            periodic: description.spans(),
            disc_thickness: description.planar.map(|planar| planar.thickness),
            triangles,
            emitters: emitters.len(),
            sinks: description.sinks.len(),
            time_step: timing.step,
            time_step_given: description.time_step.is_some(),
            steps: timing.steps,
            duration: timing.time_at(timing.steps),
            most_particles: footprint.particles,
            memory: footprint.memory,
            frames: footprint.frames,
            frame_bytes: footprint.frame_bytes
                + elastic
                    .as_ref()
                    .map_or(0, |elastic| elastic.snapshot_bytes()),
            warnings,
        };
        let Scene {
            mut description,
            folder,
            ..
        } = scene;
        description.time_step = Some(timing.step);
        description.output.every = Some(timing.every);
        if let Some((given, elastic)) = description.elastic.as_mut().zip(elastic.as_ref()) {
            given.snapshot_every = Some(elastic.snapshots.every);
        }
        let setup_seconds = start.elapsed().as_secs_f64();
        Ok(Self {
            world,
            reducer,
            elastic,
            sampler,
            facts,
            description,
            folder,
            timing,
            extent,
            emitters,
            has_clumps,
            overview,
            setup_seconds,
        })
    }

    /// Counts, sizes, the step and warnings.
    pub fn overview(&self) -> &Overview {
        &self.overview
    }
}

fn extent(scene: &Description, sources: &[Prepared], bodies: &[Body]) -> Aabb {
    let mut extent = (sources.iter().map(Prepared::bounds))
        .chain(bodies.iter().filter_map(|body| body.shape.bounds()))
        .fold(Aabb::EMPTY, Aabb::union);
    let mut spans = scene.spans();
    if let Some(planar) = scene.planar {
        spans[1] = Some((-0.5 * planar.thickness, 0.5 * planar.thickness));
    }
    for (axis, span) in spans.into_iter().enumerate() {
        if let Some(span) = span.filter(|_| extent.min.is_finite()) {
            (extent.min[axis], extent.max[axis]) = span;
        }
    }
    extent
}

fn body_detail(bodies: &[Body]) -> Option<f64> {
    (bodies
        .iter()
        .filter(|body| matches!(body.motion, Motion::Free(_))))
    .filter_map(|body| Some(BODY_DETAIL * body.shape.bounds()?.size().max_element()))
    .reduce(f64::min)
}

fn settings(scene: &Description, time_step: f64, simd: SimdLevel) -> Result<Settings, SetupError> {
    let mut settings = Settings::new(time_step);
    settings.cell = Cell::new(scene.spans())?;
    settings.disc_thickness = scene.planar.map(|planar| planar.thickness);
    settings.scheme = match scene.solver.scheme {
        format::Scheme::Spook => Scheme::Spook,
        format::Scheme::MoreauJean => Scheme::MoreauJean,
        format::Scheme::Staggered => Scheme::Staggered,
    };
    settings.anticipate = scene.solver.anticipate;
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
    Ok(settings)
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
            "lower the count, or enlarge the region and keep it clear of bodies; spheres reach about 60% with `dense: true`",
        ),
        SetupError::CellTooThin { axis, diameter, .. } => {
            let fix = format!(
                "widen the cell, and check that {} m is the size of grain that you meant",
                figure(diameter)
            );
            return at
                .scene()
                .key("periodic")
                .key(AXES[axis])
                .error(error.to_string(), fix);
        }
        _ => (at, "check these values and their units, which are SI"),
    };
    at.error(error.to_string(), fix)
}
