//! The steady motions of bodies, along which the paths of merged particles can be predicted far ahead.

use glam::DVec3;
use granule_geom::Pose;
use granule_mcp::Twist;
use granule_world::{Motion, Seam, World};

use crate::geometry::without_spin;

/// A steady rigid motion.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Drive {
    Translate(DVec3),
    Spin { centre: DVec3, spin: DVec3 },
}

impl Drive {
    pub const STILL: Self = Self::Translate(DVec3::ZERO);

    /// The motion of material that rests on a body during the coming step, or `None` if that motion is not steady.
    pub fn of_surface(world: &World, body: usize) -> Option<Self> {
        match &world.bodies()[body].motion {
            Motion::Belt { velocity } => velocity
                .constant(world.time(), world.time() + world.settings().time_step)
                .map(Self::Translate),
            // Only its main run carries merged material.
            Motion::Conveyor { speed, .. } => {
                let speed =
                    speed.constant(world.time(), world.time() + world.settings().time_step)?;
                Some(Self::Translate(world.conveyor_heading(body)? * speed))
            }
            _ => Self::of_shape(world, body),
        }
    }

    /// The motion of a body's shape during the coming step, or `None` if it is not steady. A belt's shape stands still.
    pub fn of_shape(world: &World, body: usize) -> Option<Self> {
        let (now, next) = (world.time(), world.time() + world.settings().time_step);
        match &world.bodies()[body].motion {
            Motion::Fixed | Motion::Belt { .. } | Motion::Conveyor { .. } => Some(Self::STILL),
            Motion::Slide { velocity } => velocity.constant(now, next).map(Self::Translate),
            Motion::Path { shift, turn, .. } => turn
                .constant(now, next)
                .and(shift.slope(now, next))
                .map(Self::Translate),
            Motion::Spin {
                centre,
                axis,
                speed,
            } => {
                // Bodies that turn about the same line share a frame, whichever of its points they name.
                let (axis, speed) = (axis.normalize(), speed.constant(now, next)?);
                let spin = Self::Spin {
                    centre: centre.reject_from_normalized(axis),
                    spin: axis * speed,
                };
                Some(if speed == 0.0 { Self::STILL } else { spin })
            }
            _ => None,
        }
    }

    pub fn pose(self, time: f64) -> Pose {
        match self {
            Self::Translate(velocity) => Pose {
                translation: velocity * time,
                ..Pose::IDENTITY
            },
            Self::Spin { centre, spin } => Pose::turned(centre, spin * time),
        }
    }

    #[inline]
    pub fn twist_at(self, point: DVec3) -> Twist {
        match self {
            Self::Translate(velocity) => without_spin(velocity),
            Self::Spin { centre, spin } => Twist {
                linear: spin.cross(point - centre),
                angular: spin,
            },
        }
    }
}

/// What carries an aggregate: a steady motion, or the world's free body with this number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mount {
    Steady(Drive),
    Host(usize),
}

impl Mount {
    /// The mount for material that rests on a body, or `None` if the body is neither steady nor free.
    pub fn of(world: &World, body: usize) -> Option<Self> {
        match world.bodies()[body].motion {
            Motion::Free(_) => world.body_pose(body).map(|_| Self::Host(body)),
            _ => Drive::of_surface(world, body).map(Self::Steady),
        }
    }

    pub fn drive(self) -> Option<Drive> {
        match self {
            Self::Steady(drive) => Some(drive),
            Self::Host(_) => None,
        }
    }

    pub fn twist_at(self, world: &Seam, point: DVec3) -> Twist {
        match self {
            Self::Steady(drive) => drive.twist_at(point),
            Self::Host(body) => world
                .free_body(body)
                .map_or(Twist::ZERO, |body| body.twist.at(point - body.centre)),
        }
    }

    /// The rate at which the direction of gravity turns as seen from the mount, in rad/s.
    pub fn tilt_rate(self, world: &Seam) -> f64 {
        let down = world.settings().gravity.normalize_or_zero();
        let spin = self.twist_at(world, DVec3::ZERO).angular;
        spin.cross(down).length()
    }
}
