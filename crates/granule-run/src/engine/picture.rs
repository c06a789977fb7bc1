//! The parts of a frame: particles, bodies and contacts.

use std::path::Path;

use glam::DVec3;
use granule_geom::{Aabb, Pose};
use granule_io::{Array, WriteError, write_points, write_segments, write_triangles};
use granule_results::names::frame_file;
use granule_world::{ContactForce, EngineTypes, Particle, Reduction, World, stored};

use super::elastic_body;
use crate::frames::Part;
use crate::model::{Setup, View};
use crate::tables::group_label;

/// The drawn planes grow to cover particles up to this many times the scene's size outside the scene. Particles farther
/// out are ignored, so that one stray particle cannot dwarf the picture.
const PLANE_REACH: f64 = 2.0;

pub(super) struct Picture {
    /// The box that planes are cut to when they are drawn. It grows as the particles spread.
    bounds: Aabb,
    /// Each body's latest file and the pose in it, so that a mesh at rest is written once.
    drawn: Vec<Option<(Pose, String)>>,
}

stored!(via EngineTypes: Picture { "view" => bounds, "drawn" => drawn });

impl Picture {
    pub fn new(setup: &Setup) -> Self {
        let (extent, unit) = (setup.extent, Aabb::around([DVec3::NEG_ONE, DVec3::ONE]));
        let is_bounded = extent.min.is_finite();
        Self {
            bounds: if is_bounded { extent } else { unit },
            drawn: vec![None; setup.bodies().count()],
        }
    }

    /// Whether a restored picture has an entry for each of the scene's bodies, and none for a body that is unknown.
    pub fn fits(&self, setup: &Setup) -> bool {
        (setup.scene.bodies.len()..=setup.bodies().count()).contains(&self.drawn.len())
    }

    pub fn write(
        &mut self,
        view: View,
        folder: &Path,
        frame: usize,
    ) -> Result<Vec<Part>, WriteError> {
        let (world, scene, extent) = (view.world, &view.setup.scene, view.setup.extent);
        let positions = Vec::from_iter(world.particles().map(|particle| particle.position));
        let reach = extent.grown(PLANE_REACH * extent.size().length());
        let near = positions.iter().filter(|&&point| reach.contains(point));
        self.bounds = self.bounds.union(Aabb::around(near.copied()));

        let part = |name: &str| Part {
            name: name.to_owned(),
            file: frame_file(name, frame),
        };
        let mut parts = vec![part("particles")];
        Self::particles(view, &positions, &folder.join(&parts[0].file))?;
        self.drawn.resize(world.bodies().len(), None);
        for (index, name) in view.setup.body_names().enumerate() {
            let file = match world.body_pose(index) {
                Some(pose) => self.body(world, index, pose, folder, frame)?,
                None => String::new(),
            };
            let name = format!("body {name}");
            parts.push(Part { name, file });
        }
        if scene.output.contacts {
            Self::contacts(view, &folder.join(&parts.push_mut(part("contacts")).file))?;
        }
        Ok(parts)
    }

    fn particles(view: View, positions: &[DVec3], path: &Path) -> Result<(), WriteError> {
        let particles = Vec::from_iter(view.world.particles());
        let integers =
            |of: &dyn Fn(&Particle) -> i64| Vec::from_iter(particles.iter().copied().map(of));
        let vectors =
            |of: fn(&Particle) -> DVec3| Vec::from_iter(particles.iter().copied().map(of));
        let diameters = Vec::from_iter(particles.iter().map(|particle| particle.diameter));
        let group = |particle: &Particle| group_label(view.reductions.group_of(particle.element()));
        let clump = |particle: &Particle| particle.clump().map_or(-1, u64::cast_signed);
        let arrays = [
            Array::Integers("id", &integers(&|particle| particle.id().cast_signed())),
            Array::Scalars("diameter", &diameters),
            Array::Vectors("velocity", &vectors(|particle| particle.velocity)),
            Array::Integers("material", &integers(&|particle| particle.material as i64)),
            Array::Integers("aggregate", &integers(&group)),
        ];
        let spins = (view.lone_body().is_none()).then(|| vectors(|particle| particle.spin));
        let spins = spins.as_ref().map(|spins| Array::Vectors("spin", spins));
        let clumps = view.setup.has_clumps.then(|| integers(&clump));
        let clumps = clumps.as_ref().map(|ids| Array::Integers("clump", ids));
        let displacements = elastic_body::displacements(view);
        let displacements = (displacements.as_ref()).map(|all| Array::Vectors("displacement", all));
        let mut arrays = Vec::from(arrays);
        arrays.splice(3..3, spins);
        arrays.extend(clumps.into_iter().chain(displacements));
        write_points(path, positions, &arrays)
    }

    /// Draws a body, and returns the name of the file, which is an earlier one if the body has not moved.
    fn body(
        &mut self,
        world: &World,
        index: usize,
        pose: Pose,
        folder: &Path,
        frame: usize,
    ) -> Result<String, WriteError> {
        let shape = &world.bodies()[index].shape;
        if let Some((drawn_at, file)) = &self.drawn[index]
            && *drawn_at == pose
            && shape.bounds().is_some()
        {
            return Ok(file.clone());
        }
        let own_bounds = Aabb::around(self.bounds.corners().map(|corner| pose.undo(corner)));
        let mut triangles = shape.triangles(own_bounds);
        for corner in triangles.as_flattened_mut() {
            *corner = pose.apply(*corner);
        }
        let file = frame_file(&format!("body{index}"), frame);
        write_triangles(folder.join(&file), &triangles, &[])?;
        self.drawn[index] = Some((pose, file.clone()));
        Ok(file)
    }

    fn contacts(view: View, path: &Path) -> Result<(), WriteError> {
        let contacts = Vec::from_iter(view.contacts());
        let (segments, forces): (Vec<_>, Vec<_>) = (contacts.iter())
            .map(|contact| ([contact.from, contact.to], contact.force))
            .unzip();
        let numbers = |side: fn(&ContactForce) -> Option<u64>| {
            let number = |contact| side(contact).map_or(-1, u64::cast_signed);
            Vec::from_iter(contacts.iter().map(number))
        };
        let arrays = [
            Array::Vectors("force", &forces),
            Array::Integers("first", &numbers(|contact| contact.first)),
            Array::Integers("second", &numbers(|contact| contact.second)),
            Array::Integers("body", &numbers(|contact| Some(contact.body? as u64))),
        ];
        write_segments(path, &segments, &arrays)
    }
}
