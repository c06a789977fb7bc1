//! Contacts between two shapes.
//!
//! The corners of each shape are measured against the other shape, and the edges of the two against each other. Most
//! points that this finds within reach are not obstacles: a vertex of a flat floor lies just ahead of a sliding box,
//! with a sideways normal. A point therefore counts only if its normal leads out of both shapes, which is tested by
//! stepping a little way along it. The rest are reduced to the few that a resting body needs.

mod crossings;
mod features;
mod manifold;
mod pair;
mod points;
mod rims;

use glam::DVec3;

use crate::{Aabb, Pose, Shape};
use features::Features;
use pair::Pair;

/// A shape with its corners and edges extracted, for finding its contacts with other shapes.
///
/// ```
/// use glam::DVec3;
/// use granule_geom::{Outline, Pose, Shape};
///
/// let block = Outline::new(&Shape::Box { min: DVec3::ZERO, max: DVec3::ONE });
/// let floor = Outline::new(&Shape::Plane { point: DVec3::ZERO, normal: DVec3::Z });
/// assert_eq!(block.abutments(Pose::IDENTITY, &floor, Pose::IDENTITY, 0.1).len(), 4);
/// ```
#[derive(Clone, Debug)]
pub struct Outline {
    shape: Shape,
    features: Features,
    /// The box around the shape, which is infinite for a plane.
    bounds: Aabb,
    /// The centre and radius of a ball around the shape. A plane's radius is infinite.
    centre: DVec3,
    radius: f64,
    /// The least width of a solid. It is zero for a sheet: a mesh, a tube or a flat box.
    thickness: f64,
}

/// A contact point between two shapes that touch or soon may, in world coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Abutment {
    /// A point on the surface of one of the shapes.
    pub point: DVec3,
    /// The unit direction from the second shape to the first.
    pub normal: DVec3,
    /// The distance by which the shapes may still approach along the normal. It is negative in overlap.
    pub gap: f64,
}

impl Abutment {
    fn reversed(self) -> Self {
        Self {
            normal: -self.normal,
            ..self
        }
    }

    fn placed(self, pose: Pose) -> Self {
        Self {
            point: pose.apply(self.point),
            normal: pose.rotation * self.normal,
            gap: self.gap,
        }
    }
}

impl Outline {
    /// Prepares a shape, which must pass [`Shape::validate`]. A large mesh is represented by about a thousand of its
    /// vertices, with the extreme ones among them, and by its longest and sharpest edges.
    pub fn new(shape: &Shape) -> Self {
        let bounds = shape.bounds().unwrap_or(Aabb {
            min: DVec3::NEG_INFINITY,
            max: DVec3::INFINITY,
        });
        let (centre, thickness) = match *shape {
            Shape::Plane { point, .. } => (point, f64::INFINITY),
            Shape::Box { .. } | Shape::Sphere { .. } => {
                (bounds.centre(), bounds.size().min_element())
            }
            Shape::Cylinder {
                from,
                to,
                radius,
                hollow: false,
            } => (bounds.centre(), from.distance(to).min(2.0 * radius)),
            Shape::Cylinder { .. } | Shape::Mesh(_) => (bounds.centre(), 0.0),
        };
        let radius = 0.5 * bounds.size().length();
        Self {
            shape: shape.clone(),
            features: Features::new(shape),
            bounds,
            centre,
            radius,
            thickness,
        }
    }

    /// The contact points between this shape at `pose` and `other` at `other_pose` whose gap is at most `reach`. There
    /// are up to eight for each direction of normal, with the deepest first. Two planes have none.
    ///
    /// Meshes, tubes and flat boxes have no inside to push a point back out of. They keep everything but balls and
    /// planes away by a skin, a thousandth of the diagonal of the smaller shape's bounds, which the gap allows for.
    pub fn abutments(
        &self,
        pose: Pose,
        other: &Self,
        other_pose: Pose,
        reach: f64,
    ) -> Vec<Abutment> {
        let (centre, other_centre) = (pose.apply(self.centre), other_pose.apply(other.centre));
        let range = (self.radius + other.radius) * (1.0 + pair::SKIN) + reach;
        if centre.distance_squared(other_centre) > range * range {
            return Vec::new();
        }
        let is_swapped = match (&self.shape, &other.shape) {
            (Shape::Plane { .. }, Shape::Plane { .. }) => return Vec::new(),
            (Shape::Sphere { .. }, _) => false,
            (Shape::Plane { .. }, _) | (_, Shape::Sphere { .. }) => true,
            _ => false,
        };
        if !is_swapped {
            return self.ordered_abutments(pose, other, other_pose, reach);
        }
        let found = other.ordered_abutments(other_pose, self, pose, reach);
        found.into_iter().map(Abutment::reversed).collect()
    }

    /// [`abutments`](Self::abutments) for ordered shapes: any ball is `self`, and any plane is `other`.
    fn ordered_abutments(
        &self,
        pose: Pose,
        other: &Self,
        other_pose: Pose,
        reach: f64,
    ) -> Vec<Abutment> {
        let centre = other_pose.undo(pose.apply(self.centre));
        let clearance = match other.shape {
            Shape::Plane { .. } => other.shape.nearest(0, centre).distance,
            _ => centre.distance(centre.clamp(other.bounds.min, other.bounds.max)),
        };
        if clearance > self.radius * (1.0 + 2.0 * pair::SKIN) + reach {
            return Vec::new();
        }
        let found = if let Shape::Sphere { radius, .. } = self.shape {
            let touches = other.shape.touches(centre, radius + reach);
            Vec::from_iter(touches.into_iter().map(|touch| Abutment {
                point: centre - touch.normal * radius,
                normal: touch.normal,
                gap: touch.distance - radius,
            }))
        } else {
            Pair::new(self, other, relative(pose, other_pose), reach).abutments()
        };
        Vec::from_iter(found.into_iter().map(|local| local.placed(other_pose)))
    }
}

/// Expresses `pose` in the coordinates of `frame`.
fn relative(pose: Pose, frame: Pose) -> Pose {
    Pose {
        rotation: frame.rotation.conjugate() * pose.rotation,
        translation: frame.undo(pose.translation),
    }
}
