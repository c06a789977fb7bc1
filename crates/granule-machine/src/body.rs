//! One wall or machine part, as it is given and as a step sees it.

use glam::DVec3;
use granule_collide::BodyPath;
use granule_geom::{Pose, Shape};
use granule_mcp::Twist;

use crate::error::require;
use crate::motion::rotation_vector;
use crate::running::Running;
use crate::{MachineError, Machines, Moment, Motion};

/// A shape that particles touch.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Body {
    /// Its shape, placed where the body is at time `from`.
    pub shape: Shape,
    /// The index of its material in the material table.
    pub material: usize,
    /// How it moves from then on.
    pub motion: Motion,
    /// When it appears, in s.
    pub from: f64,
    /// When it vanishes, in s.
    pub until: f64,
    /// The numbers of the bodies that it passes through. A free body touches all other bodies, except those that it
    /// is jointed to.
    pub passes: Vec<usize>,
    /// The indices of the materials whose particles pass through it.
    pub lets_through: Vec<usize>,
}

impl Body {
    /// A fixed body that always exists.
    pub fn new(shape: Shape, material: usize) -> Self {
        Self {
            shape,
            material,
            motion: Motion::Fixed,
            from: 0.0,
            until: f64::INFINITY,
            passes: Vec::new(),
            lets_through: Vec::new(),
        }
    }

    /// Whether particles of the material with this index touch it.
    #[inline]
    pub fn stops(&self, material: usize) -> bool {
        !self.lets_through.contains(&material)
    }

    /// The shape's pose at a time, if the motion is prescribed. Otherwise see [`Machines::pose`].
    pub fn pose(&self, time: f64) -> Pose {
        self.motion.pose(self.from, time)
    }

    /// The middle of the shape's bounds, or a plane's point.
    pub(crate) fn middle(&self) -> DVec3 {
        match self.shape {
            Shape::Plane { point, .. } => point,
            _ => (self.shape.bounds()).map_or(DVec3::ZERO, |bounds| bounds.centre()),
        }
    }

    pub(crate) fn validate(&self) -> Result<(), MachineError> {
        self.shape.validate()?;
        let is_period = self.from.is_finite() && self.until >= self.from;
        require(is_period, "`from`", "a finite time, no later than `until`")?;
        self.motion.validate()
    }
}

/// A body during one step: the path of its shape, and the motion of its surface.
#[derive(Clone, Copy, Debug)]
pub struct PlacedBody<'a> {
    /// The body as it was given.
    pub body: &'a Body,
    /// The path of its shape.
    pub path: BodyPath<'a>,
    /// A point, and the shape's mean motion there in this step.
    pivot: DVec3,
    twist: Twist,
    running: Option<Running>,
    /// The previous step of a body whose motion is prescribed.
    past: Option<PreviousStep>,
}

#[derive(Clone, Copy, Debug)]
struct PreviousStep {
    /// The body's pose at the start of the previous step, and the mean motions of its shape and its surface in that step.
    start: Pose,
    twist: Twist,
    running: Option<Running>,
    /// The lengths of the previous step and of this one, in s.
    lengths: [f64; 2],
}

impl PlacedBody<'_> {
    /// How the surface moves at a point where it has the given normal.
    #[inline(always)]
    pub fn surface(&self, point: DVec3, normal: DVec3) -> Twist {
        let mut surface = self.twist.at(point - self.pivot);
        surface.linear += self.running(normal);
        surface
    }

    /// The velocity with which the surface runs along the shape where it has the given normal.
    #[inline(always)]
    pub fn running(&self, normal: DVec3) -> DVec3 {
        (self.running).map_or(DVec3::ZERO, |running| running.at(normal))
    }

    /// Whether the surface follows the shape's bends, and so turns what it carries.
    #[inline(always)]
    pub fn runs_round(&self) -> bool {
        matches!(self.running, Some(Running::Round(..)))
    }

    /// How the surface moves under a particle in this step, and its velocity there in the previous one.
    ///
    /// A step is straight, so a particle that is to stay on a turning body must move along the chord of its circle.
    #[inline(always)]
    pub fn surfaces(&self, centre: DVec3, normal: DVec3, radius: f64) -> (Twist, DVec3) {
        let lever = -normal * radius;
        let mut surface = self.surface(centre + lever, normal);
        let Some(past) = &self.past else {
            return (surface, surface.linear);
        };
        let ran = (past.running).map_or(DVec3::ZERO, |running| running.at(normal));
        if self.path.turn == 0.0 && past.twist.angular == DVec3::ZERO {
            return (surface, past.twist.linear + ran);
        }
        let (place, [previous, step]) = (self.path.start.undo(centre), past.lengths);
        surface.linear = (self.path.end.apply(place) - centre) / step
            + self.twist.angular.cross(lever)
            + self.running(normal);
        let arrival = (centre - past.start.apply(place)) / previous;
        (surface, arrival + past.twist.angular.cross(lever) + ran)
    }
}

impl Machines {
    /// A body during the step, if it exists.
    pub fn placed(&self, number: usize, now: &Moment) -> Option<PlacedBody<'_>> {
        let (body, time, step) = (&self.list[number], now.time, now.times.step);
        if !self.exists(number, now) {
            return None;
        }
        let (pivot, twist, mut path, past);
        if let Some(state) = &self.states[number] {
            let turn = rotation_vector(state.next.rotation * state.pose.rotation.conjugate());
            path = BodyPath::new(number, &body.shape, [state.pose, state.next], turn.length());
            (pivot, twist, path.deflection, past) =
                (state.centre(), state.twist, state.deflection, None);
            path.yields = true;
        } else {
            (pivot, twist) = body.motion.twist(body.from, [time, time + step]);
            let poses = [body.pose(time), body.pose(time + step)];
            path = BodyPath::new(number, &body.shape, poses, twist.angular.length() * step);
            // The first step has no previous one, so the first instant of the motion stands in for it.
            let previous = if now.times.previous > 0.0 {
                now.times.previous
            } else {
                -1e-3 * step
            };
            let earlier = time - previous;
            let (start, span) = (body.pose(earlier), [earlier.min(time), earlier.max(time)]);
            past = Some(PreviousStep {
                start,
                twist: body.motion.twist(body.from, span).1,
                running: (body.motion.running(span[0], span[1]))
                    .map(|it| it.turned(start.rotation)),
                lengths: [previous, step],
            });
        }
        Some(PlacedBody {
            body,
            path,
            pivot,
            twist,
            running: (body.motion.running(time, time + step))
                .map(|it| it.turned(path.start.rotation)),
            past,
        })
    }

    /// The bodies that exist during the step.
    pub fn all_placed(&self, now: &Moment) -> Vec<PlacedBody<'_>> {
        Vec::from_iter((0..self.list.len()).filter_map(|number| self.placed(number, now)))
    }
}
