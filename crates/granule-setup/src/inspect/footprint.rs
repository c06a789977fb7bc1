//! The memory and the disk space that a run will take.

use granule_format::limits::{self, BYTES_PER_PARTICLE};
use granule_format::{Description, Place, SceneError};
use granule_world::{Emitter, Motion, Rate, World};

use super::Inspection;
use crate::bodies::{BYTES_PER_TRIANGLE, triangle_count};
use crate::sample;
use crate::timing::Timing;

/// The memory for a voxel with its output, and for the program itself, in bytes.
const BYTES_PER_VOXEL: f64 = 300.0;
const BYTES_AT_LEAST: f64 = 1e7;
/// The bytes in a frame for a particle, for its three or so contacts, and for a triangle.
const FRAME_PARTICLE: f64 = 120.0;
const FRAME_CONTACTS: f64 = 290.0;
const FRAME_TRIANGLE: f64 = 104.0;

/// The bytes of a frame's headers.
const FRAME_FILE: f64 = 1500.0;

/// The number of times at which the emitted count is sampled, to find its mean over the run.
const MOMENTS: u32 = 16;

/// The particles, memory and frames of a run, with sizes in bytes. These are upper estimates, which ignore sinks.
pub(crate) struct Footprint {
    pub particles: u64,
    pub memory: u64,
    pub frames: u64,
    pub frame_bytes: u64,
}

impl Footprint {
    /// Estimates for a `world` that has its bodies but no particles yet. It is an error if even the start does not fit.
    pub fn new(
        inspection: &Inspection<'_>,
        world: &World,
        warnings: &mut Vec<String>,
    ) -> Result<Self, SceneError> {
        let (scene, at) = (inspection.scene, inspection.at);
        let first = (inspection.sources.last()).map_or(0.0, |source| source.ids.end as f64);
        let triangles = world.bodies().iter().map(triangle_count).sum::<usize>() as f64;
        let at_start = memory_at_start(scene, at, first, triangles)?;

        let feeds = Vec::from_iter(inspection.sources.iter().filter_map(|source| {
            let emitter = source.emitter.as_ref()?;
            let factor = particles_per_unit(inspection, world, emitter)?;
            Some((source, emitter, factor))
        }));
        let emitted_by = |time: f64| -> f64 {
            let counts = (feeds.iter()).map(|&(_, emitter, factor)| factor * amount(emitter, time));
            counts.sum()
        };
        let emitted = emitted_by(scene.duration);
        let memory = at_start + emitted * BYTES_PER_PARTICLE;
        let shortage = limits::beyond_memory(memory).filter(|_| scene.sinks.is_empty());
        if let Some((need, (source, ..))) = shortage.zip(feeds.first()) {
            let cause = format!(
                "with the {emitted:.0} particles that are emitted by its end, the run {need}"
            );
            let fix = "lower the rate, give the emitter an `until`, or add a sink";
            warnings.push(source.at.key("rate").warning(cause, fix));
        }

        let frames = frame_count(scene, inspection.timing);
        let moments = (0..MOMENTS).map(|moment| (f64::from(moment) + 0.5) / f64::from(MOMENTS));
        let counts = moments.map(|share| emitted_by(share * scene.duration));
        let mean_emitted = counts.sum::<f64>() / f64::from(MOMENTS);
        let particle = match scene.output.contacts {
            true => FRAME_PARTICLE + FRAME_CONTACTS,
            false => FRAME_PARTICLE,
        };
        let bodies = world.bodies().iter().map(|body| {
            let is_still = matches!(body.motion, Motion::Fixed | Motion::Belt { .. });
            let drawings = match is_still && body.shape.bounds().is_some() {
                true => frames.min(1.0),
                false => frames,
            };
            drawings * (FRAME_FILE + triangle_count(body) as f64 * FRAME_TRIANGLE)
        });
        let frame_bytes =
            frames * (FRAME_FILE + (first + mean_emitted) * particle) + bodies.sum::<f64>();
        Ok(Self {
            particles: (first + emitted).round() as u64,
            memory: memory as u64,
            frames: frames as u64,
            frame_bytes: frame_bytes as u64,
        })
    }

    /// The footprint of an elastic body, which has nothing but its particles.
    pub fn of_particles(
        scene: &Description,
        at: Place<'_>,
        timing: Timing,
        particles: usize,
    ) -> Result<Self, SceneError> {
        let frames = frame_count(scene, timing);
        Ok(Self {
            particles: particles as u64,
            memory: memory_at_start(scene, at, particles as f64, 0.0)? as u64,
            frames: frames as u64,
            frame_bytes: (frames * (FRAME_FILE + particles as f64 * FRAME_PARTICLE)) as u64,
        })
    }
}

/// The memory that the scene needs at time zero, in bytes. It is an error if the machine has less.
fn memory_at_start(
    scene: &Description,
    at: Place<'_>,
    particles: f64,
    triangles: f64,
) -> Result<f64, SceneError> {
    // A grid with too many voxels is left out here, since it is refused later with a clearer message.
    let grid = (scene.fields.as_ref()).and_then(|fields| crate::field_grid(fields).ok());
    let voxels = grid.map_or(0.0, |grid| grid.voxels() as f64);
    let of_particles = particles * BYTES_PER_PARTICLE;
    let (of_meshes, of_fields) = (triangles * BYTES_PER_TRIANGLE, voxels * BYTES_PER_VOXEL);
    let at_start = BYTES_AT_LEAST + of_particles + of_meshes + of_fields;
    let Some(need) = limits::beyond_memory(at_start) else {
        return Ok(at_start);
    };
    let (at, fix) = if of_fields >= of_meshes.max(of_particles) {
        (at.key("fields").key("voxels"), "use fewer voxels")
    } else if of_meshes >= of_particles {
        (at.key("bodies"), "export the meshes with fewer triangles")
    } else {
        (at.key("particles"), "use fewer and larger particles")
    };
    Err(at.error(format!("the scene {need}"), fix))
}

fn frame_count(scene: &Description, timing: Timing) -> f64 {
    if !scene.output.frames {
        return 0.0;
    }
    let intervals = (scene.duration / timing.every - 1e-6).ceil();
    intervals.min(timing.steps as f64) + 1.0
}

/// The amount that an emitter has been asked for by `time`, in grains or in kg as its rate is given.
fn amount(emitter: &Emitter, time: f64) -> f64 {
    match &emitter.rate {
        Rate::PerSecond(rate) | Rate::KilogramsPerSecond(rate) => {
            rate.integral(emitter.from, time.min(emitter.until).max(emitter.from))
        }
        _ => 0.0,
    }
}

/// The number of spheres in one unit of an emitter's rate, which is a grain or a kilogram.
fn particles_per_unit(
    inspection: &Inspection<'_>,
    world: &World,
    emitter: &Emitter,
) -> Option<f64> {
    let spheres = emitter.clump.as_ref().map_or(1, |clump| clump.len()) as f64;
    if matches!(emitter.rate, Rate::PerSecond(_)) {
        return Some(spheres);
    }
    let scene = inspection.scene;
    let density = scene.materials.values().nth(emitter.material)?.density?;
    let volume = sample::mean_volume(scene, world, &emitter.sizes, emitter.material)?;
    Some(spheres / (density * volume))
}
