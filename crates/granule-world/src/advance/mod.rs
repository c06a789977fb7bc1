//! The end of the step: new positions and velocities, sinks, forces on bodies, and what the next step remembers.

mod clumps;

use glam::{DVec3, Vec3};
use granule_collide::SAFE_TRAVEL;
use granule_machine::{Extrapolation, Machines, PlacedBody, RigidBodies, Toward, Work, Wrench};
use granule_mcp::{Solution, Twist};
use rayon::prelude::*;

use crate::contacts::Contacts;
use crate::ledger::Ledger;
use crate::particles::{Particles, Presence};
use crate::physics::{Step, in_plane};
use crate::solve::ContactSolver;
use crate::sources::{Exit, Sources};
use crate::{CHUNK, Particle, World};

impl World {
    /// Moves everything as an accepted solve says, and removes the particles that enter sinks or are lost.
    pub(crate) fn advance(&mut self, rigid: &RigidBodies, work: Work) {
        let (step, contacts) = (&self.physics.during(self.clock), &self.contacts);
        let (particles, bodies, sources) =
            (&mut self.particles, &mut self.bodies, &mut self.sources);
        let (solver, ledger, count) = (&mut self.solver, &mut self.ledger, particles.store.len());

        let loads = &mut self.body_loads;
        bodies.forecast(rigid, &solver.solution, step.clock.step);
        *loads = wall_loads(contacts, &solver.solution, bodies, step);
        let mut moves = Moves::plan(contacts, solver, bodies, sources, step);
        let loss = moves.stop_at_walls(particles, &mut solver.solution, bodies, loads, ledger);
        let clump_moves = moves.plan_clumps(particles, rigid, &solver.solution, sources);
        ledger.work_in += work.drives;
        ledger.absorbed += loss - work.contacts;
        moves.forget_leavers(particles, solver);

        let (active, solution) = (std::mem::take(&mut particles.active), &solver.solution);
        let (loaded, scale) = (solver.loaded.by_kind(), step.clock.longest_step_factor());
        rayon::join(
            || (self.history).record(&active, contacts, loaded, &solution.impulses, scale),
            || {
                moves.move_particles(particles, &active, solution, sources, ledger);
                moves.move_clumps(&clump_moves, particles, sources, ledger);
            },
        );
        particles.active = active;
        particles.needs_pruning |= particles.store.len() < count;
        let layer_mass = |body| contacts.mass_touching(body);
        bodies.advance(
            rigid,
            solution,
            &step.moment,
            layer_mass,
            &mut ledger.absorbed,
        );
        self.clock.advance();
    }
}

/// The load that a solved step's wall contacts put on each body, about its centre.
fn wall_loads(
    contacts: &Contacts,
    solution: &Solution,
    bodies: &Machines,
    step: &Step,
) -> Vec<Wrench> {
    let numbers = 0..bodies.bodies().len();
    let centres = Vec::from_iter(numbers.map(|body| bodies.centre(body, &step.moment)));
    let mut loads = vec![Wrench::default(); centres.len()];
    // The wall contacts are the last of all contacts, so both lists are read from their ends.
    for (wall, impulse) in (contacts.walls.iter().rev()).zip(solution.impulses.iter().rev()) {
        let body = wall.touch.body as usize;
        let lever = contacts.point(wall) - centres[body];
        let mut given = Wrench::at(impulse.linear.as_dvec3(), lever);
        given.torque += impulse.angular.as_dvec3();
        loads[body] = loads[body] + given * -step.clock.impulse_time.recip();
    }
    loads
}

/// What the step does to each active particle.
struct Moves<'a> {
    each: Vec<Move>,
    contacts: &'a Contacts,
    step: &'a Step<'a>,
}

#[derive(Clone, Copy, Default)]
struct Move {
    position: DVec3,
    /// How far a wall has held that position back from where the solved velocity would have taken it.
    setback: Vec3,
    deflection: f32,
    extrapolation: Extrapolation,
    coordination: u8,
    exit: Option<Exit>,
}

