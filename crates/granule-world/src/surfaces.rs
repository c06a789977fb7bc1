//! What the particles do to the surfaces of chosen bodies in each step, from which loads and wear can be mapped.

use glam::DVec3;
use granule_geom::quick::positive_part;
use granule_machine::RigidBodies;

use crate::World;
use crate::contacts::WallContact;
use crate::survey::Solved;

/// What one particle did to a body during a step. Points and vectors are in the coordinates of the body's shape.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SurfaceContact {
    /// The point of the surface that the particle touched.
    pub point: DVec3,
    /// The unit normal there, which points at the particle.
    pub normal: DVec3,
    /// The impulse on the body, in N s.
    pub impulse: DVec3,
    /// The work that friction took, in J.
    pub sliding_work: f64,
    /// The normal force times the distance slid, in N m.
    pub rubbing: f64,
    /// The work that it took to stop the particle's approach, in J.
    pub impact_energy: f64,
    /// If the particle has only just struck, the mass of its grain in kg and its velocity against the surface in m/s.
    pub strike: Option<(f64, DVec3)>,
}

impl SurfaceContact {
    /// A contact that lasts for so many `seconds`, with this `force` on the body in N, and this velocity of `slip` in m/s.
    pub fn lasting(point: DVec3, normal: DVec3, [force, slip]: [DVec3; 2], seconds: f64) -> Self {
        let (impulse, slip) = (force * seconds, slip.reject_from_normalized(normal));
        Self {
            point,
            normal,
            impulse,
            sliding_work: positive_part(impulse.dot(slip)),
            rubbing: positive_part(-impulse.dot(normal)) * slip.length(),
            ..Self::default()
        }
    }
}

/// By body number, the contacts of the last step, if the body is watched.
pub(crate) type Watched = Vec<Option<Vec<SurfaceContact>>>;

impl World {
    /// Has every further step record the [`surface_contacts`](Self::surface_contacts) of a body. The motion does not change.
    pub fn watch_surface(&mut self, body: usize) {
        self.watched.resize(self.watched.len().max(body + 1), None);
        self.watched[body].get_or_insert_default();
    }

    /// The loaded contacts of a [watched](Self::watch_surface) body in the last step, without those that a reduction has frozen.
    pub fn surface_contacts(&self, body: usize) -> &[SurfaceContact] {
        (self.watched.get(body)).map_or(&[], |contacts| contacts.as_deref().unwrap_or_default())
    }

    /// The power that a body's motion gave to the particles in the last step, in W. A belt's running surface counts too.
    pub fn body_power(&self, body: usize) -> f64 {
        self.body_powers[body]
    }

    pub(crate) fn forget_surface_contacts(&mut self) {
        self.watched.iter_mut().flatten().for_each(Vec::clear);
    }

    /// Records each body's power in the accepted solve, and the contacts of those that are watched, before anything moves.
    pub(crate) fn record_surfaces(&mut self, rigid: &RigidBodies) {
        let mut watched = std::mem::take(&mut self.watched);
        let mut powers = std::mem::take(&mut self.body_powers);
        let (step, contacts) = (&self.physics.during(self.clock), &self.contacts);
        let solved = Solved::new(
            &self.particles,
            &self.bodies,
            contacts,
            rigid,
            &self.solver,
            step,
        );
        let poses =
            Vec::from_iter((0..watched.len()).map(|body| self.bodies.pose(body, &step.moment)));
        let [_, at_walls] = self.solver.loaded.by_kind();
        for &(index, _) in at_walls {
            let wall = &contacts.walls[index as usize - contacts.first_wall()];
            let body = wall.touch.body as usize;
            let work = self.solver.solution.impulses[index as usize]
                .work(solved.mean_surface(index as usize, wall));
            powers[body] += work / self.clock.impulse_time;
            if let Some(Some(list)) = watched.get_mut(body) {
                let found = self.surface_contact(&solved, index as usize, wall);
                let back = poses[body].rotation.conjugate();
                list.push(SurfaceContact {
                    point: poses[body].undo(found.point),
                    normal: back * found.normal,
                    impulse: back * found.impulse,
                    strike: found.strike.map(|(mass, velocity)| (mass, back * velocity)),
                    ..found
                });
            }
        }
        (self.watched, self.body_powers) = (watched, powers);
    }

    /// One of the solved contacts with a wall, in the world's coordinates.
    fn surface_contact(&self, solved: &Solved, index: usize, wall: &WallContact) -> SurfaceContact {
        let (contacts, solution, clock) = (&self.contacts, &self.solver.solution, &self.clock);
        let (side, normal) = (wall.touch.particle as usize, wall.touch.normal);
        let (particle, geometry) = (&contacts.sorted.particles[side], contacts.geometry(index));
        let lever = -normal * particle.radius();
        let before = contacts.sorted.twist_before(side).at(lever).linear - wall.surface_before;
        let after =
            solution.velocities[side].at(lever).linear - solved.solved_surface(index, wall).linear;
        let impulse = solution.impulses[index].linear.as_dvec3();
        let push = positive_part(impulse.dot(normal));

        // A particle that follows a curved wall neither approaches it nor leaves it.
        let curving = geometry.curvature_gap / clock.step;
        let approach = positive_part(curving * clock.previous / clock.step - normal.dot(before));
        let opening = normal.dot(after) + curving;
        // Where the particle turns back, only the part of the impulse that stops it counts.
        let stopping = push * approach / (approach + positive_part(opening) + f64::MIN_POSITIVE);
        let impact_energy = 0.5 * stopping * (approach + positive_part(-opening).min(approach));

        let slip = before.midpoint(after).reject_from_normalized(normal);
        let sliding_work = positive_part(-impulse.dot(slip));
        let friction = contacts.law(index, self.materials()).friction;
        // A particle that strikes may stop sliding early, and its work tells how much of the push it slid under.
        let rubbing = if friction > 0.0 {
            sliding_work / friction
        } else {
            push * slip.length()
        };

        let crossing = (particle.velocity() - wall.surface_before).reject_from_normalized(normal);
        let flight = (positive_part(geometry.gap) / (approach + f64::MIN_POSITIVE)).min(clock.step);
        let is_new = wall.last_impulse.linear == glam::Vec3::ZERO && approach > 0.0;
        let mass = || {
            let spheres = self.grain(self.particles.active[side]);
            spheres
                .map(|sphere| self.particles.store[sphere].mass)
                .sum()
        };
        SurfaceContact {
            point: contacts.point(wall) - normal * geometry.gap + crossing * flight,
            normal,
            impulse: -impulse,
            sliding_work,
            rubbing,
            impact_energy,
            strike: is_new.then(|| (mass(), crossing - normal * approach)),
        }
    }
}
