//! How bodies move.

use glam::{DMat3, DQuat, DVec3};
use granule_geom::{Pose, Schedule};
use granule_mcp::Twist;

use crate::MachineError;
use crate::error::{require, require_direction, require_positive};

/// How a body moves. Tables run on the world's clock.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Motion {
    /// The body does not move.
    Fixed,
    /// A right-handed rotation.
    Spin {
        /// A point on the axis.
        centre: DVec3,
        /// The axis's direction, of any length.
        axis: DVec3,
        /// The angular speed, in rad/s.
        speed: Schedule<f64>,
    },
    /// A translation.
    Slide {
        /// The body's velocity, in m/s.
        velocity: Schedule<DVec3>,
    },
    /// The shape stays, and its surface moves with the part of `velocity` that lies along it.
    Belt {
        /// The surface's velocity, in m/s.
        velocity: Schedule<DVec3>,
    },
    /// A timed path: the shape is turned about `centre`, and then shifted.
    Path {
        /// The point of the shape that it turns about.
        centre: DVec3,
        /// The displacement, in m.
        shift: Schedule<DVec3>,
        /// The axis times the angle, in rad.
        turn: Schedule<DVec3>,
    },
    /// The body moves under gravity, contacts and joints.
    Free(Free),
    /// A weightless wall that advances until the particles push back with a set force, and gives way when they push
    /// harder. It does not turn, and touches no other body.
    Press {
        /// The direction in which it advances, of any length.
        direction: DVec3,
        /// The force that it presses with, in N.
        force: Schedule<f64>,
        /// The fastest that it advances, in m/s.
        speed: f64,
    },
}

/// A free body's mass and first motion. A value that is absent follows from its shape.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Free {
    /// The mass, in kg. When absent it is the material's density times the shape's volume. A shape that encloses no volume
    /// needs it, and is then a thin sheet.
    pub mass: Option<f64>,
    /// The centre of mass, in m.
    pub centre: Option<DVec3>,
    /// The inertia tensor about the centre of mass, in kg m².
    pub inertia: Option<DMat3>,
    /// The first velocity of the centre of mass, in m/s.
    pub velocity: DVec3,
    /// The first angular velocity, in rad/s.
    pub spin: DVec3,
}

impl Motion {
    /// Whether the body's path is known beforehand.
    #[inline]
    pub fn is_prescribed(&self) -> bool {
        !matches!(self, Self::Free(_) | Self::Press { .. })
    }

    /// Where a prescribed motion that began at `from` has taken the shape.
    pub(crate) fn pose(&self, from: f64, time: f64) -> Pose {
        match self {
            Self::Fixed | Self::Belt { .. } | Self::Free(_) | Self::Press { .. } => Pose::IDENTITY,
            Self::Spin {
                centre,
                axis,
                speed,
            } => Pose::turned(*centre, axis.normalize() * speed.integral(from, time)),
            Self::Slide { velocity } => Pose {
                translation: velocity.integral(from, time),
                ..Pose::IDENTITY
            },
            Self::Path {
                centre,
                shift,
                turn,
            } => {
                let turned = Pose::turned(*centre, turn.at(time));
                Pose {
                    translation: turned.translation + shift.at(time),
                    ..turned
                }
            }
        }
    }

    /// A point, and the mean motion there of a prescribed surface between two times.
    pub(crate) fn surface(&self, start: f64, end: f64) -> (DVec3, Twist) {
        let (zero, twist) = (DVec3::ZERO, |linear, angular| Twist { linear, angular });
        match self {
            Self::Fixed | Self::Free(_) | Self::Press { .. } => (zero, Twist::ZERO),
            Self::Spin {
                centre,
                axis,
                speed,
            } => (
                *centre,
                twist(zero, axis.normalize() * speed.mean(start, end)),
            ),
            Self::Slide { velocity } | Self::Belt { velocity } => {
                (zero, twist(velocity.mean(start, end), zero))
            }
            Self::Path { centre, shift, .. } => {
                let turn =
                    self.pose(0.0, end).rotation * self.pose(0.0, start).rotation.conjugate();
                let change = twist(shift.at(end) - shift.at(start), rotation_vector(turn));
                (*centre + shift.at(start), change * (end - start).recip())
            }
        }
    }

    /// The times and values of each of its tables. A number is given as the x of a vector.
    #[inline]
    pub fn tables(&self) -> Vec<Vec<(f64, DVec3)>> {
        match self {
            Self::Fixed | Self::Free(_) => Vec::new(),
            Self::Spin { speed: table, .. } | Self::Press { force: table, .. } => {
                vec![along_x(table)]
            }
            Self::Slide { velocity } | Self::Belt { velocity } => vec![velocity.rows().to_vec()],
            Self::Path { shift, turn, .. } => vec![shift.rows().to_vec(), turn.rows().to_vec()],
        }
    }

    pub(crate) fn validate(&self) -> Result<(), MachineError> {
        let mut vectors = Vec::from_iter(self.tables().concat().into_iter().map(|row| row.1));
        match self {
            Self::Fixed | Self::Slide { .. } | Self::Belt { .. } => {}
            Self::Spin { centre, axis, .. } => {
                require_direction(*axis, "a spin's axis")?;
                vectors.push(*centre);
            }
            Self::Path { centre, .. } => vectors.push(*centre),
            Self::Free(free) => {
                vectors.extend([free.velocity, free.spin, free.centre.unwrap_or_default()])
            }
            Self::Press {
                direction, speed, ..
            } => {
                require_direction(*direction, "a press's direction")?;
                require_positive(*speed, "a press's speed")?;
                let forces = || vectors.iter().map(|force| force.x);
                let presses =
                    forces().all(|force| force >= 0.0) && forces().any(|force| force > 0.0);
                let rule = "above zero at some time, and never negative";
                require(presses, "a press's force", rule)?;
            }
        }
        let is_finite = vectors.iter().all(|vector| vector.is_finite());
        require(is_finite, "a body's motion", "finite")
    }
}

pub(crate) fn along_x(table: &Schedule<f64>) -> Vec<(f64, DVec3)> {
    Vec::from_iter(table.rows().iter().map(|row| (row.0, DVec3::X * row.1)))
}

/// The axis times the angle of the shortest turn that gives a rotation.
pub(crate) fn rotation_vector(rotation: DQuat) -> DVec3 {
    let axis = rotation.xyz() * rotation.w.signum();
    axis.normalize_or_zero() * (2.0 * libm::atan2(axis.length(), rotation.w.abs()))
}
