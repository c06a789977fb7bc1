//! All bodies and joints: adding, reading, changing and saving them.

use glam::DVec3;
use granule_geom::Pose;
use granule_state::{State, StateError};

use crate::constraint::Constraint;
use crate::contacts::BodyContacts;
use crate::error::require;
use crate::running::main_heading;
use crate::{
    Body, BodyState, Goal, Joint, JointKind, JointReading, MachineError, Moment, Motion, Motor,
    Wrench,
};

/// Bodies and joints, each numbered in the order added. Methods that return no error panic if there is no such number.
#[derive(Debug, Default)]
pub struct Machines {
    pub(crate) list: Vec<Body>,
    /// The state of each body that contacts can move. It is absent where the motion is prescribed.
    pub(crate) states: Vec<Option<BodyState>>,
    /// The load on each body in the coming step only, and the load that is held on it, both about its centre.
    pub(crate) pushes: Vec<Wrench>,
    pub(crate) outside_loads: Vec<Wrench>,
    pub(crate) constraints: Vec<Constraint>,
    /// For each of the caller's joints, its index among the constraints.
    pub(crate) joints: Vec<usize>,
    /// For each body, the bodies of the joints that have it as their base, in the order of the joints.
    pub(crate) carried: Vec<Vec<usize>>,
    pub(crate) contacts: BodyContacts,
    /// For each conveyor that has a main run, the direction in which that moves.
    headings: Vec<Option<DVec3>>,
}

impl Machines {
    /// Adds a body whose material has this density, and returns its number. If `is_planar`, a free body stays in its
    /// plane across y.
    pub fn add_body(
        &mut self,
        body: Body,
        density: Option<f64>,
        is_planar: bool,
        now: &Moment,
    ) -> Result<usize, MachineError> {
        body.validate()?;
        let number = self.list.len();
        (self.states).push(BodyState::new(&body, density, now.longest)?);
        self.headings.push(heading_of(&body, now));
        self.list.push(body);
        self.carried.push(Vec::new());
        self.pushes.push(Wrench::default());
        self.outside_loads.push(Wrench::default());
        self.contacts.outlines.push(Default::default());
        (self.constraints).extend(Constraint::implied(self, number, is_planar, now));
        Ok(number)
    }

    /// The bodies, by number.
    #[inline]
    pub fn bodies(&self) -> &[Body] {
        &self.list
    }

    /// The state of each free body or press, by number. It is absent where the motion is prescribed.
    #[inline]
    pub fn states(&self) -> &[Option<BodyState>] {
        &self.states
    }

    /// The joints, by number.
    pub fn joints(&self) -> impl ExactSizeIterator<Item = &Joint> {
        (self.joints.iter()).map(|&index| &self.constraints[index].joint)
    }

    /// The state of a joint after the last step.
    pub fn reading(&self, joint: usize) -> JointReading {
        self.constraints[self.joints[joint]].hold.reading
    }

    /// The greatest rate at which a jointed body turns, or at which a motor that cannot stall is about to turn one, in rad/s.
    pub fn fastest_jointed_turn(&self, now: &Moment) -> f64 {
        let rate = |joint: &Joint| {
            let spin = self.states[joint.body].map_or(0.0, |state| state.twist.angular.length());
            match (&joint.kind, &joint.motor) {
                (
                    JointKind::Hinge { .. },
                    Some(Motor {
                        goal: Goal::Speed(speed),
                        force_limit: f64::INFINITY,
                        ..
                    }),
                ) => spin.max(speed.at(now.time).abs()),
                _ => spin,
            }
        };
        (self.joints().filter(|joint| self.exists(joint.body, now)))
            .map(rate)
            .fold(0.0, f64::max)
    }

    /// Whether a body exists for the step.
    pub fn exists(&self, body: usize, now: &Moment) -> bool {
        (self.list[body].from..self.list[body].until).contains(&now.presence_time)
    }

    /// Whether a body's motion is [`Motion::Free`].
    #[inline]
    pub fn is_free(&self, body: usize) -> bool {
        matches!(self.list[body].motion, Motion::Free(_))
    }

    /// The direction in which the longest straight run of a [`Motion::Conveyor`] carries its load, before the shape is turned.
    /// It is absent for any other body, and for a conveyor that is curved all over.
    pub fn heading(&self, body: usize) -> Option<DVec3> {
        self.headings[body]
    }

    /// A body's centre as its shape was given: a free one's centre of mass, and otherwise the middle of the shape.
    pub fn own_centre(&self, body: usize) -> DVec3 {
        self.states[body].map_or_else(|| self.list[body].middle(), |state| state.own.centre)
    }

    /// Where that centre is now.
    pub fn centre(&self, body: usize, now: &Moment) -> DVec3 {
        self.pose(body, now).apply(self.own_centre(body))
    }

    /// The pose that the step works with, whether the body exists or not.
    pub fn pose(&self, body: usize, now: &Moment) -> Pose {
        self.states[body].map_or_else(|| self.list[body].pose(now.time), |state| state.pose)
    }

    /// Adds a load about a body's centre that acts during the coming step only, if the body can move.
    pub fn push(&mut self, body: usize, load: Wrench) {
        self.pushes[body] = self.pushes[body] + load;
    }

