//! Changing what drives a simulation between its steps, by the scene's names.

use glam::DVec3;
use granule_format::Part;
use granule_setup::body_motion;
use granule_world::{Goal, Motion};

use super::Simulation;
use crate::engine::Engine;
use crate::error::{SimulationError, number_of};

/// Every change holds from now on, is saved with the simulation, and changes nothing if it is refused.
impl Simulation {
    /// Holds one of the scene's `controls` at a value, in place of the rest of its table.
    ///
    /// Whatever follows the control takes the value at once. The exception is a position, such as the `shift` of a
    /// `Path`, which moves there evenly over one longest step. A velocity field takes it at its next prediction.
    ///
    /// # Errors
    ///
    /// If there is no such control, the value is not finite, or something that follows the control cannot take it, as
    /// an emitter cannot take a negative rate.
    pub fn set_control(&mut self, name: &str, value: f64) -> Result<(), SimulationError> {
        let engine = self.steerable()?;
        number_of("control", name, engine.model.setup.scene.controls.keys())?;
        if !value.is_finite() {
            let cause = format!("the control `{name}` cannot be {value}");
            return Err(SimulationError::refused(cause, "give a finite number"));
        }
        let window_start = engine.field_window_start();
        (engine.steering).set_control(name, value, window_start, &mut engine.model)
    }

    /// Gives a body another motion, in place of the scene's and of any control that it followed.
    ///
    /// The motion's tables run on the simulation's clock, and only their part from now on is used. The body goes on
    /// from where it is, and [`Motion::Fixed`] stops it there. A [`Motion::Path`] places the scene's shape as it does in
    /// a scene, and the body joins that path over one longest step.
    ///
    /// # Errors
    ///
    /// If there is no such body, or it is free. If a press is given another kind of motion, or another body a press.
    /// If a body that has left its place is given a motion that cannot describe its pose: it can only keep its kind of
    /// motion and its axis, stop, or follow a `Path`.
    pub fn set_motion(&mut self, body: &str, motion: Motion) -> Result<(), SimulationError> {
        let (body, engine) = (self.body_number(body)?, self.steerable()?);
        (engine.steering).set_motion(body, motion, &mut engine.model)
    }

    /// Like [`set_motion`](Self::set_motion), for a motion that is written as in a scene. A `Press` without a `speed`
    /// keeps the one that it has.
    ///
    /// # Errors
    ///
    /// As for [`set_motion`](Self::set_motion), or if the text is no motion or follows a control.
    pub fn set_written_motion(&mut self, body: &str, text: &str) -> Result<(), SimulationError> {
        let (number, model) = (self.body_number(body)?, &self.engine.model);
        let (_, given) = model
            .setup
            .bodies()
            .nth(number)
            .expect("each number is a body's");
        let mut motion =
            body_motion(&Part::parse("motion", text)?.motion(&model.setup.scene, given)?);
        if let (
            Motion::Press {
                speed: new @ 0.0, ..
            },
            Motion::Press { speed, .. },
        ) = (&mut motion, &model.stale_world().bodies()[number].motion)
        {
            *new = *speed;
        }
        self.set_motion(body, motion)
    }

    /// Gives a joint's motor another goal, in place of the scene's and of any control that it followed.
    ///
    /// The goal's table runs on the simulation's clock. A position is joined over one longest step. The motor keeps its
    /// `force_limit`.
    ///
    /// # Errors
    ///
    /// If there is no such joint, it has no motor, or the goal is not finite.
    pub fn set_motor(&mut self, joint: &str, goal: Goal) -> Result<(), SimulationError> {
        let (joint, engine) = (self.joint_number(joint)?, self.steerable()?);
        (engine.steering).set_motor(joint, &goal, &mut engine.model)
    }

    /// Makes a body vanish, as if its `until` were now.
    ///
    /// # Errors
    ///
    /// If there is no such body.
    pub fn remove_body(&mut self, name: &str) -> Result<(), SimulationError> {
        let (body, engine) = (self.body_number(name)?, self.steerable()?);
        (engine.model.world_mut().remove_body(body)).map_err(|error| {
            let cause = format!("the body `{name}` cannot be removed: {error}");
            SimulationError::refused(cause, "leave it in place")
        })?;
        engine.steering.is_used = true;
        Ok(())
    }

