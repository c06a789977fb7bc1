//! What a reduction may see of a step, and do to it.

use std::ops::Deref;

use glam::DVec3;
use granule_geom::{Aabb, Pose, Region};
use granule_machine::{Extrapolation, RigidBodies, Wrench};
use granule_mcp::{Impulse, Twist};

use super::{AnyReduction, Other};
use crate::particles::Presence;
use crate::sources::Exit;
use crate::{Particle, RigidState, StepError, World};

/// A particle is parked at least this many diameters inside its reduction's territory, which leaves a layer of free
/// particles between those of two reductions. Nothing would find a contact between two that are parked.
const BORDER: f64 = 2.0;

/// A world as a [`Reduction`](crate::Reduction) has it.
///
/// A reduction may *park* a particle. The step then spends nothing on it and leaves its state alone, until the
/// reduction frees it. For others to touch it, the reduction must let it *visit*, one step at a time. A reduction owns
/// what it has parked: if another changes it, the step fails with [`StepError::Reduction`].
///
/// Velocities are those in the middle of the last step. Methods that take an element panic if no particle ever had it.
#[derive(Debug)]
pub struct Seam<'a> {
    world: &'a mut World,
    /// The index of the reduction that has it now. It is absent between steps, when any particle may be changed.
    pub(super) holder: Option<usize>,
    /// The territory of each reduction that shares the run. The list is empty if there is only one.
    pub(super) territories: Vec<Option<Region>>,
    /// The first rule that was broken.
    fault: Option<StepError>,
    /// The rigid bodies of the attempt that is under review.
    attempt: Option<&'a RigidBodies>,
    pub(super) has_freed: bool,
}

impl Deref for Seam<'_> {
    type Target = World;

    fn deref(&self) -> &World {
        self.world
    }
}

impl<'a> Seam<'a> {
    /// Opens a world between steps, as for [`place`](Self::place).
    pub fn new(world: &'a mut World) -> Self {
        Self {
            world,
            holder: None,
            territories: Vec::new(),
            fault: None,
            attempt: None,
            has_freed: false,
        }
    }

    pub(crate) fn refine(
        world: &'a mut World,
        reduction: &mut dyn AnyReduction,
    ) -> Result<(), StepError> {
        let mut seam = Self {
            holder: Some(0),
            ..Self::new(world)
        };
        reduction.refine(&mut seam);
        let kept = seam
            .forced_but_parked()
            .next()
            .map(|particle| particle.owner);
        if let Some(owner) = kept {
            seam.holder = Some(owner.into());
            seam.fail("did not free a particle that has an outside force");
        }
        seam.close()
    }

    /// Returns whether the attempt stands, which it does unless the reduction has freed a particle.
    pub(crate) fn review(
        world: &'a mut World,
        reduction: &mut dyn AnyReduction,
        attempt: &'a RigidBodies,
    ) -> Result<bool, StepError> {
        let mut seam = Self {
            holder: Some(0),
            attempt: Some(attempt),
            ..Self::new(world)
        };
        reduction.review(&mut seam);
        let stands = !seam.has_freed;
        seam.close().map(|()| stands)
    }

    pub(crate) fn coarsen(
        world: &'a mut World,
        reduction: &mut dyn AnyReduction,
    ) -> Result<(), StepError> {
        let mut seam = Self {
            holder: Some(0),
            ..Self::new(world)
        };
        reduction.coarsen(&mut seam);
        seam.close()
    }

    /// Ends a turn of the reductions, with the first rule that they broke.
    fn close(mut self) -> Result<(), StepError> {
        self.end_turn();
        self.fault.map_or(Ok(()), Err)
    }

    /// Checks what the present reduction may leave undone only while it has the seam.
    pub(super) fn end_turn(&mut self) {
        if !self.particles.clumps.are_whole() {
            self.fail("parked or freed a sphere of a clump without the others");
        }
    }

    fn fail(&mut self, cause: &'static str) {
        let reduction = self.holder.unwrap_or_default();
        (self.fault).get_or_insert(StepError::Reduction { reduction, cause });
    }

    /// The particles that are not parked. This costs nothing for those that are.
    pub fn free_particles(&self) -> impl Iterator<Item = &Particle> {
        (self.particles.iter_active()).filter(|particle| particle.presence == Presence::Free)
    }

    /// Whether this reduction may park a particle by itself: it is no clump's and no other reduction's, it has no outside
    /// force, and it lies well inside this reduction's territory, or else this is the first reduction and it lies in no other's.
    pub fn may_park(&self, element: u32) -> bool {
        self.particles.clumps.of(element).is_none() && self.may_park_sphere(element)
    }

    /// Whether it may park all the spheres of a particle's [`grain`](World::grain). Those of a clump must be parked together,
    /// moved as one rigid body, and freed together.
    pub fn may_park_grain(&self, element: u32) -> bool {
        (self.grain(element)).all(|sphere| self.may_park_sphere(sphere))
    }

