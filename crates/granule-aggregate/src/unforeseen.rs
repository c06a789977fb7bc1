//! Bodies whose motion relative to an aggregate cannot be forecast, because one of the two is free or changes speed.
//!
//! Such bodies are tested against the merged particles in every step. One that moves against them also keeps a cushion
//! of free particles around it, so that it never presses a single layer against material that cannot give way.

use glam::DVec3;
use granule_geom::{Aabb, Cell, Pose, Shape};
use granule_world::{Particle, Seam};

use crate::Aggregates;
use crate::drive::{Drive, Mount};
use crate::economy::Work;
use crate::events::MARGIN;
use crate::frame::{Carrier, Dynamics, Frame};
use crate::geometry::{greatest_at_corners, part_behind, placed};
use crate::outlets;
use crate::watch::{TILT, unmerged_regions_and_outlets};

/// The cushion's depth, and the further distance from the body at which a particle may merge again, in radii.
const CUSHION: f64 = 6.0;
const TO_MERGE: f64 = 2.0;

/// The load on a free body is freed when its weight, as it feels it, changes by this share. A harder blow may throw it off.
const HEAVIER: f64 = 0.5;

/// A body's shape and its path in the coming step, with the mount that it moves against.
pub(crate) struct Intruder<'a> {
    shape: &'a Shape,
    path: [Pose; 2],
    mount: Mount,
}

impl Intruder<'_> {
    /// The distance that a point of the body moves relative to the mount in a step, in m.
    fn travel(&self, world: &Seam, point: DVec3) -> f64 {
        let carried = point + self.mount.twist_at(world, point).linear * world.settings().time_step;
        let moved = self.path[1].apply(self.path[0].undo(point));
        moved.distance(carried)
    }

    /// The part of a box that may be within `reach` of the body, if that is a plane. Under a lid it leaves out most of the bed.
    fn clip(&self, bounds: Aabb, reach: f64, cell: &Cell) -> Aabb {
        let &Shape::Plane { point, normal } = self.shape else {
            return bounds;
        };
        let (point, normal) = (
            self.path[0].apply(point),
            self.path[0].rotation * normal.normalize(),
        );
        // Along an axis that repeats, the plane is met in another image of the box.
        match normal * cell.period() == DVec3::ZERO {
            true => part_behind(bounds, point, normal, reach),
            false => bounds,
        }
    }

    fn is_near(&self, point: DVec3, reach: f64) -> bool {
        self.shape.is_near(self.path[0].undo(point), reach)
    }
}

/// The bodies whose motion relative to a mount cannot be forecast.
pub(crate) fn intruders<'a>(world: &'a Seam, mount: Mount) -> impl Iterator<Item = Intruder<'a>> {
    let is_unforeseen = move |body: usize| match mount {
        Mount::Steady(_) => Drive::of_surface(world, body).is_none(),
        Mount::Host(host) => body != host,
    };
    let numbers = (0..world.bodies().len()).filter(move |&body| is_unforeseen(body));
    numbers.filter_map(move |number| {
        Some(Intruder {
            shape: &world.bodies()[number].shape,
            path: world.body_path(number)?,
            mount,
        })
    })
}

impl Aggregates {
    fn is_within(
        &self,
        world: &Seam,
        intruder: &Intruder,
        position: DVec3,
        radius: f64,
        cushion: f64,
    ) -> bool {
        let travel = intruder.travel(world, position);
        let is_moving = travel > self.calm_speed(world, radius) * world.settings().time_step;
        let reach = radius * (1.0 + MARGIN + if is_moving { cushion } else { 0.0 }) + 2.0 * travel;
        intruder.is_near(position, reach)
    }

    /// Whether a particle is far enough from all such bodies, from skirts and from outlets to stay merged with a mount.
    pub(crate) fn is_clear(&self, world: &Seam, particle: &Particle, mount: Mount) -> bool {
        let (centre, radius) = (particle.position, particle.radius());
        // An outlet does not move clumps, so it cannot carry them either.
        let outlet = mount.drive().filter(|_| particle.clump().is_none());
        outlets::is_clear(world, centre, radius, outlet)
            && !self.is_rubbed(world, centre, radius * CUSHION, mount)
            && !intruders(world, mount)
                .any(|body| self.is_within(world, &body, centre, radius, CUSHION + TO_MERGE))
    }

