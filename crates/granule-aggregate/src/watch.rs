//! Noticing when the bodies around a merged particle change, without testing every particle in every step.
//!
//! While bodies and frames move steadily, a forecast gives the time for which nothing can happen to a merged particle:
//! until its belt ends, a blade reaches it, or it enters a sink or a sensor (section 3.2.3). It is checked again then.
//!
//! A forecast continues the present motions, and never reads ahead in a body's tables, which may be replaced between
//! steps. It holds until one of those motions changes, and then all forecasts are made again.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::DVec3;
use granule_geom::{Region, Shape, Touch};
use granule_world::{Other, Seam, State, StateError};

use crate::Aggregates;
use crate::drive::{Drive, Mount};

use crate::link::Link;
use crate::members::Member;

/// The angle by which gravity may turn relative to a frame before all its members are freed: one degree, in radians.
pub(crate) const TILT: f64 = std::f64::consts::PI / 180.0;

/// A frozen contact with a body counts as unchanged while the cosine of its normal's turn is at least `SAME_NORMAL`,
/// and its gap has changed by less than `SAME_GAP` radii.
const SAME_NORMAL: f64 = 0.9999;
const SAME_GAP: f64 = 0.002;

/// The number of layers that are freed around a merged particle that a body runs into.
const STRUCK_DEPTH: u32 = 5;

/// One forecast covers at most `SWEEP` radii of straight travel past a mesh, and at most `CURVE` radians of turning.
const SWEEP: f64 = 200.0;
const CURVE: f64 = 0.1;

/// More steps than a run can have.
const NEVER: f64 = 1e12;

#[derive(Debug, Default)]
pub(crate) struct Checks {
    /// The step and element of each pending check. An entry is void unless `due` has the same step for that element.
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    due: Vec<u64>,
    /// For each body that existed in the last step, the steady motions of its shape and of its surface.
    bodies: Vec<Option<[Option<Drive>; 2]>>,
    /// The number of regions in which nothing stays merged, in the last step.
    sinks: usize,
    /// The step at which the bodies or those regions last changed.
    changed_at: u64,
}

impl Checks {
    /// Saves all but the queue, whose valid entries follow from `due`.
    pub fn save(&self, state: &mut State) {
        state.put("aggregates.watch.due", &self.due);
        state.put("aggregates.watch.bodies", &self.bodies);
        state.put("aggregates.watch.sinks", &self.sinks);
        state.put("aggregates.watch.changed_at", &self.changed_at);
    }

    pub fn restore(&mut self, state: &State) -> Result<(), StateError> {
        self.due = state.get("aggregates.watch.due")?;
        let entries = self.due.iter().copied().zip(0..);
        self.queue = entries
            .filter(|entry| entry.0 != u64::MAX)
            .map(Reverse)
            .collect();
        self.bodies = state.get("aggregates.watch.bodies")?;
        self.sinks = state.get("aggregates.watch.sinks")?;
        self.changed_at = state.get("aggregates.watch.changed_at")?;
        Ok(())
    }

    pub fn schedule(&mut self, element: u32, step: u64) {
        if self.due.len() <= element as usize {
            self.due.resize(element as usize + 1, u64::MAX);
        }
        self.due[element as usize] = step;
        self.queue.push(Reverse((step, element)));
    }

    fn pop_due(&mut self, now: u64) -> Option<u32> {
        while let Some(&Reverse((step, element))) =
            self.queue.peek().filter(|entry| entry.0.0 <= now)
        {
            self.queue.pop();
            if self.due[element as usize] == step {
                self.due[element as usize] = u64::MAX;
                return Some(element);
            }
        }
        None
    }
}

