//! The parts of a frame: particles, bodies and contacts.

use std::path::Path;

use glam::DVec3;
use granule_format::Description;
use granule_geom::{Aabb, Pose};
use granule_io::{Array, WriteError, write_points, write_segments, write_triangles};
use granule_results::names::frame_file;
use granule_world::{ContactForce, EngineTypes, Particle, World, stored};

use crate::build::Granular;
use crate::frames::Part;

/// Planes follow particles this many times the scene's size beyond it, so that one stray cannot dwarf the picture.
const PLANE_REACH: f64 = 2.0;

pub(super) struct Picture {
    /// What planes are cut to. It grows as the particles spread.
    view: Aabb,
    /// Each body's latest file and the pose in it, so that a mesh at rest is written once.
    drawn: Vec<Option<(Pose, String)>>,
}

stored!(via EngineTypes: Picture { "view" => view, "drawn" => drawn });

impl Picture {
    pub fn new(simulation: &Granular) -> Self {
        let unit = Aabb {
            min: DVec3::NEG_ONE,
            max: DVec3::ONE,
        };
        Self {
            view: if simulation.extent.min.is_finite() {
                simulation.extent
            } else {
                unit
            },
            drawn: vec![None; simulation.description.bodies.len()],
        }
    }

    pub fn fits(&self, scene: &Description) -> bool {
        self.drawn.len() == scene.bodies.len()
    }

    pub fn write(
        &mut self,
        simulation: &Granular,
        folder: &Path,
        frame: usize,
    ) -> Result<Vec<Part>, WriteError> {
        let (world, scene) = (&simulation.world, &simulation.description);
        let positions: Vec<_> = world
            .particles()
            .map(|particle| particle.position)
            .collect();
        let reach = simulation
            .extent
            .grown(PLANE_REACH * simulation.extent.size().length());
        self.view = self.view.union(Aabb::around(
            positions
                .iter()
                .copied()
                .filter(|&point| reach.contains(point)),
        ));

        let part = |name: &str| Part {
            name: name.to_owned(),
            file: frame_file(name, frame),
        };
        let mut parts = vec![part("particles")];
        Self::particles(simulation, &positions, &folder.join(&parts[0].file))?;
        for (index, name) in scene.bodies.keys().enumerate() {
            if let Some(pose) = world.body_pose(index) {
                let (name, file) = (
                    format!("body {name}"),
                    self.body(world, index, pose, folder, frame)?,
                );
                parts.push(Part { name, file });
            }
        }
        if scene.output.contacts {
            Self::contacts(
                simulation,
                &folder.join(&parts.push_mut(part("contacts")).file),
            )?;
        }
        Ok(parts)
    }

    fn particles(
        simulation: &Granular,
        positions: &[DVec3],
        path: &Path,
    ) -> Result<(), WriteError> {
        fn column<T>(particles: &[&Particle], value: impl Fn(&Particle) -> T) -> Vec<T> {
            particles.iter().map(|particle| value(particle)).collect()
        }
        let particles = Vec::from_iter(simulation.world.particles());
        let arrays = [
            Array::Integers(
                "id",
                &column(&particles, |particle| particle.id().cast_signed()),
            ),
            Array::Scalars(
                "diameter",
                &column(&particles, |particle| particle.diameter),
            ),
            Array::Vectors(
                "velocity",
                &column(&particles, |particle| particle.velocity),
            ),
            Array::Vectors("spin", &column(&particles, |particle| particle.spin)),
            Array::Integers(
                "material",
                &column(&particles, |particle| particle.material as i64),
            ),
            Array::Integers(
                "aggregate",
                &column(&particles, |particle| simulation.aggregate_label(particle)),
            ),
        ];
        let clumps = (simulation.has_clumps).then(|| {
            column(&particles, |particle| {
                particle.clump().map_or(-1, u64::cast_signed)
            })
        });
        let clumps = clumps.as_ref().map(|ids| Array::Integers("clump", ids));
        let arrays = Vec::from_iter(arrays.into_iter().chain(clumps));
        write_points(path, positions, &arrays)
    }

    fn body(
        &mut self,
        world: &World,
        index: usize,
        pose: Pose,
        folder: &Path,
        frame: usize,
    ) -> Result<String, WriteError> {
        let shape = &world.bodies()[index].shape;
        if let Some((_, file)) = self.drawn[index]
            .as_ref()
            .filter(|drawn| drawn.0 == pose && shape.bounds().is_some())
        {
            return Ok(file.clone());
        }
        let mut triangles = shape.triangles(Aabb::around(
            self.view.corners().map(|corner| pose.undo(corner)),
        ));
        triangles
            .as_flattened_mut()
            .iter_mut()
            .for_each(|corner| *corner = pose.apply(*corner));
        let file = frame_file(&format!("body{index}"), frame);
        write_triangles(folder.join(&file), &triangles, &[])?;
        self.drawn[index] = Some((pose, file.clone()));
        Ok(file)
    }

    fn contacts(simulation: &Granular, path: &Path) -> Result<(), WriteError> {
        let contacts = Vec::from_iter(simulation.contact_forces());
        let (segments, forces): (Vec<_>, Vec<_>) = (contacts.iter())
            .map(|contact| ([contact.from, contact.to], contact.force))
            .unzip();
        let numbers = |side: fn(&ContactForce) -> Option<u64>| {
            Vec::from_iter(
                contacts
                    .iter()
                    .map(|contact| side(contact).map_or(-1, u64::cast_signed)),
            )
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
