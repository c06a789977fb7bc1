//! The end of the step: new positions and velocities, sinks, forces on bodies, and what the next step remembers.

use glam::{DVec3, Vec3};
use granule_mcp::Twist;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::detect::SAFE_TRAVEL;
use crate::impacts::Rebound;
use crate::particle::Presence;
use crate::rigid::{Rigid, Rigids};
use crate::{CHUNK, Passage, World, in_plane};

/// Beyond this a coordinate's square overflows, or a speed's does in `f32`.
const FARTHEST: f64 = 1e100;
const FASTEST: f64 = 1e15;

/// What the step does to one particle.
struct Move {
    position: DVec3,
    /// How far a wall has set that back.
    setback: Vec3,
    swerve: f32,
    fate: Fate,
}

enum Fate {
    Stays,
    Drained(u16),
    Lost,
}

impl Fate {
    fn passage(&self) -> Passage {
        match *self {
            Self::Drained(sink) => Passage::Drained(sink.into()),
            _ => Passage::Lost,
        }
    }
}

impl World {
    pub(crate) fn advance(&mut self, rebound: &mut Rebound, rigids: &Rigids) {
        let count = self.particles.len();
        self.rebounded_bodies.clone_from(&rebound.solution.bodies);
        self.first_reduced_body = rigids.states.len();
        self.forecast_parts(rigids);
        let moves = self.moves(rebound);
        self.advance_clusters(rigids, &moves);
        let Self {
            settings,
            history,
            contacts,
            active,
            solution,
            particles,
            sinks,
            lost,
            passages,
            ..
        } = self;
        let record = || {
            let lasting = rebound.take_lasting();
            history.record(&active.elements, contacts, &lasting, &solution.impulses);
        };
        let update = || {
            for (index, (step, twist)) in moves.into_iter().zip(&solution.velocities).enumerate() {
                particles.look_ahead(&active.elements, index);
                let element = active.elements[index];
                let particle = &mut particles[element];
                if particle.presence != Presence::Free || particle.clump().is_some() {
                    continue;
                }
                (particle.position, particle.swerve) =
                    (settings.cell.wrap(step.position), step.swerve);
                let twist = if particle.is_disc {
                    in_plane(*twist)
                } else {
                    *twist
                };
                (particle.velocity, particle.spin) = (twist.linear, twist.angular);
                match step.fate {
                    Fate::Stays => continue,
                    Fate::Drained(sink) => sinks[usize::from(sink)].removed.add(particle.mass),
                    Fate::Lost => lost.add(particle.mass),
                }
                passages.push((step.fate.passage(), *particle));
                particles.remove(element);
            }
        };
        rayon::join(record, update);
        self.active.has_others |= self.particles.len() < count;
        for (&index, &impulse) in rebound.contacts.iter().zip(&rebound.solution.impulses) {
            let total = &mut self.solution.impulses[index as usize];
            *total = *total + impulse;
        }
        for (total, impulse) in self
            .solution
            .joint_impulses
            .iter_mut()
            .zip(&rebound.solution.joint_impulses)
        {
            *total += impulse;
        }
        self.book_body_forces();
        self.record_body_contacts(rigids);
        self.advance_parts(rigids);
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
                let free_travel =
                    (grain.velocity() + self.settings.gravity * time_step) * time_step;
                let safe = SAFE_TRAVEL * grain.radius();
                if grain.falls() > 0.0
                    && (is_watched || travel.distance_squared(free_travel) > safe * safe)
                {
                    for (_, placed) in &bodies {
                        let (centre, relative) = placed.local_path(grain.position(), travel);
                        let share = placed
                            .body
                            .shape
                            .free_share(centre, relative, grain.radius());
                        if share < 1.0 {
                            travel = placed.end.apply(centre + relative * share) - grain.position();
                        }
                    }
                }
                if self.settings.disc_thickness.is_some() {
                    travel.y = 0.0;
                }
                let position = grain.position() + travel;
                let fate = self.fate(grain.position(), position, twist);
                Move {
                    position,
                    setback: (travel - twist.linear * time_step).as_vec3(),
                    swerve: (grain.velocity().distance(twist.linear) * time_step) as f32,
                    fate,
                }
            });
        let mut moves: Vec<Move> = moves.collect();
        for (&index, &twist) in rebound.particles.iter().zip(&rebound.solution.velocities) {
            let before = self.active.grains[index as usize].velocity();
            self.solution.velocities[index as usize] = twist;
            moves[index as usize].swerve = (before.distance(twist.linear) * time_step) as f32;
        }
        moves
    }

    #[inline(always)]
    fn fate(&self, start: DVec3, end: DVec3, twist: &Twist) -> Fate {
        match self.sink_entered(start, end) {
            Some(sink) => Fate::Drained(sink as u16),
            None if is_in_range(end, twist) => Fate::Stays,
            None => Fate::Lost,
        }
    }

    /// Moves each clump as a whole, and no further than a wall lets any of its spheres go.
    fn advance_clusters(&mut self, rigids: &Rigids, moves: &[Move]) {
        if self.clusters.is_empty() {
            return;
        }
        let mut setbacks = FxHashMap::default();
        for (&element, step) in self.active.elements.iter().zip(moves) {
            if self.particles[element].clump().is_some() {
                self.particles[element].swerve = step.swerve;
                setbacks.extend((step.setback != Vec3::ZERO).then_some((element, step.setback)));
            }
        }
        let (mut clusters, cell) = (std::mem::take(&mut self.clusters), self.settings.cell);
        let mut numbers = self.bodies.len()..;
        clusters.retain_mut(|cluster| {
            let (start, number) = (cluster.rigid, numbers.next().unwrap_or_default());
            let mut end = start.advanced(
                self.solved(number, rigids.velocity(number, &self.solution)),
                self.settings.time_step,
            );
            let stopped = cluster
                .members
                .iter()
                .filter_map(|member| setbacks.get(&member.0));
            let farthest = stopped.max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
            end.centre += farthest.map_or(DVec3::ZERO, |setback| setback.as_dvec3());
            let fate = self.fate(start.centre, end.centre, &end.twist);
            cluster.rigid = Rigid {
                centre: cell.wrap(end.centre),
                ..end
            };
            for &(element, place) in &cluster.members {
                let ((position, twist), particle) =
                    (cluster.state(place), &mut self.particles[element]);
                (particle.position, particle.velocity, particle.spin) =
                    (cell.wrap(position), twist.linear, twist.angular);
            }
            match fate {
                Fate::Stays => return true,
                Fate::Drained(sink) => self.sinks[usize::from(sink)].removed.add(end.mass),
                Fate::Lost => self.lost.add(end.mass),
            }
            for &(element, _) in &cluster.members {
                let mut member = self.particles[element];
                // The centre is what entered the sink. A sphere that trails it would never be seen to arrive.
                member.position = cluster.rigid.centre;
                self.passages.push((fate.passage(), member));
                self.particles.remove(element);
            }
            false
        });
        self.clusters = clusters;
    }

    fn book_body_forces(&mut self) {
        let reference = |body: usize| self.working_pose(body).apply(self.reference(body));
        let references: Vec<DVec3> = (0..self.bodies.len()).map(reference).collect();
        self.body_loads.fill(Twist::ZERO);
        self.pushes.fill(Twist::ZERO);
        for (wall, impulse) in self
            .contacts
            .walls
            .iter()
            .rev()
            .zip(self.solution.impulses.iter().rev())
        {
            let (body, grain) = (
                wall.body as usize,
                &self.active.grains[wall.particle as usize],
            );
            let (lever, linear) = (
                grain.position() - wall.normal * grain.radius() - references[body],
                impulse.linear.as_dvec3(),
            );
            let angular = lever.cross(linear) + impulse.angular.as_dvec3();
            self.body_loads[body] =
                self.body_loads[body] - Twist { linear, angular } * self.settings.time_step.recip();
        }
    }
}

fn is_in_range(position: DVec3, twist: &Twist) -> bool {
    let within = |vector: DVec3, limit: f64| vector.abs().cmplt(DVec3::splat(limit)).all();
    within(position, FARTHEST) && within(twist.linear, FASTEST) && within(twist.angular, FASTEST)
}
