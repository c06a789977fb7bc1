//! One wall or machine part, as it is given and as a step sees it.

use glam::DVec3;
use granule_collide::BodyPath;
use granule_geom::{Aabb, Cell, Pose, Shape};
use granule_mcp::Twist;

use crate::error::require;
use crate::motion::rotation_vector;
use crate::running::Running;
use crate::{MachineError, Machines, Moment, Motion};

/// A body that is over this many times as long as a periodic cell does not repeat along that axis.
const SPANNING: f64 = 2.0;

/// The most images along one axis, which only a long body that turns across a short cell comes near.
const MOST_IMAGES: u32 = 64;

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
    /// Whether particles also touch its images in a periodic cell, along each axis on which it is at most twice as long as the cell.
    /// Other bodies and reductions see only the body itself.
    pub repeats: bool,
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
            repeats: false,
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

    /// The shift from the body in a pose to each of its images that particles in a cell can touch, the most central first. A body that does not
    /// repeat has the one shift zero.
    pub fn image_shifts(&self, pose: Pose, cell: &Cell) -> Vec<DVec3> {
        let Some((own, placed)) = self.repeating_bounds(pose) else {
            return vec![DVec3::ZERO];
        };
        let mut shifts = vec![DVec3::ZERO];
        for axis in 0..3 {
            let period = cell.period()[axis];
            if let Some((min, max)) = cell
                .span(axis)
                .filter(|_| own.size()[axis] <= period * SPANNING)
            {
                // No particle is as wide as half the cell, so none reaches further than that beyond a face.
                let first = ((min - placed.max[axis]) / period - 0.5).ceil();
                let last = ((max - placed.min[axis]) / period + 0.5).floor();
                let along = (0..MOST_IMAGES)
                    .map(|image| first + f64::from(image))
                    .take_while(|&count| count <= last);
                let moved = |count: f64| {
                    shifts
                        .iter()
                        .map(move |shift| shift + DVec3::AXES[axis] * (count * period))
                };
                shifts = along.flat_map(moved).collect();
            }
        }
        let off_centre = |shift: &DVec3| (placed.centre() + shift - cell.centre()).length_squared();
        shifts.sort_by(|one, other| off_centre(one).total_cmp(&off_centre(other)));
        shifts
    }

    /// The box around the shape as it is given and in a pose, if the body repeats.
    fn repeating_bounds(&self, pose: Pose) -> Option<(Aabb, Aabb)> {
        Some((
            self.shape.bounds().filter(|_| self.repeats)?,
            self.shape.bounds_in(pose)?,
        ))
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
    /// The shift from the body to this periodic image of it.
    pub shift: DVec3,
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
            shift: DVec3::ZERO,
            pivot,
            twist,
            running: (body.motion.running(time, time + step))
                .map(|it| it.turned(path.start.rotation)),
            past,
        })
    }

    /// The bodies that exist during the step, with all the images of those that repeat in a cell.
    pub fn all_images(&self, now: &Moment, cell: &Cell) -> Vec<PlacedBody<'_>> {
        let bodies = self.all_placed(now);
        if !self.list.iter().any(|body| body.repeats) {
            return bodies;
        }
        let images = bodies.into_iter().flat_map(|body| {
            let shifts = body.body.image_shifts(body.path.start, cell);
            (0..).zip(shifts).map(move |(number, shift)| {
                let mut image = body;
                (image.path.image, image.shift) = (number, shift);
                image.pivot += shift;
                let past = image.past.as_mut().map(|past| &mut past.start);
                for pose in [&mut image.path.start, &mut image.path.end]
                    .into_iter()
                    .chain(past)
                {
                    pose.translation += shift;
                }
                image
            })
        });
        images.collect()
    }

    /// The bodies that exist during the step.
    pub fn all_placed(&self, now: &Moment) -> Vec<PlacedBody<'_>> {
        Vec::from_iter((0..self.list.len()).filter_map(|number| self.placed(number, now)))
    }
}
