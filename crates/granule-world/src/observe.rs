//! Reading a world.

use glam::DVec3;
use granule_contact::MaterialTable;
use granule_geom::{MassProperties, Pose, Region};
use granule_mcp::{Impulse, Twist};

use crate::{Amount, Body, JointReading, Other, Particle, Passage, Scheme, Settings, World};

/// A loaded contact of the last step.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ContactForce {
    /// The centre of the first particle.
    pub from: DVec3,
    /// The centre of the nearest image of the other particle, or the point on a body.
    pub to: DVec3,
    /// The mean force on the first particle, impacts included, in N.
    pub force: DVec3,
    /// The [id](Particle::id) of the first particle, if it is known.
    pub first: Option<u64>,
    /// The id of the other side, if it is a particle.
    pub second: Option<u64>,
    /// The number of the body, if the other side is one.
    pub body: Option<usize>,
}

impl ContactForce {
    /// A contact with these values.
    pub fn new(from: DVec3, to: DVec3, force: DVec3) -> Self {
        Self {
            from,
            to,
            force,
            first: None,
            second: None,
            body: None,
        }
    }

    /// The same contact with its sides named, given the element of its first particle and its second side.
    pub fn between(mut self, world: &World, first: u32, second: Other) -> Self {
        let id = |element: u32| world.particle(element).map(Particle::id);
        (self.first, self.second) = (id(first), second.particle().and_then(id));
        if let Other::Body(body) = second {
            self.body = Some(body as usize);
        }
        self
    }
}

impl World {
    /// The settings that it was made with.
    pub fn settings(&self) -> &Settings {
        &self.physics.settings
    }

    /// The materials that it was made with.
    pub fn materials(&self) -> &MaterialTable {
        &self.physics.materials
    }

    /// The number of steps taken.
    pub fn steps(&self) -> u64 {
        self.clock.steps
    }

    /// Simulated time, in s. Within a step of a midpoint scheme, as a [`Reduction`](crate::Reduction) sees it, this time
    /// and all positions are those of the step's middle.
    pub fn time(&self) -> f64 {
        self.clock.time()
    }

    /// Simulated time divided by the [longest step](Settings::time_step). With a fixed step it is a whole number.
    pub fn time_in_longest_steps(&self) -> f64 {
        self.clock.elapsed
    }

    /// The range of times, in longest steps, that lie nearer to the end of the last step than to that of any other. Output
    /// that is due at a time in this range belongs to the present state.
    pub fn nearest_times(&self) -> [f64; 2] {
        self.clock.nearest
    }

    /// The length of the last step, in s. Within a step, as a [`Reduction`](crate::Reduction) sees it, it is that step's.
    pub fn time_step(&self) -> f64 {
        self.clock.step
    }

    /// The time that the last step's forces stand for, in s: the mean of its length and that of the step before.
    /// Forces times this add up to the exact impulse.
    pub fn force_time(&self) -> f64 {
        self.clock.impulse_time
    }

    /// The sum of [`force_time`](Self::force_time) over all steps, in s.
    pub fn total_force_time(&self) -> f64 {
        match self.settings().scheme {
            Scheme::Spook => self.time() - 0.5 * self.clock.previous,
            _ => self.time(),
        }
    }

    /// The number of particles.
    pub fn particle_count(&self) -> usize {
        self.particles.store.len()
    }

    /// The id that the next particle will get, which is the number of particles that there have ever been.
    pub fn next_id(&self) -> u64 {
        self.particles.store.next_id()
    }

    /// The particles, in order of id. Those that a reduction has parked are where it last placed them, so
    /// [`publish`](crate::Reduction::publish) it first.
    pub fn particles(&self) -> impl ExactSizeIterator<Item = &Particle> + Clone {
        let mut particles = Vec::from_iter(self.particles.store.iter());
        particles.sort_by_key(|particle| particle.id());
        particles.into_iter()
    }

    /// The particle that has an [`element`](Particle::element), if any does.
    #[inline]
    pub fn particle(&self, element: u32) -> Option<&Particle> {
        self.particles.store.get(element)
    }

    /// The elements of the grain that a particle is part of: all the spheres of its clump, always in one order, or else only
    /// itself.
    #[inline]
    pub fn grain(&self, element: u32) -> impl Iterator<Item = u32> + Clone {
        let members = (self.particles.clumps.of(element)).map_or(&[][..], |clump| &clump.members);
        (members.iter().map(|member| member.0)).chain(members.is_empty().then_some(element))
    }

    /// The [outside force](Self::set_force) on the particle with this element, in N.
    pub fn force(&self, element: u32) -> DVec3 {
        self.particles.force_on(element).unwrap_or_default()
    }

    /// The particles' kinetic energy, spin included, in J.
    pub fn kinetic_energy(&self) -> f64 {
        let (store, clumps) = (&self.particles.store, &self.particles.clumps);
        let single = store.iter().filter(|particle| particle.clump().is_none());
        let parked =
            (clumps.parked()).map(|clump| clump.state_of_spheres(store, &self.settings().cell));
        let rigid = clumps.free().iter().map(|clump| clump.state).chain(parked);
        (single.map(Particle::kinetic_energy))
            .chain(rigid.map(|state| state.kinetic_energy()))
            .fold(0.0, |sum, energy| sum + energy)
    }

    /// The bodies, by number.
    pub fn bodies(&self) -> &[Body] {
        self.bodies.bodies()
    }