    /// Puts an outside force on each of some particles, in N, such as drag or a magnet's pull. A force is held until it
    /// is set again, and a particle that is not listed keeps the force that it has.
    ///
    /// # Errors
    ///
    /// If the lists differ in length, an id is unknown or listed twice, or a force is not finite, leaves the plane
    /// of a planar scene or is on an elastic body.
    pub fn set_forces(&mut self, ids: &[u64], forces: &[DVec3]) -> Result<(), SimulationError> {
        self.steerable()?;
        if ids.len() != forces.len() {
            let cause = format!("there are {} ids and {} forces", ids.len(), forces.len());
            return Err(SimulationError::refused(
                cause,
                "give one force for each id",
            ));
        }
        let (scene, world) = (self.engine.scene(), self.engine.model.stale_world());
        let elements = self.id_order.update(world).elements(ids)?;
        if let Some(id) = repeated(ids) {
            let cause = format!("the particle {id} is listed twice");
            return Err(SimulationError::refused(
                cause,
                "give the sum of its forces",
            ));
        }
        let is_unfit =
            |force: &DVec3| !force.is_finite() || (scene.planar.is_some() && force.y != 0.0);
        if let Some(index) = forces.iter().position(is_unfit) {
            let cause = format!(
                "the force on the particle {} is {}",
                ids[index], forces[index]
            );
            let fix = "give finite forces, in N, and in a planar scene none along y";
            return Err(SimulationError::refused(cause, fix));
        }
        let is_pushed =
            |&index: &usize| forces[index] != DVec3::ZERO && self.is_elastic(elements[index]);
        if let Some(index) = (0..ids.len())
            .take_while(|_| scene.elastic.is_some())
            .find(is_pushed)
        {
            let cause = format!(
                "the particle {} is part of the elastic body, which takes no outside force",
                ids[index]
            );
            return Err(SimulationError::refused(
                cause,
                "leave out its particles, and drive it by its `supports`",
            ));
        }
        (self.engine.model.world_mut().set_forces(&elements, forces))
            .map_err(|error| SimulationError::refused(error.to_string(), "change that force"))?;
        self.engine.steering.is_used = true;
        Ok(())
    }

    /// Whether the particle with this element is part of the scene's elastic body.
    pub(super) fn is_elastic(&self, element: u32) -> bool {
        let (scene, particle) = (
            self.engine.scene(),
            self.engine.model.stale_world().particle(element),
        );
        scene.is_lone_elastic_body()
            || particle.map(|particle| particle.material) == scene.elastic_material()
    }

    /// Puts an outside force on a free body's centre of mass, in N, and a torque, in N m. Both are held until they are
    /// set again.
    ///
    /// # Errors
    ///
    /// If there is no such body, it is not free, or a load is not finite.
    pub fn set_body_force(
        &mut self,
        name: &str,
        force: DVec3,
        torque: DVec3,
    ) -> Result<(), SimulationError> {
        let (body, engine) = (self.body_number(name)?, self.steerable()?);
        let world = engine.model.world_mut();
        world.set_body_force(body, force, torque).map_err(|error| {
            SimulationError::refused(
                format!("the body `{name}` cannot take this load: {error}"),
                "give finite loads to a body with `motion: Free()`, and move any other with `set_motion`",
            )
        })?;
        engine.steering.is_used = true;
        Ok(())
    }

    pub(super) fn steerable(&mut self) -> Result<&mut Engine, SimulationError> {
        self.require_sound()?;
        self.is_newly_steered = true;
        Ok(&mut self.engine)
    }
}

/// An id that is in the list twice, if there is one.
fn repeated(ids: &[u64]) -> Option<u64> {
    if ids.is_sorted_by(|first, second| first < second) {
        return None;
    }
    let mut sorted = ids.to_vec();
    sorted.sort_unstable();
    sorted
        .windows(2)
        .find(|pair| pair[0] == pair[1])
        .map(|pair| pair[0])
}
