//! The forces that merged particles put on bodies.
//!
//! Each body gets the sum of the frozen impulses at its contacts. Those lag behind changes of load, but their
//! total is known exactly: it balances the merged particles' weight and inertia, and the forces of free particles on
//! them. The difference is shared among the bodies as springs at the frozen contacts would share it.

use glam::{DMat3, DVec3};
use granule_world::Seam;
use rustc_hash::FxHashMap;

use crate::Aggregates;
use crate::frame::{Carrier, Frame};
use crate::outlets;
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

impl Aggregates {
    /// Adds the merged particles' share to the forces on bodies in the step just taken. `received` has the impulse of the step's
    /// contacts on each frame.
    pub(crate) fn book_loads(&self, world: &mut Seam, received: &FxHashMap<u32, DVec3>) {
        let (time_step, gravity) = (world.settings().time_step, world.settings().gravity);
        for (number, frame) in self.members.frames().filter(|entry| !entry.1.is_free()) {
            let centre = frame.pose.apply(frame.moment / frame.mass);
            let mut force = frame.mass * (gravity - frame.acceleration_at(centre));
            if let Carrier::Driven(_) = frame.carrier {
                world.add_work(-force.dot(frame.twist_at(centre).linear) * world.time_step());
            }
            force += received.get(&number).copied().unwrap_or_default() / time_step;
            for (body, wall) in frame.walls.iter().enumerate() {
                let frozen = frame.pose.rotation * -wall.impulse / time_step;
                world.add_body_force(body, frozen);
                force -= frozen;
            }
            // An outlet takes whatever the walls do not, so their total is then unknown.
            let is_total_known = !outlets::may_bear(world, frame);
            let shares =
                frame.share_among_walls(world, if is_total_known { force } else { DVec3::ZERO });
            if self.books_torques {
                self.book_wall_torques(world, number, &shares, is_total_known);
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