    fn may_park_sphere(&self, element: u32) -> bool {
        let Some(particle) = self
            .particle(element)
            .filter(|particle| self.objection(particle).is_none())
        else {
            return false;
        };
        match self.territory() {
            Some(own) => own.depth(particle.position) >= BORDER * particle.diameter,
            None => !(self.foreign_territories()).any(|region| region.contains(particle.position)),
        }
    }

    /// The territories of the other reductions that share the run. This one must free what is about to enter any of them.
    pub fn foreign_territories(&self) -> impl Iterator<Item = Region> {
        let others =
            (self.territories.iter().enumerate()).filter(|entry| Some(entry.0) != self.holder);
        others.filter_map(|entry| *entry.1)
    }

    /// The elements of this reduction's parked particles that have been given an [outside force](World::set_force). It must
    /// free them in [`refine`](crate::Reduction::refine).
    pub fn must_free(&self) -> Vec<u32> {
        let own = self
            .forced_but_parked()
            .filter(|particle| self.may_change(particle));
        own.map(Particle::element).collect()
    }

    fn forced_but_parked(&self) -> impl Iterator<Item = &Particle> {
        // Looking at every particle would add 2% to the step of a caller that couples a flow solver.
        let particles = &self.particles;
        let is_any_parked =
            particles.needs_pruning || particles.active.len() < particles.store.len();
        let forced = (is_any_parked
            .then(|| particles.forced())
            .into_iter()
            .flatten())
        .map(|(particle, _)| particle);
        forced.filter(|particle| particle.presence != Presence::Free)
    }

    fn territory(&self) -> Option<Region> {
        *self.territories.get(self.holder?)?
    }

    fn may_change(&self, particle: &Particle) -> bool {
        particle.presence == Presence::Free
            || self.holder.is_none_or(|own| own == particle.owner.into())
    }

