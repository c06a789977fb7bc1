//! The files of the maps on bodies' surfaces.

use std::path::Path;

use glam::DVec3;
use granule_geom::Pose;
use granule_io::{Array, WriteError, write_table, write_triangles};
use granule_measure::Facets;
use granule_results::RunError;
use granule_results::measures::{SURFACE_COLUMNS as COLUMNS, SURFACES, table_path};

/// A map with a value for each triangle. Points and vectors are where the body's shape was given.
#[derive(Clone, Debug)]
pub struct SurfaceMap {
    pub(crate) body: usize,
    pub(crate) triangles: Vec<[DVec3; 3]>,
    /// The values for the last five of the table's [`COLUMNS`].
    pub(crate) scalars: [Vec<f64>; 5],
    /// The mean force on each unit of area, in Pa.
    pub(crate) traction: Vec<DVec3>,
}

impl SurfaceMap {
    /// The titles of the values in each of the [`rows`](Self::rows), as in `surfaces/NAME.csv`.
    pub const COLUMNS: [&str; 9] = COLUMNS;

    /// The corners of each triangle, in m.
    pub fn triangles(&self) -> &[[DVec3; 3]] {
        &self.triangles
    }

    /// The values for each triangle.
    pub fn rows(&self) -> impl Iterator<Item = [f64; 9]> {
        self.triangles.iter().enumerate().map(|(index, triangle)| {
            let DVec3 { x, y, z } = triangle.iter().sum::<DVec3>() / 3.0;
            let [pressure, shear, impacts, sliding, depth] =
                self.scalars.each_ref().map(|values| values[index]);
            let area = Facets::area_of(triangle);
            [x, y, z, area, pressure, shear, impacts, sliding, depth]
        })
    }

    /// Writes the whole map as a table and as a mesh.
    pub(crate) fn save(&self, run: &Path, name: &str) -> Result<(), RunError> {
        let table = table_path(run, SURFACES, name)?;
        write_table(&table, COLUMNS, self.rows())?;
        Ok(self.write_mesh(&table.with_extension("vtp"), Pose::IDENTITY, |_| true)?)
    }

    /// Writes the part of a frame, with the body in a `pose`. That leaves out what nothing has touched, since the frame has the
    /// body too.
    pub(crate) fn draw(&self, path: &Path, pose: Pose) -> Result<(), WriteError> {
        self.write_mesh(path, pose, |index| self.traction[index] != DVec3::ZERO)
    }

    fn write_mesh(
        &self,
        path: &Path,
        pose: Pose,
        is_kept: impl Fn(usize) -> bool,
    ) -> Result<(), WriteError> {
        let kept = Vec::from_iter((0..self.triangles.len()).filter(|&index| is_kept(index)));
        let each = || kept.iter().copied();
        let triangles = Vec::from_iter(
            each().map(|index| self.triangles[index].map(|corner| pose.apply(corner))),
        );
        let traction = Vec::from_iter(each().map(|index| pose.rotation * self.traction[index]));
        let scalars = (self.scalars.each_ref())
            .map(|values| Vec::from_iter(each().map(|index| values[index])));
        let named = COLUMNS[COLUMNS.len() - scalars.len()..]
            .iter()
            .zip(&scalars);
        let arrays = named.map(|(name, values)| Array::Scalars(name, values));
        write_triangles(
            path,
            &triangles,
            &Vec::from_iter(arrays.chain([Array::Vectors("traction", &traction)])),
        )
    }
}
