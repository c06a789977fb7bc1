//! The rows of joints (Servin and Wang, Eq. 5).
//!
//! A joint has six coordinates `c` in its base's frame: three shifts and three turns, the last of each along its axis.
//! Each row asks that one of them has a set value at the end of the step. With `ĉ` what the present velocities `v₀`
//! would make of it, that is `G v = G v₀ + (goal - ĉ)/Δt`. Taking `ĉ` from the true poses puts the curvature of the
//! path into the row, so a joint neither drifts apart nor drains a swinging body's energy. A compliance `C` adds
//! `Σ = C/Δt²`.

use std::f64::consts::TAU;
use std::ops::Range;

use glam::{DQuat, DVec3};
use granule_geom::Pose;
use granule_mcp::{JointRow, Solution, Twist};
use granule_state::stored;

use crate::motion::rotation_vector;
use crate::{
    EngineTypes, Goal, Joint, JointKind, JointReading, Machines, Moment, Motion, Motor,
    RigidBodies, RigidState,
};

/// The indices of the shift along the joint's axis, and of the turn about it, among its six coordinates.
const ALONG: usize = 2;
const ABOUT: usize = 5;

const UNBOUNDED: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// A joint at work, or what holds a press to its line or a body to the plane of a planar world.
#[derive(Debug)]
pub(crate) struct Constraint {
    pub joint: Joint,
    /// The coordinates that it holds at zero.
    held: &'static [usize],
    /// The coordinate that its limits and motor act on.
    free: usize,
    pub hold: Hold,
}

/// The part of a [`Constraint`] that steps change: where it took hold of its bodies, and its latest reading.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hold {
    pub reading: JointReading,
    /// The joint's point and axes, and the poses of its body and base, when it took hold.
    point: DVec3,
    axes: [DVec3; 3],
    origins: [Pose; 2],
    /// Whether both bodies have existed. If not, it takes hold of them where they are when they first do.
    is_engaged: bool,
}

stored!(via EngineTypes: Hold {
    "reading" => reading, "point" => point, "axes" => axes, "origins" => origins, "has_begun" => is_engaged
});

/// Where one constraint's rows lie among the step's joint rows.
#[derive(Debug)]
pub(crate) struct RowSpan {
    constraint: usize,
    rows: Range<usize>,
    /// The offset from the body's centre of mass to the joint's point.
    lever: DVec3,
}

impl Constraint {
    pub fn new(bodies: &Machines, joint: Joint, now: &Moment) -> Self {
        let centre = bodies.states[joint.body].map_or(DVec3::ZERO, |body| body.centre());
        let (held, free, point, axis): (&[usize], _, _, _) = match joint.kind {
            JointKind::Lock => (&[0, 1, 2, 3, 4, 5], ALONG, centre, DVec3::Z),
            JointKind::Hinge { point, axis } => (&[0, 1, 2, 3, 4], ABOUT, point, axis.normalize()),
            JointKind::Slider { axis } => (&[0, 1, 3, 4, 5], ALONG, centre, axis.normalize()),
        };
        let across = axis.any_orthonormal_vector();
        let hold = Hold {
            reading: JointReading::default(),
            point,
            axes: [across, axis.cross(across), axis],
            origins: joint.poses(|side| bodies.pose(side, now)),
            is_engaged: joint.sides().all(|side| bodies.exists(side, now)),
        };
        Self {
            joint,
            held,
            free,
            hold,
        }
    }

    /// The constraint that a body needs because it is a press, or is free in a planar world.
    pub fn implied(bodies: &Machines, body: usize, is_planar: bool, now: &Moment) -> Option<Self> {
        match bodies.list[body].motion {
            Motion::Press {
                direction, speed, ..
            } => {
                let mut joint = Joint::new(body, JointKind::Slider { axis: direction });
                joint.motor = Some(Motor::new(Goal::Speed(speed.into())));
                Some(Self::new(bodies, joint, now))
            }
            Motion::Free(_) if is_planar => {
                let (point, axis) = (bodies.states[body]?.centre(), DVec3::Y);
                let hinge = Joint::new(body, JointKind::Hinge { point, axis });
                let mut constraint = Self::new(bodies, hinge, now);
                constraint.held = &[ALONG, 3, 4];
                Some(constraint)
            }
            _ => None,
        }
    }

    /// The joint's point and rotation as one side, 0 for the body and 1 for the base, has carried them.
    fn carried(&self, side: usize, poses: &[Pose; 2]) -> (DVec3, DQuat) {
        let (pose, origin) = (poses[side], self.hold.origins[side]);
        let point = pose.apply(origin.undo(self.hold.point));
        (point, pose.rotation * origin.rotation.conjugate())
    }

