//! The rigid frames of aggregates, in which merged particles keep fixed positions.

use glam::{DMat3, DVec3};
use granule_geom::{Aabb, Cell, Pose};
use granule_mcp::{RigidBody, Twist};
use granule_world::{RigidState, Seam};

use crate::drive::{Drive, Mount};
use crate::geometry::{overlap, point_inertia, without_spin};
use crate::grid::{Entry, Grid};
use crate::plug::Plug;
use crate::wall_load::WallLoad;

/// The velocity and acceleration of a frame that forces move, at the frame's origin.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Dynamics {
    pub twist: Twist,
    /// The change of `twist` in the last step, divided by the step's length.
    pub acceleration: Twist,
}

impl Dynamics {
    pub fn change_to(&mut self, twist: Twist, time_step: f64) {
        self.acceleration = (twist - std::mem::replace(&mut self.twist, twist)) * time_step.recip();
    }

    fn acceleration_at(&self, offset: DVec3) -> DVec3 {
        self.acceleration.at(offset).linear
            + self.twist.angular.cross(self.twist.angular.cross(offset))
    }

    /// The effective gravity (gravity less acceleration) at a point of a frame with this pose, along the frame's axes.
    pub fn effective_gravity(&self, gravity: DVec3, pose: &Pose, local: DVec3) -> DVec3 {
        pose.rotation.conjugate() * (gravity - self.acceleration_at(pose.rotation * local))
    }
}

/// What moves a frame.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Carrier {
    Driven(Drive),
    /// A free aggregate. The frame's origin is its centre of mass.
    Free {
        now: Dynamics,
        /// The velocity that gravity adds in the longest step, in m/s.
        fall: DVec3,
    },
    /// A free body of the world. The frame's origin is the body's own centre of mass.
    Hosted {
        body: usize,
        now: Dynamics,
        /// The body's motion and pose when this frame was made.
        then: (Dynamics, Pose),
        /// The momentum, and angular momentum about the origin, that newly merged particles have yet to give the body.
        surplus: Twist,
    },
    /// A plug that sinks between upright walls. The frame's axes are the world's.
    Sinking(Plug),
}

#[derive(Debug)]
pub(crate) struct Frame {
    pub carrier: Carrier,
    pub pose: Pose,
    pub grid: Grid,
    pub mass: f64,
    /// The sum of the members' mass times position, in the frame's coordinates, in kg m.
    pub moment: DVec3,
    /// The members' inertia tensor about the origin, along the frame's axes, in kg m².
    pub inertia: DMat3,
    /// A box around every member that the frame has ever had, in the frame's coordinates.
    pub bounds: Aabb,
    /// The sums of the members' frozen contacts with each body, by body number.
    pub walls: Vec<WallLoad>,
    /// The time at which the frame was made, in s.
    pub since: f64,
    /// The mean force on each of the world's bodies soon after that, in N.
    pub first_loads: Vec<DVec3>,
    /// The mass of all free and merged particles then, in kg.
    pub first_mass: Option<f64>,
}

impl Frame {
    pub fn new(carrier: Carrier, pose: Pose, time: f64) -> Self {
        Self {
            carrier,
            pose,
            grid: Grid::default(),
            mass: 0.0,
            moment: DVec3::ZERO,
            inertia: DMat3::ZERO,
            bounds: Aabb::EMPTY,
            walls: Vec::new(),
            since: time,
            first_loads: Vec::new(),
            first_mass: None,
        }
    }

    /// Makes an empty frame that moves with a mount. `free_bodies` has the motion of each of the world's bodies.
    pub fn on_mount(world: &Seam, mount: Mount, free_bodies: &[Dynamics]) -> Self {
        let time = world.time();
        let body = match mount {
            Mount::Steady(drive) => {
                return Self::new(Carrier::Driven(drive), drive.pose(time), time);
            }
            Mount::Host(body) => body,
        };
        let pose = world.free_body(body).map_or(Pose::IDENTITY, |state| Pose {
            rotation: state.rotation,
            translation: state.centre,
        });
        let (now, surplus) = (free_bodies[body], Twist::ZERO);
        Self::new(
            Carrier::Hosted {
                body,
                now,
                then: (now, pose),
                surplus,
            },
            pose,
            time,
        )
    }

    pub fn is_free(&self) -> bool {
        matches!(self.carrier, Carrier::Free { .. })
    }

    /// Whether any member has a loaded frozen contact with a body.
    pub fn bears_on(&self, body: usize) -> bool {
        self.walls.get(body).is_some_and(WallLoad::is_touched)
    }

    pub fn mount(&self) -> Option<Mount> {
        match self.carrier {
            Carrier::Driven(drive) => Some(Mount::Steady(drive)),
            Carrier::Hosted { body, .. } => Some(Mount::Host(body)),
            Carrier::Free { .. } | Carrier::Sinking(_) => None,
        }
    }

    pub fn drive(&self) -> Option<Drive> {
        match self.carrier {
            Carrier::Driven(drive) => Some(drive),
            _ => None,
        }
    }

