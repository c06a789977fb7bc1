//! Contacts between particles and bodies: how the surface moves at each place that a particle may touch.

use glam::DVec3;
use granule_collide::WallTouch;
use granule_geom::quick::positive_part;
use granule_machine::{Machines, PlacedBody};
use granule_mcp::{Image, Impulse, Subspace, Twist};
use rayon::prelude::*;

use super::{Contacts, WorldPaths};
use crate::history::History;
use crate::particles::{Particles, Presence};
use crate::physics::{Step, in_plane};
use crate::{CHUNK, Scheme};

/// In a planar world, discs do not feel a surface whose unit normal has more than this along y.
const FACE_ON: f64 = 0.9;

#[derive(Clone, Copy, Debug)]
pub(crate) struct WallContact {
    pub touch: WallTouch,
    /// The index of the body's material.
    pub material: u32,
    /// The surface's velocity and spin as the solver sees them: halfway along the particle's path, less the
    /// [lag](Contacts::surface_lag) that times friction.
    pub surface: Twist,
    /// The surface's velocity there in the previous step.
    pub surface_before: DVec3,
    /// The acceleration of a particle in free flight away from the surface, in m/s². It is zero for any other particle.
    pub acceleration: f64,
    pub last_impulse: Impulse,
}

impl Contacts {
    /// Finds the wall contacts, and raises the expected deflections of the particles that walls are about to strike.
    pub(super) fn find_walls(
        &mut self,
        particles: &Particles,
        bodies: &Machines,
        history: &History,
        subspace: &impl Subspace,
        step: &Step,
    ) {
        let placed = bodies.all_images(&step.moment, &step.settings.cell);
        let count = particles.active.len();
        self.image_shifts.clear();
        for image in placed.iter().filter(|image| image.body.repeats) {
            self.image_shifts.resize(image.path.number + 1, Vec::new());
            self.image_shifts[image.path.number].push(image.shift);
        }
        let paths = WorldPaths::new(&self.sorted, bodies, step);
        let chunks = (0..count.div_ceil(CHUNK)).into_par_iter().map(|chunk| {
            let indices = chunk * CHUNK..count.min((chunk + 1) * CHUNK);
            let found =
                (self.search).wall_touches(&paths, indices, placed.iter().map(|body| &body.path));
            let mut walls = Vec::with_capacity(found.touches.len());
            for touches in
                (found.touches).chunk_by(|a, b| (a.particle, a.body) == (b.particle, b.body))
            {
                let (index, number) = (touches[0].particle as usize, touches[0].body);
                // What a body does to a parked particle with a prescribed motion is for its reduction to say.
                let is_parked =
                    || particles.store[particles.active[index]].presence != Presence::Free;
                if !self.sorted.particles[index].is_dynamic() && is_parked() {
                    continue;
                }
                let images =
                    &placed[placed.partition_point(|body| body.path.number < number as usize)..];
                let (element, particle) = (particles.active[index], &self.sorted.particles[index]);
                let outside = particles.outside_acceleration(element, particle.inverse_mass());
                let first = walls.len();
                for &touch in touches {
                    let image = &images[touch.image as usize];
                    walls.extend(self.wall_contact(touch, image, outside, step));
                }
                let (own, key) = (&mut walls[first..], self.sorted.keys[index]);
                for which in 0..own.len() {
                    let normals = own.iter().map(|wall| wall.touch.normal);
                    own[which].last_impulse = history.at_wall(key, number, normals, which);
                }
            }
            (walls, found.at_risk)
        });
        let chunks: Vec<_> = chunks.collect();
        self.walls.clear();
        self.at_risk.clear();
        for (walls, at_risk) in chunks {
            self.walls.extend(walls);
            self.at_risk.extend(at_risk);
        }
        // A particle that shares a body's unknowns cannot move against it.
        if self.sorted.has_rigid {
            self.walls.retain(|WallContact { touch, .. }| {
                let image = subspace.image(particles.active[touch.particle as usize]);
                !matches!(image, Image::Rigid { body, .. } if body == touch.body)
            });
        }
        self.fastest_approach = 0.0;
        for wall @ WallContact { touch, .. } in &self.walls {
            let (index, time_step) = (touch.particle as usize, step.clock.step);
            let closing =
                (touch.normal).dot(wall.surface.linear - self.sorted.particles[index].velocity());
            if closing * time_step > touch.gap {
                self.fastest_approach = self.fastest_approach.max(closing);
            }
            let state = bodies.states()[touch.body as usize].as_ref();
            let unforeseen = state.map_or(0.0, |state| state.deflection);
            let law = (step.materials).law(
                self.sorted.materials[index] as usize,
                wall.material as usize,
            );
            let intrusion = closing * time_step + unforeseen - touch.gap.max(0.0);
            let expected = &mut self.search.deflections[index];
            *expected = expected.max((intrusion * (1.0 + law.restitution)) as f32);
        }
    }

