//! Wall shapes, and the nearest point of each.
//!
//! A shape is a set of numbered pieces, each with one nearest point to any position: the triangles of a mesh, the
//! near and far side of a tube, and the whole of anything else.

use glam::DVec3;

use crate::error::{check_box, check_cylinder, check_direction, check_points, check_sphere};
use crate::{Aabb, GeomError, Mesh, Touch};

/// The shape of a wall or body that spheres can touch.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Shape {
    /// A half-space.
    Plane {
        /// Any point of its surface.
        point: DVec3,
        /// The direction out of the solid. It need not have unit length.
        normal: DVec3,
    },
    /// A solid axis-aligned box.
    Box {
        /// The corner with the least coordinates.
        min: DVec3,
        /// The corner with the greatest coordinates.
        max: DVec3,
    },
    /// A solid ball.
    Sphere {
        /// The centre of the ball.
        centre: DVec3,
        /// The radius of the ball.
        radius: f64,
    },
    /// A solid cylinder, or a tube.
    Cylinder {
        /// The centre of one end.
        from: DVec3,
        /// The centre of the other end.
        to: DVec3,
        /// The radius of the cylinder.
        radius: f64,
        /// Whether it is a tube, with open ends and no thickness.
        hollow: bool,
    },
    /// Triangles that can be touched from both sides.
    Mesh(Mesh),
}

impl Shape {
    /// Checks that the dimensions describe a shape.
    pub fn validate(&self) -> Result<(), GeomError> {
        match *self {
            Self::Plane { point, normal } => {
                check_points(&[point]).and(check_direction(normal, "plane's normal"))
            }
            Self::Box { min, max } => check_box(min, max),
            Self::Sphere { centre, radius } => check_sphere(centre, radius),
            Self::Cylinder {
                from, to, radius, ..
            } => check_cylinder(from, to, radius),
            Self::Mesh(_) => Ok(()),
        }
    }

    /// The smallest box around the shape, or `None` for a plane.
    pub fn bounds(&self) -> Option<Aabb> {
        match *self {
            Self::Plane { .. } => None,
            Self::Box { min, max } => Some(Aabb { min, max }),
            Self::Sphere { centre, radius } => Some(Aabb::of_sphere(centre, radius)),
            Self::Cylinder {
                from, to, radius, ..
            } => Some(Aabb::of_cylinder(from, to, radius)),
            Self::Mesh(ref mesh) => Some(mesh.bounds()),
        }
    }

    /// A quick, conservative test of whether any of the shape is within `reach` of `point`. It is never wrongly false.
    /// It can be wrongly true near the corner of a mesh's triangle.
    pub fn is_near(&self, point: DVec3, reach: f64) -> bool {
        match self {
            Self::Mesh(mesh) => mesh.triangles_near(point, reach).next().is_some(),
            _ => self.nearest(0, point).distance <= reach,
        }
    }

    /// Appends at least those pieces that come within `reach` of `point`.
    pub(crate) fn pieces_near(&self, point: DVec3, reach: f64, pieces: &mut Vec<u32>) {
        match self {
            Self::Mesh(mesh) => pieces.extend(mesh.triangles_near(point, reach)),
            _ if !self.is_near(point, reach) => {}
            Self::Cylinder {
                hollow: true,
                radius,
                ..
            } if reach >= *radius => pieces.extend([0, 1]),
            _ => pieces.push(0),
        }
    }

    /// The tangent plane at a piece's nearest point to `point`, if that is within `reach`.
    #[inline(always)]
    pub(crate) fn nearest_within(&self, piece: u32, point: DVec3, reach: f64) -> Option<Touch> {
        if matches!(self, Self::Mesh(mesh) if mesh.is_beyond(piece, point, reach)) {
            return None;
        }
        Some(self.nearest(piece, point)).filter(|touch| touch.distance <= reach)
    }

    #[inline(always)]
    pub(crate) fn nearest(&self, piece: u32, point: DVec3) -> Touch {
        let (normal, distance) = match *self {
            // A plane with a unit normal is the commonest wall, and is handled inline.
            Self::Plane {
                point: origin,
                normal,
            } if normal.length_squared() == 1.0 => (normal, normal.dot(point - origin)),
            _ => self.normal_and_distance(piece, point),
        };
        Touch {
            normal,
            distance,
            piece,
        }
    }

    fn normal_and_distance(&self, piece: u32, point: DVec3) -> (DVec3, f64) {
        match *self {
            Self::Plane {
                point: origin,
                normal,
            } => {
                let normal = normal.normalize();
                (normal, normal.dot(point - origin))
            }
            Self::Box { min, max } => nearest_on_box(min, max, point),
            Self::Sphere { centre, radius } => {
                let (normal, distance) = direction_and_length(point - centre, DVec3::Z);
                (normal, distance - radius)
            }
            Self::Cylinder {
                from,
                to,
                radius,
                hollow: false,
            } => nearest_on_cylinder(from, to, radius, point),
            Self::Cylinder {
                from,
                to,
                radius,
                hollow: true,
            } => {
                let place = Cylindrical::new(from, to, point);
                let side = if piece == 0 { radius } else { -radius };
                let past_side = place.from_axis - side;
                if place.past_end > 0.0 {
                    let offset = place.outward * past_side + place.endward * place.past_end;
                    direction_and_length(offset, -place.outward)
                } else if past_side > 0.0 {
                    (place.outward, past_side)
                } else {
                    (-place.outward, -past_side)
                }
            }
            Self::Mesh(ref mesh) => mesh.nearest(piece, point),
        }
    }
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
