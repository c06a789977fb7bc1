//! Where the energy goes.
//!
//! Work and dissipation are summed from the impulses, step by step, while kinetic and potential energy are read from the
//! state. What is left unexplained shows how far the stepping can be trusted.

use glam::DVec3;
use granule_contact::ContactLaw;
use granule_geom::Touch;
use granule_mcp::Impulse;

use crate::detect::ContactGeometry;
use crate::solve::Integrator;
use crate::survey::Work;
use crate::{Motion, Particle, Passage, Scheme, World, stored};

/// A world's energy, in J. Kinetic and potential energy, plus `dissipated`, less `work_in`, stay the same but for the
/// errors of stepping.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Energy {
    /// Of the particles and the free bodies.
    pub kinetic: f64,
    /// Of their weight, from the origin, and of the contacts' springs and cohesive bonds.
    pub potential: f64,
    /// The work of driven bodies, presses, motors and outlets so far, and what emitters brought less what sinks took.
    pub work_in: f64,
    /// What friction, rolling resistance and damping have taken so far.
    pub dissipated: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Ledger {
    pub work_in: f64,
    /// What the contacts have taken so far, to dissipate or to store.
    taken: f64,
    /// Whether what the first contacts already held has been entered.
    is_open: bool,
}

stored!(Ledger {
    work_in,
    taken,
    is_open
});

impl Ledger {
    /// Adds a step. `sinking` is the potential energy that particles lost by moving otherwise than at the velocities
    /// that they kept, as when they land.
    pub fn add_step(&mut self, work: Work, sinking: f64) {
        self.work_in += work.drives;
        self.taken += sinking - work.contacts;
    }
}

impl Particle {
    /// In J, spin included.
    pub(crate) fn kinetic_energy(&self) -> f64 {
        0.5 * (self.mass * self.velocity.length_squared()
            + self.inertia() * self.spin.length_squared())
    }

    /// Its kinetic energy and that of its weight, in J.
    pub(crate) fn energy(&self, gravity: DVec3) -> f64 {
        self.kinetic_energy() - self.mass * gravity.dot(self.position)
    }
}

impl World {
    /// The energy ledger. Particles that a reduction has parked count as it last placed them.
    pub fn energy(&self) -> Energy {
        let weight = |mass: f64, centre: DVec3| -mass * self.settings.gravity.dot(centre);
        let stored = self.stored_energy();
        let mut energy = Energy {
            kinetic: self.kinetic_energy(),
            potential: stored,
            work_in: self.ledger.work_in,
            dissipated: match self.materials.laws().iter().all(|law| law.is_lossless()) {
                true => 0.0,
                false => (self.ledger.taken - stored).max(0.0),
            },
        };
        for particle in self.particles.iter() {
            energy.potential += weight(particle.mass, particle.position);
        }
        for (part, body) in self.parts.iter().zip(&self.bodies) {
            if let (Some(part), Motion::Free(_)) = (part, &body.motion) {
                energy.kinetic += part.rigid().kinetic_energy();
                energy.potential += weight(
                    part.own.mass,
                    part.shown.unwrap_or(part.pose).apply(part.own.centre),
                );
            }
        }
        energy
    }

    /// What the springs and bonds of the last step's loaded contacts hold now, in J.
    ///
    /// It is shared between Granule's crates, and no part of the promised API.
    #[doc(hidden)]
    pub fn stored_energy(&self) -> f64 {
        let between = self.history.pairs().filter_map(|(first, second, impulse)| {
            let (first, second) = (self.particles.get(first)?, self.particles.get(second)?);
            let offset = self
                .settings
                .cell
                .shortest(first.position - second.position);
            let (normal, reach) = (
                offset.normalize_or(DVec3::Z),
                first.radius() + second.radius(),
            );
            let separating = normal.dot(first.velocity - second.velocity);
            let (radius, inverse_mass) = (
                first.radius() * second.radius() / reach,
                first.mass.recip() + second.mass.recip(),
            );
            let geometry = ContactGeometry::flat(
                normal,
                offset.length() - reach,
                separating,
                radius,
                inverse_mass,
                0.0,
            );
            Some(self.contact_energy(
                &geometry,
                self.materials.law(first.material, second.material),
                impulse,
            ))
        });
        let bodies = Vec::from_iter((0..self.bodies.len()).map(|body| self.placed(body)));
        let at_walls = self
            .history
            .walls()
            .filter_map(|(element, body, normal, impulse)| {
                let (particle, body, normal) = (
                    self.particles.get(element)?,
                    body as usize,
                    normal.as_dvec3(),
                );
                let (placed, radius) = (bodies.get(body)?.as_ref()?, particle.radius());
                let likeness = |touch: &Touch| normal.dot(placed.start.rotation * touch.normal);
                let touches =
                    (placed.body.shape).touches(placed.start.undo(particle.position), 2.0 * radius);
                let touch = touches
                    .into_iter()
                    .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))?;
                let separating = normal
                    .dot(particle.velocity - placed.surfaces(particle.position, normal, radius).1);
                let geometry = ContactGeometry::flat(
                    normal,
                    touch.distance - radius,
                    separating,
                    radius,
                    particle.mass.recip(),
                    0.0,
                );
                Some(self.contact_energy(
                    &geometry,
                    self.materials.law(particle.material, placed.body.material),
                    impulse,
                ))
            });
        between.chain(at_walls).sum()
    }

    fn contact_energy(
        &self,
        geometry: &ContactGeometry,
        law: &ContactLaw,
        impulse: Impulse,
    ) -> f64 {
        let (spring, radius) = (law.spring, geometry.radius);
        let integrator = Integrator::new(
            &self.settings,
            &self.clock,
            radius,
            self.control.hardest_blow,
            &self.control,
        );
        // Bonds and resolved springs trade their energy with the velocities in the middle of the last step.
        let middle_gap = geometry.gap - 0.5 * geometry.separating * self.clock.previous;
        let bond = law.bond_energy(middle_gap, radius);
        if self.settings.scheme != Scheme::Spook {
            return bond;
        } else if integrator.resolves(geometry, spring) {
            return bond + spring.energy(-middle_gap, radius);
        }
        // Overlap that the force does not account for is stray, and holds no energy.
        let force =
            impulse.linear.as_dvec3().dot(geometry.normal) / self.settings.time_step + law.cohesion;
        let borne =
            (force / (spring.force(-geometry.gap, radius) + f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        bond + borne * borne * spring.energy(-geometry.gap, radius)
    }

    /// Books the energy that came and went in this step with particles, and in the first step with their contacts.
    pub(crate) fn close_ledger(&mut self) {
        if !std::mem::replace(&mut self.ledger.is_open, true) {
            let brought = self.stored_energy();
            self.ledger.work_in += brought;
            self.ledger.taken += brought;
        }
        for (passage, particle) in &self.passages {
            let sign = match passage {
                Passage::Emitted => 1.0,
                Passage::Drained(_) => -1.0,
                Passage::Lost => continue,
            };
            self.ledger.work_in += sign * particle.energy(self.settings.gravity);
        }
    }
}
