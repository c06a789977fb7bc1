//! Following a straight line until it meets a wall. All points are in the shape's own coordinates.

use glam::DVec3;
use granule_geom::{Patch, Shape};

/// A line has met a wall once it is within this share of its length of it.
const MEETS: f64 = 0.01;

/// A line grazes a wall, and does not meet it, if the sine of the angle between them is under this.
const GRAZING: f64 = 0.05;

/// Near a wall, one stride covers at most this share of the line, since a hollow wall curves towards the line from its
/// tangent plane.
const STRIDE: f64 = 0.2;

/// The place at which a line meets a wall.
pub(crate) struct Hit {
    /// The share of the line's length that lies before the wall.
    pub share: f64,
    /// The wall's normal, which points against the line.
    pub normal: DVec3,
}

/// The distance from a point to a shape, but at most `reach`. It is negative inside a solid.
pub(crate) fn distance_to(shape: &Shape, point: DVec3, reach: f64, patch: &mut Patch) -> f64 {
    patch.select(shape, point, reach);
    let nearest = patch.touches(shape, point, reach).first();
    nearest.map_or(reach, |touch| touch.distance)
}

/// The first place at which the line from `start` to `end` meets a shape.
pub(crate) fn first_hit(shape: &Shape, start: DVec3, end: DVec3, patch: &mut Patch) -> Option<Hit> {
    let (direction, length) = (end - start).normalize_and_length();
    if !patch.select(shape, start.midpoint(end), (0.5 + MEETS) * length) {
        return None;
    }
    let mut travelled = 0.0;
    while travelled <= length {
        let point = start + direction * travelled;
        let touches = patch.touches(shape, point, (1.0 + MEETS) * length - travelled);
        let mut stride = touches.first()?.distance.max(STRIDE * length);
        // No convex piece of a wall reaches beyond its tangent plane, so the line may go as far as the first of those.
        for touch in touches {
            let approach = -touch.normal.dot(direction);
            if approach > GRAZING && touch.distance < MEETS * length {
                return Some(Hit {
                    share: ((travelled + touch.distance / approach) / length).clamp(0.0, 1.0),
                    normal: touch.normal,
                });
            } else if approach > GRAZING {
                stride = stride.min(touch.distance / approach - 0.5 * MEETS * length);
            }
        }
        travelled += stride;
    }
    None
}
