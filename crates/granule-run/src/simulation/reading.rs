//! Reading a simulation between its steps.

use glam::DVec3;
use granule_format::{Part, number};
use granule_geom::Pose;
use granule_mcp::Twist;
use granule_measure::{Fields, Grid, MeasureError};
use granule_world::{ContactForce, Energy, JointReading, Motion, World};
use serde_json::{Map, Value};

use super::Simulation;
use crate::error::{SimulationError, number_of};
use crate::fields::{add_snapshot, kernel_of};
use crate::readings::ParticleState;
use crate::surfaces::SurfaceMap;

/// A body after the last step.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BodyState {
    /// The mean force that the particles put on it in the last step, in N.
    pub force: DVec3,
    /// The mean torque that they put on it about `centre`, in N m. With rigid aggregates it is known only if the scene
    /// has a `Load` measure or `fields.loads`.
    pub torque: Option<DVec3>,
    /// A free body's centre of mass, a plane's `point`, or else the middle of the shape, as it is placed now, in m.
    pub centre: DVec3,
    /// How the scene's shape has been turned and shifted. It is absent while the body does not exist.
    pub pose: Option<Pose>,
    /// The velocity of `centre` and the spin, of a free body or a press. It is absent if the motion is prescribed.
    pub twist: Option<Twist>,
}

/// Coarse-grained fields at one moment.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FieldsNow {
    /// The grid as it was given.
    pub grid: Grid,
    /// How far the grid has moved with the body that it follows, in m.
    pub shift: DVec3,
    /// The density, velocity, granular temperature and stress in each voxel.
    pub fields: Fields,
}

impl Simulation {
    /// A copy of every particle's state, in order of id.
    pub fn particles(&mut self) -> Vec<ParticleState> {
        self.each_particle().collect()
    }

    /// The same states one by one, for a caller that keeps them in another form.
    pub fn each_particle(&mut self) -> impl ExactSizeIterator<Item = ParticleState> {
        let view = self.engine.model.view();
        let particles = self.id_order.update(view.world).particles(view.world);
        particles.map(move |particle| view.state_of(particle))
    }

    /// The contacts that carried a load in the last step, including those that a reduction has frozen.
    pub fn contacts(&mut self) -> Vec<ContactForce> {
        self.engine.model.view().contacts().collect()
    }

    /// The world, with every particle up to date. It numbers materials, bodies, joints and sinks in the alphabetical
    /// order of their names.
    pub fn world(&mut self) -> &World {
        self.engine.model.view().world
    }

    /// The load on a body, and where it is.
    ///
    /// # Errors
    ///
    /// If the scene has no such body.
    pub fn body(&self, name: &str) -> Result<BodyState, SimulationError> {
        let (body, model) = (self.body_number(name)?, &self.engine.model);
        let world = model.stale_world();
        let yields = matches!(
            world.bodies()[body].motion,
            Motion::Free(_) | Motion::Press { .. }
        );
        let centre = (world.body_mass(body)).map_or(world.body_centre(body), |mass| mass.centre);
        Ok(BodyState {
            force: world.body_force(body),
            torque: (model.knows_torques()).then(|| world.body_torque(body, centre)),
            centre,
            pose: world.body_pose(body),
            twist: yields.then(|| world.body_twist(body)),
        })
    }

    /// A joint's position, speed and loads.
    ///
    /// # Errors
    ///
    /// If the scene has no such joint.
    pub fn joint(&self, name: &str) -> Result<JointReading, SimulationError> {
        let joint = self.joint_number(name)?;
        Ok(self.engine.model.stale_world().joint(joint))
    }

    /// A control's value now.
    ///
    /// # Errors
    ///
    /// If the scene has no such control.
    pub fn control(&self, name: &str) -> Result<f64, SimulationError> {
        number_of("control", name, self.engine.scene().controls.keys())?;
        Ok((self.engine.steering.control(name)).at(self.engine.model.stale_world().time()))
    }

    /// The keys of `summary.json` about measures, sinks, emitters, bodies and the solver, as they would be now.
    pub fn totals(&mut self) -> Map<String, Value> {
        self.engine.summary()
    }

    /// The energy ledger, and the energy that it does not explain, in J. A lone elastic body keeps no ledger: its potential
    /// energy is that above its state of rest, and the work, the dissipation and the error are NaN.
    pub fn energy(&mut self) -> (Energy, f64) {
        self.engine.energy()
    }

    /// The map of each `Wear` measure so far, with the measure's name.
    pub fn maps(&mut self) -> Vec<(String, SurfaceMap)> {
        self.engine.maps()
    }

    /// The fields at this moment, on a `grid` that is written as a scene's `fields`, or else on the scene's own.
    ///
    /// # Errors
    ///
    /// If there is no grid, or a scene could not have it.
    pub fn fields(&mut self, grid: Option<&str>) -> Result<FieldsNow, SimulationError> {
        let view = self.engine.model.view();
        let (scene, part) = (
            &view.setup.scene,
            grid.map(|text| Part::parse("fields", text)).transpose()?,
        );
        let written = part.map(|part| part.fields(scene)).transpose()?;
        let given = written.as_ref().or(scene.fields.as_ref()).ok_or_else(|| {
            SimulationError::refused(
                "the scene has no `fields`",
                "give a grid's `min`, `max` and `voxels`",
            )
        })?;
        let unfit = |error: MeasureError| {
            SimulationError::refused(
                error.to_string(),
                "use fewer voxels, and a `width` of about a diameter",
            )
        };
        let grid = granule_setup::field_grid(given).map_err(unfit)?;
        let mut fields =
            Fields::new(grid, kernel_of(given), view.world.settings().cell).map_err(unfit)?;
        let shift = (given.follows.as_ref()).map_or(DVec3::ZERO, |body| {
            view.world.body_shift(number(&scene.bodies, body))
        });
        add_snapshot(&mut fields, view, shift, true);
        Ok(FieldsNow {
            grid,
            shift,
            fields,
        })
    }

    /// The scene as text, with its overrides applied and its defaults filled in. Steering is not part of it.
    pub fn scene_text(&self) -> String {
        self.engine.scene().to_text()
    }

    /// The names of the materials, in the order of [`ParticleState::material`].
    pub fn material_names(&self) -> impl Iterator<Item = &str> {
        self.engine.scene().materials.keys().map(String::as_str)
    }

    /// The names of the bodies, in the order of [`ContactForce::body`]: the scene's alphabetically, and then those that were added.
    pub fn body_names(&self) -> impl Iterator<Item = &str> {
        self.engine.model.setup.body_names().map(String::as_str)
    }

    /// The names of the joints.
    pub fn joint_names(&self) -> impl Iterator<Item = &str> {
        self.engine.scene().joints.keys().map(String::as_str)
    }

    /// The names of the controls.
    pub fn control_names(&self) -> impl Iterator<Item = &str> {
        self.engine.scene().controls.keys().map(String::as_str)
    }

    /// What has gone wrong in the steps so far, each with a fix. The warnings of the [overview](Self::overview) are
    /// not repeated.
    pub fn warnings(&mut self) -> Vec<String> {
        self.engine.warnings()
    }

    pub(super) fn body_number(&self, name: &str) -> Result<usize, SimulationError> {
        number_of("body", name, self.engine.model.setup.body_names())
    }

    pub(super) fn joint_number(&self, name: &str) -> Result<usize, SimulationError> {
        number_of("joint", name, self.engine.scene().joints.keys())
    }
}
