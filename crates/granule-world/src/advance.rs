//! The end of the step: new positions and velocities, sinks, forces on bodies, and what the next step remembers.

use glam::DVec3;
use granule_mcp::Twist;
use rayon::prelude::*;

use crate::detect::SAFE_TRAVEL;
use crate::impacts::Rebound;
use crate::particle::Presence;
use crate::{CHUNK, World};

/// Beyond this a coordinate's square overflows, or a speed's does in `f32`.
const FARTHEST: f64 = 1e100;
const FASTEST: f64 = 1e15;

/// What the step does to one particle.
struct Move {
    position: DVec3,
    swerve: f32,
    fate: Fate,
}

enum Fate {
    Stays,
    Drained(u16),
    Lost,
}

impl World {
    pub(crate) fn advance(&mut self, rebound: &Rebound) {
        let count = self.particles.len();
        let moves = self.moves(rebound);
        let Self {
            history,
            contacts,
            active,
            solution,
            particles,
            sinks,
            lost,
            ..
        } = self;
        let record = || history.record(contacts, &active.elements, &solution.impulses, rebound);
        let update = || {
            for ((&element, step), twist) in
                active.elements.iter().zip(moves).zip(&solution.velocities)
            {
                let particle = &mut particles[element];
                if particle.presence != Presence::Free {
                    continue;
                }
                (particle.position, particle.swerve) = (step.position, step.swerve);
                (particle.velocity, particle.spin) = (twist.linear, twist.angular);
                match step.fate {
                    Fate::Stays => continue,
                    Fate::Drained(sink) => sinks[usize::from(sink)].removed.add(particle.mass),
                    Fate::Lost => lost.add(particle.mass),
                }
                particles.remove(element);
            }
        };
        rayon::join(record, update);
        self.active.has_others |= self.particles.len() < count;
        for (&index, &impulse) in rebound.contacts.iter().zip(&rebound.solution.impulses) {
            let total = &mut self.solution.impulses[index as usize];
            *total = *total + impulse;
        }
        self.rebounded_bodies.clone_from(&rebound.solution.bodies);
        self.book_body_forces();
        self.steps += 1;
    }

    /// Finds `x + Δt v`, except that no centre passes through a wall, and then adds the rebounds to the velocities.
    ///
    /// Contacts foresee the free paths. A particle that the solve throws off its path, or that glances off one wall
    /// into another, is stopped where it touches. It keeps its velocity, so the next step has the impact.
    fn moves(&mut self, rebound: &Rebound) -> Vec<Move> {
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
        let moves = particles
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
                let position = grain.position + travel;
                let sink = self
                    .sinks
                    .iter()
                    .position(|sink| sink.takes(grain.position, position));
                let fate = match sink {
                    Some(sink) => Fate::Drained(sink as u16),
                    None if is_in_range(position, twist) => Fate::Stays,
                    None => Fate::Lost,
                };
                Move {
                    position,
                    swerve: (grain.velocity.distance(twist.linear) * time_step) as f32,
                    fate,
                }
            });
        let mut moves: Vec<Move> = moves.collect();
        for (&index, &twist) in rebound.particles.iter().zip(&rebound.solution.velocities) {
            let before = self.active.grains[index as usize].velocity;
            self.solution.velocities[index as usize] = twist;
            moves[index as usize].swerve = (before.distance(twist.linear) * time_step) as f32;
        }
        moves
    }

    fn book_body_forces(&mut self) {
        self.body_forces.fill(DVec3::ZERO);
        for (wall, impulse) in self
            .contacts
            .walls
            .iter()
            .rev()
            .zip(self.solution.impulses.iter().rev())
        {
            self.body_forces[wall.body as usize] -=
                impulse.linear.as_dvec3() / self.settings.time_step;
        }
    }
}

fn is_in_range(position: DVec3, twist: &Twist) -> bool {
    let within = |vector: DVec3, limit: f64| vector.abs().cmplt(DVec3::splat(limit)).all();
    within(position, FARTHEST) && within(twist.linear, FASTEST) && within(twist.angular, FASTEST)
}
