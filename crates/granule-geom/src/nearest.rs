//! The nearest point on the surface of a box, a cylinder or a tube.

use glam::DVec3;

/// A plane that separates a point from part of a shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Touch {
    /// The unit direction from the shape to the point.
    pub normal: DVec3,
    /// The distance from the plane to the point, along the normal. It is negative inside a solid.
    pub distance: f64,
    /// The piece of the shape, such as a mesh's triangle, that the plane is tangent to.
    pub(crate) piece: u32,
}

/// The direction and length of a vector. The zero vector has the direction `fallback`.
#[inline]
pub(crate) fn direction_and_length(vector: DVec3, fallback: DVec3) -> (DVec3, f64) {
    match vector.length() {
        length if length > 0.0 => (vector / length, length),
        length => (fallback, length),
    }
}

/// The outward normal at a box's nearest surface point, and the distance to it, which is negative inside.
#[inline]
pub(crate) fn nearest_on_box(min: DVec3, max: DVec3, point: DVec3) -> (DVec3, f64) {
    let (below, above) = (min - point, point - max);
    let outside = below.max(above);
    let side = DVec3::select(below.cmpgt(above), DVec3::NEG_ONE, DVec3::ONE);
    if outside.max_element() > 0.0 {
        return direction_and_length(side * outside.max(DVec3::ZERO), DVec3::Z);
    }
    let normal = side * DVec3::AXES[outside.max_position()];
    (normal, outside.max_element())
}

/// The outward normal at a solid cylinder's nearest surface point, and the distance to it, which is negative inside.
#[inline]
pub(crate) fn nearest_on_cylinder(
    from: DVec3,
    to: DVec3,
    radius: f64,
    point: DVec3,
) -> (DVec3, f64) {
    let place = Cylindrical::new(from, to, point);
    let past_side = place.from_axis - radius;
    if past_side > 0.0 && place.past_end > 0.0 {
        let offset = place.outward * past_side + place.endward * place.past_end;
        direction_and_length(offset, place.outward)
    } else if past_side > place.past_end {
        (place.outward, past_side)
    } else {
        (place.endward, place.past_end)
    }
}

/// The direction and distance from a tube's wall to a point. A negative `radius` selects the wall beyond the axis.
#[inline]
pub(crate) fn nearest_on_tube(from: DVec3, to: DVec3, radius: f64, point: DVec3) -> (DVec3, f64) {
    let place = Cylindrical::new(from, to, point);
    let past_side = place.from_axis - radius;
    if place.past_end > 0.0 {
        let offset = place.outward * past_side + place.endward * place.past_end;
        direction_and_length(offset, -place.outward)
    } else if past_side > 0.0 {
        (place.outward, past_side)
    } else {
        (-place.outward, -past_side)
    }
}

/// A point's position relative to a cylinder. `outward` and `from_axis` are the radial direction and distance.
/// `endward` is the axial direction to the nearer end, and `past_end` the signed distance beyond that end.
struct Cylindrical {
    outward: DVec3,
    from_axis: f64,
    endward: DVec3,
    past_end: f64,
}

impl Cylindrical {
    #[inline(always)]
    fn new(from: DVec3, to: DVec3, point: DVec3) -> Self {
        let (span, offset) = (to - from, point - 0.5 * (from + to));
        // The double cross product is perpendicular to the axis even for a point within rounding of it. The two square
        // roots below are independent, so the processor overlaps them.
        let across = span.cross(offset).cross(span);
        let (length, size) = (span.length(), across.length());
        let per_length = length.recip();
        let (axis, from_axis) = (span * per_length, size * per_length * per_length);
        let along = offset.dot(axis);
        let outward = match size > 0.0 {
            true => across / size,
            false => axis.any_orthonormal_vector(),
        };
        Self {
            outward,
            from_axis,
            endward: axis * along.signum(),
            past_end: along.abs() - 0.5 * length,
        }
    }
}
