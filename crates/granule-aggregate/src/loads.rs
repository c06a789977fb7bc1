//! The forces that merged particles put on bodies.
//!
//! Each body gets the sum of the frozen impulses at its contacts. Those lag behind small changes of load, but their
//! total is known exactly: it balances the merged particles' weight and inertia, and the forces of free particles on
//! them. The difference is shared among the bodies as springs at the frozen contacts would share it.

use glam::{DMat3, DVec3, Vec3};
use granule_world::{Other, Seam, stored};

use crate::Aggregates;
use crate::frame::{Carrier, Frame, outer};
use crate::link::Link;

/// The sums over one frame's frozen contacts with one body, in the frame's coordinates.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WallLoad {
    contacts: f64,
    /// The total impulse on the merged particles in a step, and its moment about the frame's origin.
    pub impulse: DVec3,
    pub torque: DVec3,
    /// The sum of the impulses' magnitudes, and the sum of each magnitude times its contact point.
    pub load: f64,
    moment: DVec3,
    /// The sum of the contacts' relative stiffnesses, each in proportion to its load: along the normal, and with
    /// friction across it.
    stiffness: DMat3,
}

stored!(WallLoad {
    contacts,
    impulse,
    torque,
    load,
    moment,
    stiffness
});

impl WallLoad {
    const NONE: Self = Self {
        contacts: 0.0,
        impulse: DVec3::ZERO,
        torque: DVec3::ZERO,
        load: 0.0,
        moment: DVec3::ZERO,
        stiffness: DMat3::ZERO,
    };

    pub fn is_touched(&self) -> bool {
        self.contacts > 0.0
    }

    /// The mean of the contact points, weighted by their loads.
    pub fn middle(&self) -> DVec3 {
        if self.load > 0.0 {
            self.moment / self.load
        } else {
            DVec3::ZERO
        }
    }
}

/// If a link is with a body, adds it to that body's sums, or with a `sign` of -1 subtracts it. `centre` and `radius`
/// are those of the link's particle.
pub(crate) fn count_wall_load(
    walls: &mut Vec<WallLoad>,
    link: &Link,
    (centre, radius): (DVec3, f64),
    sign: f64,
) {
    let Other::Body(body) = link.other else {
        return;
    };
    if !link.is_loaded() {
        return;
    }
    if walls.len() <= body as usize {
        walls.resize(body as usize + 1, WallLoad::NONE);
    }
    let (wall, impulse, normal) = (
        &mut walls[body as usize],
        link.impulse.linear.as_dvec3(),
        link.normal.as_dvec3(),
    );
    let (along, across) = (
        outer(normal, normal),
        0.3 * f64::from(link.friction).min(1.0),
    );
    let (point, load) = (centre - normal * radius, sign * impulse.length());
    wall.contacts += sign;
    wall.impulse += sign * impulse;
    wall.torque += sign * (point.cross(impulse) + link.impulse.angular.as_dvec3());
    (wall.load, wall.moment) = (wall.load + load, wall.moment + load * point);
    wall.stiffness += (along + (DMat3::IDENTITY - along) * across) * load;
    if !wall.is_touched() {
        *wall = WallLoad::NONE;
    }
}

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
        let shift = if shift.is_finite() {
            shift
        } else {
            DVec3::ZERO
        };
        let shares = Vec::from_iter(
            self.walls
                .iter()
                .map(|wall| self.pose.rotation * (firm(wall) * shift)),
        );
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
            if self.members.contains(first) {
                let (member, impulse) = (first, impulse.linear);
                received.push(Received {
                    member,
                    impulse,
                    is_from_particle: other.is_some(),
                });
            }
            if let Some(member) = other.filter(|&other| self.members.contains(other)) {
                received.push(Received {
                    member,
                    impulse: -impulse.linear,
                    is_from_particle: true,
                });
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
        for (body, share) in shares
            .into_iter()
            .enumerate()
            .filter(|_| self.books_torques)
        {
            let point = (self.members.cell).wrap(frame.pose.apply(frame.walls[body].middle()));
            world.add_body_torque(body, (point - world.body_centre(body)).cross(share));
        }
    }
}
