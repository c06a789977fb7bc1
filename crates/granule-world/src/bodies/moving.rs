//! Moving the bodies that contacts can move, and summing the particles' loads on all bodies.

use granule_mcp::Solution;

use super::Bodies;
use crate::assembly::SolverBodies;
use crate::clock::Clock;
use crate::contacts::Contacts;
use crate::ledger::Ledger;
use crate::particles::{Conversion, Extrapolation, HalfStep, Toward};
use crate::physics::Step;
use crate::rigid::Wrench;

impl Bodies {
    /// Sets where each free body will be at the end of the step, if it moves as a solution says.
    pub fn forecast(&mut self, rigid: &SolverBodies, solution: &Solution, time_step: f64) {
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

    /// Replaces the loads on the bodies with those of a solved step's wall contacts.
    pub fn sum_loads(&mut self, contacts: &Contacts, solution: &Solution, clock: &Clock) {
        let centres = Vec::from_iter((0..self.list.len()).map(|body| self.centre(body, clock)));
        self.loads.fill(Wrench::default());
        self.reduction_loads.fill(Wrench::default());
        // The wall contacts are the last of all contacts, so both lists are read from their ends.
        for (wall, impulse) in (contacts.walls.iter().rev()).zip(solution.impulses.iter().rev()) {
            let body = wall.touch.body as usize;
            let mut given = Wrench::at(
                impulse.linear.as_dvec3(),
                contacts.point(wall) - centres[body],
            );
            given.torque += impulse.angular.as_dvec3();
            self.loads[body] = self.loads[body] + given * -clock.impulse_time.recip();
        }
    }

    /// Moves the free bodies and presses through a solved step, and takes the joints' readings.
    pub fn advance(
        &mut self,
        rigid: &SolverBodies,
        contacts: &Contacts,
        solution: &Solution,
        ledger: &mut Ledger,
        step: &Step,
    ) {
        let (clock, half_step) = (&step.clock, HalfStep::of(step));
        self.contacts.record(rigid, solution, step);
        self.read_joints(rigid, solution, clock);
        for number in 0..self.list.len() {
            let is_free = self.is_free(number);
            let (Some(body), Some(whole)) = (&mut self.states[number], rigid.states[number]) else {
                continue;
            };
            let solved = rigid.velocities(number, solution);
            if clock.is_at_midpoint {
                body.shown =
                    Some(body.pose_after(&whole, &whole.advanced(solved, 0.5 * clock.step)));
            }
            let end = whole.advanced(solved, clock.step);
            body.follow(&whole, &end);
            if is_free {
                let landing = (solved[0].linear - solved[1].linear) * clock.step;
                ledger.absorbed += whole.mass * step.settings.gravity.dot(landing);
                let energies = [whole, end].map(|state| state.kinetic_energy() / state.mass);
                let is_supported = rigid.coasting(number) != solved[1];
                body.extrapolation =
                    half_step.extrapolation(is_supported, end.twist.linear, energies);
            } else {
                // A press takes the mass of the layer that it touches, so the solver converges as if it were one more layer.
                let touches = contacts.walls.iter().map(|wall| wall.touch);
                let own = touches.filter(|touch| touch.body as usize == number);
                let mass: f64 = own
                    .map(|touch| contacts.sorted.spheres[touch.particle as usize].mass)
                    .sum();
                if mass > 0.0 {
                    body.own = body.own.with_mass(mass);
                }
                body.extrapolation = Extrapolation::default();
            }
        }
    }

    pub fn convert_velocities(&mut self, toward: Toward, step: &Step) {
        for (body, load) in self.states.iter_mut().zip(&self.outside_loads) {
            if let (Some(body), Some(conversion)) = (body, Conversion::new(toward, step)) {
                let outside = (*load != Wrench::default()).then(|| load.force / body.own.mass);
                body.twist = conversion.apply(body.extrapolation, body.twist, outside);
            }
        }
    }

    /// Gives the bodies that have not had it the half step with which a midpoint scheme starts.
    pub fn move_to_midpoints(&mut self, half: f64) {
        for body in (self.states.iter_mut().flatten()).filter(|body| body.shown.is_none()) {
            let state = body.rigid();
            body.shown = Some(body.pose);
            body.follow(&state, &state.advanced([state.twist; 2], half));
        }
    }
}