    /// Where a body is now, or `None` if it does not exist for the coming step.
    pub fn body_pose(&self, body: usize) -> Option<Pose> {
        let state = self.bodies.states()[body].filter(|_| !self.clock.is_at_midpoint);
        let pose = || {
            (state.and_then(|state| state.shown))
                .unwrap_or_else(|| self.bodies.pose(body, &self.now().moment))
        };
        self.bodies.exists(body, &self.now().moment).then(pose)
    }

    /// The spin of a free or pressing body, and the velocity of its centre of mass. It is zero for any other body.
    pub fn body_twist(&self, body: usize) -> Twist {
        self.bodies.states()[body].map_or(Twist::ZERO, |state| state.twist)
    }

    /// The velocity of a body's surface in the coming step, at a point where it has this unit normal. It is zero if the body
    /// does not exist.
    pub fn surface_velocity(&self, body: usize, point: DVec3, normal: DVec3) -> DVec3 {
        let placed = self.bodies.placed(body, &self.now().moment);
        placed.map_or(DVec3::ZERO, |placed| placed.surface(point, normal).linear)
    }

    /// The direction in which the longest straight run of a [conveyor](crate::Motion::Conveyor) carries its load. It is absent
    /// for any other body, and for a conveyor that is curved all over.
    pub fn conveyor_heading(&self, body: usize) -> Option<DVec3> {
        self.bodies.heading(body)
    }

    /// A free body's mass, with its centre and inertia as it is placed now.
    pub fn body_mass(&self, body: usize) -> Option<MassProperties> {
        let mut state = self.bodies.states()[body].filter(|_| self.bodies.is_free(body))?;
        state.pose = self.body_pose(body).unwrap_or(state.pose);
        Some(MassProperties {
            mass: state.own.mass,
            centre: state.centre(),
            inertia: state.rigid().falling(DVec3::ZERO).inertia,
        })
    }

    /// The mean force that particles put on a body in the last step, impacts included, in N.
    pub fn body_force(&self, body: usize) -> DVec3 {
        self.body_loads[body].force
    }

    /// The torque of that force about a point, in N m. Particles that a reduction has merged with the body are taken to
    /// act at its [centre](Self::body_centre), unless the reduction adds their torque.
    pub fn body_torque(&self, body: usize, about: DVec3) -> DVec3 {
        let load = self.body_loads[body];
        load.torque + (self.body_centre(body) - about).cross(load.force)
    }

    /// A body's centre of mass if it is free, and otherwise where the middle of its shape, or a plane's point, is now.
    pub fn body_centre(&self, body: usize) -> DVec3 {
        self.bodies.centre(body, &self.now().moment)
    }

    /// How far a body's [centre](Self::body_centre) has moved from where the body was given, in m.
    pub fn body_shift(&self, body: usize) -> DVec3 {
        self.body_centre(body) - self.bodies.own_centre(body)
    }

    /// The pairs of bodies that collide and are notably inside each other now, with the depth in m. The next steps will
    /// push them apart.
    pub fn overlapping_bodies(&self) -> Vec<(usize, usize, f64)> {
        self.bodies.overlapping(&self.now().moment)
    }

    /// The state of a joint.
    pub fn joint(&self, joint: usize) -> JointReading {
        self.bodies.reading(joint)
    }

    /// What an emitter has delivered.
    pub fn emitted(&self, emitter: usize) -> Amount {
        self.sources.emitters[emitter].delivered
    }

    /// What an emitter should have delivered by now, but found no room for.
    pub fn shortfall(&self, emitter: usize) -> Amount {
        self.sources.emitters[emitter].shortfall(self.time())
    }

    /// Each outlet's region, with its mean velocity over the coming seconds.
    pub fn outlets(&self, seconds: f64) -> impl Iterator<Item = (Region, DVec3)> {
        self.sources.outlets_during(self.time(), seconds)
    }

    /// The sinks, by number. The step drains only free particles.
    pub fn sinks(&self) -> impl Iterator<Item = &Region> {
        self.sources.sinks.iter().map(|sink| &sink.region)
    }

    /// The number of the first sink that a centre enters on a straight way from `start` to `end`.
    #[inline]
    pub fn sink_entered(&self, start: DVec3, end: DVec3) -> Option<usize> {
        self.sources.sink_entered(start, end)
    }

    /// What a sink has removed.
    pub fn drained(&self, sink: usize) -> Amount {
        self.sources.sinks[sink].removed
    }

    /// The particles that came or went in the last step, in that order, each as it was then.
    ///
    /// A clump leaves as a whole, so each of its spheres is then given at the clump's centre of mass.
    pub fn passages(&self) -> &[(Passage, Particle)] {
        &self.sources.passages
    }

    /// What was removed because its position or speed had outgrown the numbers that hold it.
    pub fn lost(&self) -> Amount {
        self.sources.lost
    }

    /// The contacts that carried a load in the last step.
    pub fn contact_forces(&self) -> impl Iterator<Item = ContactForce> {
        let contact = |first: &Particle, second: Other, offset: DVec3, impulse: Impulse| {
            let force = impulse.linear.as_dvec3() / self.clock.longest;
            let contact = ContactForce::new(first.position, first.position - offset, force);
            contact.between(self, first.element(), second)
        };
        let between = (self.history.pairs()).filter_map(move |(first, second, impulse)| {
            let (first, other) = (self.particle(first)?, self.particle(second)?);
            let offset = (self.settings().cell).shortest(first.position - other.position);
            Some(contact(first, Other::Particle(second), offset, impulse))
        });
        let at_walls = (self.history.walls()).filter_map(move |(first, body, normal, impulse)| {
            let first = self.particle(first)?;
            let offset = normal.as_dvec3() * first.radius();
            Some(contact(first, Other::Body(body), offset, impulse))
        });
        between.chain(at_walls)
    }
}
