//! The end of the step: new positions and velocities, sinks, forces on bodies, and what the next step remembers.

use glam::{DVec3, Vec3};
use granule_mcp::{Impulse, Twist};
use rayon::prelude::*;

use crate::detect::SAFE_TRAVEL;
use crate::history::History;
use crate::impacts::Rebound;
use crate::{CHUNK, World};

/// Beyond this a coordinate's square overflows, or a speed's does in `f32`.
const FARTHEST: f64 = 1e100;
const FASTEST: f64 = 1e15;

impl World {
    pub(crate) fn advance(&mut self, rebound: &Rebound) {
        self.book_body_forces(rebound);
        let mut history = std::mem::take(&mut self.history);
        let (positions, ()) = rayon::join(
            || self.new_positions(),
            || self.record(&mut history, &rebound.impacts),
        );
        self.history = history;
        for (&index, &velocity) in rebound.particles.iter().zip(&rebound.solution.velocities) {
            self.solution.velocities[index as usize] = velocity;
        }

        let mut any_removed = false;
        for ((&element, position), twist) in self
            .active
            .elements
            .iter()
            .zip(positions)
            .zip(&self.solution.velocities)
        {
            let particle = &mut self.particles[element];
            let sink = self
                .sinks
                .iter_mut()
                .find(|sink| sink.takes(particle.position, position));
            let tally = sink
                .map(|sink| &mut sink.removed)
                .or((!is_in_range(position, twist)).then_some(&mut self.lost));
            particle.swerve =
                (particle.velocity.distance(twist.linear) * self.settings.time_step) as f32;
            (particle.position, particle.velocity, particle.spin) =
                (position, twist.linear, twist.angular);
            if let Some(tally) = tally {
                tally.add(particle.mass);
                self.particles.remove(element);
                any_removed = true;
            }
        }
        if any_removed {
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

    /// Remembers the loaded contacts, except impacts: a blow is no guess for the next step's load.
    fn record(&self, history: &mut History, impacts: &[u32]) {
        history.pairs.clear();
        history.walls.clear();
        let mut impacts = impacts.iter().peekable();
        let elements = &self.active.elements;
        for (index, (pair, &impulse)) in self
            .contacts
            .pairs
            .iter()
            .zip(&self.solution.impulses)
            .enumerate()
        {
            let Impulse { linear, .. } = impulse;
            if linear == Vec3::ZERO
                || impacts
                    .next_if(|&&impact| impact as usize == index)
                    .is_some()
            {
                continue;
            }
            if let Some(second) = pair.second() {
                history
                    .pairs
                    .insert(elements[pair.first()], elements[second], impulse);
            } else if let Some(wall) = self.contacts.wall(index) {
                history.walls.insert(
                    elements[pair.first()],
                    wall.body,
                    (wall.normal.as_vec3(), impulse),
                );
            }
        }
    }
}

fn is_in_range(position: DVec3, twist: &Twist) -> bool {
    let within = |vector: DVec3, limit: f64| vector.abs().cmplt(DVec3::splat(limit)).all();
    within(position, FARTHEST) && within(twist.linear, FASTEST) && within(twist.angular, FASTEST)
}
