//! The counts, sizes and warnings that `granule check` prints.

use granule_format::{Description, Joint, unknown_variant};
use granule_geom::Aabb;
use granule_world::World;

use crate::inspect::{Footprint, START_INSIDE};
use crate::timing::Timing;

/// What a simulation holds at its start.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Overview {
    /// The number of particles, each sphere of a clump included.
    pub particles: usize,
    /// The number of clumps.
    pub clumps: usize,
    /// The mass of all particles, in kg.
    pub mass: f64,
    /// The least and greatest diameter of any source, in m.
    pub diameters: Option<(f64, f64)>,
    /// The least and greatest corner of the box around particles, emitters and bodies other than planes, in m.
    pub extent: Option<[[f64; 3]; 2]>,
    /// The number of materials.
    pub materials: usize,
    /// The number of bodies.
    pub bodies: usize,
    /// The name and mass, in kg, of each free body.
    pub free_bodies: Vec<(String, f64)>,
    /// The joints, in the order of their names.
    pub joints: Vec<JointOverview>,
    /// The least and greatest coordinate along each periodic axis, in m.
    pub periodic: [Option<(f64, f64)>; 3],
    /// The thickness of a planar scene's discs, in m.
    pub disc_thickness: Option<f64>,
    /// The number of triangles in all meshes.
    pub triangles: usize,
    /// The number of emitters.
    pub emitters: usize,
    /// The number of sinks.
    pub sinks: usize,
    /// The time step, in s. If it adapts, this is its greatest length.
    pub time_step: f64,
    /// Whether the scene gives the step.
    pub time_step_given: bool,
    /// Whether the step adapts as the run goes.
    pub time_step_adapts: bool,
    /// The number of steps, or the least number if they adapt.
    pub steps: u64,
    /// The simulated time after the last step, in s.
    pub duration: f64,
    /// The number of particles at the end, if emitters find room for all and sinks remove none.
    pub most_particles: u64,
    /// An estimate of the peak memory with `most_particles` particles, in bytes.
    pub memory: u64,
    /// The number of frames that the run writes.
    pub frames: u64,
    /// An estimate of the frames' size on disk, in bytes.
    pub frame_bytes: u64,
    /// Warnings about input that is probably not as intended. Each says what to change.
    pub warnings: Vec<String>,
}

/// A joint's kind, and the bodies that it connects.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct JointOverview {
    /// The joint's name.
    pub name: String,
    /// The kind of joint: `hinge`, `slider` or `lock`.
    pub kind: &'static str,
    /// The name of the free body that the joint holds.
    pub body: String,
    /// The name of the body at the joint's other end, unless that is the ground.
    pub base: Option<String>,
    /// Whether a motor drives the joint.
    pub has_motor: bool,
}

/// The phrase by which the warning of an empty scene is recognised.
pub(crate) const NO_PARTICLES: &str = "the scene has no particles";

impl Overview {
    /// Whether a warning has named particles that start inside each other or a body.
    pub fn warns_of_overlaps(&self) -> bool {
        (self.warnings.iter()).any(|warning| warning.contains(START_INSIDE))
    }

    /// Drops the warning that the scene has no particles, once some have been added.
    pub fn forget_emptiness(&mut self) {
        self.warnings
            .retain(|warning| !warning.contains(NO_PARTICLES));
    }

    /// The overview with all that follows from the description and the timing. The caller fills in what has been
    /// placed.
    pub(crate) fn new(
        scene: &Description,
        timing: Timing,
        extent: Aabb,
        diameters: Option<(f64, f64)>,
        footprint: &Footprint,
    ) -> Self {
        Self {
            particles: 0,
            clumps: 0,
            mass: 0.0,
            diameters,
            extent: (extent.min.is_finite()).then(|| [extent.min.into(), extent.max.into()]),
            materials: scene.materials.len(),
            bodies: scene.bodies.len(),
            free_bodies: Vec::new(),
            joints: joints(scene),
            periodic: scene.spans(),
            disc_thickness: scene.planar.map(|planar| planar.thickness),
            triangles: 0,
            emitters: 0,
            sinks: scene.sinks.len(),
            time_step: timing.step,
            time_step_given: scene.time_step.is_some(),
            time_step_adapts: timing.is_adaptive,
            steps: timing.steps,
            duration: timing.time_at(timing.steps as f64),
            most_particles: footprint.particles,
            memory: footprint.memory,
            frames: footprint.frames,
            frame_bytes: footprint.frame_bytes,
            warnings: Vec::new(),
        }
    }
}

fn joints(scene: &Description) -> Vec<JointOverview> {
    let joints = scene.joints.iter().map(|(name, joint)| {
        let parts = joint.parts();
        JointOverview {
            name: name.clone(),
            kind: match joint {
                Joint::Hinge { .. } => "hinge",
                Joint::Slider { .. } => "slider",
                Joint::Lock { .. } => "lock",
                _ => unknown_variant(),
            },
            body: parts.body.to_owned(),
            base: parts.base.map(str::to_owned),
            has_motor: parts.motor.is_some(),
        }
    });
    joints.collect()
}

pub(crate) fn free_bodies(scene: &Description, world: &World) -> Vec<(String, f64)> {
    (scene.bodies.keys().enumerate())
        .filter_map(|(body, name)| Some((name.clone(), world.body_mass(body)?.mass)))
        .collect()
}

pub(crate) fn clumps(world: &World) -> usize {
    (world.particles())
        .filter(|particle| particle.clump() == Some(particle.id()))
        .count()
}
