//! From a scene to a world that is ready to step.

use granule_format::{Description, Place, Reduction, Scene, SceneError, material_table};
use granule_geom::Aabb;
use granule_klt::{CoupledBody, LoneBody};
use granule_mcp::SimdLevel;
use granule_world::{Body, Motion, World, suggested_time_step};

use crate::elastic::{PreparedBody, lone};
use crate::inspect::{Forecast, Inspection};
use crate::memory::MemoryBudget;
use crate::overview::{self, Overview};
use crate::settings::{refusal, settings};
use crate::sources::{self, Prepared, extent};
use crate::timing::Timing;
use crate::{air, bodies, joints, speeds};

/// In a scene with no particles, this share of the smallest free body's length stands in for their diameter.
const BODY_DETAIL: f64 = 0.1;

/// What decides the time step, besides the scene. A `time_step` in the scene overrides both.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct StepHints {
    /// Replaces the longest step that suits the scene's sizes and speeds, in s. It is still fitted to the duration.
    pub suggested: Option<f64>,
    /// The longest step of a run that is being resumed, in s. It is used as it is.
    pub kept: Option<f64>,
}

/// A scene at time zero. The grains' `reduction`, and the scene's `fields` and `measures` are left to the caller.
#[derive(Debug)]
#[non_exhaustive]
pub struct GranularSetup {
    /// The world, which numbers materials, bodies, joints and sinks in the order of their names.
    pub world: World,
    /// The elastic body that `elastic.of` names, which must take part in the world's steps.
    pub coupled_body: Option<CoupledBody>,
    /// The elastic body of a scene without `elastic.of`, which must do so too.
    pub lone_body: Option<LoneBody>,
    /// With either body, the same timing as below, with the interval between snapshots in place of the output interval.
    pub snapshots: Option<Timing>,
    /// The time step, the number of steps and the output interval.
    pub timing: Timing,
    /// The box around the first particles, the emitters and all bodies but planes. Along a periodic axis it spans the
    /// cell, and across a planar scene the thickness of the discs.
    pub extent: Aabb,
    /// Each emitter's index in the scene's `particles`.
    pub emitters: Vec<usize>,
    /// Whether any source gives clumps.
    pub has_clumps: bool,
    /// Counts, sizes and warnings.
    pub overview: Overview,
    /// The memory that the run may take. It is absent for a lone elastic body, which gains no particles or contacts.
    pub memory: Option<MemoryBudget>,
}

