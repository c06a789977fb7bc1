//! Points of the first shape against the surface of the second.

use glam::DVec3;

use super::Abutment;
use super::pair::{LOOSE, Pair, STRICT};
use super::rims::Barrel;
use crate::{Patch, Shape};

/// A point whose normal is within this angle of a face's, in radians, is over that face.
const SPLAY: f64 = 0.005;

impl Pair<'_> {
    pub(super) fn add_points(&self, found: &mut Vec<Abutment>) {
        let mut patch = Patch::default();
        let bounds = self.second.bounds.grown(self.range + self.slack);
        // A point that was chosen for one direction would be a bump in any other.
        let mut probe = |point: DVec3, facing: Option<DVec3>| {
            let mut add = |normal: DVec3, distance: f64| {
                if distance <= self.range && facing.is_none_or(|facing| facing.dot(normal) > 0.9) {
                    found.push(Abutment {
                        point,
                        normal,
                        gap: distance - self.skin,
                    });
                }
            };
            match self.second.shape {
                _ if !bounds.contains(point) => {}
                Shape::Mesh(_) | Shape::Cylinder { hollow: true, .. } => {
                    self.against_sheet(point, &mut patch, add)
                }
                _ => self
                    .against_solid(point)
                    .into_iter()
                    .for_each(|(normal, distance)| add(normal, distance)),
            }
        };
        for &corner in &self.first.features.corners {
            probe(self.pose.apply(corner), None);
        }
        if let Some(barrel) = Barrel::of(&self.first.shape) {
            barrel
                .placed(self.pose)
                .points_facing(&self.second.shape, self.range, &mut probe);
        }
        if let Some(barrel) = Barrel::of(&self.second.shape) {
            self.near_edges()
                .flat_map(|edge| barrel.points_of_edge(edge))
                .for_each(|point| probe(point, None));
        }
    }

    /// The normal and distance, by the nearest flat face that the first shape can rest on, or else the nearest point.
    fn against_solid(&self, point: DVec3) -> Option<(DVec3, f64)> {
        let nearest = self.second.shape.nearest_within(0, point, self.range)?;
        if let Shape::Plane { .. } = self.second.shape {
            return Some((nearest.normal, nearest.distance));
        }
        // The corner of an equal box lies on a side as well as under the top, so the nearest face will not do.
        let deepest = (-self.depth).min(nearest.distance - self.slack);
        let face = self
            .faces_under(point, self.slack + SPLAY * nearest.distance.max(0.0))
            .filter(|&(normal, height)| {
                height >= deepest && self.enters_first(point, normal, LOOSE)
            })
            .max_by(|a, b| a.1.total_cmp(&b.1));
        let cosine = self.cosine_off_faces(nearest.distance);
        face.or_else(|| {
            self.enters_first(point, nearest.normal, cosine)
                .then_some((nearest.normal, nearest.distance))
        })
    }

    /// The normals of the flat faces that a point is straight above or below, and its height over each.
    fn faces_under(&self, point: DVec3, margin: f64) -> impl Iterator<Item = (DVec3, f64)> {
        let offset = point - self.second.centre;
        let mut slabs = [None; 3];
        if let Some(barrel) = Barrel::of(&self.second.shape) {
            let is_under = offset.cross(barrel.axis).length() <= barrel.radius + margin;
            slabs[0] =
                is_under.then(|| (barrel.axis, 0.5 * barrel.ends[0].distance(barrel.ends[1])));
        } else {
            let half = 0.5 * self.second.bounds.size();
            let outside = offset.abs() - half;
            slabs = [0, 1, 2].map(|axis| {
                let is_under = outside[(axis + 1) % 3].max(outside[(axis + 2) % 3]) <= margin;
                is_under.then_some((DVec3::AXES[axis], half[axis]))
            });
        }
        let slabs = slabs.into_iter().flatten();
        slabs.flat_map(move |(axis, half)| {
            [axis, -axis].map(|normal| (normal, normal.dot(offset) - half))
        })
    }

    fn against_sheet(&self, point: DVec3, patch: &mut Patch, mut add: impl FnMut(DVec3, f64)) {
        let sheet = &self.second.shape;
        patch.select(sheet, point, self.range);
        for touch in patch.touches(sheet, point, self.range) {
            let (mut normal, distance) = (touch.normal, touch.distance);
            let mut is_face = false;
            if let Shape::Mesh(mesh) = sheet {
                let face = mesh.normal(touch.piece);
                if distance <= self.slack {
                    normal = self.likely_sense(point, face);
                }
                is_face = face.dot(normal).abs() > STRICT;
            } else if let Some(tube) = Barrel::of(sheet) {
                let outward = (point - self.second.centre)
                    .reject_from(tube.axis)
                    .normalize_or_zero();
                is_face = outward.dot(normal) < -STRICT;
            }
            let cosine = if is_face {
                LOOSE
            } else {
                self.cosine_off_faces(distance)
            };
            if self.enters_first(point, normal, cosine) {
                add(normal, distance);
            } else if distance <= self.depth
                && (is_face || distance <= self.slack)
                && self.enters_first(point, -normal, LOOSE)
            {
                // The point has crossed, and the rest of its shape shows the way back.
                add(-normal, -distance);
            }
        }
    }

    /// A bump is better than sinking further, when a large mesh has kept no vertex at the very place of contact.
    fn cosine_off_faces(&self, distance: f64) -> f64 {
        if self.skin > 0.0 && distance < 0.5 * self.skin {
            LOOSE
        } else {
            STRICT
        }
    }
}
