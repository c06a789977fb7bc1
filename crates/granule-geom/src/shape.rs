//! Wall shapes, and the nearest point of each.
//!
//! A shape is a set of numbered pieces, each with one nearest point to any position: the triangles of a mesh, the
//! near and far side of a tube, and the whole of anything else.

use glam::DVec3;

use crate::error::{check_box, check_cylinder, check_direction, check_points, check_sphere};
use crate::nearest::{direction_and_length, nearest_on_box, nearest_on_cylinder, nearest_on_tube};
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

    /// A box around the shape in this pose, unless it is a plane.
    pub fn bounds_in(&self, pose: crate::Pose) -> Option<Aabb> {
        let corners = self.bounds()?.corners();
        Some(Aabb::around(corners.map(|corner| pose.apply(corner))))
    }

    /// A quick, conservative test of whether any of the shape is within `reach` of `point`. It is never wrongly false.
    /// It can be wrongly true near the corner of a mesh's triangle.
    pub fn is_near(&self, point: DVec3, reach: f64) -> bool {
        match self {
            Self::Mesh(mesh) => mesh.triangles_near(point, reach).next().is_some(),
            _ => self.nearest(0, point).distance <= reach,
        }
    }

    /// Whether a point is inside the solid. A tube has no inside, and nor has an open mesh.
    pub fn encloses(&self, point: DVec3) -> bool {
        match self {
            Self::Mesh(mesh) => mesh.encloses(point),
            _ => self.nearest(0, point).distance < 0.0,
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
            } => nearest_on_tube(from, to, if piece == 0 { radius } else { -radius }, point),
            Self::Mesh(ref mesh) => mesh.nearest(piece, point),
        }
    }
}
