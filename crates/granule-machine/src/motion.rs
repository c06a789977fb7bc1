//! How bodies move.

use std::f64::consts::TAU;

use glam::{DMat3, DQuat, DVec3};
use granule_geom::{Pose, Schedule};
use granule_mcp::Twist;

use crate::MachineError;
use crate::error::{require, require_direction, require_positive};
use crate::running::Running;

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
    /// The shape stays, and each of its faces runs at `speed` along `axis` × its normal, as a belt does round its pulleys.
    Conveyor {
        /// The direction of the pulleys' axes, of any length.
        axis: DVec3,
        /// The surface's speed, in m/s.
        speed: Schedule<f64>,
    },
    /// A displacement of `amplitude` × sin(2π `frequency` t + `phase`) along each axis.
    Vibrate {
        /// Half the stroke, in m.
        amplitude: DVec3,
        /// The frequency, in Hz.
        frequency: f64,
        /// The phase at time zero, in rad.
        phase: DVec3,
    },
    /// Several prescribed motions, each of which is carried by those after it. Only the first may be a belt or a conveyor.
    Both(Vec<Motion>),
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

    /// The motions that it is made of, innermost first.
    #[inline]
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Both(parts) => parts,
            single => std::slice::from_ref(single),
        }
    }

    /// Whether the shape may move, and not only its surface.
    pub fn moves_shape(&self) -> bool {
        let stays = |part: &Self| {
            matches!(
                part,
                Self::Fixed | Self::Belt { .. } | Self::Conveyor { .. }
            )
        };
        !self.parts().iter().all(stays)
    }

    /// The highest frequency at which it vibrates, in Hz, or zero.
    pub fn frequency(&self) -> f64 {
        self.parts().iter().fold(0.0, |highest, part| match *part {
            Self::Vibrate {
                amplitude,
                frequency,
                ..
            } if amplitude != DVec3::ZERO => frequency.max(highest),
            _ => highest,
        })
    }

    /// How the surface runs along the shape between two times, before the shape is turned, if it does.
    pub(crate) fn running(&self, start: f64, end: f64) -> Option<Running> {
        match self.parts().first()? {
            Self::Belt { velocity } => Some(Running::Along(velocity.mean(start, end))),
            Self::Conveyor { axis, speed } => {
                Some(Running::Round(axis.normalize(), speed.mean(start, end)))
            }
            _ => None,
        }
    }

    /// Where a prescribed motion that began at `from` has taken the shape.
    pub fn pose(&self, from: f64, time: f64) -> Pose {
        match self {
            Self::Fixed
            | Self::Belt { .. }
            | Self::Conveyor { .. }
            | Self::Free(_)
            | Self::Press { .. } => Pose::IDENTITY,
            Self::Vibrate {
                amplitude,
                frequency,
                phase,
            } => {
                let angle = TAU * (frequency * time).fract();
                Pose {
                    translation: amplitude * phase.map(|phase| libm::sin(angle + phase)),
                    ..Pose::IDENTITY
                }
            }
            Self::Both(parts) => (parts.iter()).fold(Pose::IDENTITY, |inner, part| {
                let outer = part.pose(from, time);
                Pose {
                    rotation: outer.rotation * inner.rotation,
                    translation: outer.apply(inner.translation),
                }
            }),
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

    /// A point, and the mean motion there between two times of a shape whose prescribed motion began at `from`.
    pub(crate) fn twist(&self, from: f64, [start, end]: [f64; 2]) -> (DVec3, Twist) {
        let (zero, twist) = (DVec3::ZERO, |linear, angular| Twist { linear, angular });
        match self {
            Self::Fixed
            | Self::Belt { .. }
            | Self::Conveyor { .. }
            | Self::Free(_)
            | Self::Press { .. } => (zero, Twist::ZERO),
            Self::Vibrate { .. } => {
                let change = self.pose(from, end).translation - self.pose(from, start).translation;
                (zero, twist(change / (end - start), zero))
            }
            Self::Both(parts) => parts
                .iter()
                .fold((zero, Twist::ZERO), |(point, inner), part| {
                    let (pose, (pivot, own)) =
                        (part.pose(from, start), part.twist(from, [start, end]));
                    let carried =
                        twist(pose.rotation * inner.linear, pose.rotation * inner.angular);
                    // The motion is described at the innermost axis, which lies near the shape.
                    let point = if inner.angular == zero {
                        pivot
                    } else {
                        pose.apply(point)
                    };
                    (point, carried + own.at(point - pivot))
                }),
            Self::Spin {
                centre,
                axis,
                speed,
            } => (
                *centre,
                twist(zero, axis.normalize() * speed.mean(start, end)),
            ),
            Self::Slide { velocity } => (zero, twist(velocity.mean(start, end), zero)),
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
            Self::Fixed | Self::Free(_) | Self::Vibrate { .. } => Vec::new(),
            Self::Both(parts) => parts.iter().flat_map(Self::tables).collect(),
            Self::Spin { speed: table, .. }
            | Self::Conveyor { speed: table, .. }
            | Self::Press { force: table, .. } => {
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
            Self::Conveyor { axis, .. } => require_direction(*axis, "a conveyor's axis")?,
            Self::Vibrate {
                amplitude,
                frequency,
                phase,
            } => {
                require_positive(*frequency, "a vibration's frequency")?;
                vectors.extend([amplitude, phase]);
            }
            Self::Both(parts) => {
                let fits = |(index, part): (usize, &Self)| {
                    let runs = matches!(part, Self::Belt { .. } | Self::Conveyor { .. });
                    part.is_prescribed() && !matches!(part, Self::Both(_)) && (index == 0 || !runs)
                };
                let rule = "single and prescribed, with any belt or conveyor first";
                require(
                    parts.iter().enumerate().all(fits),
                    "the motions in `Both`",
                    rule,
                )?;
                parts.iter().try_for_each(Self::validate)?;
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
