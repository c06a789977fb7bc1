//! The bodies and particles that the caller has added to a simulation, as far as the world does not save them itself.
//!
//! The scene stays as it was, so that a run's folder can still be resumed with it. Added bodies get the numbers after its own.

use glam::DVec3;
use granule_format::{Body, Part, SceneError, Shape};
use granule_geom::{self as geom, Aabb, Mesh};
use granule_setup::additions::{add_body, longest_step};
use granule_world::{EngineTypes, State, StateError, World, stored};

use crate::model::Model;

/// The name under which a state holds [`Saved`]. It is absent if nothing was added.
const SAVED: &str = "additions";

#[derive(Default)]
pub(crate) struct Additions {
    pub bodies: Vec<(String, Body)>,
    /// The least diameter of the added particles, in m.
    pub least_diameter: Option<f64>,
}

struct Saved {
    bodies: Vec<SavedBody>,
    least_diameter: Option<f64>,
    /// The scene's extent, grown around all that was added.
    extent: Aabb,
}

struct SavedBody {
    name: String,
    text: String,
    /// The triangles that were read from the shape's file, if it has one, so that the file is not needed again.
    triangles: Vec<[DVec3; 3]>,
}

stored!(via EngineTypes: Saved { "bodies" => bodies, "least_diameter" => least_diameter, "extent" => extent });
stored!(SavedBody { "name" => name, "text" => text, "triangles" => triangles });

impl Model {
    /// Adds a body that was read from a `part` to the world, and returns its warnings. Its drive is left to the caller.
    pub fn add_body(
        &mut self,
        name: &str,
        body: Body,
        mesh: Option<Mesh>,
        part: &Part,
    ) -> Result<Vec<String>, SceneError> {
        let (setup, world) = self.setup_and_world();
        let warnings = add_body(world, &setup.scene, &body, mesh, part.place())?;
        let bounds = world.bodies().last().and_then(|added| added.shape.bounds());
        setup.extent = bounds.into_iter().fold(setup.extent, Aabb::union);
        setup.additions.bodies.push((name.to_owned(), body));
        Ok(warnings)
    }

    /// The longest step that suits the bodies and particles of this `diameter` and `speed` that lie in `bounds`, in s.
    pub fn step_for(&self, diameter: f64, speed: f64, bounds: Aabb) -> Option<f64> {
        longest_step(
            self.stale_world(),
            diameter,
            speed,
            self.setup.extent.union(bounds),
        )
    }

    pub fn save_additions(&self, state: &mut State) {
        let Additions {
            bodies,
            least_diameter,
        } = &self.setup.additions;
        if bodies.is_empty() && least_diameter.is_none() {
            return;
        }
        let (world, first) = (self.stale_world(), self.setup.scene.bodies.len());
        let bodies = (bodies.iter().zip(first..)).map(|((name, body), number)| SavedBody {
            name: name.clone(),
            text: body.to_text(),
            triangles: triangles_from_file(body, world, number),
        });
        let saved = Saved {
            bodies: bodies.collect(),
            least_diameter: *least_diameter,
            extent: self.setup.extent,
        };
        state.put(SAVED, &saved);
    }

    /// Adds the saved bodies, before the drives and the world are restored. An earlier attempt may have added some.
    pub fn restore_additions(&mut self, state: &State) -> Result<(), StateError> {
        let Some(saved) = state.get_if_saved::<Saved>(SAVED)? else {
            return Ok(());
        };
        for SavedBody {
            name,
            text,
            triangles,
        } in saved.bodies.iter().skip(self.setup.additions.bodies.len())
        {
            let added = Part::parse("body", text).and_then(|part| {
                let body = part.body(&self.setup.scene, name)?;
                self.add_body(name, body, Mesh::new(triangles).ok(), &part)
            });
            StateError::unless(added.is_ok(), SAVED)?;
        }
        if saved.least_diameter.is_some() {
            self.setup.overview.forget_emptiness();
        }
        (self.setup.additions.least_diameter, self.setup.extent) =
            (saved.least_diameter, saved.extent);
        Ok(())
    }
}

fn triangles_from_file(given: &Body, world: &World, number: usize) -> Vec<[DVec3; 3]> {
    match (&given.shape, &world.bodies()[number].shape) {
        (Shape::Mesh { .. }, geom::Shape::Mesh(mesh)) => mesh.triangles().collect(),
        _ => Vec::new(),
    }
}
