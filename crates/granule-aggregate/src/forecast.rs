//! How long a merged particle that a steady motion carries is sure to be left alone. All steps here are longest steps.

use std::cell::RefCell;

use glam::DVec3;
use granule_geom::{Mesh, Pose, Region, Shape, Touch};
use granule_world::{Other, Seam};

use crate::drive::Drive;
use crate::economy::Work;
use crate::extrusion::Extrusion;
use crate::link::Link;
use crate::members::Member;
use crate::outlets::CLEARANCE;

/// A frozen contact with a body counts as unchanged while the cosine of its normal's turn is at least `SAME_NORMAL`,
/// and its gap has changed by less than `SAME_GAP` radii.
const SAME_NORMAL: f64 = 0.9999;
const SAME_GAP: f64 = 0.002;

/// One forecast covers at most `SWEEP` radii of straight travel past a mesh, and at most `CURVE` radians of turning.
const SWEEP: f64 = 200.0;
const CURVE: f64 = 0.1;

/// More steps than a run can have.
pub(crate) const NEVER: f64 = 1e12;

/// The most meshes that are kept as seen along some direction.
const EXTRUSIONS: usize = 64;

/// Forecasts the number of steps for which one merged particle is sure to be undisturbed. Below 1 it must be freed now.
pub(crate) struct Forecast<'a> {
    pub world: &'a Seam<'a>,
    pub member: &'a Member,
    pub drive: Drive,
    /// The shift by whole periods that brings the particle into the periodic cell at present.
    pub shift: DVec3,
    /// Whether a body has appeared, vanished or changed its motion in this step.
    pub bodies_changed: bool,
    pub extrusions: RefCell<&'a mut Vec<(usize, Extrusion)>>,
    pub work: RefCell<&'a mut Work>,
}