impl Aggregates {
    /// The regions in which nothing stays merged: sensors, sinks, outlets and the territories of other reductions.
    pub(crate) fn unmerged_regions<'a>(&'a self, world: &'a Seam) -> impl Iterator<Item = Region> {
        let outlets = world.outlets(world.settings().time_step);
        let fixed = self.settings.sensors.iter().chain(world.sinks()).copied();
        fixed
            .chain(outlets.map(|outlet| outlet.0))
            .chain(world.foreign_territories())
    }

    /// Dissolves each aggregate that rests on a body which has vanished or changed its motion. Any change to the bodies
    /// also voids all forecasts.
    pub(crate) fn follow_bodies(&mut self, world: &mut Seam) {
        let motion = |body: usize| [Drive::of_shape(world, body), Drive::of_surface(world, body)];
        let bodies: Vec<_> = (0..world.bodies().len())
            .map(|body| world.body_pose(body).map(|_| motion(body)))
            .collect();
        let sinks = self.unmerged_regions(world).count();
        if (&bodies, sinks) == (&self.checks.bodies, self.checks.sinks) {
            return;
        }
        self.dissolve(world, |this, _, frame| {
            let states = bodies.iter().zip(&this.checks.bodies);
            states.enumerate().any(|(body, (now, before))| {
                let bore = frame.walls.get(body).is_some_and(|wall| wall.is_touched());
                let is_host = frame.mount() == Some(Mount::Host(body));
                now != before && (is_host || bore && (now.is_some() || this.has_local_trial()))
            })
        });
        (self.checks.bodies, self.checks.sinks) = (bodies, sinks);
        self.checks.changed_at = world.steps();
        self.checks.queue.clear();
        self.checks.due.clear();
        self.members
            .elements()
            .for_each(|element| self.checks.schedule(element, world.steps()));
    }

    /// Dissolves the frames that have tilted. A bed just past its critical angle starts to slide so gently that no
    /// short trial would show it. The particles that still stand merge again within a few steps.
    pub(crate) fn follow_tilt(&mut self, world: &mut Seam) {
        if self.has_local_trial() {
            self.dissolve(world, |_, world, frame| frame.is_tilted(world));
        }
    }

    pub(crate) fn run_due_checks(&mut self, world: &mut Seam) {
        while let Some(element) = self.checks.pop_due(world.steps()) {
            let frame = self.members.frame_of(element);
            let Some(drive) = frame.and_then(|frame| self.members.frame(frame).drive()) else {
                continue;
            };
            let position = drive.pose(world.time()).apply(self.members[element].local);
            let forecast = Forecast {
                shift: self.members.cell.wrap(position) - position,
                world,
                member: &self.members[element],
                drive,
                bodies_changed: self.checks.changed_at == world.steps(),
            };
            self.economy.checked += 1;
            let bodies = (0..world.bodies().len()).map(|body| forecast.steps_with_body(body));
            let regions = self.unmerged_regions(world);
            let limits = bodies.chain(regions.map(|region| forecast.steps_outside(&region)));
            match limits.fold(forecast.steps_in_cell(), f64::min) {
                ..1.0 => {
                    // A driven body cannot stop, so it would crush a lone freed particle against merged neighbours.
                    let is_struck = |body: usize| {
                        forecast.links(body).next().is_none()
                            && forecast.steps_with_body(body) < 1.0
                    };
                    let depth = if (0..world.bodies().len()).any(is_struck) {
                        STRUCK_DEPTH
                    } else {
                        1
                    };
                    self.split(world, self.around(element, depth, |_| true));
                }
                NEVER.. => {}
                steps => self.checks.schedule(element, world.steps() + steps as u64),
            }
        }
    }
}

/// Forecasts the number of steps for which one merged particle is sure to be undisturbed. Below 1 it must be freed now.
struct Forecast<'a> {
    world: &'a Seam<'a>,
    member: &'a Member,
    drive: Drive,
    /// The shift by whole periods that brings the particle into the periodic cell at present.
    shift: DVec3,
    /// Whether a body has appeared, vanished or changed its motion in this step.
    bodies_changed: bool,
}

impl Forecast<'_> {
    fn time(&self, steps: f64) -> f64 {
        self.world.time() + steps * self.world.settings().time_step
    }

    fn position(&self, steps: f64) -> DVec3 {
        self.drive.pose(self.time(steps)).apply(self.member.local) + self.shift
    }

    /// The steps until the particle crosses a face of the periodic cell, after which it is near other bodies.
    fn steps_in_cell(&self) -> f64 {
        let (now, bounds) = (self.position(0.0), self.world.settings().cell.bounds());
        let travel = self.position(1.0) - now;
        let goes_back = travel.cmplt(DVec3::ZERO);
        let ahead = DVec3::select(goes_back, now - bounds.min, bounds.max - now);
        let steps = (ahead / travel.abs()).to_array();
        steps.into_iter().fold(NEVER, f64::min).max(0.0) + 1.0
    }

    fn links(&self, body: usize) -> impl Iterator<Item = &Link> {
        let links = self.member.links.iter();
        links.filter(move |link| link.other == Other::Body(body as u32) && link.connects())
    }

    fn steps_outside(&self, region: &Region) -> f64 {
        let (now, next) = (self.position(0.0), self.position(1.0));
        let distance = -region.depth(now);
        if distance <= 0.0 {
            return 0.0;
        }
        // The distance to a convex region is convex along a line, so the present rate of approach is the fastest.
        let closing = if matches!(self.drive, Drive::Translate(_)) {
            distance + region.depth(next)
        } else {
            now.distance(next)
        };
        if closing > 0.0 {
            distance / closing
        } else {
            NEVER
        }
    }

    fn steps_with_body(&self, number: usize) -> f64 {
        let (body, radius) = (&self.world.bodies()[number], self.member.radius);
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
        if links().next().is_none() {
            let nearest = [1.5, 6.0, 24.0, 96.0].into_iter().find_map(|reach| {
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
