//! Walls and machine parts.

use glam::DVec3;
use granule_geom::{Pose, Shape};
use granule_mcp::Twist;

use crate::error::require_period;
use crate::motion::rotation_vector;
use crate::{Motion, SetupError, World};

/// A shape that particles touch.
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
    /// The numbers of the bodies that it passes through. A free body touches all others but those that it is jointed
    /// to.
    pub passes: Vec<usize>,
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
            passes: Vec::new(),
        }
    }

    /// What a prescribed motion has made of the shape at a time. For any other, see [`World::body_pose`].
    pub fn pose(&self, time: f64) -> Pose {
        self.motion.pose(self.from, time)
    }

    /// The middle of the shape's bounds, or a plane's point.
    pub(crate) fn middle(&self) -> DVec3 {
        match self.shape {
            Shape::Plane { point, .. } => point,
            _ => self
                .shape
                .bounds()
                .map_or(DVec3::ZERO, |bounds| bounds.centre()),
        }
    }

    pub(crate) fn validate(&self) -> Result<(), SetupError> {
        self.shape.validate()?;
        require_period(self.from, self.until)?;
        self.motion.validate()
    }
}

/// A body during one step.
#[derive(Clone, Copy)]
pub(crate) struct Placed<'a> {
    pub body: &'a Body,
    pub start: Pose,
    /// Until the contacts are solved, this is a forecast for a body that they can move.
    pub end: Pose,
    /// How far that forecast may be off, in m.
    pub swerve: f64,
    /// The surface's velocity at a point.
    pivot: DVec3,
    twist: Twist,
    /// The angle that it turns through.
    turn: f64,
    /// Whether the shape is where it was given throughout.
    is_home: bool,
}

impl Placed<'_> {
    /// A straight path in the world as the shape sees it: the start, and the travel.
    #[inline(always)]
    pub fn local_path(&self, position: DVec3, travel: DVec3) -> (DVec3, DVec3) {
        if self.is_home {
            return (position, travel);
        }
        let start = self.start.undo(position);
        (start, self.end.undo(position + travel) - start)
    }

    /// A point and the unit normal, if it is a plane that stays where it was given.
    #[inline(always)]
    pub fn fixed_plane(&self) -> Option<(DVec3, DVec3)> {
        match self.body.shape {
            Shape::Plane { point, normal } if self.is_home => Some((point, normal.normalize())),
            _ => None,
        }
    }

    /// The farthest that any of the shape within a ball moves in the step.
    #[inline]
    pub fn greatest_travel(&self, centre: DVec3, radius: f64) -> f64 {
        self.local_path(centre, DVec3::ZERO).1.length() + self.turn * radius + self.swerve
    }

    /// How the surface moves at a point where it has the given normal.
    #[inline(always)]
    pub fn surface(&self, point: DVec3, normal: DVec3) -> Twist {
        match self.body.motion {
            Motion::Belt { .. } => Twist {
                linear: self.twist.linear.reject_from_normalized(normal),
                ..Twist::ZERO
            },
            _ => self.twist.at(point - self.pivot),
        }
    }
}

impl World {
    /// Whether a body exists in the middle of the coming step.
    pub(crate) fn exists(&self, number: usize) -> bool {
        let body = &self.bodies[number];
        (body.from..body.until).contains(&((self.steps as f64 + 0.5) * self.settings.time_step))
    }

    /// A body during the coming step, if it exists.
    pub(crate) fn placed(&self, number: usize) -> Option<Placed<'_>> {
        let (body, time, time_step) = (&self.bodies[number], self.time(), self.settings.time_step);
        self.exists(number).then(|| match &self.parts[number] {
            Some(part) => Placed {
                body,
                start: part.pose,
                end: part.next,
                swerve: part.swerve,
                pivot: part.centre(),
                twist: part.twist,
                turn: rotation_vector(part.next.rotation * part.pose.rotation.conjugate()).length(),
                is_home: false,
            },
            None => {
                let (pivot, twist) = body.motion.surface(time, time + time_step);
                let (start, end) = (body.pose(time), body.pose(time + time_step));
                Placed {
                    body,
                    start,
                    end,
                    is_home: [start, end] == [Pose::IDENTITY; 2],
                    swerve: 0.0,
                    pivot,
                    twist,
                    turn: twist.angular.length() * time_step,
                }
            }
        })
    }

    /// The bodies that exist during the coming step, with their numbers.
    pub(crate) fn placed_bodies(&self) -> Vec<(usize, Placed<'_>)> {
        (0..self.bodies.len())
            .filter_map(|number| Some((number, self.placed(number)?)))
            .collect()
    }
}
