//! The model as a reduction of a world (sections 3.2 to 3.5).
//!
//! `P` drops the carried particles, `u` is their predicted velocity, and `Q` drops the contacts among them. Each
//! prediction moves them at once to the end of its interval. The steps in between only see the carried particles that a
//! resolved particle may touch.

use glam::DVec3;
use granule_geom::{Pose, Region, Schedule};
use granule_mcp::{Image, Subspace};
use granule_world::{Reduction, Scheme, Seam, State, StateError, World};
use rustc_hash::FxHashSet;

use crate::coverage::Coverage;
use crate::error::require;
use crate::feeding::Account;
use crate::obstacles::Obstacle;
use crate::visitors::Visitors;
use crate::{Flow, Grain, Model, RomError};

/// Marks an element that the field does not carry.
pub(crate) const RESOLVED: u32 = u32::MAX;

/// How a model is tied to a world.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Coupling {
    /// The values of the model's controls, in its order.
    pub controls: Vec<Schedule<f64>>,
    /// The world's number for each of the model's bodies.
    pub bodies: Vec<usize>,
    /// The world's number for each of the model's outlets. If the list is empty, outlets take whatever the field brings.
    pub outlets: Vec<usize>,
    /// The world's number for the body that the grid moves with. The grid moves as far as [`World::body_centre`] does.
    pub follows: Option<usize>,
    /// The time between predictions, in s. It is rounded to whole steps, and is the model's suggestion when absent.
    pub interval: Option<f64>,
    /// Which particles stay resolved. When absent all particles are carried, wherever they are.
    pub adaptive: Option<Adaptive>,
    /// If given, particles are carried only within this fixed region. The field needs one to carry anything in a shared
    /// run in which it is not the first reduction.
    pub territory: Option<Region>,
}

/// Which particles stay resolved, besides those that do not move with the field, such as those in free fall.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Adaptive {
    /// Particles in the grid stay resolved within this depth of the surface, in m. The default is two mean diameters.
    pub depth: Option<f64>,
    /// If given, the surface is only resolved where the root of the predicted granular temperature is over this, in
    /// m/s, or where resolved particles have just been moving against the field.
    pub agitation: Option<f64>,
    /// A particle moves with the field if its velocity is this near it, in m/s. When absent it is a quarter of what
    /// gravity adds in a step, plus a third of the field's speed.
    pub tolerance: Option<f64>,
}

/// A [`Reduction`] by a learned velocity field. It serves one world, for every step from its first.
#[derive(Debug)]
pub struct VelocityField {
    pub(crate) flow: Flow,
    pub(crate) coupling: Coupling,
    /// For each element, its index among the flow's grains, or [`RESOLVED`].
    pub(crate) grain_of: Vec<u32>,
    /// For each voxel, the number of predictions for which it still counts as agitated by resolved particles.
    pub(crate) agitated_for: Vec<u8>,
    pub(crate) visitors: Visitors,
    /// The account of each of the model's outlets.
    pub(crate) accounts: Vec<Account>,
    pub(crate) coverage: Coverage,
    /// The number of steps between predictions, and the step at which the next prediction is due.
    pub(crate) steps: u64,
    pub(crate) due: Option<u64>,
}

impl VelocityField {
    /// A reduction that carries nothing yet.
    pub fn new(model: Model, coupling: Coupling, world: &World) -> Result<Self, RomError> {
        let (header, time_step) = (&model.header, world.settings().time_step);
        require(
            coupling.controls.len() == header.controls.len(),
            "there must be one schedule for each of the model's controls",
        )?;
        require(
            coupling.bodies.len() == header.bodies.len()
                && coupling.follows.is_some() == header.follows.is_some(),
            "there must be a body for each that the model names",
        )?;
        let mut bodies = coupling.bodies.iter().chain(&coupling.follows);
        let exist = bodies.all(|&body| body < world.bodies().len());
        require(exist, "the world has no such body")?;
        let outlets = world.outlets(time_step).count();
        require(
            [0, header.discharges.len()].contains(&coupling.outlets.len())
                && coupling.outlets.iter().all(|&outlet| outlet < outlets),
            "there must be an outlet for each that the model names",
        )?;
        require(
            world.settings().scheme == Scheme::Spook,
            "a velocity field needs the scheme `Spook`",
        )?;
        require(
            world.particles().all(|particle| particle.clump().is_none()),
            "a velocity field cannot carry clumps",
        )?;
        let rule = coupling.adaptive.unwrap_or_default();
        let sizes = [
            rule.depth,
            rule.agitation,
            rule.tolerance,
            coupling.interval,
        ];
        let is_valid = |size: &f64| *size >= 0.0 && size.is_finite();
        require(
            sizes.iter().flatten().all(is_valid),
            "an interval, depth, agitation or tolerance is negative",
        )?;
        let steps = (coupling.interval.unwrap_or(model.suggested_interval()) / time_step)
            .round()
            .clamp(1.0, 1e6) as u64;
        let agitated_for = vec![0; model.grid.voxels()];
        let mut flow = Flow::new(model);
        flow.free_axes.y = f32::from(world.settings().disc_thickness.is_none());
        Ok(Self {
            flow,
            accounts: vec![Account::default(); coupling.outlets.len()],
            coverage: Coverage::default(),
            coupling,
            grain_of: Vec::new(),
            agitated_for,
            visitors: Visitors::default(),
            steps,
            due: None,
        })
    }

