//! Converting between the state that a world shows and the staggered state that a step works with.
//!
//! The default scheme is a leapfrog, whose velocities [`granule_machine::HalfStep`] converts.
//!
//! Moreau and Jean's scheme (Profizi and Charles, Table 1) moves half a step, solves there, and moves the other half. From
//! one midpoint to the next that is one whole step with the solved velocity, as in the leapfrog. So for the length of a
//! step positions and time are those of the midpoint, and between steps they are shown halfway between two midpoints.

use glam::DVec3;
use granule_collide::SortedParticle;
use granule_machine::Toward;

use super::{Particles, Presence};
use crate::physics::Step;
use crate::{Scheme, World};

impl Particles {
    /// Converts the velocities of the active particles and of the clumps, each from an index on.
    pub fn convert_velocities(
        &mut self,
        toward: Toward,
        [first, first_clump]: [usize; 2],
        step: &Step,
    ) {
        let has_forces = step.settings.gravity != DVec3::ZERO
            || !self.forces.is_empty()
            || !self.drags.is_empty();
        if !(has_forces && step.moment.is_leapfrog) {
            return;
        }
        let half = step.moment.half_of(step.clock.previous);
        for index in first..self.active.len() {
            self.store.look_ahead(&self.active, index);
            let element = self.active[index];
            let outside = self.outside_acceleration(element, self.store[element].mass.recip());
            let particle = &mut self.store[element];
            let how = particle.extrapolation;
            particle.set_twist(half.convert(toward, how, particle.twist(), outside));
        }
        for index in first_clump..self.clumps.free().len() {
            let clump = &self.clumps.free()[index];
            let state = clump.state;
            let outside = self.load_on(clump).map(|load| load.force / state.mass);
            let how = self.store[clump.members[0].0].extrapolation;
            let clump = &mut self.clumps.free_mut()[index];
            clump.state.twist = half.convert(toward, how, state.twist, outside);
            // A force on one sphere accelerates the whole clump, so its spheres cannot be converted one by one.
            for &(element, place) in clump.members.iter().filter(|_| outside.is_some()) {
                self.store[element].set_twist(clump.sphere(place).1);
            }
        }
    }

    fn move_to_midpoints(&mut self, step: &Step) {
        let (half, cell) = (0.5 * step.clock.longest, step.settings.cell);
        // A particle that has just been added has no midpoint yet. The others' are put in place below.
        for &element in &self.active {
            let particle = &mut self.store[element];
            particle.position = cell.wrap(particle.position + particle.velocity * half);
        }
        for (element, position) in self.midpoints.drain(..) {
            self.store[element].position = position;
        }
        for clump in (self.clumps.free_mut().iter_mut()).filter(|clump| !clump.is_at_midpoint) {
            clump.state = clump.state.advanced([clump.state.twist; 2], half);
            clump.is_at_midpoint = true;
        }
    }

    /// Between steps, turns the midpoints at which a reduction has freed the active particles from an index on into the
    /// positions that a world shows.
    pub fn show_freed(&mut self, first: usize, step: &Step) {
        if step.settings.scheme == Scheme::Spook {
            return;
        }
        for &element in &self.active[first..] {
            let particle = &mut self.store[element];
            let back = particle.velocity * (0.5 * step.clock.longest);
            self.midpoints.push((element, particle.position));
            particle.position = step.settings.cell.wrap(particle.position - back);
        }
    }

    /// `starts` holds the active particles as they began the step, unless the step was not taken.
    fn move_off_midpoints(&mut self, starts: &[SortedParticle], step: &Step) {
        let cell = step.settings.cell;
        for (index, &element) in self.active.iter().enumerate() {
            if self.store.get(element).map(|particle| particle.presence) != Some(Presence::Free) {
                continue;
            }
            let particle = &mut self.store[element];
            let travel = match starts.get(index) {
                Some(start) => cell.shortest(particle.position - start.position()),
                None => particle.velocity * step.clock.longest,
            };
            self.midpoints.push((element, particle.position));
            particle.position = cell.wrap(particle.position - 0.5 * travel);
        }
    }
}

impl World {
    /// Turns the shown state into the staggered one that a step works with.
    pub(crate) fn stagger(&mut self) {
        let step = &self.physics.during(self.clock);
        (self.particles).convert_velocities(Toward::MidStep, [0, 0], step);
        self.bodies
            .convert_velocities(Toward::MidStep, &step.moment);
        if step.settings.scheme != Scheme::Spook {
            self.particles.move_to_midpoints(step);
            self.bodies.move_to_midpoints(0.5 * step.clock.longest);
            self.clock.is_at_midpoint = true;
        }
    }

    /// Turns the staggered state back into the shown one, and ends the visits of parked particles.
    pub(crate) fn synchronise(&mut self, has_moved: bool) {
        let step = &self.physics.during(self.clock);
        if std::mem::take(&mut self.clock.is_at_midpoint) {
            let starts = has_moved.then_some(&self.contacts.sorted.particles[..]);
            (self.particles).move_off_midpoints(starts.unwrap_or_default(), step);
        }
        self.particles.prune();
        (self.particles).convert_velocities(Toward::EndOfStep, [0, 0], step);
        self.bodies
            .convert_velocities(Toward::EndOfStep, &step.moment);
    }
}
