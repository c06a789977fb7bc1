//! The free bodies of one step with their joints and contacts, as the solver takes them.

use std::collections::BTreeMap;

use glam::DVec3;
use granule_mcp::{BodyContact, JointRow, RigidBody, Solution, Twist};

use crate::constraint::RowSpan;
use crate::{Machines, Moment, RigidState, Wrench};

/// A body of a subspace that is attached to a free body. The two share six unknowns.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Attachment {
    /// The number by which the subspace's images name it.
    pub body: u32,
    /// The number of the free body.
    pub host: usize,
    /// Its mass, place and motion at the start of the step. Its momentum is shared with the host's.
    pub state: RigidState,
}

impl Attachment {
    /// An attachment with these fields.
    pub fn new(body: u32, host: usize, state: RigidState) -> Self {
        Self { body, host, state }
    }
}

/// The work of a step's impulses, in J.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Work {
    /// The work on the relative motion at the contacts. What they dissipate or store makes it negative.
    pub contacts: f64,
    /// The work of driven surfaces, motors and outside forces.
    pub drives: f64,
}

/// The solver knows a body by its index here: first those of the [`Machines`], and then any that its user appends, such as clumps.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct RigidBodies {
    /// The state of each body together with its attachments. It is absent where the motion is prescribed.
    pub states: Vec<Option<RigidState>>,
    /// The same bodies, with the velocities that they would end with if no contact or joint held them.
    pub free: Vec<Option<RigidBody>>,
    /// For each attachment: its host's number, and its centre's offset from their common centre of mass.
    pub hosts: BTreeMap<u32, (u32, DVec3)>,
    /// The rows of all joints, limits and motors.
    pub joint_rows: Vec<JointRow>,
    pub(crate) spans: Vec<RowSpan>,
    /// The contacts between bodies.
    pub contacts: Vec<BodyContact>,
    /// The numbers of each contact's two bodies.
    pub(crate) contact_bodies: Vec<[usize; 2]>,
}

impl RigidBodies {
    /// The velocity that a body would get if no contact or joint held it.
    pub fn coasting(&self, number: usize) -> Twist {
        self.free[number].map_or(Twist::ZERO, |body| body.velocity)
    }

    /// The velocity with which a solution moves a body through the step, and the one that it ends with.
    pub fn velocities(&self, number: usize, solution: &Solution) -> [Twist; 2] {
        (solution.body_stages(number as u32)).unwrap_or_else(|| [self.coasting(number); 2])
    }
}

impl RigidState {
    /// The body as the solver takes it, once gravity and a load about its centre of mass have acted for the step.
    pub fn loaded(&self, load: Wrench, now: &Moment) -> RigidBody {
        let mut free = self.falling(now.gravity * now.times.impulse);
        accelerate(&mut free, load, now);
        free
    }
}

/// Lets a load about its centre of mass act on a body for the step.
fn accelerate(body: &mut RigidBody, load: Wrench, now: &Moment) {
    if load != Wrench::default() {
        let (linear, angular) = (load.force / body.mass, body.inertia.inverse() * load.torque);
        body.velocity = body.velocity + Twist { linear, angular } * now.times.impulse;
    }
}

impl Machines {
    /// The bodies that can move in a step, with the rows of their joints and no contacts yet.
    pub fn assemble(&self, attachments: &[Attachment], now: &Moment) -> RigidBodies {
        let mut all = RigidBodies::default();
        let state = |number: usize| self.states[number].filter(|_| self.exists(number, now));
        (all.states).extend((0..self.list.len()).map(|number| Some(state(number)?.rigid())));
        for Attachment { host, state, .. } in attachments {
            all.states[*host] = all.states[*host].map(|whole| whole.joined(state));
        }
        for Attachment { body, host, state } in attachments {
            let offset = all.states[*host].map(|whole| state.centre - whole.centre);
            (all.hosts).extend(offset.map(|offset| (*body, (*host as u32, offset))));
        }
        (all.joint_rows, all.spans) = self.joint_rows(&all.states, now);
        let free = |(number, whole): (usize, &Option<RigidState>)| {
            let (whole, mut outside) = ((*whole)?, self.outside_loads[number]);
            // A press has no weight.
            let gravity = if self.is_free(number) {
                now.gravity
            } else {
                DVec3::ZERO
            };
            let mut body = whole.falling(gravity * now.times.impulse);
            outside.torque += (self.centre(number, now) - whole.centre).cross(outside.force);
            accelerate(&mut body, self.pushes[number], now);
            accelerate(&mut body, outside, now);
            Some(body)
        };
        all.free = all.states.iter().enumerate().map(free).collect();
        all
    }

    /// Makes the joints' rows again, for the paths on which a solution sends their bodies.
    pub fn relinearise(&self, rigid: &mut RigidBodies, solution: &Solution, now: &Moment) {
        let solved = |number: usize| {
            let [twist, _] = rigid.velocities(number, solution);
            rigid.states[number].map(|state| RigidState { twist, ..state })
        };
        let solved = Vec::from_iter((0..self.list.len()).map(solved));
        (rigid.joint_rows, rigid.spans) = self.joint_rows(&solved, now);
    }

    /// The work that a solution's joints, contacts between bodies, and outside loads do.
    pub fn work(&self, rigid: &RigidBodies, solution: &Solution, now: &Moment) -> Work {
        let mean = |body: u32| {
            let before = rigid.states[body as usize].map_or(Twist::ZERO, |state| state.twist);
            (before + rigid.velocities(body as usize, solution)[1]) * 0.5
        };
        let mut sums = Work::default();
        for (given, &impulse) in rigid.contacts.iter().zip(&solution.body_impulses) {
            let other = given.second.map(|point| mean(point.body).at(point.lever));
            let own = mean(given.first.body).at(given.first.lever);
            sums.contacts += impulse.work(own - other.unwrap_or(given.contact.surface));
            sums.drives += other.map_or(impulse.work(given.contact.surface), |_| 0.0);
        }
        let rows = rigid.joint_rows.iter().zip(self.driven_rows(rigid));
        for ((row, is_driven), impulse) in rows.zip(&solution.joint_impulses) {
            let free = (row.sides.iter().flatten()).filter(|side| self.is_free(side.0 as usize));
            let work = impulse * free.map(|side| side.1.dot(mean(side.0))).sum::<f64>();
            // A joint's limits and its compliance store or dissipate energy as a contact does. Any work of its rigid rows
            // is an error of the step, and is left to show as one.
            if row.bounds.contains(&0.0) || row.compliance > 0.0 {
                sums.contacts += work;
            } else if is_driven {
                sums.drives += work;
            }
        }
        for (number, &Wrench { force, torque }) in self.outside_loads.iter().enumerate() {
            if let Some(whole) = rigid.states[number] {
                // An outside load acts from the start of the step to its end, and not between its mid-step velocities.
                let [_, twist] = rigid.velocities(number, solution);
                let twist = twist.at(self.centre(number, now) - whole.centre);
                let power = force.dot(twist.linear) + torque.dot(twist.angular);
                sums.drives += power * now.times.step;
            }
        }
        sums
    }
}
