//! Walls, which confine particles where the cell is not periodic.

use glam::DVec3;
use granule_geom::{BoxTree, GeomError, Region, Shape};

use crate::Packing;
use crate::vector::{from_dvec3, to_dvec3};

/// A frictionless wall with the particles' own spring. Discs lie in the plane `z = 0`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Wall {
    /// The particles stay inside this region.
    Around(Region),
    /// The particles stay off this shape. A mesh or a tube keeps each on the side where its centre is.
    Obstacle(Shape),
}

impl Wall {
    pub(crate) fn validate(&self) -> Result<(), GeomError> {
        match self {
            Self::Around(region) => region.validate(),
            Self::Obstacle(shape) => shape.validate(),
        }
    }

    /// Visits at least the faces within `reach` of a point, with their normals and distances.
    fn faces(&self, point: DVec3, reach: f64, visit: &mut impl FnMut(DVec3, f64)) {
        let mut round = |outward: DVec3, radius: f64| {
            visit(-outward.normalize_or(DVec3::X), radius - outward.length())
        };
        match *self {
            Self::Around(Region::Sphere { centre, radius }) => round(point - centre, radius),
            Self::Around(Region::Cylinder { from, to, radius }) => {
                let axis = (to - from).normalize();
                round((point - from).reject_from_normalized(axis), radius);
                visit(axis, axis.dot(point - from));
                visit(-axis, axis.dot(to - point));
            }
            Self::Around(region) => {
                for (axis, normal) in DVec3::AXES.into_iter().enumerate() {
                    visit(normal, point[axis] - region.bounds().min[axis]);
                    visit(-normal, region.bounds().max[axis] - point[axis]);
                }
            }
            Self::Obstacle(ref shape) => {
                for touch in shape.touches(point, reach) {
                    visit(touch.normal, touch.distance);
                }
            }
        }
    }
}

impl<const D: usize> Packing<D> {
    /// A search tree over `walls`.
    pub(crate) fn wall_tree(&self) -> BoxTree {
        BoxTree::new(self.walls.iter().map(|wall| match wall {
            Wall::Around(_) => None,
            Wall::Obstacle(shape) => shape.bounds(),
        }))
    }

    /// Visits each wall that is nearer to a point than `reach`, with its normal and distance. `tree` is the packing's
    /// [`wall_tree`](Self::wall_tree).
    #[inline]
    pub(crate) fn walls_near(
        &self,
        tree: &BoxTree,
        point: [f64; D],
        reach: f64,
        mut visit: impl FnMut([f64; D], f64),
    ) {
        let mut visit = |normal: DVec3, distance: f64| {
            if distance < reach {
                visit(from_dvec3(normal), distance);
            }
        };
        for axis in (0..D).filter(|&axis| !self.periodic[axis]) {
            visit(DVec3::AXES[axis], point[axis]);
            visit(-DVec3::AXES[axis], self.size[axis] - point[axis]);
        }
        if !self.walls.is_empty() {
            let point = to_dvec3(self.wrapped(point));
            for &index in tree.near(point, reach, &mut Vec::new()) {
                self.walls[index].faces(point, reach, &mut visit);
            }
        }
    }
}
