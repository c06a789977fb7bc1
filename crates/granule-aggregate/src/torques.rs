//! The torques that merged particles put on bodies.
//!
//! Each body gets the torque of its frozen impulses, and the total is known exactly, as for the forces. A body's share
//! of the missing force acts at the middle of its loaded contacts, and the torque that is still missing is shared in
//! proportion to the loads. So an aggregate that touches only one body gives it the exact torque.

use std::borrow::Cow;

use glam::DVec3;
use granule_world::Seam;

use crate::Aggregates;
use crate::drive::Drive;
use crate::frame::{Carrier, Frame};
use crate::wall_load::{WallLoad, count_wall_load};

impl Aggregates {
    /// From now on the merged particles' forces count in [`World::body_torque`](granule_world::World::body_torque) at
    /// their contacts, not at the body's centre, and they count in its power. This costs a little in each step, and has no effect on the motion.
    pub fn book_torques(&mut self) {
        self.books_torques = true;
    }

    /// Adds the torque of a frame's members to each body. `shares` has each body's share of the missing force.
    pub(crate) fn book_wall_torques(
        &self,
        world: &mut Seam,
        number: u32,
        shares: &[DVec3],
        is_total_known: bool,
    ) {
        let (frame, time_step) = (self.members.frame(number), world.settings().time_step);
        let ((moment, walls), pose) = (self.sums_in_cell(number), frame.pose);
        let known = |(wall, &share): (&WallLoad, &DVec3)| {
            (pose.rotation * wall.middle()).cross(share) - pose.rotation * wall.torque / time_step
        };
        let torques = Vec::from_iter(walls.iter().zip(shares).map(known));
        let total =
            frame.own_torque(moment, world.settings().gravity) + self.contact_torque(world, number);
        let missing = (total - torques.iter().sum::<DVec3>()) * f64::from(u8::from(is_total_known));
        let load: f64 = walls.iter().map(|wall| wall.load).sum();
        let touched = walls
            .iter()
            .enumerate()
            .filter(|entry| entry.1.is_touched());
        for (body, wall) in touched {
            let force = shares[body] - pose.rotation * wall.impulse / time_step;
            // The force has been booked at the body's centre, so its moment about that point is added here.
            let lever = pose.translation - world.body_centre(body);
            let torque = torques[body] + missing * (wall.load / load) + lever.cross(force);
            world.add_body_torque(body, torque);
            if frame.mount().is_some() {
                let twist = frame.twist_at(world.body_centre(body));
                world.add_body_power(body, -force.dot(twist.linear) - torque.dot(twist.angular));
            }
        }
    }

    /// The members' sum of mass times position, and their loads on each body, in the frame's coordinates. A frame that
    /// drifts through a periodic cell leaves the cell, so its sums are formed again from the wrapped positions.
    fn sums_in_cell(&self, number: u32) -> (DVec3, Cow<'_, [WallLoad]>) {
        let (frame, cell) = (self.members.frame(number), self.members.cell);
        if !matches!(frame.drive(), Some(Drive::Translate(velocity)) if velocity * cell.period() != DVec3::ZERO)
        {
            return (frame.moment, Cow::Borrowed(&frame.walls));
        }
        let (mut moment, mut walls) = (DVec3::ZERO, Vec::new());
        let members = self
            .members
            .elements()
            .map(|element| &self.members[element]);
        for member in members.filter(|member| member.frame == number) {
            let centre = cell.wrap(member.local + frame.pose.translation) - frame.pose.translation;
            moment += member.mass * centre;
            for link in &member.links {
                count_wall_load(&mut walls, link, (centre, member.radius), 1.0);
            }
        }
        (moment, Cow::Owned(walls))
    }

    /// The torque of the step's contacts on a frame's members, about the frame's origin, in N m.
    fn contact_torque(&self, world: &Seam, number: u32) -> DVec3 {
        let (origin, mut sum) = (self.members.frame(number).pose.translation, DVec3::ZERO);
        let is_ours = |element: &u32| self.members.frame_of(*element) == Some(number);
        for (index, (first, second, impulse)) in world.impulses().enumerate() {
            let sides = [Some(first), second.particle()].map(|side| side.filter(is_ours));
            let (element, sign) = match sides {
                _ if impulse.linear == glam::Vec3::ZERO => continue,
                [Some(first), None] => (first, 1.0),
                [None, Some(second)] => (second, -1.0),
                _ => continue,
            };
            let point = self.members.state(element).0
                - sign * self.members[element].radius * world.contact(index).normal;
            sum += sign
                * ((point - origin).cross(impulse.linear.as_dvec3()) + impulse.angular.as_dvec3());
        }
        sum / world.settings().time_step
    }
}

impl Frame {
    /// The torque of the members' weight and inertia about the frame's origin, by Euler's equation, in N m.
    fn own_torque(&self, moment: DVec3, gravity: DVec3) -> DVec3 {
        let (origin, rotation) = (self.pose.translation, self.pose.rotation);
        let inertia = |turn: DVec3| rotation * (self.inertia * (rotation.conjugate() * turn));
        let spin = self.twist_at(origin).angular;
        let angular_acceleration = match self.carrier {
            Carrier::Driven(_) | Carrier::Sinking(_) => DVec3::ZERO,
            Carrier::Free { now, .. } | Carrier::Hosted { now, .. } => now.acceleration.angular,
        };
        (rotation * moment).cross(gravity - self.acceleration_at(origin))
            - inertia(angular_acceleration)
            - spin.cross(inertia(spin))
    }
}
