//! The rigid frames that merged particles ride in.

use glam::{DMat3, DVec3};
use granule_geom::{Aabb, Pose};
use granule_mcp::{RigidBody, Twist};
use granule_world::{Body, Motion};

use crate::grid::Grid;
use crate::loads::WallLoad;

/// A steady rigid motion.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Drive {
    Translate(DVec3),
    Spin { centre: DVec3, spin: DVec3 },
}

impl Drive {
    /// How material at rest on a body moves. `None` if the motion is not steady, so that nothing can ride on it.
    pub fn of_surface(body: &Body) -> Option<Self> {
        match body.motion {
            Motion::Belt { velocity } => Some(Self::Translate(velocity)),
            _ => Self::of_shape(body),
        }
    }

    /// How a body's shape moves.
    pub fn of_shape(body: &Body) -> Option<Self> {
        match body.motion {
            Motion::Fixed | Motion::Belt { .. } | Motion::Spin { speed: 0.0, .. } => {
                Some(Self::Translate(DVec3::ZERO))
            }
            Motion::Slide { velocity } => Some(Self::Translate(velocity)),
            Motion::Spin {
                centre,
                axis,
                speed,
            } => {
                // Bodies that turn about the same line share a frame, whichever of its points they name.
                let axis = axis.normalize();
                Some(Self::Spin {
                    centre: centre.reject_from_normalized(axis),
                    spin: axis * speed,
                })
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
            Self::Translate(linear) => Twist {
                linear,
                angular: DVec3::ZERO,
            },
            Self::Spin { centre, spin } => Twist {
                linear: spin.cross(point - centre),
                angular: spin,
            },
        }
    }

    /// How fast gravity changes as seen from the frame, over its size, in rad/s.
    pub fn tilt_rate(self, gravity: DVec3) -> f64 {
        self.twist_at(DVec3::ZERO)
            .angular
            .cross(gravity.normalize_or_zero())
            .length()
    }
}

/// A free aggregate's own dynamics. Its frame's origin is its centre of mass.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FreeBody {
    /// Along the frame's axes.
    pub inertia: DMat3,
    pub twist: Twist,
    /// What gravity adds to the velocity in a step.
    pub fall: DVec3,
    /// The change of `twist` in the last step, over the step.
    pub acceleration: Twist,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Carrier {
    Driven(Drive),
    Free(FreeBody),
}

#[derive(Debug)]
pub(crate) struct Frame {
    pub carrier: Carrier,
    pub pose: Pose,
    pub grid: Grid,
    pub mass: f64,
    /// The sum of mass times position, in the frame.
    pub moment: DVec3,
    /// Around every rider that it has had, in the frame.
    pub bounds: Aabb,
    /// By body number.
    pub walls: Vec<WallLoad>,
    /// When its riders were last all free, in s.
    pub since: f64,
}

impl Frame {
    pub fn new(carrier: Carrier, pose: Pose, time: f64) -> Self {
        Self {
            carrier,
            pose,
            grid: Grid::default(),
            mass: 0.0,
            moment: DVec3::ZERO,
            bounds: Aabb::EMPTY,
            walls: Vec::new(),
            since: time,
        }
    }

    pub fn is_free(&self) -> bool {
        self.drive().is_none()
    }

    pub fn drive(&self) -> Option<Drive> {
        match self.carrier {
            Carrier::Driven(drive) => Some(drive),
            Carrier::Free(_) => None,
        }
    }

    /// Eq. 12 and 13, at a point of the world.
    #[inline]
    pub fn twist_at(&self, point: DVec3) -> Twist {
        match &self.carrier {
            Carrier::Driven(drive) => drive.twist_at(point),
            Carrier::Free(body) => body.twist.at(point - self.pose.translation),
        }
    }

    /// The acceleration of what rides at a point of the world.
    pub fn acceleration_at(&self, point: DVec3) -> DVec3 {
        let twist = self.twist_at(point);
        match &self.carrier {
            Carrier::Driven(_) => twist.angular.cross(twist.linear),
            Carrier::Free(body) => {
                body.acceleration.at(point - self.pose.translation).linear
                    + twist.angular.cross(twist.linear - body.twist.linear)
            }
        }
    }

    /// A ball of the world around all riders.
    pub fn ball(&self) -> (DVec3, f64) {
        (
            self.pose.apply(self.bounds.centre()),
            0.5 * self.bounds.size().length(),
        )
    }

    /// `PᵀMP`, and the velocity after `Pᵀf`. A driven frame is infinitely heavy.
    pub fn rigid_body(&self) -> RigidBody {
        let Carrier::Free(body) = &self.carrier else {
            return RigidBody {
                mass: f64::INFINITY,
                inertia: DMat3::IDENTITY * f64::MAX,
                velocity: self.twist_at(self.pose.translation),
            };
        };
        let velocity = Twist {
            linear: body.twist.linear + body.fall,
            angular: body.twist.angular,
        };
        RigidBody {
            mass: self.mass,
            inertia: turned(body.inertia, self.pose),
            velocity,
        }
    }

    /// Moves to the end of a step. `solved` is what the step made of a free aggregate that had contacts.
    pub fn advance(&mut self, time: f64, time_step: f64, solved: Option<[Twist; 2]>) {
        let [moving, last] = solved.unwrap_or([self.rigid_body().velocity; 2]);
        match &mut self.carrier {
            Carrier::Driven(drive) => self.pose = drive.pose(time),
            Carrier::Free(body) => {
                // The angular momentum is what stays constant while the body turns, which is the gyroscopic term. Taking
                // the spin halfway through the turn keeps the energy as well.
                let (start, inverse) = (self.pose, body.inertia.inverse());
                let momentum = |twist: Twist| turned(body.inertia, start) * twist.angular;
                let after = |turn: DVec3| Pose {
                    rotation: (Pose::turned(DVec3::ZERO, turn).rotation * start.rotation)
                        .normalize(),
                    ..start
                };
                let spin = (0..3).fold(moving.angular, |spin, _| {
                    turned(inverse, after(0.5 * time_step * spin)) * momentum(moving)
                });
                self.pose = Pose {
                    translation: start.translation + moving.linear * time_step,
                    ..after(spin * time_step)
                };
                let twist = Twist {
                    linear: last.linear,
                    angular: turned(inverse, self.pose) * momentum(last),
                };
                let change = twist - std::mem::replace(&mut body.twist, twist);
                body.acceleration = Twist {
                    linear: change.linear / time_step,
                    angular: change.angular / time_step,
                };
            }
        }
    }
}

/// A tensor of the frame, along the world's axes.
fn turned(tensor: DMat3, pose: Pose) -> DMat3 {
    let rotation = DMat3::from_quat(pose.rotation);
    rotation * tensor * rotation.transpose()
}

/// `a bᵀ`.
pub(crate) fn outer(a: DVec3, b: DVec3) -> DMat3 {
    DMat3::from_cols(a * b.x, a * b.y, a * b.z)
}
