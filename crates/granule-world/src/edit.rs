//! Adding and removing particles between steps, with their energy booked as an emitter's or a sink's is.

use crate::error::require;
use crate::particles::Presence;
use crate::{Particle, Reduction, Seam, SetupError, World};

impl World {
    /// Refuses a particle that this world cannot hold, wherever it lies.
    pub fn check_particle(&self, particle: &Particle) -> Result<(), SetupError> {
        self.checked_mass(particle)?;
        (self.settings()).check_velocity(&particle.velocity.into(), "a particle's velocity")
    }

    /// Adds all of these particles to a world that may have been stepped, or else none. Returns them with their ids.
    pub fn insert_particles(
        &mut self,
        particles: &[Particle],
    ) -> Result<Vec<Particle>, SetupError> {
        particles
            .iter()
            .try_for_each(|particle| self.check_particle(particle))?;
        let insert = |&particle| {
            let element = self.add_particle(particle)?;
            let added = self.particles.store[element];
            self.ledger.work_in += added.energy(self.physics.settings.gravity);
            Ok(added)
        };
        particles.iter().map(insert).collect()
    }

    /// Removes the particles with these elements, each with the rest of its clump, and returns them as they were.
    ///
    /// The run's `reduction` must have been [published](Reduction::publish), and is asked to [unpark](Reduction::unpark)
    /// them. Nothing is removed if it does not.
    pub fn remove_particles(
        &mut self,
        elements: &[u32],
        reduction: &mut impl Reduction,
    ) -> Result<Vec<Particle>, SetupError> {
        const NAME: &str = "a particle that is removed";
        let exist = self.particles.store.has_all(elements);
        require(exist, NAME, "one of the world's")?;
        let mut spheres = Vec::from_iter(elements.iter().flat_map(|&element| self.grain(element)));
        spheres.sort_unstable();
        spheres.dedup();
        let removed = Vec::from_iter(spheres.iter().map(|&element| self.particles.store[element]));

        let first_freed = self.particles.active.len();
        reduction.unpark(&mut Seam::new(self), &spheres);
        (self.particles).show_freed(first_freed, &self.physics.during(self.clock));
        let is_free = |&element: &u32| self.particles.store[element].presence == Presence::Free;
        require(
            spheres.iter().all(is_free),
            NAME,
            "one that its reduction can unpark",
        )?;

        let gravity = self.physics.settings.gravity;
        self.ledger.work_in -= removed
            .iter()
            .map(|particle| particle.energy(gravity))
            .sum::<f64>();
        // The next particles to be added take over these elements, and must not inherit their loads.
        self.history
            .forget(|element| spheres.binary_search(&element).is_ok());
        self.particles.remove(&spheres);
        Ok(removed)
    }

    /// Keeps every adaptive step from now on at or below this length, in s, as particles need that are smaller or faster
    /// than those that the longest step was chosen for.
    pub fn limit_step(&mut self, seconds: f64) -> Result<(), SetupError> {
        self.controller.limit_step(seconds, self.clock.longest)
    }
}