    /// Replaces the schedule of the model's control with this index. It takes effect at the next prediction.
    ///
    /// Schedules are not part of a saved state, so set the same one again before restoring.
    pub fn set_control(&mut self, index: usize, schedule: Schedule<f64>) -> Result<(), RomError> {
        let controls = &mut self.coupling.controls;
        require(index < controls.len(), "the model has no such control")?;
        controls[index] = schedule;
        Ok(())
    }

    /// The share of the particles that are carried.
    pub fn level(&self, world: &World) -> f64 {
        self.flow.grains.len() as f64 / world.particle_count().max(1) as f64
    }

    /// Whether the field moves a particle.
    pub fn carries(&self, element: u32) -> bool {
        self.grain(element).is_some()
    }

    /// Whether the model predicts the load on the world's body with this number.
    ///
    /// Carried particles put no load on any other body, so its load is only that of the resolved particles.
    pub fn predicts_load_on(&self, body: usize) -> bool {
        self.coupling.bodies.contains(&body)
    }

    /// Says how the run so far has left what the model was trained on, and what to change. The model has
    /// [warnings](Model::warnings) of its own.
    pub fn warnings(&self) -> Vec<String> {
        self.coverage
            .warnings()
            .chain(self.outlet_warnings())
            .collect()
    }

    /// Writes the carried particles' positions and velocities into the world. Call it before reading them.
    pub fn publish(&self, world: &mut World) {
        let (ahead, mut world) = (self.ahead(world), Seam::new(world));
        for grain in &self.flow.grains {
            world.place(grain.tag, self.position(grain, ahead), grain.twist());
        }
    }

    #[inline(always)]
    fn grain(&self, element: u32) -> Option<&Grain> {
        let index = *self.grain_of.get(element as usize)?;
        self.flow.grains.get(index as usize)
    }

    /// The time by which the grains' stored positions are ahead of the world's clock, in s.
    pub(crate) fn ahead(&self, world: &World) -> f64 {
        self.due.map_or(0.0, |due| {
            (due - world.steps()) as f64 * world.settings().time_step
        })
    }

    #[inline(always)]
    pub(crate) fn position(&self, grain: &Grain, ahead: f64) -> DVec3 {
        let position = grain.position - grain.velocity.as_dvec3() * ahead;
        self.flow.lattice.cell.wrap(position)
    }

    /// Predicts for the coming steps, exchanges particles, and moves the carried ones.
    fn refresh(&mut self, world: &mut Seam) {
        let steps = self.steps;
        let (now, seconds) = (world.time(), steps as f64 * world.settings().time_step);
        let shift = self.coupling.follows.map(|body| world.body_shift(body));
        self.flow
            .place_grid(shift.unwrap_or_default(), world.settings().cell);
        self.follow_bodies(world, steps);
        self.flow.trace_walls();
        let free = world.free_particles();
        self.flow
            .measure_density(free.map(|particle| (particle.position, particle.mass())));
        let mean = |control: &Schedule<f64>| control.mean(now, now + seconds);
        let controls = Vec::from_iter(self.coupling.controls.iter().map(mean));
        self.flow.predict(&controls);
        self.flow.outlets = world.outlets(seconds).collect();
        self.exchange(world, seconds);
        if self.flow.model().reference_speed(&controls).is_some() {
            self.coverage.observe(&self.flow, now);
        }
        let feeding = self.settle_outlets(seconds);
        let carries_surface = (self.coupling.adaptive)
            .is_none_or(|rule| rule.depth == Some(0.0) || rule.agitation.is_some());
        self.flow.correct(&feeding, carries_surface, seconds);
        self.flow.advance(seconds, world.steps());
        self.book_carried(seconds);
        self.due = Some(world.steps() + steps);
        self.visitors.end_round();
        self.keep_to_territory(world);
    }

