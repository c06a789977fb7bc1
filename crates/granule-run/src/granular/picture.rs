//! The parts of a frame: particles, bodies and contacts.

use std::path::Path;

use glam::DVec3;
use granule_format::Description;
use granule_geom::{Aabb, Pose};
use granule_io::{Array, WriteError, write_points, write_segments, write_triangles};
use granule_results::names::frame_file;
use granule_world::{ContactForce, EngineTypes, Particle, Reduction, World, stored};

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
        let unit = Aabb {
            min: DVec3::NEG_ONE,
            max: DVec3::ONE,
        };
        Self {
            bounds: if setup.extent.min.is_finite() {
                setup.extent
            } else {
                unit
            },
            drawn: vec![None; setup.scene.bodies.len()],
        }
    }

    /// Whether a restored picture has an entry for each of the scene's bodies.
    pub fn fits(&self, scene: &Description) -> bool {
        self.drawn.len() == scene.bodies.len()
    }

    pub fn write(
        &mut self,
        view: View,
        folder: &Path,
        frame: usize,
    ) -> Result<Vec<Part>, WriteError> {
        let (world, scene) = (view.world, &view.setup.scene);
        let positions: Vec<_> = world
            .particles()
            .map(|particle| particle.position)
            .collect();
        let reach = view
            .setup
            .extent
            .grown(PLANE_REACH * view.setup.extent.size().length());
        self.bounds = self.bounds.union(Aabb::around(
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
        Self::particles(view, &positions, &folder.join(&parts[0].file))?;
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
            Self::contacts(view, &folder.join(&parts.push_mut(part("contacts")).file))?;
        }
        Ok(parts)
    }

    fn particles(view: View, positions: &[DVec3], path: &Path) -> Result<(), WriteError> {
        fn column<T>(particles: &[&Particle], value: impl Fn(&Particle) -> T) -> Vec<T> {
            particles.iter().map(|particle| value(particle)).collect()
        }
        let particles = Vec::from_iter(view.world.particles());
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
                &column(&particles, |particle| {
                    group_label(view.reductions.group_of(particle.element()))
                }),
            ),
        ];
        let clumps = (view.setup.has_clumps).then(|| {
            column(&particles, |particle| {
                particle.clump().map_or(-1, u64::cast_signed)
            })
        });
        let clumps = clumps.as_ref().map(|ids| Array::Integers("clump", ids));
        let arrays = Vec::from_iter(arrays.into_iter().chain(clumps));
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
        if let Some((_, file)) = self.drawn[index]
            .as_ref()
            .filter(|drawn| drawn.0 == pose && shape.bounds().is_some())
        {
            return Ok(file.clone());
        }
        let mut triangles = shape.triangles(Aabb::around(
            self.bounds.corners().map(|corner| pose.undo(corner)),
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

    fn contacts(view: View, path: &Path) -> Result<(), WriteError> {
        let contacts = Vec::from_iter(view.contacts());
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
