//! Contacts between points of the first shape and the surface of the second.

use glam::DVec3;

use super::Abutment;
use super::pair::{EDGE_COSINE, FACE_COSINE, Pair};
use super::rims::Cylinder;
use crate::{Patch, Shape};

/// A point above a face counts as over it while it overhangs the edge by less than this fraction of its distance.
const OVERHANG: f64 = 0.005;

impl Pair<'_> {
    pub(super) fn add_points(&self, found: &mut Vec<Abutment>) {
        let mut patch = Patch::default();
        let bounds = self.second.bounds.grown(self.range + self.slack);
        // A rim point that was chosen as `facing` one direction is valid only for normals near that direction.
        let mut probe = |point: DVec3, facing: Option<DVec3>| {
            let mut add = |normal: DVec3, distance: f64| {
                if distance <= self.range && facing.is_none_or(|facing| facing.dot(normal) > 0.9) {
                    let gap = distance - self.skin;
                    found.push(Abutment { point, normal, gap });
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
        if let Some(cylinder) = Cylinder::of(&self.first.shape) {
            let cylinder = cylinder.placed(self.pose);
            cylinder.points_facing(&self.second.shape, self.range, &mut probe);
        }
        if let Some(cylinder) = Cylinder::of(&self.second.shape) {
            self.near_edges()
                .flat_map(|edge| cylinder.points_of_edge(edge))
                .for_each(|point| probe(point, None));
        }
    }

    /// The normal and distance from a solid second shape to a point. They are those of the nearest flat face that the
    /// first shape can rest on, or else those of the nearest point.
    fn against_solid(&self, point: DVec3) -> Option<(DVec3, f64)> {
        let nearest = self.second.shape.nearest_within(0, point, self.range)?;
        if let Shape::Plane { .. } = self.second.shape {
            return Some((nearest.normal, nearest.distance));
        }
        // When equal boxes are stacked, a corner of one lies in the plane of a side of the other as well as at its top,
        // so the nearest face may be the wrong one.
        let deepest = (-self.depth).min(nearest.distance - self.slack);
        let face = self
            .faces_under(point, self.slack + OVERHANG * nearest.distance.max(0.0))
            .filter(|&(normal, height)| {
                height >= deepest && self.enters_first(point, normal, FACE_COSINE)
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
        if let Some(cylinder) = Cylinder::of(&self.second.shape) {
            let is_under = offset.cross(cylinder.axis).length() <= cylinder.radius + margin;
            let half = 0.5 * cylinder.ends[0].distance(cylinder.ends[1]);
            slabs[0] = is_under.then_some((cylinder.axis, half));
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

    /// Calls `add` with the normal and distance of each contact between a point and a mesh or tube.
    fn against_sheet(&self, point: DVec3, patch: &mut Patch, mut add: impl FnMut(DVec3, f64)) {
        let sheet = &self.second.shape;
        patch.select(sheet, point, self.range);
        for touch in patch.touches(sheet, point, self.range) {
            let (mut normal, distance) = (touch.normal, touch.distance);
            let mut is_face = false;
            if let Shape::Mesh(mesh) = sheet {
                let face = mesh.normal(touch.piece);
                if distance <= self.slack {
                    normal = self.oriented(point, face);
                }
                is_face = face.dot(normal).abs() > EDGE_COSINE;
            } else if let Some(tube) = Cylinder::of(sheet) {
                let outward = (point - self.second.centre).reject_from(tube.axis);
                is_face = outward.normalize_or_zero().dot(normal) < -EDGE_COSINE;
            }
            let cosine = if is_face {
                FACE_COSINE
            } else {
                self.cosine_off_faces(distance)
            };
            if self.enters_first(point, normal, cosine) {
                add(normal, distance);
            } else if distance <= self.depth
                && (is_face || distance <= self.slack)
                && self.enters_first(point, -normal, FACE_COSINE)
            {
                // The point has passed through the sheet, as the rest of its shape is on the other side.
                add(-normal, -distance);
            }
        }
    }

    /// The tolerance for a normal at an edge or corner. It is relaxed once half the skin is used up, because a large
    /// mesh may have kept no vertex at the true point of contact, and a bump is better than sinking further.
    fn cosine_off_faces(&self, distance: f64) -> f64 {
        if self.skin > 0.0 && distance < 0.5 * self.skin {
            FACE_COSINE
        } else {
            EDGE_COSINE
        }
    }
}
