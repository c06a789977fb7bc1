//! The path of a body's shape through one step.

use glam::{DQuat, DVec3};
use granule_geom::{Pose, Shape};

/// A shape that moves from one pose to another within a step.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct BodyPath<'a> {
    /// The caller's number for the body.
    pub number: usize,
    /// Which of the body's periodic images this is, by the caller's count. It is 0 for a body that does not repeat.
    pub image: u32,
    /// Its shape, before any pose is applied.
    pub shape: &'a Shape,
    /// Its pose at the start of the step.
    pub start: Pose,
    /// Its pose at the end of the step. For a body that contacts can move, this is a forecast.
    pub end: Pose,
    /// The angle that it turns through, in rad.
    pub turn: f64,
    /// How far contacts may push it off the forecast, in m.
    pub deflection: f64,
    /// Whether contacts can move it.
    pub yields: bool,
    /// Whether neither pose has a rotation.
    is_upright: bool,
}

impl<'a> BodyPath<'a> {
    /// A path with these values, which is known exactly.
    pub fn new(number: usize, shape: &'a Shape, [start, end]: [Pose; 2], turn: f64) -> Self {
        let is_upright = [start.rotation, end.rotation] == [DQuat::IDENTITY; 2];
        Self {
            number,
            image: 0,
            shape,
            start,
            end,
            turn,
            deflection: 0.0,
            yields: false,
            is_upright,
        }
    }

    /// A point's straight path through the step, in the shape's own coordinates: its start and its travel.
    #[inline(always)]
    pub(crate) fn local_path(&self, position: DVec3, travel: DVec3) -> (DVec3, DVec3) {
        if self.is_upright {
            let shift = self.end.translation - self.start.translation;
            return (position - self.start.translation, travel - shift);
        }
        let start = self.start.undo(position);
        (start, self.end.undo(position + travel) - start)
    }

    /// If the shape is a plane that does not turn: a point on it at the start, its unit normal, and its travel.
    #[inline(always)]
    pub(crate) fn upright_plane(&self) -> Option<[DVec3; 3]> {
        let (start, end) = (self.start.translation, self.end.translation);
        match *self.shape {
            Shape::Plane { point, normal } if self.is_upright => {
                Some([point + start, normal.normalize(), end - start])
            }
            _ => None,
        }
    }

    /// The farthest that any part of the shape within a ball moves in the step, in m.
    #[inline]
    pub fn greatest_travel(&self, centre: DVec3, radius: f64) -> f64 {
        self.local_path(centre, DVec3::ZERO).1.length() + self.turn * radius + self.deflection
    }

    /// A sphere's travel through the step, cut short where it touches the shape if its centre would otherwise pass in.
    pub fn allowed_travel(&self, position: DVec3, travel: DVec3, radius: f64) -> DVec3 {
        let (centre, relative) = self.local_path(position, travel);
        match self.shape.free_share(centre, relative, radius) {
            share if share < 1.0 => self.end.apply(centre + relative * share) - position,
            _ => travel,
        }
    }
}
