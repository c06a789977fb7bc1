//! Changing what drives a simulation between its steps, by the scene's names.

use glam::DVec3;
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
        let engine = self.steerable()?;
        if ids.len() != forces.len() {
            let cause = format!("there are {} ids and {} forces", ids.len(), forces.len());
            return Err(SimulationError::refused(
                cause,
                "give one force for each id",
            ));
        }
        let is_planar = engine.model.setup.scene.planar.is_some();
        let (elastic, is_lone) = (
            engine.scene().elastic_material(),
            engine.scene().is_lone_elastic_body(),
        );
        let particles = Vec::from_iter(engine.model.view().world.particles());
        let (mut is_listed, mut elements) = (vec![false; particles.len()], Vec::new());
        let mut index = 0;
        for (&id, force) in ids.iter().zip(forces) {
            // Ids usually come in the order in which they were read, which spares the search.
            if particles.get(index).is_none_or(|next| next.id() != id) {
                index = (particles.binary_search_by_key(&id, |particle| particle.id()))
                    .map_err(|_| SimulationError::UnknownParticle(id))?;
            }
            if std::mem::replace(&mut is_listed[index], true) {
                let cause = format!("the particle {id} is listed twice");
                return Err(SimulationError::refused(
                    cause,
                    "give the sum of its forces",
                ));
            }
            if !force.is_finite() || (is_planar && force.y != 0.0) {
                let cause = format!("the force on the particle {id} is {force}");
                let fix = "give finite forces, in N, and in a planar scene none along y";
                return Err(SimulationError::refused(cause, fix));
            }
            if (is_lone || Some(particles[index].material) == elastic) && *force != DVec3::ZERO {
                let cause = format!(
                    "the particle {id} is part of the elastic body, which takes no outside force"
                );
                return Err(SimulationError::refused(
                    cause,
                    "leave out its particles, and drive it by its `supports`",
                ));
            }
            elements.push(particles[index].element());
            index += 1;
        }
        let world = engine.model.world_mut();
        for (element, &force) in elements.into_iter().zip(forces) {
            (world.set_force(element, force)).map_err(|error| {
                SimulationError::refused(error.to_string(), "change that force")
            })?;
        }
        engine.steering.is_used = true;
        Ok(())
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

    fn steerable(&mut self) -> Result<&mut Engine, SimulationError> {
        self.require_sound()?;
        self.is_newly_steered = true;
        Ok(&mut self.engine)
    }
}