    /// The contact at a touch, unless a disc cannot feel it. `outside` is what air and outside forces add to its acceleration.
    fn wall_contact(
        &self,
        mut touch: WallTouch,
        placed: &PlacedBody,
        outside: Option<DVec3>,
        step: &Step,
    ) -> Option<WallContact> {
        let (index, normal, clock) = (touch.particle as usize, touch.normal, &step.clock);
        let particle = &self.sorted.particles[index];
        let (mut surface, mut surface_before) =
            placed.surfaces(particle.position(), normal, particle.radius());
        if placed.runs_round() {
            // A belt turns with its normal. The surface falls away under a slide by half the slide times the angle turned.
            let shape_velocity = surface.linear - placed.running(normal);
            let slide =
                (particle.velocity() - shape_velocity).reject_from_normalized(normal) * clock.step;
            let angle = normal.cross(slide)
                * (2.0 * touch.curvature_gap / (slide.length_squared() + f64::MIN_POSITIVE));
            surface.angular += angle / clock.step;
        }
        // A particle that moves over a turning surface meets, on average, the velocity that it has halfway along.
        let crossing = (particle.velocity() - surface_before).reject_from_normalized(normal);
        let gradient = 0.5 * normal.dot(surface.angular) * normal.cross(crossing);
        surface.linear += gradient * clock.step;
        surface_before -= gradient * clock.previous;
        if step.is_planar() {
            if normal.y.abs() > FACE_ON {
                return None;
            }
            touch.normal = normal.with_y(0.0).normalize();
            (surface, surface_before.y) = (in_plane(surface), 0.0);
        }
        let mut acceleration =
            step.settings.gravity - (surface.linear - surface_before) / clock.impulse_time;
        if let Some(outside) = outside {
            acceleration += outside;
        }
        let away = touch.normal.dot(acceleration);
        let is_falling =
            self.sorted.supports[index].in_flight && placed.body.motion.is_prescribed();
        let mut wall = WallContact {
            touch,
            material: placed.body.material as u32,
            surface,
            surface_before,
            acceleration: if is_falling { away } else { 0.0 },
            last_impulse: Impulse::ZERO,
        };
        wall.surface = wall.surface - self.surface_lag(&wall, -away, step);
        Some(wall)
    }

    /// What to take from the motion of a surface that changes speed along itself, to time its friction rightly. `pressing`
    /// is the acceleration with which a free particle would fall onto the surface, in m/s².
    ///
    /// The solve lets friction oppose the slip that is left at the end of its impulse. A shaken pan that overtakes a sliding
    /// or rolling particle would then reverse its friction half a step early, in every stroke. So the contact is given the
    /// surface's velocity of a little earlier. A particle that lands is given that of the instant at which it does.
    fn surface_lag(&self, wall: &WallContact, pressing: f64, step: &Step) -> Twist {
        let (index, normal, clock) = (wall.touch.particle as usize, wall.touch.normal, &step.clock);
        let change = (wall.surface.linear - wall.surface_before).reject_from_normalized(normal);
        if change == DVec3::ZERO || step.settings.scheme != Scheme::Spook {
            return Twist::ZERO;
        }
        let (sphere, radius) = (
            &self.sorted.spheres[index],
            self.sorted.particles[index].radius(),
        );
        let relative = self.sorted.particles[index].velocity() - wall.surface_before;
        let pressed = positive_part(pressing) * clock.impulse_time;
        if self.sorted.supports[index].in_flight {
            let closing = pressed - normal.dot(relative);
            let per_closing = (closing.abs() + f64::MIN_POSITIVE).recip();
            // This share of the impulse is due to the landing and not to the weight, and it comes after this flight time.
            let impact_share = positive_part(closing - pressed) * per_closing;
            let flight = (positive_part(wall.touch.gap) * per_closing).min(clock.step);
            let linear = change * (impact_share * (0.5 * clock.step - flight) / clock.impulse_time);
            return Twist {
                linear,
                angular: DVec3::ZERO,
            };
        }
        let law = (step.materials).law(
            self.sorted.materials[index] as usize,
            wall.material as usize,
        );
        let (heading, gain) = change.normalize_and_length();
        // The lag is half of the speed that the surface gains beyond what friction can give the particle. It is at most
        // the speed by which the particle is still ahead of the surface.
        let lag = |lead: DVec3, share: f64, coefficient: f64| {
            heading
                * positive_part(
                    (0.5 * share * (gain - coefficient * pressed)).min(lead.dot(heading)),
                )
        };
        let rolling = (sphere.velocity.angular - wall.surface.angular).cross(normal) * radius;
        let rolled_share = sphere.mass / (sphere.mass + sphere.inertia / (radius * radius));
        let rolling_lag = match law.rolling > 0.0 {
            true => lag(rolling, rolled_share, law.rolling),
            false => DVec3::ZERO,
        };
        Twist {
            linear: lag(relative - rolling, 1.0, law.friction),
            angular: normal.cross(rolling_lag) / radius,
        }
    }
}
