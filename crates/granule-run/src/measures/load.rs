//! The force and torque of the particles on a body.

use glam::DVec3;
use granule_format::{Description, Motion, Reduction, Vector, number};
use granule_world::{Reductions, State, StateError, World};

use super::Gauge;
use super::Quantity::{self, Force};
use crate::model::View;

/// The quantities of a load. Only a body that spins has `torque_axis`, and only a driven one has `power`.
const QUANTITIES: [Quantity; 8] = [
    Force("force_x"),
    Force("force_y"),
    Force("force_z"),
    Force("torque_x"),
    Force("torque_y"),
    Force("torque_z"),
    Force("torque_axis"),
    Force("power"),
];
const WITHOUT_AXIS: [Quantity; 7] = {
    let [
        force_x,
        force_y,
        force_z,
        torque_x,
        torque_y,
        torque_z,
        _,
        power,
    ] = QUANTITIES;
    [
        force_x, force_y, force_z, torque_x, torque_y, torque_z, power,
    ]
};

pub(super) struct Load {
    body: usize,
    /// The point that the torque is about. If it is absent, that is the body's own centre, which moves with the body.
    about: Option<DVec3>,
    /// The unit axis of the body's `Spin`, if it has one.
    axis: Option<DVec3>,
    /// The force and the torque, each integrated over the run so far, in N s and N m s.
    force: DVec3,
    torque: DVec3,
    /// The work that the body has done on the particles, in J. It is absent if nothing drives the body, under a velocity
    /// field, and in a run that release 0.1.0 began, whose series has no column for it.
    work: Option<f64>,
}

impl Load {
    pub fn new(scene: &Description, body: &str, about: Option<Vector>) -> Self {
        let (centre, axis) = match scene.bodies[body].motion {
            Motion::Spin { centre, axis, .. } => {
                (Some(centre), Some(DVec3::from(axis).normalize()))
            }
            _ => (None, None),
        };
        let is_carried = matches!(scene.reduction, Some(Reduction::VelocityField { .. }));
        let is_driven = !is_carried
            && !matches!(
                scene.bodies[body].motion,
                Motion::Fixed | Motion::Free { .. }
            );
        Self {
            work: is_driven.then_some(0.0),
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
        let all: &[Quantity] = if self.axis.is_some() {
            &QUANTITIES
        } else {
            &WITHOUT_AXIS
        };
        &all[..all.len() - usize::from(self.work.is_none())]
    }

    fn read(&self, _: View) -> Vec<f64> {
        let mut sums = [self.force.to_array(), self.torque.to_array()].concat();
        sums.extend(self.axis.map(|axis| axis.dot(self.torque)));
        sums.extend(self.work);
        sums
    }

    fn add_step(&mut self, world: &World, _: &Reductions) {
        let seconds = world.force_time();
        self.force += world.body_force(self.body) * seconds;
        let about = self.about.unwrap_or_else(|| world.body_centre(self.body));
        self.torque += world.body_torque(self.body, about) * seconds;
        self.work = self
            .work
            .map(|work| work + world.body_power(self.body) * seconds);
    }

    fn save(&self, name: &str, state: &mut State) {
        state.put(&format!("{name}.force"), &self.force);
        state.put(&format!("{name}.torque"), &self.torque);
        state.put(&format!("{name}.work"), &self.work);
    }

    fn restore(&mut self, name: &str, state: &State) -> Result<(), StateError> {
        self.force = state.get(&format!("{name}.force"))?;
        self.torque = state.get(&format!("{name}.torque"))?;
        let work: Option<Option<f64>> = state.get_if_saved(&format!("{name}.work"))?;
        self.work = work.flatten();
        Ok(())
    }
}
