//! The end of the step: new positions and velocities, sinks, forces on bodies, and what the next step remembers.

use glam::DVec3;
use granule_mcp::Twist;
use rayon::prelude::*;

use crate::detect::SAFE_TRAVEL;
use crate::impacts::Rebound;
use crate::{CHUNK, World};

/// Beyond this a coordinate's square overflows, or a speed's does in `f32`.
const FARTHEST: f64 = 1e100;
const FASTEST: f64 = 1e15;

impl World {
    pub(crate) fn advance(&mut self, rebound: &Rebound) {
        self.book_body_forces(rebound);
        let positions = self.new_positions();
        let Self {
            history,
            contacts,
            active,
            solution,
            particles,
            sinks,
            lost,
            settings,
            ..
        } = self;
        let record = || history.record(contacts, &active.elements, &solution.impulses, rebound);
        let update = || {
            for (&index, &velocity) in rebound.particles.iter().zip(&rebound.solution.velocities) {
                solution.velocities[index as usize] = velocity;
            }
            for ((&element, position), twist) in active
                .elements
                .iter()
                .zip(positions)
                .zip(&solution.velocities)
            {
                let particle = &mut particles[element];
                let sink = sinks
                    .iter_mut()
                    .find(|sink| sink.takes(particle.position, position));
                let tally = sink
                    .map(|sink| &mut sink.removed)
                    .or((!is_in_range(position, twist)).then_some(&mut *lost));
                particle.swerve =
                    (particle.velocity.distance(twist.linear) * settings.time_step) as f32;
                (particle.position, particle.velocity, particle.spin) =
                    (position, twist.linear, twist.angular);
                if let Some(tally) = tally {
                    tally.add(particle.mass);
                    particles.remove(element);
                }
            }
        };
        rayon::join(record, update);
        if self.particles.len() < self.active.elements.len() {
            self.active.forget_removed(&self.particles);
        }
        self.steps += 1;
    }

    /// `x + Δt v`, except that no centre passes through a wall.
    ///
    /// Contacts foresee the free paths. A particle that the solve throws off its path, or that glances off one wall
    /// into another, is stopped where it touches. It keeps its velocity, so the next step has the impact.
    fn new_positions(&self) -> Vec<DVec3> {
        let (bodies, time_step) = (self.placed_bodies(), self.settings.time_step);
        let mut watched = vec![false; self.active.grains.len()];
        self.contacts
            .watched
            .iter()
            .for_each(|&index| watched[index as usize] = true);
        let particles = self
            .active
            .grains
            .par_iter()
            .zip(&self.solution.velocities)
            .zip(watched);
        let positions = particles
            .with_min_len(CHUNK)
            .map(|((grain, twist), is_watched)| {
                let mut travel = twist.linear * time_step;
                let free_travel = (grain.velocity + self.settings.gravity * time_step) * time_step;
                let safe = SAFE_TRAVEL * grain.radius;
                if grain.falls() > 0.0
                    && (is_watched || travel.distance_squared(free_travel) > safe * safe)
                {
                    for (_, placed) in &bodies {
                        let (centre, relative) = placed.local_path(grain.position, travel);
                        let share = placed.body.shape.free_share(centre, relative, grain.radius);
                        if share < 1.0 {
                            travel = placed.end.apply(centre + relative * share) - grain.position;
                        }
                    }
                }
                grain.position + travel
            });
        positions.collect()
    }

    fn book_body_forces(&mut self, rebound: &Rebound) {
        self.body_forces.fill(DVec3::ZERO);
        let first_wall = self.contacts.pairs.len() - self.contacts.walls.len();
        let continuous = self.solution.impulses.iter().enumerate().skip(first_wall);
        let impacts = rebound
            .contacts
            .iter()
            .map(|&index| index as usize)
            .zip(&rebound.solution.impulses);
        for (index, impulse) in continuous.chain(impacts) {
            if let Some(wall) = self.contacts.wall(index) {
                self.body_forces[wall.body as usize] -=
                    impulse.linear.as_dvec3() / self.settings.time_step;
            }
        }
    }
}

fn is_in_range(position: DVec3, twist: &Twist) -> bool {
    let within = |vector: DVec3, limit: f64| vector.abs().cmplt(DVec3::splat(limit)).all();
    within(position, FARTHEST) && within(twist.linear, FASTEST) && within(twist.angular, FASTEST)
}
