//! The greatest speed that a scene gives to its bodies, which bounds the step.
//!
//! Distances are those at the start. The motors that move a body are added up only where their tables run at the same
//! time, so that a machine which moves one joint after another is not stepped as if it moved them all at once.

use std::ops::{Add, Mul, Sub};

use glam::DVec3;
use granule_geom::{Aabb, Schedule};
use granule_world::{Body, Goal, Joint, JointKind, Motion};

/// The greatest speed on any body's surface, in m/s. Of a plane, only the part across `extent` counts.
pub(crate) fn fastest(bodies: &[Body], joints: &[Joint], extent: Aabb) -> f64 {
    let moved = Vec::from_iter((0..joints.len()).map(|joint| moved_by(joint, joints, bodies)));
    let speeds = bodies.iter().enumerate().map(|(index, body)| {
        if matches!(body.motion, Motion::Fixed) {
            return 0.0;
        }
        let points = match extent.min.is_finite() {
            true => body.shape.triangles(extent).into_flattened(),
            false => Vec::new(),
        };
        let chain = Vec::from_iter(
            (joints.iter().zip(&moved)).filter_map(|(joint, moved)| moved[index].then_some(joint)),
        );
        let carriers = chain.iter().filter_map(|joint| Some(&bodies[joint.base?]));
        let carried = (carriers.chain([body])).map(|carrier| own_speed(carrier, &points));
        greatest(carried) + motor_speed(&chain, &points)
    });
    greatest(speeds)
}

/// The greatest speed in a table of velocities, in m/s.
pub(crate) fn peak(velocity: &Schedule<DVec3>) -> f64 {
    greatest(velocity.rows().iter().map(|row| row.1.length()))
}

fn greatest(speeds: impl Iterator<Item = f64>) -> f64 {
    speeds.fold(0.0, f64::max)
}

/// The greatest speed among `points` that turn about `centre` with the angular velocity `spin`.
fn rim_speed(points: &[DVec3], centre: DVec3, spin: DVec3) -> f64 {
    let speed = |&point: &DVec3| spin.cross(point - centre).length();
    greatest(points.iter().map(speed))
}

/// The greatest speed that a body's `motion` gives to any of `points`, which move rigidly with it.
fn own_speed(body: &Body, points: &[DVec3]) -> f64 {
    match &body.motion {
        Motion::Slide { velocity } | Motion::Belt { velocity } => peak(velocity),
        Motion::Spin {
            centre,
            axis,
            speed,
        } => {
            let fastest = greatest(speed.rows().iter().map(|row| row.1.abs()));
            rim_speed(points, *centre, axis.normalize() * fastest)
        }
        Motion::Path {
            centre,
            shift,
            turn,
        } => {
            let radius = greatest(points.iter().map(|point| point.distance(*centre)));
            let speed_at = |time| {
                // If the axis of rotation is constant, the speed follows from the distance to it. Otherwise it is
                // bounded by the distance to the centre.
                let (angle, spin) = (turn.at(time), slope(turn, time));
                let turning =
                    match angle.cross(spin).length() <= 1e-9 * angle.length() * spin.length() {
                        true => rim_speed(points, *centre, spin),
                        false => spin.length() * radius,
                    };
                slope(shift, time).length() + turning
            };
            let times = critical_times(shift).chain(critical_times(turn));
            greatest(times.map(speed_at))
        }
        Motion::Free(free) => {
            let middle = body.shape.bounds().map(Aabb::centre);
            let centre = free.centre.or(middle).unwrap_or_default();
            free.velocity.length() + rim_speed(points, centre, free.spin)
        }
        Motion::Press { speed, .. } => *speed,
        _ => 0.0,
    }
}

/// The greatest speed that the motors of a `chain` of joints give to any of `points` on the body at its end.
fn motor_speed(chain: &[&Joint], points: &[DVec3]) -> f64 {
    let motors = Vec::from_iter(chain.iter().filter_map(|joint| {
        let lever = match joint.kind {
            JointKind::Hinge { point, axis } => rim_speed(points, point, axis.normalize()),
            _ => 1.0,
        };
        Some(match &joint.motor.as_ref()?.goal {
            Goal::Speed(speed) => (speed, Schedule::at as fn(&Schedule<f64>, f64) -> f64, lever),
            Goal::Position(position) => (position, slope as _, lever),
            _ => return None,
        })
    }));
    let speed_at = |time| {
        let speeds = (motors.iter()).map(|(table, speed, lever)| speed(table, time).abs() * lever);
        speeds.sum()
    };
    let times = motors.iter().flat_map(|motor| critical_times(motor.0));
    greatest(times.map(speed_at))
}

/// For each body, whether it is free and hangs on the joint with this index, directly or through others.
fn moved_by(index: usize, joints: &[Joint], bodies: &[Body]) -> Vec<bool> {
    let (mut moved, mut next) = (vec![false; bodies.len()], vec![joints[index].body]);
    while let Some(body) = next.pop() {
        let is_free = matches!(bodies[body].motion, Motion::Free(_));
        if moved[body] || !is_free || joints[index].base == Some(body) {
            continue;
        }
        moved[body] = true;
        for joint in joints {
            next.extend(joint.base.filter(|_| joint.body == body));
            next.extend((joint.base == Some(body)).then_some(joint.body));
        }
    }
    moved
}

trait Value:
    Copy + Default + PartialEq + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self>
{
}
impl Value for f64 {}
impl Value for DVec3 {}

/// The times at which a table, or its slope, can be greatest: at each row, and just before it.
fn critical_times<T: Value>(table: &Schedule<T>) -> impl Iterator<Item = f64> {
    (table.rows().iter()).flat_map(|row| [row.0.next_down(), row.0])
}

/// The slope of a table just after `time`. A jump contributes nothing.
fn slope<T: Value>(table: &Schedule<T>, time: f64) -> T {
    let rows = table.rows();
    let next = rows.partition_point(|row| row.0 <= time);
    match rows.get(next.saturating_sub(1)..=next) {
        Some(&[(start, first), (end, last)]) => (last - first) * (end - start).recip(),
        _ => T::default(),
    }
}
