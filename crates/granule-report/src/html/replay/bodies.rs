//! Bodies through time. Frames hold a moving body's triangles anew each time; here they are found
//! to be the same mesh in another pose, and stored once.

use std::collections::HashMap;
use std::fs;
use std::path::PathBuf;

use glam::{DAffine3, DMat3, DVec3};
use granule_io::{CollectionEntry, read_polydata};
use serde::Serialize;

use super::extent::Extent;
use super::mesh::{self, Mesh};

/// The triangles that all bodies share, and that each may have whatever its share.
const TRIANGLES_IN_ALL: usize = 300_000;
const TRIANGLES_IN_ANY: usize = 500;
/// A plane is drawn as a rectangle.
const TRIANGLES_IN_A_PLANE: usize = 2;

/// A body in one frame.
#[derive(Clone, Serialize)]
pub(super) struct Placed {
    mesh: usize,
    /// The columns of a rotation, and a translation. Absent if the mesh is where it was stored.
    pose: Option<[f64; 12]>,
}

/// A body's latest stored mesh, and the latest file that it was found in.
struct Track {
    triangles: Vec<[DVec3; 3]>,
    file: PathBuf,
    placed: Placed,
}

pub(super) struct Bodies {
    origin: DVec3,
    /// The most triangles of each part.
    allowances: HashMap<String, usize>,
    tracks: HashMap<String, Track>,
    pub meshes: Vec<Mesh>,
    /// Of all but planes, which are as large as they were cut.
    pub extent: Extent,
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
            tracks: HashMap::new(),
            meshes: Vec::new(),
            extent: Extent::EMPTY,
            are_simplified: false,
        }
    }

    /// A mesh that is new is added to `blocks`.
    pub fn place(
        &mut self,
        entry: &CollectionEntry,
        blocks: &mut Vec<String>,
    ) -> Result<Placed, String> {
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
        let placed = Placed {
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

/// The motion that takes each point of `from` to its like in `to`, if there is one.
fn rigid_motion(from: &[DVec3], to: &[DVec3]) -> Option<DAffine3> {
    let start = *from.first().filter(|_| from.len() == to.len())?;
    let farthest = |distance: &dyn Fn(DVec3) -> f64| {
        let distances = from
            .iter()
            .map(|&point| distance(point - start))
            .enumerate();
        Some(distances.max_by(|a, b| a.1.total_cmp(&b.1))?.0)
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
