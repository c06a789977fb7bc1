//! Where the energy goes.
//!
//! Work and dissipation are summed from the impulses, step by step, while kinetic and potential energy are read from the
//! state. What is left unexplained shows how far the stepping can be trusted.

use glam::DVec3;
use granule_contact::Integrator;
use granule_geom::ContactGeometry;
use granule_mcp::Impulse;

use crate::{Passage, World, stored};

/// A world's energy, in J. Kinetic and potential energy, plus `dissipated`, less `work_in`, stay the same but for the
/// errors of stepping.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Energy {
    /// The kinetic energy of the particles and the free bodies.
    pub kinetic: f64,
    /// Their potential energy in gravity, measured from the origin, plus the energy in the contacts' springs and bonds.
    pub potential: f64,
    /// The work of driven bodies, presses, motors, outlets, air and outside forces so far, plus the energy that emitters
    /// brought, less what sinks took.
    pub work_in: f64,
    /// What friction, rolling resistance and damping have taken so far.
    pub dissipated: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Ledger {
    pub work_in: f64,
    /// The energy that the contacts have absorbed so far, to dissipate or to store, in J.
    pub absorbed: f64,
    /// Whether the energy that the first step's contacts already held has been entered.
    is_open: bool,
}

stored!(Ledger { "work_in" => work_in, "taken" => absorbed, "is_open" => is_open });

impl World {
    /// The energy ledger. Particles that a reduction has parked count as it last placed them.
    pub fn energy(&self) -> Energy {
        let potential = |mass: f64, centre: DVec3| -mass * self.settings().gravity.dot(centre);
        let stored = self.stored_energy();
        let mut energy = Energy {
            kinetic: self.kinetic_energy(),
            potential: stored,
            work_in: self.ledger.work_in,
            dissipated: 0.0,
        };
        if !self.materials().laws().iter().all(|law| law.is_lossless()) {
            energy.dissipated = (self.ledger.absorbed - stored).max(0.0);
        }
        for particle in self.particles.store.iter() {
            energy.potential += potential(particle.mass, particle.position);
        }
        for (number, body) in self.bodies.states().iter().enumerate() {
            if let Some(body) = body.filter(|_| self.bodies.is_free(number)) {
                let centre = body.shown.unwrap_or(body.pose).apply(body.own.centre);
                energy.kinetic += body.rigid().kinetic_energy();
                energy.potential += potential(body.own.mass, centre);
            }
        }
        energy
    }

    /// The energy that the springs and bonds of the last step's loaded contacts hold now, in J.
    pub fn stored_energy(&self) -> f64 {
        let (store, step) = (&self.particles.store, self.now());
        let energy = |geometry: ContactGeometry, [first, second]: [usize; 2], impulse: Impulse| {
            let laws = Integrator::new(&self.controller.conditions(geometry.radius, &step));
            let force = impulse.linear.as_dvec3().dot(geometry.normal) / step.clock.longest;
            laws.stored_energy(&geometry, step.materials.law(first, second), force)
        };
        let between = self.history.pairs().filter_map(|(first, second, impulse)| {
            let (first, second) = (store.get(first)?, store.get(second)?);
            let offset = (step.settings.cell).shortest(first.position - second.position);
            let (normal, reach) = (
                offset.normalize_or(DVec3::Z),
                first.radius() + second.radius(),
            );
            let (gap, speed) = (
                offset.length() - reach,
                normal.dot(first.velocity - second.velocity),
            );
            let radius = first.radius() * second.radius() / reach;
            let inverse_mass = first.mass.recip() + second.mass.recip();
            let geometry = ContactGeometry::flat(normal, gap, speed, radius, inverse_mass, 0.0);
            Some(energy(geometry, [first.material, second.material], impulse))
        });
        let images = self.bodies.all_images(&step.moment, &step.settings.cell);
        let at_walls = (self.history.walls()).filter_map(|(element, body, normal, impulse)| {
            let particle = store.get(element)?;
            let (normal, radius) = (normal.as_dvec3(), particle.radius());
            let own = &images[images.partition_point(|image| image.path.number < body as usize)..];
            let own = own
                .iter()
                .take_while(|image| image.path.number == body as usize);
            let touches = own.flat_map(|image| {
                let pose = image.path.start;
                let touches =
                    (image.body.shape).touches(pose.undo(particle.position), 2.0 * radius);
                (touches.into_iter())
                    .map(move |touch| (normal.dot(pose.rotation * touch.normal), touch, image))
            });
            let (_, touch, placed) = touches.max_by(|a, b| a.0.total_cmp(&b.0))?;
            let (_, surface) = placed.surfaces(particle.position, normal, radius);
            let (gap, speed) = (
                touch.distance - radius,
                normal.dot(particle.velocity - surface),
            );
            let inverse_mass = particle.mass.recip();
            let mut geometry = ContactGeometry::flat(normal, gap, speed, radius, inverse_mass, 0.0);
            geometry.is_at_wall = true;
            Some(energy(
                geometry,
                [particle.material, placed.body.material],
                impulse,
            ))
        });
        between.chain(at_walls).sum()
    }

    /// Books the energy of the particles that came and went in this step, and in the first step that of their contacts.
    pub(crate) fn book_emitted_and_drained_energy(&mut self) {
        if !std::mem::replace(&mut self.ledger.is_open, true) {
            let brought = self.stored_energy();
            self.ledger.work_in += brought;
            self.ledger.absorbed += brought;
        }
        for (passage, particle) in &self.sources.passages {
            let sign = match passage {
                Passage::Emitted => 1.0,
                Passage::Drained(_) => -1.0,
                Passage::Lost => continue,
            };
            self.ledger.work_in += sign * particle.energy(self.physics.settings.gravity);
        }
    }
}
