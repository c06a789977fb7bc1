//! Changing a world between steps.
//!
//! Tables run on the world's clock, and poses and emitted totals are their integrals. So a new table must keep the rows of
//! the old one up to the present.

use glam::DVec3;
use granule_geom::Schedule;

use crate::control::Drive;
use crate::error::{invalid, require};
use crate::rigid::Wrench;
use crate::{Goal, Motion, Rate, SetupError, World};

impl World {
    /// Replaces a prescribed motion with another, or a press's force and speed. The new motion must have brought the body
    /// to where it is now, so its tables must agree with the old ones up to the present.
    pub fn set_motion(&mut self, body: usize, motion: Motion) -> Result<(), SetupError> {
        const NAME: &str = "a body's new motion";
        let old = (self.bodies.list.get(body)).ok_or(SetupError::UnknownBody(body))?;
        motion.validate()?;
        let is_alike = match (&old.motion, &motion) {
            (Motion::Press { direction, .. }, Motion::Press { direction: new, .. }) => {
                direction == new
            }
            (old, new) => old.is_prescribed() && new.is_prescribed(),
        };
        let rule = "prescribed if the old one was, or a press in the old one's direction";
        require(is_alike, NAME, rule)?;
        let (before, after) = (old.pose(self.time()), motion.pose(old.from, self.time()));
        let scale = before.translation.length() + old.middle().length() + f64::MIN_POSITIVE;
        let stays = before.translation.distance(after.translation) <= 1e-9 * scale.max(1e-3)
            && (before.rotation.conjugate() * after.rotation)
                .xyz()
                .length()
                <= 1e-9;
        let rule = "one that leaves the body where it is now";
        require(stays || self.time() < old.from, NAME, rule)?;

        if let Motion::Press { speed, .. } = motion {
            // The constraint that a press implies is added with the body, so it is the first to name it.
            let mut joints =
                (self.bodies.constraints.iter_mut()).map(|constraint| &mut constraint.joint);
            if let Some(motor) = joints
                .find(|joint| joint.body == body)
                .and_then(|joint| joint.motor.as_mut())
            {
                motor.goal = Goal::Speed(speed.into());
            }
        }
        (self.controller).follow(Drive::Body(body), &motion.tables(), Some(&self.clock));
        self.bodies.list[body].motion = motion;
        Ok(())
    }

    /// Makes a body vanish before the next step. It keeps its number.
    pub fn remove_body(&mut self, body: usize) -> Result<(), SetupError> {
        let body = (self.bodies.list.get_mut(body)).ok_or(SetupError::UnknownBody(body))?;
        body.until = (body.until).min(self.clock.elapsed.floor() * self.clock.longest);
        Ok(())
    }

    /// Replaces the goal of a joint's motor.
    pub fn set_motor_goal(&mut self, joint: usize, goal: Goal) -> Result<(), SetupError> {
        let unknown = || invalid("a motor's joint", "one that has a motor");
        let index = *self.bodies.joints.get(joint).ok_or_else(unknown)?;
        let (mut changed, table) = (self.bodies.constraints[index].joint.clone(), goal.table());
        changed.motor.as_mut().ok_or_else(unknown)?.goal = goal;
        changed.validate()?;
        (self.controller).follow(Drive::Motor(joint), &[table], Some(&self.clock));
        self.bodies.constraints[index].joint = changed;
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

    /// Holds an outside force, in N, on the centre of the particle with this element, until it is set again. A reduction
    /// must free such a particle, and may not park it while the force is other than zero.
    pub fn set_force(&mut self, element: u32, force: DVec3) -> Result<(), SetupError> {
        let exists = self.particle(element).is_some();
        require(exists, "a force's element", "that of a particle")?;
        self.check_load(Wrench::new(force, DVec3::ZERO))?;
        let forces = &mut self.particles.forces;
        forces.resize(forces.len().max(element as usize + 1), DVec3::ZERO);
        forces[element as usize] = force;
        Ok(())
    }

    /// Holds an outside force, in N, on a free body's centre of mass, and a torque, in N m, until they are set again.
    pub fn set_body_force(
        &mut self,
        body: usize,
        force: DVec3,
        torque: DVec3,
    ) -> Result<(), SetupError> {
        (self.bodies.list.get(body)).ok_or(SetupError::UnknownBody(body))?;
        let is_free = self.bodies.is_free(body);
        require(is_free, "a body under an outside force", "a free one")?;
        self.check_load(Wrench::new(force, torque))?;
        self.bodies.outside_loads[body] = Wrench::new(force, torque);
        Ok(())
    }

    fn check_load(&self, Wrench { force, torque }: Wrench) -> Result<(), SetupError> {
        const NAME: &str = "an outside force";
        require(force.is_finite() && torque.is_finite(), NAME, "finite")?;
        let is_in_plane = [force.y, torque.x, torque.z] == [0.0; 3];
        let rule = "within the plane of a planar world";
        require(is_in_plane || !self.now().is_planar(), NAME, rule)
    }
}
