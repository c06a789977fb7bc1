//! Axis-aligned boxes.

use glam::DVec3;

/// An axis-aligned bounding box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aabb {
    /// The corner with the least coordinates.
    pub min: DVec3,
    /// The corner with the greatest coordinates.
    pub max: DVec3,
}

impl Aabb {
    /// The empty box, which changes nothing in a [`union`](Self::union).
    pub const EMPTY: Self = Self {
        min: DVec3::INFINITY,
        max: DVec3::NEG_INFINITY,
    };

    /// The smallest box around some points.
    pub fn around(points: impl IntoIterator<Item = DVec3>) -> Self {
        let boxes = points.into_iter().map(|min| Self { min, max: min });
        boxes.fold(Self::EMPTY, Self::union)
    }

    /// The smallest box around this one and another.
    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
        }
    }

    /// This box with every face moved outward by `margin`.
    #[inline]
    pub fn grown(self, margin: f64) -> Self {
        Self {
            min: self.min - margin,
            max: self.max + margin,
        }
    }

    /// The middle of the box.
    #[inline]
    pub fn centre(self) -> DVec3 {
        0.5 * (self.min + self.max)
    }

    /// The lengths of the sides.
    #[inline]
    pub fn size(self) -> DVec3 {
        self.max - self.min
    }

    /// Whether a point is inside or on the surface.
    #[inline]
    pub fn contains(self, point: DVec3) -> bool {
        self.min.cmple(point).all() && point.cmple(self.max).all()
    }

    /// The eight corners. Bits 0, 1 and 2 of the index select the greater x, y and z.
    pub fn corners(self) -> [DVec3; 8] {
        std::array::from_fn(|index| {
            let greater = glam::BVec3::new(index & 1 != 0, index & 2 != 0, index & 4 != 0);
            DVec3::select(greater, self.max, self.min)
        })
    }

    pub(crate) fn of_sphere(centre: DVec3, radius: f64) -> Self {
        Self {
            min: centre - radius,
            max: centre + radius,
        }
    }

    pub(crate) fn of_cylinder(from: DVec3, to: DVec3, radius: f64) -> Self {
        let axis = (to - from).normalize();
        let rim = (1.0 - axis * axis).max(DVec3::ZERO).map(f64::sqrt) * radius;
        Self {
            min: from.min(to) - rim,
            max: from.max(to) + rim,
        }
    }
}
