//! Frames for ParaView.

use std::path::{Path, PathBuf};

use glam::DVec3;
use granule_geom::{Aabb, Pose};
use granule_io::{Array, Collection, WriteError, write_points, write_segments, write_triangles};
use granule_world::{Particle, World};

use super::folder::{COLLECTION, FRAMES};
use crate::build::Simulation;

/// Planes follow particles this many times the scene's size beyond it, so that one stray cannot dwarf the picture.
const PLANE_REACH: f64 = 2.0;

/// The file for a part of a frame, relative to the folder of results.
pub(crate) fn frame_file(part: &str, frame: usize) -> String {
    format!("{FRAMES}/{part}_{frame:05}.vtp")
}

/// Whether a run could have written a file of this name.
pub(super) fn is_frame(name: &str) -> bool {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let parts = name
        .strip_suffix(".vtp")
        .and_then(|stem| stem.split_once('_'));
    parts.is_some_and(|(part, frame)| {
        let is_part = matches!(part, "particles" | "contacts")
            || part.strip_prefix("body").is_some_and(is_number);
        is_part && frame.len() == 5 && is_number(frame)
    })
}

pub(super) struct Frames {
    folder: PathBuf,
    collection: Collection,
    count: usize,
    /// What planes are cut to. It grows as the particles spread.
    view: Aabb,
    /// Each body's latest file and the pose in it, so that a mesh at rest is written once.
    drawn: Vec<Option<(Pose, String)>>,
}

impl Frames {
    pub fn new(folder: &Path, simulation: &Simulation) -> Self {
        let unit = Aabb {
            min: DVec3::NEG_ONE,
            max: DVec3::ONE,
        };
        Self {
            folder: folder.to_owned(),
            collection: Collection::new(folder.join(COLLECTION)),
            count: 0,
            view: if simulation.extent.min.is_finite() {
                simulation.extent
            } else {
                unit
            },
            drawn: vec![None; simulation.description.bodies.len()],
        }
    }

    pub fn write(&mut self, simulation: &Simulation) -> Result<(), WriteError> {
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

        let mut parts = vec![(
            "particles".to_owned(),
            self.particles(simulation, &positions)?,
        )];
        for (index, name) in scene.bodies.keys().enumerate() {
            if let Some(pose) = world.body_pose(index) {
                parts.push((format!("body {name}"), self.body(world, index, pose)?));
            }
        }
        if scene.output.contacts {
            parts.push(("contacts".to_owned(), self.contacts(simulation)?));
        }
        self.count += 1;
        let parts: Vec<_> = parts
            .iter()
            .map(|(name, file)| (name.as_str(), file.as_str()))
            .collect();
        self.collection
            .add_frame(simulation.progress().time, &parts)
    }

    fn file(&self, part: &str) -> String {
        frame_file(part, self.count)
    }

    fn particles(
        &self,
        simulation: &Simulation,
        positions: &[DVec3],
    ) -> Result<String, WriteError> {
        fn column<T>(particles: &[&Particle], value: impl Fn(&Particle) -> T) -> Vec<T> {
            particles.iter().map(|particle| value(particle)).collect()
        }
        let (file, particles) = (
            self.file("particles"),
            simulation.world.particles().collect::<Vec<_>>(),
        );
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
        write_points(self.folder.join(&file), positions, &arrays)?;
        Ok(file)
    }

    fn body(&mut self, world: &World, index: usize, pose: Pose) -> Result<String, WriteError> {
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
        let file = self.file(&format!("body{index}"));
        write_triangles(self.folder.join(&file), &triangles, &[])?;
        self.drawn[index] = Some((pose, file.clone()));
        Ok(file)
    }

    fn contacts(&self, simulation: &Simulation) -> Result<String, WriteError> {
        let (segments, forces): (Vec<_>, Vec<_>) = simulation
            .contact_forces()
            .map(|contact| ([contact.from, contact.to], contact.force))
            .unzip();
        let file = self.file("contacts");
        write_segments(
            self.folder.join(&file),
            &segments,
            &[Array::Vectors("force", &forces)],
        )?;
        Ok(file)
    }
}
