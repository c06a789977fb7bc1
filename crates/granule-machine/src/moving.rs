//! Moving the bodies that contacts can move.

use glam::DVec3;
use granule_mcp::Solution;

use crate::{Extrapolation, Machines, Moment, RigidBodies, Toward, Wrench};

impl Machines {
    /// Sets where each free body will be at the end of the step, if it moves as a solution says.
    pub fn forecast(&mut self, rigid: &RigidBodies, solution: &Solution, time_step: f64) {
        for (number, (body, whole)) in self.states.iter_mut().zip(&rigid.states).enumerate() {
            let (Some(body), Some(whole)) = (body, whole) else {
                continue;
            };
            let [moving, _] = rigid.velocities(number, solution);
            body.next = body.pose_after(whole, &whole.advanced([moving; 2], time_step));
            let change = moving - whole.twist;
            body.deflection =
                (change.linear.length() + change.angular.length() * body.radius) * time_step;
        }
    }

    /// Moves the free bodies and presses through a solved step, and takes the joints' readings.
    ///
    /// `layer_mass` gives the mass of the particles that touch a press. The potential energy that bodies lose by moving
    /// otherwise than at the velocities that they keep, as when they land, is added to `absorbed`.
    pub fn advance(
        &mut self,
        rigid: &RigidBodies,
        solution: &Solution,
        now: &Moment,
        layer_mass: impl Fn(usize) -> f64,
        absorbed: &mut f64,
    ) {
        let half_step = now.half_of(now.times.step);
        self.pushes.fill(Wrench::default());
        self.contacts.record(rigid, solution, now);
        self.read_joints(rigid, solution, now);
        for number in 0..self.list.len() {
            let is_free = self.is_free(number);
            let (Some(body), Some(whole)) = (&mut self.states[number], rigid.states[number]) else {
                continue;
            };
            let solved = rigid.velocities(number, solution);
            if !now.is_leapfrog {
                body.shown =
                    Some(body.pose_after(&whole, &whole.advanced(solved, 0.5 * now.times.step)));
            }
            let end = whole.advanced(solved, now.times.step);
            body.follow(&whole, &end);
            if is_free {
                let landing = (solved[0].linear - solved[1].linear) * now.times.step;
                *absorbed += whole.mass * now.gravity.dot(landing);
                let energies = [whole, end].map(|state| state.kinetic_energy() / state.mass);
                let is_supported = rigid.coasting(number) != solved[1];
                body.extrapolation =
                    half_step.extrapolation(is_supported, end.twist.linear, energies);
            } else {
                // A press takes the mass of the layer that it touches, so the solver converges as if it were one more layer.
                let mass = layer_mass(number);
                if mass > 0.0 {
                    body.own = body.own.with_mass(mass);
                }
                body.extrapolation = Extrapolation::default();
            }
        }
    }

    /// Converts the bodies' velocities across the second half of the last step.
    pub fn convert_velocities(&mut self, toward: Toward, now: &Moment) {
        let half = now.half_of(now.times.previous);
        for (body, load) in self.states.iter_mut().zip(&self.outside_loads) {
            if let Some(body) = body {
                let outside = (*load != Wrench::default()).then(|| load.force / body.own.mass);
                body.twist = half.convert(toward, body.extrapolation, body.twist, outside);
                if now.is_leapfrog
                    && load.torque != DVec3::ZERO
                    && body.extrapolation == Extrapolation::Falling
                {
                    let inertia = body.rigid().falling(DVec3::ZERO).inertia;
                    let gain = inertia.inverse() * load.torque * (0.5 * now.times.previous);
                    body.twist.angular += match toward {
                        Toward::MidStep => -gain,
                        Toward::EndOfStep => gain,
                    };
                }
            }
        }
    }

    /// Moves each body that is not yet on the midpoints on by `half` seconds, as a midpoint scheme starts.
    pub fn move_to_midpoints(&mut self, half: f64) {
        for body in (self.states.iter_mut().flatten()).filter(|body| body.shown.is_none()) {
            let state = body.rigid();
            body.shown = Some(body.pose);
            body.follow(&state, &state.advanced([state.twist; 2], half));
        }
    }
}
