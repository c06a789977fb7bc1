//! Walls and machine parts, with their joints and the loads on them.

mod body;
mod constraint;
mod contacts;
mod joint;
mod motion;
mod moving;
mod state;

use glam::DVec3;
use granule_geom::Pose;

use crate::clock::Clock;
use crate::physics::Physics;
use crate::rigid::Wrench;
use crate::{SetupError, State, StateError};
pub use body::Body;
pub(crate) use body::PlacedBody;
use constraint::Constraint;
pub(crate) use constraint::RowSpan;
use contacts::BodyContacts;
pub use joint::{Goal, Joint, JointKind, JointReading, Motor};
pub(crate) use motion::Table;
pub use motion::{Free, Motion};
use state::BodyState;

/// The lists from `list` to `outside_loads` are by body number.
#[derive(Debug, Default)]
pub(crate) struct Bodies {
    pub list: Vec<Body>,
    /// The state of each body that contacts can move. It is absent where the motion is prescribed.
    pub states: Vec<Option<BodyState>>,
    /// The load that particles put on each body in the last step, about its [centre](Self::centre).
    pub loads: Vec<Wrench>,
    /// The load that a reduction's parked particles will put on each body in the coming step, about its centre.
    pub reduction_loads: Vec<Wrench>,
    /// The load that the caller holds on each body, about its centre.
    pub outside_loads: Vec<Wrench>,
    pub constraints: Vec<Constraint>,
    /// For each of the caller's joints, its index among the constraints.
    pub joints: Vec<usize>,
    contacts: BodyContacts,
}

impl Bodies {
    pub fn add(
        &mut self,
        body: Body,
        physics: &Physics,
        clock: &Clock,
    ) -> Result<usize, SetupError> {
        body.validate()?;
        let (number, density) = (self.list.len(), physics.material(body.material)?.density);
        (self.states).push(BodyState::new(&body, density, clock.longest)?);
        self.list.push(body);
        self.loads.push(Wrench::default());
        self.reduction_loads.push(Wrench::default());
        self.outside_loads.push(Wrench::default());
        self.contacts.outlines.push(Default::default());
        let is_planar = physics.settings.disc_thickness.is_some();
        let implied = Constraint::implied(self, number, is_planar, clock);
        self.constraints.extend(implied);
        Ok(number)
    }

    /// Whether a body exists for the coming step. Bodies come and go only at multiples of the longest step, whichever is
    /// nearest to their own times.
    pub fn exists(&self, number: usize, clock: &Clock) -> bool {
        let body = &self.list[number];
        (body.from..body.until).contains(&((clock.elapsed.floor() + 0.5) * clock.longest))
    }

    /// A body's centre as its shape was given: a free one's centre of mass, and otherwise the middle of the shape.
    pub fn own_centre(&self, body: usize) -> DVec3 {
        self.states[body].map_or_else(|| self.list[body].middle(), |state| state.own.centre)
    }

    /// Where that centre is at the clock's time.
    pub fn centre(&self, body: usize, clock: &Clock) -> DVec3 {
        self.pose(body, clock).apply(self.own_centre(body))
    }

    /// The pose that the step works with, whether the body exists or not.
    pub fn pose(&self, body: usize, clock: &Clock) -> Pose {
        self.states[body].map_or_else(|| self.list[body].pose(clock.time()), |state| state.pose)
    }

    pub fn is_free(&self, body: usize) -> bool {
        matches!(self.list[body].motion, Motion::Free(_))
    }

    /// The caller's joints.
    pub fn iter_joints(&self) -> impl Iterator<Item = &Joint> {
        (self.joints.iter()).map(|&index| &self.constraints[index].joint)
    }

    pub fn save(&self, state: &mut State) {
        let ends = Vec::from_iter(self.list.iter().map(|body| body.until));
        let holds = Vec::from_iter(self.constraints.iter().map(|constraint| constraint.hold));
        state.put("world.parts", &self.states);
        state.put("world.body_loads", &self.loads);
        state.put("world.pushes", &self.reduction_loads);
        state.put("world.body_forces", &self.outside_loads);
        state.put("world.body_ends", &ends);
        state.put("world.joints", &holds);
        state.put("world.history.bodies", &self.contacts.history);
    }

    pub fn restore(&mut self, state: &State) -> Result<(), StateError> {
        let count = self.list.len();
        let states: Vec<Option<BodyState>> = state.get_list("world.parts", count)?;
        let fits =
            |number: usize| states[number].is_none() == self.list[number].motion.is_prescribed();
        StateError::unless((0..count).all(fits), "world.parts")?;
        self.states = states;
        self.loads = state.get_list("world.body_loads", count)?;
        self.reduction_loads = state.get_list("world.pushes", count)?;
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
