//! Volumes that particles are placed in or taken from.

use std::f64::consts::PI;

use glam::DVec3;

use crate::error::{check_box, check_cylinder, check_sphere};
use crate::nearest::{nearest_on_box, nearest_on_cylinder};
use crate::{Aabb, GeomError};

/// A bounded, convex volume.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Region {
    /// An axis-aligned box.
    Box {
        /// The corner with the least coordinates.
        min: DVec3,
        /// The corner with the greatest coordinates.
        max: DVec3,
    },
    /// A ball.
    Sphere {
        /// The centre of the ball.
        centre: DVec3,
        /// The radius of the ball.
        radius: f64,
    },
    /// A solid cylinder.
    Cylinder {
        /// The centre of one end.
        from: DVec3,
        /// The centre of the other end.
        to: DVec3,
        /// The radius of the cylinder.
        radius: f64,
    },
}

impl Region {
    /// Checks that the dimensions describe a region.
    pub fn validate(&self) -> Result<(), GeomError> {
        match *self {
            Self::Box { min, max } => check_box(min, max),
            Self::Sphere { centre, radius } => check_sphere(centre, radius),
            Self::Cylinder { from, to, radius } => check_cylinder(from, to, radius),
        }
    }

    /// The distance from a point to the surface, positive inside and negative outside.
    pub fn depth(&self, point: DVec3) -> f64 {
        match *self {
            Self::Box { min, max } => -nearest_on_box(min, max, point).1,
            Self::Sphere { centre, radius } => radius - point.distance(centre),
            Self::Cylinder { from, to, radius } => -nearest_on_cylinder(from, to, radius, point).1,
        }
    }

    /// Whether a point is inside or on the surface.
    pub fn contains(&self, point: DVec3) -> bool {
        self.depth(point) >= 0.0
    }

    /// The point of the region that is nearest to `point`.
    pub fn clamp(&self, point: DVec3) -> DVec3 {
        match *self {
            Self::Box { min, max } => point.max(min).min(max),
            Self::Sphere { centre, radius } => centre + (point - centre).clamp_length_max(radius),
            Self::Cylinder { from, to, radius } => {
                let (normal, distance) = nearest_on_cylinder(from, to, radius, point);
                point - normal * distance.max(0.0)
            }
        }
    }

    /// Whether a point that moves straight from `start` to `end` is ever inside.
    pub fn meets(&self, start: DVec3, end: DVec3) -> bool {
        let depth = |fraction: f64| self.depth(start.lerp(end, fraction));
        let length = start.distance(end);
        // Ternary search for the greatest depth, which is concave along a line. Depth changes no faster than position,
        // so the search ends once a point is inside or the remaining interval is too short to get inside.
        let (mut low, mut high) = (0.0, 1.0);
        for _ in 0..64 {
            let third = (high - low) / 3.0;
            let (early, late) = (depth(low + third), depth(high - third));
            let deeper = early.max(late);
            if deeper >= 0.0 || deeper + 1.5 * third * length < 0.0 {
                return deeper >= 0.0;
            }
            if early < late {
                low += third
            } else {
                high -= third
            }
        }
        self.contains(start) || self.contains(end)
    }

    /// The enclosed volume.
    pub fn volume(&self) -> f64 {
        match *self {
            Self::Box { min, max } => (max - min).element_product(),
            Self::Sphere { radius, .. } => 4.0 / 3.0 * PI * radius * radius * radius,
            Self::Cylinder { from, to, radius } => PI * radius * radius * from.distance(to),
        }
    }

    /// The smallest box around the region.
    pub fn bounds(&self) -> Aabb {
        match *self {
            Self::Box { min, max } => Aabb { min, max },
            Self::Sphere { centre, radius } => Aabb::of_sphere(centre, radius),
            Self::Cylinder { from, to, radius } => Aabb::of_cylinder(from, to, radius),
        }
    }

    /// The region with every face moved inward `by` a positive distance. It holds the centres of the spheres of that
    /// radius which lie wholly inside this one. Returns `None` if no such sphere fits.
    pub fn shrunk(&self, by: f64) -> Option<Self> {
        // A region exactly one particle wide must hold that particle, whatever the rounding.
        let slack = 1e-9 * by;
        match *self {
            Self::Box { min, max } => {
                let middle = 0.5 * (min + max);
                let fits = (max - min).min_element() >= 2.0 * by - slack;
                fits.then(|| Self::Box {
                    min: (min + by).min(middle),
                    max: (max - by).max(middle),
                })
            }
            Self::Sphere { centre, radius } => (radius >= by - slack).then(|| Self::Sphere {
                centre,
                radius: (radius - by).max(slack),
            }),
            Self::Cylinder { from, to, radius } => {
                let length = from.distance(to);
                let inward = (to - from) / length * by.min(0.5 * length - 1e3 * slack);
                let fits = radius >= by - slack && length >= 2.0 * by - slack;
                let radius = (radius - by).max(slack);
                fits.then(|| Self::Cylinder {
                    from: from + inward,
                    to: to - inward,
                    radius,
                })
            }
        }
    }

    /// Maps a point of the unit cube `[0, 1]³` into the region. Uniformly distributed points stay uniform.
    pub fn point_at(&self, unit: DVec3) -> DVec3 {
        let around = || libm::sincos(2.0 * PI * unit.x);
        match *self {
            Self::Box { min, max } => min + (max - min) * unit,
            Self::Sphere { centre, radius } => {
                let ((sine, cosine), height) = (around(), 2.0 * unit.y - 1.0);
                let ring = (1.0 - height * height).sqrt();
                centre
                    + DVec3::new(ring * cosine, ring * sine, height) * radius * libm::cbrt(unit.z)
            }
            Self::Cylinder { from, to, radius } => {
                let (sine, cosine) = around();
                let (first, second) = (to - from).normalize().any_orthonormal_pair();
                from.lerp(to, unit.z) + (first * cosine + second * sine) * radius * unit.y.sqrt()
            }
        }
    }
}
