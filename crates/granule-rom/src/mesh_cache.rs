//! Remembering which triangles of a mesh lie near each place, so that its tree is searched once for a place and not for
//! every particle in every step.

use glam::{DVec3, IVec3};
use granule_geom::{Patch, Shape};
use rustc_hash::FxHashMap;

/// The side of a cell, in radii of the particles that use it. Radii are first rounded up to a power of two.
const CELL: f64 = 1.5;

/// A cell lists the triangles within this many radii of the surface of any particle in it.
const RANGE: f64 = 1.5;

/// The gaps, in radii, that are tried in turn for a cell whose list is empty.
const WIDER_RANGES: [f64; 2] = [16.0, 6.0];

/// The cache is emptied at this many cells, as when a long mesh passes through the material.
const MOST_CELLS: usize = 1 << 16;

/// The bits of a float that hold its fraction.
const FRACTION: u64 = (1 << 52) - 1;

#[derive(Clone, Debug)]
enum Surroundings {
    /// The triangles within [`RANGE`].
    Near(Patch),
    /// A lower bound on the gap between the mesh and any particle in the cell, in m.
    Clear(f64),
}

/// The cells that particles have been in, in the mesh's own coordinates. The key has the bits of the rounded radius.
#[derive(Clone, Debug, Default)]
pub(crate) struct MeshCache(FxHashMap<(u64, IVec3), Surroundings>);

impl MeshCache {
    /// Selects in `patch` the triangles that may lie within `range` of a sphere's surface. If there is none, it returns a
    /// lower bound on the gap to the mesh instead. The result does not depend on what the cache holds.
    pub fn select(
        &mut self,
        mesh: &Shape,
        centre: DVec3,
        radius: f64,
        range: f64,
        patch: &mut Patch,
    ) -> Option<f64> {
        let size = f64::from_bits((radius.to_bits() + FRACTION) & !FRACTION);
        // The offset makes the cast round down, which is faster than `floor`.
        const OFFSET: f64 = (1 << 30) as f64;
        let place = centre / (CELL * size);
        let listed = (RANGE + 1.0) * size - radius;
        if range > listed || place.abs().max_element() >= OFFSET {
            return (!patch.select(mesh, centre, radius + range)).then_some(range);
        }
        if self.0.len() >= MOST_CELLS {
            self.0.clear();
        }
        let cell = (place + OFFSET).as_ivec3();
        let survey = || {
            let middle = (cell.as_dvec3() - OFFSET + 0.5) * (CELL * size);
            let reach = |radii: f64| (0.5 * 3f64.sqrt() * CELL + 1.0 + radii) * size;
            let mut near = Patch::default();
            if near.select(mesh, middle, reach(RANGE)) {
                return Surroundings::Near(near);
            }
            let is_clear = |&radii: &f64| !mesh.is_near(middle, reach(radii));
            Surroundings::Clear(WIDER_RANGES.into_iter().find(is_clear).unwrap_or(RANGE) * size)
        };
        match self.0.entry((size.to_bits(), cell)).or_insert_with(survey) {
            Surroundings::Clear(gap) => Some(*gap + size - radius),
            Surroundings::Near(near) => (!patch.narrow(near, mesh, centre, radius + listed)).then_some(listed),
        }
    }
}