impl<'a> Moves<'a> {
    /// Finds `x + Δt v`, except that no centre passes through a wall.
    ///
    /// Contacts foresee the free paths, and a step is repeated if they missed much. A particle that is thrown at a wall
    /// all the same, or that glances off one wall into another, is set back to where it touches.
    fn plan(
        contacts: &'a Contacts,
        solver: &ContactSolver,
        bodies: &Machines,
        sources: &Sources,
        step: &'a Step,
    ) -> Self {
        let (sorted, solution, time_step) = (&contacts.sorted, &solver.solution, step.clock.step);
        let (walls, half_step) = (
            bodies.all_images(&step.moment, &step.settings.cell),
            step.half(),
        );
        let mut is_at_risk = vec![false; sorted.particles.len()];
        (contacts.at_risk.iter()).for_each(|&index| is_at_risk[index as usize] = true);
        let mut each = vec![Move::default(); sorted.particles.len()];
        let chunks = each.par_chunks_mut(CHUNK).enumerate();
        chunks.for_each(|(chunk, moves)| {
            for (index, planned) in (chunk * CHUNK..).zip(moves) {
                let (particle, sphere) = (&sorted.particles[index], &sorted.spheres[index]);
                let (start, twist) = (particle.position(), solution.velocities[index]);
                let (whole, safe) = (
                    solution.travel[index] * time_step,
                    SAFE_TRAVEL * particle.radius(),
                );
                let is_off_path =
                    whole.distance_squared(sphere.velocity.linear * time_step) > safe * safe;
                let mut travel = whole;
                if (is_at_risk[index] | is_off_path) && particle.is_dynamic() {
                    let stopping = (walls.iter())
                        .filter(|wall| wall.body.stops(sorted.materials[index] as usize));
                    travel = allowed_travel(stopping, start, whole, particle.radius());
                }
                let setback = (travel - whole).as_vec3();
                if step.is_planar() {
                    travel.y = 0.0;
                }
                let energy = |Twist { linear, angular }| {
                    0.5 * (linear.length_squared()
                        + angular.length_squared() * (sphere.inertia / sphere.mass))
                };
                let energies = [energy(sorted.twist_before(index)), energy(twist)];
                let is_supported = solver.loaded.supports(index);
                *planned = Move {
                    position: start + travel,
                    setback,
                    deflection: (particle.velocity().distance(twist.linear) * time_step) as f32,
                    extrapolation: match particle.is_dynamic() {
                        true => half_step.extrapolation(is_supported, twist.linear, energies),
                        false => Extrapolation::default(),
                    },
                    coordination: solver.loaded.coordination(index),
                    exit: sources.exit(start, start + travel, &twist),
                };
            }
        });
        Self {
            each,
            contacts,
            step,
        }
    }

    /// Gives each particle that a wall has set back the impulse that stops it there. Returns the energy that is lost by
    /// that, and by all moves that differ from the velocities that are kept, as when a particle lands, in J.
    fn stop_at_walls(
        &mut self,
        particles: &Particles,
        solution: &mut Solution,
        bodies: &Machines,
        loads: &mut [Wrench],
        ledger: &mut Ledger,
    ) -> f64 {
        let (sorted, clock, mut loss) = (&self.contacts.sorted, &self.step.clock, 0.0);
        for (index, planned) in self.each.iter_mut().enumerate() {
            let (particle, mass) = (&sorted.particles[index], sorted.spheres[index].mass);
            let (velocity, radius) = (solution.velocities[index].linear, particle.radius());
            let unexplained = planned.position - particle.position() - velocity * clock.step;
            loss += mass * self.step.settings.gravity.dot(unexplained);
            if planned.setback == Vec3::ZERO
                || !moves_alone(&particles.store[particles.active[index]])
            {
                continue;
            }
            let mut walls = bodies.all_images(&self.step.moment, &self.step.settings.cell);
            walls.retain(|wall| wall.body.stops(sorted.materials[index] as usize));
            let ahead = wall_ahead(&walls, planned.position, radius, velocity);
            let Some((wall, normal, surface)) = ahead else {
                continue;
            };
            let (body, point) = (
                wall.path.number,
                planned.position - normal * radius - wall.shift,
            );
            let change = normal * normal.dot(surface - velocity);
            let lever = point - bodies.centre(body, &self.step.moment);
            let on_particle = Wrench::at(change * (mass / clock.impulse_time), lever);
            loads[body] = loads[body] + on_particle * -1.0;
            solution.velocities[index].linear += change;
            ledger.work_in += mass * change.dot(surface);
            loss += 0.5 * mass * change.length_squared();
            planned.extrapolation = Extrapolation::default();
        }
        loss
    }