impl Forecast<'_> {
    fn time(&self, steps: f64) -> f64 {
        self.world.time() + steps * self.world.settings().time_step
    }

    fn position(&self, steps: f64) -> DVec3 {
        self.drive.pose(self.time(steps)).apply(self.member.local) + self.shift
    }

    /// The steps until the particle crosses a face of the periodic cell, after which it is near other bodies.
    pub fn steps_in_cell(&self) -> f64 {
        let (now, bounds) = (self.position(0.0), self.world.settings().cell.bounds());
        let travel = self.position(1.0) - now;
        let goes_back = travel.cmplt(DVec3::ZERO);
        let ahead = DVec3::select(goes_back, now - bounds.min, bounds.max - now);
        let steps = (ahead / travel.abs()).to_array();
        steps.into_iter().fold(NEVER, f64::min).max(0.0) + 1.0
    }

    pub fn links(&self, body: usize) -> impl Iterator<Item = &Link> {
        let links = self.member.links.iter();
        links.filter(move |link| link.other == Other::Body(body as u32) && link.connects())
    }

    /// The steps until the particle comes too near an outlet that moves otherwise, or enters or leaves one that carries it.
    pub fn steps_with_outlet(&self, region: &Region, outlet: Option<Drive>) -> f64 {
        if outlet != Some(self.drive) {
            return self.steps_outside(region, CLEARANCE * self.member.radius);
        }
        let (now, next) = (self.position(0.0), self.position(1.0));
        let (depth, travel) = (region.depth(now), now.distance(next));
        match travel {
            0.0 => NEVER,
            _ if depth < 0.0 => self.steps_outside(region, 0.0).max(1.0),
            _ if region.contains(next) => (depth / travel).clamp(1.0, NEVER),
            _ => 0.0,
        }
    }

    /// The steps until the particle's centre comes within `margin` of a region.
    pub fn steps_outside(&self, region: &Region, margin: f64) -> f64 {
        let (now, next) = (self.position(0.0), self.position(1.0));
        let distance = -region.depth(now) - margin;
        if distance <= 0.0 {
            return 0.0;
        }
        // The distance to a convex region is convex along a line, so the present rate of approach is the fastest.
        let closing = if matches!(self.drive, Drive::Translate(_)) {
            region.depth(next) - region.depth(now)
        } else {
            now.distance(next)
        };
        if closing > 0.0 {
            distance / closing
        } else {
            NEVER
        }
    }

    pub fn steps_with_body(&self, number: usize) -> f64 {
        let (body, radius) = (&self.world.bodies()[number], self.member.radius);
        if !body.stops(self.member.material) {
            return NEVER;
        }
        let links = || self.links(number);
        let is_with_body = |link: &Link| link.other == Other::Body(number as u32);
        let is_linked = self.member.links.iter().any(is_with_body);
        let is_steady = self
            .world
            .body_pose(number)
            .and(Drive::of_surface(self.world, number));
        // A body that is not steady is tested in every step instead, and can have no frozen contacts.
        let Some(shape_drive) = is_steady.and(Drive::of_shape(self.world, number)) else {
            return if is_linked { 0.0 } else { NEVER };
        };
        let pose = body.pose(self.world.time());
        let moved = |steps: f64| shape_drive.pose(steps * self.world.settings().time_step);
        let seen_by_body = |steps: f64| pose.undo(moved(steps).undo(self.position(steps)));
        if self.bodies_changed && links().next().is_none() {
            // A body that has just appeared may be touching already, and one that has started to move leaves the
            // open frozen contacts with it out of date.
            let touches = body
                .shape
                .is_near(seen_by_body(0.0), (1.0 + SAME_GAP) * radius);
            if touches || (is_linked && shape_drive != self.drive) {
                return 0.0;
            }
        }
        if shape_drive == self.drive {
            return NEVER;
        }
        let (now, next) = (seen_by_body(0.0), seen_by_body(1.0));
        let (spare, longest) = self.curving(shape_drive);
        let travel = now.distance(next) + spare;
        let is_straight = matches!(
            (self.drive, shape_drive),
            (Drive::Translate(_), Drive::Translate(_))
        );
        let is_convex = !matches!(
            body.shape,
            Shape::Mesh(_) | Shape::Cylinder { hollow: true, .. }
        );

        // Whether the particle's contacts with the body, `steps` from now, are exactly its frozen ones.
        let is_unchanged = |steps: f64| {
            let rotation = (moved(steps).rotation * pose.rotation).conjugate()
                * self.drive.pose(self.time(steps)).rotation;
            self.work.borrow_mut().count_test(&body.shape);
            let touches = body.shape.touches(seen_by_body(steps), 1.1 * radius);
            let is_same = |touch: &Touch, link: &Link| {
                (rotation * link.normal.as_dvec3()).dot(touch.normal) >= SAME_NORMAL
                    && (touch.distance - radius - f64::from(link.gap)).abs() <= SAME_GAP * radius
            };
            let is_known = |touch: &Touch| {
                touch.distance >= (1.0 - SAME_GAP) * radius
                    || links().any(|link| is_same(touch, link))
            };
            touches.iter().all(is_known)
                && links().all(|link| touches.iter().any(|touch| is_same(touch, link)))
        };
        if let Some(steps) = self.steps_along_symmetry(&body.shape, &pose, shape_drive, now, next)
            && steps >= 2.0
            && is_unchanged(1.0)
        {
            return steps.min(NEVER);
        }
        if let (Shape::Mesh(mesh), Drive::Translate(own), Drive::Translate(theirs)) =
            (&body.shape, self.drive, shape_drive)
        {
            let direction = (pose.rotation.conjugate() * (own - theirs)).normalize();
            let steps = self.unchanged_travel(number, mesh, now, direction) / travel;
            if steps >= 2.0 && is_unchanged(1.0) {
                return steps.min(NEVER);
            }
        }
        if links().next().is_none() {
            let nearest = [1.5, 6.0, 24.0, 96.0].into_iter().find_map(|reach| {
                self.work.borrow_mut().count_test(&body.shape);
                let touches = body.shape.touches(now, reach * radius + travel);
                touches.first().copied()
            });
            let Some(touch) =
                nearest.or_else(|| is_convex.then(|| body.shape.touches(now, f64::INFINITY)[0]))
            else {
                return (95.0 * radius / travel + 1.0).min(longest);
            };
            let gap = touch.distance - (1.0 - SAME_GAP) * radius;
            let closing = touch.normal.dot(now - next).max(0.0);
            return match is_straight && is_convex {
                _ if gap < 0.0 => 0.0,
                true => (gap / closing).min(NEVER),
                false if is_straight && gap > radius => {
                    // While a ball of twice the radius overlaps the mesh by under half its radius, the particle is
                    // clear.
                    let steps = (SWEEP * radius / travel).min(NEVER);
                    let share = body
                        .shape
                        .free_share(now, (next - now) * steps, 2.0 * radius);
                    (steps * share)
                        .max(gap / travel)
                        .max(f64::from(u8::from(is_unchanged(1.0))))
                }
                false if gap > 2.0 * travel => (gap / travel).min(longest),
                false => f64::from(u8::from(is_unchanged(1.0))),
            };
        }
        if !is_unchanged(1.0) {
            return 0.0;
        }
        // The distance to a convex shape is convex along a line, so a contact that is the same at two times is the same
        // between them. Other surfaces are sampled every half radius.
        let longest = if is_straight && is_convex {
            NEVER
        } else {
            (0.5 * radius / travel).min(longest)
        };
        let mut steps = 1.0;
        while 4.0 * steps <= longest.min(NEVER) && is_unchanged(4.0 * steps) {
            steps *= 4.0;
        }
        steps
    }

    /// The steps for which the particle moves along a symmetry of a body that stands still: along a plane or a tube, or
    /// round the axis of either. `now` and `next` are its places in the body's coordinates, a step apart.
    fn steps_along_symmetry(
        &self,
        shape: &Shape,
        pose: &Pose,
        body: Drive,
        now: DVec3,
        next: DVec3,
    ) -> Option<f64> {
        let is_along = |a: DVec3, b: DVec3| a.normalize().cross(b.normalize()).length() < 1e-9;
        let to_body = pose.rotation.conjugate();
        match (shape, self.drive) {
            _ if body != Drive::STILL => None,
            (&Shape::Plane { normal, .. }, Drive::Translate(velocity)) => {
                (normal.dot(to_body * velocity) == 0.0).then_some(NEVER)
            }
            (&Shape::Plane { normal, .. }, Drive::Spin { spin, .. }) => {
                is_along(normal, to_body * spin).then_some(NEVER)
            }
            (&Shape::Cylinder { from, to, .. }, Drive::Spin { centre, spin }) => {
                let off_axis = (pose.undo(centre) - from).reject_from(to - from).length();
                (is_along(to - from, to_body * spin)
                    && off_axis < 0.1 * SAME_GAP * self.member.radius)
                    .then_some(NEVER)
            }
            (&Shape::Cylinder { from, to, .. }, Drive::Translate(velocity))
                if is_along(to - from, to_body * velocity) =>
            {
                let (ahead, reach) = ((next - now).normalize(), 1.1 * self.member.radius);
                let ends = [from, to]
                    .map(|end| (end - now).dot(ahead))
                    .into_iter()
                    .filter(|&distance| distance > -reach);
                Some(
                    ends.fold(f64::INFINITY, |least, distance| least.min(distance - reach))
                        / now.distance(next),
                )
            }
            _ => None,
        }
    }

    /// How far the particle can go from a point along a direction, both in the coordinates of a body's mesh, before the mesh
    /// around it changes.
    fn unchanged_travel(&self, body: usize, mesh: &Mesh, point: DVec3, direction: DVec3) -> f64 {
        let (mut known, radius) = (self.extrusions.borrow_mut(), self.member.radius);
        let index = known
            .iter()
            .position(|entry| entry.0 == body && entry.1.direction == direction);
        let index = index.unwrap_or_else(|| {
            if known.len() >= EXTRUSIONS {
                known.clear();
            }
            known.push((body, Extrusion::new(mesh, direction)));
            known.len() - 1
        });
        self.work.borrow_mut().mesh_tests += 1;
        known[index]
            .1
            .unchanged_travel(point, 1.1 * radius, SAME_GAP * radius)
    }

    /// If the particle and a body both move, and either turns, their relative speed changes. Returns a bound on the
    /// extra relative travel in a step, in m, and the number of steps for which that bound holds.
    fn curving(&self, body: Drive) -> (f64, f64) {
        let (position, time_step) = (self.position(0.0), self.world.settings().time_step);
        let [own, theirs] = [self.drive, body].map(|drive| drive.twist_at(position));
        let turn = (own.angular.length() + theirs.angular.length()) * time_step;
        if turn == 0.0 || [self.drive, body].contains(&Drive::STILL) {
            return (0.0, NEVER);
        }
        let spare = 2.0 * CURVE * (own.linear.length() + theirs.linear.length()) * time_step;
        (spare, (CURVE / turn).max(1.0))
    }
}
