//! Reading a world.

use glam::DVec3;
use granule_contact::MaterialTable;
use granule_geom::Pose;

use crate::{Amount, Body, Particle, Settings, World};

/// A lasting contact of the last step. Impacts are not among them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ContactForce {
    /// The centre of a particle.
    pub from: DVec3,
    /// The centre of the other particle, or the point on a body.
    pub to: DVec3,
    /// The force on the first, in N.
    pub force: DVec3,
}

impl ContactForce {
    /// A contact with these values.
    pub fn new(from: DVec3, to: DVec3, force: DVec3) -> Self {
        Self { from, to, force }
    }
}

impl World {
    /// The settings that it was made with.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The materials that it was made with.
    pub fn materials(&self) -> &MaterialTable {
        &self.materials
    }

    /// The steps taken.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Simulated time, in s.
    pub fn time(&self) -> f64 {
        self.steps as f64 * self.settings.time_step
    }

    /// The number of particles.
    pub fn particle_count(&self) -> usize {
        self.particles.len()
    }

    /// The particles, in order of id. Those that a reduction has parked are where it last placed them.
    pub fn particles(&self) -> impl ExactSizeIterator<Item = &Particle> + Clone {
        let mut particles: Vec<&Particle> = self.particles.iter().collect();
        particles.sort_by_key(|particle| particle.id());
        particles.into_iter()
    }

    /// The particle that has an [`element`](Particle::element), if any does.
    pub fn particle(&self, element: u32) -> Option<&Particle> {
        self.particles.get(element)
    }

    /// The particles' kinetic energy, spin included, in J.
    pub fn kinetic_energy(&self) -> f64 {
        let energy = |particle: &Particle| {
            0.5 * (particle.mass * particle.velocity.length_squared()
                + particle.inertia() * particle.spin.length_squared())
        };
        self.particles
            .iter()
            .map(energy)
            .fold(0.0, |sum, energy| sum + energy)
    }

    /// The bodies, by number.
    pub fn bodies(&self) -> &[Body] {
        &self.bodies
    }

    /// Where a body is now, or `None` if it does not exist for the coming step.
    pub fn body_pose(&self, body: usize) -> Option<Pose> {
        self.bodies[body]
            .during(self.time(), self.settings.time_step)
            .map(|placed| placed.start)
    }

    /// The mean force that particles put on a body in the last step, impacts included, in N.
    pub fn body_force(&self, body: usize) -> DVec3 {
        self.body_forces[body]
    }

    /// What an emitter has delivered.
    pub fn emitted(&self, emitter: usize) -> Amount {
        self.feeds[emitter].delivered
    }

    /// What an emitter should have delivered by now, but found no room for.
    pub fn shortfall(&self, emitter: usize) -> Amount {
        self.feeds[emitter].shortfall(self.time())
    }

    /// What a sink has removed.
    pub fn drained(&self, sink: usize) -> Amount {
        self.sinks[sink].removed
    }

    /// What was removed because its position or speed had outgrown the numbers that hold it.
    pub fn lost(&self) -> Amount {
        self.lost
    }

    /// The contacts that carried a load in the last step.
    pub fn contact_forces(&self) -> impl Iterator<Item = ContactForce> {
        let force =
            |impulse: granule_mcp::Impulse| impulse.linear.as_dvec3() / self.settings.time_step;
        let between = self
            .history
            .pairs
            .iter()
            .filter_map(move |(first, second, impulse)| {
                let (from, to) = (
                    self.particles.get(first)?.position,
                    self.particles.get(second)?.position,
                );
                Some(ContactForce {
                    from,
                    to,
                    force: force(impulse),
                })
            });
        let at_walls =
            self.history
                .walls
                .iter()
                .filter_map(move |(element, _, (normal, impulse))| {
                    let particle = self.particles.get(element)?;
                    let to = particle.position - normal.as_dvec3() * particle.radius();
                    Some(ContactForce {
                        from: particle.position,
                        to,
                        force: force(impulse),
                    })
                });
        between.chain(at_walls)
    }
}