    /// Drops the loaded contacts of the particles that leave, since the next to be emitted may take their elements and
    /// must not inherit their loads.
    fn forget_leavers(&self, particles: &Particles, solver: &mut ContactSolver) {
        if self.each.iter().all(|planned| planned.exit.is_none()) {
            return;
        }
        let stays = |(&element, planned): (&u32, &Move)| {
            planned.exit.is_none() || particles.store[element].presence != Presence::Free
        };
        let stays = Vec::from_iter(particles.active.iter().zip(&self.each).map(stays));
        (solver.loaded.contacts).retain(|(_, pair)| {
            stays[pair.first()] && pair.second().is_none_or(|side| stays[side])
        });
    }

    /// Moves the particles that are neither parked nor in a clump, and removes those that leave.
    fn move_particles(
        &self,
        particles: &mut Particles,
        active: &[u32],
        solution: &Solution,
        sources: &mut Sources,
        ledger: &mut Ledger,
    ) {
        let (store, sorted) = (&mut particles.store, &self.contacts.sorted);
        let (gravity, cell) = (self.step.settings.gravity, &self.step.settings.cell);
        for (index, (planned, &twist)) in self.each.iter().zip(&solution.velocities).enumerate() {
            store.look_ahead(active, index);
            let particle = &mut store[active[index]];
            if !moves_alone(particle) {
                if particle.presence == Presence::Free {
                    planned.note_in(particle);
                }
                continue;
            }
            let is_prescribed = !sorted.particles[index].is_dynamic();
            let energy_before = is_prescribed.then(|| particle.energy(gravity));
            let twist = if particle.is_disc {
                in_plane(twist)
            } else {
                twist
            };
            planned.note_in(particle);
            if sorted.supports[index].is_bound {
                // Extrapolating each particle by itself would take the velocities out of the reduction's subspace.
                particle.extrapolation = Extrapolation::default();
            }
            particle.position = planned.position;
            particle.set_twist(twist);
            ledger.work_in += energy_before.map_or(0.0, |before| particle.energy(gravity) - before);
            particle.position = cell.wrap(planned.position);
            // Gravity along a periodic axis is a drive, whose work is booked when a particle wraps around.
            ledger.work_in += particle.mass * gravity.dot(planned.position - particle.position);
            if let Some(exit) = planned.exit {
                let (half, how) = (self.step.half(), particle.extrapolation);
                particle.set_twist(half.convert(Toward::EndOfStep, how, twist, None));
                sources.book(exit, particle.mass);
                sources.passages.push((exit.passage(), *particle));
                store.remove(active[index]);
            }
        }
    }
}

impl Move {
    /// Leaves in a particle what the next step needs to know of this one.
    #[inline(always)]
    fn note_in(&self, particle: &mut Particle) {
        (particle.deflection, particle.coordination) = (self.deflection, self.coordination);
        particle.extrapolation = self.extrapolation;
    }
}

/// Whether a particle is neither parked nor part of a clump.
#[inline(always)]
fn moves_alone(particle: &Particle) -> bool {
    particle.presence == Presence::Free && particle.clump().is_none()
}

/// As much of a sphere's travel as all the walls allow.
#[inline(never)]
fn allowed_travel<'a>(
    walls: impl Iterator<Item = &'a PlacedBody<'a>>,
    start: DVec3,
    travel: DVec3,
    radius: f64,
) -> DVec3 {
    walls.fold(travel, |travel, wall| {
        wall.path.allowed_travel(start, travel, radius)
    })
}

/// Of the walls that a particle touches at the end of the step, the one that it runs into fastest, with its
/// normal and its surface's velocity.
fn wall_ahead<'a>(
    walls: &'a [PlacedBody<'a>],
    centre: DVec3,
    radius: f64,
    velocity: DVec3,
) -> Option<(&'a PlacedBody<'a>, DVec3, DVec3)> {
    let touched = walls.iter().flat_map(|wall| {
        let touches = (wall.body.shape).touches(wall.path.end.undo(centre), 1.1 * radius);
        touches.into_iter().map(move |touch| {
            let normal = wall.path.end.rotation * touch.normal;
            let surface = wall.surface(centre - normal * radius, normal);
            (wall, normal, surface.linear)
        })
    });
    let closing = |wall: &(_, DVec3, DVec3)| wall.1.dot(wall.2 - velocity);
    (touched.filter(|wall| closing(wall) > 0.0)).max_by(|a, b| closing(a).total_cmp(&closing(b)))
}
