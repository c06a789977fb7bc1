//! The points at which a cylinder can touch other shapes. They are recomputed for each pose, as fixed ones would not
//! roll.

use std::f64::consts::TAU;

use glam::DVec3;

use crate::nearest::nearest_on_cylinder;
use crate::{Mesh, Pose, Shape};

/// The number of rim points that support a cylinder standing on its end.
const SPOKES: u32 = 16;

/// A cylinder or tube.
#[derive(Clone, Copy)]
pub(super) struct Cylinder {
    pub(super) ends: [DVec3; 2],
    pub(super) axis: DVec3,
    pub(super) radius: f64,
    /// A radial direction that rotates with the cylinder.
    spoke: DVec3,
}

impl Cylinder {
    pub(super) fn of(shape: &Shape) -> Option<Self> {
        let Shape::Cylinder {
            from, to, radius, ..
        } = *shape
        else {
            return None;
        };
        let axis = (to - from).normalize();
        Some(Self {
            ends: [from, to],
            axis,
            radius,
            spoke: axis.any_orthonormal_vector(),
        })
    }

    pub(super) fn placed(self, pose: Pose) -> Self {
        let (axis, spoke) = (pose.rotation * self.axis, pose.rotation * self.spoke);
        Self {
            ends: self.ends.map(|end| pose.apply(end)),
            axis,
            spoke,
            ..self
        }
    }

    /// Visits the points that could touch a shape first, each with the normal that it was chosen for.
    pub(super) fn points_facing(
        &self,
        shape: &Shape,
        range: f64,
        visit: &mut impl FnMut(DVec3, Option<DVec3>),
    ) {
        let other = Self::of(shape);
        for end in self.ends {
            let mut normals = Vec::new();
            if let Shape::Box { .. } = shape {
                normals.extend(DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]));
            } else {
                let touches = shape.touches(end, self.radius + range);
                normals.extend(touches.iter().map(|touch| touch.normal));
                normals.extend(other.iter().flat_map(|other| [other.axis, -other.axis]));
            }
            if let Shape::Mesh(mesh) = shape {
                self.add_faces_under_rim(end, mesh, range, &mut normals);
            }
            for normal in normals {
                self.rim_points(end, normal, |point| visit(point, Some(normal)));
            }
        }
        if let Some(other) = other {
            let centre = other.nearest_of(self.ends);
            let normal = other.normal_at(centre);
            if let Some(lowest) = self.lowest_spoke(normal) {
                visit(centre + lowest * self.radius, Some(normal));
            }
        }
    }

    /// Adds the normals of triangles that are under the rim, as they need not be under its centre.
    fn add_faces_under_rim(&self, end: DVec3, mesh: &Mesh, range: f64, normals: &mut Vec<DVec3>) {
        for triangle in mesh.triangles_near(end, self.radius + range) {
            let face = mesh.normal(triangle);
            let normal = face * face.dot(mesh.nearest(triangle, end).0).signum();
            let lowest = end + self.lowest_spoke(normal).unwrap_or(self.spoke) * self.radius;
            if mesh.is_under(triangle, lowest)
                && normals.iter().all(|known| !known.abs_diff_eq(normal, 1e-9))
            {
                normals.push(normal);
            }
        }
    }

    /// The radial direction that points most against `normal`, or `None` if the axis is along the normal.
    fn lowest_spoke(&self, normal: DVec3) -> Option<DVec3> {
        let tilt = normal.cross(self.axis);
        (tilt.length() > 1e-9).then(|| tilt.cross(self.axis).normalize())
    }

    /// Visits a rim's lowest point over a plane with this normal, and more points if the end is nearly parallel to it.
    fn rim_points(&self, end: DVec3, normal: DVec3, mut visit: impl FnMut(DVec3)) {
        let lowest = self.lowest_spoke(normal).unwrap_or(self.spoke);
        visit(end + lowest * self.radius);
        let (start, steps, count) = match self.axis.dot(normal).abs() {
            // On a level rim, rounding decides which point is lowest, so the supports are fixed to the cylinder.
            0.999.. => (self.spoke, 0..SPOKES, SPOKES),
            0.9.. => (lowest, 1..4, 4),
            _ => return,
        };
        for step in steps {
            let (sine, cosine) = libm::sincos(TAU * f64::from(step) / f64::from(count));
            visit(end + (start * cosine + self.axis.cross(start) * sine) * self.radius);
        }
    }

    /// The point of an edge that is nearest to the cylinder, and the points where it passes under a rim.
    pub(super) fn points_of_edge(
        &self,
        [from, to]: [DVec3; 2],
    ) -> impl Iterator<Item = DVec3> + use<> {
        let start = (from - self.ends[0]).cross(self.axis);
        let span = (to - from).cross(self.axis);
        let middle = -start.dot(span) / span.length_squared();
        let room = self.radius * self.radius - (start + span * middle).length_squared();
        let half = (room / span.length_squared()).sqrt();
        let shares = [middle - half, middle + half]
            .into_iter()
            .filter(|share| (0.0..=1.0).contains(share));
        shares
            .map(move |share| from.lerp(to, share))
            .chain([self.nearest_of([from, to])])
    }

    fn normal_at(&self, point: DVec3) -> DVec3 {
        nearest_on_cylinder(self.ends[0], self.ends[1], self.radius, point).0
    }

    /// The point of a segment that is nearest to the cylinder. The distance to a convex solid is convex along a
    /// segment, so bisection on its slope finds the minimum.
    fn nearest_of(&self, [mut from, mut to]: [DVec3; 2]) -> DVec3 {
        let direction = to - from;
        for _ in 0..40 {
            let middle = from.midpoint(to);
            if self.normal_at(middle).dot(direction) > 0.0 {
                to = middle;
            } else {
                from = middle;
            }
        }
        from
    }
}
