//! How bodies move.

use glam::{DMat3, DQuat, DVec3};
use granule_geom::{Pose, Schedule};
use granule_mcp::Twist;

use crate::SetupError;
use crate::error::{require, require_direction, require_finite, require_positive};

/// How a body moves. Tables run on the world's clock.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Motion {
    /// Not at all.
    Fixed,
    /// A right-handed rotation.
    Spin {
        /// A point on the axis.
        centre: DVec3,
        /// The axis's direction, of any length.
        axis: DVec3,
        /// In rad/s.
        speed: Schedule<f64>,
    },
    /// A translation.
    Slide {
        /// In m/s.
        velocity: Schedule<DVec3>,
    },
    /// The shape stays, and its surface moves with the part of `velocity` that lies along it.
    Belt {
        /// In m/s.
        velocity: Schedule<DVec3>,
    },
    /// A timed path: the shape is turned about `centre`, and then shifted.
    Path {
        /// The point of the shape that it turns about.
        centre: DVec3,
        /// In m.
        shift: Schedule<DVec3>,
        /// The axis times the angle, in rad.
        turn: Schedule<DVec3>,
    },
    /// As gravity, contacts and joints make it.
    Free(Free),
    /// A weightless wall that advances until the particles push back with a set force, and gives way when they push
    /// harder. It does not turn, and touches no other body.
    Press {
        /// The way that it advances, of any length.
        direction: DVec3,
        /// In N.
        force: Schedule<f64>,
        /// The fastest that it advances, in m/s.
        speed: f64,
    },
}

/// A free body's mass and first motion. What is absent follows from its shape.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Free {
    /// In kg. When absent it is the material's density times the shape's volume. A shape that encloses no volume
    /// needs it, and is then a thin sheet.
    pub mass: Option<f64>,
    /// The centre of mass, in m.
    pub centre: Option<DVec3>,
    /// About the centre of mass, in kg m².
    pub inertia: Option<DMat3>,
    /// Of the centre of mass, in m/s.
    pub velocity: DVec3,
    /// In rad/s.
    pub spin: DVec3,
}

impl Motion {
    /// Whether the body's path is known beforehand.
    pub(crate) fn is_prescribed(&self) -> bool {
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

    /// A point, and the mean velocity there of a prescribed surface between two times.
    pub(crate) fn surface(&self, start: f64, end: f64) -> (DVec3, Twist) {
        match self {
            Self::Fixed | Self::Free(_) | Self::Press { .. } => (DVec3::ZERO, Twist::ZERO),
            Self::Spin {
                centre,
                axis,
                speed,
            } => (
                *centre,
                Twist {
                    angular: axis.normalize() * speed.mean(start, end),
                    ..Twist::ZERO
                },
            ),
            Self::Slide { velocity } | Self::Belt { velocity } => (
                DVec3::ZERO,
                Twist {
                    linear: velocity.mean(start, end),
                    ..Twist::ZERO
                },
            ),
            Self::Path { centre, shift, .. } => {
                let turn =
                    self.pose(0.0, end).rotation * self.pose(0.0, start).rotation.conjugate();
                let change = Twist {
                    linear: shift.at(end) - shift.at(start),
                    angular: rotation_vector(turn),
                };
                (*centre + shift.at(start), change * (end - start).recip())
            }
        }
    }

    pub(crate) fn validate(&self) -> Result<(), SetupError> {
        const NAME: &str = "a body's motion";
        match self {
            Self::Fixed => Ok(()),
            Self::Spin {
                centre,
                axis,
                speed,
            } => {
                require_direction(*axis, "a spin's axis")?;
                require(
                    centre.is_finite() && speed.rows().iter().all(|row| row.1.is_finite()),
                    NAME,
                    "finite",
                )
            }
            Self::Slide { velocity } | Self::Belt { velocity } => require_finite(velocity, NAME),
            Self::Path {
                centre,
                shift,
                turn,
            } => {
                require(centre.is_finite(), NAME, "finite")?;
                require_finite(shift, NAME).and(require_finite(turn, NAME))
            }
            Self::Free(free) => {
                let vectors = [free.velocity, free.spin, free.centre.unwrap_or_default()];
                require(
                    vectors.iter().all(|vector| vector.is_finite()),
                    NAME,
                    "finite",
                )
            }
            Self::Press {
                direction,
                force,
                speed,
            } => {
                require_direction(*direction, "a press's direction")?;
                require_positive(*speed, "a press's speed")?;
                let forces = || force.rows().iter().map(|row| row.1);
                require(
                    forces().all(|force| force >= 0.0 && force.is_finite())
                        && forces().any(|force| force > 0.0),
                    "a press's force",
                    "above zero at some time, and never negative",
                )
            }
        }
    }
}

/// The axis times the angle of the shortest turn that gives a rotation.
pub(crate) fn rotation_vector(rotation: DQuat) -> DVec3 {
    let axis = rotation.xyz() * rotation.w.signum();
    axis.normalize_or_zero() * (2.0 * libm::atan2(axis.length(), rotation.w.abs()))
}
