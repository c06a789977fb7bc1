//! Walls and machine parts whose motion is given.

use glam::DVec3;
use granule_geom::{Pose, Shape};
use granule_mcp::Twist;

use crate::SetupError;
use crate::error::{require, require_period};

/// A shape that particles touch but cannot move.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Body {
    /// Where it is at time `from`.
    pub shape: Shape,
    /// Its index in the material table.
    pub material: usize,
    /// How it moves from then on.
    pub motion: Motion,
    /// When it appears, in s.
    pub from: f64,
    /// When it vanishes, in s.
    pub until: f64,
}

/// A prescribed motion.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Motion {
    /// None.
    Fixed,
    /// A steady right-handed rotation.
    Spin {
        /// A point on the axis.
        centre: DVec3,
        /// The axis's direction, of any length.
        axis: DVec3,
        /// In rad/s.
        speed: f64,
    },
    /// A steady translation.
    Slide {
        /// In m/s.
        velocity: DVec3,
    },
    /// The shape stays, and its surface moves with the part of `velocity` that lies along it.
    Belt {
        /// In m/s.
        velocity: DVec3,
    },
}

impl Body {
    /// A fixed body that always exists.
    pub fn new(shape: Shape, material: usize) -> Self {
        Self {
            shape,
            material,
            motion: Motion::Fixed,
            from: 0.0,
            until: f64::INFINITY,
        }
    }

    /// What has become of the shape at a time.
    pub fn pose(&self, time: f64) -> Pose {
        let elapsed = time - self.from;
        match self.motion {
            Motion::Fixed | Motion::Belt { .. } => Pose::IDENTITY,
            Motion::Spin {
                centre,
                axis,
                speed,
            } => Pose::turned(centre, axis.normalize() * speed * elapsed),
            Motion::Slide { velocity } => Pose {
                translation: velocity * elapsed,
                ..Pose::IDENTITY
            },
        }
    }

    /// How the surface moves at a point where it has the given normal.
    pub(crate) fn surface(&self, point: DVec3, normal: DVec3) -> Twist {
        match self.motion {
            Motion::Fixed => Twist::ZERO,
            Motion::Spin {
                centre,
                axis,
                speed,
            } => Twist {
                linear: DVec3::ZERO,
                angular: axis.normalize() * speed,
            }
            .at(point - centre),
            Motion::Slide { velocity } => Twist {
                linear: velocity,
                ..Twist::ZERO
            },
            Motion::Belt { velocity } => Twist {
                linear: velocity.reject_from_normalized(normal),
                ..Twist::ZERO
            },
        }
    }

    /// The body during the step that starts at `time`, if it exists in the middle of that step.
    pub(crate) fn during(&self, time: f64, time_step: f64) -> Option<Placed<'_>> {
        let exists = (self.from..self.until).contains(&(time + 0.5 * time_step));
        exists.then(|| Placed {
            body: self,
            start: self.pose(time),
            end: self.pose(time + time_step),
            time_step,
        })
    }

    pub(crate) fn validate(&self) -> Result<(), SetupError> {
        self.shape.validate()?;
        require_period(self.from, self.until)?;
        let valid = match self.motion {
            Motion::Fixed => true,
            Motion::Spin {
                centre,
                axis,
                speed,
            } => centre.is_finite() && axis.try_normalize().is_some() && speed.is_finite(),
            Motion::Slide { velocity } | Motion::Belt { velocity } => velocity.is_finite(),
        };
        require(
            valid,
            "a body's motion",
            "finite, with an axis that is not zero",
        )
    }
}

/// A body during one step.
#[derive(Clone, Copy)]
pub(crate) struct Placed<'a> {
    pub body: &'a Body,
    pub start: Pose,
    pub end: Pose,
    time_step: f64,
}

impl Placed<'_> {
    /// A straight path in the world as the shape sees it: the start, and the travel.
    #[inline]
    pub fn local_path(&self, position: DVec3, travel: DVec3) -> (DVec3, DVec3) {
        let start = self.start.undo(position);
        (start, self.end.undo(position + travel) - start)
    }

    /// The farthest that any of the shape within a ball moves in the step.
    pub fn greatest_travel(&self, centre: DVec3, radius: f64) -> f64 {
        let turn = if let Motion::Spin { speed, .. } = self.body.motion {
            speed.abs() * self.time_step
        } else {
            0.0
        };
        self.local_path(centre, DVec3::ZERO).1.length() + turn * radius
    }
}
