//! The greatest speed that a scene gives to its bodies, which bounds the step.
//!
//! Distances are those at the start. The motors that move a body are added up only where their tables run at the same
//! time, so that a machine which moves one joint after another is not stepped as if it moved them all at once.

use std::f64::consts::TAU;
use std::ops::{Add, Mul, Range, Sub};

use glam::DVec3;
use granule_geom::{Aabb, Schedule};
use granule_world::{Body, Goal, Joint, JointKind, Motion};

use crate::linkage::Linkage;

/// The greatest speed on any body's surface, in m/s. Of a plane, only the part across `extent` counts.
pub(crate) fn fastest(bodies: &[Body], joints: &[Joint], extent: Aabb) -> f64 {
    Search::new(bodies, joints, extent).run().fastest
}

/// A joint, and the ranks in the [`Linkage`] of the bodies that hang on it.
type Support<'a> = (&'a Joint, Vec<Range<usize>>);

/// A search for the fastest body by branch and bound. Adding up the joints of every body would take the square of a
/// chain's length. But speed is a convex function of position, so no body of a group is faster than a corner of the
/// group's box would be if it hung on all their joints, and most groups are ruled out whole.
struct Search<'a> {
    bodies: &'a [Body],
    joints: &'a [Joint],
    extent: Aabb,
    linkage: Linkage,
    /// For each rank, the box around the body's surface and the speed that its own `motion` gives it.
    surfaces: Vec<(Aabb, f64)>,
    fastest: f64,
    /// How often a joint's share of a speed has been worked out.
    effort: usize,
}

impl<'a> Search<'a> {
    fn new(bodies: &'a [Body], joints: &'a [Joint], extent: Aabb) -> Self {
        let linkage = Linkage::new(bodies, joints);
        let surfaces = Vec::from_iter(linkage.bodies.iter().map(|&body| {
            let points = surface_points(&bodies[body], extent);
            let speed = own_speed(&bodies[body], &points);
            (Aabb::around(points), speed)
        }));
        Self {
            bodies,
            joints,
            extent,
            linkage,
            fastest: greatest(surfaces.iter().map(|surface| surface.1)),
            surfaces,
            effort: 0,
        }
    }

    fn run(mut self) -> Self {
        let supports = (self.joints.iter()).map(|joint| (joint, self.linkage.moved_by(joint)));
        let supports = Vec::from_iter(supports);
        self.visit(0..self.bodies.len(), &Vec::from_iter(&supports));
        self
    }

    /// Raises `fastest` to the speed of any of the bodies with these ranks, which hang on none but `supports`.
    fn visit(&mut self, ranks: Range<usize>, supports: &[&Support<'a>]) {
        let (supports, bound) = self.bound(ranks.clone(), supports);
        if supports.is_empty() || bound <= self.fastest {
            return;
        }
        if ranks.len() == 1 {
            let body = &self.bodies[self.linkage.bodies[ranks.start]];
            let points = surface_points(body, self.extent);
            let speed = self.speed(&supports, self.surfaces[ranks.start].1, &points);
            self.fastest = self.fastest.max(speed);
            return;
        }
        let middle = ranks.start.midpoint(ranks.end);
        let mut halves = [ranks.start..middle, middle..ranks.end];
        if self.bound(halves[0].clone(), &supports).1 < self.bound(halves[1].clone(), &supports).1 {
            halves.reverse();
        }
        for half in halves {
            self.visit(half, &supports);
        }
    }

    /// Those of `supports` on which any body with these ranks hangs, and a speed that none of the bodies exceeds.
    fn bound<'b>(
        &mut self,
        ranks: Range<usize>,
        supports: &[&'b Support<'a>],
    ) -> (Vec<&'b Support<'a>>, f64) {
        let meets = |run: &Range<usize>| run.start < ranks.end && ranks.start < run.end;
        let supports = supports.iter().copied().filter(|it| it.1.iter().any(meets));
        let (supports, surfaces) = (Vec::from_iter(supports), &self.surfaces[ranks]);
        let bounds = (surfaces.iter()).fold(Aabb::EMPTY, |all, surface| all.union(surface.0));
        let own = greatest(surfaces.iter().map(|surface| surface.1));
        let corners = bounds.min.is_finite().then(|| bounds.corners());
        let bound = self.speed(&supports, own, corners.as_slice().as_flattened());
        (supports, bound)
    }

    /// The greatest speed among `points` of a body that hangs on `supports`, and has the speed `own` of itself.
    fn speed(&mut self, supports: &[&Support<'a>], own: f64, points: &[DVec3]) -> f64 {
        self.effort += supports.len();
        let chain = Vec::from_iter(supports.iter().map(|support| support.0));
        let carriers = (chain.iter()).filter_map(|joint| Some(&self.bodies[joint.base?]));
        let carried = greatest(carriers.map(|carrier| own_speed(carrier, points)));
        carried.max(own) + motor_speed(&chain, points)
    }
}

/// The corners of the triangles of a body that moves.
fn surface_points(body: &Body, extent: Aabb) -> Vec<DVec3> {
    match extent.min.is_finite() && !matches!(body.motion, Motion::Fixed) {
        true => body.shape.triangles(extent).into_flattened(),
        false => Vec::new(),
    }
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
    let parts = body.motion.parts().iter();
    parts.map(|part| speed_of_part(body, part, points)).sum()
}

fn speed_of_part(body: &Body, part: &Motion, points: &[DVec3]) -> f64 {
    match part {
        Motion::Slide { velocity } | Motion::Belt { velocity } => peak(velocity),
        Motion::Conveyor { speed, .. } => greatest(speed.rows().iter().map(|row| row.1.abs())),
        Motion::Vibrate {
            amplitude,
            frequency,
            ..
        } => TAU * frequency * amplitude.length(),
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
    let mut times = Vec::from_iter(motors.iter().flat_map(|motor| critical_times(motor.0)));
    times.sort_by(f64::total_cmp);
    times.dedup();
    greatest(times.into_iter().map(speed_at))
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

#[cfg(test)]
mod tests;
