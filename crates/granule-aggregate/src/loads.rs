//! The forces that merged particles put on bodies.
//!
//! Each body gets the sum of the frozen impulses at its contacts. Those lag behind small changes of load, but their
//! total is known exactly: it balances the merged particles' weight and inertia, and the forces of free particles on
//! them. The difference is shared among the bodies as springs at the frozen contacts would share it.

use glam::{DMat3, DVec3, Vec3};
use granule_world::Seam;

use crate::Aggregates;
use crate::frame::{Carrier, Frame};
use crate::wall_load::WallLoad;

impl Frame {
    /// Shares a force, given along the world's axes, among the bodies that the members touch. Returns each body's
    /// share.
    fn share_among_walls(&self, world: &mut Seam, force: DVec3) -> Vec<DVec3> {
        // A little stiffness in every direction leaves nothing unshared, even between frictionless walls.
        let firm = |wall: &WallLoad| {
            let trace = wall.stiffness.x_axis.x + wall.stiffness.y_axis.y + wall.stiffness.z_axis.z;
            wall.stiffness + DMat3::IDENTITY * (1e-6 * trace)
        };
        let total: DMat3 = self.walls.iter().map(firm).sum();
        let shift = total.inverse() * (self.pose.rotation.conjugate() * force);
        let shift = Some(shift)
            .filter(|shift| shift.is_finite())
            .unwrap_or_default();
        let share = |wall: &WallLoad| self.pose.rotation * (firm(wall) * shift);
        let shares = Vec::from_iter(self.walls.iter().map(share));
        for (body, &share) in shares.iter().enumerate() {
            world.add_body_force(body, share);
        }
        shares
    }
}

/// The impulse that one of the step's contacts gave a merged particle.
pub(crate) struct Received {
    pub member: u32,
    pub impulse: Vec3,
    pub is_from_particle: bool,
}

impl Aggregates {
    /// The impulses that merged particles received in the step just taken.
    pub(crate) fn received(&self, world: &Seam) -> Vec<Received> {
        let mut received = Vec::new();
        for (first, second, impulse) in world.impulses().take_while(|_| self.members.len() > 0) {
            let other = second.particle();
            for (side, impulse) in [(Some(first), impulse.linear), (other, -impulse.linear)] {
                if let Some(member) = side.filter(|&side| self.members.contains(side)) {
                    received.push(Received {
                        member,
                        impulse,
                        is_from_particle: other.is_some(),
                    });
                }
            }
        }
        received
    }

    /// Adds the merged particles' share to the forces on bodies in the step just taken.
    pub(crate) fn book_loads(&self, world: &mut Seam, received: &[Received]) {
        let (time_step, gravity) = (world.settings().time_step, world.settings().gravity);
        let mut forces: Vec<(u32, DVec3)> = Vec::new();
        for (number, frame) in self.members.frames().filter(|entry| !entry.1.is_free()) {
            let centre = frame.pose.apply(frame.moment / frame.mass);
            let force = frame.mass * (gravity - frame.acceleration_at(centre));
            if let Carrier::Driven(_) = frame.carrier {
                world.add_work(-force.dot(frame.twist_at(centre).linear) * world.time_step());
            }
            forces.push((number, force));
        }
        for received in received {
            let frame = self.members.frame_of(received.member);
            if let Some((_, force)) = forces.iter_mut().find(|entry| Some(entry.0) == frame) {
                *force += received.impulse.as_dvec3() / time_step;
            }
        }
        for (number, mut force) in forces {
            let frame = self.members.frame(number);
            for (body, wall) in frame.walls.iter().enumerate() {
                let frozen = frame.pose.rotation * -wall.impulse / time_step;
                world.add_body_force(body, frozen);
                force -= frozen;
            }
            let shares = frame.share_among_walls(world, force);
            if self.books_torques {
                self.book_wall_torques(world, number, &shares);
            }
        }
    }

    /// Passes on to the supporting bodies the momentum that particles lost by merging with a frame in this step.
    pub(crate) fn book_merged_momentum(&self, world: &mut Seam, number: u32, momentum: DVec3) {
        let frame = self.members.frame(number);
        let shares = frame.share_among_walls(world, momentum / world.force_time());
        if !self.books_torques {
            return;
        }
        for (body, share) in shares.into_iter().enumerate() {
            let point = (self.members.cell).wrap(frame.pose.apply(frame.walls[body].middle()));
            world.add_body_torque(body, (point - world.body_centre(body)).cross(share));
        }
    }
}