    /// Holds a load about its centre of mass on a free body, until it is set again.
    pub fn set_load(&mut self, body: usize, load: Wrench) -> Result<(), MachineError> {
        self.list.get(body).ok_or(MachineError::UnknownBody(body))?;
        require(self.is_free(body), "a body under a force", "a free one")?;
        self.outside_loads[body] = load;
        Ok(())
    }

    /// Makes a body vanish at a time, unless it does so earlier.
    pub fn end_body(&mut self, body: usize, time: f64) -> Result<(), MachineError> {
        let body = (self.list.get_mut(body)).ok_or(MachineError::UnknownBody(body))?;
        body.until = body.until.min(time);
        Ok(())
    }

    /// Replaces a prescribed motion with another that has brought the body to where it is now, or a press with another in
    /// the same direction.
    pub fn set_motion(
        &mut self,
        body: usize,
        motion: Motion,
        now: &Moment,
    ) -> Result<(), MachineError> {
        const NAME: &str = "a body's new motion";
        let old = self.list.get(body).ok_or(MachineError::UnknownBody(body))?;
        motion.validate()?;
        let is_alike = match (&old.motion, &motion) {
            (Motion::Press { direction: a, .. }, Motion::Press { direction: b, .. }) => a == b,
            (old, new) => old.is_prescribed() && new.is_prescribed(),
        };
        let rule = "prescribed if the old one was, or a press in the old one's direction";
        require(is_alike, NAME, rule)?;
        let (before, after) = (old.pose(now.time), motion.pose(old.from, now.time));
        let scale = (before.translation.length() + old.middle().length()).max(1e-3);
        let turn = before.rotation.conjugate() * after.rotation;
        let jump = before.translation.distance(after.translation) / scale + turn.xyz().length();
        let rule = "one that leaves the body where it is now";
        // At time zero a body may be put anywhere, as it is when saved tables are set before a state is restored.
        let is_unseen = now.time == 0.0 || now.time < old.from;
        require(jump <= 1e-9 || is_unseen, NAME, rule)?;
        // The only constraint that has a press for its body is the one that drives it.
        if let Motion::Press { speed, .. } = motion
            && let Some(own) = (self.constraints.iter_mut()).find(|own| own.joint.body == body)
            && let Some(motor) = &mut own.joint.motor
        {
            motor.goal = Goal::Speed(speed.into());
        }
        let axis = |motion: &Motion| match motion.parts().first() {
            Some(Motion::Conveyor { axis, .. }) => Some(*axis),
            _ => None,
        };
        let has_new_axis = axis(&motion) != axis(&self.list[body].motion);
        self.list[body].motion = motion;
        if has_new_axis {
            self.headings[body] = heading_of(&self.list[body], now);
        }
        Ok(())
    }

    /// Replaces the goal of a joint's motor.
    pub fn set_motor_goal(&mut self, joint: usize, goal: Goal) -> Result<(), MachineError> {
        let has_motor = (self.joints().nth(joint)).is_some_and(|joint| joint.motor.is_some());
        require(has_motor, "a motor's joint", "one that has a motor")?;
        goal.validate()?;
        if let Some(motor) = &mut self.constraints[self.joints[joint]].joint.motor {
            motor.goal = goal;
        }
        Ok(())
    }

    /// Adds to a state all that steps have changed, with held loads and the ends of bodies, under names that begin with
    /// `world`. Motions and goals are left out.
    pub fn save(&self, state: &mut State) {
        let ends = Vec::from_iter(self.list.iter().map(|body| body.until));
        let holds = Vec::from_iter(self.constraints.iter().map(|constraint| constraint.hold));
        state.put("world.parts", &self.states);
        state.put("world.pushes", &self.pushes);
        state.put("world.body_forces", &self.outside_loads);
        state.put("world.body_ends", &ends);
        state.put("world.joints", &holds);
        state.put("world.history.bodies", &self.contacts.history);
    }

    /// Takes up a state that was saved with the same bodies and joints.
    pub fn restore(&mut self, state: &State) -> Result<(), StateError> {
        let count = self.list.len();
        let states: Vec<Option<BodyState>> = state.get_list("world.parts", count)?;
        let fits =
            |number: usize| states[number].is_none() == self.list[number].motion.is_prescribed();
        StateError::unless((0..count).all(fits), "world.parts")?;
        self.states = states;
        self.pushes = state.get_list("world.pushes", count)?;
        if state.has("world.body_ends") {
            self.outside_loads = state.get_list("world.body_forces", count)?;
            let ends = state.get_list("world.body_ends", count)?;
            (self.list.iter_mut().zip(ends)).for_each(|(body, until)| body.until = until);
        }
        self.contacts.history = state.get("world.history.bodies")?;
        let holds = state.get_list("world.joints", self.constraints.len())?;
        (self.constraints.iter_mut().zip(holds))
            .for_each(|(constraint, hold)| constraint.hold = hold);
        Ok(())
    }
}

fn heading_of(body: &Body, now: &Moment) -> Option<DVec3> {
    match body.motion.parts().first()? {
        Motion::Conveyor { axis, .. } => main_heading(&body.shape, *axis, now.gravity),
        _ => None,
    }
}