    /// The frame's velocity at a point given in world coordinates (Eq. 12 and 13).
    #[inline(always)]
    pub fn twist_at(&self, point: DVec3) -> Twist {
        match &self.carrier {
            Carrier::Driven(drive) => drive.twist_at(point),
            Carrier::Sinking(plug) => without_spin(plug.down * plug.speed),
            Carrier::Free { now, .. } | Carrier::Hosted { now, .. } => {
                now.twist.at(point - self.pose.translation)
            }
        }
    }

    /// The frame's acceleration at a point given in world coordinates.
    pub fn acceleration_at(&self, point: DVec3) -> DVec3 {
        match &self.carrier {
            Carrier::Driven(drive) => {
                let twist = drive.twist_at(point);
                twist.angular.cross(twist.linear)
            }
            Carrier::Sinking(plug) => plug.down * plug.acceleration,
            Carrier::Free { now, .. } | Carrier::Hosted { now, .. } => {
                now.acceleration_at(point - self.pose.translation)
            }
        }
    }

    /// The centre and radius of a ball around all members, in world coordinates.
    pub fn ball(&self) -> (DVec3, f64) {
        let centre = self.pose.apply(self.bounds.centre());
        (centre, 0.5 * self.bounds.size().length())
    }

    /// The shifts by whole periods of the cell that may make a box, given in world coordinates, overlap the members.
    #[inline]
    pub fn shifts(&self, cell: &Cell, bounds: Aabb) -> impl Iterator<Item = DVec3> + use<> {
        let across = cell.repeats().then(|| {
            let (centre, radius) = self.ball();
            cell.shifts(bounds, Aabb::around([centre]).grown(radius))
        });
        (!cell.repeats())
            .then_some(DVec3::ZERO)
            .into_iter()
            .chain(across.into_iter().flatten())
    }

    /// For each periodic image of a box in world coordinates, a box in the frame's coordinates around the part that may hold
    /// members, with the image's shift.
    #[inline]
    pub fn images_of(&self, cell: &Cell, bounds: Aabb) -> impl Iterator<Item = (Aabb, DVec3)> {
        self.shifts(cell, bounds).filter_map(move |shift| {
            let to_local = |corner: DVec3| self.pose.undo(corner + shift);
            let local = Aabb::around(bounds.corners().map(to_local));
            Some((overlap(local, self.bounds)?, shift))
        })
    }

    /// Visits each member that overlaps a box, and perhaps others, with its position. Both are in world coordinates.
    pub fn near(&self, cell: &Cell, bounds: Aabb, mut visit: impl FnMut(&Entry, DVec3)) {
        for (local, shift) in self.images_of(cell, bounds) {
            (self.grid).near(local, |entry| {
                visit(entry, self.pose.apply(entry.centre) - shift)
            });
        }
    }

    /// The members' centre of mass, in the frame's coordinates.
    pub fn centre(&self) -> DVec3 {
        if self.is_free() {
            DVec3::ZERO
        } else {
            self.moment / self.mass
        }
    }

    /// The members as one rigid body, with the mass matrix `PᵀMP` and their common velocity.
    pub fn rigid(&self) -> RigidState {
        let (local, rotation) = (self.centre(), self.pose.rotation);
        let centre = self.pose.apply(local);
        let inertia = self.inertia - point_inertia(local) * self.mass;
        let mut twist = self.twist_at(centre);
        if let Carrier::Hosted { surplus, .. } = self.carrier {
            let about_centre = surplus.angular - (rotation * local).cross(surplus.linear);
            twist.linear += surplus.linear / self.mass;
            twist.angular += rotation * (inertia.inverse() * (rotation.conjugate() * about_centre));
        }
        RigidState::new(self.mass, inertia, centre, rotation, twist)
    }

    /// The members as a body for the solver, whose velocity includes the effect of `Pᵀf` over the longest step.
    pub fn rigid_body(&self) -> RigidBody {
        self.rigid().falling(match self.carrier {
            Carrier::Free { fall, .. } => fall,
            _ => DVec3::ZERO,
        })
    }

    /// Moves the frame, whose number is `number`, to the end of the step that has just been solved.
    pub fn advance(&mut self, world: &Seam, number: u32) {
        let end = match self.carrier {
            Carrier::Driven(drive) => return self.pose = drive.pose(world.time()),
            Carrier::Sinking(ref mut plug) => {
                return self.pose.translation += plug.advance(world, number);
            }
            Carrier::Hosted { body, .. } => world.free_body(body).unwrap_or_else(|| self.rigid()),
            Carrier::Free { .. } => {
                let fall = world.settings().gravity * world.force_time();
                let solved = (world.solved_body(number))
                    .unwrap_or_else(|| [self.rigid().falling(fall).velocity; 2]);
                self.rigid().advanced(solved, world.time_step())
            }
        };
        self.pose = Pose {
            rotation: end.rotation,
            translation: end.centre,
        };
        if let Carrier::Free { now, .. } | Carrier::Hosted { now, .. } = &mut self.carrier {
            now.change_to(end.twist, world.force_time());
        }
        if let Carrier::Hosted { surplus, .. } = &mut self.carrier {
            *surplus = Twist::ZERO;
        }
    }
}
