//! The force and torque of the particles on a body.

use glam::DVec3;
use granule_format::{Description, Motion, Vector, number};
use granule_world::{Reductions, State, StateError, World};

use super::Gauge;
use super::Quantity::{self, Force};
use crate::model::View;

/// The quantities of a load. Only a body that spins has the last.
const QUANTITIES: [Quantity; 7] = [
    Force("force_x"),
    Force("force_y"),
    Force("force_z"),
    Force("torque_x"),
    Force("torque_y"),
    Force("torque_z"),
    Force("torque_axis"),
];

pub(super) struct Load {
    body: usize,
    /// The point that the torque is about. If it is absent, that is the body's own centre, which moves with the body.
    about: Option<DVec3>,
    /// The unit axis of the body's `Spin`, if it has one.
    axis: Option<DVec3>,
    /// The force and the torque, each integrated over the run so far, in N s and N m s.
    force: DVec3,
    torque: DVec3,
}

impl Load {
    pub fn new(scene: &Description, body: &str, about: Option<Vector>) -> Self {
        let (centre, axis) = match scene.bodies[body].motion {
            Motion::Spin { centre, axis, .. } => {
                (Some(centre), Some(DVec3::from(axis).normalize()))
            }
            _ => (None, None),
        };
        Self {
            body: number(&scene.bodies, body),
            about: about.or(centre).map(DVec3::from),
            axis,
            force: DVec3::ZERO,
            torque: DVec3::ZERO,
        }
    }
}

impl Gauge for Load {
    fn quantities(&self) -> &'static [Quantity] {
        &QUANTITIES[..QUANTITIES.len() - usize::from(self.axis.is_none())]
    }

    fn read(&self, _: View) -> Vec<f64> {
        let mut sums = [self.force.to_array(), self.torque.to_array()].concat();
        sums.extend(self.axis.map(|axis| axis.dot(self.torque)));
        sums
    }

    fn add_step(&mut self, world: &World, _: &Reductions) {
        let seconds = world.force_time();
        self.force += world.body_force(self.body) * seconds;
        let about = self.about.unwrap_or_else(|| world.body_centre(self.body));
        self.torque += world.body_torque(self.body, about) * seconds;
    }

    fn save(&self, name: &str, state: &mut State) {
        state.put(&format!("{name}.force"), &self.force);
        state.put(&format!("{name}.torque"), &self.torque);
    }

    fn restore(&mut self, name: &str, state: &State) -> Result<(), StateError> {
        self.force = state.get(&format!("{name}.force"))?;
        self.torque = state.get(&format!("{name}.torque"))?;
        Ok(())
    }
}
