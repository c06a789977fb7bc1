//! The bodies of a replay. Each frame's file holds a moving body's triangles in full. Here they are recognised as an
//! earlier mesh in another pose, so that the mesh is stored once.

use std::collections::HashMap;
use std::fs;
use std::path::PathBuf;

use glam::{DAffine3, DMat3, DVec3};
use granule_io::{CollectionEntry, read_polydata};
use serde::Serialize;

use super::extent::Extent;
use super::mesh::{self, Mesh};

/// The budget of triangles for all bodies together, which is divided in proportion to their files' sizes.
const TRIANGLES_IN_ALL: usize = 300_000;
/// The number of triangles that a body may have however small its part of the budget.
const TRIANGLES_IN_ANY: usize = 500;
/// A plane is drawn as a rectangle.
const TRIANGLES_IN_A_PLANE: usize = 2;

/// A body in one frame.
#[derive(Clone, Serialize)]
pub(super) struct PlacedMesh {
    mesh: usize,
    /// The columns of a rotation matrix, and a translation. It is `None` if the mesh is where it was stored.
    pose: Option<[f64; 12]>,
}

/// A body's latest stored mesh, and the latest file that it was found in.
struct Track {
    triangles: Vec<[DVec3; 3]>,
    file: PathBuf,
    placed: PlacedMesh,
}

#[derive(Default)]
pub(super) struct Bodies {
    origin: DVec3,
    /// The most triangles that each body may have, by the name of its part in the collection.
    allowances: HashMap<String, usize>,
    tracks: HashMap<String, Track>,
    pub meshes: Vec<Mesh>,
    /// The box around all bodies except planes, whose drawn size is arbitrary.
    pub extent: Extent,
    /// A point and the unit normal of each plane, where it is first seen.
    pub planes: Vec<[DVec3; 2]>,
    pub are_simplified: bool,
}

impl Bodies {
    pub fn new<'a>(entries: impl Iterator<Item = &'a CollectionEntry>, origin: DVec3) -> Self {
        let mut sizes = HashMap::new();
        for entry in entries {
            (sizes.entry(&entry.part))
                .or_insert_with(|| fs::metadata(&entry.file).map_or(0, |file| file.len()));
        }
        let total = sizes.values().sum::<u64>().max(1) as f64;
        let allowances = sizes.into_iter().map(|(part, size)| {
            let share = (TRIANGLES_IN_ALL as f64 * size as f64 / total) as usize;
            (part.clone(), share.max(TRIANGLES_IN_ANY))
        });
        Self {
            origin,
            allowances: allowances.collect(),
            ..Self::default()
        }
    }

    /// Finds the mesh and pose of a body in one frame. A mesh that has not been seen before is packed into `blocks`.
    pub fn place(
        &mut self,
        entry: &CollectionEntry,
        blocks: &mut Vec<String>,
    ) -> Result<PlacedMesh, String> {
        if let Some(track) = (self.tracks.get(&entry.part)).filter(|track| track.file == entry.file)
        {
            return Ok(track.placed.clone());
        }
        let mut triangles = (read_polydata(&entry.file).map_err(|error| error.to_string())?)
            .triangles()
            .ok_or_else(|| format!("{}: it holds no triangles", entry.file.display()))?;
        (triangles.as_flattened_mut().iter_mut()).for_each(|corner| *corner -= self.origin);
        // The viewer works in single precision.
        triangles.retain(|corners| corners.iter().all(|corner| corner.as_vec3().is_finite()));
        if triangles.len() > TRIANGLES_IN_A_PLANE {
            let extent = Extent::around(triangles.as_flattened().iter().copied());
            self.extent = self.extent.union(extent);
        } else if let Some(&[first, second, third]) = triangles.first()
            && !self.tracks.contains_key(&entry.part)
        {
            let normal = (second - first).cross(third - first).normalize_or_zero();
            self.planes.push([first, normal]);
        }
        if let Some(track) = self.tracks.get_mut(&entry.part)
            && let Some(pose) =
                rigid_motion(track.triangles.as_flattened(), triangles.as_flattened())
        {
            track.file.clone_from(&entry.file);
            track.placed.pose = Some(pose.to_cols_array());
            return Ok(track.placed.clone());
        }
        let most = self.allowances[&entry.part];
        self.are_simplified |= triangles.len() > most;
        let (mesh, block) = mesh::pack(&triangles, most, blocks.len());
        let placed = PlacedMesh {
            mesh: self.meshes.len(),
            pose: None,
        };
        self.meshes.push(mesh);
        blocks.push(block);
        let track = Track {
            triangles,
            file: entry.file.clone(),
            placed: placed.clone(),
        };
        self.tracks.insert(entry.part.clone(), track);
        Ok(placed)
    }
}

/// The rigid motion that takes each point of `from` to the corresponding point of `to`, if there is one.
fn rigid_motion(from: &[DVec3], to: &[DVec3]) -> Option<DAffine3> {
    let start = *from.first().filter(|_| from.len() == to.len())?;
    let farthest = |distance: &dyn Fn(DVec3) -> f64| {
        let distances = from.iter().map(|&point| distance(point - start));
        Some(distances.enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?.0)
    };
    // Three points that are far apart fix the pose well.
    let second = farthest(&DVec3::length_squared)?;
    let span = from[second] - start;
    let third = farthest(&|offset| offset.cross(span).length_squared())?;
    let frame = |points: &[DVec3]| {
        let along = (points[second] - points[0]).try_normalize()?;
        let normal = along.cross(points[third] - points[0]).try_normalize()?;
        let axes = DMat3::from_cols(along, normal.cross(along), normal);
        Some(DAffine3::from_mat3_translation(axes, points[0]))
    };
    let motion = frame(to)? * frame(from)?.inverse();
    let tolerance = 1e-6 * span.length();
    (from.iter().zip(to))
        .all(|(&from, &to)| motion.transform_point3(from).distance(to) <= tolerance)
        .then_some(motion)
}