impl GranularSetup {
    /// Reads the scene's files, chooses its step and places its particles. The output interval, a fixed step and the
    /// speeds of presses are written into the scene where it leaves them out.
    ///
    /// # Errors
    ///
    /// If a file cannot be used, particles do not fit, an elastic body's step is unstable, or a stated limit is passed.
    pub fn new(scene: &mut Scene, simd: SimdLevel, hints: StepHints) -> Result<Self, SceneError> {
        if scene.description.is_lone_elastic_body() {
            return lone::setup(scene, simd);
        }
        let (description, at) = (&scene.description, scene.document.root());
        let mut warnings = Vec::new();
        let table = material_table(description, at)?;

        let mut bodies = bodies::prepare(scene, &mut warnings)?;
        let joints = joints::prepare(description);
        let mut sources = sources::prepare(scene, &mut warnings)?;
        let elastic = PreparedBody::new(scene, &mut sources, simd, &mut warnings)?;

        let extent = extent(description, &sources, &bodies);
        let diameters = sources::diameters(&sources);
        let smallest = (diameters.map(|range| range.0)).or_else(|| body_detail(&bodies));
        let outlets =
            Vec::from_iter((description.outlets.values()).map(|outlet| outlet.velocity.schedule()));
        let fastest = (sources.iter().map(Prepared::fastest_speed))
            .chain(outlets.iter().map(speeds::peak))
            .fold(speeds::fastest(&bodies, &joints, extent), f64::max);
        let suggested = (hints.suggested)
            .or_else(|| suggested_time_step(smallest?, description.gravity.into(), fastest));
        let limited = (elastic.as_ref()).map_or(suggested, |body| {
            body.limit_step(suggested, description.duration)
        });
        let air = air::prepare(scene, extent, &mut warnings)?;
        let in_air = (air.as_ref().zip(diameters))
            .map(|(air, range)| air::longest_step(air, description, range.0));
        let usual = limited.unwrap_or(Timing::choose(None, description.duration, 1.0));
        let limited = in_air.filter(|&step| step < usual).or(limited);
        let timing = Timing::new(description, at, limited, hints.kept, &mut warnings)?;
        // A press's speed follows from the step at an accuracy of 1, so that raising the accuracy does not change the
        // physics. Nor does an elastic body's limit on the step count, so that its hybrid has the same press.
        let default_step = Timing::choose(suggested, description.duration, 1.0);

        bodies::choose_press_speeds(scene, &mut bodies, smallest.map(|size| size / default_step))?;

        let (description, at) = (&scene.description, scene.document.root());
        let mut world = settings(description, timing.step, simd)
            .and_then(|settings| World::new(settings, table))
            .map_err(|error| refusal(error, at))?;
        world.land_on(timing.steps);
        let triangles = bodies.iter().map(bodies::triangle_count).sum();
        bodies::add(bodies, &mut world, description, at.key("bodies"))?;
        joints::add(joints, &mut world, description, at.key("joints"))?;
        warnings.extend(bodies::overlaps(&world, description, at.key("bodies")));
        warnings.extend(bodies::unseen_images(description, at.key("bodies")));
        for (name, &sink) in &description.sinks {
            let refuse = |error| refusal(error, at.key("sinks").key(name));
            world.add_sink(sink.geometry()).map_err(refuse)?;
        }
        for ((name, outlet), velocity) in description.outlets.iter().zip(outlets) {
            let refuse = |error| refusal(error, at.key("outlets").key(name));
            (world.add_outlet(outlet.region.geometry(), velocity)).map_err(refuse)?;
        }
        let has_clumps = sources.iter().any(Prepared::has_clumps);
        if has_clumps {
            check_clumps(description, at, &mut warnings)?;
        }
        air.map_or(Ok(()), |air| world.set_air(air))
            .map_err(|error| refusal(error, at.key("air")))?;
        sources::complete(&mut sources, &world, scene, &mut warnings)?;
        let inspection = Inspection::new(scene, &sources, &world, extent, timing);
        let forecast = Forecast::new(scene, &inspection, &sources, &world, fastest)?;
        let emitters = sources::add(sources, &mut world, description, at.key("particles"))?;
        inspection.require_apart(&world)?;
        let (mut footprint, memory) = forecast.footprint(&inspection, &world, &mut warnings)?;
        warnings.extend(inspection.warnings(&world));
        let free_bodies = overview::free_bodies(description, &world);
        if world.particle_count() == 0 && emitters.is_empty() && free_bodies.is_empty() {
            let fix = "add a `File`, `Fill`, `Emit` or `List`";
            warnings.push((at.key("particles")).warning(overview::NO_PARTICLES, fix));
        }

        let mut coupled = None;
        if let Some(body) = elastic {
            let (snapshots, bytes) = body.snapshots(&mut scene.description, timing, at)?;
            footprint.frame_bytes += bytes;
            footprint.memory += body.memory;
            let largest = diameters.map_or(0.0, |range| range.1);
            coupled = Some((body.couple(&mut world, largest, at)?, snapshots));
        }
        let (coupled_body, snapshots) = coupled.unzip();

        let overview = Overview {
            particles: world.particle_count(),
            clumps: overview::clumps(&world),
            mass: (world.particles()).fold(0.0, |sum, particle| sum + particle.mass()),
            free_bodies,
            triangles,
            emitters: emitters.len(),
            warnings,
            ..Overview::new(&scene.description, timing, extent, diameters, &footprint)
        };
        timing.fill_in(&mut scene.description);
        Ok(Self {
            world,
            coupled_body,
            lone_body: None,
            snapshots,
            timing,
            extent,
            emitters,
            has_clumps,
            overview,
            memory: Some(memory),
        })
    }
}

/// In a scene with clumps, refuses or warns of the features that cannot handle them.
fn check_clumps(
    scene: &Description,
    at: Place<'_>,
    warnings: &mut Vec<String>,
) -> Result<(), SceneError> {
    let fix = "remove `reduction`, or use spheres with `rolling` resistance";
    let reduction = at.key("reduction");
    if let Some(Reduction::VelocityField { .. }) = scene.reduction {
        return Err(reduction.error("a velocity field cannot carry clumps", fix));
    }
    if !scene.outlets.is_empty() {
        warnings.push(at.key("outlets").warning(
            "an outlet does not move clumps",
            "use a `Belt`, or spheres with `rolling` resistance",
        ));
    }
    Ok(())
}

fn body_detail(bodies: &[Body]) -> Option<f64> {
    let free = (bodies.iter()).filter(|body| matches!(body.motion, Motion::Free(_)));
    let sizes =
        free.filter_map(|body| Some(BODY_DETAIL * body.shape.bounds()?.size().max_element()));
    sizes.reduce(f64::min)
}
