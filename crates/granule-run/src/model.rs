//! A world together with its reductions, and the only way to read its particles.
//!
//! A step does not move the particles that a reduction has parked, so their entries in the world grow stale. Writing
//! their true states there visits every one of them, which would undo much of what the reduction saves. So it is done
//! only when a [`View`] is asked for, and at most once after each step.

use glam::DVec3;
use granule_aggregate::Aggregates;
use granule_format::{Body, Description, Measure, number};
use granule_geom::{Aabb, Schedule, Shape};
use granule_klt::{CoupledBody, LoneBody};
use granule_rom::{Control, RomError, VelocityField};
use granule_setup::{Overview, Timing};
use granule_world::{
    ContactForce, Particle, Reduction, Reductions, Seam, SetupError, State, StateError, StepError,
    StepReport, World,
};

use crate::additions::Additions;
use crate::readings::{ParticleState, Progress};

/// What is known of a scene before its first step, and what the caller has added since.
pub(crate) struct Setup {
    /// The scene, with the output interval and a fixed step filled in.
    pub scene: Description,
    pub timing: Timing,
    pub overview: Overview,
    /// The box around the first particles, the emitters and all bodies but planes. Along a periodic axis it spans the
    /// cell, and across a planar scene the thickness of the discs.
    pub extent: Aabb,
    /// Each emitter's index in the scene's `particles`.
    pub emitters: Vec<usize>,
    /// If the scene has an elastic body, the timing of its snapshots.
    pub snapshots: Option<Timing>,
    /// Whether any source gives clumps.
    pub has_clumps: bool,
    /// The controls that the scene's velocity field was trained with, in its model's order. Without one it is empty.
    pub trained_controls: Vec<Control>,
    pub additions: Additions,
}

impl Setup {
    /// The name and description of each body, by the world's numbers: the scene's, and then those that were added.
    pub fn bodies(&self) -> impl Iterator<Item = (&String, &Body)> + Clone {
        let added = self
            .additions
            .bodies
            .iter()
            .map(|(name, body)| (name, body));
        self.scene.bodies.iter().chain(added)
    }

    pub fn body_names(&self) -> impl Iterator<Item = &String> + Clone {
        self.bodies().map(|(name, _)| name)
    }

    /// The least diameter of any source or added particle, in m.
    pub fn least_diameter(&self) -> Option<f64> {
        let of_scene = self.overview.diameters.map(|range| range.0);
        (of_scene.into_iter().chain(self.additions.least_diameter)).reduce(f64::min)
    }
}

pub(crate) struct Model {
    pub setup: Setup,
    world: World,
    /// The scene's reduction of the grains and its elastic body, where it has them, and then those that the caller has added.
    reductions: Reductions,
    /// Whether the world holds the present states of the parked particles.
    is_published: bool,
}

/// A model whose particles are all up to date.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub setup: &'a Setup,
    pub world: &'a World,
    pub reductions: &'a Reductions,
}

impl Model {
    pub fn new(setup: Setup, mut world: World) -> Self {
        for measure in setup.scene.measures.values() {
            if let Measure::Wear { body, .. } = measure {
                world.watch_surface(number(&setup.scene.bodies, body));
            }
        }
        Self {
            setup,
            world,
            reductions: Reductions::default(),
            is_published: true,
        }
    }

    pub fn add_reduction(
        &mut self,
        reduction: impl Reduction + Send + Sync + 'static,
    ) -> Result<(), SetupError> {
        self.reductions_mut().push(reduction)?;
        if self.shows_torques()
            && let Some(aggregates) = self.reductions.get_mut::<Aggregates>()
        {
            aggregates.book_torques();
        }
        Ok(())
    }

    /// Whether the scene's output has torques on bodies. Rigid aggregates work out their share only if it does.
    fn shows_torques(&self) -> bool {
        let scene = &self.setup.scene;
        (scene.measures.values()).any(|measure| matches!(measure, Measure::Load { .. }))
            || scene.fields.iter().any(|fields| !fields.loads.is_empty())
    }

    /// Whether the world's torques on bodies include those of merged particles.
    pub fn knows_torques(&self) -> bool {
        self.shows_torques() || self.reductions.get::<Aggregates>().is_none()
    }

    pub fn step(&mut self) -> Result<StepReport, StepError> {
        self.is_published = false;
        self.reductions.step(&mut self.world)
    }