    /// The six coordinates at these poses. A hinge's angle is taken within half a turn of `angle`.
    fn coordinates(&self, poses: &[Pose; 2], angle: f64) -> [f64; 6] {
        let (point, rotation) = self.carried(0, poses);
        let (base_point, base_rotation) = self.carried(1, poses);
        let shift = base_rotation.conjugate() * (point - base_point);
        let (turn, [u, v, axis]) = (base_rotation.conjugate() * rotation, self.hold.axes);
        let [x, y, z] = if self.free == ABOUT {
            let tilt = axis.cross(turn * axis);
            let about = 2.0 * libm::atan2(turn.xyz().dot(axis), turn.w);
            let unwrapped = about - TAU * ((about - angle) / TAU).round();
            [tilt.dot(u), tilt.dot(v), unwrapped]
        } else {
            self.hold.axes.map(|axis| rotation_vector(turn).dot(axis))
        };
        [shift.dot(u), shift.dot(v), shift.dot(axis), x, y, z]
    }

    /// Appends its rows, with a motor's last, if both bodies exist. Returns the [lever](RowSpan::lever) in that case.
    fn add_rows(
        &self,
        bodies: &Machines,
        states: &[Option<RigidState>],
        now: &Moment,
        rows: &mut Vec<JointRow>,
    ) -> Option<DVec3> {
        let (joint, reading, time_step) = (&self.joint, self.hold.reading, now.times.step);
        let path = |side: Option<usize>| {
            let Some(side) = side else {
                return Some([Pose::IDENTITY; 2]);
            };
            let path = bodies.placed(side, now)?.path;
            let coasted = (bodies.states[side].zip(states[side]))
                .map(|(body, whole)| body.coasted(&whole, time_step));
            Some([path.start, coasted.unwrap_or(path.end)])
        };
        let paths = [path(Some(joint.body))?, path(joint.base)?];
        let (start, end) = (paths.map(|path| path[0]), paths.map(|path| path[1]));
        let coasted = self.coordinates(&end, reading.position + reading.speed * time_step);
        let (point, base_rotation) = (self.carried(0, &start).0, self.carried(1, &start).1);

        let mut add = |coordinate: usize, goal: f64, compliance: f64, bounds: [f64; 2]| {
            let (direction, mut speed) = (base_rotation * self.hold.axes[coordinate % 3], 0.0);
            let sides = [(Some(joint.body), 1.0), (joint.base, -1.0)].map(|(side, sign)| {
                let state = states[side?]?;
                let (linear, angular) = match coordinate {
                    ..3 => (direction, (point - state.centre).cross(direction)),
                    _ => (DVec3::ZERO, direction),
                };
                let jacobian = Twist { linear, angular } * sign;
                speed += jacobian.dot(state.twist);
                Some((side? as u32, jacobian))
            });
            rows.push(JointRow {
                sides,
                target: speed + (goal - coasted[coordinate]) / time_step,
                compliance: compliance / (time_step * now.times.impulse),
                bounds,
            });
        };
        for &coordinate in self.held {
            let compliance = [joint.compliance, joint.angular_compliance][coordinate / 3];
            add(coordinate, 0.0, compliance, UNBOUNDED);
        }
        let [low, high] = joint.limits;
        for (limit, bounds) in [
            (low, [0.0, f64::INFINITY]),
            (high, [f64::NEG_INFINITY, 0.0]),
        ] {
            if limit.is_finite() {
                add(self.free, limit, 0.0, bounds);
            }
        }
        if let Some(motor) = &joint.motor {
            let (time, next) = (now.time, now.time + time_step);
            let advance = match &motor.goal {
                Goal::Speed(speed) => speed.integral(time, next),
                Goal::Position(table) => {
                    let lag = table.at(time) - reading.position;
                    let braking = match motor.force_limit {
                        f64::INFINITY => f64::INFINITY,
                        limit => limit / self.greatest_inertia(bodies, states, point),
                    };
                    let catching_up = lag.abs().min((braking * lag.abs()).sqrt() * time_step);
                    table.at(next) - table.at(time) + lag.signum() * catching_up
                }
            };
            let forces = match &bodies.list[joint.body].motion {
                Motion::Press { force, .. } => [f64::NEG_INFINITY, force.mean(time, next)],
                _ => [-motor.force_limit, motor.force_limit],
            };
            let goal = (reading.position + advance).clamp(low, high);
            add(
                self.free,
                goal,
                0.0,
                forces.map(|force| force * now.times.impulse),
            );
        }
        Some(point - states[joint.body]?.centre)
    }