    /// Extrapolates each body's path over `steps` steps, assuming that it keeps the motion of the coming step.
    fn follow_bodies(&mut self, world: &Seam, steps: u64) {
        for body in &world.bodies()[self.flow.obstacles.len()..] {
            let obstacle = Obstacle::new(body.shape.clone(), None, &self.flow.model.grid);
            self.flow.obstacles.push(obstacle);
        }
        let mut has_appeared = false;
        for (number, obstacle) in self.flow.obstacles.iter_mut().enumerate() {
            let path = world.body_path(number).map(|[start, next]| {
                let turn = next.rotation * start.rotation.conjugate();
                let further = |pose: Pose, _| Pose {
                    rotation: turn * pose.rotation,
                    translation: next.apply(start.undo(pose.translation)),
                };
                let steps = if start == next { 1 } else { steps };
                [start, (1..steps).fold(next, further)]
            });
            has_appeared |= std::mem::replace(&mut obstacle.path, path).is_none() && path.is_some();
        }
        if has_appeared {
            self.flow.forget_clearances();
        }
    }

    /// Brings into the step, as visitors, the carried particles that a resolved or newly emitted particle may touch.
    fn add_visitors(&mut self, world: &mut Seam) {
        let ahead = self.ahead(world);
        let steps_ahead = self.due.map_or(1, |due| due - world.steps());
        self.visitors.update(world, &self.flow.grains, steps_ahead);
        for &index in &self.visitors.listed {
            let grain = &self.flow.grains[index as usize];
            world.visit(grain.tag, self.position(grain, ahead), grain.twist());
        }
    }

    /// Puts the predicted loads on the bodies. A prediction is a total, so the resolved particles' load is subtracted.
    fn load_bodies(&self, world: &mut Seam) {
        let corner = self.flow.lattice.bounds.min;
        for (&body, &[force, torque]) in self.coupling.bodies.iter().zip(self.flow.loads()) {
            if world.body_pose(body).is_none() {
                continue;
            }
            let force = force - world.body_force(body);
            let torque = torque - world.body_torque(body, corner);
            world.push_body(body, force, torque, corner);
        }
    }
}

impl Subspace for VelocityField {
    #[inline(always)]
    fn image(&self, element: u32) -> Image {
        self.grain(element)
            .map_or(Image::Own, |grain| Image::Prescribed(grain.twist()))
    }
}

impl Reduction for VelocityField {
    fn subspace(&self) -> &impl Subspace {
        self
    }

    fn refine(&mut self, world: &mut Seam) {
        self.unpark(world, &world.must_free());
        // An adaptive run first takes one resolved step, which shows which particles rest and which fall.
        if self.due.is_none() && self.coupling.adaptive.is_none() {
            self.refresh(world);
            world.dismiss_visitors();
        }
        self.add_visitors(world);
    }

    fn coarsen(&mut self, world: &mut Seam) {
        self.book_resolved(world);
        if self.due.is_none_or(|due| due == world.steps()) {
            self.refresh(world);
        }
        self.load_bodies(world);
    }

    fn unpark(&mut self, world: &mut Seam, elements: &[u32]) {
        if !elements.is_empty() {
            let listed = FxHashSet::from_iter(elements);
            self.free_where(world, |grain| listed.contains(&grain.tag));
        }
    }

    fn territory(&self) -> Option<Region> {
        self.coupling.territory
    }

    fn publish(&self, world: &mut World) {
        Self::publish(self, world);
    }

    fn level(&self, world: &World) -> f64 {
        Self::level(self, world)
    }

    fn group_of(&self, element: u32) -> Option<u32> {
        self.carries(element).then_some(0)
    }

    fn save(&self, state: &mut State) {
        Self::save(self, state);
    }

    fn restore(&mut self, state: &State, world: &World) -> Result<(), StateError> {
        Self::restore(self, state, world)
    }
}