    pub fn view(&mut self) -> View<'_> {
        if !self.is_published {
            self.reductions.publish(&mut self.world);
            self.is_published = true;
        }
        View {
            setup: &self.setup,
            world: &self.world,
            reductions: &self.reductions,
        }
    }

    /// The world, for its clock, bodies, joints and counts. Parked particles must be read from a [`view`](Self::view).
    pub fn stale_world(&self) -> &World {
        &self.world
    }

    /// The world, to change what drives it. Its parked particles may be stale.
    pub fn world_mut(&mut self) -> &mut World {
        &mut self.world
    }

    /// The world with its setup, to add to both. Its parked particles may be stale.
    pub fn setup_and_world(&mut self) -> (&mut Setup, &mut World) {
        (&mut self.setup, &mut self.world)
    }

    /// Removes particles with the rest of their clumps, and returns them as they were.
    pub fn remove_particles(&mut self, elements: &[u32]) -> Result<Vec<Particle>, SetupError> {
        self.view();
        self.is_published = false;
        self.world.remove_particles(elements, &mut self.reductions)
    }

    /// Visits the particles that no reduction has parked, which are always up to date.
    pub fn for_each_free_particle(&mut self, mut visit: impl FnMut(&World, &Particle)) {
        let world = Seam::new(&mut self.world);
        (world.free_particles()).for_each(|particle| visit(&world, particle));
    }

    pub fn reductions(&self) -> &Reductions {
        &self.reductions
    }

    pub fn reductions_mut(&mut self) -> &mut Reductions {
        self.is_published = false;
        &mut self.reductions
    }

    /// Gives a control's values to the scene's velocity field, if it has one.
    pub fn set_field_control(&mut self, name: &str, values: Schedule<f64>) -> Result<(), RomError> {
        let index = (self.setup.trained_controls.iter()).position(|control| control.name == name);
        let field = self.reductions.get_mut::<VelocityField>();
        (index.zip(field)).map_or(Ok(()), |(index, field)| field.set_control(index, values))
    }

    pub fn progress(&self) -> Progress {
        // A lone body in full takes part as a reduction, but reduces nothing.
        let scene = &self.setup.scene;
        let is_reduced = match scene.is_lone_elastic_body() {
            true => scene.reduction.is_some(),
            false => !self.reductions.is_empty(),
        };
        Progress {
            steps: self.world.steps(),
            time: self
                .setup
                .timing
                .time_at(self.world.time_in_longest_steps()),
            particles: self.world.particle_count(),
            reduction_level: is_reduced.then(|| self.reductions.level(&self.world)),
        }
    }

    pub fn save(&mut self, state: &mut State) {
        self.world.release_workspace();
        self.world.save(state);
        self.reductions.save(state);
    }

    pub fn restore(&mut self, state: &State) -> Result<(), StateError> {
        self.is_published = false;
        self.world.restore(state)?;
        self.reductions.restore(state, &self.world)
    }
}

impl<'a> View<'a> {
    /// The particles, in order of id.
    pub fn particles(self) -> Vec<ParticleState> {
        Vec::from_iter(
            self.world
                .particles()
                .map(|particle| self.state_of(particle)),
        )
    }

    #[inline]
    pub fn state_of(self, particle: &Particle) -> ParticleState {
        ParticleState {
            id: particle.id(),
            position: particle.position,
            velocity: particle.velocity,
            spin: particle.spin,
            diameter: particle.diameter,
            mass: particle.mass(),
            material: particle.material,
            clump: particle.clump(),
            group: (!self.reductions.is_empty())
                .then(|| self.reductions.group_of(particle.element()))
                .flatten(),
        }
    }

    pub fn coupled_body(self) -> Option<&'a CoupledBody> {
        self.reductions.get()
    }

    pub fn lone_body(self) -> Option<&'a LoneBody> {
        self.reductions.get()
    }

    /// The loaded contacts, including those that a reduction has frozen.
    pub fn contacts(self) -> impl Iterator<Item = ContactForce> + 'a {
        (self.world.contact_forces()).chain(self.reductions.frozen_contacts(self.world))
    }

    /// Where a body is now, unless it does not exist: a free body's centre of mass, a plane's `point`, and otherwise
    /// the middle of the scene's shape.
    pub fn body_position(self, body: usize) -> Option<DVec3> {
        let pose = self.world.body_pose(body)?;
        if let Some(properties) = self.world.body_mass(body) {
            return Some(properties.centre);
        }
        Some(pose.apply(match &self.world.bodies()[body].shape {
            Shape::Plane { point, .. } => *point,
            shape => shape.bounds()?.centre(),
        }))
    }
}
