//! The end of the step: new positions and velocities, sinks, forces on bodies, and what the next step remembers.

use glam::{DVec3, Vec3};
use granule_mcp::Twist;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::body::Placed;
use crate::detect::{Grain, SAFE_TRAVEL};
use crate::impacts::Rebound;
use crate::particle::Presence;
use crate::rigid::{Rigid, Rigids};
use crate::{CHUNK, Particle, Passage, World, in_plane};

/// Beyond this a coordinate's square overflows, or a speed's does in `f32`.
const FARTHEST: f64 = 1e100;
const FASTEST: f64 = 1e15;

/// What the step does to one particle.
#[derive(Clone, Copy, Default)]
struct Move {
    position: DVec3,
    /// How far a wall has set that back.
    setback: Vec3,
    swerve: f32,
    fate: Fate,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Fate {
    #[default]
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
        let lost_clumps = self.particles.len() < count;
        let any_leaves = lost_clumps || moves.iter().any(|step| step.fate != Fate::Stays);
        let stays = any_leaves.then(|| self.staying(&moves, lost_clumps));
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
            let mut lasting = rebound.take_lasting();
            // The next particle to be emitted may take the element of one that leaves, and must not get its loads.
            if let Some(stays) = stays {
                lasting.retain(|(_, pair)| {
                    stays[pair.first()] && pair.second().is_none_or(|side| stays[side])
                });
            }
            history.record(&active.elements, contacts, &lasting, &solution.impulses);
        };
        let update = || {
            for (index, (step, twist)) in moves.iter().zip(&solution.velocities).enumerate() {
                particles.look_ahead(&active.elements, index);
                let element = active.elements[index];
                let particle = &mut particles[element];
                if !moves_alone(particle) {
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
        let (fall, is_planar) = (
            self.settings.gravity * time_step,
            self.settings.disc_thickness.is_some(),
        );
        let (grains, velocities) = (&self.active.grains[..], &self.solution.velocities[..]);
        let mut moves = vec![Move::default(); grains.len()];
        let chunks = moves.par_chunks_mut(CHUNK).enumerate();
        chunks.for_each(|(chunk, moves)| {
            for (index, step) in (chunk * CHUNK..).zip(moves) {
                let (grain, twist) = (&grains[index], &velocities[index]);
                let (whole, safe) = (twist.linear * time_step, SAFE_TRAVEL * grain.radius());
                let free_travel = (grain.velocity() + fall) * time_step;
                let is_off_path = whole.distance_squared(free_travel) > safe * safe;
                let mut travel = whole;
                if (watched[index] | is_off_path) && grain.falls() > 0.0 {
                    travel = allowed_travel(&bodies, grain, whole);
                }
                if is_planar {
                    travel.y = 0.0;
                }
                let position = grain.position() + travel;
                *step = Move {
                    position,
                    setback: (travel - whole).as_vec3(),
                    swerve: (grain.velocity().distance(twist.linear) * time_step) as f32,
                    fate: self.fate(grain.position(), position, twist),
                };
            }
        });
        for (&index, &twist) in rebound.particles.iter().zip(&rebound.solution.velocities) {
            let before = self.active.grains[index as usize].velocity();
            self.solution.velocities[index as usize] = twist;
            moves[index as usize].swerve = (before.distance(twist.linear) * time_step) as f32;
        }
        moves
    }

    /// Whether each active particle will be there after the step. Clumps that leave have left already.
    fn staying(&self, moves: &[Move], lost_clumps: bool) -> Vec<bool> {
        let stays = |(&element, step): (&u32, &Move)| {
            let leaves = |particle| step.fate != Fate::Stays && moves_alone(particle);
            // Looking particles up is slow, as they lie anywhere.
            (step.fate == Fate::Stays && !lost_clumps)
                || !self.particles.get(element).is_none_or(leaves)
        };
        self.active.elements.iter().zip(moves).map(stays).collect()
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

/// Whether neither a reduction nor a clump moves it.
#[inline(always)]
fn moves_alone(particle: &Particle) -> bool {
    particle.presence == Presence::Free && particle.clump().is_none()
}

/// As much of a travel as the walls allow.
#[inline(never)]
fn allowed_travel(bodies: &[(usize, Placed)], grain: &Grain, mut travel: DVec3) -> DVec3 {
    for (_, placed) in bodies {
        let (centre, relative) = placed.local_path(grain.position(), travel);
        let share = (placed.body.shape).free_share(centre, relative, grain.radius());
        if share < 1.0 {
            travel = placed.end.apply(centre + relative * share) - grain.position();
        }
    }
    travel
}

#[inline(always)]
fn is_in_range(position: DVec3, twist: &Twist) -> bool {
    let speeds = twist.linear.abs() + twist.angular.abs();
    (position.abs().element_sum() < FARTHEST) & (speeds.element_sum() < FASTEST)
}