    /// The rule that parking a particle would break, wherever it lies.
    fn objection(&self, particle: &Particle) -> Option<&'static str> {
        if !self.may_change(particle) {
            Some(NOT_ITS_OWN)
        } else if self.particles.force_on(particle.element()).is_some() {
            Some("parked a particle that has an outside force")
        } else if !self.particles.drags.is_empty() {
            Some("parked a particle in a world with air")
        } else if self.holder > Some(0) && self.territory().is_none() {
            Some("parked a particle in a shared run without declaring its `territory`")
        } else {
            None
        }
    }

    /// Whether this reduction may change a particle. If not, the step will fail.
    fn claim(&mut self, element: u32) -> bool {
        let is_allowed = self.may_change(&self.particles.store[element]);
        if !is_allowed {
            self.fail(NOT_ITS_OWN);
        }
        is_allowed
    }

    /// Boxes around all that the particles about to be emitted can reach in their first step. Parked particles in them
    /// must visit, or new ones may be put in their place.
    pub fn emitter_reach(&self) -> impl Iterator<Item = Aabb> {
        (self.sources.emitters.iter()).filter_map(|emitter| emitter.reach(&self.now()))
    }

    /// A body's pose now and after the longest step, if it exists. One that contacts can move is taken to keep its velocity.
    pub fn body_path(&self, body: usize) -> Option<[Pose; 2]> {
        let (given, seconds) = (&self.bodies.bodies()[body], self.clock.longest);
        let path = || match self.bodies.states()[body] {
            Some(state) => [state.pose, state.coasted(&state.rigid(), seconds)],
            None => [given.pose(self.time()), given.pose(self.time() + seconds)],
        };
        self.bodies.exists(body, &self.now().moment).then(path)
    }

    /// The state of a free body without its [attachments](crate::Attachment), whether it exists now or not.
    pub fn free_body(&self, body: usize) -> Option<RigidState> {
        let state = self.bodies.states()[body].filter(|_| self.bodies.is_free(body));
        state.map(|state| state.rigid())
    }

    /// In [`review`](crate::Reduction::review), the velocity that the attempt would leave a free body with, at its own centre.
    pub fn solved_free_body(&self, body: usize) -> Option<Twist> {
        let (rigid, own) = (self.attempt?, self.free_body(body)?);
        let with_attachments = rigid.states[body]?;
        let [_, last] = rigid.velocities(body, &self.solver.solution);
        Some(last.at(own.centre - with_attachments.centre))
    }

    /// For a rigid body of the subspace that had a contact: the velocity that moved it through the step, and the one that
    /// it ends with.
    pub fn solved_body(&self, body: u32) -> Option<[Twist; 2]> {
        let number = self.solver.first_reduced_body + self.shared_number(body);
        self.solver.solution.body_stages(number)
    }

    /// For a modal basis of the subspace that had a contact: the rates that moved its amplitudes through the step, and
    /// the rates that they end with.
    pub fn solved_rates(&self, basis: u32) -> Option<[&[f64]; 2]> {
        self.solver.solution.rate_stages(self.shared_number(basis))
    }

    fn shared_number(&self, own: u32) -> u32 {
        super::shared::interleaved(own, self.holder.unwrap_or(0), self.territories.len().max(1))
    }

    /// Takes a particle out of the coming steps. See [`may_park`](Self::may_park).
    pub fn park(&mut self, element: u32) {
        if let Some(cause) = self.objection(&self.particles.store[element]) {
            return self.fail(cause);
        }
        if let Some(own) = self.holder {
            self.world.particles.store[element].owner = own as u8;
        }
        self.set_presence(element, Presence::Visiting);
    }

    fn set_presence(&mut self, element: u32, presence: Presence) {
        let cell = &self.world.physics.settings.cell;
        (self.world.particles).set_presence(element, presence, cell);
    }

    /// Takes the particles that this reduction has parked or let visit so far out of the coming step as well. It has an
    /// effect only in [`refine`](crate::Reduction::refine), and only for the first reduction of a run.
    pub fn dismiss_visitors(&mut self) {
        if self.contact_count() == 0 && self.holder <= Some(0) {
            self.world.particles.prune();
        }
    }

    /// Says where a particle is, and how it moves.
    pub fn place(&mut self, element: u32, position: DVec3, twist: Twist) {
        if self.claim(element) {
            let particle = &mut self.world.particles.store[element];
            (particle.position, particle.extrapolation) = (position, Extrapolation::default());
            particle.set_twist(twist);
        }
    }

    /// Lets others touch a parked particle in this step. Its subspace must give it no unknowns of its own.
    pub fn visit(&mut self, element: u32, position: DVec3, twist: Twist) {
        self.place(element, position, twist);
        self.park(element);
    }

    /// Gives a parked particle back to the step.
    pub fn free(&mut self, element: u32, position: DVec3, twist: Twist) {
        self.place(element, position, twist);
        if self.claim(element) {
            self.has_freed |= self.particles.store[element].presence != Presence::Free;
            self.set_presence(element, Presence::Free);
            self.world.particles.store[element].owner = 0;
        }
    }

    /// Removes a parked particle that is no clump's, and books it to the sink with this number.
    pub fn drain(&mut self, element: u32, sink: usize) {
        if self.particles.clumps.of(element).is_some() {
            self.fail("drained a sphere of a clump");
        } else if self.claim(element) {
            let (particles, sources) = (&mut self.world.particles, &mut self.world.sources);
            let (particle, exit) = (particles.store[element], Exit::Sink(sink as u16));
            sources.book(exit, particle.mass);
            sources.passages.push((exit.passage(), particle));
            particles.needs_pruning |= particle.presence != Presence::Parked;
            particles.store.remove(element);
        }
    }

    /// Gives the next solve an impulse to start a contact from, unless the last step has left it one.
    pub fn remember(&mut self, first: u32, second: Other, normal: DVec3, impulse: Impulse) {
        let history = &mut self.world.history;
        match second {
            Other::Particle(second) => history.remember_pair(first, second, impulse),
            Other::Body(body) => history.remember_wall(first, body, normal, impulse),
        }
    }

    /// Adds the force of parked particles on a body to [`World::body_force`]. It does not move the body.
    pub fn add_body_force(&mut self, body: usize, force: DVec3) {
        self.world.body_loads[body].force += force;
    }

    /// Adds their torque about the body's [centre](World::body_centre) to [`World::body_torque`].
    pub fn add_body_torque(&mut self, body: usize, torque: DVec3) {
        self.world.body_loads[body].torque += torque;
    }

    /// Adds the power that a body gave to parked particles to [`World::body_power`], in W.
    pub fn add_body_power(&mut self, body: usize, power: f64) {
        self.world.body_powers[body] += power;
    }

    /// Adds a force, and a torque about a point, to a body's loads in the last step. If the body can move, they also act on
    /// it during the next. This is for parked particles that are not [attached](crate::Attachment) to the body.
    pub fn push_body(&mut self, body: usize, force: DVec3, torque: DVec3, about: DVec3) {
        let mut load = Wrench::at(force, about - self.body_centre(body));
        load.torque += torque;
        self.world.body_loads[body] = self.body_loads[body] + load;
        self.world.bodies.push(body, load);
    }

    /// Adds the work that drives did on parked particles to [`Energy::work_in`](crate::Energy::work_in), in J.
    pub fn add_work(&mut self, work: f64) {
        self.world.ledger.work_in += work;
    }

    /// Adds the energy that parked particles lost by friction to [`Energy::dissipated`](crate::Energy::dissipated), in J.
    pub fn add_loss(&mut self, loss: f64) {
        self.world.ledger.absorbed += loss;
    }
}

const NOT_ITS_OWN: &str = "changed a particle that another reduction had parked";
