//! Small pieces of vector algebra.

use glam::{DMat3, DVec3};
use granule_geom::{Aabb, Pose};
use granule_mcp::Twist;

/// The inertia about the origin of a unit mass at a point.
pub(crate) fn point_inertia(point: DVec3) -> DMat3 {
    DMat3::IDENTITY * point.length_squared() - outer(point, point)
}

/// The outer product `a bᵀ`.
pub(crate) fn outer(a: DVec3, b: DVec3) -> DMat3 {
    DMat3::from_cols(a * b.x, a * b.y, a * b.z)
}

#[inline]
pub(crate) fn without_spin(linear: DVec3) -> Twist {
    let angular = DVec3::ZERO;
    Twist { linear, angular }
}

/// The bounding box, in world coordinates, of a box that is given in the coordinates of a pose.
pub(crate) fn placed(bounds: Aabb, pose: &Pose) -> Aabb {
    Aabb::around(bounds.corners().map(|corner| pose.apply(corner)))
}

/// The greatest value that a function takes at the corners of a box, or zero.
pub(crate) fn greatest_at_corners(bounds: Aabb, value: impl Fn(DVec3) -> f64) -> f64 {
    bounds.corners().into_iter().map(value).fold(0.0, f64::max)
}

/// The box that two boxes share, if any.
pub(crate) fn overlap(first: Aabb, second: Aabb) -> Option<Aabb> {
    let (min, max) = (first.min.max(second.min), first.max.min(second.max));
    min.cmple(max).all().then_some(Aabb { min, max })
}

/// A box around the part of a box that is behind a plane or within `reach` of it. `normal` has unit length. If there is no such
/// part, this is the corner, edge or face that comes nearest.
pub(crate) fn part_behind(bounds: Aabb, point: DVec3, normal: DVec3, reach: f64) -> Aabb {
    let rises = normal.cmpgt(DVec3::ZERO);
    let deepest = DVec3::select(rises, bounds.min, bounds.max);
    let spare = (reach - normal.dot(deepest - point)).max(0.0);
    let size = (bounds.size()).min((spare + f64::MIN_POSITIVE) / normal.abs());
    Aabb::around([deepest, deepest + DVec3::select(rises, size, -size)])
}
