//! The templates of clumps: those that a scene lists, those that are fitted to its meshes, and those that are built in.

use std::collections::BTreeMap;

use glam::DVec3;
use granule_format::{BUILT_IN_CLUMPS, ClumpMesh, Place, Scene, SceneError};
use granule_geom::{Mesh, SphereFit};
use granule_io::read_mesh_with_warning;
use granule_world::Clump;

use crate::settings::refusal;

/// A fit draws a warning if it shares less than this with its mesh.
const POOR_LIKENESS: f64 = 0.6;

/// Makes each template when it is first asked for.
pub(crate) struct Templates<'a> {
    scene: &'a Scene,
    made: BTreeMap<String, Clump>,
}

impl<'a> Templates<'a> {
    pub fn new(scene: &'a Scene) -> Self {
        Self {
            scene,
            made: BTreeMap::new(),
        }
    }

    /// The template with a name that the scene's checks have found.
    pub fn get(&mut self, name: &str, warnings: &mut Vec<String>) -> Result<Clump, SceneError> {
        if let Some(clump) = self.made.get(name) {
            return Ok(clump.clone());
        }
        let (description, at) = (&self.scene.description, self.scene.document.root());
        let spheres = match (
            description.clumps.get(name),
            description.clump_meshes.get(name),
        ) {
            (Some(members), _) => {
                Vec::from_iter(members.iter().map(|it| (it.position.into(), it.diameter)))
            }
            (_, Some(mesh)) => {
                fitted(self.scene, mesh, at.key("clump_meshes").key(name), warnings)?
            }
            _ => {
                let own = BUILT_IN_CLUMPS.iter().filter(|clump| clump.0 == name);
                own.flat_map(|clump| clump.1)
                    .map(|&centre| (centre.into(), 1.0))
                    .collect()
            }
        };
        let clump =
            Clump::new(&spheres).map_err(|error| refusal(error, at.key("clumps").key(name)))?;
        Ok(self.made.entry(name.to_owned()).or_insert(clump).clone())
    }
}

/// The centres and diameters of the spheres that stand for a mesh.
fn fitted(
    scene: &Scene,
    given: &ClumpMesh,
    at: Place<'_>,
    warnings: &mut Vec<String>,
) -> Result<Vec<(DVec3, f64)>, SceneError> {
    let at_path = at.key("path");
    let (triangles, doubt) = read_mesh_with_warning(scene.folder.join(&given.path.0))
        .map_err(|error| at_path.file_error(error))?;
    warnings.extend(doubt.map(|it| at_path.warning(it.cause, it.fix)));
    let fit = Mesh::new(&triangles).and_then(|mesh| SphereFit::new(&mesh, given.spheres as usize));
    let fit = fit.map_err(|_| {
        at_path.error(
            "this mesh is open, or too thin to hold spheres",
            "export one stone as a closed surface",
        )
    })?;
    if fit.likeness < POOR_LIKENESS {
        let cause = format!(
            "{} spheres fit this mesh poorly: they share {:.0}% of the volume with it",
            fit.spheres.len(),
            100.0 * fit.likeness
        );
        warnings.push(at.warning(cause, "raise `spheres`"));
    }
    Ok(fit.spheres)
}