    /// A rough upper bound on the mass or inertia that the motor moves: that of its body, and of all that is jointed to it.
    fn greatest_inertia(
        &self,
        bodies: &Machines,
        states: &[Option<RigidState>],
        point: DVec3,
    ) -> f64 {
        let (mut moved, mut next) = (vec![self.joint.body], 0);
        let mut is_moved = vec![false; bodies.list.len()];
        is_moved[self.joint.body] = true;
        while let Some(&base) = moved.get(next) {
            for &body in &bodies.carried[base] {
                if !std::mem::replace(&mut is_moved[body], true) {
                    moved.push(body);
                }
            }
            next += 1;
        }
        let inertia = |state: RigidState| match self.free {
            ALONG => state.mass,
            _ => {
                state.mass * state.centre.distance_squared(point)
                    + state.inertia.diagonal().max_element()
            }
        };
        let moved = moved.into_iter().filter_map(|body| states[body]);
        moved.map(inertia).sum()
    }
}

impl Joint {
    /// The poses of its body and its base, given the pose of any body.
    fn poses(&self, pose: impl Fn(usize) -> Pose) -> [Pose; 2] {
        [pose(self.body), self.base.map_or(Pose::IDENTITY, &pose)]
    }
}

impl Machines {
    /// Has the joints whose second body has just appeared take hold. Their point and axis have moved with the first body.
    pub fn anchor_new_joints(&mut self, now: &Moment) {
        for number in 0..self.constraints.len() {
            let constraint @ Constraint { joint, hold, .. } = &self.constraints[number];
            if hold.is_engaged || !joint.sides().all(|side| self.exists(side, now)) {
                continue;
            }
            let poses = joint.poses(|side| self.pose(side, now));
            let (point, rotation) = constraint.carried(0, &poses);
            let hold = &mut self.constraints[number].hold;
            (hold.point, hold.axes) = (point, hold.axes.map(|axis| rotation * axis));
            (hold.origins, hold.is_engaged) = (poses, true);
        }
    }

    /// The rows of every constraint whose bodies exist, for bodies that move as `states` say.
    pub(crate) fn joint_rows(
        &self,
        states: &[Option<RigidState>],
        now: &Moment,
    ) -> (Vec<JointRow>, Vec<RowSpan>) {
        let (mut rows, mut spans) = (Vec::new(), Vec::new());
        for (constraint, given) in self.constraints.iter().enumerate() {
            let first = rows.len();
            if let Some(lever) = given.add_rows(self, states, now, &mut rows) {
                let rows = first..rows.len();
                spans.push(RowSpan {
                    constraint,
                    rows,
                    lever,
                });
            }
        }
        (rows, spans)
    }

    /// For each of the step's joint rows, whether a motor or a base with a prescribed motion does work through it.
    pub(crate) fn driven_rows(&self, rigid: &RigidBodies) -> Vec<bool> {
        let mut is_driven = vec![false; rigid.joint_rows.len()];
        for span in &rigid.spans {
            let joint = &self.constraints[span.constraint].joint;
            let base = joint.base.map(|base| &self.list[base].motion);
            let is_passive = matches!(base, None | Some(Motion::Fixed | Motion::Free(_)));
            is_driven[span.rows.clone()].fill(!is_passive);
            is_driven[span.rows.end - 1] |= joint.motor.is_some();
        }
        is_driven
    }

    /// Takes the joints' readings from a solution, whose poses must have been [forecast](Self::forecast).
    pub(crate) fn read_joints(&mut self, rigid: &RigidBodies, solution: &Solution, now: &Moment) {
        for constraint in &mut self.constraints {
            let reading = &mut constraint.hold.reading;
            (reading.force, reading.torque, reading.motor_force) = Default::default();
        }
        for span in &rigid.spans {
            let constraint = &self.constraints[span.constraint];
            let (joint, last) = (&constraint.joint, constraint.hold.reading);
            let end = |side| (self.placed(side, now)).map_or(Pose::IDENTITY, |body| body.path.end);
            let (mut force, mut torque, mut last_force) = (DVec3::ZERO, DVec3::ZERO, 0.0);
            for row in span.rows.clone() {
                let (_, jacobian) = rigid.joint_rows[row].sides[0].unwrap_or_default();
                last_force = solution.joint_impulses[row] / now.times.impulse;
                force += jacobian.linear * last_force;
                torque += jacobian.angular * last_force;
            }
            let expected = last.position + last.speed * now.times.step;
            let position = constraint.coordinates(&joint.poses(end), expected)[constraint.free];
            let motor_force = joint.motor.as_ref().map_or(0.0, |_| last_force);
            let speed = (position - last.position) / now.times.step;
            // Using the mean speed makes the work that starts a body cancel the work that stops it.
            let work = motor_force * 0.5 * (speed + last.speed) * now.times.impulse;
            self.constraints[span.constraint].hold.reading = JointReading {
                position,
                speed,
                force,
                torque: torque - span.lever.cross(force),
                motor_force,
                motor_work: last.motor_work + work,
            };
        }
    }
}