    /// Lists the merged particles that an unforeseeable body comes near, or that a free body takes into a sink or a
    /// sensor.
    pub(crate) fn probe_unforeseen(&self, world: &Seam, to_free: &mut Vec<u32>, work: &mut Work) {
        let cell = &world.settings().cell;
        for (_, frame) in self.members.frames() {
            let Some(mount) = frame.mount() else { continue };
            let (centre, radius) = frame.ball();
            let all = placed(frame.bounds, &frame.pose);
            for intruder in intruders(world, mount) {
                let bounds =
                    (intruder.shape.bounds()).map(|bounds| placed(bounds, &intruder.path[0]));
                let travel = greatest_at_corners(bounds.unwrap_or(all), |corner| {
                    intruder.travel(world, corner)
                });
                let calm = self.calm_speed(world, 0.5 * frame.grid.smallest_radius());
                let cushion = if travel > calm * world.settings().time_step {
                    CUSHION
                } else {
                    0.0
                };
                let reach = frame.grid.largest_radius() * (MARGIN + cushion) + 2.0 * travel;
                if !cell.repeats() && !intruder.is_near(centre, radius + reach) {
                    continue;
                }
                let searched = bounds.map_or_else(
                    || intruder.clip(all, reach, cell),
                    |bounds| bounds.grown(reach),
                );
                frame.near(cell, searched, |entry, position| {
                    let radius = f64::from(entry.radius);
                    work.count_test(intruder.shape);
                    if self.is_within(world, &intruder, cell.wrap(position), radius, CUSHION) {
                        to_free.push(entry.element);
                    }
                });
            }
            if frame.drive().is_some() {
                continue;
            }
            // A free body is not periodic, so it cannot carry merged particles through a face of the cell.
            let is_inside = |point: DVec3| cell.bounds().contains(point);
            if cell.repeats() && !(is_inside(all.min) && is_inside(all.max)) {
                let position = |element: u32| frame.pose.apply(self.members[element].local);
                let elements = frame.grid.elements().into_iter();
                to_free.extend(elements.filter(|&element| !is_inside(position(element))));
            }
            let travel = |point: DVec3| frame.twist_at(point).linear * world.settings().time_step;
            for region in unmerged_regions_and_outlets(world, &self.settings) {
                let farthest = greatest_at_corners(all, |corner| travel(corner).length());
                frame.near(cell, region.bounds().grown(farthest), |entry, position| {
                    if region.meets(position, position + travel(position)) {
                        to_free.push(entry.element);
                    }
                });
            }
        }
    }

    /// Tracks each free body's acceleration, which a frame needs from the moment that it is fastened to the body.
    pub(crate) fn follow_free_bodies(&mut self, world: &Seam) {
        self.free_bodies
            .resize(world.bodies().len(), Dynamics::default());
        for (body, dynamics) in self.free_bodies.iter_mut().enumerate() {
            dynamics.change_to(world.body_twist(body), world.force_time());
        }
    }

    /// Frees each load that the solved attempt would drag along with its free body through a change of pace. Returns whether
    /// there was one.
    pub(crate) fn free_jolted_loads(&mut self, world: &mut Seam) -> bool {
        let merged = self.members.len();
        self.dissolve(world, |_, world, frame| {
            let Carrier::Hosted { body, mut now, .. } = frame.carrier else {
                return false;
            };
            world.solved_free_body(body).is_some_and(|twist| {
                now.change_to(twist, world.force_time());
                frame.feels_change(world, &now)
            })
        });
        self.members.len() < merged
    }
}

impl Frame {
    /// Whether the effective gravity on any member, inertia included, has changed notably since the frame was made.
    pub fn is_tilted(&self, world: &Seam) -> bool {
        match &self.carrier {
            Carrier::Driven(drive) => {
                Mount::Steady(*drive).tilt_rate(world) * (world.time() - self.since) >= TILT
            }
            Carrier::Free { .. } | Carrier::Sinking(_) => false,
            Carrier::Hosted { now, .. } => self.feels_change(world, now),
        }
    }

    /// Whether this motion of the frame's free body turns the effective gravity on any member by [`TILT`], or changes its
    /// strength by [`HEAVIER`], from what it was when the frame was made.
    fn feels_change(&self, world: &Seam, motion: &Dynamics) -> bool {
        let Carrier::Hosted { then, .. } = &self.carrier else {
            return false;
        };
        self.bounds.corners().into_iter().any(|corner| {
            let gravity = world.settings().gravity;
            let present = motion.effective_gravity(gravity, &self.pose, corner);
            let first = then.0.effective_gravity(gravity, &then.1, corner);
            (present.normalize_or_zero() - first.normalize_or_zero()).length() >= TILT
                || (present.length() - first.length()).abs() > HEAVIER * first.length()
        })
    }
}
