//! Changing a world between steps.
//!
//! Tables run on the world's clock, and poses and emitted totals are their integrals. So a new table must keep the rows of
//! the old one up to the present.

use glam::DVec3;
use granule_geom::Schedule;
use granule_machine::Wrench;

use crate::control::Drive;
use crate::error::{invalid, require};
use crate::{Goal, Motion, Rate, SetupError, World};

impl World {
    /// Replaces a prescribed motion with another, or a press's force and speed. The new motion must have brought the body
    /// to where it is now, so its tables must agree with the old ones up to the present.
    pub fn set_motion(&mut self, body: usize, motion: Motion) -> Result<(), SetupError> {
        self.bodies.set_motion(body, motion, &self.now().moment)?;
        (self.controller).follow_body(body, &self.bodies.bodies()[body].motion, Some(&self.clock));
        Ok(())
    }

    /// Makes a body vanish before the next step. It keeps its number.
    pub fn remove_body(&mut self, body: usize) -> Result<(), SetupError> {
        let time = self.clock.elapsed.floor() * self.clock.longest;
        Ok(self.bodies.end_body(body, time)?)
    }

    /// Replaces the goal of a joint's motor.
    pub fn set_motor_goal(&mut self, joint: usize, goal: Goal) -> Result<(), SetupError> {
        let table = goal.table();
        self.bodies.set_motor_goal(joint, goal)?;
        (self.controller).follow(Drive::Motor(joint), &[table], Some(&self.clock));
        Ok(())
    }

    /// Replaces an emitter's rate and the velocity of its new particles. It delivers the integral of the rate from its
    /// start, so the table must agree with the old one up to the present.
    pub fn set_feed(
        &mut self,
        emitter: usize,
        rate: Rate,
        velocity: Schedule<DVec3>,
    ) -> Result<(), SetupError> {
        let active = self.sources.emitters.get_mut(emitter);
        let active = active.ok_or(invalid("an emitter's number", "that of an emitter"))?;
        let mut changed = active.emitter.clone();
        (changed.rate, changed.velocity) = (rate, velocity);
        changed.validate(&self.physics.settings)?;
        active.emitter = changed;
        Ok(())
    }

    /// Replaces an outlet's velocity.
    pub fn set_outlet_velocity(
        &mut self,
        outlet: usize,
        velocity: Schedule<DVec3>,
    ) -> Result<(), SetupError> {
        let found = self.sources.outlets.get_mut(outlet);
        let (_, old) = found.ok_or(invalid("an outlet's number", "that of an outlet"))?;
        (self.physics.settings).check_velocity(&velocity, "an outlet's velocity")?;
        let tables = [velocity.rows().to_vec()];
        (self.controller).follow(Drive::Outlet(outlet), &tables, Some(&self.clock));
        *old = velocity;
        Ok(())
    }

    /// Replaces the part of the air's velocity that is the same everywhere.
    pub fn set_wind(&mut self, wind: Schedule<DVec3>) -> Result<(), SetupError> {
        self.physics.settings.check_velocity(&wind, "the wind")?;
        let air = self.air.as_mut();
        air.ok_or(invalid("a world with wind", "one that has air"))?
            .wind = wind;
        Ok(())
    }

    /// Holds an outside force, in N, on the centre of the particle with this element, until it is set again. A reduction
    /// must free such a particle, and may not park it while the force is other than zero.
    pub fn set_force(&mut self, element: u32, force: DVec3) -> Result<(), SetupError> {
        self.set_forces(&[element], &[force])
    }

    /// [Sets the force](Self::set_force) on each of these elements, or else on none.
    pub fn set_forces(&mut self, elements: &[u32], forces: &[DVec3]) -> Result<(), SetupError> {
        let exist = self.particles.store.has_all(elements);
        require(exist, "a force's element", "that of a particle")?;
        require(
            elements.len() == forces.len(),
            "the number of forces",
            "that of the elements",
        )?;
        let is_planar = self.now().is_planar();
        if let Some(&force) = forces
            .iter()
            .find(|force| !force.is_finite() || (is_planar && force.y != 0.0))
        {
            return self.check_load(Wrench::new(force, DVec3::ZERO));
        }
        let (held, end) = (
            &mut self.particles.forces,
            elements.iter().max().map_or(0, |&last| last as usize + 1),
        );
        held.resize(held.len().max(end), DVec3::ZERO);
        (elements.iter().zip(forces)).for_each(|(&element, &force)| held[element as usize] = force);
        Ok(())
    }

    /// Holds an outside force, in N, on a free body's centre of mass, and a torque, in N m, until they are set again.
    pub fn set_body_force(
        &mut self,
        body: usize,
        force: DVec3,
        torque: DVec3,
    ) -> Result<(), SetupError> {
        self.check_load(Wrench::new(force, torque))?;
        Ok(self.bodies.set_load(body, Wrench::new(force, torque))?)
    }

    fn check_load(&self, Wrench { force, torque }: Wrench) -> Result<(), SetupError> {
        const NAME: &str = "an outside force";
        require(force.is_finite() && torque.is_finite(), NAME, "finite")?;
        let is_in_plane = [force.y, torque.x, torque.z] == [0.0; 3];
        let rule = "within the plane of a planar world";
        require(is_in_plane || !self.now().is_planar(), NAME, rule)
    }
}
