//! Remembering which triangles of a mesh lie near each place, so that its tree is searched once for a place and not for
//! every particle in every step. All points are in the mesh's own coordinates.

use std::sync::OnceLock;

use glam::DVec3;
use granule_geom::{Patch, Shape};

/// The side of a cell, in voxels of the model's grid.
const CELL: f64 = 0.5;

/// A cell lists the triangles within this many voxels of any point in it. That covers a particle's radius and its move in
/// one step, unless the voxels are unusually small or the step is unusually long.
const REACH: f64 = 0.6;

/// The distances, in voxels, that are tried in turn for a place with no triangle near.
const WIDER_REACHES: [f64; 2] = [3.0, 1.2];

/// A mesh whose box has more cells than this is searched anew each time.
const MOST_CELLS: f64 = (1 << 18) as f64;

#[derive(Clone, Debug)]
enum Surroundings {
    /// The triangles within [`REACH`].
    Near(Box<Patch>),
    /// A lower bound on the distance from any point of the cell to the mesh, in m.
    Clear(f64),
}

/// The cells of the box around a mesh. Each is surveyed when a particle first comes into it.
#[derive(Clone, Debug, Default)]
pub(crate) struct MeshCache {
    /// The least side of a voxel, in m.
    voxel: f64,
    corner: DVec3,
    counts: DVec3,
    cells: Vec<OnceLock<Surroundings>>,
}

impl MeshCache {
    /// Makes an empty cache for voxels with this least side. It has no cells unless the shape is a mesh.
    pub fn new(shape: &Shape, voxel: f64) -> Self {
        let Shape::Mesh(mesh) = shape else {
            return Self::default();
        };
        let bounds = mesh.bounds().grown(REACH * voxel);
        let counts = Some((bounds.size() / (CELL * voxel)).ceil());
        let counts =
            (counts.filter(|counts| counts.element_product() <= MOST_CELLS)).unwrap_or_default();
        Self {
            voxel,
            corner: bounds.min,
            counts,
            cells: vec![OnceLock::new(); counts.element_product() as usize],
        }
    }

    /// Selects in `patch` the triangles that may lie within `reach` of a point. If there is none, it returns a lower bound on
    /// the distance to the mesh instead.
    #[inline(always)]
    pub fn select(&self, mesh: &Shape, point: DVec3, reach: f64, patch: &mut Patch) -> Option<f64> {
        let (side, listed) = (CELL * self.voxel, REACH * self.voxel);
        let place = (point - self.corner) * side.recip();
        if reach > listed || !(place.cmpge(DVec3::ZERO) & place.cmplt(self.counts)).all() {
            return (!patch.select(mesh, point, reach))
                .then(|| self.clear_distance(mesh, point, 0.0).max(reach));
        }
        let cell = place.as_ivec3().as_dvec3();
        let survey = || {
            let (middle, radius) = (self.corner + (cell + 0.5) * side, 0.5 * 3f64.sqrt() * side);
            let mut near = Patch::default();
            match near.select(mesh, middle, radius + listed) {
                true => Surroundings::Near(Box::new(near)),
                false => Surroundings::Clear(self.clear_distance(mesh, middle, radius).max(listed)),
            }
        };
        let index = (cell.x * self.counts.y + cell.y) * self.counts.z + cell.z;
        match self.cells[index as usize].get_or_init(survey) {
            Surroundings::Clear(distance) => Some(*distance),
            Surroundings::Near(near) => {
                (!patch.narrow(near, mesh, point, listed)).then_some(listed)
            }
        }
    }

    /// A lower bound on the distance from a ball's surface to the mesh, in m.
    fn clear_distance(&self, mesh: &Shape, centre: DVec3, radius: f64) -> f64 {
        let mut reaches = WIDER_REACHES.into_iter().map(|voxels| voxels * self.voxel);
        (reaches.find(|reach| !mesh.is_near(centre, radius + reach))).unwrap_or(0.0)
    }
}
