//! The work that a solved step's impulses do.

use granule_geom::quick::positive_part;
use granule_machine::Work;
use granule_mcp::Twist;
use rayon::prelude::*;

use super::Solved;
use crate::CHUNK;
use crate::contacts::WallContact;
use crate::particles::CLUMP_CHUNK;

/// The energy of one step's rebounds, in J.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ReboundEnergy {
    /// What the rebounds added. It is negative if they dissipated.
    pub gain: f64,
    /// What the same impacts would dissipate if they did not rebound at all.
    pub turnover: f64,
    /// The kinetic energy of all active particles, for comparison.
    pub kinetic_energy: f64,
}

impl Solved<'_> {
    pub(super) fn work(&self) -> Work {
        let mut all = self.work_at_edges();
        let machines = (self.bodies).work(self.rigid, self.solution, &self.step.moment);
        all.contacts =
            self.work_on_particles() + self.work_on_clumps() + all.contacts + machines.contacts;
        all.drives = all.drives + machines.drives + self.outside_work() + self.air_work();
        all
    }

    /// The mean of an active particle's motions before and after the solve.
    #[inline(always)]
    fn mean_motion(&self, index: usize) -> Twist {
        (self.contacts.sorted.twist_before(index) + self.solution.velocities[index]) * 0.5
    }

    /// The mean of a wall's motions at a contact before and after the solve.
    pub fn mean_surface(&self, index: usize, wall: &WallContact) -> Twist {
        let mut before = wall.surface;
        before.linear = wall.surface_before;
        (before + self.solved_surface(index, wall)) * 0.5
    }

    /// How a wall's surface moves at a contact after the solve.
    pub fn solved_surface(&self, index: usize, wall: &WallContact) -> Twist {
        (self.contacts.body_point(index, self.rigid)).map_or(wall.surface, |point| {
            self.rigid.velocities(point.body as usize, self.solution)[1].at(point.lever)
        })
    }

    /// The contacts' work on the particles that have unknowns of their own. Each one's impulses add up to its change of
    /// momentum, so the contacts need not be visited.
    fn work_on_particles(&self) -> f64 {
        let sorted = &self.contacts.sorted;
        let chunks = sorted.spheres.par_chunks(CHUNK).enumerate();
        let sums = chunks.map(|(chunk, spheres)| {
            let all = (chunk * CHUNK..).zip(spheres);
            let own = all.filter(|entry| !sorted.supports[entry.0].is_bound);
            let works = own.map(|(index, sphere)| {
                let change = self.solution.velocities[index] - sphere.velocity;
                let mean = self.mean_motion(index);
                sphere.mass * change.linear.dot(mean.linear)
                    + sphere.inertia * change.angular.dot(mean.angular)
            });
            works.sum()
        });
        sums.collect::<Vec<f64>>().iter().sum()
    }

    /// The contacts' work on the clumps, from each one's change of momentum.
    fn work_on_clumps(&self) -> f64 {
        let (rigid, clumps) = (self.rigid, self.particles.clumps.free());
        let first = rigid.states.len() - clumps.len();
        let chunks = clumps.par_chunks(CLUMP_CHUNK).enumerate();
        let sums = chunks.map(|(chunk, clumps)| {
            let works = (first + chunk * CLUMP_CHUNK..)
                .zip(clumps)
                .map(|(number, clump)| {
                    let [_, solved] = rigid.velocities(number, self.solution);
                    let mean = (clump.state.twist + solved) * 0.5;
                    rigid.free[number].map_or(0.0, |free| {
                        let change = solved - free.velocity;
                        free.mass * change.linear.dot(mean.linear)
                            + (free.inertia * change.angular).dot(mean.angular)
                    })
                });
            works.sum()
        });
        sums.collect::<Vec<f64>>().iter().sum()
    }

    /// The contacts' work on all other sides: walls, and particles that are prescribed or that a reduction moves.
    fn work_at_edges(&self) -> Work {
        let (sorted, loaded) = (&self.contacts.sorted, &self.solver.loaded);
        let is_bound =
            |side: usize| sorted.supports[side].is_bound & !sorted.supports[side].is_in_clump;
        let has_bound = (0..sorted.supports.len()).any(is_bound);
        let (mut sums, [_, at_walls]) = (Work::default(), loaded.by_kind());
        let mut add = |work: f64, is_driven: bool| {
            sums.contacts += work;
            sums.drives -= if is_driven { work } else { 0.0 };
        };
        for &(index, pair) in if has_bound {
            &loaded.contacts
        } else {
            at_walls
        } {
            let (index, impulse) = (index as usize, self.solution.impulses[index as usize]);
            for (side, sign) in [(Some(pair.first()), 1.0), (pair.second(), -1.0)] {
                if let Some(side) = side.filter(|&side| is_bound(side)) {
                    let particle = &sorted.particles[side];
                    let lever = self.contacts.geometry(index).normal * (-sign * particle.radius());
                    let work = sign * impulse.work(self.mean_motion(side).at(lever));
                    add(work, !particle.is_dynamic());
                }
            }
            if let Some(wall) = self.contacts.wall(index) {
                let work = -impulse.work(self.mean_surface(index, wall));
                add(work, !self.bodies.is_free(wall.touch.body as usize));
            }
        }
        sums
    }

    /// The work of the forces that the caller holds on particles. They act from the start of the step to its end.
    fn outside_work(&self) -> f64 {
        let (particles, mut power) = (self.particles, 0.0);
        for index in (0..particles.active.len()).take_while(|_| !particles.forces.is_empty()) {
            let force = particles.force_on(particles.active[index]);
            if let Some(force) =
                force.filter(|_| self.contacts.sorted.particles[index].is_dynamic())
            {
                power += force.dot(self.solution.velocities[index].linear);
            }
        }
        power * self.step.clock.step
    }

    fn air_work(&self) -> f64 {
        let (drags, sorted) = (&self.particles.drags, &self.contacts.sorted);
        let spheres = (sorted.spheres.iter().enumerate()).take_while(|_| !drags.is_empty());
        let powers = (spheres.filter(|entry| sorted.particles[entry.0].is_dynamic())).map(
            |(index, sphere)| {
                sphere.mass * drags[sphere.element as usize].dot(self.mean_motion(index).linear)
            },
        );
        powers.sum::<f64>() * self.step.clock.impulse_time
    }

    pub(super) fn rebound_energy(&self) -> ReboundEnergy {
        let (contacts, loaded, mut sums) =
            (self.contacts, &self.solver.loaded, ReboundEnergy::default());
        if loaded.rebounds == 0 {
            return sums;
        }
        let rebounding =
            (loaded.contacts.iter()).filter(|entry| self.solution.rebounds[entry.0 as usize]);
        for (index, pair) in rebounding.map(|&(index, pair)| (index as usize, pair)) {
            let (geometry, impulse) = (contacts.geometry(index), self.solution.impulses[index]);
            let at_contact = |side: usize, sign: f64| {
                let lever = geometry.normal * (sign * contacts.sorted.particles[side].radius());
                self.mean_motion(side).at(lever)
            };
            let other = match contacts.wall(index) {
                Some(wall) => self.mean_surface(index, wall),
                None => at_contact(pair.second().unwrap_or_default(), 1.0),
            };
            // Sides that have come within the range of cohesion have gained their bond's energy, which is no surplus.
            let bond = (contacts.law(index, self.step.materials))
                .bond(geometry.radius, geometry.is_at_wall)
                .energy(0.0);
            sums.gain += impulse.work(at_contact(pair.first(), -1.0) - other) + bond;
            let push = impulse.linear.as_dvec3().dot(geometry.normal);
            sums.turnover += 0.25 * push * positive_part(-geometry.separating_speed);
        }
        for (index, sphere) in contacts.sorted.spheres.iter().enumerate() {
            let velocity = self.solution.velocities[index].linear;
            sums.kinetic_energy += 0.5 * sphere.mass * velocity.length_squared();
            if !loaded.supports(index) {
                let lift = (velocity - self.solution.travel[index]) * self.step.clock.step;
                sums.gain += sphere.mass * self.step.settings.gravity.dot(lift);
            }
        }
        sums
    }
}
