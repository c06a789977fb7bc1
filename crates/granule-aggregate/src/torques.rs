//! The torques that riders put on bodies.
//!
//! As with the forces, each body gets that of its frozen impulses, and the total is known exactly. A body's share of
//! the missing force acts at the middle of its loaded contacts, and the torque that is still missing then is shared in
//! proportion to the loads. So riders that touch only one body give it exactly what they must.

use std::borrow::Cow;

use glam::DVec3;
use granule_world::Seam;

use crate::Aggregates;
use crate::drive::Drive;
use crate::frame::{Carrier, Frame};
use crate::loads::{WallLoad, count_wall_load};

impl Aggregates {
    /// From now on the merged particles count in [`World::body_torque`](granule_world::World::body_torque) where they
    /// act, and not at the body's middle. It costs a little in each step, and has no effect on the motion.
    pub fn book_torques(&mut self) {
        self.books_torques = true;
    }

    /// Adds to each body the torque of a frame's riders, given its share of the force that was missing.
    pub(crate) fn turn_walls(&self, world: &mut Seam, number: u32, shares: &[DVec3]) {
        let (frame, time_step) = (self.riders.frame(number), world.settings().time_step);
        let ((moment, walls), pose) = (self.sums_in_cell(number), frame.pose);
        let known = |(wall, &share): (&WallLoad, &DVec3)| {
            (pose.rotation * wall.middle()).cross(share) - pose.rotation * wall.torque / time_step
        };
        let torques = Vec::from_iter(walls.iter().zip(shares).map(known));
        let total =
            frame.own_torque(moment, world.settings().gravity) + self.contact_torque(world, number);
        let missing = total - torques.iter().sum::<DVec3>();
        let load: f64 = walls.iter().map(|wall| wall.load).sum();
        for (body, wall) in walls
            .iter()
            .enumerate()
            .filter(|entry| entry.1.is_touched())
        {
            let force = shares[body] - pose.rotation * wall.impulse / time_step;
            // The force has been booked at the body's middle.
            let lever = pose.translation - world.body_centre(body);
            world.add_body_torque(
                body,
                torques[body] + missing * (wall.load / load) + lever.cross(force),
            );
        }
    }

    /// The riders' mass times position and their loads on each body, in their frame. One that drifts through a periodic
    /// cell has its riders outside it, so they are added up anew where they are seen.
    fn sums_in_cell(&self, number: u32) -> (DVec3, Cow<'_, [WallLoad]>) {
        let (frame, cell) = (self.riders.frame(number), self.riders.cell);
        if !matches!(frame.drive(), Some(Drive::Translate(velocity)) if velocity * cell.period() != DVec3::ZERO)
        {
            return (frame.moment, Cow::Borrowed(&frame.walls));
        }
        let (mut moment, mut walls) = (DVec3::ZERO, Vec::new());
        let riders = self.riders.elements().map(|element| &self.riders[element]);
        for rider in riders.filter(|rider| rider.frame == number) {
            let centre = cell.wrap(rider.local + frame.pose.translation) - frame.pose.translation;
            moment += rider.mass * centre;
            for link in &rider.links {
                count_wall_load(&mut walls, link, (centre, rider.radius), 1.0);
            }
        }
        (moment, Cow::Owned(walls))
    }

    /// That of the step's contacts on a frame's riders, about its origin.
    fn contact_torque(&self, world: &Seam, number: u32) -> DVec3 {
        let (origin, mut sum) = (self.riders.frame(number).pose.translation, DVec3::ZERO);
        let is_ours = |element: &u32| self.riders.frame_of(*element) == Some(number);
        for (index, (first, second, impulse)) in world.impulses().enumerate() {
            let (element, sign) = match (
                Some(first).filter(is_ours),
                second.particle().filter(is_ours),
            ) {
                _ if impulse.linear == glam::Vec3::ZERO => continue,
                (Some(first), None) => (first, 1.0),
                (None, Some(second)) => (second, -1.0),
                _ => continue,
            };
            let point = self.riders.state(element).0
                - sign * self.riders[element].radius * world.contact(index).normal;
            sum += sign
                * ((point - origin).cross(impulse.linear.as_dvec3()) + impulse.angular.as_dvec3());
        }
        sum / world.settings().time_step
    }
}

impl Frame {
    /// That of the riders' weight and inertia about the origin, by Euler's equation.
    fn own_torque(&self, moment: DVec3, gravity: DVec3) -> DVec3 {
        let (origin, rotation) = (self.pose.translation, self.pose.rotation);
        let inertia = |turn: DVec3| rotation * (self.inertia * (rotation.conjugate() * turn));
        let spin = self.twist_at(origin).angular;
        let quickening = match self.carrier {
            Carrier::Driven(_) => DVec3::ZERO,
            Carrier::Free { now, .. } | Carrier::Hosted { now, .. } => now.acceleration.angular,
        };
        (rotation * moment).cross(gravity - self.acceleration_at(origin))
            - inertia(quickening)
            - spin.cross(inertia(spin))
    }
}
