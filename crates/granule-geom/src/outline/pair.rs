//! Finding the contacts of two posed outlines, with tolerances that follow from their sizes.

use glam::DVec3;

use super::features::argmax;
use super::manifold::reduce_manifold;
use super::{Abutment, Outline, relative};
use crate::{Aabb, Pose, Shape};

/// The margin that is kept around a sheet (a mesh, tube or flat box), as a fraction of the smaller shape's size.
pub(super) const SKIN: f64 = 1e-3;

/// The normal of a flat face must lead out of the other shape to within the angle of this cosine. It is generous,
/// because a body that is about to land flat needs contacts at its higher corners too.
pub(super) const FACE_COSINE: f64 = 0.97;

/// The same bound at an edge or corner. There the normal turns as the shapes slide, so slack would be felt as a bump.
pub(super) const EDGE_COSINE: f64 = 1.0 - 1e-5;

/// Two outlines that are tested for contact. All positions are in the coordinates of the second.
#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub(super) first: &'a Outline,
    pub(super) second: &'a Outline,
    /// The pose of the first outline.
    pub(super) pose: Pose,
    pub(super) skin: f64,
    /// The greatest distance at which a contact is reported: the caller's reach plus the skin.
    pub(super) range: f64,
    /// Lengths below this are treated as rounding error.
    pub(super) slack: f64,
    /// The deepest overlap that counts as a contact with a face, unless that face is the nearest. A point that is
    /// deeper behind a face belongs to the shape's far side.
    pub(super) depth: f64,
    /// The diagonal of the smaller shape's bounding box.
    size: f64,
}

impl<'a> Pair<'a> {
    pub(super) fn new(first: &'a Outline, second: &'a Outline, pose: Pose, reach: f64) -> Self {
        let size = 2.0 * first.radius.min(second.radius);
        let thicknesses = [first.thickness, second.thickness];
        let has_skin = thicknesses.contains(&0.0) && second.radius.is_finite();
        let (skin, slack) = (if has_skin { SKIN * size } else { 0.0 }, 1e-6 * size);
        let solids = thicknesses.into_iter().filter(|&thickness| thickness > 0.0);
        let thinnest = solids.reduce(f64::min);
        let depth = (0.25 * thinnest.unwrap_or(0.0)).min(0.05 * size) + slack;
        let mut pair = Self {
            first,
            second,
            pose,
            skin,
            range: reach + skin,
            slack,
            depth,
            size,
        };
        if let (Shape::Box { .. }, Shape::Box { .. }) = (&first.shape, &second.shape) {
            // Boxes overlap by no more than they do along the normal of any face.
            let normals = (DVec3::AXES.into_iter()).flat_map(|axis| [axis, pose.rotation * axis]);
            let both_ways = normals.flat_map(|normal| [normal, -normal]);
            let apart = both_ways.filter_map(|normal| pair.separation(normal));
            pair.depth = depth.max(slack - apart.fold(f64::NEG_INFINITY, f64::max));
        }
        pair
    }

    pub(super) fn abutments(&self) -> Vec<Abutment> {
        let mut found = Vec::new();
        self.add_points(&mut found);
        if self.second.radius.is_finite() {
            let pose = relative(Pose::IDENTITY, self.pose);
            let mut back = Vec::new();
            Self {
                first: self.second,
                second: self.first,
                pose,
                ..*self
            }
            .add_points(&mut back);
            found.extend(back.iter().map(|point| point.placed(self.pose).reversed()));
            self.add_crossings(&mut found);
            self.keep_one_side(&mut found);
        }
        reduce_manifold(found, SKIN * self.size)
    }

    /// Two convex shapes are separated by one plane, so this drops contacts whose normals are far from the best one.
    fn keep_one_side(&self, found: &mut Vec<Abutment>) {
        let separation = |abutment: &Abutment| self.separation(abutment.normal);
        let separations: Option<Vec<f64>> = found.iter().map(separation).collect();
        if let Some(&best) = separations.and_then(|all| found.get(argmax(all.into_iter()))) {
            found.retain(|abutment| abutment.normal.dot(best.normal) > 0.9);
        }
    }

    /// The gap between two boxes or solid cylinders along a direction from the second to the first.
    fn separation(&self, normal: DVec3) -> Option<f64> {
        let local = self.pose.rotation.conjugate() * normal;
        let widths = self.first.half_width(local)? + self.second.half_width(normal)?;
        Some(normal.dot(self.pose.apply(self.first.centre) - self.second.centre) - widths)
    }

    /// Whether `-normal` leads out of the first shape from a point of its surface, to within the angle of this cosine.
    pub(super) fn enters_first(&self, point: DVec3, normal: DVec3, cosine: f64) -> bool {
        let step = SKIN * self.size;
        let probe = self.pose.undo(point - normal * step);
        !self.first.is_within(probe, cosine * step)
    }

    /// Whether `normal` leads out of the second shape from a point of its surface, to within the angle of this cosine.
    pub(super) fn leaves_second(&self, point: DVec3, normal: DVec3, cosine: f64) -> bool {
        let step = SKIN * self.size;
        !self.second.is_within(point + normal * step, cosine * step)
    }

    /// Orients a normal between sheets that touch exactly, and so could be on either side of each other. The smaller
    /// shape is taken to be on the side where its centre is.
    pub(super) fn oriented(&self, point: DVec3, normal: DVec3) -> DVec3 {
        let is_smaller = self.first.radius <= self.second.radius;
        let towards = if is_smaller {
            self.pose.apply(self.first.centre) - point
        } else {
            point - self.second.centre
        };
        normal * normal.dot(towards).signum()
    }

    /// The edges of the first shape that may be in range of the second.
    pub(super) fn near_edges(&self) -> impl Iterator<Item = [DVec3; 2]> {
        let edges = self.first.features.edges.iter();
        edges
            .map(|edge| edge.map(|end| self.pose.apply(end)))
            .filter(|&edge| self.second.may_meet(edge, self.range))
    }
}

impl Outline {
    /// Half the extent along a unit direction, if the shape is a box or a solid cylinder.
    fn half_width(&self, direction: DVec3) -> Option<f64> {
        match self.shape {
            Shape::Box { min, max } => Some(0.5 * (max - min).dot(direction.abs())),
            Shape::Cylinder {
                from,
                to,
                radius,
                hollow: false,
            } => {
                let across = (to - from).normalize().cross(direction).length();
                Some(0.5 * (to - from).dot(direction).abs() + radius * across)
            }
            _ => None,
        }
    }

    fn is_within(&self, point: DVec3, distance: f64) -> bool {
        let is_within = |piece: u32| self.shape.nearest(piece, point).distance <= distance;
        match &self.shape {
            Shape::Mesh(mesh) => mesh.triangles_near(point, distance).any(is_within),
            _ => is_within(0),
        }
    }

    /// A conservative test of whether a segment comes within `range` of the shape.
    pub(super) fn may_meet(&self, segment: [DVec3; 2], range: f64) -> bool {
        let (around, bounds) = (Aabb::around(segment), self.bounds.grown(range));
        around.min.cmple(bounds.max).all() && bounds.min.cmple(around.max).all()
    }
}
